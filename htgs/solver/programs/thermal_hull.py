"""Thermal units in the relaxation: on, start and stop variables, and output as a mix of points on the cost curve."""

import numpy as np

from htgs.solver.arrays import Floats, Ints, earlier, later
from htgs.solver.blocks.base import UnitColumns
from htgs.solver.programs.linear import ABSENT, Solution
from htgs.solver.programs.system import System


class ThermalHull:
    """(T1)  on[t] − on[t−1] = start[t] − stop[t]
    (T2)  minimum × on[t] ≤ output[t] ≤ available[t] × on[t]
    (T3)  Σ start over the minimum up time to t ≤ on[t], counting no start from before an outage
    (T4)  Σ stop over the minimum down time to t ≤ 1 − on[t]
    (T5)  output[t] ≤ the start-up limit in a spell's first hour, and ≤ the shut-down limit in its last
    (T8)  output[t] ≤ the start-up limit + i × ramp up, i hours after a start; likewise before a stop
    """

    def __init__(self, system: System, cost_tolerance: float) -> None:
        self.program, self.units = program, units = system.program, system.problem.units
        self.shape = shape = (units.count, units.hours)
        self.on = program.columns(shape, units.forced_on, ~units.forced_off, whole=True)
        self._add_switches()
        self._add_minimum_times()
        self._add_output(system, cost_tolerance)
        self._add_switching_limits()
        above_mw = self.point_mw - units.min_mw[:, None, None]
        self._add_trajectories(above_mw)
        system.add_units(UnitColumns(self.on, self.start, self.stop, self.share, above_mw))

    def output_mw(self, solution: Solution) -> Floats:
        return (solution.values[self.share] * self.point_mw).sum(axis=-1)

    def _add_switches(self) -> None:
        """A start pays the coldest price, less a refund if a stop lies close enough before it (C2)."""
        program, units, hour = self.program, self.units, np.arange(self.units.hours)
        warm_h = np.nan_to_num(units.warm_after_h, posinf=0)
        tiers_h = np.stack([0 * warm_h, warm_h, np.where(np.isinf(units.cold_after_h), warm_h, units.cold_after_h)])
        # A tier costs no more than any later one here, which keeps the bound true if a colder start is cheaper.
        costs = np.minimum.accumulate(units.start_cost(tiers_h, units.every)[::-1])[::-1]
        may_switch = (hour > 0) | units.state_known[:, None]
        self.start = program.columns(self.shape, 0, 1, cost=costs[2][:, None], where=may_switch)
        self.stop = program.columns(self.shape, 0, 1, cost=units.stop_cost[:, None] * ~units.out, where=may_switch)
        before = units.initially_on[:, None] * (hour == 0)
        logic = program.rows(self.shape, before, before, where=may_switch)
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
            nearest_h = np.maximum(tiers_h[tier], units.min_down_h)
            self._add_window(needs_stop, self.stop, nearest_h[:, None], tiers_h[tier + 1][:, None], -1)

    def _add_window(self, rows: Ints, columns: Ints, nearest_h: Floats | int, past_h: Floats, sign: int) -> None:
        """Adds to each hour's row the columns from `nearest_h` hours before it, up to but not `past_h`."""
        hours = self.units.hours
        for lag in range(int(min(past_h.max(initial=0), hours))):
            inside = np.where((nearest_h <= lag) & (lag < past_h), rows, ABSENT)
            self.program.add(inside[:, lag:], columns[:, : hours - lag], sign)

    def _add_minimum_times(self) -> None:
        """As the convex hull of one unit's spells."""
        units, hour = self.units, np.arange(self.units.hours)
        since_outage_h = hour - np.maximum.accumulate(np.where(units.out, hour, -1), axis=1)
        stays_on, stays_off = self.program.rows(self.shape, upper=0), self.program.rows(self.shape, upper=1)
        self.program.add(stays_on, self.on, -1)
        self._add_window(stays_on, self.start, 0, np.minimum(units.min_up_h[:, None], since_outage_h.clip(1)), 1)
        self.program.add(stays_off, self.on)
        self._add_window(stays_off, self.stop, 0, units.min_down_h[:, None], 1)

    def _add_output(self, system: System, cost_tolerance: float) -> None:
        units = self.units
        self.point_mw = points = units.breakpoints(cost_tolerance, short_ends=True)
        # Lowered so that no chord rises above the curve. The ends stay exact, since units often sit there.
        at_end = (points == points[..., :1]) | (points == units.max_mw[:, None, None])
        sag = units.quadratic[:, None, None] * np.diff(points) ** 2
        sag = np.pad(sag * np.where(at_end[..., 1:] | at_end[..., :-1], 1, 1 / 4), ((0, 0), (0, 0), (1, 1)))
        sag = np.maximum(sag[..., 1:], sag[..., :-1])
        sag[..., :-1] = np.maximum(sag[..., :-1], sag[..., 1:] * (np.diff(points) == 0))  # the knee may repeat a point
        cost, reserve_mw = units.at_points(points)
        distinct = (np.diff(points, prepend=-1) > 0) & ~units.forced_off[..., None]
        self.share = self.program.columns(points.shape, cost=cost - sag * ~at_end, where=distinct)
        whole = self.program.rows(self.shape, 0, 0, where=~units.forced_off)
        self.program.add(whole[..., None], self.share)
        self.program.add(whole, self.on, -1)
        system.supply(self.share, points, reserve_mw)

    def _add_switching_limits(self) -> None:
        """An hour that begins or ends a spell uses only the points up to its limit."""
        program, units = self.program, self.units
        stop_next = later(np.where(units.out, ABSENT, self.stop), ABSENT)
        both_apart = (units.min_up_h > 1)[:, None]
        same = both_apart & (units.start_mw == units.stop_mw)[:, None]
        for limit, own, other, other_limit, needed in (
            (units.start_mw, self.start, stop_next, units.stop_mw, True),
            (units.stop_mw, stop_next, self.start, units.start_mw, ~same),
        ):
            rows = program.rows(self.shape, 0, where=(limit[:, None] < units.available_mw) & needed & ~units.forced_off)
            program.add(rows[..., None], self.share, self.point_mw <= limit[:, None, None])
            program.add(rows, own, -1)
            program.add(rows, other, -1.0 * (both_apart & (other_limit <= limit)[:, None]))

    def _add_trajectories(self, above_mw: Floats) -> None:
        """A slow unit is still climbing for some hours after a start, and already falling before a stop.

        The ramps (T6) and (T7) imply this for whole numbers, but not for fractions. Within the minimum up time
        only one of a row's starts and stops can happen, unless an outage cuts the spell short.
        """
        program, units, hours = self.program, self.units, self.units.hours
        steady = (units.available_mw == units.max_mw[:, None]).all(axis=1) & ~units.out.any(axis=1)
        stop_next = later(self.stop, ABSENT)
        for limit_mw, ramp_mw, switch, move, other_mw, other in (
            (units.start_mw, units.ramp_up_mw, self.start, earlier, units.stop_mw, stop_next),
            (units.stop_mw, units.ramp_down_mw, stop_next, later, units.start_mw, self.start),
        ):
            lag = np.arange(hours)[:, None]
            held_mw = (units.max_mw - limit_mw - lag * ramp_mw).clip(0) * (lag < units.min_up_h) * steady  # (lag, unit)
            lasts_h = (held_mw > 0).sum(axis=0)
            rows = program.rows(self.shape, upper=0, where=(lasts_h > 1)[:, None] & ~units.forced_off, lazy=True)
            program.add(rows[..., None], self.share, above_mw)
            program.add(rows, self.on, (units.min_mw - units.max_mw)[:, None])
            program.add(rows, other, ((units.max_mw - other_mw) * (lasts_h < units.min_up_h))[:, None])
            for held in held_mw[: lasts_h.max(initial=0)]:
                program.add(rows, switch, held[:, None])
                switch = move(switch, ABSENT)
