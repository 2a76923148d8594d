"""The parts of the default method, each against a slower or plainer way to the same figure."""

from itertools import groupby, product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks.solver.cases import with_more_units
from htgs.solver.commitment import decode, output_limits, switching_cost
from htgs.solver.dispatch.quick import QuickDispatch
from htgs.solver.ga.evolution import Evolution, Outlook
from htgs.solver.ga.genes import genes_of
from htgs.solver.ga.hourly import best_prices
from htgs.solver.ga.ingredients import EVERYTHING
from htgs.solver.ga.lessons import floor_terms
from htgs.solver.ga.population import Population
from htgs.solver.ga.seeds import first_members
from htgs.solver.problem import Problem
from htgs.solver.programs.relaxation import Relaxation, relax
from htgs.solver.programs.sample import is_large, sample_of
from htgs.solver.settings import Settings
from tests.solver.random_days import random_day
from tests.studies.days import day, unit
from tests.support import example

seeds = st.integers(0, 10_000)


def one_unit(hours, **fields):
    return Problem(day([0] * hours, thermal=[unit("Coal", 20, 100, **fields)])).units


def evolution_of(problem, seed=0):
    rng, relaxed = np.random.default_rng(seed), relax(problem)
    quick, members = QuickDispatch(problem, relaxed.outputs), first_members(rng, relaxed, [], 8, from_prices=True)
    return Evolution(rng, quick, relaxed, Outlook(relaxed, hopeful=True), members, Settings(), EVERYTHING), quick


@given(seeds)
def test_any_bits_decode_to_spells_that_keep_the_minimum_times(seed):
    units = Problem(random_day(seed)).units
    on = decode(units, np.random.default_rng(seed).random((units.count, units.hours)) < 0.5, units.every)
    assert (decode(units, on, units.every) == on).all()
    for row, bits in zip(units.rows, on, strict=True):
        history = [row.initial_h > 0] * abs(row.initial_h) + bits.tolist()
        spells = [(state, len(list(hours))) for state, hours in groupby(history)]
        assert all(hours >= (row.min_up_h if state else row.min_down_h) for state, hours in spells[:-1])


def test_a_start_costs_by_the_hours_off_and_those_before_the_day_count():
    tiers = {"start_cost": 1, "warm_after_h": 2, "warm_start_cost": 20, "cold_after_h": 3, "cold_start_cost": 300}
    units = one_unit(9, initial_h=-2, stop_cost=5, **tiers)
    on = np.array([[0, 1, 0, 1, 0, 0, 1, 1, 1]], dtype=bool)
    assert switching_cost(units, on, units.every).tolist() == [[0, 300, 5, 1, 5, 0, 20, 0, 0]]


def test_ramps_limit_the_hours_near_a_start_a_stop_and_the_day_before():
    units = one_unit(8, min_mw=10, initial_mw=60, ramp_up_mw=20, ramp_down_mw=30)
    least, most = output_limits(units, np.array([[1, 1, 1, 1, 0, 1, 1, 1]], dtype=bool), units.every)
    assert least.tolist() == [[30, 10, 10, 10, 0, 10, 10, 10]]
    assert most.tolist() == [[80, 90, 60, 30, 0, 20, 40, 60]]


@given(seeds)
def test_the_best_pair_of_prices_is_that_of_trying_all(seed):
    slopes = -np.sort(np.random.default_rng(seed).normal(size=(2, 9)))
    first, second = sums = slopes.cumsum(axis=1)
    tried = max(first[i] + second[j] for i, j in product(range(9), repeat=2) if j <= i)
    assert best_prices(sums[None])[0] == pytest.approx(tried)


@pytest.mark.parametrize("seed", range(8))
def test_costs_carried_from_parent_to_child_are_those_worked_out_afresh(seed):
    evolution, _ = evolution_of(Problem(random_day(seed)), seed)
    for _ in range(5):
        evolution.step(niche_radius=2)
    evolved = evolution.population
    fresh = Population(evolved.layout, evolved.costs, evolved.water, evolved.members.genes.copy(), hopeful=True)
    assert evolved.cost == pytest.approx(fresh.cost, rel=1e-4)


def test_the_hopeful_fitness_lies_a_little_under_the_cost_of_a_dispatch():
    evolution, quick = evolution_of(Problem(example("taipower_summer")))
    for _ in range(15):
        evolution.step(niche_radius=0)
    population = evolution.population
    best = population.cost.argmin()
    dispatch = quick(evolution.layout.plan(population.members.genes[best]))
    assert 0.995 * dispatch.cost < population.cost[best] <= dispatch.cost


@pytest.mark.parametrize("seed", range(12))
def test_a_lesson_lies_under_the_cost_of_every_other_plan(seed):
    evolution, quick = evolution_of(Problem(random_day(seed)), seed)
    layout, costs = evolution.layout, evolution.costs
    dispatches = [quick(layout.plan(genes)) for genes in evolution.population.members.genes]
    entries = np.array([costs.entries(genes_of(each.plan), np.arange(layout.rows)) for each in dispatches])
    running_cost = np.array([each.cost - each.switching_cost for each in dispatches])
    for teacher, dispatch in enumerate(dispatches):
        floor = floor_terms(costs, dispatch)[entries, np.arange(layout.hours)].sum(axis=(1, 2))
        assert (floor - floor[teacher] + running_cost[teacher] <= running_cost * 1.002).all()


@pytest.mark.parametrize("seed", range(8))
def test_a_guess_at_the_prices_never_changes_the_bound(seed):
    problem = Problem(random_day(seed))
    assert relax(problem).cost == pytest.approx(Relaxation(problem).solve(None).cost, rel=1e-7)


def test_a_sample_of_a_large_fleet_is_small_and_has_its_capacity_and_cost():
    large = Problem(with_more_units(example("taipower_summer"), 4))
    sample = Problem(sample_of(large))
    assert is_large(large) and not is_large(sample)
    for part in ("units", "plants"):
        assert getattr(sample, part).max_mw.sum() == pytest.approx(getattr(large, part).max_mw.sum())
    assert relax(sample).cost == pytest.approx(relax(large).cost, rel=5e-3)
