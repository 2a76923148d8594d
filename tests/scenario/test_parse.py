from copy import deepcopy

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from htgs.errors import InputError
from htgs.scenario import Scenario, parse_scenario
from htgs.scenario.fields import MAX_ROWS
from htgs.scenario.registry import REGISTRY
from htgs.schedule import Schedule
from tests.support import example
from tests.worked_day import SCENARIO, scenario, scenario_data


def faults(data):
    with pytest.raises(InputError) as caught:
        parse_scenario(data)
    return caught.value.faults


def points(*pairs):
    return {"cost_points": [{"mw": mw, "cost": cost} for mw, cost in pairs]}


def curves(*volumes):
    return {"curves": [{"volume_1000m3": volume, "alpha": 0, "beta": 1, "gamma": 0} for volume in volumes]}


ROW_FAULTS = [
    ("Sun", {"mw": [1, 2], "min_mw": 0}, "mw", "has 2 values, but load_mw has 4"),
    ("Sun", {"min_mw": 5}, "min_mw", "is above mw in hours 1, 4"),
    ("Coal", {"min_mw": 300}, "min_mw", "300 is above max_mw (200)"),
    ("Coal", {"max_mw": None}, "max_mw", "is required"),
    ("Coal", {"max_mw": "lots"}, "max_mw", "must be a number, not 'lots'"),
    ("Coal", {"max_mw": True}, "max_mw", "not true or false"),
    ("Coal", {"cost_fixed": float("nan")}, "cost_fixed", "must be a finite number"),
    ("Coal", {"cost_quadratic": -1}, "cost_quadratic", "must be at least 0"),
    ("Coal", {"min_up_h": 1.5}, "min_up_h", "must be a whole number"),
    ("Coal", {"min_uptime_h": 2}, "min_uptime_h", "did you mean min_up_h?"),
    ("Coal", {"status": "on"}, "status", "'must_run'"),
    ("Coal", {"initial_h": 0}, "initial_h", "cannot be 0"),
    ("Coal", {"initial_h": -1}, "initial_mw", "the unit was off"),
    ("Coal", {"initial_mw": 201}, "initial_mw", "is above max_mw"),
    ("Coal", {"start_mw": 39}, "min_mw", "could never start"),
    ("Coal", {"stop_mw": 39}, "min_mw", "could never stop"),
    ("Coal", {"cold_after_h": 3}, "cold_start_cost", "is required when cold_after_h is given"),
    ("Oil", {"warm_after_h": 5}, "warm_after_h", "is above cold_after_h"),
    ("Oil", {"status": "must_run"}, "status", "off for only 2 h"),
    ("Oil", {"cost_linear": 3}, "cost_points", "give one form only"),
    ("Oil", points((80, 1), (10, 2)), "cost_points", "rising mw"),
    ("Oil", points((10, 1), (70, 2)), "cost_points", "run from 10 to 70 MW"),
    ("Oil", points((10, 0), (20, 900), (80, 1000)), "cost_points", "falls at 20 MW"),
    ("Upper", {"min_mw": 41}, "min_mw", "is above max_mw"),
    ("Upper", {"min_discharge_m3s": 21}, "min_discharge_m3s", "is above max_discharge_m3s"),
    ("Upper", {"min_volume_1000m3": 2000}, "min_volume_1000m3", "is above max_volume_1000m3"),
    ("Upper", {"initial_volume_1000m3": 1001}, "initial_volume_1000m3", "1001 is outside"),
    ("Upper", {"final_volume_1000m3": 1001}, "final_volume_1000m3", "is above max_volume_1000m3"),
    ("Upper", curves(), "curves", "at least one curve"),
    ("Upper", curves(5, 5), "curves", "rising volume"),
    ("Upper", {"must_run": True, "max_discharge_m3s": 0}, "must_run", "max_discharge_m3s is 0"),
    ("Upper", {"prior_release_m3s": [1, 2]}, "prior_release_m3s", "travel_h is 1"),
    ("Upper", {"downstream": "Lowr"}, "downstream", "did you mean Lower?"),
    ("Upper", {"downstream": "Upper"}, "downstream", "loop: Upper → Upper"),
    ("Lake", {"units": 101}, "units", "the most is 100"),
    ("Lake", {"inflow_m3s": 1}, "inflow_m3s", "is not a known key"),
]


@pytest.mark.parametrize(("name", "change", "field", "cause"), ROW_FAULTS, ids=lambda part: str(part)[:30])
def test_a_fault_names_its_table_row_field_and_cause(name, change, field, cause):
    (fault,) = faults(scenario_data(**{name: change}))
    assert SCENARIO[fault.table][fault.row - 1]["name"] == fault.name == name
    assert fault.field == field
    assert cause in fault.cause


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"load_mw": None}, "load_mw: is required"),
        ({"load_mw": [1, -2, 3, 4]}, "load_mw (value 2): must be at least 0, not -2"),
        ({"load_mw": [1] * 169}, "load_mw: has 169 values; it needs 1 to 168"),
        ({"load_mw": []}, "load_mw: has 0 values"),
        ({"loss_fraction": 3}, "write 3% as 0.03"),
        ({"reserve_mw": [1]}, "reserve_mw: has 1 values"),
        ({"format": 2}, "upgrade it"),
        ({"termal": []}, "did you mean thermal?"),
        ({"thermal": {}}, "thermal: must be a list of rows"),
        ({"thermal": [3]}, "thermal, row 1: must be a set of keys and values"),
        ({"thermal": [{}] * (MAX_ROWS + 1)}, "the most is 5,000"),
        ({"Oil": {"name": "Coal"}}, 'thermal, row 2 "Coal", name: is also the name of row 1'),
        ({"Oil": {"name": " "}}, "name: is blank"),
        ({"Lower": {"downstream": "Upper"}}, "Upper → Lower → Upper"),
    ],
    ids=lambda part: str(part)[:30],
)
def test_a_fault_of_the_day_or_of_a_table(change, message):
    (fault,) = faults(scenario_data(**change))
    assert message in str(fault)


def test_every_fault_is_reported_at_once():
    data = scenario_data(
        reserve_mw=-1,
        Coal={"ramp_up_mw": "fast", "initial_h": 0},
        Oil={"min_mw": None},
        Upper={"downstream": "Sea"},
        Lake={"curves": [{"volume_1000m3": 0, "alpha": 0, "beta": 1, "gama": 0}]},
    )
    assert [(fault.name, fault.field) for fault in faults(data)] == [
        (None, "reserve_mw"),
        ("Coal", "ramp_up_mw"),
        ("Coal", "initial_h"),
        ("Oil", "min_mw"),
        ("Upper", "downstream"),
        ("Lake", "curves.gamma"),
        ("Lake", "curves.gama"),
    ]


def test_a_scenario_survives_its_own_dictionary():
    for day in (scenario(), example("taipower_summer"), example("four_reservoirs")):
        assert parse_scenario(day.to_dict()) == day


def test_a_scenario_without_a_name_takes_the_one_offered():
    assert parse_scenario({"load_mw": [1]}, "monday").name == "monday"


def test_rivers_are_listed_upstream_first():
    assert [[plant.name for plant in river] for river in example("taipower_summer").rivers()] == [
        ["Wan-Ta"],
        ["Long-Chien"],
        ["Te-Chi", "Chin-Shan", "Ku-Kuan"],
    ]


TODAY_TABLES = {
    "fuels": [{"name": "Gas", "unit": "GJ", "price": 4}],
    "energy_storage": [{"name": "Battery", "max_mw": 50, "capacity_mwh": 100, "efficiency": 0.85}],
    "trade": [{"name": "Market", "price": [-10, 0, 5, 80], "buy_mw": 10}],
    "outages": [{"name": "Trip", "unit": "Coal", "from_hour": 2}],
    "limits": [{"name": "Cap", "members": ["Coal"], "max_total": 900}],
}
TODAY_FAULTS = [
    ("outages", {"unit": "Cole"}, "unit", 'no unit, plant or store is named "Cole"; did you mean Coal?'),
    ("outages", {"unit": "Sun"}, "unit", "no unit, plant or store"),
    ("outages", {"from_hour": 0}, "from_hour", "outside the day: its hours are 1 to 4"),
    ("outages", {"to_hour": 5}, "to_hour", "is 5, which is outside the day"),
    ("outages", {"to_hour": 1}, "from_hour", "2 is above to_hour (1)"),
    ("fuels", {"price": -1}, "price", "must be at least 0"),
    ("fuels", {"price": [1, 2]}, "price", "has 2 values"),
    ("trade", {"sell_mw": -5}, "sell_mw", "must be at least 0"),
    ("limits", {"members": ["Coal", "Gass"]}, "members", 'no thermal unit has "Gass" as its name, kind or fuel'),
    ("limits", {"members": ["Gas"]}, "members", "no thermal unit has"),
    ("limits", {"min_total": 901}, "min_total", "is above max_total"),
    ("limits", {"min_hourly": [0, 9, 0, 0], "max_hourly": 5}, "min_hourly", "is above max_hourly in hour 2"),
    ("limits", {"to_hour": 24}, "to_hour", "outside the day"),
    ("limits", {"measure": "co2"}, "measure", "'co2_t'"),
    ("energy_storage", {"efficiency": 85}, "efficiency", "write 85% as 0.85"),
    ("energy_storage", {"efficiency": None}, "efficiency", "is required for a store that can charge"),
    ("energy_storage", {"efficiency": 0}, "efficiency", "must be more than 0"),
    ("energy_storage", {"initial_mwh": 101}, "initial_mwh", "101 is outside min_mwh (0) to capacity_mwh (100)"),
    ("energy_storage", {"final_mwh": 101}, "final_mwh", "is above capacity_mwh"),
    ("energy_storage", {"min_mwh": 101}, "min_mwh", "is above capacity_mwh"),
    ("energy_storage", {"min_mw": [0, 0, 60, 0]}, "min_mw", "is above max_mw in hour 3"),
    ("thermal", {"fuel": "gas"}, "fuel", 'no fuel is named "gas"; did you mean Gas?'),
    ("thermal", {"initial_h": None}, "initial_mw", "needs initial_h"),
    ("thermal", {"no_load_fuel": -50, "heat_rate": 1}, "no_load_fuel", "less than nothing"),
]


@pytest.mark.parametrize(("table", "change", "field", "cause"), TODAY_FAULTS)
def test_a_fault_in_a_table_of_today_has_its_place_and_cause(table, change, field, cause):
    data = deepcopy(SCENARIO | TODAY_TABLES)
    data[table][0] |= change
    (fault,) = faults(data)
    assert (fault.table, fault.row, fault.name, fault.field) == (table, 1, data[table][0]["name"], field)
    assert cause in fault.cause


def test_the_registry_the_scenario_and_the_schedule_hold_the_same_tables():
    lists = {key: field.annotation for key, field in Scenario.model_fields.items() if field.default == []}
    results = {key: field.annotation for key, field in Schedule.model_fields.items() if field.default == {}}
    assert lists == {key: list[table.row] for key, table in REGISTRY.items()}
    assert results == {key: dict[str, table.result] for key, table in REGISTRY.items() if table.result}


def test_an_outage_must_name_one_row_only():
    data = deepcopy(SCENARIO | TODAY_TABLES)
    data["energy_storage"][0]["name"] = "Coal"
    (fault,) = faults(data)
    assert fault.table == "outages" and "a thermal unit and of a store" in fault.cause


def test_a_must_run_unit_may_return_early_after_an_outage():
    data = scenario_data(Oil={"status": "must_run"})
    assert parse_scenario(data | {"outages": [{"name": "Repair", "unit": "Oil", "to_hour": 1}]}).outages
    assert faults(data | {"outages": [{"name": "Repair", "unit": "Oil", "from_hour": 2}]})[0].field == "status"


SCALARS = st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=4)
JUNK = st.recursive(SCALARS, lambda inner: st.lists(inner, max_size=4) | st.dictionaries(st.text(max_size=3), inner))
PLACES = [(table.key, key) for table in REGISTRY.values() for key in table.row.model_fields]
PLACES += [(None, key) for key in Scenario.model_fields]


@settings(max_examples=150)
@given(st.sampled_from(PLACES), JUNK)
def test_any_value_in_any_field_is_read_or_refused_in_words(place, value):
    data, (table, key) = deepcopy(SCENARIO), place
    data |= deepcopy(TODAY_TABLES)
    (data[table][0] if table else data)[key] = value
    try:
        day = parse_scenario(data)
    except InputError as error:
        assert all(fault.cause and (fault.field or fault.table) for fault in error.faults)
    else:
        assert parse_scenario(day.to_dict()) == day
