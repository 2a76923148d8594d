"""A saved run in the forms that several pages need."""

from htgs.errors import InputError
from htgs.scenario.adjust import describe
from htgs.store import Run
from htgs.studies.baseline import changes, title
from htgs.studies.measures import ComparedRun

STATE_WORDS = {"unfinished": "Being solved", "stopped": "Not finished", "infeasible": "Cannot be served"}


def title_of(run: Run) -> str:
    """'Monday, load +4%'."""
    return title(run.name, run.base.name, changes(run.base, run.adjustments, run.baseline))


def as_compared(run: Run) -> ComparedRun:
    """Raises InputError while it has no schedule."""
    if run.schedule is None:
        raise InputError("This run has no schedule yet. Try again when its page shows one.")
    what_ifs = describe(run.base, run.adjustments)
    return ComparedRun(run.name, run.scenario, run.schedule, run.saving, run.settings, what_ifs)
