"""Recorded output as a schedule, so that the audit can price it and list the rules that it breaks.

A record has only MW. Flows and levels are worked out from those, and water is taken to spill only where it must.
"""

from collections.abc import Mapping, Sequence
from math import sqrt
from typing import Any

import numpy as np

from htgs.errors import Fault, InputError
from htgs.scenario import (
    SUPPLY,
    VOLUME_PER_FLOW_HOUR,
    HydroPlant,
    Plant,
    Scenario,
    StoragePlant,
    per_hour,
)
from htgs.scenario.validation import suggestion
from htgs.schedule import HydroHours, Schedule, StorageHours

Recorded = Mapping[str, Sequence[float]]  # MW in each hour, by name; negative while pumping, charging or selling
_MOST_SUGGESTIONS = 20


def name_faults(scenario: Scenario, names: Sequence[str]) -> dict[str, str]:
    """The cause, for each name that is not that of one row."""
    nouns: dict[str, list[str]] = {}
    for table in SUPPLY:
        for row in table.rows(scenario):
            nouns.setdefault(row.name, []).append(table.noun)
    faults: dict[str, str] = {}
    for name in names:
        if name not in nouns:
            hint = suggestion(name, nouns) if len(faults) < _MOST_SUGGESTIONS else ""
            faults[name] = f'{scenario.name} has no unit, plant or source named "{name}"{hint}'
        elif nouns[name][1:]:
            faults[name] = f'"{name}" is the name of a {" and of a ".join(nouns[name])}; rename one in the scenario'
    return faults


def missing_rows(scenario: Scenario, recorded: Recorded) -> list[str]:
    """A notice for the rows that count as planned, and one for those that count as 0."""
    lacking = [(table.key, row.name) for table in SUPPLY for row in table.rows(scenario) if row.name not in recorded]
    groups = {
        "as planned": [name for key, name in lacking if key == "prescheduled"],
        "as 0 MW": [name for key, name in lacking if key != "prescheduled"],
    }
    return [f"Not in the record, and counted {how}: {', '.join(names)}." for how, names in groups.items() if names]


def as_schedule(scenario: Scenario, recorded: Recorded) -> Schedule:
    """Raises InputError for a name that matches no row, or a row of another length."""
    faults = [Fault(cause) for cause in name_faults(scenario, list(recorded)).values()]
    for name, values in recorded.items():
        if len(values) != scenario.hours or not np.isfinite(values).all():
            faults.append(Fault(f"needs a number for each of the day's {scenario.hours} hours", name=name))
    if faults:
        raise InputError(faults)

    def mw(row: Any, otherwise: Any = 0.0) -> list[float]:
        return [float(value) for value in recorded.get(row.name, per_hour(otherwise, scenario.hours))]

    hydro: dict[str, HydroHours] = {}
    for plant in (plant for river in scenario.rivers() for plant in river):
        hydro[plant.name] = _hydro(plant, mw(plant), _arriving_m3s(scenario, plant, hydro))
    tables: dict[str, Any] = {
        "prescheduled": {row.name: row.as_recorded(mw(row, row.mw)) for row in scenario.prescheduled},
        "hydro": hydro,
        "pumped_storage": {row.name: _pumped(row, mw(row)) for row in scenario.pumped_storage},
    }
    for table in SUPPLY:
        if table.key not in tables:
            tables[table.key] = {row.name: row.as_recorded(mw(row)) for row in table.rows(scenario)}
    return Schedule(**tables)


def _discharge_m3s(plant: Plant, mw: float, volume: float) -> float:
    """The least flow that gives this output. Beyond the curve's reach, flow is in proportion to output."""
    if mw <= 0:
        return 0.0
    curves = plant.output_curves
    alpha, beta, gamma = (
        float(np.interp(volume, [curve.volume_1000m3 for curve in curves], [getattr(curve, key) for curve in curves]))
        for key in ("alpha", "beta", "gamma")
    )
    under_root = beta**2 + 4 * alpha * (mw - gamma)
    if under_root >= 0 and beta + sqrt(under_root) > 0:
        return max(2 * (mw - gamma) / (beta + sqrt(under_root)), 0.0)
    return plant.max_discharge_m3s * mw / plant.max_mw if plant.max_mw else 0.0


def _arriving_m3s(scenario: Scenario, plant: HydroPlant, above: Mapping[str, HydroHours]) -> list[float]:
    arriving = np.array(per_hour(plant.inflow_m3s, scenario.hours), dtype=float)
    for upper in scenario.hydro:
        if upper.downstream == plant.name:
            released = np.add(above[upper.name].discharge_m3s, above[upper.name].spill_m3s)
            arriving += [*per_hour(upper.prior_release_m3s, upper.travel_h), *released][: scenario.hours]
    return arriving.tolist()


def _hydro(plant: HydroPlant, mw: list[float], arriving: list[float]) -> HydroHours:
    volume, flows, spills, volumes = plant.initial_volume_1000m3, [], [], []
    for output, inflow, least in zip(mw, arriving, per_hour(plant.min_release_m3s, len(mw)), strict=True):
        flow = _discharge_m3s(plant, output, volume)
        overflow = inflow - flow - (plant.max_volume_1000m3 - volume) / VOLUME_PER_FLOW_HOUR
        spill = max(overflow, least - flow, 0.0)
        volume += VOLUME_PER_FLOW_HOUR * (inflow - flow - spill)
        flows.append(flow)
        spills.append(spill)
        volumes.append(volume)
    return HydroHours(mw=mw, discharge_m3s=flows, spill_m3s=spills, volume_1000m3=volumes)


def _pumped(plant: StoragePlant, mw: list[float]) -> StorageHours:
    pumps = [max(-output, 0) / plant.pump_mw if plant.pump_mw else 0.0 for output in mw]
    pumps = [round(count) if abs(count - round(count)) < 1e-6 else count for count in pumps]
    volume, flows, volumes = plant.initial_volume_1000m3, [], []
    for output, running in zip(mw, pumps, strict=True):
        flows.append(_discharge_m3s(plant, output, volume))
        lifted = VOLUME_PER_FLOW_HOUR * (running * plant.pump_m3s - flows[-1])
        volume += lifted if plant.reservoir == "upper" else -lifted
        volumes.append(volume)
    return StorageHours(mw=mw, discharge_m3s=flows, pumps=pumps, volume_1000m3=volumes)
