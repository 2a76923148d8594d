"""(B1): the whole model as one program that every true schedule fits. So its optimum is a lower bound on the cost."""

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

_COST_TOLERANCE, _TURBINE_PIECES = 1e-3, 5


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
    def decisions(self) -> Floats:
        return np.concatenate([self.on, self.generating, self.pumps])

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
    def __init__(self, system: System, fineness: int = 1) -> None:
        """Twice the `fineness` follows the curves four times as closely."""
        self.system = system = system.extended(break_ties=False)
        self.program, reach = system.program, system.reservoirs.reach
        self.program.bound(system.reservoirs.water.level, *reach)
        self.thermal = ThermalHull(system, _COST_TOLERANCE / fineness**2)
        self.turbines = TurbineHull(system, reach, _TURBINE_PIECES * fineness)
        self.decisions = np.concatenate([self.thermal.on, self.turbines.generating, self.turbines.pumps])
        self._add_choices_of_side()

    def _add_choices_of_side(self) -> None:
        program, self._sides = self.program, []
        for pairs in self.system.pairs:
            first, second = pairs.first, pairs.second
            takes_first = program.columns(len(first), 0, 1, whole=True)
            self._sides.append(takes_first)
            first_most, second_most = (program.column_table[1, side].sum(axis=1) for side in (first, second))
            for side, upper, most in ((first, 0, -first_most), (second, second_most, second_most)):
                rows = program.rows(len(side), upper=upper, hour=pairs.hour)
                program.add(rows[:, None], side)
                program.add(rows, takes_first, most)

    def add_capacity_rows(self) -> None:
        """Implied by the other rows, but in whole numbers alone, which gives HiGHS its cover cuts."""
        system, program, problem = self.system, self.program, self.system.problem
        gives = program.matrix().only(system.balance.rows).worth(np.ones(program.row_count + 1))  # power and reserve
        lower, upper = np.pad(program.column_table[:2], ((0, 0), (0, 1)))
        most_mw = gives * np.where(gives > 0, upper, lower)
        others_mw = sum(
            np.moveaxis(most_mw[columns], 1, 0).sum(axis=tuple(range(1, columns.ndim))) for columns in system.hourly
        )
        needed_mw = (
            problem.net_load_mw + problem.reserve_mw * (problem.scenario.reserve_shortage_price is None) - others_mw
        )
        rows = program.rows(problem.hours, needed_mw, where=needed_mw > 0)
        flexible, shares = problem.units.is_flexible[:, None], self.thermal.share  # such a unit is always on
        program.add(rows, self.thermal.on, problem.units.available_mw * ~flexible)
        program.add(rows[:, None], shares, gives[shares] * flexible[..., None])
        program.add(rows, self.turbines.generating, problem.plants.available_mw)

    def whole_numbers(self, commitment: Commitment, solution: Solution) -> Floats:
        """By column: the values that a dispatched commitment gives the whole numbers."""
        values = np.zeros(self.program.column_count + 1)
        values[self.decisions] = commitment.decisions
        for takes_first, pairs in zip(self._sides, self.system.pairs, strict=True):
            values[takes_first] = np.greater(*pairs.used(solution))
        return values

    def solve(self, guess: Floats | None) -> Relaxed:
        """With fractions. The answer lacks something only if every answer does, which proves the day unservable."""
        solver = LinearSolver(self.program) if guess is None else self.load_near(guess)
        if not (solution := solver.solve()):
            raise SolverError("HiGHS could not solve the linear relaxation.")
        if self.system.lacks(solution) and not self._must_lack(solver):  # a slack was merely cheaper
            solver = LinearSolver(self.program)
            solver.forbid(self.system.slack_columns)
            if not (solution := solver.solve()):
                raise SolverError("HiGHS could not solve the linear relaxation without its slacks.")
        return self.read(solution)

    def _must_lack(self, solver: LinearSolver) -> bool:
        """Asks for the least slack at any cost. HiGHS can take minutes to find that none at all is impossible."""
        cost = np.zeros(solver.program.column_count)
        cost[self.system.slack_columns] = self.program.column_table[2, self.system.slack_columns]
        solver.set_costs(cost)
        least = solver.solve()
        return least is not None and self.system.lacks(least)

    def load_near(self, prices: Floats) -> LinearSolver:
        """First lets each unit trade freely at these prices, which is quick, since then none depends on another.

        From that basis the simplex method needs only as many slow steps as the prices were wrong.
        """
        problem = self.system.problem
        most, reserve_price = problem.slack_price / 2, problem.scenario.reserve_shortage_price
        prices = np.stack(
            [prices[0].clip(-most, most), prices[1].clip(0, most if reserve_price is None else reserve_price)]
        )
        program = self.program.copy()
        trades = program.columns(prices.shape, -np.inf, cost=prices)
        program.add(self.system.balance.rows, trades)
        solver = LinearSolver(program)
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
