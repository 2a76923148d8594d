"""The paper's three operators, on whole populations. Chromosomes lie along the first axis of an array of bits."""

import numpy as np
from numpy.random import Generator

from htgs.solver.arrays import Bools, Floats


def fitness(cost: Floats, k: float) -> Floats:
    """(14), written as a difference so that it holds for a best cost of zero or less too."""
    best = cost.min()
    return 1 / (1 + k * (cost - best) / max(abs(best), 1.0))


def reproduce(population: Bools, fit: Floats, rng: Generator) -> Bools:
    """The mating pool: copies in proportion to fitness."""
    return population[rng.choice(len(fit), size=len(fit), p=fit / fit.sum())]


def cross(pool: Bools, rate: float, rng: Generator) -> Bools:
    """Uniform crossover (Fig. 2): each pair that mates swaps the bits under a random mask."""
    children, pairs = pool.reshape(len(pool), -1).copy(), len(pool) // 2
    first, second = children[:pairs], children[pairs : 2 * pairs]
    mask = rng.integers(2, size=first.shape, dtype=bool) & (rng.random((pairs, 1)) < rate)
    swapped = (first ^ second) & mask
    first ^= swapped
    second ^= swapped
    return children.reshape(pool.shape)


def mutate(children: Bools, rate: float, rng: Generator) -> Bools:
    """Each bit flips with probability `rate` (Fig. 3)."""
    return children ^ (rng.random(children.shape, dtype=np.float32) < rate)
