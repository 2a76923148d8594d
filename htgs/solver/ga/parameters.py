"""Every constant of the genetic algorithm. The benchmarks switch an ingredient off by changing one."""

from dataclasses import dataclass, replace

from htgs.solver.settings import Settings


@dataclass(frozen=True)
class Parameters:
    # The population and its offspring.
    population: int = 12
    offspring: int = 288  # in a generation
    k: float = 50  # selection pressure: the fitness is 1 / (1 + k × percent above the best member)
    crossover_rate: float = 0.1  # share of children with two parents
    mutation_rate: float = 0.9  # share of children that mutate
    seeded: bool = True  # the first members round the relaxation, and are not random bits

    # Mutation.
    guidance: bool = True  # it goes where prices say that a switch may pay
    loss_scale: float = 0.05  # of an average unit's hour: a switch that loses this much is a quarter as likely
    least_appeal: float = 0.003  # of any switch, against 1 for one that loses nothing
    inside_a_spell: float = 0.15  # the weight of an hour there, against 1 at a spell's edge
    few_pumps: int = 6  # a plant with no more changes by one pump at a time
    further_changes: tuple[float, ...] = (0.7, 0.35, 0.12)  # the chance of a second, a third and a fourth

    # Repair, of children that would have won but for a shortage.
    repairs: int = 40  # children in a generation
    repair_choices: int = 16  # rows that are tried in one hour

    # Niches keep different thermal commitments alive.
    niche_radius: float = 6  # unit-hours at first; it shrinks to nothing over the exploring generations

    # The fitness.
    fleet_prices: int = 38  # points of the price grid that are spread over the hour's supply curve
    near_prices: int = 24  # and those round the price last seen
    # Multiplier perturbation: other values that are tried for a stock, as shares of what drawing on it earns.
    shifts: tuple[float, ...] = (-30, -0.3, -0.1, -0.03, 0.03, 0.1, 0.3, 30)
    perturbed_stocks: int = 8  # the largest reservoirs and stores
    perturbed_limits: int = 2  # of those that bind
    cuts: int = 64  # Benders cuts that are kept
    inherited_cuts: int = 8  # those of the best dispatches so far, with which a restart begins

    # One population's life, in generations.
    exploring: int = 30  # at the least
    lenient_share: float = 0.4  # of those, the first, in which a shortage costs little
    lenient_price: float = 1.5  # of a shortage then, in multiples of the dearest offer
    most_lenient_price: float = 10  # the same, in typical prices: the dearest offer may be a backstop's
    lenient_dispatch_every: int = 3
    patience: int = 8  # without a gain
    oldest: int = 300
    dispatch_every: int = 2
    dispatches: int = 2  # members at a time
    small_dispatches: int = 6  # the same, on a small day
    near_misses: int = 2  # children that are dispatched, in a generation between those, though they lost
    doubt: float = 5e-4  # of the cost: a child that the fitness puts no further behind may truly be ahead
    promise: float = 1e-4  # of the cost: how far ahead the cuts must allow it to be
    least_gain: float = 3e-5  # of the cost: less is no gain

    # Restarts.
    restarts: int = 7  # at the most
    large_restarts: int = 1  # the same, on a day of more than `large_genes`
    large_genes: int = 5000
    restart_gain: float = 1e-4  # of the cost: a restart that gains less was idle
    gaps: tuple[float, ...] = (6e-4, 5e-3, 1.2e-2)  # to the bound: each one that is exceeded is worth one idle restart
    polish_patience: int = 240  # dispatches without a gain that end the local search of a small day
    corrections: int = 6  # short lives that follow a flaw shown by the true curves
    late_corrections: int = 2  # the same once time is up, with no schedule yet

    def under(self, settings: Settings) -> "Parameters":
        """With what the user has chosen."""
        chosen = {key: getattr(settings, key) for key in ("population", "k", "crossover_rate", "mutation_rate")}
        return replace(self, **{key: value for key, value in chosen.items() if value is not None})
