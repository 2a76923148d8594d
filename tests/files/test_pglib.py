"""pglib-uc cases, on a made-up one in that format."""

import json

import pytest

from htgs.errors import InputError
from htgs.files.scenarios import read_scenario_upload


def case(**changes):
    unit = {
        "name": "Steam",
        "must_run": 0,
        "power_output_minimum": 20,
        "power_output_maximum": 100,
        "ramp_up_limit": 30,
        "ramp_down_limit": 40,
        "ramp_startup_limit": 25,
        "ramp_shutdown_limit": 100,
        "time_up_minimum": 3,
        "time_down_minimum": 2,
        "power_output_t0": 0,
        "unit_on_t0": 0,
        "time_up_t0": 0,
        "time_down_t0": 6,
        "startup": [{"lag": 2, "cost": 10}, {"lag": 4, "cost": 20}, {"lag": 9, "cost": 30}],
        "piecewise_production": [{"mw": 20, "cost": 200}, {"mw": 60, "cost": 500}, {"mw": 100, "cost": 900}],
    }
    wind = {"power_output_minimum": [0, 0], "power_output_maximum": [5, 8]}
    return {
        "time_periods": 2,
        "demand": [30, 50],
        "reserves": [3, 5],
        "thermal_generators": {"Steam": unit | changes},
        "renewable_generators": {"7_WIND_1": wind},
    }


def read(data):
    return read_scenario_upload(json.dumps(data).encode(), "2020-01-01.json")


def test_every_field_finds_its_place():
    day = read(case()).scenario.to_dict()
    assert (day["name"], day["load_mw"], day["reserve_mw"]) == ("2020-01-01", [30, 50], [3, 5])
    assert day["prescheduled"] == [{"name": "7_WIND_1", "kind": "wind", "mw": [5, 8], "min_mw": [0, 0]}]
    assert day["thermal"] == [
        {
            "name": "Steam",
            "min_mw": 20,
            "max_mw": 100,
            "cost_points": [{"mw": 20, "cost": 200}, {"mw": 60, "cost": 500}, {"mw": 100, "cost": 900}],
            "start_cost": 10,
            "warm_after_h": 4,
            "warm_start_cost": 20,
            "cold_after_h": 9,
            "cold_start_cost": 30,
            "min_up_h": 3,
            "min_down_h": 2,
            "ramp_up_mw": 30,
            "ramp_down_mw": 40,
            "start_mw": 25,
            "stop_mw": 60,  # their ramp binds the last hour too: 20 + 40
            "initial_h": -6,
        }
    ]


def test_the_rule_that_differs_is_said_and_stays_with_the_scenario():
    got = read(case())
    assert "reserve is limited by its ramp" in got.notices[0]
    assert got.scenario.notes == got.notices[0]


def test_a_unit_that_is_on_with_one_output_and_two_start_costs():
    fixed = {"power_output_maximum": 20, "piecewise_production": [{"mw": 20, "cost": 200}] * 2}
    on = {"must_run": 1, "unit_on_t0": 1, "time_up_t0": 4, "time_down_t0": 0, "power_output_t0": 20}
    (unit,) = read(case(**fixed, **on, startup=[{"lag": 2, "cost": 10}, {"lag": 5, "cost": 30}])).scenario.thermal
    assert (unit.status, unit.initial_h, unit.initial_mw, len(unit.cost_points)) == ("must_run", 4, 20, 1)
    assert (unit.start_cost, unit.warm_after_h, unit.cold_after_h, unit.cold_start_cost) == (10, None, 5, 30)


def test_true_and_false_are_1_and_0_as_the_first_release_read_them():
    def written(one, zero):
        start = [{"lag": one, "cost": zero}]
        return case(time_down_minimum=one, time_up_t0=zero, must_run=zero, startup=start) | {"reserves": [zero, one]}

    assert read(written(True, False)).scenario == read(written(1, 0)).scenario


def test_a_key_that_is_not_read_is_reported():
    assert "were not read: bus" in read(case(bus=7)).notices[1]


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (case(ramp_up_limit="fast"), "thermal_generators, Steam, ramp_up_limit: must be a number"),
        (case(ramp_startup_limit=5), '"Steam", power_output_minimum: 20 is above ramp_startup_limit (5)'),
        (case(startup=[{"lag": lag, "cost": lag} for lag in range(2, 6)]), "startup: has more than 3 costs"),
        (case() | {"time_periods": 3}, "time_periods: is 3, but demand has 2 values"),
    ],
)
def test_a_fault_names_the_file_s_own_keys(data, message):
    with pytest.raises(InputError) as raised:
        read(data)
    assert message in str(raised.value)


def test_a_limit_that_is_off_by_rounding_is_no_fault():
    noisy = case(ramp_startup_limit=20 - 1e-13, unit_on_t0=1, time_up_t0=1, power_output_t0=100 + 1e-13)
    (unit,) = read(noisy).scenario.thermal
    assert (unit.start_mw, unit.initial_mw) == (20, 100)
