"""How the time and the memory of `ga` grow with the fleet and with the horizon."""

from statistics import median

from benchmarks.solver.cases import Case, with_more_hours, with_more_units
from benchmarks.solver.table import header, percent, row, verdicts
from benchmarks.solver.timed import timed_solve
from htgs.solver.settings import Settings

_BASE_SEEDS = 3


def grow(cases: list[Case]) -> bool:
    header("Day", "Units and plants", "Hours", "Seconds", "Times the day's", "Peak MB", "Over its bound %")
    ratios, small_mb, large_mb = [], [], []
    for case in cases:
        day = case.scenario
        own = [timed_solve(day, Settings(seed=seed)) for seed in range(_BASE_SEEDS)]
        base = next(run for run in own if run.seconds == median(each.seconds for each in own))
        small_mb.append(base.peak_mb)
        for label, grown in (("", day), (" × 10", with_more_units(day, 10)), (", 7 days", with_more_hours(day, 7))):
            run = timed_solve(grown, Settings()) if label else base
            ratios.append(run.seconds / base.seconds if run.schedule.feasible else float("inf"))
            large_mb.append(run.peak_mb)
            sizes = len(grown.thermal) + len(grown.hydro) + len(grown.pumped_storage), grown.hours
            figures = f"{run.seconds:.1f}", f"{ratios[-1]:.1f}", f"{run.peak_mb:.0f}", percent(run.schedule.gap or 0)
            row(case.name + label, *map(str, sizes), *figures)
    return verdicts(
        [
            ("At most 15 times the time", f"{max(ratios):.1f} times", max(ratios) <= 15),
            ("Under 500 MB for a day", f"{max(small_mb):.0f} MB", max(small_mb) < 500),
            ("Under 2,000 MB for the larger ones", f"{max(large_mb):.0f} MB", max(large_mb) < 2000),
        ]
    )
