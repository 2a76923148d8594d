"""What it costs to keep the reservoirs within their limits, when a plan would use too much or too little water.

At fixed water values a plan may draw any amount. So the fitness also tries other values: all of them scaled together,
and each reservoir's alone, hour by hour. The more that a trial raises the cost, the further the plan is from balance.
"""

import numpy as np

from htgs.solver.arrays import Floats, Ints, ratio
from htgs.solver.ga.genes import Genes
from htgs.solver.ga.hourly import HourlyCosts, best_prices, terms
from htgs.solver.programs.system import Prices

_SHIFTS = np.array([-30, -0.3, -0.1, -0.03, 0.03, 0.1, 0.3, 30])  # as shares of what the plant's own turbine earns
_MOST_RESERVOIRS = 8


class WaterTrials:
    def __init__(self, costs: HourlyCosts, prices: Prices, stored: Floats, *, hopeful: bool) -> None:
        """`stored` and `prices` come from one dispatch."""
        self.hopeful = hopeful
        self.problem, self.plants = costs.problem, costs.problem.plants
        plants, turbines, value = self.plants, costs.turbines, prices.water
        self.reservoirs = np.argsort(-plants.max_mw, kind="stable")[:_MOST_RESERVOIRS]
        shift = self._shifts(value, prices)  # (direction, level, plant, hour)
        self.shape = shift.shape[:2]
        self.count = self.shape[0] * self.shape[1]
        flat = shift.reshape(self.count, plants.count, plants.hours)

        def generating(water: Floats) -> Floats:
            cost = plants.release_price(water)[..., None] * turbines.discharge_m3s
            return terms(costs.grid, turbines.mw, turbines.reserve_mw, cost)

        # A trial changes the terms of only a few plants.
        trial, plant = np.nonzero(plants.release_price(flat).any(axis=-1))
        cost = plants.release_price(value + flat)[trial, plant, :, None] * turbines.discharge_m3s[plant]
        changed = terms(costs.grid, turbines.mw[plant], turbines.reserve_mw[plant], cost) - generating(value)[plant]
        self.change = np.zeros((plants.hours, plants.count, self.count, *changed.shape[2:]), dtype=np.float32)
        self.change[:, plant, trial] = changed.swapaxes(0, 1)
        self.by_pump = -(flat * plants.pump_m3s[:, None]).transpose(2, 1, 0)  # (hour, plant, trial)
        most_spill = np.nan_to_num(plants.max_spill_m3s, posinf=0)[:, None]  # the shifts keep free spill from paying
        spilt = (plants.release_price(value + flat).clip(max=0) - plants.release_price(value).clip(max=0)) * most_spill
        self.constant = (spilt - flat * plants.inflow_m3s).sum(axis=1).T  # (hour, trial)
        self._price_steps(shift, value, stored)

    def _shifts(self, value: Floats, prices: Prices) -> Floats:
        plants = self.plants
        price = max(float(np.median(prices.energy)), self.problem.typical_price)
        earns = price * np.maximum(ratio(plants.max_mw, plants.max_discharge_m3s), 1e-3)
        # Where spill has no limit, water is worth no less than below the dam, and no more than above it.
        spills = np.isinf(plants.max_spill_m3s)
        spill_loss = plants.release_price(value).clip(0)
        least, most = np.where(spills[:, None], -spill_loss, -np.inf), np.full(value.shape, np.inf)
        for above, below, travel_h in plants.links:
            if spills[above]:
                arriving = spill_loss[above, : max(plants.hours - travel_h, 0)]
                most[below, travel_h:] = np.minimum(most[below, travel_h:], arriving)
        shift = np.zeros((len(self.reservoirs) + 1, len(_SHIFTS), *value.shape))
        for direction, plant in enumerate(self.reservoirs):
            shift[direction, :, plant] = (_SHIFTS[:, None] * earns[plant]).clip(least[plant], most[plant])
        shift[-1] = _SHIFTS.clip(-1, 1)[:, None, None] * value
        return shift

    def _price_steps(self, shift: Floats, value: Floats, stored: Floats) -> None:
        """A value may step between two hours only at the price of a reservoir that is then full or empty (8)."""
        plants = self.plants
        low, high = (
            np.repeat(limit[:, None], plants.hours, axis=1) for limit in (plants.min_stored, plants.max_stored)
        )
        low[:, -1] = np.maximum(low[:, -1], plants.final_stored)
        drop = -np.diff(value, append=0)
        pressure = drop.clip(0) * (stored < low + 1e-4) + drop.clip(max=0) * (stored > high - 1e-4)
        now = np.pad(shift, ((0, 0), (1, 0), (0, 0), (0, 0)))  # level 0 is no shift
        then = np.pad(now[..., 1:], ((0, 0), (0, 0), (0, 0), (0, 1)))
        # The slow fall in a value that is the worth of head belongs to no limit, also when it is scaled.
        drift = np.zeros_like(now)
        drift[-1, 1:] = _SHIFTS.clip(-1, 1)[:, None, None] * (drop - pressure)
        drift[..., -1] = 0
        step = pressure + (now - drift)[:, :, None] - then[:, None, :]  # (direction, from, to, plant, hour)
        price = (
            np.minimum(step * low, step * high)
            - pressure * np.where(pressure > 0, low, high)
            + (drift * stored)[:, :, None]
        )
        self.step_price = (
            price.sum(axis=3).transpose(3, 1, 2, 0)[..., None].astype(np.float32)
        )  # (hour, from, to, direction, 1)

    def hourly(self, sums: Floats, cost: Floats, modes: Genes, hour: Ints) -> Floats:
        """(column, trial): how much each trial adds to the cost of these hours. `modes` is (column, plant)."""
        added = np.empty((len(hour), self.count), dtype=np.float32)
        relative = (sums - sums.max(axis=-1, keepdims=True)).astype(np.float32)
        offset = sums.max(axis=-1).sum(axis=-1) - cost
        generating, pumps = (modes > 0).astype(np.float32), (-modes).clip(0)
        for now in np.unique(hour):
            at = np.flatnonzero(hour == now)
            change = self.change[now]
            tried = (generating[at] @ change.reshape(len(change), -1)).reshape(len(at), *change.shape[1:])
            tried += relative[at, None]
            added[at] = best_prices(tried) + offset[at, None] + pumps[at] @ self.by_pump[now] + self.constant[now]
        return added

    def total(self, hourly: Floats) -> Floats:
        """(plan, hour, trial) -> (plan): from the dearest path through each direction's levels."""
        gains = np.zeros((hourly.shape[1], self.shape[1] + 1, self.shape[0], len(hourly)), dtype=np.float32)
        gains[:, 1:] = hourly.reshape(*hourly.shape[:2], *self.shape).transpose(1, 3, 2, 0)
        best = np.zeros_like(gains[0])  # (level, direction, plan)
        for gain, step_price in zip(gains, self.step_price, strict=True):
            best = ((best + gain)[:, None] + step_price).max(axis=0)
        # Each direction alone is a true floor. Their sum is nearer on average, but can count one lack twice.
        return (best[0].max(axis=0) if self.hopeful else best[0].sum(axis=0)).astype(float)
