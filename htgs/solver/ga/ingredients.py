"""The parts of the search that the benchmarks can switch off, to measure what each earns."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Ingredients:
    seeds: bool = True  # start from the relaxation, not from random bits
    guidance: bool = True  # mutate where prices say that it may pay
    crossover: bool = True
    merging: bool = True  # join a member's better children into one
    repair: bool = True
    niches: bool = True  # keep different thermal commitments alive
    water_trials: bool = True
    lessons: bool = True
    rounds: bool = True  # search again from fresh members


EVERYTHING = Ingredients()
