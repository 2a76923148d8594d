"""How long HiGHS may go on. It is counted in work and not in seconds, so that a seed repeats.

HiGHS offers to stop after each round of cuts, and several times at each node. Each such tick is charged by the
program's size: its columns and rows. One unit of work takes about 6 µs.
"""

from collections import deque

from htgs.solver.programs.highs import Tick

USUAL_WORK = 1.5e6
_USUAL_SIZE = 60_000  # a larger program gets more work, as the GA took more
_ROOT_TICKS, _NODE_TICK = 25, 0.08  # later ticks cost this share of a round of cuts
_STALL_WORK, _STALL_SHARE = 0.25 * USUAL_WORK, 0.1  # so much work must close this share of the gap


def usual_work(size: int) -> float:
    return USUAL_WORK * max(1, size / _USUAL_SIZE)


def starting_work(size: float) -> float:
    """To presolve a program and solve its first relaxation, during which HiGHS cannot be stopped by a count."""
    return size * (3 + size / 10_000)


class Meter:
    """One search's work."""

    def __init__(self, size: float) -> None:
        self.size, self.work, self._ticks = size, starting_work(size), 0
        self._gaps: deque[tuple[float, float]] = deque()

    def charge(self, tick: Tick) -> None:
        self._ticks += 1
        self.work += self.size * (1 if not tick.nodes and self._ticks <= _ROOT_TICKS else _NODE_TICK)
        self._gaps.append((self.work, tick.cost - tick.bound))
        while len(self._gaps) > 1 and self._gaps[1][0] <= self.work - _STALL_WORK:
            self._gaps.popleft()

    @property
    def has_stalled(self) -> bool:
        (work, gap_then), (_, gap_now) = self._gaps[0], self._gaps[-1]
        return work <= self.work - _STALL_WORK and gap_now > (1 - _STALL_SHARE) * gap_then
