"""The reference cases, and the variations and larger copies that are made from them."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.random import Generator

from htgs.scenario import Scenario, parse_scenario, per_hour
from htgs.scenario.adjust import Adjustments, apply
from htgs.scenario.sliders import sliders_for
from htgs.schedule import Schedule
from htgs.studies.removal import without_storage

ROOT = Path(__file__).parents[2]
SHARED = ROOT.parent / "shared"
WITHOUT_STORAGE = "_without_storage"
_TABLES = "prescheduled", "thermal", "hydro", "pumped_storage"
_HOURLY = {"load_mw", "reserve_mw", "loss_fraction", "mw", "min_mw", "inflow_m3s"}

Row = dict[str, Any]


@dataclass(frozen=True)
class Case:
    name: str
    folder: str
    scenario: Scenario
    best: float  # the lowest cost known

    def excess(self, schedule: Schedule) -> float:
        """The cost above the best known, as a share of it."""
        return float("inf") if schedule.total_cost is None else schedule.total_cost / self.best - 1


def read_cases(shared: Path = SHARED) -> dict[str, Case]:
    """Every case that a references.json names, in any folder of this one."""
    cases = {}
    for references in sorted(shared.glob("*/references.json"), reverse=True):
        for name, reference in json.loads(references.read_bytes()).items():
            file = references.with_name(f"{name.removesuffix(WITHOUT_STORAGE)}.json")
            day = parse_scenario(json.loads(file.read_bytes()))
            day = without_storage(day) if name.endswith(WITHOUT_STORAGE) else day
            cases[name] = Case(name, references.parent.name, day, reference["best"])
    return dict(sorted(cases.items(), key=lambda pair: pair[1].folder == "outside"))


def variation(day: Scenario, rng: Generator) -> Scenario:
    """Some sliders moved, mostly a little; now and then outages, a flood or the tightest reserve."""
    sliders, positions = {slider.key: slider for slider in sliders_for(day)}, {}
    for key, slider in sliders.items():
        if rng.random() < 0.4:
            towards = rng.choice([slider.min, slider.max])
            moved = slider.default + (towards - slider.default) * rng.random() ** 2
            positions[key] = round(moved) if slider.unit == "units" else moved
    for key, least_share in (("inflow", 0.7), ("reserve", 0.5)):
        if key in sliders and rng.random() < 0.15:
            positions[key] = sliders[key].max * rng.uniform(least_share, 1)
    names = [unit.name for unit in day.thermal]
    out = rng.choice(names, min(rng.choice([0, 0, 1, 2]), len(names) - 1), replace=False).tolist()
    return apply(day, Adjustments(sliders=positions, units_out=out))


def with_more_units(day: Scenario, times: int) -> Scenario:
    """Copies of every unit and plant, with the load to match. Fuel costs differ a little, so that no two are twins."""
    rng, data = np.random.default_rng(0), day.to_dict()

    def copied(row: Row, copy: int) -> Row:
        renamed = {key: f"{row[key]} #{copy}" for key in ("name", "downstream") if row.get(key)}
        return row | renamed | {key: row[key] * rng.uniform(0.98, 1.02) for key in row.keys() & {"cost_linear"}}

    tables = {key: [copied(row, copy) for copy in range(times) for row in data.get(key, [])] for key in _TABLES}
    totals = {key: [mw * times for mw in per_hour(getattr(day, key), day.hours)] for key in ("load_mw", "reserve_mw")}
    return parse_scenario(data | tables | totals)


def with_more_hours(day: Scenario, times: int) -> Scenario:
    """The day repeated, with 2% less load on each of the next three days and then back up again."""

    def repeated(row: Row) -> Row:
        return row | {key: row[key] * times for key in row.keys() & _HOURLY if isinstance(row[key], list)}

    data = repeated(day.to_dict())
    level = np.repeat(1 - 0.02 * (3 - np.abs(np.arange(times) % 6 - 3)), day.hours)
    tables = {key: [repeated(row) for row in data.get(key, [])] for key in _TABLES}
    return parse_scenario(data | tables | {"load_mw": (data["load_mw"] * level).tolist()})
