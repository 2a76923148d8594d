"""The studies that can be asked of a finished run, each as one job."""

from collections.abc import Callable
from typing import Any

from htgs.scenario import Scenario
from htgs.scenario.adjust import Adjustments
from htgs.scenario.validation import validated
from htgs.schedule import Schedule
from htgs.solver.settings import OnProgress, Settings
from htgs.studies.investment import Investment
from htgs.studies.record import as_schedule
from htgs.studies.remedies import find_remedies, least_unserved_mw
from htgs.studies.removal import has_storage
from htgs.studies.review import solve_as_pumped
from htgs.studies.shares import costs_alone
from htgs.studies.surprise import surprise_trip
from htgs.studies.year import investment_gain

Document = dict[str, Any]  # as JSON holds it
Study = Callable[[Scenario, Schedule, Document, Settings, OnProgress | None], Document]


def _surprise(
    day: Scenario, schedule: Schedule, asked: Document, settings: Settings, progress: OnProgress | None
) -> Document:
    planned = asked["planned"] and Schedule.model_validate(asked["planned"])
    return surprise_trip(
        Scenario.model_validate(asked["baseline"]), planned, day, settings, progress, schedule
    ).to_dict()


def _invest(
    day: Scenario, schedule: Schedule, asked: Document, settings: Settings, progress: OnProgress | None
) -> Document:
    return investment_gain(day, schedule, validated(Investment, asked), settings, progress).model_dump()


def _review(
    day: Scenario, schedule: Schedule, asked: Document, settings: Settings, progress: OnProgress | None
) -> Document:
    """Only what the recorded pumping saved takes a solve."""
    if not has_storage(day):
        return {"as_pumped": None}
    return {"as_pumped": solve_as_pumped(day, as_schedule(day, asked["mw"]), settings, progress, schedule).to_dict()}


def _shares(
    _day: Scenario, _schedule: Schedule, asked: Document, settings: Settings, progress: OnProgress | None
) -> Document:
    days = [Scenario.model_validate(day) for day in asked["days"]]
    return {"costs": costs_alone(days, Schedule.model_validate(asked["start"]), settings, progress)}


def _unserved(
    day: Scenario, _schedule: Schedule, _asked: Document, settings: Settings, progress: OnProgress | None
) -> Document:
    return {"mw": least_unserved_mw(day, settings, progress)}


def _remedies(
    _day: Scenario, schedule: Schedule, asked: Document, settings: Settings, progress: OnProgress | None
) -> Document:
    base, adjustments = Scenario.model_validate(asked["base"]), Adjustments.model_validate(asked["adjustments"])
    found = find_remedies(base, adjustments, schedule, settings, progress)
    return {"remedies": [remedy.to_dict() for remedy in found]}


# By the part of a study's key before any colon. Each takes the run's scenario and schedule, and what was asked.
STUDIES: dict[str, Study] = {
    "surprise": _surprise,
    "invest": _invest,
    "review": _review,
    "shares": _shares,
    "unserved": _unserved,
    "remedies": _remedies,
}
