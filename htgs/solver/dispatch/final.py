"""The dispatch on the true curves: linear programs in a trust region, shrunk until they agree with (1) and (10)."""

from dataclasses import replace

import numpy as np

from htgs.solver.arrays import Floats, earlier, ratio
from htgs.solver.dispatch.base import Dispatch, DispatchProgram
from htgs.solver.problem import Outputs, Plan, Problem
from htgs.solver.programs.system import NEGLIGIBLE

_STEPS = np.array([-1, -1 / 3, 0, 1 / 3, 1])  # where the pieces meet, in radii from the last answer
_FIRST_RADIUS, _LAST_RADIUS = 0.15, 3e-3  # shares of each unit's and turbine's range
_SHRINK = 1 / 3
_WORTHWHILE_GAIN = 2e-5  # a step that gains this share of the cost keeps its radius
_PRICING_RADIUS = 0.04  # a narrower region would bend the prices
_MOST_STEPS = 30


def final_dispatch(problem: Problem, plan: Plan, around: Outputs) -> Dispatch | None:
    """`around` should come from a dispatch of the same plan. None only if HiGHS fails."""
    radius, last, prices, watched = _FIRST_RADIUS, None, None, None
    straight = not (problem.units.quadratic.any() or any(_is_curved(knots) for knots in problem.plants.knots))
    for _ in range(_MOST_STEPS):
        step = _Step(problem, plan, around, 1.0 if straight else radius)
        if watched is not None:
            step.watch(watched)
        if not (found := step.solve()):
            break
        around, watched = found.outputs, step.watched
        if prices is None or (radius >= _PRICING_RADIUS and not found.lacks.any):
            prices = found.prices
        gained = last is not None and last.cost - found.cost > _WORTHWHILE_GAIN * abs(found.cost)
        last = found
        if straight or (radius <= _LAST_RADIUS and step.curve_error_mw < NEGLIGIBLE and not gained):
            break
        radius *= 1 if gained else _SHRINK
    return replace(last, prices=prices) if last and prices else None


def _is_curved(knots: Floats) -> bool:
    return bool(knots[1].any() or np.ptp(knots[1:], axis=1).any())


class _Step(DispatchProgram):
    def __init__(self, problem: Problem, plan: Plan, around: Outputs, radius: float) -> None:
        units = problem.units
        reach_mw = radius * (units.max_mw - units.min_mw) * (units.quadratic > 0)
        near = around.thermal_mw[..., None] + reach_mw[:, None, None] * _STEPS
        fixed = np.column_stack([units.min_mw, units.knee_mw, units.kink_mw, units.max_mw])[:, None, :]
        points = np.concatenate([near, np.broadcast_to(fixed, (*plan.on.shape, fixed.shape[-1]))], axis=-1)
        super().__init__(problem, np.sort(points.clip(fixed[..., :1], fixed[..., -1:])), plan.on)
        self.plan, self.radius = plan, radius
        self.stored = earlier(around.stored, 0)
        self.curves = problem.plants.curves_at(self.stored)
        self._add_turbines(around.discharge_m3s)
        self._add_reserve()
        self.load()
        self.bound(*self.plan_bounds(plan), (self.system.stored, *self._trusted_stored(around.stored)))

    def _trusted_stored(self, stored: Floats) -> tuple[Floats, Floats]:
        """Spill could move a reservoir far while every discharge stays put."""
        plants = self.problem.plants
        reach = self.radius * (plants.max_stored - plants.min_stored)[:, None] * 4
        limits = plants.min_stored[:, None], plants.max_stored[:, None]
        return (stored - reach).clip(*limits), (stored + reach).clip(*limits)

    def _add_turbines(self, discharge_m3s: Floats) -> None:
        plants, program, system, runs = self.problem.plants, self.program, self.system, self.plan.generating
        least, most = plants.min_discharge_m3s[:, None, None], plants.max_discharge_m3s[:, None, None]
        self.centre_m3s = discharge_m3s.clip(least[..., 0], most[..., 0])
        points = (self.centre_m3s[..., None] + self.radius * (most - least) * _STEPS).clip(least, most)
        self.lowest_m3s, widths = points[..., 0] * runs, np.diff(points)
        # Pieces must fill in order, so a curve that bends upward stands as its tangent.
        mw = self.curves.mw(points) - self.curves.alpha.clip(0)[..., None] * (points - self.centre_m3s[..., None]) ** 2
        running = program.columns(runs.shape, 1, 1, where=runs)
        self.flows = program.columns(widths.shape, 0, widths, where=runs[..., None] & (widths > 0))
        system.release(running, self.lowest_m3s)
        system.release(self.flows, 1)

        self.mw = program.columns(runs.shape, plants.min_mw[:, None], plants.max_mw[:, None], where=runs)
        system.supply(self.mw, 1, 0)
        gain = plants.head_gain(self.centre_m3s, self.stored, self.radius / 10)
        level = mw[..., 0] - gain * self.stored
        curve = program.rows(runs.shape, level, level, where=runs)
        program.add(curve, self.mw)
        program.add(curve[..., None], self.flows, -ratio(np.diff(mw), widths))
        program.add(curve, system.stored_before, -gain)
        self.off_limits = system.allow_off_limits(runs)
        program.add(curve, self.off_limits, [[[1]], [[-1]]])

    def _add_reserve(self) -> None:
        plants, program, curves = self.problem.plants, self.program, self.curves
        most_m3s = plants.max_discharge_m3s[:, None]
        full_mw = curves.mw(most_m3s)
        # A curve that has turned down by full discharge holds no reserve at outputs above that point's.
        past_full = (2 * curves.alpha * most_m3s + curves.beta < 0) & (curves.mw(self.centre_m3s) > full_mw - 1e-6)
        holds = self.plan.generating & ~past_full & (plants.max_reserve_mw[:, None] > 0) & (self.problem.reserve_mw > 0)
        reserve = program.columns(holds.shape, 0, plants.max_reserve_mw[:, None], where=holds)
        self.system.supply(reserve, 0, 1)
        gain = plants.head_gain(most_m3s, self.stored, self.radius / 10)
        under_max = program.rows(holds.shape, upper=plants.max_mw[:, None], where=holds)
        under_full = program.rows(holds.shape, upper=full_mw - gain * self.stored, where=holds)
        for rows in (under_max, under_full):
            program.add(rows, np.stack([reserve, self.mw]))
        program.add(under_full, self.system.stored_before, -gain)
        program.add(under_full, self.off_limits[1], -1)

    def solve(self) -> Dispatch | None:
        if not (solved := self.solve_within_ramps(self.plan)):
            return None
        solution, thermal_mw = solved
        values = solution.values
        discharge = self.lowest_m3s + values[self.flows].clip(0).sum(axis=-1)
        found = self.read(self.plan, solution, thermal_mw, discharge)
        over, under = values[self.off_limits]
        true_mw = self.problem.plants.output_mw(discharge, found.outputs.stored)
        self.curve_error_mw = float(np.abs(true_mw - values[self.mw] - over + under).max(initial=0))
        return found
