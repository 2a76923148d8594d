"""Puts the hosted dashboard under load and through faults, and prints the tables of docs/hosting.md.

Exits with 1 if a target is missed.
"""

import argparse
import platform
import sys
import traceback
from pathlib import Path

import psutil

from benchmarks.load import crowd, faults, report, sizing
from benchmarks.load.services import Postgres, Redis, missing_services
from benchmarks.load.site import Site, hosted
from benchmarks.load.trial import Fault, Survival, survive
from htgs.web.hosting.settings import usable_cores

_COMMAND = "python -m benchmarks.load"
_BEGIN, _END = "<!-- load benchmark -->", "<!-- end of load benchmark -->"


def try_faults(site: Site, to_try: list[Fault]) -> dict[Fault, Survival | None]:
    endings: dict[Fault, Survival | None] = dict.fromkeys(to_try)
    for fault in to_try:
        print(f"Trying {fault.__name__}", file=sys.stderr)
        try:
            endings[fault] = survive(site, fault)
        except (AssertionError, OSError, RuntimeError, psutil.Error):
            traceback.print_exc()
    return endings


def try_each_size() -> report.Trials:
    trials = {}
    with hosted(laptop=True) as site:
        trials["Laptop"] = try_faults(site, faults.ON_A_LAPTOP)
    with hosted() as site:
        trials["One server"] = try_faults(site, faults.ON_ONE_SERVER)
    with Postgres() as postgres, Redis() as redis, hosted(postgres, redis) as site:
        trials["Many servers"] = try_faults(site, faults.ON_MANY_SERVERS)
    return trials


def benchmark(people: int, runs: int, with_faults: bool) -> tuple[str, bool]:
    """The Markdown, and whether every target was met."""
    print(f"{people} people are making {runs} runs", file=sys.stderr)
    with hosted() as site:
        outcome = crowd.measure(site, people, runs)
        cost = sizing.measure_cost(site, first_day=runs)
    trials = try_each_size() if with_faults else {}
    command = f"{_COMMAND} --people {people} --runs {runs}{'' if with_faults else ' --no-faults'}"
    machine = f"{usable_cores()} cores, {platform.system()} {platform.machine()}, Python {platform.python_version()}"
    sections = [
        f"Output of `{command}` on {machine}:",
        report.load_section(outcome),
        *([report.faults_section(trials)] if trials else []),
        report.sizing_section(cost),
    ]
    return "\n\n".join(sections), outcome.met_targets and all(all(tried.values()) for tried in trials.values())


def main() -> None:
    parser = argparse.ArgumentParser(prog=_COMMAND, description=__doc__)
    parser.add_argument("--people", type=int, default=20, choices=range(1, 101), metavar="1..100")
    parser.add_argument("--runs", type=int, default=300, choices=range(1, 1001), metavar="1..1000")
    parser.add_argument("--no-faults", action="store_true")
    parser.add_argument("--update", type=Path, metavar="PAGE", help=f"put the output in this page, after {_BEGIN}")
    options = parser.parse_args()
    if not options.no_faults and (missing := missing_services()):
        parser.error(f"the faults need {' and '.join(missing)}: install them, or pass --no-faults")
    if options.update and not _has_marks(options.update):
        parser.error(f"{options.update} must be a page with the lines {_BEGIN} and {_END}")
    text, met = benchmark(options.people, options.runs, not options.no_faults)
    print(text)
    if options.update:
        page = options.update.read_text(encoding="utf-8")
        before, after = page.partition(_BEGIN)[0], page.partition(_END)[2]
        options.update.write_text(f"{before}{_BEGIN}\n{text}\n\n{_END}{after}", encoding="utf-8")
    sys.exit(0 if met else 1)


def _has_marks(page: Path) -> bool:
    return page.is_file() and all(mark in page.read_text(encoding="utf-8") for mark in (_BEGIN, _END))


if __name__ == "__main__":
    main()
