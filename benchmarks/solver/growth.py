"""How the time and the memory of the default method grow with the fleet and with the horizon."""

from concurrent.futures import Executor

from benchmarks.solver.cases import Case, with_more_hours, with_more_units
from benchmarks.solver.table import header, percent, row, verdicts
from benchmarks.solver.timed import timed_solve
from htgs.scenario import Scenario
from htgs.solver.settings import Settings


def grow(cases: list[Case], largest: Scenario | None, pool: Executor) -> bool:
    """`largest` is a fleet whose memory alone is judged."""
    days: dict[tuple[str, str], Scenario] = {}
    for case in cases:
        day = case.scenario
        days |= {(case.name, ""): day, (case.name, " × 10"): with_more_units(day, 10)}
        days[case.name, ", 7 days"] = with_more_hours(day, 7)
    days |= {(largest.name, ""): largest} if largest else {}
    solves = {key: pool.submit(timed_solve, day, Settings()) for key, day in days.items()}
    header("Day", "Units", "Hours", "`ga` s", "Times the day's", "Whole s", "Times the day's", "MB", "Margin %")
    ratios, peaks = [], {}
    for (name, label), solve in solves.items():
        run, base, day = solve.result(), solves[name, ""].result(), days[name, label]
        ratios.append((run.first.seconds / base.first.seconds, run.last.seconds / base.last.seconds))
        times = (f"{value:.1f}" for value in (run.first.seconds, ratios[-1][0], run.last.seconds, ratios[-1][1]))
        peaks[name, label] = run.last.peak_mb
        row(
            name + label,
            str(len(day.thermal)),
            str(day.hours),
            *times,
            f"{run.last.peak_mb:.0f}",
            percent(run.last.gap),
        )
    ga, whole = map(max, zip(*ratios, strict=True))
    day_mb, most_mb = max(peaks[case.name, ""] for case in cases), max(peaks.values())
    return verdicts(
        [
            ("At most 15 times the time", f"{whole:.1f} times; `ga` {ga:.1f}", max(ga, whole) <= 15),
            ("Under 500 MB for a day", f"{day_mb:.0f} MB", day_mb < 500),
            ("Under 2,000 MB for the larger ones", f"{most_mb:.0f} MB", most_mb < 2000),
        ]
    )
