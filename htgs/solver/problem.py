"""A scenario as arrays, and the whole-number decisions that every method searches for."""

from dataclasses import dataclass

import numpy as np

from htgs.scenario import Scenario, per_hour
from htgs.solver.arrays import Bools, Floats, Ints, ratio
from htgs.solver.plants import Plants
from htgs.solver.units import Units

_SHORTAGE_MARKUP = 200


class Problem:
    def __init__(self, scenario: Scenario) -> None:
        self.scenario, self.hours = scenario, scenario.hours
        self.units, self.plants = Units(scenario.thermal, self.hours), Plants(scenario)
        sources = scenario.prescheduled
        self.planned_mw = self._hourly([source.mw for source in sources])  # (source, hour)
        floor_mw = self._hourly([source.mw if source.min_mw is None else source.min_mw for source in sources])
        self.curtailable_mw = self.planned_mw - floor_mw  # (source, hour)
        self.net_load_mw = np.array(scenario.demand_mw) - self.planned_mw.sum(axis=0)
        self.reserve_mw = np.array(per_hour(scenario.reserve_mw, self.hours), dtype=float)

        units = self.units
        prices = np.abs(units.full_load_price)
        dearest_start = np.max([units.hot_cost, units.warm_cost, units.cold_cost], axis=0) + units.stop_cost
        all_in = prices + ratio(dearest_start, units.max_mw * units.min_up_h)
        # Programs count money in this unit, so that their tolerances mean the same in any currency.
        self.typical_price = float(ratio(prices @ units.max_mw, units.max_mw.sum())) or float(all_in.sum()) or 1.0
        dearest = float(np.clip(all_in.max(initial=0), self.typical_price, 50 * self.typical_price))
        self.shortage_price = _SHORTAGE_MARKUP * dearest  # for each MW of reserve that is lacking; supply is twice this

    @property
    def size(self) -> int:
        """In genes, with a plant counted twice for its water."""
        return (self.units.count + 2 * self.plants.count) * self.hours

    def _hourly(self, values: list[float | list[float]]) -> Floats:
        return np.array([per_hour(value, self.hours) for value in values], dtype=float).reshape(-1, self.hours)


@dataclass(frozen=True)
class Plan:
    """What runs when. The dispatch then says how hard."""

    on: Bools  # (unit, hour), keeping the minimum times
    generating: Bools  # (plant, hour)
    pumps: Ints  # (plant, hour), 0 while generating

    @property
    def key(self) -> bytes:
        return self.on.tobytes() + (self.generating - self.pumps).astype(np.int8).tobytes()


@dataclass(frozen=True)
class Outputs:
    """How hard everything runs: an answer, or a guess to start a dispatch from."""

    thermal_mw: Floats  # (unit, hour)
    discharge_m3s: Floats  # (plant, hour)
    stored: Floats  # (plant, hour), at the hour's end
