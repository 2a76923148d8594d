"""What a manager changed about a scenario: slider positions, trips, and units taken out of service or put back."""

from collections import Counter
from collections.abc import Iterator
from itertools import count
from typing import Annotated, Any, Literal

from pydantic import Field

from htgs.errors import Fault, InputError
from htgs.scenario.fields import MAX_NAME_LENGTH, Amount, Name, Number, Record, Whole
from htgs.scenario.model import Scenario
from htgs.scenario.registry import SUPPLY
from htgs.scenario.rows.base import within_the_day
from htgs.scenario.rows.conditions import Outage
from htgs.scenario.rows.thermal import ThermalUnit
from htgs.scenario.sliders import Slider, sliders_for
from htgs.scenario.validation import suggestion, validated
from htgs.text import amount, clock_time

MOST_TRIPS = 50


class Trip(Record):
    """An outage that a what-if adds."""

    unit: Name
    from_hour: Whole  # a trip at 14:00 begins with hour 15
    to_hour: Whole | None = None
    available_mw: Amount = 0
    surprise: bool = False  # also cost the day with the baseline's earlier hours kept as they were

    def __str__(self) -> str:
        what = f"falls to {amount(self.available_mw)} MW" if self.available_mw else "trips"
        until = "" if self.to_hour is None else f" until {clock_time(self.to_hour)}"
        return f"{_unit_label(self.unit)} {what} at {clock_time(self.from_hour - 1)}{until}"

    def as_outage(self, name: str) -> Outage:
        return Outage(name=name, **self.model_dump(exclude={"surprise"}))


class Adjustments(Record):
    """Saved with every run. Build one from outside data with `parse_adjustments`."""

    format: Literal[1] = 1
    sliders: dict[str, Number] = {}  # by slider key; one that is absent stands at its default
    units_out: list[Name] = []  # thermal units
    units_back: list[Name] = []
    trips: Annotated[list[Trip], Field(max_length=MOST_TRIPS)] = []

    def with_slider(self, key: str, value: float) -> "Adjustments":
        return self.model_copy(update={"sliders": dict(sorted({**self.sliders, key: float(value)}.items()))})

    def to_dict(self) -> dict[str, Any]:
        return self.model_dump(mode="json", exclude=None if self.trips else {"trips"})


def parse_adjustments(data: Any, scenario: Scenario) -> Adjustments:
    """Raises InputError with every fault. What changes nothing is dropped, so equal what-ifs compare equal."""
    given = validated(Adjustments, data)
    sliders = {slider.key: slider for slider in sliders_for(scenario)}
    if faults := [*_slider_faults(given, sliders), *_unit_faults(given, scenario), *_trip_faults(given, scenario)]:
        raise InputError(faults)
    unavailable = _out_of_service(scenario, Adjustments())
    return Adjustments(
        sliders={key: value for key, value in sorted(given.sliders.items()) if value != sliders[key].default},
        units_out=sorted(set(given.units_out) - unavailable),
        units_back=sorted(set(given.units_back) & unavailable),
        trips=sorted(dict.fromkeys(given.trips), key=lambda trip: (trip.from_hour, trip.unit)),
    )


def apply(scenario: Scenario, adjustments: Adjustments) -> Scenario:
    """The scenario as adjusted. Sliders and units that it does not have are passed over."""
    adjusted = scenario
    for slider in sliders_for(scenario):
        if (value := _position(slider, adjustments)) != slider.default:
            adjusted = slider.change(adjusted, value)
    out = _out_of_service(scenario, adjustments)
    units = [_in_service(unit, unit.name not in out) for unit in adjusted.thermal]
    return adjusted.model_copy(update={"thermal": units, "outages": _with_trips(adjusted, adjustments.trips)})


def can_trip(scenario: Scenario) -> dict[str, Any]:
    """The units, plants and stores that an outage can name, by that name."""
    rows = [row for table in SUPPLY if table.reserve for row in table.rows(scenario)]
    named = Counter(row.name for row in rows)
    return {row.name: row for row in rows if named[row.name] == 1}


def is_possible(trip: Trip, scenario: Scenario) -> bool:
    return not any(_trip_faults(Adjustments(trips=[trip]), scenario))


def _with_trips(scenario: Scenario, trips: list[Trip]) -> list[Outage]:
    outages, plants = list(scenario.outages), can_trip(scenario)
    for trip in trips:
        if trip.unit in plants:
            taken = {outage.name for outage in outages}
            names = (f"Trip {number}: {trip.unit}"[:MAX_NAME_LENGTH] for number in count(1))
            outages.append(trip.as_outage(next(name for name in names if name not in taken)))
    return outages


def describe(scenario: Scenario, adjustments: Adjustments, since: Adjustments | None = None) -> list[str]:
    """Phrases such as "load +4%" and "unit 14 Oil out": what differs from the scenario itself, or from `since`."""
    since = since or Adjustments()
    phrases = []
    for slider in sliders_for(scenario):
        value = _position(slider, adjustments)
        if value != _position(slider, since):
            reset = slider.signed and value == slider.default
            phrases.append(f"{slider.subject} back as in the scenario" if reset else slider.phrase(value))
    out = _out_of_service(scenario, adjustments)
    changed = out ^ _out_of_service(scenario, since)
    names = (unit.name for unit in scenario.thermal if unit.name in changed)
    return [
        *phrases,
        *(f"{_unit_label(name)} {'out' if name in out else 'back in service'}" for name in names),
        *(str(trip) for trip in adjustments.trips if trip not in since.trips),
        *(
            f"without the trip of {_unit_label(trip.unit)} at {clock_time(trip.from_hour - 1)}"
            for trip in since.trips
            if trip not in adjustments.trips
        ),
    ]


def _unit_label(name: str) -> str:
    return name if name.lower().startswith("unit") else f"unit {name}"


def _position(slider: Slider, adjustments: Adjustments) -> float:
    return adjustments.sliders.get(slider.key, slider.default)


def _out_of_service(scenario: Scenario, adjustments: Adjustments) -> set[str]:
    unavailable = {unit.name for unit in scenario.thermal if unit.status == "unavailable"}
    return unavailable.difference(adjustments.units_back).union(adjustments.units_out)


def _in_service(unit: ThermalUnit, wanted: bool) -> ThermalUnit:
    if wanted == (unit.status != "unavailable"):
        return unit
    if not wanted:
        return unit.model_copy(update={"status": "unavailable"})
    # An unavailable unit's initial output is never checked, so it may contradict the rest of its row.
    plausible = (unit.initial_h or 0) > 0 and (unit.initial_mw or 0) <= unit.max_mw
    return unit.model_copy(update={"status": "available", "initial_mw": unit.initial_mw if plausible else None})


def _slider_faults(given: Adjustments, sliders: dict[str, Slider]) -> Iterator[Fault]:
    for key, value in given.sliders.items():
        slider = sliders.get(key)
        if slider is None:
            yield Fault(f"is not a slider of this scenario{suggestion(key, sliders)}", field=key[:220])
        elif not slider.min <= value <= slider.max:
            limits = f"{slider.show(slider.min)} to {slider.show(slider.max)}"
            yield Fault(f"must be from {limits}, not {value:g}", field=slider.label)
        elif slider.unit == "units" and value % 1:
            yield Fault(f"must be a whole number, not {value:g}", field=slider.label)


def _unit_faults(given: Adjustments, scenario: Scenario) -> Iterator[Fault]:
    known = {unit.name for unit in scenario.thermal}
    for key, names in (("units_out", given.units_out), ("units_back", given.units_back)):
        for name in sorted(set(names) - known):
            yield Fault(f'no thermal unit is named "{name}"', field=key)
    for name in sorted(set(given.units_out) & set(given.units_back)):
        yield Fault(f'"{name}" cannot be both taken out and put back', field="units_back")


def _trip_faults(given: Adjustments, scenario: Scenario) -> Iterator[Fault]:
    plants = can_trip(scenario)
    for trip in given.trips:
        if trip.unit not in plants:
            yield Fault(f'no single unit, plant or store is named "{trip.unit}"', field="trips")
        elif trip.available_mw >= plants[trip.unit].max_mw:
            yield Fault(f'"{trip.unit}" gives at most {amount(plants[trip.unit].max_mw)} MW anyway', field="trips")
        for key, cause in within_the_day(trip.as_outage("Trip"), scenario.hours):
            yield Fault(f'{key} of "{trip.unit}" {cause}', field="trips")
