import numpy as np
import pytest

from htgs.solver.paper.operators import cross, fitness, mutate, reproduce


@pytest.fixture
def rng():
    return np.random.default_rng(0)


def test_fitness_is_equation_14():
    assert fitness(np.array([102.0, 100.0, 110.0]), k=50) == pytest.approx([1 / 2, 1, 1 / 6])


@pytest.mark.parametrize("best", [0.0, -100.0])
def test_fitness_still_ranks_when_the_best_cost_is_zero_or_less(best):
    first, second, third = fitness(best + np.array([0, 1, 2]), k=50)
    assert 1 == first > second > third > 0


def test_reproduction_is_in_proportion_to_fitness(rng):
    kinds = np.arange(8000) % 2 == 0
    assert reproduce(kinds[:, None], np.where(kinds, 0.75, 0.25), rng).mean() == pytest.approx(0.75, abs=0.02)


def test_crossover_swaps_half_the_bits_of_the_pairs_that_mate(rng):
    pool = np.repeat([False, True], 200)[:, None, None] & np.ones((5, 40), dtype=bool)
    children = cross(pool, 0.75, rng)
    assert (children[:200] == ~children[200:]).all()
    swapped = children[:200].mean(axis=(1, 2))
    assert (swapped > 0).mean() == pytest.approx(0.75, abs=0.08)
    assert swapped[swapped > 0] == pytest.approx(0.5, abs=0.15)
    assert not pool[:200].any()


def test_the_odd_one_of_a_pool_is_copied(rng):
    pool = rng.random((5, 30)) < 0.5
    assert (cross(pool, 1, rng)[-1] == pool[-1]).all()


@pytest.mark.parametrize("rate", [0, 0.1, 1])
def test_mutation_flips_bits_both_ways_at_its_rate(rate, rng):
    bits = rng.random((100, 200)) < 0.5
    assert (mutate(bits, rate, rng) != bits).mean() == pytest.approx(rate, abs=rate / 10)
