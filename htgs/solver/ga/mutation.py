"""Mutation that changes part of a spell, and often one or two more that make up for it."""

import numpy as np
from numpy.random import Generator

from htgs.solver.arrays import Bools, Floats, Ints
from htgs.solver.ga.genes import Genes, Layout
from htgs.solver.ga.operators import draw
from htgs.solver.ga.parameters import Parameters
from htgs.solver.problem import Problem
from htgs.solver.programs.relaxation import Relaxed


class Mutation:
    def __init__(
        self, problem: Problem, layout: Layout, profit: Floats, relaxed: Relaxed, parameters: Parameters
    ) -> None:
        """`profit` is (row, hour). A switch appeals most where the relaxation is undecided, least where it loses."""
        self.layout, self.free, self.parameters = layout, layout.lowest < layout.highest, parameters
        self.pumps = -layout.lowest.min(axis=1)  # by row
        fractions = np.concatenate([relaxed.on, relaxed.generating + relaxed.pumps])
        undecided = (np.abs(fractions - fractions.round()) > 1e-4) | (not parameters.guidance)
        usual_mw = np.minimum(problem.units.max_mw, problem.demand_mw.max()).sum() / max(problem.units.count, 1)
        loss = np.stack([-profit, profit]).clip(0) / (parameters.loss_scale * problem.typical_price * max(usual_mw, 1))
        self.switch_on, self.switch_off = (
            np.where(undecided, 2, 1 / (1 + loss) ** 2 + parameters.least_appeal) * self.free
        )

    def __call__(self, rng: Generator, children: Genes, parent: Ints, members: Genes, short: Bools) -> Genes:
        """Changes `children` in place. `short` is (member, hour): the hours that a member cannot serve."""
        count, rows, hours = children.shape
        at_edge = np.zeros(members.shape, dtype=bool)
        at_edge[..., 1:] = members[..., 1:] != members[..., :-1]
        at_edge[..., :-1] |= at_edge[..., 1:]
        at_edge[..., [0, -1]] = True
        weights = np.where(members > 0, self.switch_off, np.where(members < 0, 1, self.switch_on))
        weights *= np.where(at_edge, 1, self.parameters.inside_a_spell)
        urgent = np.where(short[:, None, :], 10 * weights + 0.2 * self.free, weights)
        row, hour = np.divmod(draw(rng, urgent.reshape(len(members), -1), parent), hours)
        every = np.arange(count)
        old = children[every, row, hour]
        rises = (old <= 0) & ((old == self.layout.lowest[row, hour]) | (rng.random(count) < 0.5))
        window = self._window(rng, children[every, row], row, hour)
        self._step(rng, children, every, row, window, rises)

        by_way = np.stack([weights * (members > self.layout.lowest), weights * (members <= 0)])  # down or up first
        by_hour = by_way.swapaxes(-1, -2).reshape(-1, rows)
        further = np.array(self.parameters.further_changes)
        turn, child = np.nonzero(rng.random((len(further), count)) < further[:, None])
        chance = rng.random((4, len(child)))
        up = rises[child] ^ (chance[0] < 0.85)
        at = np.where(chance[1] < 0.5, hour[child], draw(rng, window.astype(float), child))
        other = draw(rng, by_hour, (up * len(members) + parent[child]) * hours + at)
        # A plant more often makes up for it in another hour, since its water must still balance.
        moves = chance[2] < np.where(self.layout.is_plant[row[child]], 0.6, 0.1)
        other[moves] = row[child[moves]]
        at[moves] = draw(rng, by_way[up[moves] * 1, parent[child[moves]], other[moves]], np.arange(moves.sum()))
        shared = ~moves & (chance[3] < 0.5)
        windows = np.where(shared[:, None], window[child], self._window(rng, children[child, other], other, at))
        for now in (turn == index for index in range(len(further))):
            self._step(rng, children, child[now], other[now], windows[now], up[now])
        return children

    def _window(self, rng: Generator, genes: Genes, row: Ints, hour: Ints) -> Bools:
        """(child, hour): from this hour a little way, or right to the end of its spell, in each direction."""
        (count, hours), is_plant = genes.shape, self.layout.is_plant[row]
        spell = (np.diff(genes, prepend=genes[:, :1]) != 0).cumsum(axis=1)
        back, on = rng.geometric(np.where(is_plant, 0.85, 0.65), (2, count))
        kind = rng.random(count) * np.where(is_plant, 5, 1)
        back, on = back + hours * (kind < 0.3), on + hours * ((kind > 0.1) & (kind < 0.4))
        distance = np.arange(hours) - hour[:, None]
        return (spell == spell[np.arange(count), hour, None]) & (-back[:, None] < distance) & (distance < on[:, None])

    def _step(self, rng: Generator, children: Genes, child: Ints, row: Ints, window: Bools, up: Bools) -> None:
        """One pump of many is too small a change to make up for a unit, so such a plant may take a longer step."""
        step, pumps = np.where(up, 1, -1), self.pumps[row]
        many = pumps > self.parameters.few_pumps
        step[many] *= 1 + (rng.random(many.sum()) ** 2 * pumps[many]).astype(int)
        stepped = children[child, row] + window * step[:, None]
        children[child, row] = np.minimum(np.maximum(stepped, self.layout.lowest[row]), 1)
