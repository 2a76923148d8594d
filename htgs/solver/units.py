"""The available thermal units as arrays."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from htgs.scenario import ThermalUnit
from htgs.solver.arrays import Floats, Ints, column, padded, ratio

_MOST_PIECES = 12


class Units:
    """Each attribute is by unit, unless its comment says otherwise."""

    def __init__(self, rows: Sequence[ThermalUnit], hours: int) -> None:
        self.rows = rows = [row for row in rows if row.status != "unavailable"]
        self.count, self.hours = len(rows), hours
        self.every = np.arange(self.count)
        self.min_mw, self.max_mw = column(rows, "min_mw"), column(rows, "max_mw")
        self.max_reserve_mw = np.minimum(column(rows, "max_reserve_mw"), self.max_mw - self.min_mw)
        self.knee_mw = self.max_mw - self.max_reserve_mw  # above it, each MW of output is a MW less of reserve
        self.ramp_up_mw = np.minimum(column(rows, "ramp_up_mw"), self.max_mw)
        self.ramp_down_mw = np.minimum(column(rows, "ramp_down_mw"), self.max_mw)
        self.start_mw = self._switching_limit("start_mw", self.ramp_up_mw)
        self.stop_mw = self._switching_limit("stop_mw", self.ramp_down_mw)
        # (up or down, unit): how much further than its ramp a unit may move above its least output when it switches
        switching_mw = np.stack([self.start_mw - self.ramp_up_mw, self.stop_mw - self.ramp_down_mw])
        self.ramp_allowance_mw = (switching_mw - self.min_mw).clip(0)
        self.min_up_h = column(rows, "min_up_h").clip(1, hours).astype(np.int16)
        self.min_down_h = column(rows, "min_down_h").clip(1, hours).astype(np.int16)
        self.must_run = np.array([row.status == "must_run" for row in rows], dtype=bool)
        self._read_initial_state()
        self._read_switching_costs()
        self._read_fuel_costs()

    def _switching_limit(self, key: str, ramp_mw: Floats) -> Floats:
        given = column(self.rows, key, np.nan)
        return np.where(np.isnan(given), ramp_mw, given).clip(self.min_mw, self.max_mw)

    def _read_initial_state(self) -> None:
        initial_h = column(self.rows, "initial_h")
        self.initially_on = initial_h > 0
        self.initial_off_h = np.maximum(-initial_h, 0)
        self.initial_mw = np.where(self.initially_on, column(self.rows, "initial_mw", np.nan), np.nan)  # nan: no limit
        owed_h = np.where(self.initially_on, column(self.rows, "min_up_h"), column(self.rows, "min_down_h"))
        lowest_mw = self.initial_mw[:, None] - self.ramp_down_mw[:, None] * np.arange(self.hours)
        descent_h = (lowest_mw > self.stop_mw[:, None] + 1e-9).sum(axis=1)
        # Rule A: the hours for which the initial state lasts, whatever the chromosome says.
        self.held_h = np.maximum(owed_h - np.abs(initial_h), descent_h).clip(0, self.hours).astype(np.int16)
        self.must_stop = self.initial_mw + self.ramp_up_mw < self.min_mw - 1e-9  # it cannot reach min_mw in hour 1
        held = np.arange(self.hours) < self.held_h[:, None]
        stopped = self.must_stop[:, None] & (np.arange(self.hours) < self.min_down_h[:, None])
        self.forced_on = (held & self.initially_on[:, None]) | self.must_run[:, None]  # (unit, hour)
        self.forced_off = (held & ~self.initially_on[:, None]) | stopped  # (unit, hour)

    def _read_switching_costs(self) -> None:
        self.stop_cost = column(self.rows, "stop_cost")
        self.hot_cost = column(self.rows, "start_cost")
        self.cold_after_h = column(self.rows, "cold_after_h")
        self.warm_after_h = np.minimum(column(self.rows, "warm_after_h"), self.cold_after_h)
        self.warm_cost = column(self.rows, "warm_start_cost", 0)
        self.cold_cost = column(self.rows, "cold_start_cost", 0)

    def _read_fuel_costs(self) -> None:
        """Both forms as one: a quadratic, and a change of slope at each inner cost point."""
        self.fixed, self.linear = column(self.rows, "cost_fixed"), column(self.rows, "cost_linear")
        self.quadratic = column(self.rows, "cost_quadratic")
        most_kinks = max((len(row.cost_points or []) - 2 for row in self.rows), default=0)
        self.kink_mw = np.repeat(self.min_mw[:, None], max(most_kinks, 0), axis=1)  # (unit, kink)
        self.kink_slope = np.zeros_like(self.kink_mw)
        for unit, row in enumerate(self.rows):
            if points := row.cost_points:
                slopes = [(right.cost - left.cost) / (right.mw - left.mw) for left, right in pairwise(points)] or [0.0]
                self.linear[unit], self.fixed[unit] = slopes[0], points[0].cost - slopes[0] * points[0].mw
                self.kink_mw[unit, : len(slopes) - 1] = [point.mw for point in points[1:-1]]
                self.kink_slope[unit, : len(slopes) - 1] = np.diff(slopes)

    def fuel_cost(self, mw: Floats, unit: Ints) -> Floats:
        """The cost of an hour on (1). `unit` broadcasts against `mw`."""
        cost = self.fixed[unit] + mw * (self.linear[unit] + mw * self.quadratic[unit])
        for at_mw, slope in zip(self.kink_mw.T, self.kink_slope.T, strict=True):
            cost = cost + slope[unit] * np.maximum(mw - at_mw[unit], 0)
        return cost

    def reserve_mw(self, mw: Floats, unit: Ints) -> Floats:
        return np.minimum(self.max_mw[unit] - mw, self.max_reserve_mw[unit])

    def start_cost(self, hours_off: Floats, unit: Ints) -> Floats:
        cost = np.where(hours_off >= self.warm_after_h[unit], self.warm_cost[unit], self.hot_cost[unit])
        return np.where(hours_off >= self.cold_after_h[unit], self.cold_cost[unit], cost)

    @property
    def full_load_price(self) -> Floats:
        return ratio(self.fuel_cost(self.max_mw, self.every), self.max_mw)

    def breakpoints(self, tolerance: float, *, short_ends: bool = False) -> Floats:
        """(unit, point): outputs between which a straight line misses the cost by at most this share of its most."""
        allowed = tolerance * np.abs(self.fuel_cost(self.max_mw, self.every))
        pieces = (self.max_mw - self.min_mw) * np.sqrt(ratio(self.quadratic, 4 * allowed))
        rows = []
        for unit, count in enumerate(np.ceil(pieces).clip(1, _MOST_PIECES).astype(int)):
            even = np.linspace(self.min_mw[unit], self.max_mw[unit], count + 1)
            if short_ends and self.quadratic[unit]:
                even = np.array([even[0], *(even[1:] + even[:-1]) / 2, even[-1]])
            special = [self.knee_mw[unit], self.start_mw[unit], self.stop_mw[unit], *self.kink_mw[unit]]
            rows.append(sorted({*even, *np.clip(special, even[0], even[-1])}))
        return padded(rows)
