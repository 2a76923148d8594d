"""Several days in a row: an example week, each day started from the end of the one before, and their sum."""

import csv
import json
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import takewhile
from typing import Any

from htgs.errors import InputError
from htgs.resources import DATA_DIR
from htgs.scenario import HydroPlant, Plant, Scenario, ThermalUnit, parse_scenario, per_hour
from htgs.schedule import HydroHours, PlantHours, Schedule, ThermalHours
from htgs.studies.measures import ComparedRun
from htgs.studies.saving import has_storage
from htgs.text import money

EXAMPLE_LOADS = DATA_DIR / "week" / "made_up_loads.csv"
EXAMPLE_FLEET = DATA_DIR / "taipower_summer.json"
_LONGEST_SPELL_H = 10**6  # the most that initial_h may hold
_ROUNDING_1000M3 = 0.1
_CARRIED, _NOT_CARRIED = "Starts from the end of", "Starts from its own initial state, because"


def example_week() -> list[Scenario]:
    """A made-up Monday to Friday: invented load profiles over the Taipower fleet."""
    fleet = parse_scenario(json.loads(EXAMPLE_FLEET.read_text(encoding="utf-8")))
    _, *columns = zip(*csv.reader(EXAMPLE_LOADS.read_text(encoding="utf-8").splitlines()), strict=True)
    notes = f"The load is made up, for demonstration. The fleet is that of {fleet.name}. {fleet.notes}"
    return [
        fleet.model_copy(update={"name": name.removesuffix(" MW"), "notes": notes, "load_mw": list(map(float, load))})
        for name, *load in columns
    ]


def week_sentence(days: Sequence[ComparedRun]) -> str | None:
    """The days' cost and storage saving together. None unless all are served, in one currency."""
    currency = days[0].scenario.currency
    if not all(day.schedule.feasible and day.scenario.currency == currency for day in days):
        return None
    cost = f"The {len(days)} days cost {money(sum(day.schedule.total_cost or 0 for day in days), currency)}"
    savings = [day.saving.saving if day.saving else None for day in days if has_storage(day.scenario)]
    if not savings or None in savings:
        return f"{cost}."
    return f"{cost}, and pumped storage saved {money(sum(filter(None, savings)), currency)}."


def carry_over(previous: Scenario, schedule: Schedule, day: Scenario) -> Scenario:
    """`day`, starting where `schedule` left `previous`: unit states, outputs, volumes and water on its way.

    Rows are matched by name, and one that `previous` lacks keeps its own start. A day that was not served has no end,
    so the next keeps its own start too. The scenario's notes say which happened.
    """
    data = day.to_dict()
    if not schedule.feasible:
        return _noted(data, f"{_NOT_CARRIED} {previous.name} was not served.")
    units = {unit.name: unit for unit in previous.thermal}
    for row, unit in zip(data.get("thermal", []), day.thermal, strict=True):
        if unit.name in units:
            row.update(_unit_state(units[unit.name], schedule.thermal[unit.name], unit))
    plants = {plant.name: plant for plant in previous.hydro}
    for row, plant in zip(data.get("hydro", []), day.hydro, strict=True):
        if plant.name in plants:
            row["initial_volume_1000m3"] = _end_volume(schedule.hydro[plant.name], plant)
            if plant.travel_h:
                row["prior_release_m3s"] = _on_its_way(plants[plant.name], schedule.hydro[plant.name], plant.travel_h)
    for row, storage in zip(data.get("pumped_storage", []), day.pumped_storage, strict=True):
        if storage.name in schedule.pumped_storage:
            row["initial_volume_1000m3"] = _end_volume(schedule.pumped_storage[storage.name], storage)
    moved = ", ".join(_beyond_limits(schedule, day))
    caveat = f" The volume of {moved} was outside this day's limits, and is set to the nearest." if moved else ""
    return _noted(data, f"{_CARRIED} {previous.name}.{caveat}")


def start_note(scenario: Scenario) -> str | None:
    """What `carry_over` said about where this day starts, if it came from there."""
    first_line = (scenario.notes or "").partition("\n")[0]
    return first_line if first_line.startswith((_CARRIED, _NOT_CARRIED)) else None


def _unit_state(unit: ThermalUnit, hours: ThermalHours, next_day: ThermalUnit) -> dict[str, Any]:
    on = hours.on[-1]
    spell = sum(1 for _ in takewhile(lambda state: state == on, reversed(hours.on)))
    if spell == len(hours.on) and on == (unit.initial_h > 0):
        spell = min(spell + abs(unit.initial_h), _LONGEST_SPELL_H)
    if not on:
        return {"initial_h": -spell, "initial_mw": None}
    return {"initial_h": spell, "initial_mw": min(max(hours.mw[-1], 0.0), next_day.max_mw)}


def _end_volume(hours: PlantHours, next_day: Plant) -> float:
    """Held within the limits, which a solver's rounding may pass by a hair."""
    return min(max(hours.volume_1000m3[-1], next_day.min_volume_1000m3), next_day.max_volume_1000m3)


def _beyond_limits(schedule: Schedule, day: Scenario) -> Iterator[str]:
    for table in ("hydro", "pumped_storage"):
        for plant in getattr(day, table):
            hours = getattr(schedule, table).get(plant.name)
            if hours and abs(_end_volume(hours, plant) - hours.volume_1000m3[-1]) > _ROUNDING_1000M3:
                yield plant.name


def _on_its_way(plant: HydroPlant, hours: HydroHours, travel_h: int) -> list[float]:
    """The last `travel_h` releases, earliest first. A journey longer than the day holds older water still."""
    released = [max(flow + spill, 0.0) for flow, spill in zip(hours.discharge_m3s, hours.spill_m3s, strict=True)]
    history = [0.0] * travel_h + per_hour(plant.prior_release_m3s, plant.travel_h) + released
    return history[-travel_h:]


def _noted(data: dict[str, Any], note: str) -> Scenario:
    try:
        return parse_scenario({**data, "notes": "\n".join(filter(None, (note, data.get("notes"))))[:20_000]})
    except InputError as error:
        raise InputError(replace(fault, place="After the previous day") for fault in error.faults) from None
