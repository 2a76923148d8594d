"""The whole model as one program that every true schedule fits. So its optimum is a lower bound on the cost."""

from dataclasses import dataclass

import numpy as np

from htgs.solver.arrays import Floats
from htgs.solver.problem import Outputs, Plan, Problem
from htgs.solver.programs.linear import Program, Solution, Solver
from htgs.solver.programs.sample import is_large, sample_of
from htgs.solver.programs.sketch import sketch_prices
from htgs.solver.programs.system import NEGLIGIBLE, Lacks, Prices, System
from htgs.solver.programs.thermal_hull import ThermalHull
from htgs.solver.programs.turbine_hull import TurbineHull
from htgs.solver.reach import stored_range


@dataclass(frozen=True)
class Relaxed:
    """An answer of the program, in which the whole-number decisions may be fractions."""

    cost: float
    on: Floats  # (unit, hour)
    generating: Floats  # (plant, hour)
    pumps: Floats  # (plant, hour)
    outputs: Outputs
    prices: Prices
    lacks: Lacks
    spills: bool

    @property
    def plan(self) -> Plan:
        """For an answer in whole numbers."""
        return Plan(self.on > 0.5, self.generating > 0.5, self.pumps.round().astype(int))


def relax(problem: Problem) -> Relaxed:
    guide = Problem(sample_of(problem)) if is_large(problem) else problem
    guess = sketch_prices(guide)
    if guide is not problem:
        guess = Relaxation(guide).solve(guess).prices
    return Relaxation(problem).solve(guess)


class Relaxation:
    def __init__(self, problem: Problem) -> None:
        self.program = Program(problem.typical_price)
        reach = stored_range(problem.plants)
        self.system = System(self.program, problem, reach, break_ties=False)
        self.thermal, self.turbines = ThermalHull(self.system), TurbineHull(self.system, reach)
        self.decisions = np.concatenate([self.thermal.on, self.turbines.generating, self.turbines.pumps])
        self._trades = np.zeros(0, dtype=np.int32)

    def solve(self, guess: Prices | None) -> Relaxed:
        """With fractions. The answer lacks something only if every answer does, which proves the day unservable."""
        solver = self._load_near(guess) if guess else self.program.load()
        if not (solution := solver.solve()):
            raise ArithmeticError("HiGHS could not solve the linear relaxation of this scenario.")
        if self.system.lacks(solution).any and not self._must_lack(solver):  # a lack was merely cheaper
            solver = self.program.load()
            solver.forbid(*self.system.lack_columns, self._trades)
            solution = solver.solve() or solution
        return self.read(solution)

    def _must_lack(self, solver: Solver) -> bool:
        """Asks for the least lack at any cost. HiGHS can take minutes to find that no lack at all is impossible."""
        solver.count_only(*self.system.lack_columns)
        least = solver.solve()
        return least is not None and self.system.lacks(least).any

    def _load_near(self, guess: Prices) -> Solver:
        """First lets each unit trade freely at these prices, which is quick, since then none depends on another.

        From that basis the simplex method needs only as many slow steps as the prices were wrong.
        """
        prices = np.stack([guess.energy, guess.reserve.clip(0)])
        prices = prices.clip(-self.system.problem.shortage_price / 2, self.system.problem.shortage_price / 2)
        self._trades = trades = self.program.columns(prices.shape, -np.inf, cost=prices)
        self.program.add(np.stack([self.system.balance, self.system.reserve]), trades)
        solver = self.program.load()
        solver.solve()
        solver.forbid(trades)
        return solver

    def load_whole(self) -> Solver:
        """The mixed-integer program, in which nothing may be lacking."""
        solver = self.program.load(whole_numbers=True)
        solver.forbid(*self.system.lack_columns)
        return solver

    def add_capacity_rows(self) -> None:
        """Implied by the other rows, but in whole-number variables alone, which gives HiGHS its cover cuts."""
        problem, program = self.system.problem, self.program
        plants = problem.plants
        rows = program.rows(problem.hours, problem.net_load_mw + problem.reserve_mw)
        program.add(rows, self.thermal.on, problem.units.max_mw[:, None])
        program.add(rows, self.turbines.generating, plants.max_mw[:, None])

    def read(self, solution: Solution) -> Relaxed:
        values = solution.values
        return Relaxed(
            solution.cost,
            values[self.thermal.on],
            values[self.turbines.generating],
            values[self.turbines.pumps],
            Outputs(self.thermal.output_mw(solution), self.turbines.flows(solution), values[self.system.stored]),
            self.system.prices(solution),
            self.system.lacks(solution),
            bool((values[self.system.spill] > NEGLIGIBLE).any()),
        )
