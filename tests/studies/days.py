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


def solved(scenario, **fields):
    return ComparedRun(scenario.name, scenario, solver.solve(scenario), **fields)


def run_sweep(plan, settings=None):
    return plan.combine([solver.solve(scenario, settings) for scenario in plan.scenarios])
