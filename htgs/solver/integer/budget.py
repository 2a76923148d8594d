"""How long HiGHS may go on. It is counted in work and not in seconds, so that a seed repeats.

HiGHS offers to stop after each round of cuts, and several times at each node. Each such tick is charged by the
program's size: its columns and rows. One unit of work takes about 6 µs.
"""

from collections import deque
from math import inf

import numpy as np

from htgs.solver.arrays import Bools, Floats
from htgs.solver.programs.highs import Tick

USUAL_WORK = 2.2e6
_USUAL_SIZE = 100_000  # a larger program gets more work, as the GA took more
_WIDE_MARGIN = 3.3e-3  # of the cost
_FEW_ROUNDS = 3  # of cuts
_STALL_WORK, _STALL_SHARE = 0.4 * USUAL_WORK, 0.1  # so much work must close this share of the gap


def usual_work(size: int) -> float:
    return USUAL_WORK * max(1, size / _USUAL_SIZE)


def work_worth_spending(usual: float, margin: float) -> float:
    """A margin, as a share of the cost, that is already narrow gets less work."""
    return usual * min(max(margin / _WIDE_MARGIN, 0.6), 1)


def share_left(fixed: Bools, values: Floats) -> float:
    """Of a program, once presolve has taken out these decisions. What is fixed to run keeps its output's columns."""
    return float(np.where(fixed, np.where(values > 0, 0.45, 0.05), 1).mean()) if fixed.size else 1


def starting_work(size: float) -> float:
    """To presolve a program and solve its first relaxation, during which HiGHS cannot be stopped by a count."""
    return size * (3 + size / 10_000)


class Meter:
    """One search's work."""

    def __init__(self, size: float) -> None:
        self.size, self.work, self._rounds, self._bound = size, starting_work(size), 0, -inf
        self._gaps: deque[tuple[float, float]] = deque()

    def charge(self, tick: Tick) -> None:
        """HiGHS does not tell its simplex steps, so these rates are fitted to timings."""
        if not tick.nodes and tick.bound > self._bound:  # a round of cuts
            self._rounds, self._bound = self._rounds + 1, tick.bound
            rate = 0.4 + self.size / 18_000
        elif self._rounds <= _FEW_ROUNDS:
            rate = 0.07
        else:  # cuts have made the program dense
            rate = max(0.07, self.size / 60_000) if tick.nodes else 0.4
        self.work += rate * self.size
        self._gaps.append((self.work, tick.cost - tick.bound))
        while len(self._gaps) > 1 and self._gaps[1][0] <= self.work - _STALL_WORK:
            self._gaps.popleft()

    @property
    def has_stalled(self) -> bool:
        (work, gap_then), (_, gap_now) = self._gaps[0], self._gaps[-1]
        return work <= self.work - _STALL_WORK and gap_now > (1 - _STALL_SHARE) * gap_then
