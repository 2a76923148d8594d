"""A scenario as arrays, and the whole-number decisions that every method searches for."""

from dataclasses import dataclass, field

import numpy as np

from htgs.scenario import Scenario, per_hour
from htgs.solver.arrays import Bools, Floats, Ints, hourly, ratio
from htgs.solver.plants import Plants
from htgs.solver.scale import Ceiling, plant_ranges, slack_price, typical_price
from htgs.solver.units import Units

_SMALL_GENES = 400


class Problem:
    def __init__(self, scenario: Scenario) -> None:
        self.scenario, self.hours, self.ceiling = scenario, scenario.hours, Ceiling(scenario)
        self.units, self.plants = Units(scenario, self.ceiling), Plants(scenario)
        sources, hours = scenario.prescheduled, self.hours
        # (source, hour). What no sink could take is always curtailed.
        planned_mw, floor_mw = hourly(sources, "mw", hours), hourly(sources, "min_mw", hours)
        floor_mw = np.minimum(floor_mw, planned_mw)
        self.curtailable_mw = np.minimum(planned_mw - floor_mw, self.ceiling.mw())
        self.planned_mw = floor_mw + self.curtailable_mw
        self.demand_mw = np.array(scenario.demand_mw, dtype=float)
        self.net_load_mw = self.demand_mw - self.planned_mw.sum(axis=0)
        self.reserve_mw = np.array(per_hour(scenario.reserve_mw, hours), dtype=float)
        others_mw = sum(max(hour.most_mw for hour in ranges) for ranges in plant_ranges(scenario))
        self.most_supply_mw = self.units.max_mw.sum() + self.planned_mw.sum(axis=0) + others_mw  # trade apart
        self._read_prices()

    def _read_prices(self) -> None:
        scenario, units = self.scenario, self.units
        trade_prices = np.abs(hourly(scenario.trade, "price", self.hours))
        traded_mw = sum(hourly(scenario.trade, key, self.hours) for key in ("buy_mw", "sell_mw")) + 0 * trade_prices
        prices = np.append(np.abs(units.full_load_price), trade_prices.mean(axis=1))
        mw = np.append(units.max_mw, traded_mw.mean(axis=1).clip(max=self.ceiling.mw(np.inf)))
        dearest_start = np.max([units.hot_cost, units.warm_cost, units.cold_cost], axis=0) + units.stop_cost
        all_in = np.abs(units.full_load_price) + ratio(dearest_start, units.max_mw * units.min_up_h)
        shortages = scenario.unserved_price or 0, scenario.reserve_shortage_price or 0
        dearest = max(all_in.max(initial=0), trade_prices.max(initial=0), *shortages)
        peak_mw = self.net_load_mw.max() - self.plants.max_mw.sum()
        # Programs count money in this unit, so that their tolerances mean the same in any currency.
        self.typical_price = typical_price(prices, mw, peak_mw) or dearest or 1.0
        self.slack_price = slack_price(dearest, self.typical_price)  # for a MW of reserve; supply is twice this

    @property
    def size(self) -> int:
        """In genes, with a plant counted twice for its water."""
        return (self.units.count + 2 * self.plants.count) * self.hours

    @property
    def is_small(self) -> bool:
        """There one switch can move the cost by a percent, but a dispatch takes only a millisecond."""
        return self.size <= _SMALL_GENES


@dataclass(frozen=True)
class Commitment:
    """What runs when. The economic dispatch then says how hard."""

    on: Bools  # (unit, hour), keeping the minimum up and down times
    generating: Bools  # (plant, hour)
    pumps: Ints  # (plant, hour), 0 while generating
    closed: Ints = field(default_factory=lambda: np.zeros(0, dtype=int))  # of `System.either`'s columns, if chosen

    @property
    def genes(self) -> Ints:
        """(row, hour): 1 for running or generating, 0 for off, and minus the number of pumps."""
        return np.concatenate([self.on, self.generating - self.pumps]).astype(np.int8)

    @property
    def decisions(self) -> Floats:
        """(row, hour), in the order of the relaxation's."""
        return np.concatenate([self.on, self.generating, self.pumps]).astype(float)

    @property
    def key(self) -> bytes:
        return self.genes.tobytes() + self.closed.tobytes()


@dataclass(frozen=True)
class Outputs:
    """How hard everything runs: an answer, or a guess to start a dispatch from."""

    thermal_mw: Floats  # (unit, hour)
    discharge_m3s: Floats  # (plant, hour)
    stored: Floats  # (plant, hour), at the hour's end
