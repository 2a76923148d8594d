"""Benders cuts (F3): a dispatch's duals put a floor, linear in the states, under the cost of every commitment.

So a flaw that the hourly costs miss, such as a ramp that binds, is charged to every commitment that shares it. A cut
is made from the reduced costs of the whole program, and names no rule, so no block can be left out of it.
"""

import numpy as np

from htgs.solver.arrays import Floats
from htgs.solver.dispatch.base import Dispatch
from htgs.solver.dispatch.quick import QuickDispatch


def cut_terms(quick: QuickDispatch, duals: Floats) -> Floats:
    """(state, hour): what each adds to the cut."""
    reduced = np.append(quick.program.column_table[2], 0) - quick.solver.matrix.worth(duals)
    terms = [np.zeros((1, quick.problem.hours))]
    for bounds in (quick.unit_bounds, quick.plant_bounds):
        cost = reduced[bounds.columns]
        terms.append((cost * np.where(cost > 0, bounds.lower, bounds.upper)).sum(axis=-1))
    return np.concatenate(terms)


def benders_cut(quick: QuickDispatch, dispatch: Dispatch, cost: float) -> tuple[Floats, float]:
    """The terms, and the constant with which the cut meets this cost at the dispatch's own commitment."""
    terms, genes = cut_terms(quick, dispatch.solution.duals), dispatch.commitment.genes
    own = terms[quick.states.of(genes, np.arange(len(genes))), np.arange(quick.problem.hours)].sum()
    return terms, cost - dispatch.switching_cost - own
