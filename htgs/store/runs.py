"""Saved runs. Whoever has a run's id may read it; only its owner may rename, annotate or delete it."""

import json
import re
import secrets
from collections.abc import Mapping
from contextlib import suppress
from itertools import islice
from typing import Any

from sqlalchemy import Row, delete, exists, insert, select, update

from htgs.scenario.fields import MAX_NAME_LENGTH
from htgs.schedule import Schedule
from htgs.store.database import Database
from htgs.store.errors import NotOwner, Refusal, UnknownRun
from htgs.store.queue import UNDER_WAY
from htgs.store.records import Question, Run, RunEntry, SavedStudy, as_text
from htgs.store.tables import jobs, runs, studies
from htgs.studies.removal import has_storage
from htgs.studies.saving import StorageSaving
from htgs.studies.sensitivity import Sensitivity

MAX_NOTE_LENGTH = 2000
RUN_ID = re.compile(r"[0-9a-f]{32}")
_UNSTORABLE = re.compile("[\0\ud800-\udfff]")  # PostgreSQL refuses the one, and UTF-8 the others
_LISTED = ("id", "name", "note", "created_at", "status", "total_cost", "saved_cost", "caption")
_STATE = ("owner", "status", "follows", "answered", "complete", "revision")
_ANSWER = ("complete", "answered", "revision", "status", "total_cost", "saved_cost", "starts", "schedule", "saving")


class Store:
    def __init__(self, database: Database) -> None:
        self.database = database

    def get(self, run_id: Any) -> Run:
        return Run.from_row(self._row(run_id, runs))

    def state(self, run_id: Any) -> Row:
        """Where a run stands, without its documents."""
        return self._row(run_id, *runs.c[_STATE])

    def unsolved_day_before(self, run_id: str) -> str | None:
        before = select(runs.c.id).where(runs.c.id == self.state(run_id).follows, runs.c.status.is_(None))
        with self.database.reading() as connection:
            return connection.scalar(before)

    def entries(self, owner: str, search: Any = "", limit: int = 200) -> list[RunEntry]:
        """Newest first. Each word of `search` must be in the name, the note, the scenario's name or the changes."""
        under_way = exists().where(jobs.c.run_id == runs.c.id, UNDER_WAY).label("under_way")
        query = select(*runs.c[_LISTED], under_way).where(runs.c.owner == owner, runs.c.owner.is_not(None))
        words = str(search or "").strip()
        with self.database.reading() as connection:
            rows = connection.execute(query.order_by(runs.c.created_at.desc()).limit(None if words else limit)).all()
        return list(islice((entry for entry in map(RunEntry.from_row, rows) if entry.mentions(words)), limit))

    def pass_on(self, owner: str, heir: str) -> None:
        """All of one owner's runs and jobs become another's."""
        with self.database.reading() as connection:
            if not connection.scalar(select(exists().where(runs.c.owner == owner))):
                return
        with self.database.writing() as connection:
            for table in (runs, jobs):
                connection.execute(update(table).where(table.c.owner == owner).values(owner=heir))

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
        """Its studies and jobs go with it, which stops their solves."""
        with self.database.writing() as connection:
            self.check_owner(run_id, owner)
            connection.execute(delete(runs).where(runs.c.id == run_id))

    def check_owner(self, run_id: Any, owner: str | None) -> None:
        if self.state(run_id).owner != owner or owner is None:
            raise NotOwner

    def add(self, owner: str | None, question: Question, follows: str | None = None, provisional: bool = False) -> str:
        """A new run with no answer yet. One that is `provisional`, or `follows` another, is asked anew later."""
        run_id = secrets.token_hex(16)
        name = _UNSTORABLE.sub("", question.base.name)
        row = {**question.columns, "id": run_id, "owner": owner, "name": name, "note": "", "complete": False}
        if follows or provisional:
            row.update(follows=follows, fingerprint=None)
        with self.database.writing() as connection:
            connection.execute(insert(runs), {**row, "created_at": self.database.now()})
        return run_id

    def ask_anew(self, run_id: str, question: Question) -> None:
        self._update(run_id, runs.c.fingerprint.is_(None), runs.c.status.is_(None), **question.columns, follows=None)

    def find(self, owner: str | None, question: Question) -> str | None:
        """The run in which this owner has asked just this, to the last name and note."""
        same = (runs.c[key] == question.columns[key] for key in ("fingerprint", "base", "adjustments"))
        with self.database.reading() as connection:
            alike = connection.execute(select(runs.c.id, runs.c.owner, runs.c.caption).where(*same)).all()
        asked = (owner, question.baseline and question.baseline.run_id)
        return next((run.id for run in alike if (run.owner, json.loads(run.caption).get("baseline_id")) == asked), None)

    def reuse_answer(self, run_id: str) -> bool:
        """Completes a run from any other with the same question. It is a copy: the other may be deleted."""
        with self.database.writing() as connection:
            run = self._row(run_id, runs.c.fingerprint, runs.c.status)
            if run.fingerprint is None or run.status is not None:
                return False
            answered = select(*runs.c[_ANSWER]).where(runs.c.fingerprint == run.fingerprint, runs.c.complete)
            if answer := connection.execute(answered.order_by(runs.c.created_at).limit(1)).mappings().first():
                self._update(run_id, **answer, caption=self._caption_with(run_id, answer))
        return answer is not None

    def save_schedule(self, run: Run, schedule: Schedule) -> None:
        """The first one."""
        saving_is_due = schedule.feasible and has_storage(run.scenario)
        self._save(run.id, runs.c.status.is_(None), **_schedule_columns(schedule), answered=not saving_is_due)

    def save_saving(self, run_id: str, saving: StorageSaving) -> None:
        """The first one."""
        self._save(run_id, ~runs.c.answered, **_saving_columns(saving), answered=True)

    def save_better(self, run_id: str, schedule: Schedule, saving: StorageSaving | None) -> None:
        """Both at once, since the saving is measured from the schedule."""
        self._save(run_id, **_schedule_columns(schedule), **(_saving_columns(saving) if saving else {}))

    def renew_baseline(self, run_id: str, bound: float | None = None) -> None:
        """Its copy may be of an interim answer. It takes the baseline's latest, with the best bound known for it."""
        with self.database.writing() as connection:
            row = self._row(run_id, runs.c.baseline, runs.c.caption)
            baseline, caption = json.loads(row.baseline), json.loads(row.caption)
            latest = connection.scalar(select(runs.c.schedule).where(runs.c.id == baseline["run_id"]))
            copied = baseline["schedule"]
            schedule = json.loads(latest) if latest else dict(copied)
            bounds = (bound, copied["lower_bound"], schedule.get("lower_bound"))
            schedule["lower_bound"] = max((known for known in bounds if known is not None), default=None)
            if any(schedule.get(key) != copied[key] for key in ("total_cost", "lower_bound")):
                if caption["baseline_cost"] is not None:
                    caption |= {"baseline_cost": schedule["total_cost"], "baseline_bound": schedule["lower_bound"]}
                self._save(run_id, baseline=as_text(baseline | {"schedule": schedule}), caption=as_text(caption))

    def finish(self, run_id: str) -> None:
        """From here on its figures never change."""
        self._update(run_id, complete=True, starts=None)

    def ask_study(self, run_id: str, key: str, asked: dict[str, Any]) -> None:
        """What was first asked under a key stands."""
        with self.database.writing() as connection:
            if not connection.scalar(select(exists().where(*_study_of(run_id, key)))):
                connection.execute(insert(studies), {"run_id": run_id, "key": key, "asked": as_text(asked)})

    def save_study(self, run_id: str, key: str, result: dict[str, Any]) -> None:
        text = as_text(result)
        with self.database.writing() as connection:
            if not connection.execute(update(studies).where(*_study_of(run_id, key)).values(result=text)).rowcount:
                connection.execute(insert(studies), {"run_id": run_id, "key": key, "result": text})

    def has_result(self, run_id: str, key: str) -> bool:
        with self.database.reading() as connection:
            return bool(
                connection.scalar(select(exists().where(*_study_of(run_id, key), studies.c.result.is_not(None))))
            )

    def study(self, run_id: Any, key: Any) -> SavedStudy | None:
        return self._studies(run_id, studies.c.key == _UNSTORABLE.sub("", str(key))).get(str(key))

    def studies(self, run_id: Any) -> dict[str, SavedStudy]:
        """All but the sensitivities, by key."""
        return self._studies(run_id, studies.c.asked.is_not(None))

    def sensitivities(self, run_id: Any) -> dict[str, Sensitivity]:
        """The finished ones, by slider key."""
        saved = self._studies(run_id, studies.c.asked.is_(None))
        return {key: Sensitivity.from_dict(study.result) for key, study in saved.items() if study.result}

    def sensitivity(self, run_id: Any, slider_key: Any) -> Sensitivity | None:
        return self.sensitivities(run_id).get(str(slider_key))

    def _studies(self, run_id: Any, condition: Any) -> dict[str, SavedStudy]:
        with self.database.reading() as connection:
            self.state(run_id)
            query = select(studies).where(studies.c.run_id == run_id, condition).order_by(studies.c.key)
            rows = connection.execute(query).all()
        return {row.key: SavedStudy(*(json.loads(text or "null") for text in (row.asked, row.result))) for row in rows}

    def _caption_with(self, run_id: str, columns: Mapping[Any, Any]) -> str:
        """With the figures that a list of runs takes from these new columns."""
        caption = json.loads(columns.get("caption") or self._row(run_id, runs.c.caption).caption)
        if schedule := json.loads(columns.get("schedule") or "{}"):
            caption |= {"bound": schedule.get("lower_bound"), "unserved_mwh": sum(schedule.get("unserved_mw") or [])}
        if saving := json.loads(columns.get("saving") or "{}"):
            caption["saving_shortage"] = saving.get("shortage", 0)
        return as_text(caption)

    def _save(self, run_id: str, *conditions: Any, **values: Any) -> None:
        with self.database.writing(), suppress(UnknownRun):  # it may have been deleted meanwhile
            values["caption"] = self._caption_with(run_id, values)
            self._update(run_id, ~runs.c.complete, *conditions, revision=runs.c.revision + 1, **values)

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


def _study_of(run_id: str, key: str) -> tuple[Any, Any]:
    return studies.c.run_id == run_id, studies.c.key == key


def _schedule_columns(schedule: Schedule) -> dict[str, Any]:
    return {"schedule": as_text(schedule.to_dict()), "status": schedule.status, "total_cost": schedule.total_cost}


def _saving_columns(saving: StorageSaving) -> dict[str, Any]:
    text = as_text({key: value for key, value in saving.to_dict().items() if key != "with"})
    return {"saving": text, "saved_cost": saving.saving}


def _checked_text(text: Any, what: str, longest: int) -> str:
    if not isinstance(text, str | None):
        raise Refusal(f"A {what} must be text.")
    if len(text or "") > longest:
        raise Refusal(f"A {what} can have at most {longest:,} characters.")
    return _UNSTORABLE.sub("", text or "")
