"""The dispatch on the true curves: linear programs in a trust region, shrunk until they agree with (C1) and (W3)."""

from dataclasses import replace

import numpy as np

from htgs.solver.arrays import Floats, Ints, earlier, ratio
from htgs.solver.blocks.base import NEGLIGIBLE
from htgs.solver.dispatch.base import Dispatch, DispatchProgram
from htgs.solver.plants import TRICKLE_M3S
from htgs.solver.problem import Commitment, Outputs
from htgs.solver.programs.linear import ABSENT
from htgs.solver.programs.system import System

_STEPS = np.array([-1, -1 / 3, 0, 1 / 3, 1])  # where the pieces meet, in radii from the last answer
_FIRST_RADIUS, _LAST_RADIUS = 0.15, 3e-3  # shares of each unit's and turbine's range
_SHRINK = 1 / 3
_WORTHWHILE_GAIN = 2e-5  # a step that gains this share of the cost keeps its radius
_PRICING_RADIUS = 0.04  # a narrower region would bend the prices
_MOST_STEPS = 30


def final_dispatch(system: System, commitment: Commitment, around: Outputs) -> Dispatch | None:
    """`around` should come from a dispatch of the same commitment. None only if HiGHS fails."""
    radius, last, duals, watched, plants = _FIRST_RADIUS, None, None, None, system.problem.plants
    straight = not (system.problem.units.quadratic.any() or plants.bends.any() or plants.head_matters.any())
    for _ in range(_MOST_STEPS):
        step = _Step(system, commitment, around, 1.0 if straight else radius, watched)
        if not (found := step.solve()):
            break
        around, watched = found.outputs, step.solver.loaded_rows[step.solver.loaded_rows < system.row_count]
        if duals is None or (radius >= _PRICING_RADIUS and not found.lacks):
            duals = found.solution.duals
        gained = last is not None and last.cost - found.cost > _WORTHWHILE_GAIN * abs(found.cost)
        last = found
        if straight or (radius <= _LAST_RADIUS and step.curve_error_mw < NEGLIGIBLE and not gained):
            break
        radius *= 1 if gained else _SHRINK
    return replace(last, solution=replace(last.solution, duals=duals)) if last and duals is not None else None


def without_needless_trickles(system: System, dispatch: Dispatch) -> Commitment:
    """A plant with no least output can run on next to no water. That is only worth showing where it holds reserve."""
    units, plants, commitment, outputs = (
        system.problem.units,
        system.problem.plants,
        dispatch.commitment,
        dispatch.outputs,
    )
    curves = plants.curves_at(earlier(outputs.stored, 0))
    mw = curves.mw(outputs.discharge_m3s)
    trickles = (outputs.discharge_m3s < 2 * TRICKLE_M3S) & (np.abs(mw) < NEGLIGIBLE) & ~plants.forced_on
    thermal_mw = units.at_points(outputs.thermal_mw[..., None])[1][..., 0] * commitment.on
    lasts = system.reservoirs.lasting.rows == ABSENT  # to be safe, no other turbine is counted on
    turbine_mw = (plants.top_mw(curves) - mw).clip(0, plants.max_reserve_mw[:, None]) * commitment.generating * lasts
    held_mw = thermal_mw.sum(axis=0) + (turbine_mw * ~trickles + plants.pump_reserve_mw(commitment.pumps)).sum(axis=0)
    needless = trickles & (held_mw > system.problem.reserve_mw - NEGLIGIBLE)
    return replace(commitment, generating=commitment.generating & ~needless)


class _Step(DispatchProgram):
    def __init__(
        self, system: System, commitment: Commitment, around: Outputs, radius: float, watched: Ints | None
    ) -> None:
        units = system.problem.units
        reach_mw = radius * (units.max_mw - units.min_mw) * (units.quadratic > 0)
        near = around.thermal_mw[..., None] + reach_mw[:, None, None] * (_STEPS if reach_mw.any() else _STEPS[:0])
        kinks = np.column_stack([units.min_mw, units.kink_mw, units.max_mw])[:, None, :].repeat(units.hours, axis=1)
        points = np.concatenate([near * (reach_mw > 0)[:, None, None], kinks, units.knee_mw[..., None]], axis=-1)
        super().__init__(system, np.sort(points.clip(kinks[..., :1], units.available_mw[..., None])), commitment.on)
        self.commitment, self.radius, self.reservoirs = commitment, radius, system.reservoirs
        self.stored = earlier(around.stored, 0)
        self.curves = system.problem.plants.curves_at(self.stored)
        self._add_turbines(around.discharge_m3s)
        self._add_reserve()
        self.program.bound(self.reservoirs.water.level, *self._trusted_stored(around.stored))
        self.load(watched=watched)
        self.commit(commitment)

    def _trusted_stored(self, stored: Floats) -> tuple[Floats, Floats]:
        """Spill could move a reservoir far while every discharge stays put."""
        plants = self.problem.plants
        reach = self.radius * (plants.max_stored - plants.min_stored)[:, None] * 4
        limits = plants.min_stored[:, None], plants.max_stored[:, None]
        return (stored - reach).clip(*limits), (stored + reach).clip(*limits)

    def _add_turbines(self, discharge_m3s: Floats) -> None:
        plants, program, system, runs = self.problem.plants, self.program, self.system, self.commitment.generating
        least, most = plants.min_discharge_m3s[:, None, None], plants.max_discharge_m3s[:, None, None]
        self.centre_m3s = discharge_m3s.clip(least[..., 0], most[..., 0])
        points = (self.centre_m3s[..., None] + self.radius * (most - least) * _STEPS).clip(least, most)
        self.lowest_m3s, widths = points[..., 0] * runs, np.diff(points)
        # Pieces must fill in order, so a curve that bends upward stands as its tangent.
        mw = self.curves.mw(points) - self.curves.alpha.clip(0)[..., None] * (points - self.centre_m3s[..., None]) ** 2
        running = program.columns(runs.shape, 1, 1, where=runs)
        self.flows = program.columns(widths.shape, 0, widths, where=runs[..., None] & (widths > 0))
        self.reservoirs.release(program, running, self.lowest_m3s)
        self.reservoirs.release(program, self.flows, 1)

        self.mw = program.columns(runs.shape, plants.min_mw[:, None], plants.available_mw, where=runs)
        system.supply(self.mw, 1)
        gain = plants.head_gain(self.centre_m3s, self.stored, self.radius / 10)
        level = mw[..., 0] - gain * self.stored
        curve = program.rows(runs.shape, level, level, where=runs)
        program.add(curve, self.mw)
        program.add(curve[..., None], self.flows, -ratio(np.diff(mw), widths))
        program.add(curve, self.reservoirs.water.level_before, -gain)
        program.add(curve, self.reservoirs.off_limits, [[[1]], [[-1]]])

    def _add_reserve(self) -> None:
        plants, program, curves = self.problem.plants, self.program, self.curves
        most_m3s = plants.max_discharge_m3s[:, None]
        full_mw = curves.mw(most_m3s)
        # A curve that has turned down by full discharge holds no reserve at outputs above that point's.
        past_full = (2 * curves.alpha * most_m3s + curves.beta < 0) & (curves.mw(self.centre_m3s) > full_mw - 1e-6)
        holds = (
            self.commitment.generating
            & ~past_full
            & (plants.max_reserve_mw[:, None] > 0)
            & (self.problem.reserve_mw > 0)
        )
        reserve = program.columns(holds.shape, 0, plants.max_reserve_mw[:, None], where=holds)
        self.system.supply(reserve, 0, 1, self.reservoirs.lasting)
        gain = plants.head_gain(most_m3s, self.stored, self.radius / 10)
        under_max = program.rows(holds.shape, upper=plants.available_mw, where=holds)
        under_full = program.rows(holds.shape, upper=full_mw - gain * self.stored, where=holds)
        for rows in (under_max, under_full):
            program.add(rows, np.stack([reserve, self.mw]))
        program.add(under_full, self.reservoirs.water.level_before, -gain)
        program.add(under_full, self.reservoirs.off_limits[1], -1)

    def solve(self) -> Dispatch | None:
        if not (solution := self.solve_one_sided(self.solver.solve())):
            return None
        if self.system.lacks(solution):  # a slack may merely have been cheaper
            self.solver.forbid(self.system.slack_columns)
            solution = self.solve_one_sided(self.solver.solve()) or solution
        values = solution.values
        discharge = self.lowest_m3s + values[self.flows].sum(axis=-1)
        found = self.read(self.commitment, solution, discharge)
        over, under = values[self.reservoirs.off_limits]
        true_mw = self.problem.plants.output_mw(discharge, found.outputs.stored)
        self.curve_error_mw = float(np.abs(true_mw - values[self.mw] - over + under).max(initial=0))
        return found
