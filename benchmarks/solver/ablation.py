"""What each ingredient of `ga` earns: the search with it switched off."""

from concurrent.futures import Executor
from statistics import mean, median
from time import process_time

from benchmarks.solver.cases import Case
from benchmarks.solver.table import header, percent, row
from htgs.solver.ga.parameters import Parameters
from htgs.solver.run import Run
from htgs.solver.settings import Settings

SEEDS = 3
VARIANTS = {
    "Everything on": Parameters(),
    "No generations once the day is served": Parameters(),
    "No seeds from the relaxation": Parameters(seeded=False),
    "No lenient start": Parameters(lenient_share=0),
    "No guidance": Parameters(guidance=False),
    "No crossover": Parameters(crossover_rate=0),
    "No repair": Parameters(repairs=0),
    "No niches": Parameters(niche_radius=0),
    "No multiplier perturbation": Parameters(perturbed_stocks=0, perturbed_limits=0),
    "No Benders cuts": Parameters(cuts=0),
    "No near misses": Parameters(near_misses=0),
    "No local search on small days": Parameters(polish_patience=0),
    "No restarts": Parameters(gaps=()),
}


def ablate(cases: list[Case], pool: Executor) -> bool:
    """It has no target to miss."""
    header("Search", "Mean %", "Median %", "Worst %", "Runs over 0.1%", "Mean CPU s")
    for label, parameters in VARIANTS.items():
        generations = 0 if label.startswith("No generations") else None
        every = [Settings(method="ga", seed=seed, generations=generations) for seed in range(SEEDS)]
        solves = [pool.submit(_solve, case, settings, parameters) for case in cases for settings in every]
        excess, seconds = zip(*(solve.result() for solve in solves), strict=True)
        over = f"{sum(share > 1e-3 for share in excess)} of {len(excess)}"
        row(label, *(percent(pick(excess)) for pick in (mean, median, max)), over, f"{mean(seconds):.1f}")
    return True


def _solve(case: Case, settings: Settings, parameters: Parameters) -> tuple[float, float]:
    began = process_time()
    return case.excess(Run(case.scenario, settings, parameters=parameters).solve()), process_time() - began
