"""The available thermal units as arrays, with their limits and costs by unit and hour."""

from itertools import pairwise

import numpy as np

from htgs.scenario import Scenario
from htgs.solver.arrays import Bools, Floats, Ints, column, hourly, padded, ratio
from htgs.solver.availability import Availability
from htgs.solver.scale import Ceiling

_MOST_PIECES = 24
_FOR_EVER_H = 10**9


class Units:
    """Each attribute is by unit, unless its comment says otherwise."""

    def __init__(self, scenario: Scenario, ceiling: Ceiling | None = None) -> None:
        self.rows = rows = [row for row in scenario.thermal if row.status != "unavailable"]
        self.count, self.hours = len(rows), scenario.hours
        self.every = np.arange(self.count)
        self.min_mw = column(rows, "min_mw")
        self._read_running_costs(scenario)
        self._read_limits(scenario, ceiling or Ceiling(scenario))
        self.must_run = np.array([row.status == "must_run" for row in rows], dtype=bool)
        self.min_up_h = column(rows, "min_up_h").clip(1, self.hours).astype(np.int16)
        # A must-run unit is off only for an outage, and returns as soon as that ends.
        self.min_down_h = np.where(self.must_run, 1, column(rows, "min_down_h").clip(1, self.hours)).astype(np.int16)
        self._read_switching_costs()
        self.is_flexible = self._flexible()
        self._read_initial_state()

    def _read_running_costs(self, scenario: Scenario) -> None:
        """Both forms of (C1) as one: a quadratic, and a change of slope at each inner cost point."""
        fixed, linear = column(self.rows, "cost_fixed"), column(self.rows, "cost_linear")
        self.quadratic = column(self.rows, "cost_quadratic")
        most_kinks = max((len(row.cost_points or []) - 2 for row in self.rows), default=0)
        self.kink_mw = np.repeat(self.min_mw[:, None], max(most_kinks, 0), axis=1)  # (unit, kink)
        self.kink_slope = np.zeros_like(self.kink_mw)
        for unit, row in enumerate(self.rows):
            if points := row.cost_points:
                slopes = [(right.cost - left.cost) / (right.mw - left.mw) for left, right in pairwise(points)] or [0.0]
                linear[unit], fixed[unit] = slopes[0], points[0].cost - slopes[0] * points[0].mw
                self.kink_mw[unit, : len(slopes) - 1] = [point.mw for point in points[1:-1]]
                self.kink_slope[unit, : len(slopes) - 1] = np.diff(slopes)
        place = {fuel.name: index for index, fuel in enumerate(scenario.fuels)}
        fuel = np.array([place.get(row.fuel or "", -1) for row in self.rows], dtype=int)
        fuel_price = np.vstack([hourly(scenario.fuels, "price", self.hours), np.zeros(self.hours)])[fuel]
        burn = np.stack([column(self.rows, "no_load_fuel"), column(self.rows, "heat_rate")])
        co2 = burn * np.append(column(scenario.fuels, "co2_t_per_unit"), 0)[fuel]
        co2[1] += column(self.rows, "co2_t_per_mwh")
        # By measure, (an hour on or a MWh, unit): what the unit adds to it.
        self.rates = {"mwh": np.outer([0, 1], np.ones(self.count)), "fuel": burn, "co2_t": co2}
        own = np.stack([fixed, linear]) + scenario.co2_price * co2
        self.no_load_cost, self.incremental_cost = own[..., None] + burn[..., None] * fuel_price  # (unit, hour)

    def _read_limits(self, scenario: Scenario, ceiling: Ceiling) -> None:
        rows, available = self.rows, Availability(scenario, self.rows)
        # A limit's minimum can force output that only a sale at a loss will take.
        forced = any(limit.min_total or limit.min_hourly for limit in scenario.limits)
        useful_mw = ceiling.mw(-np.inf if forced else self.incremental_cost.min(axis=1))
        useful_mw = useful_mw + np.maximum(self.min_mw, column(rows, "initial_mw", 0))
        self.max_mw = np.minimum(column(rows, "max_mw"), useful_mw)
        self.max_reserve_mw = np.minimum(column(rows, "max_reserve_mw"), self.max_mw - self.min_mw)
        self.ramp_up_mw = np.minimum(column(rows, "ramp_up_mw"), self.max_mw)
        self.ramp_down_mw = np.minimum(column(rows, "ramp_down_mw"), self.max_mw)
        self.start_mw = self._switching_limit("start_mw", self.ramp_up_mw)
        self.stop_mw = self._switching_limit("stop_mw", self.ramp_down_mw)
        # The rest are (unit, hour).
        self.out = available.out(self.min_mw)
        self.available_mw = available.mw.clip(self.min_mw[:, None], self.max_mw[:, None])
        self.fall_mw = np.minimum(self.ramp_down_mw[:, None] + available.fall_mw, self.max_mw[:, None])
        # Above it, each MW of output is a MW less of reserve.
        self.knee_mw = np.maximum(self.available_mw - self.max_reserve_mw[:, None], self.min_mw[:, None])

    def _switching_limit(self, key: str, ramp_mw: Floats) -> Floats:
        given = column(self.rows, key, np.nan)
        return np.where(np.isnan(given), ramp_mw, given).clip(self.min_mw, self.max_mw)

    def _flexible(self) -> Bools:
        """Units for which being on costs and binds nothing. The solver keeps them on, and so they set prices."""
        costs = self.no_load_cost.any(axis=1), self.rates["fuel"][0], self.hot_cost, self.warm_cost, self.cold_cost
        limits = np.min([self.ramp_up_mw, self.ramp_down_mw, self.start_mw, self.stop_mw], axis=0)
        held = (column(self.rows, "min_up_h") > 1) | (column(self.rows, "min_down_h") > 1) | self.must_run
        return ~np.any([self.min_mw, *costs, self.stop_cost, limits < self.max_mw, held], axis=0)

    def _read_initial_state(self) -> None:
        hour, initial_h = np.arange(self.hours), column(self.rows, "initial_h", -_FOR_EVER_H)
        self.state_known = np.array([row.initial_h is not None for row in self.rows], dtype=bool)
        self.initially_on = initial_h > 0
        self.initial_off_h = np.maximum(-initial_h, 0)
        self.initial_mw = np.where(self.initially_on, column(self.rows, "initial_mw", np.nan), np.nan)  # nan: no limit
        owed_h = np.where(self.initially_on, column(self.rows, "min_up_h"), column(self.rows, "min_down_h"))
        lowest_mw = self.initial_mw[:, None] - self.fall_mw.cumsum(axis=1)  # (unit, hour)
        descent_h = (lowest_mw + self.fall_mw > self.stop_mw[:, None] + 1e-9).sum(axis=1)
        first_out = np.where(self.out.any(axis=1), self.out.argmax(axis=1), self.hours)
        # Rule A: the hours for which the initial state lasts, whatever the chromosome says.
        held_h = np.maximum(owed_h - np.abs(initial_h), descent_h).clip(0, self.hours)
        self.held_h = np.where(self.initially_on | self.must_run, np.minimum(held_h, first_out), held_h).astype(
            np.int16
        )
        must_stop = self.initial_mw + self.ramp_up_mw < self.min_mw - 1e-9  # it cannot reach min_mw in hour 1
        held = hour < self.held_h[:, None]
        stopped = must_stop[:, None] & (hour < self.min_down_h[:, None])
        # The rest are (unit, hour).
        self.forced_on = ((held & self.initially_on[:, None]) | (self.must_run | self.is_flexible)[:, None]) & ~self.out
        self.forced_off = (held & ~self.initially_on[:, None]) | stopped | self.out
        # The ramps from the day before hold for as long as the unit cannot have stopped and started again.
        unbroken = hour < (self.held_h + self.min_down_h)[:, None]
        highest_mw = self.initial_mw[:, None] + self.ramp_up_mw[:, None] * (hour + 1)
        self.least_mw = np.fmax(self.min_mw[:, None], np.where(unbroken, lowest_mw, np.nan)).clip(max=self.available_mw)
        self.most_mw = np.fmin(self.available_mw, np.where(unbroken, highest_mw, np.nan)).clip(self.least_mw)

    def _read_switching_costs(self) -> None:
        self.stop_cost = column(self.rows, "stop_cost")
        self.hot_cost = column(self.rows, "start_cost")
        self.cold_after_h = column(self.rows, "cold_after_h")
        self.warm_after_h = np.minimum(column(self.rows, "warm_after_h"), self.cold_after_h)
        self.warm_cost = column(self.rows, "warm_start_cost", 0)
        self.cold_cost = column(self.rows, "cold_start_cost", 0)

    def running_cost(self, mw: Floats, unit: Ints, hour: Ints | int) -> Floats:
        """(C1): the cost of an hour on, with its fuel and CO₂. `unit` and `hour` broadcast against `mw`."""
        cost = self.no_load_cost[unit, hour] + mw * (self.incremental_cost[unit, hour] + mw * self.quadratic[unit])
        for at_mw, slope in zip(self.kink_mw.T, self.kink_slope.T, strict=True):
            cost = cost + slope[unit] * np.maximum(mw - at_mw[unit], 0)
        return cost

    def reserve_mw(self, mw: Floats, unit: Ints, hour: Ints | int) -> Floats:
        return np.minimum(self.available_mw[unit, hour] - mw, self.max_reserve_mw[unit])

    def at_points(self, mw: Floats) -> tuple[Floats, Floats]:
        """The running cost and the reserve at these outputs, which are (unit, hour, point)."""
        unit, hour = self.every[:, None, None], np.arange(self.hours)[:, None]
        return self.running_cost(mw, unit, hour), self.reserve_mw(mw, unit, hour)

    def start_cost(self, hours_off: Floats, unit: Ints) -> Floats:
        cost = np.where(hours_off >= self.warm_after_h[unit], self.warm_cost[unit], self.hot_cost[unit])
        return np.where(hours_off >= self.cold_after_h[unit], self.cold_cost[unit], cost)

    @property
    def full_load_price(self) -> Floats:
        cost = self.running_cost(self.max_mw[:, None], self.every[:, None], np.arange(self.hours))
        return ratio(cost.mean(axis=1), self.max_mw)

    def breakpoints(self, tolerance: float, *, short_ends: bool = False) -> Floats:
        """(unit, hour, point): outputs between which a line misses the cost by at most this share of its most."""
        allowed = tolerance * np.abs(self.full_load_price * self.max_mw)
        pieces = (self.max_mw - self.min_mw) * np.sqrt(ratio(self.quadratic, 4 * allowed))
        rows = []
        for unit, count in enumerate(np.ceil(pieces).clip(1, _MOST_PIECES).astype(int)):
            even = np.linspace(self.min_mw[unit], self.max_mw[unit], count + 1)
            if short_ends and self.quadratic[unit]:
                even = np.array([even[0], *(even[1:] + even[:-1]) / 2, even[-1]])
            rows.append(sorted({*even, self.start_mw[unit], self.stop_mw[unit], *self.kink_mw[unit]}))
        points = padded(rows)[:, None, :].clip(self.min_mw[:, None, None], self.available_mw[..., None])
        return np.sort(np.concatenate([points, self.knee_mw[..., None]], axis=-1))
