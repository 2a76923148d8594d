"""The states that a unit or plant can be in for an hour, and the bounds that each gives its columns in a dispatch.

A commitment changes a dispatch program in no other way. That is what makes the GA's Benders cuts valid.
"""

from dataclasses import dataclass

import numpy as np

from htgs.solver.arrays import Bools, Floats, Ints, earlier, later
from htgs.solver.commitment import starts_and_stops
from htgs.solver.problem import Problem
from htgs.solver.programs.linear import ABSENT
from htgs.solver.programs.system import System

OFF = 0  # one state for every row, in which all its columns are 0
# A thermal unit that is on is in one phase: steady; in a spell's first hour, its last, or both; or else one or two
# hours after its first or before its last, where its ramps still hold it down.
_BOTH = 3
_LAGS_H = np.array([1, 2])
_STARTS, _STOPS = np.pad([[False, True, False, True], [False, False, True, True]], ((0, 0), (0, 2 * len(_LAGS_H))))


@dataclass(frozen=True)
class Bounds:
    """For a run of states: (state, hour, column) each."""

    columns: Ints
    lower: Floats
    upper: Floats

    @classmethod
    def of(cls, *parts: tuple[Ints, Floats | Bools | Ints | int, Floats | Bools | Ints | int]) -> "Bounds":
        """Each part has its columns as (state, hour, column), and their lower and upper bounds."""
        fields = zip(*(np.broadcast_arrays(*part) for part in parts), strict=True)
        columns, lower, upper = (np.concatenate(field, axis=-1) for field in fields)
        return cls(columns, lower * (columns != ABSENT) * 1.0, upper * (columns != ABSENT) * 1.0)


class States:
    """Numbers them: OFF, each unit's, then for each plant generating, 1 pump, 2 pumps and so on."""

    def __init__(self, system: System, has_ramps: Bools) -> None:
        self.problem: Problem = system.problem
        units, plants = self.problem.units, self.problem.plants
        climbing_mw = units.start_mw[:, None] + _LAGS_H * units.ramp_up_mw[:, None]
        falling_mw = units.stop_mw[:, None] + _LAGS_H * units.fall_mw.max(axis=1, keepdims=True)
        alone_mw = np.minimum(units.start_mw, units.stop_mw)
        limits = np.column_stack([units.max_mw, units.start_mw, units.stop_mw, alone_mw, climbing_mw, falling_mw])
        limits = limits.clip(max=units.max_mw[:, None])  # (unit, phase)
        # Phases that would give the same bounds are one state.
        switches = (_STARTS + 2 * _STOPS) * has_ramps[:, None]
        traits = np.stack(np.broadcast_arrays(units.every[:, None], -limits, switches), axis=-1)
        traits[units.min_up_h > 1, _BOTH] = traits[units.min_up_h > 1, 0]  # which cannot arise
        _, first, state = np.unique(traits.reshape(-1, 3), axis=0, return_index=True, return_inverse=True)
        self._of_phase = 1 + state.reshape(limits.shape)
        self._varies = np.ptp(self._of_phase, axis=1) > 0
        # By state of a unit, and then by state of a plant.
        self.unit, phase = np.divmod(first, len(_STARTS))
        self.limit_mw, self.starts, self.stops = limits.ravel()[first], _STARTS[phase], _STOPS[phase]
        self.plant = np.repeat(np.arange(plants.count), plants.pumps + 1)
        generating = np.searchsorted(self.plant, np.arange(plants.count))
        self.pumps = np.arange(len(self.plant)) - generating[self.plant]
        self.running = np.append(self._of_phase[:, 0], 1 + len(self.unit) + generating)  # by row
        self.row = np.concatenate([[0], self.unit, units.count + self.plant])  # by state

    def of(self, genes: Ints, row: Ints) -> Ints:
        """(any, hour), for decoded rows of genes. `row` says whose each is."""
        units, states = self.problem.units, self.steady(genes, row[:, None])
        chosen = np.flatnonzero(row < units.count)
        chosen = chosen[self._varies[row[chosen]]]
        unit, on = row[chosen], genes[chosen] > 0
        starts, stops = starts_and_stops(units, on, unit)
        last = later(stops, False)
        of_phase = self._of_phase[unit]
        held, phase = of_phase[:, :1], _BOTH
        for near, move in ((starts, earlier), (last, later)):
            for _ in _LAGS_H:
                near, phase = move(near, False) & on, phase + 1
                held = np.maximum(held, of_phase[:, phase, None] * near)  # the later state has the lower limit
        switches = np.take_along_axis(of_phase, starts + 2 * last, axis=1)
        states[chosen] = np.where(starts | last, switches, held) * on
        return states

    def steady(self, genes: Ints, row: Ints) -> Ints:
        """As if no start or stop held an output down."""
        return ((self.running[row] - np.minimum(genes, 0)) * (genes != 0)).astype(np.int32)
