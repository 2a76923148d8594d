"""A difference is proven by its own size."""

import pytest
from pytest import approx

from htgs import solver
from htgs.schedule import Schedule
from htgs.solver.settings import Settings
from htgs.studies.proof import Difference, Side, difference, tighten_difference
from htgs.studies.saving import SavingProgress, saving_between, saving_sentence, storage_saving
from tests.studies.days import day, lake


def costing(cost, bound):
    return Schedule(total_cost=cost, lower_bound=bound)


def loosened(scenario, by):
    found = solver.solve(scenario, Settings(method="ga"))
    return found.model_copy(update={"lower_bound": found.total_cost - by})


@pytest.fixture
def asked(monkeypatch):
    """The gap and the margin of each call to the solver's `tighten`, which still runs."""
    calls, tighten = [], solver.tighten

    def heard(scenario, schedule, settings, progress, margin):
        calls.append((settings.gap, margin))
        return tighten(scenario, schedule, settings, progress, margin)

    monkeypatch.setattr(solver, "tighten", heard)
    return calls


def test_each_limit_sets_one_side_s_bound_against_the_other_s_cost():
    assert difference(costing(100, 98), costing(130, 129)) == Difference(30, 29, 32)
    assert difference(costing(-100, None), costing(-130, -131)) == Difference(-30, -31, None)
    assert difference(costing(100, 98), Schedule(status="infeasible")) is None


def test_a_false_bound_is_dropped_and_said_to_be():
    assert difference(costing(100, 101), costing(130, 129)) == Difference(30, 29, None)
    scenario = day(pumped_storage=[lake()])
    saving = saving_between(scenario, costing(9300, 9300), costing(11_000, 11_500))
    assert (saving.saving, saving.saving_low) == (1700, None)
    assert "a lower bound turned out false" in saving_sentence(scenario, saving)


def test_a_margin_that_is_small_beside_the_cost_is_closed_if_large_beside_the_difference(asked):
    low, high, pairs = day([100, 300]), day([100, 301]), []
    sides = Side(low, loosened(low, 5)), Side(high, loosened(high, 5))
    found = difference(*tighten_difference(*sides, report=lambda *pair: pairs.append(pair)))
    assert asked == [(None, approx(1)), (None, approx(1))]
    assert (found.amount, found.low, found.high) == approx((50, 50, 50), abs=1)
    assert difference(*pairs[-1]) == found


def test_a_gap_that_is_asked_for_holds_however_large_the_difference(asked):
    low, high = day([100, 100]), day([100, 400])
    proven = tighten_difference(Side(low, loosened(low, 2)), Side(high, loosened(high, 5)), Settings(gap=0.001))
    assert asked[:2] == [(0.001, None)] * 2
    assert all(side.gap <= 1e-5 for side in proven)


def test_a_fixed_side_keeps_its_schedule_and_gains_only_a_bound():
    scenario, seen = day(pumped_storage=[lake()]), loosened(day(pumped_storage=[lake(final_volume_1000m3=360)]), 9000)
    kept, _ = tighten_difference(Side(scenario, seen, fixed=True), Side(day(), loosened(day(), 0)))
    assert (kept.total_cost, kept.thermal) == (seen.total_cost, seen.thermal)
    assert 4000 < kept.lower_bound <= 9300.01


def test_a_whole_saving_is_reported_before_its_proof():
    heard = []
    saving = storage_saving(day(pumped_storage=[lake()]), progress=heard.append)
    first = next(step for step in heard if isinstance(step, SavingProgress))
    assert first.fraction < 0.5 and first.saving.saving == approx(1700)
    assert {side.method for side in (saving.with_storage, saving.without_storage)} == {"hybrid"}
