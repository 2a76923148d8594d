"""The GA's fitness and cuts, and the bound, each against a slower or plainer way to the same figure."""

from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks.solver.cases import with_more_units
from htgs.solver.blocks import BLOCKS
from htgs.solver.blocks.base import Block
from htgs.solver.clock import Clock
from htgs.solver.dispatch.final import final_dispatch
from htgs.solver.ga.archive import Archive
from htgs.solver.ga.cuts import benders_cut
from htgs.solver.ga.evolution import Evolution, Outlook
from htgs.solver.ga.parameters import Parameters
from htgs.solver.ga.population import Population
from htgs.solver.ga.price_grid import PriceGrid
from htgs.solver.ga.seeds import first_members
from htgs.solver.incumbents import Incumbents
from htgs.solver.problem import Problem
from htgs.solver.programs.relaxation import Relaxation, relax
from htgs.solver.programs.sample import is_large, sample_of
from htgs.solver.programs.system import System
from tests.solver.random_days import random_day
from tests.studies.days import day
from tests.support import example


def evolution_of(scenario, seed=0, generations=0, **changes):
    rng, system, parameters = (
        np.random.default_rng(seed),
        System(Problem(scenario)),
        Parameters(population=8, **changes),
    )
    relaxed = relax(system)
    archive = Archive(Incumbents(system), relaxed.outputs, Clock(None, None), parameters)
    seeds = first_members(rng, relaxed, [], parameters)
    evolution = Evolution(rng, archive, relaxed, Outlook(relaxed, optimistic=True))
    evolution.populate(seeds)
    if generations:
        evolution.live(seeds, 0, lambda: archive.generation >= generations, must_hurry=lambda: True)
    return evolution, archive.quick, relaxed


def grid_of(*, lenient=False, dearest=80, **fields):
    offers = np.array([[10.0, 20, 35, 50, dearest]]), np.ones((1, 5))
    return PriceGrid(
        Problem(day([100], **fields)),
        np.array([30.0]),
        offers,
        Parameters(fleet_prices=7, near_prices=2),
        lenient=lenient,
    )


@given(st.integers(0, 10_000))
def test_the_best_pair_of_prices_is_that_of_trying_all(seed):
    slopes = -np.sort(np.random.default_rng(seed).normal(size=(2, 9)))
    first, second = sums = slopes.cumsum(axis=1)
    tried = max(first[i] + second[j] for i, j in product(range(9), repeat=2) if j <= i)
    assert grid_of().cost(sums[None], np.zeros(1, dtype=int))[0] == pytest.approx(tried)


def test_reserve_that_is_lacking_costs_its_shortage_price_in_the_fitness():
    # One unit of 100 MW at 20 serves 90 MW, and so holds 10 of the 30 MW of reserve.
    grid = grid_of(reserve_shortage_price=7)
    sums = np.stack(
        [grid.prices * (90 + 30 - 100), grid.prices * (100 - 30) + 100 * np.minimum(20 - grid.prices, 0)], 1
    )
    assert grid.cost(sums, np.zeros(1, dtype=int))[0] == pytest.approx(90 * 20 + 20 * 7)


@pytest.mark.parametrize(("dearest", "price"), [(80, 1.5 * 80), (1e9, 10 * Problem(day([100])).typical_price)])
def test_a_lenient_shortage_costs_a_little_more_than_the_dearest_unit_but_not_a_backstop(dearest, price):
    # One unit of 100 MW at 20 is asked for 110 MW.
    grid = grid_of(lenient=True, dearest=dearest)
    sums = np.stack([grid.prices * (110 - 100), 100 * (grid.prices + np.minimum(20 - grid.prices, 0))], 1)
    assert grid.cost(sums, np.zeros(1, dtype=int))[0] == pytest.approx(100 * 20 + 10 * price)


@pytest.mark.parametrize("seed", range(12))
def test_costs_carried_from_parent_to_child_are_those_worked_out_afresh(seed):
    evolution, _, _ = evolution_of(random_day(seed, today=seed % 3), seed, generations=5, cuts=0)
    evolved = evolution.population
    fresh = Population(evolved.layout, evolved.costs, evolved.members.genes.copy(), Parameters(), optimistic=True)
    assert evolved.cost - evolved.level == pytest.approx(fresh.cost - fresh.level, rel=1e-4)


@pytest.mark.parametrize("name", ["taipower_summer", "taipower_2026_gas_short"])
def test_the_optimistic_fitness_lies_a_little_under_the_cost_of_a_dispatch(name):
    evolution, quick, _ = evolution_of(example(name), generations=15, cuts=0, niche_radius=0)
    population = evolution.population
    best = population.cost.argmin()
    modelled = population.cost[best] - population.level + population.costs.level
    dispatch = quick(evolution.layout.commitment(population.members.genes[best]))
    assert 0.995 * dispatch.cost < modelled <= dispatch.cost


def assert_cuts_and_bound_hold(scenario, seed):
    evolution, quick, relaxed = evolution_of(scenario, seed)
    layout, rng = evolution.layout, np.random.default_rng(seed)
    rows, hours = np.arange(layout.rows), np.arange(layout.hours)
    wild = [layout.decoded(rng.integers(-3, 4, layout.lowest.shape, dtype=np.int8), rows) for _ in range(8)]
    commitments = [layout.commitment(genes) for genes in (*evolution.population.members.genes, *wild)]
    dispatches = [quick(commitment) for commitment in commitments]
    states = np.array([quick.states.of(commitment.genes, rows) for commitment in commitments])
    running_cost = np.array([each.cost - each.switching_cost for each in dispatches])
    for commitment in commitments:
        quick.commit(commitment)
        teacher = quick.read(commitment, quick.solver.solve(), relaxed.outputs.discharge_m3s)
        terms, constant = benders_cut(quick, teacher, teacher.cost)
        rounding = 1e-7 * (np.abs(running_cost) + abs(teacher.cost))
        assert (terms[states, hours].sum(axis=(1, 2)) + constant <= running_cost + rounding).all()
    for dispatch in dispatches[::2]:
        final = final_dispatch(evolution.archive.incumbents.system, dispatch.commitment, dispatch.outputs)
        assert final.lacks or (not relaxed.lacks and relaxed.cost <= final.cost + 1e-7 * abs(final.cost))


@pytest.mark.parametrize("seed", range(24))
def test_no_cut_and_no_bound_exceeds_the_dispatched_cost_of_any_commitment(seed):
    assert_cuts_and_bound_hold(random_day(seed, curved=seed % 2, today=seed % 3), seed)


class FleetRamp(Block):
    """A rule that nothing else knows of: the output above the minimums changes by at most 15 MW an hour, or pays."""

    def __init__(self, system):
        self.rows = system.program.rows(system.problem.hours - 1, -15, 15)
        system.program.add(self.rows, system.program.columns((2, *self.rows.shape), cost=200), [[1], [-1]])

    def add_units(self, program, units):
        mw = np.broadcast_to(units.above_mw, units.above.shape)
        program.add(self.rows[:, None], units.above[:, 1:], mw[:, 1:])
        program.add(self.rows[:, None], units.above[:, :-1], -mw[:, :-1])


@pytest.mark.parametrize("seed", [0, 2, 4])
def test_a_new_block_is_in_the_bound_and_the_cuts_with_no_other_change(seed, monkeypatch):
    scenario = random_day(seed, curved=False).model_copy(update={"hydro": [], "pumped_storage": []})
    before = relax(System(Problem(scenario))).cost
    monkeypatch.setattr("htgs.solver.programs.system.BLOCKS", [*BLOCKS, FleetRamp])
    assert relax(System(Problem(scenario))).cost > before + 1
    assert_cuts_and_bound_hold(scenario, seed)


@pytest.mark.parametrize("seed", range(8))
def test_a_guess_at_the_prices_never_changes_the_bound(seed):
    system = System(Problem(random_day(seed, today=seed % 2)))
    assert relax(system).cost == pytest.approx(Relaxation(system).solve(None).cost, rel=1e-7)


def test_a_sample_of_a_large_fleet_is_small_and_has_its_capacity_and_cost():
    large = Problem(with_more_units(example("taipower_summer"), 4))
    sample = Problem(sample_of(large))
    assert is_large(large) and not is_large(sample)
    for part in ("units", "plants"):
        assert getattr(sample, part).max_mw.sum() == pytest.approx(getattr(large, part).max_mw.sum())
    assert relax(System(sample)).cost == pytest.approx(relax(System(large)).cost, rel=5e-3)
