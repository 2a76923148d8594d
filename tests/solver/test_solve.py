"""Whole solves: the answers, their bounds, and what a caller may ask for."""

import numpy as np
import pytest

from htgs.audit import audit
from htgs.scenario import parse_scenario
from htgs.scenario.adjust import Adjustments, apply
from htgs.solver import solve
from htgs.solver.run import Run
from htgs.solver.settings import Settings
from tests.solver.random_days import random_day
from tests.studies.days import day, lake, unit
from tests.support import SHARED, SMALL, example, needs_shared, read_json, referee_faults, shared_case, small

WORKED_COSTS = {name: row["cost"] for name, row in read_json(SMALL / "expected.json").items() if "cost" in row}
SUMMER_BEST = 139_552_161
GA = Settings(method="ga")

every_search = pytest.mark.parametrize("method", ["hybrid", "ga", "exact"])
all_methods = pytest.mark.parametrize("method", ["hybrid", "ga", "exact", "paper"])


@pytest.fixture(scope="module")
def summer():
    return solve(example("taipower_summer"), GA)


@every_search
@pytest.mark.parametrize("name", WORKED_COSTS)
def test_a_worked_day_costs_what_it_does_on_paper(name, method):
    run = Run(small(name), Settings(method=method))
    schedule = run.solve()
    assert schedule.total_cost == pytest.approx(WORKED_COSTS[name], abs=1e-7)
    assert schedule.lower_bound <= schedule.total_cost
    assert schedule.lower_bound <= run.bound <= WORKED_COSTS[name] + 1e-6


@pytest.mark.parametrize(
    ("rule", "load_mw", "coal_mwh"),
    [
        ({"min_mw": 100, "min_down_h": 2}, [200, 50, 200], 200),
        ({"min_mw": 100, "min_up_h": 2, "initial_h": -5}, [200, 50, 200], 200),
        ({"min_down_h": 3, "initial_h": -1}, [200, 200, 200], 200),
        ({"ramp_up_mw": 50, "initial_mw": 100}, [100, 200], 250),
        ({"ramp_down_mw": 50, "min_mw": 50}, [200, 100], 250),
        ({"start_mw": 60, "initial_h": -5}, [200], 60),
        ({"stop_mw": 60, "min_mw": 50}, [200, 0], 60),
    ],
)
def test_the_exact_solver_proves_what_a_thermal_rule_costs(rule, load_mw, coal_mwh):
    scenario = day(load_mw, thermal=[unit("Coal", 20, 200, **rule), unit("Oil", 50, 300)])
    schedule, cost = solve(scenario, Settings(method="exact")), 20 * coal_mwh + 50 * (sum(load_mw) - coal_mwh)
    assert (schedule.lower_bound, schedule.total_cost) == pytest.approx((cost, cost))


@pytest.mark.parametrize(
    ("name", "best", "within"),
    [("kazarlis_10", 563_937.69, 1e-8), ("kazarlis_100", 5_597_770, 1e-3), ("four_reservoirs", 926_014.57, 1e-4)],
)
def test_a_benchmark_reaches_its_best_known_cost(name, best, within):
    schedule = solve(example(name), GA)
    assert schedule.total_cost == pytest.approx(best, rel=within)
    assert schedule.lower_bound < best


def test_the_summer_day_is_near_the_best_known_is_proven_so_and_spills_nothing(summer):
    assert summer.total_cost == pytest.approx(SUMMER_BEST, rel=1e-3)
    assert summer.lower_bound < SUMMER_BEST and summer.gap < 0.005
    assert max(max(plant.spill_m3s) for plant in summer.hydro.values()) < 1e-6


@needs_shared
@pytest.mark.parametrize("name", ["recorded_2024_07_19", "recorded_2026_01_14", "rts_gmlc_2020_07_06"])
def test_the_referee_passes_an_outside_case(name):
    scenario, best = shared_case(name), read_json(SHARED / "cases" / "references.json")[name]["best"]
    schedule = solve(scenario, GA)
    assert referee_faults(scenario, schedule) == []
    assert schedule.lower_bound < best and schedule.total_cost < best * 1.002


@pytest.mark.parametrize("seed", range(36))
def test_the_search_agrees_with_the_exact_solver_on_a_random_day(seed):
    scenario = random_day(seed, curved=seed % 2, today=seed % 3)
    runs = Run(scenario, GA), Run(scenario, Settings(method="exact", seconds=2))
    found, exact = (run.solve() for run in runs)
    assert found.feasible == exact.feasible
    if found.feasible:
        assert audit(scenario, found).passed and audit(scenario, exact).passed
        assert found.total_cost <= exact.total_cost + 0.02 * abs(exact.total_cost)
        bounds = found.lower_bound, exact.lower_bound, *(run.bound for run in runs)
        cheapest = min(found.total_cost, exact.total_cost)
        assert max(bounds) <= cheapest + 1e-7 * abs(cheapest)
        for run in runs:
            assert run.incumbents.nearest.cost == pytest.approx(run.incumbents.best_cost, rel=1e-4)
    else:
        assert found.shortfalls and exact.shortfalls


def test_a_seed_repeats_a_run_and_another_does_not():
    first, again, other = (solve(example("kazarlis_100"), Settings(method="ga", seed=seed)) for seed in (1, 1, 2))
    assert first == again
    assert first.thermal != other.thermal


def test_evolution_improves_on_its_seeds():
    scenario = example("kazarlis_100")
    assert solve(scenario, GA).total_cost < solve(scenario, Settings(method="ga", generations=0)).total_cost * 0.9995


@every_search
def test_a_time_limit_still_gives_an_audited_schedule(method):
    scenario = example("taipower_summer")
    schedule = solve(scenario, Settings(method=method, seconds=1e-3))
    assert schedule.stopped_early and audit(scenario, schedule).passed
    assert schedule.lower_bound < SUMMER_BEST


@every_search
def test_a_run_from_another_schedule_costs_no_more(summer, method):
    again = solve(example("taipower_summer"), Settings(method=method, seed=7, seconds=1e-3), start=summer)
    assert again.total_cost <= summer.total_cost


def test_a_start_that_breaks_the_new_rules_or_has_other_hours_does_no_harm():
    earlier = solve(day([100, 300]))
    assert solve(day([150, 300]), start=earlier).total_cost == pytest.approx(12_000)
    assert solve(day([100, 100, 100]), start=earlier).total_cost == pytest.approx(6_000)


def test_progress_only_advances_and_ends_on_the_cost():
    heard = []
    schedule = solve(example("kazarlis_10"), progress=heard.append)
    fractions = [progress.fraction for progress in heard]
    assert fractions == sorted(fractions) and fractions[-1] == 1
    assert heard[len(heard) // 2].best_cost and heard[-1].best_cost == schedule.total_cost


def test_the_price_is_that_of_the_last_unit_and_water_is_worth_what_it_replaces():
    schedule = solve(small("fill_the_reservoir"))
    (dam,), (plant,) = schedule.hydro.values(), small("fill_the_reservoir").hydro
    assert max(schedule.price_per_mwh) == pytest.approx(50)
    assert dam.water_value_per_1000m3[-1] == pytest.approx(50 * plant.curves[0].beta / 3.6)
    assert solve(day([100, 300])).price_per_mwh == pytest.approx([20, 50])


def test_a_plant_idles_on_a_trickle_only_where_its_reserve_is_needed():
    storage = [lake(min_mw=0, initial_volume_1000m3=100, final_volume_1000m3=99)]
    schedule = solve(day([200, 200], thermal=[unit("Coal", 20, 200)], pumped_storage=storage, reserve_mw=[0, 30]))
    first, second = schedule.pumped_storage["Lake"].discharge_m3s
    assert second > 0 and (first == 0 or first > 1e-3)


@all_methods
def test_a_day_with_nothing_to_schedule(method):
    data = {"load_mw": [50, 80], "prescheduled": [{"name": "Wind", "mw": 100, "min_mw": 0}]}
    assert solve(parse_scenario(data), Settings(method=method)).prescheduled["Wind"].mw == pytest.approx([50, 80])
    short = solve(parse_scenario(data | {"load_mw": [50, 130]}), Settings(method=method))
    assert [str(shortfall) for shortfall in short.shortfalls] == ["Hour 2 is 30 MW short of supply."]


@all_methods
def test_a_shortage_is_proven_and_has_no_cost(method):
    schedule = solve(small("short_of_reserve"), Settings(method=method))
    assert [str(shortfall) for shortfall in schedule.shortfalls] == ["Hour 18 is 10 MW short of reserve."]
    assert schedule.proven_infeasible and schedule.total_cost is None


def test_a_gap_between_units_is_proven_only_by_the_integer_solver():
    scenario = day([30], thermal=[unit("Coal", 20, 100, min_mw=50)])
    found, exact = solve(scenario, GA), solve(scenario, Settings(method="exact"))
    assert [str(shortfall) for shortfall in found.shortfalls] == ["Hour 1 has 20 MW too much supply."]
    assert (found.proven_infeasible, exact.proven_infeasible) == (False, True)
    assert solve(scenario).proven_infeasible


def test_a_drought_is_blamed_on_water():
    schedule = solve(apply(example("taipower_summer"), Adjustments(sliders={"inflow": -100, "load": -20})))
    assert {shortfall.kind for shortfall in schedule.shortfalls} == {"water"}
    assert "head" not in " ".join(map(str, schedule.shortfalls))


@pytest.mark.parametrize("factor", [1e-6, 1e6])
def test_the_currency_changes_nothing(factor):
    data = example("kazarlis_10").to_dict()
    for row in data["thermal"]:
        row |= {key: value * factor for key, value in row.items() if "cost" in key}
    assert solve(parse_scenario(data)).total_cost / factor == pytest.approx(563_937.69, rel=1e-7)


def test_convergence_ends_near_the_final_cost(summer):
    costs = np.array([point.cost for point in summer.convergence])
    assert costs[0] > costs[-1] == pytest.approx(summer.total_cost, rel=1e-3)


def test_a_shortage_is_not_proven_just_because_its_cure_is_dear():
    thermal = [unit("Coal", 1, 10_000), unit("Diesel", 1e7, 0.01, initial_h=-1)]
    schedule = solve(day([10_000.005], thermal=thermal), Settings(method="exact"))
    assert not schedule.proven_infeasible
