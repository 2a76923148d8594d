"""The days of a week as the page holds them: read from the browser, added to, and put in order."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from htgs.errors import Fault, InputError
from htgs.files.examples import example_week_2026
from htgs.files.load import LoadProfile, lay_over
from htgs.files.scenarios import ScenarioFile, read_scenario_upload
from htgs.scenario import Scenario, parse_scenario
from htgs.scenario.fields import MAX_NAME_LENGTH
from htgs.studies.comparison import MOST_RUNS
from htgs.studies.week import example_week
from htgs.web.components import uploaded_bytes

_EXAMPLE = "Sample load over the Taipower fleet"
_WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")


@dataclass(frozen=True)
class Day:
    scenario: Scenario
    source: str  # where it came from, in words

    def to_dict(self) -> dict[str, Any]:
        return {"scenario": self.scenario.to_dict(), "source": self.source}


Added = tuple[list[Day], list[str]]  # the new days, and what the reader should know of them


def example_days(*, today: bool = False) -> list[Day]:
    """Of 1998, or of 2026."""
    return [Day(scenario, _EXAMPLE) for scenario in (example_week_2026() if today else example_week())]


def is_example(days: Sequence[Day]) -> bool:
    return bool(days) and all(day.source == _EXAMPLE for day in days)


def parse_days(data: Any, names: Sequence[Any] = ()) -> list[Day]:
    """`names` are those typed on the page; a blank one leaves the day's own. Raises InputError."""
    if not isinstance(data, list) or len(data) > MOST_RUNS or not all(isinstance(day, dict) for day in data):
        raise InputError("The list of days is damaged. Please reload the page.")
    days = [Day(parse_scenario(day.get("scenario")), str(day.get("source"))) for day in data]
    if len(names) != len(days):
        return days
    return [_renamed(day, name) for day, name in zip(days, names, strict=True)]


def _renamed(day: Day, name: Any) -> Day:
    typed = str(name or "").strip()[:MAX_NAME_LENGTH]
    if typed in ("", day.scenario.name):
        return day
    return replace(day, scenario=parse_scenario({**day.scenario.to_dict(), "name": typed}))


def read_upload(contents: str, file_name: str) -> ScenarioFile:
    """Every fault and notice names the file, since several come at once."""
    try:
        file = read_scenario_upload(uploaded_bytes(contents), file_name)
    except InputError as error:
        raise InputError(
            replace(fault, place=", ".join(filter(None, (file_name, fault.place)))) for fault in error.faults
        ) from None
    return replace(file, notices=tuple(f"{file_name}: {notice}" for notice in file.notices))


def from_files(uploads: Sequence[str], file_names: Sequence[str]) -> Added:
    """Raises InputError with the faults of all the files."""
    _check_count(len(uploads))
    days: list[Day] = []
    notices: list[str] = []
    faults: list[Fault] = []
    for contents, file_name in zip(uploads, file_names, strict=False):
        try:
            file = read_upload(contents, file_name)
            days.append(Day(file.scenario, file_name))
            notices += file.notices
        except InputError as error:
            faults += error.faults
    if faults:
        raise InputError(faults)
    return _monday_first(days), notices


def _monday_first(days: list[Day]) -> list[Day]:
    """A file dialog lists Friday before Monday. The order stays unless each day names a weekday of its own."""
    places = [_weekday(day.source) or _weekday(day.scenario.name) for day in days]
    if 0 in places or len(set(places)) < len(days):
        return days
    return [days[places.index(place)] for place in sorted(places)]


def _weekday(text: str) -> int:
    """From 1, or 0 for none."""
    words = set(re.findall("[a-z]+", text.lower()))
    return next((place for place, name in enumerate(_WEEKDAYS, 1) if {name, name[:3]} & words), 0)


def from_profiles(fleet: Scenario, profiles: Sequence[LoadProfile]) -> Added:
    days, notices = [], []
    for profile in profiles:
        scenario, notes = lay_over(fleet, profile)
        days.append(_renamed(Day(scenario, f"Your load over the fleet of {fleet.name}"), profile.label))
        notices += notes
    return days, list(dict.fromkeys(notices))


def with_days(days: list[Day], added: list[Day]) -> list[Day]:
    """A person's own days take the place of the example."""
    week = added if is_example(days) else [*days, *added]
    _check_count(len(week))
    return week


def _check_count(count: int) -> None:
    if count > MOST_RUNS:
        raise InputError(f"A week holds at most {MOST_RUNS} days, and this would make {count}. Nothing was added.")


def moved_earlier(days: list[Day], place: int) -> list[Day]:
    if not 0 < place < len(days):
        return days
    return [*days[: place - 1], days[place], days[place - 1], *days[place + 1 :]]
