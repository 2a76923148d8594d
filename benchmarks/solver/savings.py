"""How tightly the saving from pumped storage is proven, with `--gap 0.01 --seconds 120`."""

from concurrent.futures import Executor

from benchmarks.solver.cases import WITHOUT_STORAGE, Case
from benchmarks.solver.table import header, row, verdicts
from htgs.solver.settings import Settings
from htgs.studies.saving import storage_saving


def prove_savings(cases: list[Case], known: dict[str, Case], pool: Executor) -> bool:
    cases = [case for case in cases if case.name.startswith("taipower_") and case.name + WITHOUT_STORAGE in known]
    solves = [pool.submit(storage_saving, case.scenario, Settings(gap=0.01, seconds=120)) for case in cases]
    header("Case", "Best costs differ by", "Saving", "Proven", "±%")
    targets = []
    for case, solve in zip(cases, solves, strict=True):
        found, expected = solve.result(), known[case.name + WITHOUT_STORAGE].best - case.best
        saving, low, high = (value or 0 for value in (found.saving, found.saving_low, found.saving_high))
        spread = 100 * (high - low) / 2 / saving if saving else float("inf")
        row(case.name, f"{expected:,.0f}", f"{saving:,.0f}", f"{low:,.0f} to {high:,.0f}", f"{spread:.1f}")
        allowed = 5 if case.folder == "today" else 2.5 if case.name == "taipower_summer" else 6
        targets.append((f"{case.name}: ±{allowed}%", f"±{spread:.1f}%", spread <= allowed))
    return verdicts(targets)
