"""The default method's proof, and HiGHS as it really behaves."""

from dataclasses import replace

import highspy
import pytest

from htgs.audit import audit
from htgs.scenario import parse_scenario
from htgs.solver import run as run_module
from htgs.solver import solve, tighten
from htgs.solver.programs.highs import LinearSolver, SolverError
from htgs.solver.programs.linear import Program
from htgs.solver.settings import Settings
from tests.studies.days import day, unit
from tests.support import ROOT, example, read_json

GA = Settings(method="ga")
SYSTEMS = ROOT / "tests" / "data" / "small_systems"
KAZARLIS_BEST = 563_937.69


def small_system(name):
    return parse_scenario(read_json(SYSTEMS / f"{name}.json")), read_json(SYSTEMS / "references.json")[name]["best"]


@pytest.fixture(scope="module")
def kazarlis():
    return solve(example("kazarlis_10"), GA)


@pytest.mark.parametrize("name", ["island_with_storage", "river_in_millions"])
def test_a_small_system_is_near_its_best_and_proven_so(name):
    scenario, best = small_system(name)
    schedule = solve(scenario)
    assert schedule.method == "hybrid"
    assert schedule.lower_bound <= best and schedule.total_cost < 1.001 * best and schedule.gap < 0.02


def test_the_ga_alone_finds_a_small_river_s_best_with_no_integer_solver(monkeypatch):
    monkeypatch.delattr("htgs.solver.integer.program.IntegerSolver")
    scenario, best = small_system("river_and_one_unit")
    assert solve(scenario, GA).total_cost < 1.001 * best


def test_the_ga_alone_puts_a_store_of_many_small_pumps_to_use():
    day, best = small_system("island_with_storage")
    assert solve(day, GA).total_cost < 1.01 * best


def test_the_ga_s_answer_is_reported_whole_before_the_proof_and_a_seed_repeats(kazarlis):
    scenario, heard = example("kazarlis_10"), []
    schedule = solve(scenario, progress=heard.append)
    interim = [progress.schedule for progress in heard if progress.schedule]
    assert (interim[0].thermal, interim[0].lower_bound) == (kazarlis.thermal, kazarlis.lower_bound)
    assert all(audit(scenario, each).passed for each in interim)
    assert kazarlis.gap > 0.005 and schedule.gap <= 0.001
    assert solve(scenario) == schedule


def test_a_day_too_large_for_the_budget_is_left_to_the_ga_unless_a_gap_is_asked_for(kazarlis, monkeypatch):
    monkeypatch.setattr("htgs.solver.integer.budget.USUAL_WORK", 1)
    day = example("kazarlis_10")
    with monkeypatch.context() as no_search:
        no_search.delattr("htgs.solver.programs.highs.IntegerSolver.solve")
        assert tighten(day, kazarlis).lower_bound >= kazarlis.lower_bound
    assert tighten(day, kazarlis, Settings(gap=0.1)).gap <= 1e-3 < kazarlis.gap


def test_tightening_stops_at_the_margin_that_was_asked_for(kazarlis):
    scenario = example("kazarlis_10")
    loose, tight = tighten(scenario, kazarlis, margin=1e4), tighten(scenario, kazarlis, Settings(gap=0.02))
    assert loose.lower_bound == kazarlis.lower_bound
    assert tight.gap <= 2e-4 and tight.lower_bound <= KAZARLIS_BEST and tight.total_cost <= kazarlis.total_cost


def test_a_false_bound_is_dropped_and_said_and_never_clamped(monkeypatch):
    def too_high(system):
        relaxed = relax(system)
        return replace(relaxed, solution=replace(relaxed.solution, cost=1.01 * relaxed.cost))

    relax = run_module.relax
    monkeypatch.setattr(run_module, "relax", too_high)
    with pytest.warns(run_module.FalseBoundWarning):
        schedule = solve(day([100, 300]))
    assert schedule.feasible and schedule.lower_bound is None
    assert "no margin is proven" in schedule.notices[0]


@pytest.mark.parametrize(("mw", "price", "method"), [(1e7, 1e4, "hybrid"), (1e12, 1e9, "hybrid"), (1e12, 1e9, "exact")])
def test_a_huge_backstop_changes_nothing(mw, price, method):
    data = example("kazarlis_10").to_dict()
    data["thermal"].append(unit("Backstop", price, mw, max_reserve_mw=0))
    schedule = solve(parse_scenario(data), Settings(method=method))
    assert schedule.total_cost == pytest.approx(KAZARLIS_BEST, rel=1e-7)
    assert schedule.gap <= 0.001 and not any(schedule.thermal["Backstop"].on)


@pytest.mark.parametrize("method", ["hybrid", "ga", "exact"])
def test_a_huge_backstop_serves_what_nothing_else_can(method):
    thermal = [unit("Coal", 20, 100, min_mw=40), unit("Backstop", 1e9, 1e12)]
    assert solve(day([80, 103], thermal=thermal), Settings(method=method)).total_cost == pytest.approx(
        3e9 + 3600, abs=1
    )


def test_huge_limits_on_trade_and_a_store_stand_for_no_limit():
    market = {"name": "Market", "price": [10, 90], "buy_mw": 1e12, "sell_mw": 1e12}
    battery = {"name": "Battery", "max_mw": 1e12, "capacity_mwh": 80, "initial_mwh": 0, "efficiency": 0.8}
    scenario = day([100, 100], thermal=[unit("Coal", 20, 200, min_mw=50)], trade=[market], energy_storage=[battery])
    assert solve(scenario).total_cost == pytest.approx(10 * 200 + 20 * 200 - 90 * 180)


def test_a_program_may_run_highs_on_other_threads_before_and_after():
    def run_on_two_threads():
        highs = highspy.Highs()
        highs.silent()
        highs.setOptionValue("threads", 2)
        highs.addVariable(0, 1)
        return highs.run()

    try:
        assert run_on_two_threads() == highspy.HighsStatus.kOk
        assert solve(day([100, 300])).feasible
        assert run_on_two_threads() == highspy.HighsStatus.kOk
    finally:
        highspy.Highs.resetGlobalScheduler(True)


def test_an_error_from_highs_is_raised_as_one():
    program = Program(1.0)
    program.add(program.rows(1, 0, 1), program.columns(1), 1e30)
    with pytest.raises(SolverError, match="loading a program"):
        LinearSolver(program)
