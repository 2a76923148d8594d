"""The genetic search, the same for every kind of chromosome."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from math import inf

import numpy as np

from htgs.solver.arrays import Bools, Floats, Ints
from htgs.solver.clock import Clock
from htgs.solver.paper.costing import Costs
from htgs.solver.paper.operators import cross, fitness, mutate, reproduce
from htgs.solver.settings import Settings

POPULATION, GENERATIONS, CROSSOVER_RATE = 60, 800, 0.9
FLIPS = 2  # bits of a chromosome that mutate, on average
_PATIENCE = 0.5  # a search also ends after this share of its generations without a gain
_REPORT_EVERY = 10  # generations
_PROGRESS_SHARE = 0.9  # the rest is the final dispatch
_NEGLIGIBLE_MWH = 1e-3

CostsOf = Callable[[Bools], Costs]


@dataclass(frozen=True)
class Best:
    chromosome: Bools
    cost: float  # with its penalty
    serves_the_day: bool


class Evolution:
    """Runs one search after another. Each has a weight: its share of the progress bar, and of any time limit."""

    def __init__(self, settings: Settings, clock: Clock, penalties: tuple[float, float], total_weight: int) -> None:
        self.settings, self.clock = settings, clock
        most = GENERATIONS if settings.generations is None else settings.generations
        self._penalties = np.geomspace(*penalties[::-1], most + 1)[::-1]  # for each MWh that is lacking, by generation
        self.rng, self.size = np.random.default_rng(settings.seed), settings.population or POPULATION
        self._weight_left = self._total_weight = total_weight
        self._step = 0
        self._shown: float | None = None

    def run(self, stage: str, weight: int, population: Bools, costs_of: CostsOf) -> Bools:
        """The best chromosome."""
        clock, done = self.clock, self._total_weight - self._weight_left
        most = len(self._penalties) - 1
        later_share = 1 - weight / self._weight_left
        seconds_for_later = later_share * clock.seconds_left if clock.seconds < inf else 0
        least, last_gain = inf, 0
        for generation, best in enumerate(self.generations(population, costs_of)):
            if best.cost < least or not best.serves_the_day:
                least, last_gain = best.cost, generation
            ends = generation >= min(most, last_gain + _PATIENCE * most)
            if not ends and clock.seconds_left <= max(seconds_for_later, 0):
                ends = clock.ran_out = True
            if ends or generation % _REPORT_EVERY == 0:
                if best.serves_the_day:
                    self._shown = best.cost
                    clock.record(stage, self._step + generation, best.cost)
                fraction = (done + weight * generation / max(most, 1)) / self._total_weight
                clock.report(stage, _PROGRESS_SHARE * fraction, self._shown)
            if ends:
                break
        self._weight_left -= weight
        self._step += generation + 1
        return best.chromosome

    def generations(self, population: Bools, costs_of: CostsOf) -> Iterator[Best]:
        """The best so far, after the first population and after each generation.

        The penalty starts mild, so that the search can pass through schedules that fall short, and grows.
        The best is always judged at the full penalty.
        """
        settings, rng = self.settings, self.rng
        crossover_rate = CROSSOVER_RATE if settings.crossover_rate is None else settings.crossover_rate
        mutation_rate = settings.mutation_rate
        if mutation_rate is None:
            mutation_rate = min(FLIPS / population[0].size, 0.5)
        money, lacking_mwh = costs_of(population)
        best = None
        for penalty in self._penalties:
            full_cost = money + self._penalties[-1] * lacking_mwh
            leader = full_cost.argmin()
            if best is None or full_cost[leader] < best.cost:
                best = Best(population[leader], float(full_cost[leader]), lacking_mwh[leader] < _NEGLIGIBLE_MWH)
            yield best
            cost = money + penalty * lacking_mwh
            kept = _survivors(cost, self.size)
            pool = reproduce(population[kept], fitness(cost[kept], settings.k), rng)
            children = mutate(cross(pool, crossover_rate, rng), mutation_rate, rng)
            # Children come first, so that one which costs the same as its parent takes its place.
            new = costs_of(children)
            population = np.concatenate([children, population[kept]])
            money, lacking_mwh = np.append(new.money, money[kept]), np.append(new.lacking_mwh, lacking_mwh[kept])


def _survivors(cost: Floats, size: int) -> Ints:
    """Cheapest first, each cost once while there are enough, so that copies of the best do not fill the population."""
    order = np.argsort(cost, kind="stable")
    repeated = np.diff(cost[order], prepend=-inf) == 0
    return order[np.argsort(repeated, kind="stable")[:size]]
