"""Thermal units in the relaxation: on, start and stop variables, and output as a mix of points on the cost curve."""

import numpy as np

from htgs.solver.arrays import Floats, Ints, earlier
from htgs.solver.programs.linear import ABSENT, Solution
from htgs.solver.programs.system import System

_COST_TOLERANCE = 1e-3


class ThermalHull:
    def __init__(self, system: System) -> None:
        self.program, self.units = program, units = system.program, system.problem.units
        self.shape = shape = (units.count, units.hours)
        self.on = program.columns(shape, units.forced_on, ~units.forced_off, whole=True)
        self._add_switches()
        self._add_minimum_times()
        self._add_output(system)
        self._add_switching_limits()
        self._add_ramps()

    def output_mw(self, solution: Solution) -> Floats:
        return (solution.values[self.share] * self.point_mw).sum(axis=-1)

    def _add_switches(self) -> None:
        """A start pays the coldest price, less a refund if a stop lies close enough before it (1)."""
        program, units, hour = self.program, self.units, np.arange(self.units.hours)
        warm_h = np.nan_to_num(units.warm_after_h, posinf=0)
        tiers_h = np.stack([0 * warm_h, warm_h, np.where(np.isinf(units.cold_after_h), warm_h, units.cold_after_h)])
        # A tier costs no more than any later one here, which keeps the bound true if a colder start is cheaper.
        costs = np.minimum.accumulate(units.start_cost(tiers_h, units.every)[::-1])[::-1]
        self.start = program.columns(self.shape, 0, 1, cost=costs[2][:, None])
        self.stop = program.columns(self.shape, 0, 1, cost=units.stop_cost[:, None])
        before = units.initially_on[:, None] * (hour == 0)
        logic = program.rows(self.shape, before, before)
        for columns, sign in ((self.on, 1), (earlier(self.on, ABSENT), -1), (self.start, -1), (self.stop, 1)):
            program.add(logic, columns, sign)

        one_refund = program.rows(self.shape, upper=0, where=(costs[0] < costs[2])[:, None])
        program.add(one_refund, self.start, -1)
        off_h = np.where(units.initially_on[:, None], np.inf, units.initial_off_h[:, None] + hour)
        for tier in range(2):
            pays = ((costs[tier] < costs[2]) & (tiers_h[tier] < tiers_h[tier + 1]))[:, None]
            refund = program.columns(self.shape, 0, 1, cost=(costs[tier] - costs[2])[:, None], where=pays)
            program.add(one_refund, refund)
            stopped_yesterday = (tiers_h[tier][:, None] <= off_h) & (off_h < tiers_h[tier + 1][:, None])
            needs_stop = program.rows(self.shape, upper=0, where=pays & ~stopped_yesterday)
            program.add(needs_stop, refund)
            self._add_window(needs_stop, self.stop, np.maximum(tiers_h[tier], units.min_down_h), tiers_h[tier + 1], -1)

    def _add_window(
        self, rows: Ints, columns: Ints, nearest_h: Floats | Ints, past_h: Floats | Ints, sign: int
    ) -> None:
        """Adds to each hour's row the columns from `nearest_h` hours before it, up to but not `past_h`."""
        hours = self.units.hours
        for lag in range(int(min(past_h.max(initial=0), hours))):
            inside = (nearest_h <= lag) & (lag < past_h)
            self.program.add(rows[inside, lag:], columns[inside, : hours - lag], sign)

    def _add_minimum_times(self) -> None:
        """(5) and (6), as the convex hull of one unit's spells."""
        units, now = self.units, np.zeros(self.units.count)
        stays_on, stays_off = self.program.rows(self.shape, upper=0), self.program.rows(self.shape, upper=1)
        self.program.add(stays_on, self.on, -1)
        self._add_window(stays_on, self.start, now, units.min_up_h, 1)
        self.program.add(stays_off, self.on)
        self._add_window(stays_off, self.stop, now, units.min_down_h, 1)

    def _add_output(self, system: System) -> None:
        units, unit = self.units, self.units.every[:, None]
        points = units.breakpoints(_COST_TOLERANCE, short_ends=True)
        # Lowered so that no chord rises above the curve. The ends stay exact, since units often sit there.
        at_end = (points == points[:, :1]) | (points == points[:, -1:])
        sag = units.quadratic[unit] * np.diff(points) ** 2 * np.where(at_end[:, 1:] | at_end[:, :-1], 1, 1 / 4)
        sag = np.pad(sag, ((0, 0), (1, 1)))
        cost = units.fuel_cost(points, unit) - np.maximum(sag[:, 1:], sag[:, :-1]) * ~at_end
        distinct = np.diff(points, prepend=-1) > 0
        self.point_mw = points[:, None, :]
        self.share = self.program.columns(
            (*self.shape, points.shape[1]), cost=cost[:, None, :], where=distinct[:, None, :]
        )  # (unit, hour, point)
        whole = self.program.rows(self.shape, 0, 0)
        self.program.add(whole[..., None], self.share)
        self.program.add(whole, self.on, -1)
        system.supply(self.share, self.point_mw, units.reserve_mw(points, unit)[:, None, :])

    def _add_switching_limits(self) -> None:
        """An hour that begins or ends a spell uses only the points up to its limit."""
        program, units = self.program, self.units
        stop_next = earlier(self.stop[:, ::-1], ABSENT)[:, ::-1]
        both_apart = (units.min_up_h > 1)[:, None]
        same = both_apart & (units.start_mw == units.stop_mw)[:, None]
        for limit, own, other, other_limit, needed in (
            (units.start_mw, self.start, stop_next, units.stop_mw, True),
            (units.stop_mw, stop_next, self.start, units.start_mw, ~same),
        ):
            rows = program.rows(self.shape, 0, where=(limit < units.max_mw)[:, None] & needed)
            program.add(rows[..., None], self.share, self.point_mw <= limit[:, None, None])
            program.add(rows, own, -1)
            program.add(rows, other, -1.0 * (both_apart & (other_limit <= limit)[:, None]))

    def _add_ramps(self) -> None:
        """(4), on the output above the least."""
        program, units = self.program, self.units
        above_mw = self.point_mw - units.min_mw[:, None, None]
        share_before = np.moveaxis(earlier(np.moveaxis(self.share, 1, -1), ABSENT), -1, 1)
        first = np.arange(units.hours) == 0
        known = ~(first & np.isnan(units.initial_mw)[:, None])  # in hour 1, only a unit that runs on has a ramp
        initial = np.nan_to_num(units.initial_mw - units.min_mw)[:, None] * first
        for sign, ramp, switch, limit in (
            (1, units.ramp_up_mw, self.start, units.start_mw),
            (-1, units.ramp_down_mw, self.stop, units.stop_mw),
        ):
            binds = (ramp < units.max_mw - units.min_mw)[:, None] | (initial < 0)
            rows = program.rows(self.shape, upper=0, where=binds & known)
            program.add(rows[..., None], self.share, sign * above_mw)
            program.add(rows[..., None], share_before, -sign * above_mw)
            program.add(rows, self.on, -ramp[:, None] - sign * initial)
            program.add(rows, self.start, ramp[:, None])
            program.add(rows, switch, np.where(first, 0, (units.min_mw - limit)[:, None]))
