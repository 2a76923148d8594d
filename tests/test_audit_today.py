"""The audit of outages, fuels, limits, stores, trade and priced shortage."""

import pytest
from hypothesis import given, settings

from htgs.audit import COST_PARTS, audit
from htgs.audit.books import Books
from htgs.scenario import parse_scenario
from htgs.schedule import Schedule
from tests.disturbed import disturbances, referee_hours
from tests.support import needs_shared, referee_faults
from tests.worked_today import CO2_T, COST, GAS_GJ, PARTS, RESULT, SCENARIO, scenario, scenario_data, schedule


def out(unit, hour, mw=0):
    added = {"name": "Added", "unit": unit, "from_hour": hour, "to_hour": hour, "available_mw": mw}
    return {"outages": [*SCENARIO["outages"], added]}


# The rule, hour and row of the one violation; then the change to the scenario, and the change to the result.
# fmt: off
BREAKS = [
    (("outage", 4, "Cycle"), out("Cycle", 4, 29), {}),
    (("output", 2, "Cycle"), {"Derating": {"available_mw": 59.9}}, {}),
    (("ramp", 2, "Cycle"), {"Derating": {"available_mw": 85.1}}, {}),
    (("time off", 4, "Cycle"), {"Cycle": {"min_down_h": 2}}, {}),
    (("time off", 4, "Coal"), {"Coal": {"status": "available"}}, {}),
    (("outage", 2, "Dam"), out("Dam", 2), {}),
    (("output", 4, "Dam"), out("Dam", 4, 9.9), {}),
    (("release", 2, "Dam"), {"Dam": {"min_release_m3s": [0, 5.01, 0, 0]}}, {}),
    (("pumps", 1, "Lake"), {"Pumps": {"available_mw": 7.9}}, {}),
    (("output", 1, "Battery"), {"Battery": {"charge_mw": 19.9}}, {}),
    (("output", 1, "Battery"), out("Battery", 1, 19.9), {}),
    (("output", 2, "Battery"), out("Battery", 2, 15.9), {}),
    (("output", 3, "River"), {"River": {"min_mw": [0, 0, 7.1, 0]}}, {}),
    (("spill", 4, "River"), {}, {"River": {"spill_mw": [0, 0, 1, 1], "level_mwh": [4, 4, 6, 5]}}),
    (("level", 1, "Battery"), {"Battery": {"capacity_mwh": 25.9}}, {}),
    (("reported level", 2, "Battery"), {}, {"Battery": {"level_mwh": [26, 10.1, 10, 10]}}),
    (("final level", 4, "Battery"), {"Battery": {"final_mwh": 10.1}}, {}),
    (("trade", 1, "Link"), {"Link": {"buy_mw": 29.9}}, {}),
    (("trade", 4, "Link"), {"Link": {"sell_mw": 9.9}}, {}),
    (("total amount", 4, "Gas supply"), {"Gas supply": {"max_total": 449.9}}, {}),
    (("total amount", 4, "North"), {"North": {"min_total": 100.1}}, {}),
    (("hourly amount", 1, "Carbon"), {"Carbon": {"max_hourly": 134.9}}, {}),
    (("hourly amount", 1, "North"), {"North": {"min_hourly": [30.1, 0, 0, 0]}}, {}),
    (("unserved load", 3, None), {"unserved_price": None}, {}),
    (("reserve", 3, None), {"reserve_shortage_price": None}, {}),
]
# fmt: on


def broken(day, result):
    """But for the cost, which most changes move."""
    return [(found.rule, found.hour, found.name) for found in audit(day, result).violations if found.rule != "cost"]


def test_a_sound_schedule_passes_with_every_part_of_its_cost():
    report = audit(scenario(), schedule())
    assert report.violations == [] and report.warnings == []
    assert {part: report.cost(part) for part in COST_PARTS} == pytest.approx(PARTS)
    assert (report.shortage_cost, report.operating_cost) == pytest.approx((3400, COST - 3400))
    assert report.cost_by_hour("starts", "unserved") == [0, 0, 3000, 79]
    assert sum(report.cost_by_hour()) == pytest.approx(COST)
    assert (report.fuel_burnt, sum(report.co2_t)) == ({"Gas": GAS_GJ}, CO2_T)
    assert report.limit_totals == {"Gas supply": 450, "Carbon": CO2_T, "North": 70}
    assert report.reserve_short_mw == pytest.approx([0, 0, 4, 0])


@pytest.mark.parametrize("part", ["running", "upkeep"])
def test_a_cost_that_no_breakdown_would_show_cannot_be_booked(part):
    day = scenario()
    with pytest.raises(ValueError, match=f"trade needs a cost of its own in the registry, in place of {part}"):
        Books(day, schedule()).account("trade", day.trade[0], **{part: [1.0] * day.hours})


def test_reserve_goes_up_to_what_is_available_and_must_last():
    held = audit(scenario(), schedule()).reserve_mw
    assert held["thermal"] == [40, 30, 0, 90]
    assert held["hydro"] == pytest.approx([0, 4, 0, 0])  # 3,600 m³ hold 2 MWh, or 4 MW for half an hour
    assert held["pumped_storage"] == pytest.approx([10, 0, 0, 0])
    assert held["energy_storage"] == [41, 5, 17, 17]  # charging counts; later 8 MWh above the minimum keep up 16 MW


@pytest.mark.parametrize(("violation", "day", "result"), BREAKS, ids=lambda part: str(part)[:40])
def test_each_rule_is_caught_alone(violation, day, result):
    assert broken(scenario(**day), schedule(**result)) == [violation]


@needs_shared
def test_the_referee_refuses_each_break_too_and_passes_the_sound_day():
    def faults(day, result):
        return [fault for fault in referee_faults(day, result) if fault.startswith("hour")]

    assert referee_faults(scenario(), schedule()) == []
    assert [rule for rule, day, result in BREAKS if not faults(scenario(**day), schedule(**result))] == []


def test_only_an_outage_frees_a_stop_from_its_rules():
    day = scenario(Trip={"available_mw": 30})
    assert broken(day, schedule()) == [("last output", 3, "Cycle")]
    assert audit(day, schedule()).cost("stops") == 500
    assert ("time on", 3, "Cycle") in broken(scenario(Trip={"available_mw": 30}, Cycle={"initial_h": 1}), schedule())


def test_a_limit_s_total_counts_its_own_hours_and_its_report_is_checked():
    assert broken(scenario(North={"min_total": 70.1}), schedule()) == [("total amount", 4, "North")]
    claim = {"Gas supply": {"amount": [211, *GAS_GJ[1:]]}}
    assert broken(scenario(), schedule(**claim)) == [("reported amount", 1, "Gas supply")]


def test_a_unit_with_no_initial_state_begins_free_and_starts_cold_later():
    unit = {"name": "Oil", "min_mw": 0, "max_mw": 9, "start_cost": 1, "cold_after_h": 99, "cold_start_cost": 7}
    for on, cost in (([1, 1], 0), ([0, 1], 7)):
        result = Schedule.model_validate({"total_cost": cost, "thermal": {"Oil": {"on": on, "mw": [0, 0]}}})
        assert audit(parse_scenario({"load_mw": [0, 0], "thermal": [unit]}), result).passed


def test_reserve_on_an_empty_reservoir_is_a_warning_only_where_the_day_leans_on_it():
    def warnings(reserve_mw):
        return audit(scenario(reserve_minutes=None, reserve_mw=reserve_mw), schedule()).warnings

    assert warnings(21) == []
    (warning,) = warnings([0, 0, 26, 0])
    assert warning.startswith("In hour 3, 5 MW of the reserve stands on an empty reservoir (Lake)")


def test_a_record_that_breaks_the_rules_is_priced_as_it_stands():
    unit = {"name": "Oil", "status": "unavailable", "min_mw": 10, "max_mw": 20, "start_cost": 5, "initial_h": -1}
    day = parse_scenario(
        {"load_mw": [0, 0], "thermal": [unit | {"cost_points": [{"mw": 10, "cost": 100}, {"mw": 20, "cost": 300}]}]}
    )
    report = audit(day, Schedule.model_validate({"thermal": {"Oil": {"on": [1, 1], "mw": [8, 25]}}}))
    assert not report.passed and report.cost_by_hour() == [5 + 60, 400]


def test_a_result_without_its_store_or_with_too_few_hours_is_described():
    assert list(map(str, audit(scenario(), schedule(energy_storage={}, unserved_mw=[0])).violations)) == [
        "Battery: is missing from energy_storage",
        "River: is missing from energy_storage",
        "unserved_mw has 1 values for 4 h",
    ]


@needs_shared
@settings(max_examples=150)
@given(disturbances(RESULT, but="limits"))
def test_the_referee_faults_the_same_hours_of_a_disturbed_schedule(change):
    day, result = parse_scenario(scenario_data(North={"from_hour": 1})), schedule(**change, limits={})
    assert {hour for _, hour, _ in broken(day, result)} == referee_hours(day, result) - {None}
