"""Saved runs. Whoever has a run's id may read it; only its owner may rename, annotate or delete it."""

import json
import re
import secrets
from itertools import islice
from typing import Any

from sqlalchemy import Row, delete, exists, insert, select, update

from htgs.scenario.fields import MAX_NAME_LENGTH
from htgs.schedule import Schedule
from htgs.store.database import Database
from htgs.store.errors import NotOwner, Refusal, UnknownRun
from htgs.store.queue import UNDER_WAY
from htgs.store.records import Question, Run, RunEntry, as_text
from htgs.store.tables import jobs, runs, sweeps
from htgs.studies.saving import StorageSaving, has_storage
from htgs.studies.sweep import Sweep

MAX_NOTE_LENGTH = 2000
RUN_ID = re.compile(r"[0-9a-f]{32}")
_UNSTORABLE = re.compile("[\0\ud800-\udfff]")  # PostgreSQL refuses the one, and UTF-8 the others
_LISTED = ("id", "name", "note", "created_at", "status", "total_cost", "saved_cost", "caption")
_ANSWER = ("complete", "status", "total_cost", "saved_cost", "starts", "schedule", "saving")


class Store:
    def __init__(self, database: Database) -> None:
        self.database = database

    def get(self, run_id: Any) -> Run:
        return Run.from_row(self._row(run_id, runs))

    def state(self, run_id: Any) -> Row:
        """A run's owner, status, follows and complete, without its documents."""
        return self._row(run_id, runs.c.owner, runs.c.status, runs.c.follows, runs.c.complete)

    def unsolved_day_before(self, run_id: str) -> str | None:
        before = select(runs.c.id).where(runs.c.id == self.state(run_id).follows, runs.c.status.is_(None))
        with self.database.reading() as connection:
            return connection.scalar(before)

    def entries(self, owner: str, search: Any = "", limit: int = 200) -> list[RunEntry]:
        """Newest first. Each word of `search` must be in the name, the note, the scenario's name or the changes."""
        under_way = exists().where(jobs.c.run_id == runs.c.id, UNDER_WAY).label("under_way")
        query = select(*runs.c[_LISTED], under_way).where(runs.c.owner == owner, runs.c.owner.is_not(None))
        with self.database.reading() as connection:
            rows = connection.execute(query.order_by(runs.c.created_at.desc())).all()
        entries = map(RunEntry.from_row, rows)
        return list(islice((entry for entry in entries if entry.mentions(str(search or ""))), limit))

    def rename(self, run_id: Any, owner: str, name: Any) -> None:
        with self.database.writing():
            self.check_owner(run_id, owner)
            if not (name := " ".join(_checked_text(name, "name", MAX_NAME_LENGTH).split())):
                raise Refusal("A run needs a name.")
            self._update(run_id, name=name)

    def set_note(self, run_id: Any, owner: str, note: Any) -> None:
        with self.database.writing():
            self.check_owner(run_id, owner)
            self._update(run_id, note=_checked_text(note, "note", MAX_NOTE_LENGTH).strip())

    def delete(self, run_id: Any, owner: str) -> None:
        """Its sweeps and jobs go with it, which stops their solves."""
        with self.database.writing() as connection:
            self.check_owner(run_id, owner)
            connection.execute(delete(runs).where(runs.c.id == run_id))

    def check_owner(self, run_id: Any, owner: str | None) -> None:
        if self.state(run_id).owner != owner or owner is None:
            raise NotOwner

    def add(self, owner: str | None, question: Question, follows: str | None = None) -> str:
        """A new run with no answer yet. One that `follows` another is asked anew when that one's end is known."""
        run_id = secrets.token_hex(16)
        name = _UNSTORABLE.sub("", question.base.name)
        row = {**question.columns, "id": run_id, "owner": owner, "name": name, "note": "", "complete": False}
        if follows:
            row.update(follows=follows, fingerprint=None)
        with self.database.writing() as connection:
            connection.execute(insert(runs), {**row, "created_at": self.database.now()})
        return run_id

    def ask_anew(self, run_id: str, question: Question) -> None:
        self._update(run_id, runs.c.follows.is_not(None), **question.columns, follows=None)

    def find(self, owner: str | None, question: Question) -> str | None:
        """The run in which this owner has asked just this, to the last name and note."""
        same = (runs.c[key] == question.columns[key] for key in ("fingerprint", "base", "adjustments"))
        with self.database.reading() as connection:
            return connection.scalar(select(runs.c.id).where(runs.c.owner == owner, *same).limit(1))

    def reuse_answer(self, run_id: str) -> bool:
        """Completes a run from any other with the same question. It is a copy: the other may be deleted."""
        with self.database.writing() as connection:
            run = self._row(run_id, runs.c.fingerprint, runs.c.status)
            if run.fingerprint is None or run.status is not None:
                return False
            answered = select(*runs.c[_ANSWER]).where(runs.c.fingerprint == run.fingerprint, runs.c.complete)
            if answer := connection.execute(answered.order_by(runs.c.created_at).limit(1)).mappings().first():
                self._update(run_id, **answer)
        return answer is not None

    def save_schedule(self, run: Run, schedule: Schedule) -> None:
        values = {"schedule": as_text(schedule.to_dict()), "status": schedule.status, "total_cost": schedule.total_cost}
        if not (schedule.feasible and has_storage(run.scenario)):
            values |= {"complete": True, "starts": None}
        self._update(run.id, runs.c.status.is_(None), **values)

    def save_saving(self, run_id: str, saving: StorageSaving) -> None:
        text = as_text({key: value for key, value in saving.to_dict().items() if key != "with"})
        self._update(run_id, ~runs.c.complete, saving=text, saved_cost=saving.saving, complete=True, starts=None)

    def save_sweep(self, run_id: str, sweep: Sweep) -> None:
        with self.database.writing() as connection:
            row = {"run_id": run_id, "slider": sweep.slider_key, "result": as_text(sweep.to_dict())}
            connection.execute(insert(sweeps), row)

    def sweeps(self, run_id: Any) -> dict[str, Sweep]:
        """The finished ones, by slider key."""
        with self.database.reading() as connection:
            self.state(run_id)
            rows = connection.execute(select(sweeps).where(sweeps.c.run_id == run_id).order_by(sweeps.c.slider)).all()
        return {row.slider: Sweep.from_dict(json.loads(row.result)) for row in rows}

    def sweep(self, run_id: Any, slider_key: Any) -> Sweep | None:
        return self.sweeps(run_id).get(str(slider_key))

    def _row(self, run_id: Any, *columns: Any) -> Row:
        if not (isinstance(run_id, str) and RUN_ID.fullmatch(run_id)):
            raise UnknownRun
        with self.database.reading() as connection:
            row = connection.execute(select(*columns).where(runs.c.id == run_id)).first()
        if row is None:
            raise UnknownRun
        return row

    def _update(self, run_id: str, *conditions: Any, **values: Any) -> None:
        with self.database.writing() as connection:
            connection.execute(update(runs).where(runs.c.id == run_id, *conditions).values(**values))


def _checked_text(text: Any, what: str, longest: int) -> str:
    if not isinstance(text, str | None):
        raise Refusal(f"A {what} must be text.")
    if len(text or "") > longest:
        raise Refusal(f"A {what} can have at most {longest:,} characters.")
    return _UNSTORABLE.sub("", text or "")
