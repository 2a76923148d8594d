"""Selection of parents, and crossover."""

import numpy as np
from numpy.random import Generator

from htgs.solver.arrays import Bools, Floats, Ints
from htgs.solver.ga.genes import Genes


def draw(rng: Generator, weights: Floats, group: Ints) -> Ints:
    """For each of `group`, an index into that row of `weights`, in proportion to them."""
    width = weights.shape[1]
    running = (weights + 1e-12).cumsum(axis=1)
    running = running / running[:, -1:] + np.arange(len(weights))[:, None]
    return (np.searchsorted(running.ravel(), group + rng.random(len(group))) - group * width).clip(0, width - 1)


def select(cost: Floats, k: float, count: int) -> Ints:
    """Half of the children are shared evenly and half by the fitness, with costs in percent, as they lie close."""
    fitness = 1 / (1 + k * 100 * (cost - cost.min()) / (abs(cost.min()) or 1))
    share = (1 / len(cost) + fitness / fitness.sum()) / 2
    return np.repeat(np.arange(len(cost)), np.ceil(share * count).astype(int))


def cross(rng: Generator, mothers: Genes, members: Genes, is_plant: Bools) -> Genes:
    """Each child takes a stretch of hours from any member: of all rows, of the units or the plants, or of some."""
    count, rows, hours = mothers.shape
    fathers = members[rng.integers(len(members), size=count)]
    middle = draw(rng, (mothers != fathers).any(axis=1).astype(float), np.arange(count))[:, None]
    before, after = rng.geometric(rng.choice([0.5, 0.2, 0.05], (count, 1)), (2, count, 1))
    window = (middle - before < np.arange(hours)) & (np.arange(hours) < middle + after)
    kind = rng.random((count, 1))
    taken = (kind < 0.5) | np.where(kind < 0.7, is_plant == (kind < 0.6), rng.random((count, rows)) < 0.5)
    return np.where(taken[:, :, None] & window[:, None, :], fathers, mothers)
