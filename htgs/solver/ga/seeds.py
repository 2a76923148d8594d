"""First chromosomes: the relaxation's fractions, rounded in many ways."""

import numpy as np
from numpy.random import Generator

from htgs.solver.arrays import Floats, Ints
from htgs.solver.ga.genes import Genes
from htgs.solver.ga.parameters import Parameters
from htgs.solver.problem import Commitment
from htgs.solver.programs.relaxation import Relaxed


def first_members(rng: Generator, relaxed: Relaxed, starts: list[Commitment], parameters: Parameters) -> Genes:
    """Not yet decoded."""
    genes = _rounded(rng, relaxed, parameters.population)
    if not parameters.seeded:
        genes = rng.integers(0, 2, genes.shape, dtype=np.int8)
    for member, start in enumerate(starts[: len(genes)]):
        genes[member] = start.genes
    return genes


def _rounded(rng: Generator, relaxed: Relaxed, count: int) -> Genes:
    lean = rng.uniform(1, 2.5, (count, 1, 1))  # the larger, the sooner a fraction counts as on
    on = relaxed.on > 1e-6 + 0.999 * rng.random((count, len(relaxed.on), 1)) ** lean
    generating = _carried(rng, relaxed.generating.clip(0, 1) ** (1 / lean))
    pumps = _carried(rng, np.broadcast_to(relaxed.pumps, generating.shape))
    return np.concatenate([on, np.where(pumps > 0, -pumps, generating)], axis=1).astype(np.int8)


def _carried(rng: Generator, fractions: Floats) -> Ints:
    """Whole numbers that carry each hour's remainder on to the next, so that the water stays near its course."""
    start = rng.uniform(0.01, 0.99, (*fractions.shape[:-1], 1))
    return np.diff(np.floor(start + fractions.cumsum(axis=-1)), prepend=0).astype(int)
