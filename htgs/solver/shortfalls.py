"""Says why a day cannot be served."""

import numpy as np

from htgs.scenario import VOLUME_PER_FLOW_HOUR
from htgs.schedule import Shortfall
from htgs.solver.problem import Problem
from htgs.solver.programs.system import NEGLIGIBLE, Lacks
from htgs.text import amount, hour_ranges


def stuck_units(problem: Problem) -> list[Shortfall]:
    """Units that may neither run nor stop in hour 1."""
    units = problem.units
    return [
        Shortfall(
            kind="unit",
            hour=1,
            plant=unit.name,
            detail=f"{unit.name} may not stop in hour 1, and its ramp cannot lift it from "
            f"{amount(unit.initial_mw or 0)} MW to its least output of {amount(unit.min_mw)} MW.",
        )
        for unit, stuck in zip(units.rows, (units.forced_on & units.forced_off).any(axis=1), strict=True)
        if stuck
    ]


def shortfalls_of(problem: Problem, lacks: Lacks) -> list[Shortfall]:
    found = []
    for hour in range(problem.hours):
        for kind, mw in (("supply", lacks.supply_mw), ("surplus", lacks.surplus_mw), ("reserve", lacks.reserve_mw)):
            if mw[hour] > NEGLIGIBLE:
                found.append(Shortfall.model_validate({"kind": kind, "hour": hour + 1, "mw": float(mw[hour])}))
    for plant in range(problem.plants.count):
        found += _water_shortfalls(problem, lacks, plant)
    return found


def _water_shortfalls(problem: Problem, lacks: Lacks, index: int) -> list[Shortfall]:
    plants, plant = problem.plants, problem.plants.rows[index]
    found = []
    for kind, lack, sentence in (
        (
            "water",
            lacks.water_m3s[index],
            "runs dry in {hours}: it lacks {volume} thousand m³ of the water that it must release",
        ),
        (
            "flood",
            lacks.flood_m3s[index],
            "overflows in {hours}: {volume} thousand m³ can be neither stored, used nor spilt",
        ),
        ("water", lacks.output_mw[index], "cannot keep its output limits in {hours} at the head that it has then"),
    ):
        if hours := (np.flatnonzero(lack > NEGLIGIBLE) + 1).tolist():
            words = sentence.format(hours=hour_ranges(hours), volume=amount(lack.sum() * VOLUME_PER_FLOW_HOUR))
            found.append({"kind": kind, "hour": hours[0], "detail": f"{plant.name} {words}."})
    if (missed := lacks.final_stored[index]) > NEGLIGIBLE:
        reached = plant.target_volume_1000m3 - missed * plants.volume_per_stored[index]
        words = f"must end at {amount(plant.target_volume_1000m3)} thousand m³, but can only reach {amount(reached)}"
        found.append({"kind": "water", "hour": problem.hours, "detail": f"{plant.name} {words}."})
    return [Shortfall.model_validate({**fields, "plant": plant.name}) for fields in found]
