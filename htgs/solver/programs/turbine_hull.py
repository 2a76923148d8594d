"""Turbines and pumps in the relaxation: each hour is a mix of points on the surface (W3), over discharge and volume.

A margin at each point covers what the surface can do between the points, so every true schedule fits inside.
"""

import numpy as np

from htgs.solver.arrays import Bools, Floats, earlier
from htgs.solver.plants import TRICKLE_M3S, Curves, Plants
from htgs.solver.programs.linear import ABSENT, Solution
from htgs.solver.programs.system import System

_BEND_TOLERANCE = 2e-3  # of a plant's output: a surface that bends more over its volumes gets more levels
_LEVELS = 2, 5


class TurbineHull:
    """(W3)  output[t] = α Q² + β Q + γ at the volume that the hour begins with, or the plant is off
    (W4)  a whole number of pumps runs, and none while the plant generates
    (W5)  reserve[t] ≤ the output at full discharge − output[t], or the pumps' load, within its cap
    """

    def __init__(self, system: System, stored_range: tuple[Floats, Floats], pieces: int) -> None:
        self.program, self.plants = program, plants = system.program, system.problem.plants
        self.shape = shape = (plants.count, plants.hours)
        low, high = (earlier(limit, 0) for limit in stored_range)
        shares = np.array([0, *(np.arange(pieces) + 0.5) / pieces, 1])  # of the range of discharges, with short ends
        surface = _Surface(plants, low, high, shares)
        self.generating = program.columns(shape, plants.forced_on, surface.possible | plants.forced_on, whole=True)
        self.discharge_m3s = surface.discharge_m3s[:, :, None, :]
        used = surface.used[..., None] & (np.diff(self.discharge_m3s, prepend=-1) > 0)
        used &= plants.bends[:, None, None, None] | (shares % 1 == 0)
        self.share = program.columns(surface.mw.shape, where=used)  # (plant, hour, level, discharge)
        whole = program.rows(shape, 0, 0)
        program.add(whole[..., None, None], self.share)
        program.add(whole, self.generating, -1)
        system.reservoirs.release(program, self.share, self.discharge_m3s)

        # The levels mix to the water in store. What is left of the hour is off, at any level.
        varies = (high > low) & plants.head_matters[:, None]
        for limit, rows in (
            (low, program.rows(shape, low, where=varies)),
            (high, program.rows(shape, upper=high, where=varies)),
        ):
            program.add(rows, system.reservoirs.water.level_before)
            program.add(rows[..., None, None], self.share, (limit[..., None] - surface.stored)[..., None])
        self._add_output(system, surface)
        self._add_pumps(system, stored_range[1] - low)

    def flows(self, solution: Solution) -> Floats:
        return (solution.values[self.share] * self.discharge_m3s).sum(axis=(-2, -1))

    def _add_output(self, system: System, surface: "_Surface") -> None:
        program, plants, shape = self.program, self.plants, self.shape
        holds = (plants.max_reserve_mw[:, None] > 0) & (system.problem.reserve_mw > 0)
        mw, reserve = program.columns(shape), program.columns(shape, where=holds)
        system.supply(mw, 1)
        system.supply(reserve, 0, 1, system.reservoirs.lasting)
        max_mw, min_mw = plants.available_mw, plants.min_mw[:, None]
        over, under = np.where(plants.forced_on, system.reservoirs.off_limits, ABSENT)  # any other plant can stay off
        for sign, counted, limit, needed in (
            (1, [mw], surface.mw + surface.above, True),
            (-1, [mw], surface.mw - surface.below, True),
            (1, [mw, reserve], surface.top_mw, holds),
        ):
            rows = program.rows(shape, upper=0, where=needed)
            program.add(rows, under if sign > 0 else over, -1)
            program.add(rows, np.stack(counted), sign)
            program.add(rows[..., None, None], self.share, -sign * limit)
        # Counting no more reserve than the hour needs loses no schedule, and a fraction of a plant then holds less.
        cap_mw = np.minimum(plants.max_reserve_mw[:, None], system.problem.reserve_mw)
        for sign, counted, limit, needed in (
            (1, [mw, reserve], max_mw, True),
            (-1, [mw], min_mw, min_mw > 0),
            (1, [reserve], np.minimum(cap_mw, max_mw), holds),
        ):
            rows = program.rows(shape, upper=0, where=needed)
            program.add(rows, np.stack(counted), sign)
            program.add(rows, self.generating, -sign * limit)

    def _add_pumps(self, system: System, room: Floats) -> None:
        program, plants, shape = self.program, self.plants, self.shape
        most = np.minimum(plants.available_pumps, (room + 1e-6) // np.maximum(plants.pump_m3s[:, None], 1e-9)).clip(0)
        self.pumps = program.columns(shape, 0, most, whole=True, where=most > 0)
        system.reservoirs.pump(system, self.pumps)
        one_mode = program.rows(shape, upper=most, where=most > 0)
        program.add(one_mode, self.pumps)
        program.add(one_mode, self.generating, most)
        cap_mw = plants.pump_reserve_mw(most)
        reserve = program.columns(shape, where=most > 0)
        system.supply(reserve, 0, 1)
        by_pump = program.rows(shape, upper=0, where=most > 0)
        program.add(by_pump, reserve)
        program.add(by_pump, self.pumps, -plants.pump_reserve_mw(np.ones(shape)))
        by_mode = program.rows(shape, upper=cap_mw, where=most > 0)
        program.add(by_mode, reserve)
        program.add(by_mode, self.generating, cap_mw)


class _Surface:
    """A grid on each plant's surface in each hour, with axes (plant, hour, level, discharge)."""

    def __init__(self, plants: Plants, low: Floats, high: Floats, shares: Floats) -> None:
        self.plants = plants
        width = max((knots.shape[1] for knots in plants.knots), default=1)
        knots = np.array([np.resize(own[0], width) for own in plants.knots]).reshape(plants.count, 1, width)
        # The surface is straight between a plant's curves, so its extremes lie at these volumes.
        self.corners = np.sort(
            np.concatenate([low[..., None], knots.clip(low[..., None], high[..., None]), high[..., None]], axis=-1)
        )
        curves = plants.curves_at(self.corners)
        least, most, self.possible = self._discharge_range(curves)
        self.discharge_m3s = least[..., None] + (most - least)[..., None] * shares  # (plant, hour, discharge)

        flat = self._misses(np.linspace(low, high, _LEVELS[0], axis=-1), self.discharge_m3s)
        bends = np.abs(flat).max(axis=(2, 3), initial=0) > _BEND_TOLERANCE * plants.max_mw[:, None]
        steps = np.where(bends, _LEVELS[1] - 1, 1)[..., None]
        share = np.minimum(np.arange(_LEVELS[1] if bends.any() else _LEVELS[0]) / steps, 1)
        self.stored = low[..., None] + (high - low)[..., None] * share  # (plant, hour, level)
        self.used: Bools = np.diff(self.stored, prepend=-np.inf) > 0
        self.used[~plants.head_matters, :, 1:] = False
        self.mw = plants.curves_at(self.stored).mw(self.discharge_m3s[:, :, None, :])

        misses = self._misses(self.stored, self.discharge_m3s)
        widths = np.pad(np.diff(shares) * np.where(np.arange(len(shares) - 1) % (len(shares) - 2), 1, 2), 1)
        bulge = np.maximum(widths[1:], widths[:-1]) ** 2 / 4 * (shares % 1 > 0) * (most - least)[..., None] ** 2
        self.above = (misses.max(axis=2) + bulge * (-curves.alpha).max(axis=2).clip(0)[..., None])[:, :, None, :]
        self.below = (-misses.min(axis=2) + bulge * curves.alpha.max(axis=2).clip(0)[..., None])[:, :, None, :]
        full = np.broadcast_to(plants.max_discharge_m3s[:, None, None], (*low.shape, 1))
        full_mw = (
            plants.curves_at(self.stored).mw(full[..., None]) + self._misses(self.stored, full).max(axis=2)[..., None]
        )
        self.top_mw = np.maximum(full_mw, self.mw + self.above)

    def _misses(self, levels: Floats, discharge_m3s: Floats) -> Floats:
        """(plant, hour, corner, discharge): how far the surface lies above straight lines between the levels."""
        discharge = discharge_m3s[:, :, None, :]
        at_levels = self.plants.curves_at(levels).mw(discharge)
        widths = np.diff(levels)[:, :, None, :]
        passed = ((self.corners[..., None] - levels[:, :, None, :-1]) / np.where(widths > 0, widths, np.inf)).clip(0, 1)
        return (
            self.plants.curves_at(self.corners).mw(discharge)
            - at_levels[:, :, :1]
            - passed @ np.diff(at_levels, axis=2)
        )

    def _discharge_range(self, curves: Curves) -> tuple[Floats, Floats, Bools]:
        """(plant, hour): limits outside which the output is too low at every volume, or too high at every one."""
        plants = self.plants
        flat = Curves(*(np.moveaxis(term, 2, 0) for term in (curves.alpha, curves.beta, curves.gamma)))
        least_m3s = plants.min_discharge_m3s * (plants.min_discharge_m3s > TRICKLE_M3S)  # any trickle at all will do
        low, high = least_m3s[:, None, None], plants.max_discharge_m3s[:, None, None]
        crossings = [flat.discharges_at(limit) for limit in (plants.min_mw[:, None], plants.available_mw)]
        trials = np.moveaxis(np.concatenate(crossings, axis=-1), 0, 2).reshape(
            *curves.alpha.shape[:2], 4 * len(flat.alpha)
        )
        trials = np.pad(np.nan_to_num(trials), ((0, 0), (0, 0), (1, 1)), constant_values=(0, np.inf)).clip(low, high)
        mw = curves.mw(trials[:, :, None, :])
        allowed = (mw.max(axis=2) >= plants.min_mw[:, None, None] - 1e-7) & (
            mw.min(axis=2) <= plants.available_mw[..., None] + 1e-7
        )
        possible = allowed.any(axis=-1) & ~plants.is_dry & ~plants.out
        least, most = np.where(allowed, trials, high).min(axis=-1), np.where(allowed, trials, low).max(axis=-1)
        return np.minimum(least, most), most, possible
