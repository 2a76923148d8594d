"""The reservoirs of hydro and pumped-storage plants, and the cascades that link them."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from htgs.scenario import VOLUME_PER_FLOW_HOUR
from htgs.schedule import Shortfall
from htgs.solver.arrays import Floats, Ints, ratio
from htgs.solver.blocks.base import NEGLIGIBLE, Block
from htgs.solver.blocks.stock import Stock
from htgs.solver.programs.linear import ABSENT, Program, Solution
from htgs.solver.reach import stored_range
from htgs.text import amount, hour_ranges

if TYPE_CHECKING:
    from htgs.solver.programs.system import System

_OFF_LIMITS_MARKUP = 40  # dearer than water, so that a drought is not blamed on the turbine


class Reservoirs(Block):
    """(W1)  stored[t] = stored[t−1] + inflow[t] + release above[t − travel] + pumped[t] − discharge[t] − spill[t]
    (W2)  minimum ≤ stored[t] ≤ maximum, stored[T] ≥ target, and discharge[t] + spill[t] ≥ minimum release[t]
    (S3)  a turbine's reserve[t] ≤ (stored[t] − minimum) × its MW for each m³/s × 60 / reserve_minutes

    Each program has its own form of the turbine's curve, and joins it to these rows by `release` and `pump`.
    """

    def __init__(self, system: "System") -> None:
        program, problem = system.program, system.problem
        self.plants = plants = problem.plants
        # Water must be dearer to invent than the shortage that it could cure on its way down the river.
        own_mw = ratio(plants.max_mw, plants.max_discharge_m3s)
        worth_mw = np.maximum(own_mw, ratio(plants.pump_mw, plants.pump_m3s))
        for above, below, _ in reversed(plants.links):
            worth_mw[above] += worth_mw[below]
        price = 4 * problem.slack_price * np.maximum(worth_mw, 0.1)
        limits = plants.min_stored[:, None], plants.max_stored[:, None]
        self.water = water = Stock(
            system, plants.inflow_m3s, limits, price, worth_mw=own_mw, size_mw=plants.max_mw, target=plants.final_stored
        )
        self.reach = stored_range(plants)
        self._below = np.full(water.rows.shape, ABSENT)  # the row in which each hour's release arrives
        for above, below, travel_h in plants.links:
            self._below[above, : max(problem.hours - travel_h, 0)] = water.rows[below, travel_h:]

        required = plants.min_release_m3s > 0
        self._least_release = program.rows(required.shape, plants.min_release_m3s, where=required)
        self.unreleased = system.slack(required.shape, 1.5 * price[:, None], where=required)
        program.add(self._least_release, self.unreleased)
        most_spill = plants.max_spill_m3s[:, None]
        self.spill = program.columns(required.shape, 0, most_spill, where=most_spill > 0)
        self.release(program, self.spill, 1)
        system.hourly.append(self.spill)
        system.discourage(self.spill)
        # (over or under, plant, hour): how far a running turbine's curve misses its output limits
        self.off_limits = system.slack((2, *required.shape), _OFF_LIMITS_MARKUP * problem.slack_price)
        self.lasting = system.lasting(water.level, plants.min_stored, plants.rated_mw_per_m3s, usual_minutes=0)

    def release(self, program: Program, columns: Ints, m3s: Floats | float) -> None:
        """Lets these columns, (plant, hour, ...), send water out of their reservoir and on down the river."""
        spread = (..., *[None] * (columns.ndim - 2))
        for rows, sign in ((self.water.rows, 1), (self._below, -1), (self._least_release, 1)):
            program.add(rows[spread], columns, sign * np.asarray(m3s))

    def pump(self, system: "System", pumps: Ints) -> None:
        """Lets these columns, (plant, hour), count running pumps. Their reserve is left to the caller."""
        system.supply(pumps, -self.plants.pump_mw[:, None])
        self.release(system.program, pumps, -self.plants.pump_m3s[:, None])

    def spills(self, solution: Solution) -> bool:
        return bool((solution.values[self.spill] > NEGLIGIBLE).any())

    def shortfalls(self, solution: Solution) -> list[Shortfall]:
        return [
            Shortfall.model_validate({"kind": kind, "hour": hour, "plant": row.name, "detail": f"{row.name} {words}."})
            for index, row in enumerate(self.plants.rows)
            for kind, hour, words in self._faults(solution.values, index)
        ]

    def _faults(self, values: Floats, plant: int) -> Iterator[tuple[str, int, str]]:
        for kind, slack, sentence in (
            (
                "water",
                values[self.water.missing[plant]],
                "runs dry in {hours}: it lacks {volume} thousand m³ of the water that it must release",
            ),
            (
                "flood",
                values[self.water.excess[plant]],
                "overflows in {hours}: {volume} thousand m³ can be neither stored, used nor spilt",
            ),
            (
                "water",
                values[self.off_limits[:, plant]].sum(axis=0),
                "cannot keep its output limits in {hours} at the head that it has then",
            ),
            (
                "water",
                values[self.unreleased[plant]],
                "cannot pass its minimum release in {hours}: turbines and spillway fall {volume} thousand m³ short",
            ),
        ):
            if hours := (np.flatnonzero(slack > NEGLIGIBLE) + 1).tolist():
                volume = amount(slack.sum() * VOLUME_PER_FLOW_HOUR)
                yield kind, hours[0], sentence.format(hours=hour_ranges(hours), volume=volume)
        if (missed := values[self.water.under_target[plant]]) > NEGLIGIBLE:
            target = self.plants.rows[plant].target_volume_1000m3
            reached = target - missed * self.plants.volume_per_stored[plant]
            words = f"must end at {amount(target)} thousand m³, but can only reach {amount(reached)}"
            yield "water", self.plants.hours, words
