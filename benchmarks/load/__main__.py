"""Puts the hosted dashboard under load and through faults, and prints the tables of docs/hosting.md.

Exits with 1 if a target is missed.
"""

import argparse
import platform
import sys
import traceback
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager, contextmanager
from functools import partial
from pathlib import Path

import psutil

from benchmarks import manual
from benchmarks.load import crowd, estimates, faults, listing, report, sizing
from benchmarks.load.services import Postgres, Redis, missing_services
from benchmarks.load.site import USER_HEADER, Site, hosted
from benchmarks.load.trial import Fault, Survival, survive
from htgs.web.hosting.settings import usable_cores

_COMMAND = "python -m benchmarks.load"
SMALL_PLAN_CONNECTIONS = 20

Finding = tuple[str, bool]  # the Markdown, and whether every target was met


@contextmanager
def many_servers() -> Iterator[Site]:
    with (
        Postgres(SMALL_PLAN_CONNECTIONS) as postgres,
        Redis() as redis,
        hosted(postgres, redis, workers=2, HTGS_SOLVES="1", HTGS_USER_HEADER=USER_HEADER) as site,
    ):
        yield site


def load(start: Callable[[], AbstractContextManager[Site]], options: argparse.Namespace) -> Finding:
    with start() as site:
        lists = listing.measure(site)
        outcome = crowd.measure(site, options.people, options.runs, options.seconds)
        print(*site.log[-30:], sep="", file=sys.stderr)
    return report.load_section(outcome, lists), outcome.met_targets and lists.met_target


def try_faults(site: Site, to_try: list[Fault]) -> dict[Fault, Survival | None]:
    endings: dict[Fault, Survival | None] = dict.fromkeys(to_try)
    for fault in to_try:
        print(f"Trying {fault.__name__}", file=sys.stderr)
        try:
            endings[fault] = survive(site, fault)
            print(f"Survived {fault.__name__}", file=sys.stderr)
        except (AssertionError, OSError, RuntimeError, psutil.Error):
            traceback.print_exc()
    return endings


def try_each_size(_options: argparse.Namespace) -> Finding:
    """Side by side, since a trial mostly waits."""

    def try_on(start: Callable[[], AbstractContextManager[Site]], to_try: list[Fault]) -> dict[Fault, Survival | None]:
        with start() as site:
            return try_faults(site, to_try)

    starts = (partial(hosted, laptop=True), hosted, many_servers)
    with ThreadPoolExecutor(len(starts)) as threads:
        endings = threads.map(try_on, starts, (faults.ON_A_LAPTOP, faults.ON_ONE_SERVER, faults.ON_MANY_SERVERS))
        trials = dict(zip(("Laptop", "One server", "Many servers"), endings, strict=True))
    return report.faults_section(trials), all(all(tried.values()) for tried in trials.values())


def size(_options: argparse.Namespace) -> Finding:
    with hosted() as site:
        return report.sizing_section(sizing.measure_cost(site)), True


def estimate(_options: argparse.Namespace) -> Finding:
    with hosted(laptop=True) as site:
        tried = estimates.measure(site)
    return report.estimates_section(tried), all(one.met_targets for one in tried)


PARTS: dict[str, Callable[[argparse.Namespace], Finding]] = {
    "one-server": partial(load, hosted),
    "many-servers": partial(load, many_servers),
    "faults": try_each_size,
    "estimate": estimate,
    "sizing": size,
}


def main() -> None:
    parser = argparse.ArgumentParser(prog=_COMMAND, description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"of {', '.join(PARTS)}; the default is all")
    parser.add_argument("--people", type=int, default=100, choices=range(1, 101), metavar="1..100")
    parser.add_argument("--runs", type=int, default=1000, choices=range(1, 1001), metavar="1..1000")
    parser.add_argument("--seconds", type=int, default=540, choices=range(1, 3601), metavar="1..3600", help="for them")
    parser.add_argument("--no-faults", action="store_true")
    parser.add_argument("--update", type=Path, metavar="PAGE", help="put each part between its marks in this page")
    options = parser.parse_args()
    parts = [part for part in options.parts or PARTS if not (part == "faults" and options.no_faults)]
    if unknown := set(parts) - PARTS.keys():
        parser.error(f"there is no part {unknown.pop()}")
    if {"faults", "many-servers"} & set(parts) and (missing := missing_services()):
        parser.error(f"many-servers and faults need {' and '.join(missing)}")
    for mark in (mark for part in parts for mark in manual.marks(part) if options.update):
        if not (options.update.is_file() and mark in options.update.read_text(encoding="utf-8")):
            parser.error(f"{options.update} must be a page with the line {mark}")
    met = [_run(part, options) for part in parts]
    sys.exit(0 if all(met) else 1)


def _run(part: str, options: argparse.Namespace) -> bool:
    machine = f"{usable_cores()} cores, {platform.system()} {platform.machine()}, Python {platform.python_version()}"
    table, met = PARTS[part](options)
    text = f"Output of `{_COMMAND} {part}` on {machine}:\n\n{table}\n"
    print(text, flush=True)
    if options.update:
        manual.update(options.update, part, text)
    return met


if __name__ == "__main__":
    main()
