"""A program loaded into HiGHS. No other module calls HiGHS, and every return code is checked here."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from math import inf, isfinite
from typing import Any

import highspy
import numpy as np
from numpy.typing import ArrayLike

from htgs.solver.arrays import Floats, Ints
from htgs.solver.programs.linear import Matrix, Program, Solution, present

Status = highspy.HighsModelStatus
Options = dict[str, float | str]

_PRIMAL = 4  # HiGHS's number for the primal simplex method
_USUAL: Options = {"presolve": "off", "solver": "simplex", "primal_feasibility_tolerance": 1e-7}
# For the rare program that rounding errors derail. The first keeps the basis: on a large program a fresh start takes
# fifty times as long, and the usual trouble is one row that ends a hair outside the tolerance.
_RESCUES: list[Options] = [{"primal_feasibility_tolerance": 1e-6}, {"presolve": "on"}, {"solver": "ipm"}]
_BROKEN = 1e-6  # a lazy row that is missed by more is added


class SolverError(RuntimeError):
    """HiGHS failed, through no fault of the scenario."""


@contextmanager
def own_thread_pool() -> Iterator[None]:
    """HiGHS sizes a thread's pool at its first run, and refuses any other size after. So the caller's HiGHS and ours
    each start afresh. Ours has one thread: more make a forked job spin, and would stop a seed from repeating."""
    highspy.Highs().resetThreadScheduler(False)
    try:
        yield
    finally:
        highspy.Highs().resetThreadScheduler(False)


def _checked(status: highspy.HighsStatus, doing: str) -> None:
    if status == highspy.HighsStatus.kError:
        raise SolverError(f"HiGHS reported an error while {doing}.")


class _Loaded:
    def __init__(self, program: Program, matrix: Matrix, rows: Ints, whole: Ints) -> None:
        self.program, self.money_unit, self.highs = program, program.money_unit, highspy.Highs()
        self.set(output_flag=False, threads=1)
        lower, upper, cost, _ = program.column_table
        self.lower, self.upper = np.append(lower, 0), np.append(upper, 0)
        starts, columns, values = _by_row(matrix.only(rows), rows)
        sizes = program.column_count, len(rows), len(values)
        form = int(highspy.MatrixFormat.kRowwise), int(highspy.ObjSense.kMinimize), 0.0
        limits = lower, upper, *program.row_table[:2, rows]
        kinds = np.zeros(program.column_count, dtype=np.int32)
        kinds[whole] = 1
        model: Any = *sizes, *form, cost / self.money_unit, *limits, starts, columns, values, kinds
        _checked(self.highs.passModel(*model), "loading a program")

    @property
    def status(self) -> Status:
        return self.highs.getModelStatus()

    def set(self, **options: float | str) -> None:
        for name, value in options.items():
            _checked(self.highs.setOptionValue(name, value), f"setting {name}")

    def set_bounds(self, columns: Ints, lower: ArrayLike, upper: ArrayLike) -> None:
        """HiGHS hears only of the bounds that differ."""
        new_lower, new_upper = self.lower.copy(), self.upper.copy()
        new_lower[columns], new_upper[columns] = lower, upper
        changed = np.flatnonzero(((new_lower != self.lower) | (new_upper != self.upper))[:-1]).astype(np.int32)
        self.lower[changed], self.upper[changed] = new_lower[changed], new_upper[changed]
        bounds = self.lower[changed], self.upper[changed]
        _checked(self.highs.changeColsBounds(len(changed), changed, *bounds), "changing bounds")

    def forbid(self, *columns: Ints) -> None:
        self.set_bounds(present(*columns), 0, 0)


def _by_row(matrix: Matrix, rows: Ints) -> tuple[Ints, Ints, Floats]:
    starts = np.append(np.searchsorted(matrix.rows, rows), len(matrix.rows))
    return starts.astype(np.int32), matrix.columns, matrix.values


class LinearSolver(_Loaded):
    """After a change it solves on from where it was."""

    def __init__(self, program: Program, watched: Ints | None = None) -> None:
        """`watched` are lazy rows that are expected to bind."""
        self.matrix, waits = program.matrix(), program.row_table[2] > 0
        waits[[] if watched is None else watched] = False
        self.loaded_rows, self._waiting = np.flatnonzero(~waits), np.flatnonzero(waits)
        self._lazy = self.matrix.only(self._waiting)
        super().__init__(program, self.matrix, self.loaded_rows, whole=present())
        self.set(**_USUAL)

    def set_costs(self, cost: Floats) -> None:
        """In place of the program's own, by column. The last answer still keeps every row."""
        every = np.arange(len(cost), dtype=np.int32)
        _checked(self.highs.changeColsCost(len(cost), every, cost / self.money_unit), "changing costs")
        self.set(simplex_strategy=_PRIMAL)

    def solve(self) -> Solution | None:
        """None if there is no answer, or HiGHS could not finish even from a fresh start."""
        self.set(dual_simplex_cost_perturbation_multiplier=1.0)
        while self._run():
            found = self.highs.getSolution()
            values = np.array([*found.col_value, 0.0]).clip(self.lower, self.upper)
            if not self._add_broken_rows(values):
                duals = np.zeros(self.program.row_count + 1)
                duals[self.loaded_rows] = found.row_dual
                return Solution(self.highs.getObjectiveValue() * self.money_unit, values, duals * self.money_unit)
            # The basis is now all but optimal. On a week, the usual perturbation costs a thousand steps to undo.
            self.set(dual_simplex_cost_perturbation_multiplier=0.01)
        return None

    def _run(self) -> bool:
        for rescue in (None, *_RESCUES):
            if rescue in _RESCUES[1:]:
                _checked(self.highs.clearSolver(), "starting afresh")
            self.set(**rescue or {})
            ran = self.highs.run() != highspy.HighsStatus.kError
            if rescue:
                self.set(**_USUAL)
            if ran and self.status in (Status.kOptimal, Status.kInfeasible):
                return bool(self.status == Status.kOptimal)
        return False

    def _add_broken_rows(self, values: Floats) -> bool:
        activity, (lower, upper) = self._lazy.activity(values)[self._waiting], self.program.row_table[:2, self._waiting]
        broken = (activity < lower - _BROKEN) | (activity > upper + _BROKEN)
        if not broken.any():
            return False
        rows, self._waiting = self._waiting[broken], self._waiting[~broken]
        starts, columns, terms = _by_row(self._lazy.only(rows), rows)
        added = self.highs.addRows(len(rows), lower[broken], upper[broken], len(terms), starts[:-1], columns, terms)
        _checked(added, "adding rows")
        self.loaded_rows = np.append(self.loaded_rows, rows)
        return True


@dataclass(frozen=True)
class Tick:
    """How a mixed-integer search stands, at one of the points where HiGHS offers to stop."""

    nodes: int
    cost: float  # inf before the first answer
    bound: float


class IntegerSolver(_Loaded):
    def __init__(self, program: Program, whole: Ints) -> None:
        super().__init__(program, program.matrix(), np.arange(program.row_count), whole)
        self._has_whole_numbers = bool(len(whole))
        self.bound = -inf  # inf once it is proven that there is no answer

    def start_from(self, columns: Ints, values: Floats) -> None:
        """HiGHS works out the other columns. It warns of a start that is of no use, and goes on without."""
        _checked(self.highs.setSolution(len(columns), columns.astype(np.int32), values), "taking a first answer")

    def solve(self, found: Callable[[Solution], None], should_stop: Callable[[Tick], bool], seconds: float) -> None:
        """`found` hears each answer that is better than the last."""
        highs, unit, no_duals = self.highs, self.money_unit, np.zeros(self.program.row_count + 1)

        def improved(event: highspy.HighsCallbackEvent) -> None:
            now = event.data_out
            found(Solution(now.objective_function_value * unit, np.append(now.mip_solution, 0), no_duals))

        def ticked(event: highspy.HighsCallbackEvent) -> None:
            now = event.data_out
            event.interrupt(
                should_stop(Tick(now.mip_node_count, now.mip_primal_bound * unit, now.mip_dual_bound * unit))
            )

        highs.cbMipImprovingSolution.subscribe(improved)
        highs.cbMipInterrupt.subscribe(ticked)
        self.set(time_limit=max(seconds, 0))
        failed = highs.run() == highspy.HighsStatus.kError
        highs.clearCallbacks()
        if failed:  # which costs the proof, but no schedule
            return
        if self.status == Status.kInfeasible:
            self.bound = inf
        elif self.status in (Status.kOptimal, Status.kTimeLimit, Status.kInterrupt):
            bound = highs.getInfo().mip_dual_bound if self._has_whole_numbers else -inf
            self.bound = bound * unit if isfinite(bound) else -inf
        if self.status == Status.kOptimal:  # presolve alone may have found it, with no word of it
            found(Solution(highs.getObjectiveValue() * unit, np.append(highs.getSolution().col_value, 0), no_duals))
