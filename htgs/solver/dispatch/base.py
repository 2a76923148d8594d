"""What the quick and the final dispatch share: thermal output in straight pieces, and pumps."""

from dataclasses import dataclass

import numpy as np

from htgs.solver.arrays import Bools, Floats, Ints, later, ratio
from htgs.solver.blocks.base import UnitColumns
from htgs.solver.commitment import switching_cost
from htgs.solver.dispatch.states import OFF, Bounds, States
from htgs.solver.problem import Commitment, Outputs
from htgs.solver.programs.highs import LinearSolver
from htgs.solver.programs.linear import ABSENT, Solution, present
from htgs.solver.programs.system import System


@dataclass(frozen=True)
class Dispatch:
    commitment: Commitment
    outputs: Outputs
    solution: Solution  # the blocks' part
    switching_cost: float
    reserve_surplus_mw: Floats  # by hour, at the least
    lacks: bool
    spills: bool

    @property
    def cost(self) -> float:
        """With any slack at its price."""
        return self.solution.cost + self.switching_cost


class DispatchProgram:
    """A subclass adds the turbines, and then calls `load`."""

    def __init__(self, system: System, points_mw: Floats, may_run: Bools) -> None:
        """`points_mw` is (unit, hour, point), rising from each unit's least output to its most."""
        self.system = system = system.extended(break_ties=True)
        self.problem, self.program = problem, program = system.problem, system.program
        units, plants = problem.units, problem.plants
        cost, reserve_mw = units.at_points(points_mw)
        from_mw, width_mw = points_mw[..., :-1], np.diff(points_mw)
        on = program.columns(may_run.shape, 0, 0, cost=cost[..., 0], where=may_run)
        system.supply(on, points_mw[..., 0], reserve_mw[..., 0])
        slope, used = ratio(np.diff(cost), width_mw), may_run[..., None] & (width_mw > 1e-7)
        self.pieces = program.columns(width_mw.shape, 0, 0, cost=slope, where=used)
        system.supply(self.pieces, 1, ratio(np.diff(reserve_mw), width_mw).round())
        has_ramps = np.minimum(units.ramp_up_mw, units.ramp_down_mw) < units.max_mw - units.min_mw
        start, stop_next = program.columns((2, *may_run.shape), 0, 0, where=may_run & has_ramps[:, None])
        stop = np.roll(np.where(later(units.out, True), ABSENT, stop_next), 1, axis=1)
        system.add_units(UnitColumns(on, start, stop, self.pieces, np.ones(1)))

        self.states = states = States(system, has_ramps)
        unit, starts, stops = states.unit, states.starts[:, None, None], states.stops[:, None, None]
        limits = units.least_mw[unit], units.most_mw[unit].clip(max=states.limit_mw[:, None]).clip(units.least_mw[unit])
        least, most = ((mw[..., None] - from_mw[unit]).clip(0, width_mw[unit]) for mw in limits)
        self.unit_bounds = Bounds.of(
            (on[unit, :, None], 1, 1),
            (start[unit, :, None], starts, starts),
            (stop_next[unit, :, None], stops, stops),
            (self.pieces[unit], least, most),
        )
        self._pumps, self._pump_reserve = program.columns(
            (2, *plants.out.shape), 0, 0, where=plants.available_pumps > 0
        )
        system.reservoirs.pump(system, self._pumps)
        system.supply(self._pump_reserve, 0, 1)

    def load(self, *generating: tuple[Ints, Floats | int, Floats | int], watched: Ints | None = None) -> None:
        """`generating` are columns, (plant, hour, column), with their bounds while the plant generates."""
        plant, pumps, plants = self.states.plant, self.states.pumps[:, None, None], self.problem.plants
        reserve_mw = np.minimum(pumps * plants.pump_mw[plant, None, None], plants.max_reserve_mw[plant, None, None])
        turbines = [[each[plant] for each in np.broadcast_arrays(*part)] for part in generating]
        self.plant_bounds = Bounds.of(
            (self._pumps[plant, :, None], pumps, pumps),
            (self._pump_reserve[plant, :, None], reserve_mw, reserve_mw),
            *((columns, lower * (pumps == 0), upper * (pumps == 0)) for columns, lower, upper in turbines),
        )
        self.solver = LinearSolver(self.program, watched)
        self._reserve = self.solver.matrix.only(self.system.balance.reserve)

    def commit(self, commitment: Commitment) -> None:
        """Sets every column's bounds to those of this commitment."""
        lower, upper = np.pad(self.program.column_table[:2], ((0, 0), (0, 1)))
        genes = commitment.genes
        states = self.states.of(genes, np.arange(len(genes)))
        first = 1 + OFF
        for bounds in (self.unit_bounds, self.plant_bounds):
            row, hour = np.nonzero((first <= states) & (states < first + len(bounds.columns)))
            cell = states[row, hour] - first, hour
            lower[bounds.columns[cell]], upper[bounds.columns[cell]] = bounds.lower[cell], bounds.upper[cell]
            first += len(bounds.columns)
        upper[commitment.closed] = lower[commitment.closed]
        self.solver.set_bounds(np.arange(len(lower)), lower, upper)

    def solve_one_sided(self, solution: Solution | None) -> Solution | None:
        """Where this answer uses both sides of a `System.either`, closes the lesser and solves again."""
        while solution and len(closed := self.system.closed(solution, only_clashes=True)):
            self.solver.forbid(present(closed))
            solution = self.solver.solve()
        return solution

    def read(self, commitment: Commitment, solution: Solution, discharge_m3s: Floats) -> Dispatch:
        units, system, values = self.problem.units, self.system, solution.values
        thermal_mw = units.min_mw[:, None] * commitment.on + values[self.pieces].sum(axis=-1)
        return Dispatch(
            commitment,
            Outputs(thermal_mw, discharge_m3s, values[system.reservoirs.water.level]),
            system.shared(solution),
            float(switching_cost(units, commitment.on, units.every).sum()),
            self._reserve.activity(values)[system.balance.reserve] - self.problem.reserve_mw,
            system.lacks(solution),
            system.reservoirs.spills(solution),
        )
