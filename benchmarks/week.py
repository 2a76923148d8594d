"""The processor time of a week that looks ahead, against that of its days alone. Exits with 1 if a target is missed."""

import argparse
import sys
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from statistics import mean
from typing import TypeVar

import htgs
from htgs.files.examples import example_week_2026
from htgs.text import money

MOST_DAYS_OF_TIME = 3  # for each day of the week: five days may take 15 times one day's time

T = TypeVar("T")


def timed(work: Callable[[], T]) -> tuple[T, float]:
    began = time.process_time()
    return work(), time.process_time() - began


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.week", description=__doc__)
    parser.add_argument("days", nargs="*", type=Path, metavar="DAY", help="the default is the example week of 2026")
    parser.add_argument("--out", type=Path, metavar="FILE", help="write the week, as `htgs week` does")
    options = parser.parse_args()
    days = [htgs.read_scenario(path) for path in options.days] or example_week_2026()
    alone = [timed(partial(htgs.solve, day))[1] for day in days]
    week, seconds = timed(partial(htgs.plan_week, days))
    if options.out:
        htgs.write_study(options.out, week)
    print(f"Each day alone: {', '.join(f'{each:.1f} s' for each in alone)}")
    print(f"The week: {seconds:.1f} s. Target: {MOST_DAYS_OF_TIME * len(days)} times one day")
    print(f"That is {seconds / mean(alone):.1f} times the mean day, and {seconds / min(alone):.1f} times the quickest")
    if week.total_cost is None or not all(htgs.check(day.scenario, day.schedule).passed for day in week.days):
        sys.exit("A day is not served, or does not pass the audit alone.")
    gain = None if week.chained_cost is None else week.chained_cost - week.total_cost
    print(f"Cheaper than day by day: {'that is not served' if gain is None else money(gain, days[0].currency)}")
    sys.exit(0 if seconds <= MOST_DAYS_OF_TIME * sum(alone) and (gain or 0) >= 0 else 1)


if __name__ == "__main__":
    main()
