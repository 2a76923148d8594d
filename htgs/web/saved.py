"""A saved run in the forms that several pages need."""

from collections.abc import Iterable
from contextlib import suppress
from typing import Any

from htgs.errors import InputError
from htgs.store import Refusal, Run, UnknownRun
from htgs.studies.baseline import Baseline, changes, title
from htgs.studies.measures import ComparedRun
from htgs.web.hosting import current_store

STATE_WORDS = {"unfinished": "Being solved", "stopped": "Not finished", "infeasible": "Cannot be served"}


def stored(run_id: Any) -> Run | None:
    try:
        return current_store().get(run_id) if run_id else None
    except Refusal:
        return None


def existing(run_ids: Iterable[str]) -> list[Run]:
    """Without those that are deleted, or never were."""
    found = []
    for run_id in run_ids:
        with suppress(UnknownRun):
            found.append(current_store().get(run_id))
    return found


def result_of(run: Run, key: str) -> dict[str, Any]:
    """Of one of its studies. Empty until that is worked out."""
    saved = current_store().study(run.id, key)
    return (saved and saved.result) or {}


def what_ifs(run: Run) -> list[str]:
    return changes(run.base, run.adjustments, run.baseline)


def title_of(run: Run) -> str:
    return title(run.name, run.base.name, what_ifs(run))


def as_compared(run: Run) -> ComparedRun:
    """Raises InputError while it has no schedule."""
    if run.schedule is None:
        raise InputError("This run has no schedule yet. Try again when its page shows one.")
    return ComparedRun(run.name, run.scenario, run.schedule, run.saving, run.settings, what_ifs(run))


def as_baseline(run: Run) -> Baseline | None:
    """None while it has no schedule."""
    copied = {key: getattr(run, key) for key in ("base", "adjustments", "scenario", "settings", "schedule")}
    return Baseline(run_id=run.id, name=title_of(run), **copied) if run.schedule else None
