"""A pglib-uc benchmark case as a scenario."""

import re
from dataclasses import replace
from itertools import pairwise
from math import isclose
from typing import Any

from pydantic import BaseModel, ConfigDict, ValidationError

from htgs.errors import Fault, InputError
from htgs.scenario import Scenario, parse_scenario
from htgs.scenario.fields import MAX_ROWS
from htgs.scenario.validation import faults_of

DIFFERENT_RULES = (
    "Read as a pglib-uc case. One rule differs: there a unit's reserve is limited by its ramp, start-up and shut-down "
    "limits, and here it is all the room up to its most output. So the least cost can be below the published one."
)
_SAME_FIELDS = {
    "min_mw": "power_output_minimum",
    "max_mw": "power_output_maximum",
    "min_up_h": "time_up_minimum",
    "min_down_h": "time_down_minimum",
    "ramp_up_mw": "ramp_up_limit",
    "ramp_down_mw": "ramp_down_limit",
}
_THEIR_FIELDS = {
    None: {"load_mw": "demand", "reserve_mw": "reserves"},
    "prescheduled": {"mw": "power_output_maximum", "min_mw": "power_output_minimum"},
    "thermal": _SAME_FIELDS
    | {
        "start_mw": "ramp_startup_limit",
        "stop_mw": "ramp_shutdown_limit",
        "initial_mw": "power_output_t0",
        "initial_h": "time_up_t0 or time_down_t0",
        "cost_points": "piecewise_production",
        "status": "must_run",
    },
}
_THEIR_TABLES = {"thermal": "thermal_generators", "prescheduled": "renewable_generators"}
_KINDS_IN_NAMES = {"solar": "pv|csp|solar", "wind": "wind", "run_of_river": "hydro"}
_MOST_START_COSTS = 3


class _Part(BaseModel):
    model_config = ConfigDict(extra="allow", allow_inf_nan=False, defer_build=True)

    name: Any = None  # repeats the key that the generator is filed under


class _StartCost(_Part):
    lag: int
    cost: float


class _Point(_Part):
    mw: float
    cost: float


class _Thermal(_Part):
    must_run: bool = False
    power_output_minimum: float
    power_output_maximum: float
    ramp_up_limit: float
    ramp_down_limit: float
    ramp_startup_limit: float
    ramp_shutdown_limit: float
    time_up_minimum: int
    time_down_minimum: int
    power_output_t0: float
    unit_on_t0: bool
    time_up_t0: int
    time_down_t0: int
    startup: list[_StartCost]
    piecewise_production: list[_Point]


class _Renewable(_Part):
    power_output_minimum: list[float]
    power_output_maximum: list[float]


class _Case(_Part):
    time_periods: int
    demand: list[float]
    reserves: list[float] | None = None
    thermal_generators: dict[str, _Thermal]
    renewable_generators: dict[str, _Renewable] = {}


def read_pglib(data: Any, default_name: str) -> tuple[Scenario, list[str]]:
    """The scenario, and notices of what is read differently or not at all. Faults name the file's own keys."""
    for table in _THEIR_TABLES.values():
        if isinstance(rows := data.get(table), dict) and len(rows) > MAX_ROWS:
            raise InputError(Fault(f"has {len(rows):,} generators; the most is {MAX_ROWS:,}", table))
    try:
        case = _Case.model_validate(data)
    except ValidationError as error:
        raise InputError(faults_of(error, _Case)) from None
    faults = _beyond_the_model(case)
    converted = {
        "name": case.name,
        "currency": "$",
        "notes": DIFFERENT_RULES,
        "load_mw": case.demand,
        "reserve_mw": case.reserves,
        "prescheduled": [_source(name, source) for name, source in case.renewable_generators.items()],
        "thermal": [_unit(name, unit) for name, unit in case.thermal_generators.items()],
    }
    try:
        scenario = parse_scenario(converted, default_name)
    except InputError as error:
        faults += map(_in_their_terms, error.faults)
    if faults:
        raise InputError(faults)
    parts = (case, *case.thermal_generators.values(), *case.renewable_generators.values())
    unread = sorted({key for part in parts for key in part.model_extra or ()})
    notices = [f"These keys are not part of pglib-uc, and were not read: {', '.join(unread[:30])}."] if unread else []
    return scenario, [DIFFERENT_RULES, *notices]


def _beyond_the_model(case: _Case) -> list[Fault]:
    faults = [
        Fault(
            f"has more than {_MOST_START_COSTS} costs: hot, warm and cold",
            "thermal_generators",
            name=name,
            field="startup",
        )
        for name, unit in case.thermal_generators.items()
        if len(unit.startup) > _MOST_START_COSTS
    ]
    if case.time_periods != len(case.demand):
        faults.append(Fault(f"is {case.time_periods}, but demand has {len(case.demand)} values", field="time_periods"))
    return faults


def _source(name: str, source: _Renewable) -> dict[str, Any]:
    kind = next((kind for kind, words in _KINDS_IN_NAMES.items() if re.search(words, name, re.IGNORECASE)), None)
    return {"name": name, "kind": kind, "mw": source.power_output_maximum, "min_mw": source.power_output_minimum}


def _unit(name: str, unit: _Thermal) -> dict[str, Any]:
    least = unit.power_output_minimum
    return {
        "name": name,
        **{ours: getattr(unit, theirs) for ours, theirs in _SAME_FIELDS.items()},
        "status": "must_run" if unit.must_run else "available",
        "cost_points": _cost_points(unit.piecewise_production),
        **_start_costs(sorted(unit.startup, key=lambda start: start.lag)),
        "start_mw": _switching_limit(unit.ramp_startup_limit, least, unit.ramp_up_limit),
        "stop_mw": _switching_limit(unit.ramp_shutdown_limit, least, unit.ramp_down_limit),
        "initial_h": unit.time_up_t0 if unit.unit_on_t0 else -unit.time_down_t0,
        "initial_mw": _snapped(unit.power_output_t0, unit.power_output_maximum) if unit.unit_on_t0 else None,
    }


def _cost_points(points: list[_Point]) -> list[dict[str, float]]:
    """Without repeats, which a unit of one fixed output may have."""
    kept = points[:1] + [
        point
        for before, point in pairwise(points)
        if not (isclose(point.mw, before.mw) and isclose(point.cost, before.cost))
    ]
    return [{"mw": point.mw, "cost": point.cost} for point in kept]


def _switching_limit(stated: float, least: float, ramp: float) -> float:
    """Their ramps bind output above the minimum, in the hours of a start and a stop too."""
    return _snapped(min(stated, _snapped(least + ramp, stated)), least)


def _snapped(value: float, to: float) -> float:
    """The cases were computed, and hold figures such as 219.59999999999997 for 219.6."""
    return to if isclose(value, to) else value


def _start_costs(starts: list[_StartCost]) -> dict[str, float]:
    costs = {"start_cost": starts[0].cost} if starts else {}
    for tier, start in zip(("cold", "warm"), reversed(starts[1:]), strict=False):
        costs |= {f"{tier}_after_h": start.lag, f"{tier}_start_cost": start.cost}
    return costs


def _in_their_terms(fault: Fault) -> Fault:
    field, cause = fault.field or "", fault.cause
    for ours, theirs in _THEIR_FIELDS.get(fault.table, {}).items():
        field = re.sub(rf"^{ours}\b", theirs, field)
        cause = re.sub(rf"\b{ours}\b", theirs, cause) if "_" in ours else cause
    table = _THEIR_TABLES.get(fault.table or "")
    return replace(fault, table=table, row=None, field=field or None, cause=cause.replace("load_mw", "demand"))
