"""Runs HiGHS's searches within the budget, and keeps the best bound that they have proven."""

from collections.abc import Callable
from math import inf

from htgs.solver.aim import Aim
from htgs.solver.arrays import Bools, Floats
from htgs.solver.integer.budget import Meter, share_left, starting_work, usual_work, work_worth_spending
from htgs.solver.integer.program import IntegerProgram, Outcome
from htgs.solver.integer.windows import Window, Windows
from htgs.solver.programs.highs import Options, Tick

STAGE = "Proving the margin"
_ASKED_EFFORT = 4  # times the usual work, for the steps before the last, where a gap was asked for
_NEWS = 0.1  # a bound that closes this share of the margin is reported at once
_GREED = 1.5  # a window may take so many times its even share of the work that is left, since most need less
_LARGEST_WINDOW = 9000  # columns and rows: with more units than that, whole numbers add little to an hour
_HOPELESS = 0.02  # windows that close no more of the margin with half of their work are given up
_WINDOW_GAP = 0.02  # of the margin that is aimed at: a window that is this near its optimum is done
_OWN_GAP = 0.05  # of the margin: the rest is the hull's optimism, which no search can close


class Prover:
    def __init__(self, integer: IntegerProgram, aim: Aim, bound: float, publish: Callable[[float], None]) -> None:
        """`publish` hears each bound."""
        self.integer, self.incumbents, self.clock = integer, integer.incumbents, integer.clock
        self.aim, self.bound, self.publish = aim, bound, publish
        self.size = integer.program.size
        self.budget, self.spent = usual_work(self.size) * (_ASKED_EFFORT if aim.was_asked else 1), 0.0
        self._is_solved = False  # the whole program, so that no search has more to give

    @property
    def is_worth_starting(self) -> bool:
        """On a large day HiGHS would spend the budget on getting started."""
        return not self.incumbents.best or self.aim.was_asked or 2 * starting_work(self.size) <= self.budget

    def raise_bound(self, bound: float) -> None:
        self.bound = max(self.bound, bound)
        self.publish(self.bound)

    def margin(self, bound: float = -inf) -> float:
        """As a share of the cost."""
        cost = self.incumbents.best_cost
        return (cost - max(bound, self.bound)) / abs(cost) if cost else inf

    def goes_on(self) -> bool:
        return not (self.aim.is_met(self.incumbents.best_cost, self.bound) or self.clock.is_up())

    def _allowance(self, bound: float = -inf) -> float:
        return work_worth_spending(self.budget, self.margin(bound))

    def work_left(self, bound: float = -inf) -> float:
        return inf if self.aim.was_asked else self._allowance(bound) - self.spent

    def search(self, share: float, options: Options, fixed: tuple[Bools, Floats] | None = None) -> Outcome | None:
        """With this share of the budget. None where nothing is left to prove, or the work would not even start it."""
        size = self.size * (share_left(*fixed) if fixed else 1)
        if self._is_solved or not self.goes_on() or starting_work(size) > self.work_left():
            return None
        meter, work = Meter(size), max(share * self._allowance(), 2 * starting_work(size))
        # A small day's bound stands still, and then leaps.
        may_stall = work < inf and not self.incumbents.system.problem.is_small

        def should_stop(tick: Tick) -> bool:
            self._charge(meter, tick)
            if (cost := self.incumbents.best_cost) is None:
                return meter.work > min(work, self.work_left()) or (may_stall and meter.has_stalled)
            bound = -inf if fixed or tick.bound == inf else tick.bound
            if bound - self.bound > _NEWS * (cost - self.bound):
                self.raise_bound(bound)
            out_of_work = meter.work > min(work, self.work_left(bound)) or (may_stall and meter.has_stalled)
            is_all_but_solved = work < inf and tick.cost - tick.bound < _OWN_GAP * (cost - tick.bound)
            self._is_solved = is_all_but_solved and not (fixed or self.aim.was_asked)
            return out_of_work or is_all_but_solved or self.aim.is_met(cost, bound)

        outcome = self.integer.search(should_stop, options, fixed=fixed)
        self.spent += meter.work
        self._is_solved |= outcome.finished and not fixed
        if not outcome.finished:
            self.clock.is_up()  # which marks the schedule as cut short, if it was the time that ran out
        return outcome

    def search_windows(self, width_h: int, share: float, options: Options) -> None:
        """Raises the bound by windows of so many hours, which divide this share of the budget among them."""
        hours, cost = self.incumbents.system.problem.hours, self.incumbents.best_cost
        is_small = self.aim.was_asked or self.size * width_h / hours <= _LARGEST_WINDOW
        if not (is_small and width_h < hours and cost is not None and self.goes_on()):
            return
        if not (windows := self.integer.windows):
            return
        waiting, work = windows.of_width(width_h), min(share * self._allowance(), self.work_left())
        until, relaxed = self.spent + work, windows.optimum.cost
        least_gain = _HOPELESS * (cost - relaxed)
        while waiting and self.goes_on():
            if self.spent > until - work / 2 and windows.bound - relaxed < least_gain:
                break
            own_work = (until - self.spent) * min(1, _GREED / len(waiting))
            self._search_window(windows, waiting.pop(), own_work, options)
            self.bound = max(self.bound, windows.bound)
        self.publish(self.bound)

    def _search_window(self, windows: Windows, window: Window, work: float, options: Options) -> None:
        meter, best = Meter(window.program.size), self.incumbents.nearest
        if not best or meter.work > work:
            return

        def should_stop(tick: Tick) -> bool:
            self._charge(meter, tick)
            return meter.work > work or tick.cost - tick.bound < _WINDOW_GAP * self.aim.margin(best.cost)

        start = self.integer.relaxation.whole_numbers(best.commitment, best.solution)
        windows.search(window, start, options, should_stop, self.clock.seconds_left)
        self.spent += meter.work

    def _charge(self, meter: Meter, tick: Tick) -> None:
        meter.charge(tick)
        clock = self.clock
        done = clock.seconds_used / clock.seconds if self.aim.was_asked else (self.spent + meter.work) / self.budget
        clock.report(STAGE, done, self.incumbents.best_cost)
