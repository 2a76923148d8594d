"""What each ingredient of `ga` earns: the search with it switched off."""

from concurrent.futures import ProcessPoolExecutor
from dataclasses import fields
from statistics import mean, median
from time import process_time

from benchmarks.solver.cases import Case
from benchmarks.solver.table import header, percent, row
from htgs.solver.ga.ingredients import EVERYTHING, Ingredients
from htgs.solver.run import Run
from htgs.solver.settings import Settings

SEEDS = 3


def ablate(cases: list[Case]) -> None:
    variants = [("Everything on", EVERYTHING, None), ("No generations once the day is served", EVERYTHING, 0)]
    variants += [
        (f"No {part.name}".replace("_", " "), Ingredients(**{part.name: False}), None) for part in fields(Ingredients)
    ]
    header("Search", "Mean %", "Median %", "Worst %", "Runs over 0.1%", "Mean CPU s")
    with ProcessPoolExecutor() as pool:
        for label, using, generations in variants:
            every = [Settings(seed=seed, generations=generations) for seed in range(SEEDS)]
            solves = [pool.submit(_solve, case, settings, using) for case in cases for settings in every]
            excess, seconds = zip(*(solve.result() for solve in solves), strict=True)
            over = f"{sum(share > 1e-3 for share in excess)} of {len(excess)}"
            row(label, *(percent(pick(excess)) for pick in (mean, median, max)), over, f"{mean(seconds):.1f}")


def _solve(case: Case, settings: Settings, using: Ingredients) -> tuple[float, float]:
    began = process_time()
    return case.excess(Run(case.scenario, settings, using=using).solve()), process_time() - began
