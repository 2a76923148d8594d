"""The start-up and shut-down trajectories (T8) must tighten the relaxation, and rule out no schedule."""

import numpy as np
import pytest

from htgs.scenario import parse_scenario
from htgs.solver import relaxed_cost, solve
from htgs.solver.dispatch.states import States
from htgs.solver.problem import Problem
from htgs.solver.programs.system import System
from htgs.solver.programs.thermal_hull import ThermalHull
from htgs.solver.settings import Settings

SEEDS = range(7)


def slow_fleet(seed):
    rng, hours = np.random.default_rng(seed), 10
    units = [
        {
            "name": f"Slow {number}",
            "min_mw": 20,
            "max_mw": 100,
            "cost_fixed": rng.uniform(300, 900),
            "cost_linear": rng.uniform(5, 20),
            **{key: rng.uniform(10, 45) for key in ("ramp_up_mw", "ramp_down_mw")},
            **{key: rng.uniform(20, 60) for key in ("start_mw", "stop_mw")},
            "min_up_h": int(rng.integers(1, 6)),
            "initial_h": [-5, 1, None][rng.integers(3)],
        }
        for number in range(3)
    ]
    first = int(rng.integers(2, hours))
    trip = {"name": "Trip", "unit": "Slow 0", "from_hour": first, "to_hour": first, "available_mw": 50 * (seed % 2)}
    return parse_scenario(
        {
            "name": "Slow fleet",
            "load_mw": (60 + 200 * np.sin(np.linspace(0, 3, hours)) ** 2 * rng.uniform(0.6, 1, hours)).tolist(),
            "thermal": [*units, {"name": "Peaker", "min_mw": 0, "max_mw": 300, "cost_linear": 40}],
            "outages": [trip] * (seed % 3 == 0),
        }
    )


def without_trajectories(monkeypatch):
    monkeypatch.setattr(ThermalHull, "_add_trajectories", lambda *_: None)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_optimum_is_the_same_without_them(seed, monkeypatch):
    day, exact = slow_fleet(seed), Settings(method="exact", gap=0)
    tight = solve(day, exact)
    without_trajectories(monkeypatch)
    loose = solve(day, exact)
    assert tight.feasible
    assert tight.lower_bound == pytest.approx(loose.total_cost, rel=1e-6)


def test_they_raise_the_bound(monkeypatch):
    days = [slow_fleet(seed) for seed in SEEDS]
    tight = np.array([relaxed_cost(day) for day in days])
    without_trajectories(monkeypatch)
    gain = tight / [relaxed_cost(day) for day in days] - 1
    assert gain.min() > -1e-9
    assert (gain > 1e-4).sum() >= len(days) / 3


def output_limits(bits, **fields):
    """Hour by hour, as the dispatches and the GA's fitness have them."""
    slow = {"name": "Slow", "min_mw": 10, "max_mw": 100, "cost_linear": 1, "initial_h": -5}
    ramps = {"start_mw": 20, "ramp_up_mw": 25, "stop_mw": 10, "ramp_down_mw": 30}
    day = parse_scenario({"name": "Day", "load_mw": [50] * len(bits), "thermal": [slow | ramps]} | fields)
    states = States(System(Problem(day)), has_ramps=np.array([True]))
    return np.append(0, states.limit_mw)[states.of(np.array([bits]), np.array([0]))[0]].tolist()


def test_a_slow_unit_is_held_down_for_two_hours_after_its_first_and_before_its_last():
    assert output_limits([1, 1, 1, 1, 1, 1, 1, 0]) == [20, 45, 70, 100, 70, 40, 10, 0]
    assert output_limits([1, 1, 1, 1, 0]) == [20, 45, 40, 10, 0]


def test_a_stop_holds_nothing_down_across_an_outage():
    trip = {"name": "Trip", "unit": "Slow", "from_hour": 5, "to_hour": 5, "available_mw": 0}
    assert output_limits([1, 1, 1, 1, 0, 1, 0], outages=[trip])[:5] == [20, 45, 70, 100, 0]
