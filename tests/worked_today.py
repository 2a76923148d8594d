"""Four hours that touch every rule added for a grid of today, with a schedule and a cost worked out on paper."""

from functools import partial

from htgs.scenario import parse_scenario
from htgs.schedule import Schedule
from tests.worked_day import changed

GAS_GJ = [2 * 100 + 10, 2 * 60 + 10, 0, 2 * 50 + 10]
CO2_T = 0.5 * sum(GAS_GJ) + 100  # and 1 t for each of the coal unit's 100 MWh
PARTS = {
    "running": 1 * 210 + 20 * 100,
    "fuel": 4 * 210 + 5 * 130 + 6 * 110,
    "co2": 10 * CO2_T,
    "starts": 70 + 9,
    "stops": 0,
    "wear": 2 * 16,
    "trade": -5 * 30 - 40 * 10,
    "unserved": 1000 * 3,
    "reserve_shortage": 100 * 4,
}
COST = sum(PARTS.values())

# fmt: off
SCENARIO = {
    "name": "Worked day of today",
    "currency": "$",
    "load_mw": [130, 126, 18, 80],
    "reserve_mw": [10, 10, 21, 10],
    "reserve_minutes": 30, "co2_price": 10, "unserved_price": 1000, "reserve_shortage_price": 100,
    "fuels": [{"name": "Gas", "unit": "GJ", "price": [4, 5, 5, 6], "co2_t_per_unit": 0.5}],
    "thermal": [
        {"name": "Cycle", "kind": "combined_cycle", "min_mw": 30, "max_mw": 120, "cost_linear": 1,
         "fuel": "Gas", "heat_rate": 2, "no_load_fuel": 10, "ramp_down_mw": 5, "stop_mw": 30,
         "min_up_h": 9, "start_cost": 70, "stop_cost": 500},
        {"name": "Coal", "kind": "coal", "status": "must_run", "min_mw": 20, "max_mw": 50, "cost_linear": 20,
         "co2_t_per_mwh": 1, "min_down_h": 6, "start_cost": 9, "initial_h": 3},
    ],
    "hydro": [
        {"name": "Dam", "max_mw": 20, "max_discharge_m3s": 10, "min_release_m3s": [0, 5, 0, 0], "inflow_m3s": 2,
         "min_volume_1000m3": 0, "max_volume_1000m3": 100, "initial_volume_1000m3": 7.2, "final_volume_1000m3": 0},
    ],
    "pumped_storage": [
        {"name": "Lake", "units": 4, "pump_mw": 5, "pump_m3s": 1, "max_mw": 16, "max_discharge_m3s": 4,
         "min_volume_1000m3": 0, "max_volume_1000m3": 100, "initial_volume_1000m3": 0},
    ],
    "energy_storage": [
        {"name": "Battery", "max_mw": 20, "capacity_mwh": 40, "min_mwh": 2, "initial_mwh": 10, "efficiency": 0.8,
         "cost_per_mwh": 2},
        {"name": "River", "kind": "hydro", "max_mw": 9, "capacity_mwh": 8, "inflow_mw": [0, 0, 10, 0],
         "min_mw": [0, 0, 7, 0], "max_reserve_mw": 1},
    ],
    "trade": [{"name": "Link", "price": [-5, 0, 0, 40], "buy_mw": 30, "sell_mw": [0, 0, 0, 10]}],
    "outages": [
        {"name": "Derating", "unit": "Cycle", "from_hour": 2, "to_hour": 3, "available_mw": 80},
        {"name": "Trip", "unit": "Cycle", "from_hour": 3, "to_hour": 3, "available_mw": 29},
        {"name": "Tube leak", "unit": "Coal", "from_hour": 3, "to_hour": 3},
        {"name": "Pumps", "unit": "Lake", "to_hour": 1, "available_mw": 11},
    ],
    "limits": [
        {"name": "Gas supply", "members": ["Gas"], "measure": "fuel", "max_total": 450},
        {"name": "Carbon", "measure": "co2_t", "max_hourly": 135},
        {"name": "North", "members": ["coal"], "min_total": 70, "from_hour": 2, "min_hourly": [30, 0, 0, 0]},
    ],
}
RESULT = {
    "total_cost": COST,
    "unserved_mw": [0, 0, 3, 0],
    "thermal": {
        "Cycle": {"on": [1, 1, 0, 1], "mw": [100, 60, 0, 50]},
        "Coal": {"on": [1, 1, 0, 1], "mw": [30, 40, 0, 30]},
    },
    "hydro": {
        "Dam": {"discharge_m3s": [0, 5, 0, 5], "spill_m3s": [0, 0, 0, 0], "mw": [0, 10, 0, 10],
                "volume_1000m3": [14.4, 3.6, 10.8, 0]},
    },
    "pumped_storage": {
        "Lake": {"discharge_m3s": [0, 0, 2, 0], "pumps": [2, 0, 0, 0], "mw": [-10, 0, 8, 0],
                 "volume_1000m3": [7.2, 7.2, 0, 0]},
    },
    "energy_storage": {
        "Battery": {"mw": [-20, 16, 0, 0], "level_mwh": [26, 10, 10, 10], "spill_mw": [0, 0, 0, 0]},
        "River": {"mw": [0, 0, 7, 0], "level_mwh": [4, 4, 6, 6], "spill_mw": [0, 0, 1, 0]},
    },
    "trade": {"Link": {"mw": [30, 0, 0, -10]}},
    "limits": {"Gas supply": {"amount": GAS_GJ, "shadow_price": [2.5] * 4}},
}
# fmt: on

scenario_data = partial(changed, SCENARIO)


def scenario(**changes):
    return parse_scenario(scenario_data(**changes))


def schedule(**changes):
    return Schedule.model_validate(changed(RESULT, **changes))
