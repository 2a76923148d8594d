"""A load profile laid over a fleet."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from htgs.errors import InputError
from htgs.files.load.options import LoadProfile
from htgs.scenario import Scenario, parse_scenario
from htgs.scenario.fields import LARGEST_NUMBER, MAX_NAME_LENGTH, Record, field_specs
from htgs.scenario.registry import REGISTRY
from htgs.text import amount

_CHANGING_HOUR = 2  # from 0: most clocks skip or repeat 02:00–03:00
_LOAD_OF = ", load of "


def scaled_to_peak(profile: LoadProfile, peak_mw: float) -> LoadProfile:
    if not 0 < peak_mw <= LARGEST_NUMBER:
        raise InputError(f"The peak must be a number of MW above 0, not {peak_mw:g}.")
    peak = max(profile.load_mw)
    if peak == 0:
        raise InputError("The load is 0 in every hour, so it cannot be scaled to a peak.")
    note = f"Scaled from a peak of {amount(peak)} MW to {amount(peak_mw)} MW."
    load = [round(value / peak * peak_mw, 6) for value in profile.load_mw]
    return replace(profile, load_mw=load, notes=(*profile.notes, note))


def lay_over(scenario: Scenario, profile: LoadProfile, peak_mw: float | None = None) -> tuple[Scenario, list[str]]:
    """The scenario with this load, and all that was assumed in reading and fitting it."""
    if peak_mw is not None:
        profile = scaled_to_peak(profile, peak_mw)
    notes, hours = list(profile.notes), len(profile.load_mw)
    data = scenario.to_dict()
    records: list[tuple[type[Record], dict[str, Any]]] = [(Scenario, data)]
    records += [(table.row, row) for table in REGISTRY.values() for row in data.get(table.key, [])]
    del data["load_mw"]
    if sum(_fit_hourly(record, row, hours) for record, row in records):
        how = _how_fitted(scenario.hours, hours)
        notes.append(f"The scenario has {scenario.hours} hours and the load {hours}, so its hourly values {how}.")
    notes += _fit_spans(data, hours) if hours != scenario.hours else []
    new, old = max(profile.load_mw), max(scenario.load_mw)
    if peak_mw is None and not old / 2 <= new <= old * 2:
        notes.append(
            f"The peak is {amount(new)} MW against the scenario's {amount(old)} MW. Check the unit, or scale it."
        )
    suffix = _LOAD_OF + (profile.label[:60] or "another day")
    name = scenario.name.split(_LOAD_OF)[0][: MAX_NAME_LENGTH - len(suffix)] + suffix
    return parse_scenario({**data, "name": name, "load_mw": profile.load_mw}), notes


def _fit_spans(data: dict[str, Any], hours: int) -> Iterator[str]:
    """Outages and limits name their hours, which the new horizon may not have."""
    for table in (table for table in REGISTRY.values() if "to_hour" in table.row.model_fields):
        for row in [*data.get(table.key, [])]:
            if row.get("from_hour", 1) > hours:
                data[table.key].remove(row)
                yield f'The {table.noun} "{row["name"]}" begins after hour {hours}, so it was left out.'
            elif row.get("to_hour", 0) > hours:
                row["to_hour"] = hours
                yield f'The {table.noun} "{row["name"]}" now ends with hour {hours}.'
            elif "to_hour" not in row and row.keys() & {"min_total", "max_total"}:
                yield f'The {table.noun} "{row["name"]}" keeps its total, now over {hours} hours.'


def _fit_hourly(record: type[Record], row: dict[str, Any], hours: int) -> bool:
    keys = [spec.key for spec in field_specs(record) if spec.shape == "hourly"]
    unfit = [key for key in keys if isinstance(row.get(key), list) and len(row[key]) != hours]
    for key in unfit:
        row[key] = _fitted(row[key], hours)
    return bool(unfit)


def _fitted(values: list[float], hours: int) -> list[float]:
    """Keeps each value at its time of day."""
    at = _CHANGING_HOUR
    if len(values) in (23, 25):
        values = (
            [*values[:at], values[at - 1], *values[at:]] if len(values) == 23 else [*values[:at], *values[at + 1 :]]
        )
    if len(values) >= 24 and hours in (23, 25):
        return [*values[:at], *values[at + 1 : 24]] if hours == 23 else [*values[: at + 1], *values[at:24]]
    period = len(values) - len(values) % 24 or len(values)
    return [values[hour if hour < len(values) else hour % period] for hour in range(hours)]


def _how_fitted(before: int, after: int) -> str:
    if {before, after} <= {23, 24, 25}:
        return f"{'repeat' if after > before else 'skip'} the hour after 02:00"
    return "were repeated" if after > before else "were cut short"
