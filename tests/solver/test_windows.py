"""The bound from windows of hours (B3), against the optimum of the whole mixed-integer program."""

from math import inf

import pytest

from htgs.solver.clock import Clock
from htgs.solver.incumbents import Incumbents
from htgs.solver.integer.program import IntegerProgram
from htgs.solver.problem import Problem
from htgs.solver.programs.relaxation import relax
from htgs.solver.programs.system import System
from tests.solver.random_days import random_day
from tests.studies.days import day, unit

TO_THE_END = {"mip_rel_gap": 0.0}


def never(_):
    return False


def solved(scenario):
    """The day's windows, its optimum and that optimum's whole numbers."""
    system = System(Problem(scenario))
    integer = IntegerProgram(Incumbents(system), relax(system), Clock(None, None), fineness=1)
    if not (answers := integer.search(never, TO_THE_END).answers):
        return None
    best = answers[-1]
    return integer.windows, best.cost, integer.relaxation.whole_numbers(best.commitment, best.solution)


def bound_by(windows, start, *widths_h):
    for width_h in widths_h:
        for window in windows.of_width(width_h):
            windows.search(window, start, TO_THE_END, never, inf)
    return windows.bound


def test_the_bound_lies_between_the_relaxation_and_the_optimum_on_random_days():
    scenarios = (random_day(seed, curved=seed % 2, today=seed % 3) for seed in range(70))
    days = [found for scenario in scenarios if 1 < scenario.hours < 6 and (found := solved(scenario))]
    raised = 0
    for windows, optimum, start in days:
        rounding = 1e-6 * abs(optimum)
        bound = bound_by(windows, start, 1, 2, 3)
        assert windows.optimum.cost <= bound <= optimum + rounding
        assert bound_by(windows, start, windows.hours) == pytest.approx(optimum, abs=rounding)
        raised += bound > windows.optimum.cost + rounding
    assert raised > len(days) / 2 > 5


def test_what_whole_numbers_add_in_separate_hours_adds_up():
    # At each peak, a fifth of the peaker would pay a fifth of its no-load cost.
    peaker = unit("Peaker", 30, 100, min_mw=10, cost_fixed=1000, initial_h=-5)
    windows, optimum, start = solved(day([120, 80, 80, 120], thermal=[unit("Coal", 20, 100), peaker]))
    assert windows.optimum.cost == pytest.approx(360 * 20 + 2 * (20 * 30 + 200))
    assert [window.hours for window in windows.of_width(1)] == [range(1), range(3, 4)]
    assert bound_by(windows, start, 1) == pytest.approx(windows.optimum.cost + 2 * 800) == optimum
