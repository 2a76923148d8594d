"""Crossover and mutation that change whole spells, where prices say that a change may pay."""

import numpy as np
from numpy.random import Generator

from htgs.solver.arrays import Bools, Floats, Ints
from htgs.solver.ga.genes import Genes, Layout

P = dict(edge=0.15, tau=0.05, n2=0.7, n3=0.35, plant=1.0, shift=0.3, lack=10)


def draw(rng: Generator, weights: Floats, group: Ints) -> Ints:
    """For each of `group`, an index into that row of `weights`, in proportion to them."""
    running = (weights + 1e-12).cumsum(axis=1)
    running = running / running[:, -1:] + np.arange(len(weights))[:, None]
    return (np.searchsorted(running.ravel(), group + rng.random(len(group))) - group * weights.shape[1]).clip(
        0, weights.shape[1] - 1
    )


def cross(rng: Generator, mothers: Genes, fathers: Genes, is_plant: Bools) -> Genes:
    """Each child takes from its father a stretch of hours, of all rows or of some."""
    count, rows, hours = mothers.shape
    differs = (mothers != fathers).any(axis=1)
    middle, hour = draw(rng, differs.astype(float), np.arange(count))[:, None], np.arange(hours)
    before, after = rng.geometric(rng.choice([0.5, 0.2, 0.05], (count, 1)), (2, count, 1))
    window = (middle - before < hour) & (hour < middle + after)
    kind = rng.random((count, 1))
    chosen = np.where(kind < 0.5, True, np.where(kind < 0.7, is_plant == (kind < 0.6), rng.random((count, rows)) < 0.5))
    return np.where(chosen[:, :, None] & window[:, None, :], fathers, mothers)


class Mutation:
    def __init__(self, layout: Layout, profit: Floats, scale: float, undecided: Bools) -> None:
        """`profit` and `undecided` are (row, hour). `scale` is the loss in one hour that halves a change's chance."""
        self.layout = layout
        self.free = layout.lowest < layout.highest
        self.appeal = [
            np.where(undecided, 2, 1 / (1 + (sign * profit).clip(0) / scale) ** 2 + 0.003)
            * self.free
            * np.where(layout.is_plant, P["plant"], 1)[:, None]
            for sign in (-1, 1)
        ]  # of switching on, and off

    def __call__(self, rng: Generator, children: Genes, parent: Ints, members: Genes, lacking: Bools) -> None:
        """Changes one spell of each child, and often one or two more that make up for it."""
        count, rows, hours = children.shape
        steps = members[..., 1:] != members[..., :-1]
        at_edge = np.pad(steps, ((0, 0), (0, 0), (1, 0))) | np.pad(
            steps, ((0, 0), (0, 0), (0, 1)), constant_values=True
        )
        weights = np.where(members > 0, self.appeal[1], self.appeal[0])
        weights = np.where(members < 0, 1.0, weights) * np.where(at_edge, 1, P["edge"])
        urgent = (weights + 0.02 * self.free * lacking[:, None, :]) * (1 + P["lack"] * lacking[:, None, :])
        row, hour = np.divmod(draw(rng, urgent.reshape(len(members), -1), parent), hours)
        every = np.arange(count)
        old = children[every, row, hour]
        rises = (old <= 0) & ((old == self.layout.lowest[row, hour]) | (rng.random(count) < 0.5))
        window = self._window(rng, children[every, row], hour, self.layout.is_plant[row])
        self._change(children, every, row, hour, window, rises)

        by_hour = np.stack([weights * (members > self.layout.lowest), weights * (members <= 0)]).swapaxes(-1, -2)
        for chance in (P["n2"], P["n3"], P["n3"] ** 2):
            child = np.flatnonzero(rng.random(count) < chance)
            up = rises[child] ^ (rng.random(len(child)) < 0.85)
            at = np.where(
                rng.random(len(child)) < 0.5, hour[child], draw(rng, window[child].astype(float), np.arange(len(child)))
            )
            other = draw(rng, by_hour.reshape(-1, rows), (up * len(members) + parent[child]) * hours + at)
            # A plant more often makes up for it in another hour, since its water must still balance.
            moves = rng.random(len(child)) < np.where(self.layout.is_plant[row[child]], 2 * P["shift"], P["shift"] / 3)
            other[moves] = row[child[moves]]
            at[moves] = draw(rng, by_hour[up[moves] * 1, parent[child[moves]], :, other[moves]], np.arange(moves.sum()))
            own = self._window(rng, children[child, other], at, self.layout.is_plant[other])
            shares = ~moves & (rng.random(len(child)) < 0.5)
            self._change(children, child, other, at, np.where(shares[:, None], window[child], own), up)

    def _window(self, rng: Generator, genes: Genes, hour: Ints, is_plant: Bools) -> Bools:
        """(child, hour): from this hour a little way, or right to the end of its spell, in each direction."""
        count, hours = genes.shape
        spell = np.pad(genes[:, 1:] != genes[:, :-1], ((0, 0), (1, 0))).cumsum(axis=1)
        reach = rng.geometric(np.where(is_plant, 0.85, 0.65), (2, count))
        kind = rng.random(count) * np.where(is_plant, 5, 1)
        reach += hours * np.stack([kind < 0.3, (0.1 < kind) & (kind < 0.4)])
        distance = np.arange(hours) - hour[:, None]
        return (
            (spell == spell[np.arange(count), hour, None])
            & (-reach[0, :, None] < distance)
            & (distance < reach[1, :, None])
        )

    def _change(self, children: Genes, child: Ints, row: Ints, hour: Ints, window: Bools, up: Bools) -> None:
        genes = children[child, row]
        stepped = (genes + np.where(up, 1, -1)[:, None]).clip(self.layout.lowest[row], 1)
        children[child, row] = np.where(window, stepped, genes)


def merge(parents: Genes, children: Genes, parent: Ints, gain: Floats) -> Genes:
    """For each parent, the changes of all its better children at once, as far as they fall in different hours."""
    merged, taken = parents.copy(), np.zeros((len(parents), parents.shape[-1]), dtype=bool)
    better = np.flatnonzero(gain > 0)
    better = better[np.argsort(-gain[better], kind="stable")]
    changes = (children[better] != parents[parent[better]]).any(axis=1)
    for child, hours in zip(better, changes, strict=True):
        member = parent[child]
        if not (taken[member] & hours).any():
            taken[member] |= hours
            merged[member][:, hours] = children[child][:, hours]
    return merged
