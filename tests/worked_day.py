"""Four hours that touch every rule, with a schedule and a cost worked out on paper."""

from copy import deepcopy

from htgs.scenario import parse_scenario
from htgs.schedule import Schedule


def curve(beta, volume=0):
    return {"volume_1000m3": volume, "alpha": 0, "beta": beta, "gamma": 0}


def _reservoir(initial):
    return {"min_volume_1000m3": 0, "max_volume_1000m3": 1000, "initial_volume_1000m3": initial}


COAL_FUEL = 4 * 100 + 10 * 520 + 0.01 * (120**2 + 160**2 + 140**2 + 100**2)
OIL_FUEL, OIL_WARM_START, OIL_STOP = 900 + 1400, 50, 7
COST = COAL_FUEL + OIL_FUEL + OIL_WARM_START + OIL_STOP

# fmt: off
SCENARIO = {
    "name": "Worked day",
    "currency": "$",
    "load_mw": [119, 226, 214, 135.72],
    "reserve_mw": 20,
    "prescheduled": [{"name": "Sun", "kind": "solar", "mw": [0, 30, 30, 0], "min_mw": [0, 10, 10, 0]}],
    "thermal": [
        {"name": "Coal", "kind": "coal", "min_mw": 40, "max_mw": 200, "max_reserve_mw": 50,
         "cost_fixed": 100, "cost_linear": 10, "cost_quadratic": 0.01,
         "ramp_up_mw": 40, "ramp_down_mw": 40, "initial_h": 2, "initial_mw": 100},
        {"name": "Oil", "kind": "oil", "min_mw": 10, "max_mw": 80, "start_mw": 20, "stop_mw": 30,
         "cost_points": [{"mw": 10, "cost": 500}, {"mw": 20, "cost": 900}, {"mw": 80, "cost": 3900}],
         "min_up_h": 2, "min_down_h": 3, "initial_h": -2, "start_cost": 5, "stop_cost": 7,
         "warm_after_h": 3, "warm_start_cost": 50, "cold_after_h": 4, "cold_start_cost": 500},
        {"name": "Spare", "kind": "oil", "status": "unavailable", "min_mw": 0, "max_mw": 50,
         "min_up_h": 5, "initial_h": 1, "initial_mw": 999, "stop_cost": 1000},
    ],
    "hydro": [
        {"name": "Upper", "max_mw": 40, "max_discharge_m3s": 20, "curves": [curve(1), curve(2, 1000)],
         "inflow_m3s": 10, "downstream": "Lower", "travel_h": 1, "prior_release_m3s": 4, **_reservoir(500)},
        {"name": "Lower", "max_mw": 8, "max_discharge_m3s": 10, "curves": [curve(1)], **_reservoir(100)},
    ],
    "pumped_storage": [
        {"name": "Lake", "units": 2, "pump_mw": 10, "pump_m3s": 5, "max_mw": 15, "max_discharge_m3s": 10,
         "max_reserve_mw": 12, "curves": [curve(1.5)], **_reservoir(0)},
    ],
}
RESULT = {
    "total_cost": COST,
    "prescheduled": {"Sun": {"mw": [0, 20, 30, 0]}},
    "thermal": {
        "Coal": {"on": [1, 1, 1, 1], "mw": [120, 160, 140, 100]},
        "Oil": {"on": [0, 1, 1, 0], "mw": [0, 20, 30, 0]},
        "Spare": {"on": [0, 0, 0, 0], "mw": [0, 0, 0, 0]},
    },
    "hydro": {
        "Upper": {"discharge_m3s": [10, 10, 0, 20], "spill_m3s": [0, 0, 0, 0],
                  "mw": [15, 15, 0, 30.72], "volume_1000m3": [500, 500, 536, 500]},
        "Lower": {"discharge_m3s": [4, 5, 5, 5], "spill_m3s": [0, 5, 0, 0],
                  "mw": [4, 5, 5, 5], "volume_1000m3": [100, 100, 118, 100]},
    },
    "pumped_storage": {
        "Lake": {"discharge_m3s": [0, 4, 6, 0], "pumps": [2, 0, 0, 0],
                 "mw": [-20, 6, 9, 0], "volume_1000m3": [36, 21.6, 0, 0]},
    },
}
# fmt: on


def changed(data, /, **changes):
    """A keyword that names a row gives new values for its fields; any other replaces a field of the whole."""
    data, rows = deepcopy(data), {}
    for table in data.values():
        if isinstance(table, dict):
            rows |= table
        elif isinstance(table, list):
            rows |= {row["name"]: row for row in table if isinstance(row, dict)}
    for key, value in changes.items():
        if key in rows:
            rows[key].update(value)
        else:
            data[key] = value
    return data


def scenario_data(**changes):
    return changed(SCENARIO, **changes)


def scenario(**changes):
    return parse_scenario(scenario_data(**changes))


def schedule(**changes):
    return Schedule.model_validate(changed(RESULT, **changes))
