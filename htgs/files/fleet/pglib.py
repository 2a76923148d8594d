"""A pglib-uc benchmark case. It is a whole scenario, so nothing is mended, and a fault names the case's own key."""

import re
from dataclasses import replace
from itertools import pairwise
from math import isclose
from typing import Any

from htgs.errors import Fault, InputError
from htgs.files.fleet.fleet import start_tiers
from htgs.files.fleet.table import Row, Table, json_table
from htgs.scenario import Scenario, parse_scenario
from htgs.scenario.fields import MAX_ROWS

DIFFERENT_RULES = (
    "Read as a pglib-uc case. One rule differs: there a unit's reserve is limited by its ramp, start-up and shut-down "
    "limits, and here it is all the room up to its most output. So the least cost can be below the published one."
)
_THERMAL = {
    "min_mw": "power_output_minimum",
    "max_mw": "power_output_maximum",
    "min_up_h": "time_up_minimum",
    "min_down_h": "time_down_minimum",
    "ramp_up_mw": "ramp_up_limit",
    "ramp_down_mw": "ramp_down_limit",
    "start_mw": "ramp_startup_limit",
    "stop_mw": "ramp_shutdown_limit",
    "initial_mw": "power_output_t0",
}
_THEIR_FIELDS = {
    None: {"load_mw": "demand", "reserve_mw": "reserves"},
    "prescheduled": {"mw": "power_output_maximum", "min_mw": "power_output_minimum"},
    "thermal": _THERMAL
    | {"initial_h": "time_up_t0 or time_down_t0", "cost_points": "piecewise_production", "status": "must_run"},
}
_THEIR_TABLES = {"thermal": "thermal_generators", "prescheduled": "renewable_generators"}
_KINDS_IN_NAMES = {"solar": "pv|csp|solar", "wind": "wind", "run_of_river": "hydro"}


def read_pglib(data: dict[str, Any], default_name: str) -> tuple[Scenario, list[str]]:
    """The scenario, and notices of what is read differently or not at all."""
    for key in _THEIR_TABLES.values():
        if isinstance(rows := data.get(key), dict) and len(rows) > MAX_ROWS:
            raise InputError(Fault(f"has {len(rows):,} generators; the most is {MAX_ROWS:,}", key))
    data = _truths_as_numbers(data)
    (case,) = (head := json_table("", "", {"": data})).rows
    units, sources = (json_table("", key, data.get(key, {})) for key in _THEIR_TABLES.values())
    if (hours := case.required("time_periods")) != (given := len(case.listed("demand"))):
        raise InputError(Fault(f"is {hours:g}, but demand has {given} values", field="time_periods"))
    converted = {"name": case.cell("name"), "currency": "$", "notes": DIFFERENT_RULES, **_same(case, None)}
    converted |= {"thermal": list(map(_unit, units.rows)), "prescheduled": list(map(_source, sources.rows))}
    try:
        scenario = parse_scenario(converted, default_name)
    except InputError as error:
        raise InputError(map(_in_their_terms, error.faults)) from None
    return scenario, [DIFFERENT_RULES, *_unread(head, units, sources)]


def _truths_as_numbers(data: Any) -> Any:
    """The format writes yes and no as 1 and 0, and some programs write every 1 and 0 as true and false."""
    if isinstance(data, dict):
        return {key: _truths_as_numbers(value) for key, value in data.items()}
    if isinstance(data, list):
        return list(map(_truths_as_numbers, data))
    return int(data) if isinstance(data, bool) else data


def _unread(*tables: Table) -> list[str]:
    keys = sorted({key for table in tables for key in table.unread()} - {"name", *_THEIR_TABLES.values()})
    return [f"These keys are not part of pglib-uc, and were not read: {', '.join(keys[:30])}."] if keys else []


def _same(row: Row, table: str | None) -> dict[str, Any]:
    return {ours: row.cell(theirs) for ours, theirs in _THEIR_FIELDS[table].items()}


def _source(row: Row) -> dict[str, Any]:
    kind = next((kind for kind, words in _KINDS_IN_NAMES.items() if re.search(words, row.name, re.IGNORECASE)), None)
    return {"name": row.name, "kind": kind, **_same(row, "prescheduled")}


def _unit(row: Row) -> dict[str, Any]:
    unit: dict[str, Any] = {ours: row.required(theirs) for ours, theirs in _THERMAL.items()}
    # Their ramps bind output above the minimum, in the hours of a start and a stop too.
    for limit, ramp in (("start_mw", "ramp_up_mw"), ("stop_mw", "ramp_down_mw")):
        reach = _snapped(unit["min_mw"] + unit[ramp], unit[limit])
        unit[limit] = _snapped(min(unit[limit], reach), unit["min_mw"])
    starts, points = sorted(_pairs(row, "startup", "lag")), _pairs(row, "piecewise_production", "mw")
    if len(starts) > 3:
        raise InputError(Fault("has more than 3 costs: hot, warm and cold", place=row.place("startup")))
    # A unit of one fixed output may repeat its point.
    points[1:] = [point for before, point in pairwise(points) if not all(map(isclose, before, point))]
    is_on, up_h, down_h = row.flag("unit_on_t0"), row.required("time_up_t0"), row.required("time_down_t0")
    return unit | {
        "name": row.name,
        "status": "must_run" if row.flag("must_run", False) else "available",
        "cost_points": [{"mw": mw, "cost": cost} for mw, cost in points],
        **start_tiers(starts),
        "initial_h": up_h if is_on else -down_h,
        "initial_mw": _snapped(unit["initial_mw"], unit["max_mw"]) if is_on else None,
    }


def _pairs(row: Row, header: str, key: str) -> list[tuple[float, float]]:
    """Each entry's `key` and its cost."""
    entries = row.cell(header)
    if not isinstance(entries, list) or not all(isinstance(entry, dict) for entry in entries):
        raise InputError(Fault(f"must be a list, with {key} and cost in each entry", place=row.place(header)))
    return [(row.as_number(each.get(key), header), row.as_number(each.get("cost"), header)) for each in entries]


def _snapped(value: float, to: float) -> float:
    """The cases were computed, and hold figures such as 219.59999999999997 for 219.6."""
    return to if isclose(value, to) else value


def _in_their_terms(fault: Fault) -> Fault:
    field, cause = fault.field or "", fault.cause
    for ours, theirs in _THEIR_FIELDS.get(fault.table, {}).items():
        field = re.sub(rf"^{ours}\b", theirs, field)
        cause = re.sub(rf"\b{ours}\b", theirs, cause) if "_" in ours else cause
    table = _THEIR_TABLES.get(fault.table or "")
    return replace(fault, table=table, row=None, field=field or None, cause=cause.replace("load_mw", "demand"))
