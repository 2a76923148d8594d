from itertools import groupby

import numpy as np
import pytest

from htgs.errors import InputError
from htgs.scenario import parse_scenario
from htgs.solver import solve
from htgs.solver.clock import Clock
from htgs.solver.incumbents import Incumbents
from htgs.solver.paper import search
from htgs.solver.paper.costing import Committed, Costs, Remainder, SupplyCurves
from htgs.solver.paper.evolution import Evolution
from htgs.solver.paper.river import River
from htgs.solver.paper.shaving import shave_with_river, shave_with_storage
from htgs.solver.paper.storage import Storage
from htgs.solver.problem import Problem
from htgs.solver.programs.system import System
from htgs.solver.settings import Settings
from tests.support import SMALL, example, needs_shared, read_json, referee_faults, small

FIG_13_COST = 143_617_638
SOLVABLE = {name: day["cost"] for name, day in read_json(SMALL / "expected.json").items() if "cost" in day}


def searched(scenario, progress=None, seconds=None, **settings):
    """The paper's own plan and its clock, with no other method to fall back on."""
    clock = Clock(seconds, progress)
    return *search(Problem(scenario), Settings(method="paper", **settings), clock), clock


def dispatched(scenario, **settings):
    plan, outputs, _ = searched(scenario, **settings)
    incumbents = Incumbents(System(Problem(scenario)))
    incumbents.dispatch(plan, outputs)
    return incumbents.best


def stages(**settings):
    heard = []
    searched(example("taipower_summer"), heard.append, generations=1, population=4, **settings)
    return [stage for stage, _ in groupby(report.stage for report in heard)]


@pytest.fixture(scope="module")
def summer():
    return dispatched(example("taipower_summer"), generations=200)


def test_the_summer_day_beats_the_papers_own_schedule_and_spills_nothing(summer):
    assert summer.total_cost < FIG_13_COST
    assert max(max(plant.spill_m3s) for plant in summer.hydro.values()) == 0


@needs_shared
def test_the_referee_passes_the_summer_day(summer):
    assert referee_faults(example("taipower_summer"), summer) == []


@pytest.mark.parametrize(("name", "cost"), SOLVABLE.items())
def test_the_small_days_get_their_known_cost(name, cost):
    assert dispatched(small(name), generations=30).total_cost == pytest.approx(cost, abs=0.01)


def test_the_method_gives_a_schedule_with_a_bound_and_its_convergence():
    schedule = solve(small("storage_pays"), Settings(method="paper", generations=20))
    assert (schedule.method, schedule.total_cost) == ("paper", pytest.approx(9300))
    assert schedule.lower_bound <= schedule.total_cost
    assert [point.stage for point in schedule.convergence][:1] == ["Unit commitment"]


def test_a_seed_repeats_and_another_differs():
    day = example("taipower_summer")
    first, again, other = (searched(day, seed=seed, generations=5, population=9) for seed in (1, 1, 2))
    assert np.array_equal(first[1].discharge_m3s, again[1].discharge_m3s)
    assert np.array_equal(first[0].on, again[0].on)
    assert not np.array_equal(first[0].on, other[0].on)


def test_the_order_of_rivers_and_storage_is_a_setting():
    assert stages() == ["Unit commitment", "Independent plants", "Rivers", "Pumped storage"]
    assert stages(order="storage_first") == ["Unit commitment", "Independent plants", "Pumped storage", "Rivers"]


def test_evolution_lowers_the_cost_and_progress_only_advances():
    heard = []
    *_, clock = searched(example("kazarlis_10"), heard.append, generations=100)
    costs, fractions = [point.cost for point in clock.points], [report.fraction for report in heard]
    assert costs == sorted(costs, reverse=True)
    assert costs[-1] < 0.99 * costs[0]
    assert fractions == sorted(fractions)
    assert heard[-1].best_cost == costs[-1]


def test_with_no_crossover_and_no_mutation_nothing_new_arises():
    *_, clock = searched(example("kazarlis_10"), generations=40, crossover_rate=0, mutation_rate=0)
    assert len({point.cost for point in clock.points}) == 1


def test_a_time_limit_still_gives_every_plant_a_schedule():
    _, outputs, clock = searched(example("taipower_summer"), seconds=1e-6, generations=20_000)
    assert clock.ran_out
    assert outputs.discharge_m3s.any(axis=1).all()


def test_no_cost_is_shown_while_the_day_is_not_served():
    heard = []
    *_, clock = searched(small("short_of_reserve"), heard.append, generations=10)
    assert (clock.points, {report.best_cost for report in heard}) == ([], {None})


def test_units_are_committed_against_a_recorded_profile():
    data = small("water_only").to_dict()
    peaker = {"name": "Gas", "min_mw": 1, "max_mw": 100, "cost_fixed": 9, "cost_linear": 9, "initial_h": -1}
    day = parse_scenario(data | {"thermal": [peaker]})
    for profile, on in (([30, 0], [False, True]), ([0, 60], [True, False])):
        assert searched(day, generations=20, hydro_profile_mw=profile)[0].on.tolist() == [on]


def test_a_profile_of_the_wrong_length_is_refused():
    with pytest.raises(InputError, match="hydro_profile_mw: has 3 values, but the scenario has 2 hours"):
        solve(small("flood"), Settings(method="paper", hydro_profile_mw=[1, 2, 3]))


def test_peak_shaving_spends_the_water_on_the_highest_hours():
    data = small("water_only").to_dict() | {"load_mw": [100, 200, 175, 100]}
    data["hydro"][0]["inflow_m3s"] = 18.75
    problem = Problem(parse_scenario(data))
    river = River(problem.plants, range(1))
    mw = river.decode(shave_with_river(river, problem.net_load_mw)[None]).mw[0, 0]
    assert mw == pytest.approx([0, 50, 25, 0], abs=100 / 32)  # half a step of the gene


@pytest.mark.parametrize(("name", "pumps"), [("storage_pays", [1, 0]), ("storage_idle", [0, 0])])
def test_peak_shaving_pumps_only_where_it_pays(name, pumps):
    problem = Problem(small(name))
    storage = Storage(problem.plants, 0)
    assert storage.decode(shave_with_storage(storage, problem.net_load_mw, problem)[None]).pumps[0, 0].tolist() == pumps


def test_the_fitness_prices_start_limits_and_counts_what_is_lacking():
    curves, on = SupplyCurves(Problem(small("start_limit"))), np.ones((2, 2), dtype=bool)
    remainders = Remainder(np.array([[100.0, 100], [100, 10_000]]), np.zeros(2))
    money, lacking_mwh = Committed(curves, on).costs_by_table(remainders)
    assert (money[0], lacking_mwh[0]) == (pytest.approx(6400), 0)
    assert lacking_mwh[1] > 9000
    assert Committed(curves, on[None]).costs(Remainder(np.full(2, 100.0), np.zeros(2))).money == pytest.approx([6400])


def test_the_fitness_counts_missing_reserve():
    problem = Problem(small("short_of_reserve"))
    all_on = Committed(SupplyCurves(problem), np.ones((1, problem.units.count, problem.hours), dtype=bool))
    assert all_on.costs(Remainder(problem.net_load_mw, problem.reserve_mw)).lacking_mwh == pytest.approx([10])


def test_the_best_is_judged_at_the_full_penalty():
    def costs_of(bits):  # each 1 saves 5 and lacks 1, which pays under the first penalty only
        return Costs(100.0 - 5 * bits.sum(axis=1), bits.sum(axis=1).astype(float))

    evolution = Evolution(Settings(generations=10, population=8), Clock(None, None), (1, 10), total_weight=1)
    bests = list(evolution.generations(np.zeros((8, 20), dtype=bool), costs_of))
    assert [(best.cost, best.serves_the_day) for best in bests] == [(100, True)] * 11
