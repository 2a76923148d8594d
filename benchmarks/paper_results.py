"""Our results beside the paper's, and its two orders: python benchmarks/paper_results.py [SEEDS]

Prints the tables of docs/paper.md. The exit status is 1 if a run of `paper` spills, or costs more than Fig. 13.
"""

import csv
import sys
from pathlib import Path
from statistics import median
from time import process_time
from typing import get_args

import numpy as np

from htgs.files.examples import read_example
from htgs.scenario import Scenario
from htgs.schedule import Schedule
from htgs.solver import solve
from htgs.solver.commitment import switching_cost
from htgs.solver.settings import Method, Order, Settings
from htgs.solver.units import Units
from htgs.studies.saving import storage_saving
from htgs.studies.summary import RunSummary

FIG_13 = Path(__file__).parent.parent / "tests" / "data" / "fig13_thermal_mw.csv"
PRINTED = {
    "Independent plants, MWh": 1444,
    "Coupled plants, MWh": 8820,
    "Storage generated, MWh": 3525.5,
    "Storage pumped, MWh": 4750,
    "Spill, 1000 m³": 0,
    "Saving from storage, NT$": 5_730_000,
}


def fig_13_cost(day: Scenario) -> float:
    """The paper's thermal schedule, at this day's cost curves."""
    rows = list(csv.reader(FIG_13.read_text(encoding="utf-8").splitlines()))[1:]
    mw = np.array([row[2:] for row in rows if "U" not in row], dtype=float)
    units = Units(day)
    fuel_cost = units.running_cost(mw, units.every[:, None], np.arange(day.hours)) * (mw > 0)
    return float((fuel_cost + switching_cost(units, mw > 0, units.every)).sum())


def figures(day: Scenario, method: Method, schedule: Schedule) -> list[float]:
    """In the order of PRINTED, then the cost."""
    run, saving = RunSummary(day, schedule), storage_saving(day, Settings(method=method), solved=schedule).saving
    energy_mwh = [
        sum(mw) for mw in (run.output.independent, run.output.rivers, run.output.generating, run.output.pumping)
    ]
    return [*energy_mwh, run.spill_1000m3, np.nan if saving is None else saving, run.total_cost]


def compare_orders(day: Scenario, seeds: int) -> list[Schedule]:
    """Prints a row for each seed. Both orders of a seed have the same commitment, so the order is all that differs."""
    print("| Seed | Rivers first, NT$ | Storage first, NT$ | Difference |\n| --- | ---: | ---: | ---: |")
    schedules, seconds = [], []
    for seed in range(seeds):
        for order in get_args(Order):
            started = process_time()
            schedules.append(solve(day, Settings(method="paper", seed=seed, order=order)))
            seconds.append(process_time() - started)
        rivers, storage = (RunSummary(day, schedule).total_cost for schedule in schedules[-2:])
        print(f"| {seed} | {rivers:,.0f} | {storage:,.0f} | {storage / rivers - 1:+.3%} |", flush=True)
    print(f"\nA run took {median(seconds):.0f} s of one core at the median, and {max(seconds):.0f} s at most.\n")
    return schedules


def main(seeds: str = "5") -> int:
    day = read_example("taipower_summer")
    schedules, printed_cost = compare_orders(day, int(seeds)), fig_13_cost(day)
    columns = [*PRINTED.values(), printed_cost], figures(day, "paper", schedules[0]), figures(day, "ga", solve(day))
    print("| | The paper | `paper` | `ga` |\n| --- | ---: | ---: | ---: |")
    for label, *values in zip([*PRINTED, "Thermal cost, NT$"], *columns, strict=True):
        print(f"| {label} | {' | '.join(f'{value:,.0f}' for value in values)} |")
    runs = [RunSummary(day, schedule) for schedule in schedules]
    return int(any(run.total_cost >= printed_cost or run.spill_1000m3 > 1e-3 for run in runs))


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
