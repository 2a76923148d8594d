"""Proves the difference between two days' costs, which may be a hundredth of either.

With costs c and lower bounds b, the difference between perfect schedules lies between b₂ − c₁ and c₂ − b₁. So each
side's margin, c − b, must be small beside the difference, and not merely beside its own cost.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import pairwise
from time import monotonic

from pydantic import BaseModel, ConfigDict

from htgs import solver
from htgs.scenario import Scenario
from htgs.schedule import Schedule
from htgs.solver.settings import OnProgress, Progress, Settings
from htgs.studies.progress import part_of

SHARE_OF_DIFFERENCE = 0.02  # the margin aimed at, on each side
_LOOSEST, _TIGHTEST = 1e-3, 1e-6  # of a side's cost: what one day is proven to anyway, and what rounding allows
_PASSES = (0.0, 0.8, 1.0)  # of the progress bar; a second pass is for a difference that the first one shrank

OnPair = Callable[[Schedule, Schedule], None]


@dataclass(frozen=True)
class Side:
    scenario: Scenario
    schedule: Schedule
    title: str = "Proving"  # for the progress bar
    fixed: bool = False  # people have seen this schedule, so only its bound may change


@dataclass(frozen=True)
class Difference:
    """The second cost less the first. A limit is None where the bound that it needs is unknown or false."""

    amount: float
    low: float | None
    high: float | None


class Gain(BaseModel):
    """Money saved, with its proven limits. There is no amount unless the day is served both ways."""

    model_config = ConfigDict(frozen=True, defer_build=True)

    amount: float | None = None
    low: float | None = None
    high: float | None = None
    shortage: float = 0  # the part that is the price of load or reserve which would have been lacking


def difference(first: Schedule, second: Schedule) -> Difference | None:
    """None unless both are served."""
    if first.total_cost is None or second.total_cost is None:
        return None
    amount, (down, up) = second.total_cost - first.total_cost, (_margin(second), _margin(first))
    return Difference(amount, None if down is None else amount - down, None if up is None else amount + up)


def rounding(cost: float) -> float:
    """Money that the audit does not tell from nothing."""
    return 0.01 + _TIGHTEST * abs(cost)


def _margin(schedule: Schedule) -> float | None:
    if schedule.total_cost is None or schedule.lower_bound is None:
        return None
    margin = schedule.total_cost - schedule.lower_bound
    return max(margin, 0.0) if margin >= -rounding(schedule.total_cost) else None


def tighten_difference(
    first: Side,
    second: Side,
    settings: Settings | None = None,
    progress: OnProgress | None = None,
    report: OnPair | None = None,
) -> tuple[Schedule, Schedule]:
    """Both schedules, no dearer and no less proven. `report` hears each better pair as it is found.

    Each side is proven to `settings.gap`, if there is one, and then towards a share of the difference within the
    solver's usual budget of work. `settings.seconds` caps each side. If only one is served, it is proven by itself.
    """
    return _Proof([first, second], settings or Settings(), progress, report).run()


class _Proof:
    def __init__(
        self, sides: list[Side], settings: Settings, progress: OnProgress | None, report: OnPair | None
    ) -> None:
        self.sides, self.settings, self.progress, self.report = sides, settings, progress, report
        self.spent = [0.0, 0.0]  # seconds

    @property
    def schedules(self) -> tuple[Schedule, Schedule]:
        return self.sides[0].schedule, self.sides[1].schedule

    def run(self) -> tuple[Schedule, Schedule]:
        improvable = [index for index, side in enumerate(self.sides) if side.schedule.feasible]
        asked = self.settings.gap is not None
        start = 0.6 * asked
        for index in improvable * asked:
            self.tighten(index, None, (start * index / 2, start * (index + 1) / 2))
        for begin, end in pairwise(_PASSES):
            marks = [start + (1 - start) * (begin + (end - begin) * half / 2) for half in range(3)]
            # A side that missed its aim has spent its budget, and is not asked again.
            improvable = [i for i in improvable if self.tighten(i, self.aim(i), (marks[i], marks[i + 1]))]
        return self.schedules

    def aim(self, index: int) -> float:
        cost, found = abs(self.sides[index].schedule.total_cost or 0), difference(*self.schedules)
        loosest = cost * (_LOOSEST if self.settings.gap is None else self.settings.gap / 100)
        return max(min(SHARE_OF_DIFFERENCE * abs(found.amount), loosest) if found else loosest, _TIGHTEST * cost)

    def tighten(self, index: int, aim: float | None, bar: tuple[float, float]) -> bool:
        """To the gap that was asked for, where `aim` is None. Says whether the aim is met."""
        side, cap = self.sides[index], self.settings.seconds
        left = None if cap is None else cap - self.spent[index]
        if not self.meets(index, aim) and (left is None or left > 0):
            shown, began = part_of(self.progress, *bar, side.title), monotonic()

            def hear(step: Progress) -> None:
                if step.schedule:
                    self.take(index, step.schedule)
                if shown:
                    shown(step)

            gap = self.settings.gap if aim is None else None  # only a gap that people ask for lifts the budget
            settings = self.settings.model_copy(update={"seconds": left, "gap": gap})
            self.take(index, solver.tighten(side.scenario, side.schedule, settings, hear, margin=aim))
            self.spent[index] += monotonic() - began
        return self.meets(index, aim)

    def meets(self, index: int, aim: float | None) -> bool:
        margin = _margin(self.sides[index].schedule)
        return aim is not None and margin is not None and margin <= aim

    def take(self, index: int, better: Schedule) -> None:
        side = self.sides[index]
        if side.fixed:
            better = side.schedule.model_copy(update={"lower_bound": better.lower_bound})
        changed = (better.total_cost, better.lower_bound) != (side.schedule.total_cost, side.schedule.lower_bound)
        self.sides[index] = replace(side, schedule=better)
        if changed and self.report:
            self.report(*self.schedules)
