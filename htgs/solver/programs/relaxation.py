"""The whole model as one program that every true schedule fits. So its optimum is a lower bound on the cost."""

from dataclasses import dataclass

import numpy as np

from htgs.solver.arrays import Floats, Ints
from htgs.solver.problem import Commitment, Outputs, Problem
from htgs.solver.programs.highs import LinearSolver, SolverError
from htgs.solver.programs.linear import Solution
from htgs.solver.programs.sample import is_large, sample_of
from htgs.solver.programs.sketch import sketch_prices
from htgs.solver.programs.system import System
from htgs.solver.programs.thermal_hull import ThermalHull
from htgs.solver.programs.turbine_hull import TurbineHull

_COST_TOLERANCE = 1e-3


@dataclass(frozen=True)
class Relaxed:
    """An answer of the program, in which the whole-number decisions may be fractions."""

    on: Floats  # (unit, hour)
    generating: Floats  # (plant, hour)
    pumps: Floats  # (plant, hour)
    outputs: Outputs
    solution: Solution  # the blocks' part
    lacks: bool
    closed: Ints  # see `System.either`

    @property
    def cost(self) -> float:
        return self.solution.cost

    @property
    def commitment(self) -> Commitment:
        """For an answer in whole numbers."""
        return Commitment(self.on > 0.5, self.generating > 0.5, self.pumps.round().astype(int), self.closed)


def relax(system: System) -> Relaxed:
    guide = System(Problem(sample_of(system.problem))) if is_large(system.problem) else system
    guess = sketch_prices(guide)
    if guide is not system:
        guess = guide.balance.prices(Relaxation(guide).solve(guess).solution)
    return Relaxation(system).solve(guess)


class Relaxation:
    def __init__(self, system: System) -> None:
        self.system = system = system.extended(break_ties=False)
        self.program, reach = system.program, system.reservoirs.reach
        self.program.bound(system.reservoirs.water.level, *reach)
        self.thermal, self.turbines = ThermalHull(system, _COST_TOLERANCE), TurbineHull(system, reach)
        self.decisions = np.concatenate([self.thermal.on, self.turbines.generating, self.turbines.pumps])
        self._add_choices_of_side()
        self._trades = np.zeros(0, dtype=np.int32)

    def _add_choices_of_side(self) -> None:
        program = self.program
        for first, second in self.system.pairs:
            takes_first = program.columns(len(first), 0, 1, whole=True)
            first_most, second_most = (program.column_table[1, side].sum(axis=1) for side in (first, second))
            for side, upper, most in ((first, 0, -first_most), (second, second_most, second_most)):
                rows = program.rows(len(side), upper=upper)
                program.add(rows[:, None], side)
                program.add(rows, takes_first, most)

    def solve(self, guess: Floats | None) -> Relaxed:
        """With fractions. The answer lacks something only if every answer does, which proves the day unservable."""
        solver = LinearSolver(self.program) if guess is None else self._load_near(guess)
        if not (solution := solver.solve()):
            raise SolverError("HiGHS could not solve the linear relaxation.")
        if self.system.lacks(solution) and not self._must_lack(solver):  # a slack was merely cheaper
            solver = LinearSolver(self.program)
            solver.forbid(self.system.slack_columns, self._trades)
            if not (solution := solver.solve()):
                raise SolverError("HiGHS could not solve the linear relaxation without its slacks.")
        return self.read(solution)

    def _must_lack(self, solver: LinearSolver) -> bool:
        """Asks for the least slack at any cost. HiGHS can take minutes to find that none at all is impossible."""
        cost = np.zeros(self.program.column_count)
        cost[self.system.slack_columns] = self.program.column_table[2, self.system.slack_columns]
        solver.set_costs(cost)
        least = solver.solve()
        return least is not None and self.system.lacks(least)

    def _load_near(self, prices: Floats) -> LinearSolver:
        """First lets each unit trade freely at these prices, which is quick, since then none depends on another.

        From that basis the simplex method needs only as many slow steps as the prices were wrong.
        """
        problem = self.system.problem
        most, reserve_price = problem.slack_price / 2, problem.scenario.reserve_shortage_price
        prices = prices.clip([[-most], [0]], [[most], [most if reserve_price is None else reserve_price]])
        self._trades = trades = self.program.columns(prices.shape, -np.inf, cost=prices)
        self.program.add(self.system.balance.rows, trades)
        solver = LinearSolver(self.program)
        solver.solve()
        solver.forbid(trades)
        return solver

    def read(self, solution: Solution) -> Relaxed:
        values, system = solution.values, self.system
        return Relaxed(
            values[self.thermal.on],
            values[self.turbines.generating],
            values[self.turbines.pumps],
            Outputs(
                self.thermal.output_mw(solution), self.turbines.flows(solution), values[system.reservoirs.water.level]
            ),
            system.shared(solution),
            system.lacks(solution),
            system.closed(solution, only_clashes=False),
        )
