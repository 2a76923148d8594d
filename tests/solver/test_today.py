"""The rules that the paper lacks: outages, fuels, limits, stores, trade and priced shortage."""

import pytest

from htgs import InputError, check
from htgs.scenario import parse_scenario
from htgs.solver import solve
from htgs.solver.settings import Settings
from tests.studies.days import day, unit
from tests.support import ROOT, SHARED, example, needs_shared, read_json, referee_faults

DAYS = ROOT / "tests" / "data" / "small_today"
WORKED_COSTS = {name: row["cost"] for name, row in read_json(DAYS / "expected.json").items() if "cost" in row}
GA = Settings(method="ga")


def worked(name, **changes):
    return parse_scenario(read_json(DAYS / f"{name}.json") | changes)


def reasons(scenario):
    return [str(shortfall) for shortfall in solve(scenario).shortfalls]


@pytest.mark.parametrize("method", ["ga", "exact"])
@pytest.mark.parametrize("name", WORKED_COSTS)
def test_a_worked_day_costs_what_it_does_on_paper(name, method):
    assert solve(worked(name), Settings(method=method)).total_cost == pytest.approx(WORKED_COSTS[name], abs=1e-4)


def test_a_limit_s_shadow_price_is_what_one_more_unit_saves():
    assert solve(worked("co2_cap")).limits["Carbon"].shadow_price == pytest.approx([50 / 3] * 2)
    north = {"name": "North", "members": ["Oil"], "min_hourly": [0, 30]}
    scenario = day([100, 100], thermal=[unit("Coal", 20, 200), unit("Oil", 50, 200)], limits=[north])
    assert solve(scenario).limits["North"].shadow_price == pytest.approx([0, -30])


def test_a_total_binds_only_over_its_own_hours():
    evening = {"name": "Evening", "members": ["Coal"], "max_total": 150, "from_hour": 2}
    scenario = day([100] * 3, thermal=[unit("Coal", 20, 200), unit("Oil", 50, 200)], limits=[evening])
    assert solve(scenario).total_cost == pytest.approx(250 * 20 + 50 * 50)


def test_a_limit_that_cannot_be_kept_is_named_alone():
    assert reasons(worked("cap_cannot_be_met")) == [
        'The limit "Carbon" cannot be kept: the day needs at least 50 t more than its maximum of 150.'
    ]


def test_the_outage_to_blame_is_named_and_no_other():
    outages = [
        {"name": "Fire", "unit": "Coal", "from_hour": 2, "to_hour": 2},
        {"name": "Overridden", "unit": "Coal", "from_hour": 2, "to_hour": 2, "available_mw": 150},
        {"name": "Harmless", "unit": "Oil", "to_hour": 1},
    ]
    scenario = day([100, 100], thermal=[unit("Coal", 20, 200), unit("Oil", 50, 60)], outages=outages)
    assert reasons(scenario) == ["Hour 2 is 40 MW short of supply.", 'The outage "Fire" takes Coal out in hour 2.']


def test_a_store_that_cannot_give_its_minimum_is_named():
    river = {"name": "River", "kind": "hydro", "max_mw": 50, "min_mw": 30, "capacity_mwh": 80, "final_mwh": 0}
    assert reasons(day([100, 100], energy_storage=[river])) == [
        "River runs empty in hour 2: it lacks 20 MWh that it must give."
    ]


def test_a_full_battery_is_proven_unable_to_burn_a_surplus():
    assert solve(worked("battery_burns_no_surplus")).proven_infeasible


@pytest.mark.parametrize(
    ("name", "rule"),
    [("co2_cap", "limits"), ("battery_shifts", "energy_storage"), ("state_not_known", "initial_h")],
)
def test_the_paper_s_algorithm_refuses_a_later_rule_by_name(name, rule):
    with pytest.raises(InputError, match=rule):
        solve(worked(name), Settings(method="paper"))


def test_the_ga_prices_gas_on_a_day_that_is_short_of_it():
    data = example("taipower_2026_gas_short").to_dict()
    data["limits"][-1]["max_total"] = 56_500  # the cheapest schedule would burn about 57,200
    scenario = parse_scenario(data)
    schedule = solve(scenario, GA)
    assert schedule.gap < 0.002
    assert 0.99 * 56_500 < check(scenario, schedule).limit_totals["Gas supply"] <= 56_500.1


@needs_shared
@pytest.mark.parametrize("name", ["taipower_2026_01_27", "taipower_2026_07_15"])
def test_the_referee_passes_a_recorded_day(name):
    scenario = parse_scenario(read_json(SHARED / "today" / f"{name}.json"))
    schedule, best = solve(scenario, GA), read_json(SHARED / "today" / "references.json")[name]["best"]
    assert referee_faults(scenario, schedule) == []
    assert schedule.lower_bound < best and schedule.total_cost < best * 1.002
