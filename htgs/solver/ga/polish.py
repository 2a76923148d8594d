"""A local search on true costs, for small days.

There one head or one hour's reserve moves the cost by a percent, so the hourly costs can hide the best commitment.
A dispatch takes a millisecond, so the best one's mutants are dispatched, unless a Benders cut rules them out.
"""

from collections.abc import Callable

import numpy as np
from numpy.random import Generator

from htgs.solver.commitment import switching_cost
from htgs.solver.dispatch.base import Dispatch
from htgs.solver.ga.archive import Archive
from htgs.solver.ga.cuts import benders_cut
from htgs.solver.ga.mutation import Mutation


def polish(rng: Generator, archive: Archive, mutate: Mutation, is_over: Callable[[], bool]) -> None:
    layout, parameters = mutate.layout, archive.parameters
    quick, units, hours = archive.quick, layout.units, np.arange(layout.hours)

    def cut_of(dispatch: Dispatch) -> tuple[np.ndarray, float]:
        return benders_cut(quick, dispatch, archive.incumbents.rank(dispatch)[1])

    cuts, idle = [cut_of(dispatch) for dispatch in archive.ranked()[: parameters.cuts]], 0
    while (best := archive.served) and idle < parameters.polish_patience and not is_over():
        member, first = best.commitment.genes[None], np.zeros(parameters.offspring, dtype=int)
        raw = mutate(rng, member[first], first, member, np.zeros((1, layout.hours), dtype=bool))
        rows = np.tile(np.arange(layout.rows), len(raw))
        genes = layout.decoded(raw.reshape(-1, layout.hours), rows)
        states, genes = quick.states.of(genes, rows).reshape(raw.shape), genes.reshape(raw.shape)
        switching = switching_cost(units, genes[:, : units.count] > 0, units.every).sum(axis=(1, 2))
        taken = np.zeros((len(raw), len(quick.states.row) * layout.hours))  # by state and hour
        taken[np.arange(len(raw))[:, None, None], states * layout.hours + hours] = 1
        floor = np.max([taken @ terms.ravel() + constant for terms, constant in cuts], axis=0, initial=-np.inf)
        idle += parameters.polish_patience // 8
        for child in np.argsort((genes != member).sum(axis=(1, 2)), kind="stable"):  # the nearest first
            commitment = layout.commitment(genes[child])
            if floor[child] + switching[child] >= archive.mark or commitment.key in archive.dispatches:
                continue
            mark, idle = archive.mark, idle + 1
            if dispatch := archive.dispatch(commitment):
                cuts = [*cuts[-2 * parameters.cuts :], cut_of(dispatch)]
                floor = np.maximum(floor, taken @ cuts[-1][0].ravel() + cuts[-1][1])
            if archive.mark < mark:
                idle = 0
                break
