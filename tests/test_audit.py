import pytest
from hypothesis import given, settings

from htgs.audit import audit
from htgs.scenario import parse_scenario
from htgs.schedule import Schedule
from tests.disturbed import disturbances, referee_hours
from tests.support import needs_shared, referee_faults
from tests.worked_day import COST, RESULT, curve, scenario, scenario_data, schedule

LOWER_LAKE = {"reservoir": "lower", "initial_volume_1000m3": 36}
LOWER_LAKE_HOURS = {"volume_1000m3": [0, 14.4, 36, 36]}

# The rule, hour and row of the one violation; then the change to the scenario, and the change to the result.
# fmt: off
BREAKS = [
    (("balance", 2, None), {"load_mw": [119, 226.02, 214, 135.72]}, {}),
    (("balance", 3, None), {"load_mw": [119, 226, 213.98, 135.72]}, {}),
    (("balance", 1, None), {"loss_fraction": [0.01, 0, 0, 0]}, {}),
    (("reserve", 1, None), {"reserve_mw": [81.02, 127, 109, 53]}, {}),
    (("prescheduled output", 3, "Sun"), {"Sun": {"mw": [0, 30, 29.99, 0]}}, {}),
    (("prescheduled output", 2, "Sun"), {"Sun": {"min_mw": [0, 20.01, 0, 0]}}, {}),
    (("prescheduled output", 2, "Sun"), {"Sun": {"min_mw": None}}, {}),
    (("output", 2, "Coal"), {"Coal": {"max_mw": 159.99}}, {}),
    (("output", 4, "Coal"), {"Coal": {"min_mw": 100.01}}, {}),
    (("output", 1, "Oil"), {"load_mw": [120, 226, 214, 135.72]}, {"Oil": {"mw": [1, 20, 30, 0]}}),
    (("ramp", 2, "Coal"), {"Coal": {"ramp_up_mw": 39.99}}, {}),
    (("ramp", 4, "Coal"), {"Coal": {"ramp_down_mw": 39.99}}, {}),
    (("ramp", 1, "Coal"), {"Coal": {"initial_mw": 79.99}}, {}),
    (("first output", 2, "Oil"), {"Oil": {"start_mw": 19.99}}, {}),
    (("first output", 2, "Oil"), {"Oil": {"start_mw": None, "ramp_up_mw": 15}}, {}),
    (("last output", 4, "Oil"), {"Oil": {"stop_mw": 29.99}}, {}),
    (("last output", 4, "Oil"), {"Oil": {"stop_mw": None, "ramp_down_mw": 25}}, {}),
    (("last output", 1, "Spare"),
     {"Spare": {"status": "available", "initial_h": 5, "initial_mw": 9, "stop_mw": 8, "stop_cost": 0}}, {}),
    (("time on", 4, "Oil"), {"Oil": {"min_up_h": 3}}, {}),
    (("time on", 1, "Spare"), {"Spare": {"status": "available", "initial_h": 4, "initial_mw": 0, "stop_cost": 0}}, {}),
    (("time off", 2, "Oil"), {"Oil": {"min_down_h": 4}}, {}),
    (("status", 3, "Spare"), {}, {"Spare": {"on": [0, 0, 1, 0]}}),
    (("status", 2, "Spare"), {}, {"Spare": {"mw": [0, 1e-6, 0, 0]}}),
    (("status", 4, "Spare"), {"Spare": {"status": "must_run", "min_up_h": 1, "initial_mw": 0, "stop_cost": 0}},
     {"Spare": {"on": [1, 1, 1, 0]}}),
    (("status", 3, "Upper"), {"Upper": {"must_run": True}}, {}),
    (("discharge", 4, "Upper"), {"Upper": {"max_discharge_m3s": 19.99}}, {}),
    (("discharge", 1, "Lower"), {"Lower": {"min_discharge_m3s": 4.01}}, {}),
    (("output", 4, "Upper"), {"Upper": {"max_mw": 30.7}}, {}),
    (("output", 1, "Lower"), {"Lower": {"min_mw": 4.01}}, {}),
    (("spill", 2, "Lower"), {"Lower": {"max_spill_m3s": 4.99}}, {}),
    (("spill", 4, "Lower"), {}, {"Lower": {"spill_m3s": [0, 5, 0, -1], "volume_1000m3": [100, 100, 118, 103.6]}}),
    (("volume", 3, "Upper"), {"Upper": {"max_volume_1000m3": 535.9}}, {}),
    (("volume", 4, "Lower"), {"Lower": {"min_volume_1000m3": 97, "final_volume_1000m3": 0}},
     {"Lower": {"spill_m3s": [0, 5, 0, 1], "volume_1000m3": [100, 100, 118, 96.4]}}),
    (("final volume", 4, "Upper"), {"Upper": {"final_volume_1000m3": 500.1}}, {}),
    (("reported volume", 2, "Upper"), {}, {"Upper": {"volume_1000m3": [500, 500.1, 536, 500]}}),
    (("reported output", 3, "Lower"), {"load_mw": [119, 226, 215, 135.72]}, {"Lower": {"mw": [4, 5, 6, 5]}}),
    (("pumps", 1, "Lake"), {"Lake": {"units": 1}}, {}),
    (("pumps", 1, "Lake"), {"Lake": {"pump_mw": 40, "pump_m3s": 20}}, {"Lake": {"pumps": [0.5, 0, 0, 0]}}),
    (("pumps", 4, "Lake"), {"load_mw": [119, 226, 214, 133.22]},
     {"Lake": {"pumps": [2, 0, 0, 1], "discharge_m3s": [0, 4, 6, 5], "mw": [-20, 6, 9, -2.5]}}),
    (("output", 2, "Lake"), {"Lake": {"min_mw": 6.01}}, {}),
    (("volume", 1, "Lake"), {"Lake": {"max_volume_1000m3": 35.9}}, {}),
    (("final volume", 4, "Lake"), {"Lake": {"final_volume_1000m3": 0.1}}, {}),
    (("final volume", 4, "Lake"), {"Lake": LOWER_LAKE | {"final_volume_1000m3": 35.9}}, {"Lake": LOWER_LAKE_HOURS}),
    (("cost", None, None), {}, {"total_cost": COST + 0.05}),
]
# fmt: on


def broken(day, result):
    return [(violation.rule, violation.hour, violation.name) for violation in audit(day, result).violations]


def test_a_sound_schedule_passes_with_its_cost_and_reserve():
    report = audit(scenario(), schedule())
    assert report.violations == []
    assert report.total_cost == pytest.approx(COST)
    oil = report.accounts["Oil"]
    assert (oil.fuel_cost, oil.start_cost, oil.stop_cost, oil.starts) == ([0, 900, 1400, 0], 50, 7, 1)
    assert report.reserve_mw == {
        "thermal": [50, 100, 100, 50],
        "hydro": [19, 18, 3, 3],
        "pumped_storage": [12, 9, 6, 0],
    }


@pytest.mark.parametrize(("violation", "day", "result"), BREAKS, ids=lambda part: str(part)[:40])
def test_each_rule_is_caught_alone(violation, day, result):
    assert broken(scenario(**day), schedule(**result)) == [violation]


@needs_shared
def test_the_referee_refuses_each_break_too_and_passes_the_sound_day():
    assert referee_faults(scenario(), schedule()) == []
    assert [rule for rule, day, result in BREAKS if not referee_faults(scenario(**day), schedule(**result))] == []


def test_a_lower_reservoir_drains_while_pumping_and_may_end_under_its_target():
    day = scenario(Lake=LOWER_LAKE | {"final_volume_1000m3": 50})
    assert broken(day, schedule(Lake=LOWER_LAKE_HOURS)) == []


@pytest.mark.parametrize(("initial_h", "cost"), [(-1, 5), (-2, 50), (-3, 500)])
def test_hours_off_before_the_day_count_towards_the_kind_of_start(initial_h, cost):
    day = scenario(Oil={"initial_h": initial_h, "min_down_h": 1})
    assert audit(day, schedule()).accounts["Oil"].start_cost == cost


def test_an_unknown_initial_output_frees_the_first_hour_from_its_ramp():
    assert broken(scenario(Coal={"initial_mw": None}), schedule()) == []


def test_water_arrives_after_its_travel_time():
    late = scenario(Upper={"travel_h": 2, "prior_release_m3s": [4, 10]})
    assert broken(late, schedule()) == [("reported volume", 4, "Lower")]


def test_spill_reaches_the_plant_below():
    spilling = {"spill_m3s": [0, 0, 5, 0], "volume_1000m3": [500, 500, 518, 482], "mw": [15, 15, 0, 30.36]}
    day = scenario(load_mw=[119, 226, 214, 135.36], Upper={"final_volume_1000m3": 0})
    assert broken(day, schedule(Upper=spilling, Lower={"volume_1000m3": [100, 100, 118, 118]})) == []


def test_two_plants_feed_one():
    data = scenario_data()
    data["hydro"].append(data["hydro"][1] | {"name": "Side", "inflow_m3s": 5, "downstream": "Lower"})
    side = {"discharge_m3s": [0] * 4, "spill_m3s": [5] * 4, "mw": [0] * 4, "volume_1000m3": [100] * 4}
    lower = RESULT["hydro"]["Lower"] | {"volume_1000m3": [118, 136, 172, 172]}
    assert broken(parse_scenario(data), schedule(hydro=RESULT["hydro"] | {"Side": side, "Lower": lower})) == []


def test_a_unit_may_start_and_stop_at_its_least_output_whatever_its_ramps():
    unit = {"name": "Oil", "min_mw": 50, "max_mw": 80, "ramp_up_mw": 5, "ramp_down_mw": 5, "initial_h": -1}
    result = Schedule.model_validate({"total_cost": 0, "thermal": {"Oil": {"on": [1, 0], "mw": [50, 0]}}})
    assert broken(parse_scenario({"load_mw": [50, 0], "thermal": [unit]}), result) == []


@pytest.mark.parametrize("curves", [[curve(1, 200), curve(3, 300)], [curve(3, 10), curve(1, 20)]])
def test_the_nearest_curve_holds_past_either_end(curves):
    assert broken(scenario(Lower={"curves": curves}), schedule()) == []


def test_a_plant_s_reserve_is_capped():
    assert audit(scenario(Upper={"max_reserve_mw": 2}), schedule()).reserve_mw["hydro"] == [6, 5, 3, 3]


def test_a_curve_that_falls_gives_no_reserve_and_takes_none():
    falling = {"volume_1000m3": 0, "alpha": -1, "beta": 10, "gamma": -20}  # still 4 MW at 4 m³/s, and 5 at 5
    report = audit(scenario(Lower={"curves": [falling]}), schedule())
    assert (report.passed, report.reserve_mw["hydro"]) == (True, [15, 15, 0, 0])


def test_pumps_cannot_run_backwards():
    assert ("pumps", 4, "Lake") in broken(scenario(), schedule(Lake={"pumps": [2, 0, 0, -1]}))


def test_a_bound_above_the_cost_is_refused():
    assert broken(scenario(), schedule(lower_bound=COST)) == []
    assert broken(scenario(), schedule(lower_bound=COST + 1)) == [("bound", None, None)]


def test_a_result_for_another_day_is_described_and_not_judged():
    units = {"Coal": {"on": [1], "mw": [1]}, "Oil": RESULT["thermal"]["Oil"], "Gas": RESULT["thermal"]["Oil"]}
    assert list(map(str, audit(scenario(), schedule(thermal=units)).violations)) == [
        "Spare: is missing from thermal",
        "Coal: on has 1 values for 4 h",
        "Coal: mw has 1 values for 4 h",
        "Gas: is not in the scenario's thermal table",
    ]


def test_an_infeasible_result_never_passes():
    assert not audit(scenario(), Schedule(status="infeasible")).passed


def test_a_violation_reads_as_a_sentence():
    (violation,) = audit(scenario(Coal={"ramp_up_mw": 30}), schedule()).violations
    assert str(violation) == "Hour 2, Coal: ramp of 40.000 MW is over 30.000"


@needs_shared
@settings(max_examples=150)
@given(disturbances(RESULT, but="Spare"))  # the referee names no hour for an unavailable unit
def test_the_referee_faults_the_same_hours_of_a_disturbed_schedule(change):
    day, result = scenario(), schedule(**change)
    assert {violation.hour for violation in audit(day, result).violations} == referee_hours(day, result)
