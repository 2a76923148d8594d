"""Valid days at the edges of the model."""

import pytest

from htgs.solver import solve
from htgs.solver.settings import Settings
from htgs.studies.saving import storage_saving
from htgs.web.plan.answer import saving_tile
from tests.studies.days import day, lake, unit

all_methods = pytest.mark.parametrize("method", ["ga", "exact", "paper"])


def dam(alpha=0, beta=1, **fields):
    volumes = {"min_volume_1000m3": 0, "max_volume_1000m3": 3600, "initial_volume_1000m3": 1800}
    curves = [{"volume_1000m3": 0, "alpha": alpha, "beta": beta, "gamma": 0}]
    return {"name": "Dam", "max_mw": 100, "max_discharge_m3s": 100, "curves": curves} | volumes | fields


@all_methods
@pytest.mark.parametrize("limits", [{"min_mw": 40, "max_discharge_m3s": 20}, {"max_mw": 10, "min_discharge_m3s": 50}])
def test_a_must_run_plant_that_cannot_keep_its_output_limits_is_named(limits, method):
    schedule = solve(day(hydro=[dam(must_run=True, inflow_m3s=60, **limits)]), Settings(method=method))
    assert schedule.proven_infeasible
    assert [str(shortfall) for shortfall in schedule.shortfalls] == [
        "Dam cannot keep its output limits in hours 1–2 at the head that it has then."
    ]


@all_methods
def test_a_plant_with_no_water_holds_no_reserve(method):
    thermal = [unit("Coal", 20, 100), unit("Oil", 50, 100, cost_fixed=700)]
    scenario = day([100], thermal=thermal, hydro=[dam(initial_volume_1000m3=0)], reserve_mw=30)
    assert solve(scenario, Settings(method=method)).total_cost == pytest.approx(2_700)


@all_methods
def test_a_cold_start_may_be_cheaper_than_a_hot_one(method):
    starts = {"start_cost": 5_000, "cold_after_h": 3, "cold_start_cost": 0}
    thermal = [unit("Coal", 20, 100), unit("Oil", 50, 100, min_mw=10, **starts)]
    assert solve(day([150, 50, 150], thermal=thermal), Settings(method=method)).total_cost == pytest.approx(10_300)


def test_the_exact_solver_finds_the_falling_side_of_a_curve():
    full = dam(-0.02, 2.4, max_mw=60, inflow_m3s=95, max_spill_m3s=0, initial_volume_1000m3=3600)
    schedule = solve(day([100], hydro=[full]), Settings(method="exact"))
    assert schedule.hydro["Dam"].discharge_m3s == pytest.approx([95])


def test_a_time_limit_ends_a_search_that_finds_nothing():
    schedule = solve(day([30] * 24, thermal=[unit("Coal", 20, 100, min_mw=50)]), Settings(seconds=1e-3))
    assert schedule.stopped_early and not schedule.feasible


def test_storage_is_called_needed_only_where_that_is_proven():
    scenario = day([30, 100], thermal=[unit("Coal", 20, 150, min_mw=50)], pumped_storage=[lake()])
    assert "Likely needed" in str(saving_tile(scenario, storage_saving(scenario, Settings(method="ga"))))
    assert "'Needed'" in str(saving_tile(scenario, storage_saving(scenario, Settings(method="exact"))))
