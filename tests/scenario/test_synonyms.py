"""A hint names a key only if it is the same rule, in the same unit."""

import pytest

from htgs.errors import InputError
from htgs.scenario import parse_scenario

ROWS = {
    "thermal": {"name": "Coal", "min_mw": 0, "max_mw": 200},
    "energy_storage": {"name": "Store", "max_mw": 10, "capacity_mwh": 40, "efficiency": 0.9},
}


def refusal(table, key):
    with pytest.raises(InputError) as raised:
        parse_scenario({"load_mw": [100], **({table: [{**ROWS[table], key: 1}]} if table else {key: 1})})
    return str(raised.value)


@pytest.mark.parametrize(
    ("table", "key", "meant"),
    [
        (None, "reserv_mw", "reserve_mw"),
        (None, "spinning_reserve", "reserve_mw"),
        (None, "carbon_price", "co2_price"),
        (None, "batteries", "energy_storage"),
        ("thermal", "Pmax", "max_mw"),
        ("thermal", "marginal_cost", "cost_linear"),
        ("thermal", "cost_liner", "cost_linear"),
        ("thermal", "startUpCost", "start_cost"),
        ("thermal", "min_down_time", "min_down_h"),
        ("energy_storage", "round_trip_efficiency", "efficiency"),
    ],
)
def test_a_slip_or_another_name_gets_a_hint(table, key, meant):
    assert f"did you mean {meant}?" in refusal(table, key)


@pytest.mark.parametrize(
    ("table", "keys"),
    [
        (None, "reserve_down_mw reserve_fraction non_spinning_reserve_mw net_load_mw load_kw co2_cap nox_price"),
        ("thermal", "max_up_h max_down_h max_mwh max_kw max_mvar min_reserve_mw start_time max_starts fuel_cost"),
        ("thermal", "ramp_mw ramp_up_mw_per_min ramp_up_cost cost_cubic so2_t_per_mwh co2_kg_per_mwh final_mw"),
        ("energy_storage", "discharge_efficiency self_discharge min_charge_mw outflow_mw initial_mw cost_per_mw"),
    ],
)
def test_another_rule_or_unit_gets_none(table, keys):
    for key in keys.split():
        assert "not modelled" in refusal(table, key)
        assert "did you mean" not in refusal(table, key)
