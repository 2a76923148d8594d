"""The default method on every case: cost, proven margin and time, and its race with `exact` to within 0.1%."""

from collections.abc import Iterator
from concurrent.futures import Executor
from dataclasses import dataclass
from pathlib import Path
from statistics import geometric_mean, median

from benchmarks.solver.cases import Case
from benchmarks.solver.table import Target, header, percent, row, verdicts
from benchmarks.solver.timed import Timed, timed_solve
from htgs.solver.settings import Settings

SEEDS = 3
_NEAR = 1e-3
_RACE_SECONDS = 60
_RACES = {"1998": ("cases", ("taipower_", "recorded_"), 3), "2026": ("today", ("",), 1)}  # folder, names, times as fast


@dataclass(frozen=True)
class Measured:
    case: Case
    runs: list[Timed]  # by seed

    def excess(self, answer: str) -> list[float]:
        return [getattr(run, answer).cost / self.case.best - 1 for run in self.runs]

    def seconds(self, answer: str) -> float:
        return median(getattr(run, answer).seconds for run in self.runs)

    @property
    def margins(self) -> list[float]:
        return [run.last.gap for run in self.runs]


def costs_and_race(cases: list[Case], pool: Executor, referee: Path | None) -> bool:
    every = [Settings(seed=seed) for seed in range(SEEDS)]
    solves = [[pool.submit(timed_solve, c.scenario, s, referee, c.best * (1 + _NEAR)) for s in every] for c in cases]
    header("Case", "Median %", "Worst %", "Margin %", "`ga` median %", "`ga` worst %", "`ga` s", "Whole s", "MB")
    found = []
    for case, own in zip(cases, solves, strict=True):
        found.append(each := Measured(case, [solve.result() for solve in own]))
        last, first = each.excess("last"), each.excess("first")
        shares = median(last), max(last), median(each.margins), median(first), max(first)
        seconds = (f"{each.seconds(answer):.1f}" for answer in ("first", "last"))
        row(case.name, *map(percent, shares), *seconds, f"{max(run.last.peak_mb for run in each.runs):.0f}")
    return verdicts([*_cost_targets(found), *_other_targets(found)]) & _race(found, pool)


def _group(case: Case) -> tuple[str, float, float]:
    """Its name, and the cost and the margin that are allowed."""
    if case.name.startswith("rts_gmlc"):
        return "RTS-GMLC", 2e-3, 1e-2
    groups = {
        "small_systems": ("Small systems", 1e-3, 2e-2),
        "outside": ("Other outside fleets", 1e-3, 1e-2),
        "today": ("2026 days", 5e-4, 1e-3),
    }
    return groups.get(case.folder, ("1998 days and textbook cases", 5e-4, 2.5e-3))


def _within(target: str, allowed: float, by_case: dict[str, list[float]]) -> Target:
    misses = [name for name, seeds in by_case.items() if median(seeds) > allowed or max(seeds) > 2 * allowed]
    middle, worst = percent(max(map(median, by_case.values()))), percent(max(map(max, by_case.values())))
    measured = f"{middle}%, {worst}%" + (f"; missed on {', '.join(misses)}" if misses else "")
    return f"{target} within {100 * allowed:g}%", measured, not misses


def _cost_targets(found: list[Measured]) -> Iterator[Target]:
    for group in dict.fromkeys(_group(each.case) for each in found):
        own, (label, cost, margin) = {each.case.name: each for each in found if _group(each.case) == group}, group
        yield _within(f"{label}: cost", cost, {name: each.excess("last") for name, each in own.items()})
        yield _within(f"{label}: margin", margin, {name: each.margins for name, each in own.items()})
    if today := {each.case.name: each.excess("first") for each in found if each.case.folder == "today"}:
        yield _within("2026 days: `ga`'s cost", 1e-3, today)


def _other_targets(found: list[Measured]) -> Iterator[Target]:
    runs = [(each.case, run) for each in found for run in each.runs]
    sound = sum(run.last.cost < float("inf") and run.refereed is not False for _, run in runs)
    checker = "the audit" if runs[0][1].refereed is None else "the audit and the outside referee"
    yield f"Every run passes {checker}", f"{sound} of {len(runs)}", sound == len(runs)
    bounded = sum(run.last.bound <= case.best * (1 + 1e-6) for case, run in runs)
    yield "No bound lies above the best known cost", f"{bounded} of {len(runs)}", bounded == len(runs)
    if summer := next((each.seconds("first") for each in found if each.case.name == "taipower_summer"), None):
        share = max(each.seconds("last") / max(3 * each.seconds("first"), 10 * summer) for each in found)
        yield "A whole run takes at most 3 × `ga`'s time, or 10 × taipower_summer's", f"{share:.2f} of that", share <= 1
        if today := [each for each in found if each.case.folder == "today"]:
            times = max(each.seconds("first") for each in today) / summer
            yield "`ga` takes at most 3 × taipower_summer's time on a 2026 day", f"{times:.1f} times", times <= 3
            mb = max(run.last.peak_mb for each in today for run in each.runs)
            yield "Under 500 MB for a 2026 day", f"{mb:.0f} MB", mb < 500


def _race(found: list[Measured], pool: Executor) -> bool:
    """Each is credited as soon as its own search holds such a cost, or with its whole time if it never does."""
    header("Seconds to within 0.1%", "Default", "`exact`", "Times as fast")
    exact, targets = Settings(method="exact", seconds=_RACE_SECONDS), []
    for label, (folder, names, wanted) in _RACES.items():
        days = [each for each in found if each.case.folder == folder and each.case.name.startswith(names)]
        days = [each for each in days if not each.case.name.endswith("_without_storage")]
        peers = [
            pool.submit(timed_solve, d.case.scenario, exact, None, d.case.best * (1 + _NEAR), race=True) for d in days
        ]
        ratios = []
        for each, solve in zip(days, peers, strict=True):
            peer, own = solve.result(), median(run.goal_seconds or run.last.seconds for run in each.runs)
            ratios.append((theirs := peer.goal_seconds or peer.last.seconds) / own)
            row(each.case.name, f"{own:.1f}", f"{'' if peer.goal_seconds else '> '}{theirs:.1f}", f"{ratios[-1]:.1f}")
        if ratios:
            times = geometric_mean(ratios)
            targets.append((f"The {label} days: at least {wanted} × as fast", f"{times:.1f} times", times >= wanted))
    return verdicts(targets)
