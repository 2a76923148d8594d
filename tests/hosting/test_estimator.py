"""The estimate, each in a real process."""

import pytest

from htgs import solver
from htgs.web.jobs import estimator
from htgs.web.jobs.estimator import Estimate, Estimator, Reference
from htgs.web.jobs.limits import Limits
from tests.support import example, small

DAY = small("storage_pays")
ROOMY = Limits(600, 4000)


@pytest.fixture(autouse=True)
def patient(monkeypatch):
    monkeypatch.setattr(estimator, "MOST_SECONDS", 120)


def loaded(*load_mw, **changes):
    return DAY.model_copy(update={"load_mw": list(map(float, load_mw)), **changes})


def test_an_estimate_is_the_reference_plus_the_relaxations_difference_and_never_solved_here(monkeypatch):
    rise = solver.relaxed_cost(loaded(100, 320)) - solver.relaxed_cost(DAY)
    monkeypatch.delattr(solver, "relaxed_cost_and_shedding")
    own = Estimator(ROOMY)
    assert own.estimate(loaded(100, 320), Reference("run", DAY, 10_000)) == Estimate(
        "about", pytest.approx(10_000 + rise)
    )
    assert own.estimate(loaded(100, 320), Reference("run", None, 10_000)).cost == pytest.approx(10_000 + rise)


def test_with_no_reference_it_is_a_lower_bound():
    found = Estimator(ROOMY).estimate(DAY, None)
    assert found.kind == "at least" and 0 < found.cost <= 9300.01


def test_it_warns_of_a_day_that_cannot_be_served():
    own = Estimator(ROOMY)
    assert own.estimate(loaded(100, 9000), None) == Estimate("unservable")
    assert [own.estimate(loaded(100, mw, unserved_price=1e3), None).sheds_load for mw in (300, 9000)] == [False, True]


def test_it_is_bounded_in_time_and_number(monkeypatch):
    assert Estimator(Limits(0.01, 4000)).estimate(example("taipower_summer"), None) == Estimate("none")
    monkeypatch.setattr(estimator, "MOST_AT_ONCE", 0)
    assert Estimator(ROOMY).estimate(DAY, None) == Estimate("busy")
