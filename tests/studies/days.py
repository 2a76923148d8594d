"""Tiny days whose answers can be worked out on paper."""

from htgs import solver
from htgs.scenario import parse_scenario
from htgs.studies.comparison import ComparedRun
from tests.support import SMALL, read_json


def unit(name, price, max_mw, **fields):
    return {
        "name": name,
        "kind": name.lower(),
        "min_mw": 0,
        "max_mw": max_mw,
        "cost_linear": price,
        "initial_h": 24,
    } | fields


def lake(**fields):
    """One pump of 100 MW, whose hour of water returns 74 MWh."""
    return read_json(SMALL / "storage_pays.json")["pumped_storage"][0] | fields


def day(load_mw=(100, 300), name="Day", **fields):
    """200 MW of coal at $20, then 300 MW of oil at $50."""
    thermal = [unit("Coal", 20, 200), unit("Oil", 50, 300)]
    return parse_scenario({"name": name, "currency": "$", "load_mw": list(load_mw), "thermal": thermal} | fields)


def every_table(**fields):
    """Three hours that use a row of each table but hydro."""
    gas = unit("Gas 1", 0, 200, kind="combined_cycle", fuel="Gas", heat_rate=8)
    stores = [
        {"name": "Battery", "max_mw": 20, "capacity_mwh": 40, "efficiency": 0.9, "cost_per_mwh": 1},
        {"name": "River", "kind": "hydro", "max_mw": 30, "capacity_mwh": 100, "inflow_mw": 5},
    ]
    tables = {
        "thermal": [gas, unit("Oil", 50, 300, co2_t_per_mwh=0.8, start_cost=70, min_mw=10, initial_h=-5)],
        "prescheduled": [{"name": "Wind", "kind": "wind", "mw": [120, 0, 10], "min_mw": 0}],
        "pumped_storage": [lake()],
        "energy_storage": stores,
        "trade": [{"name": "Link", "price": [-10, 40, 90], "buy_mw": 30, "sell_mw": 30}],
        "fuels": [{"name": "Gas", "unit": "GJ", "price": [2, 2, 3], "co2_t_per_unit": 0.05}],
        "outages": [
            {"name": "Leak", "unit": "Oil", "from_hour": 2, "to_hour": 2, "available_mw": 100},
            {"name": "Survey", "unit": "Lake", "from_hour": 2, "to_hour": 2},
        ],
        "limits": [{"name": "Gas supply", "members": ["Gas"], "measure": "fuel", "max_total": 4000}],
    }
    return day([100, 300, 450], **{"co2_price": 10, "unserved_price": 1000} | tables | fields)


def solved(scenario, **fields):
    return ComparedRun(scenario.name, scenario, solver.solve(scenario), **fields)


def run_sensitivity(plan, settings=None):
    return plan.combine([solver.solve(scenario, settings) for scenario in plan.scenarios])
