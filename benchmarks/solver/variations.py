"""Whether `ga` serves seeded variations of the cases wherever `exact` does."""

from collections import Counter
from concurrent.futures import Executor
from statistics import median

import numpy as np

from benchmarks.solver.cases import Case, variation
from benchmarks.solver.table import header, percent, row, verdicts
from htgs.solver import solve
from htgs.solver.settings import Settings

_EXACT_SECONDS = 30
_SERVED, _MISSED = "Served by `ga`", "Served by `exact` alone"
_PROVEN, _NEITHER = "Proven impossible", "Served by neither, unproven"


def vary(cases: list[Case], count: int, pool: Executor) -> bool:
    tries = [pool.submit(_try, cases[seed % len(cases)], seed) for seed in range(count)]
    outcomes = [each.result() for each in tries]
    counts, gaps = Counter(outcome for outcome, _ in outcomes), [gap for _, gap in outcomes if gap is not None]
    header(f"Of {count} variations", "")
    for outcome in (_SERVED, _PROVEN, _NEITHER, _MISSED):
        row(outcome, str(counts[outcome]))
    row("`ga` over its bound: median, worst", f"{percent(median(gaps))}%, {percent(max(gaps))}%")
    missed = [str(seed) for seed, (outcome, _) in enumerate(outcomes) if outcome == _MISSED]
    return verdicts([("`ga` serves whatever `exact` serves", f"missed: {', '.join(missed) or 'none'}", not missed)])


def _try(case: Case, seed: int) -> tuple[str, float | None]:
    day = variation(case.scenario, np.random.default_rng(seed))
    found = solve(day, Settings(method="ga"))
    if found.feasible:
        return _SERVED, found.gap
    if not found.proven_infeasible:
        found = solve(day, Settings(method="exact", seconds=_EXACT_SECONDS))
    return _MISSED if found.feasible else _PROVEN if found.proven_infeasible else _NEITHER, None
