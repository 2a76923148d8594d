"""python -m benchmarks.load: prints the tables of docs/hosting.md, and exits with 1 if a target is missed."""

import argparse
import platform
import statistics
import sys
import time
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import psutil
from sqlalchemy import select

from benchmarks.load import crowd, faults
from benchmarks.load.person import Person
from benchmarks.load.services import Postgres, Redis, missing_services
from benchmarks.load.site import Site, hosted
from htgs.files.examples import read_example
from htgs.store import tables
from htgs.web.hosting.settings import usable_cores

_MOST_SLOWDOWN = 3
_BEGIN, _END = "<!-- load benchmark -->", "<!-- end of load benchmark -->"

Line = tuple[str, bool]  # a line of the report, and whether it met its target


def load_table(site: Site, people: int, runs: int) -> Iterator[Line]:
    outcome = crowd.measure(site, people, runs, most_seconds=60 + 20 * runs / people)
    idle, loaded = crowd.percentile_95(outcome.idle_s), crowd.percentile_95(outcome.loaded_s)
    medians = statistics.median(outcome.idle_s), statistics.median(outcome.loaded_s)
    yield f"| {people} people, {runs} runs, {outcome.seconds:.0f} s | Measured | Target |\n| --- | --- | --- |", True
    yield f"| Finished | {outcome.finished} | {runs} |", outcome.finished == runs
    for label, count in (
        ("Hung, refused or failed", outcome.hung),
        ("Lost", outcome.lost),
        ("Shown to the wrong person", outcome.misdirected),
    ):
        yield f"| {label} | {count} | 0 |", count == 0
    cores = site.settings.solves
    yield f"| Most solves seen at once | {outcome.most_solves} | {cores} |", outcome.most_solves <= cores
    yield f"| A saved run's page, idle and under load: median | {medians[0]:.2f} s, {medians[1]:.2f} s | |", True
    times = f"{idle:.2f} s, {loaded:.2f} s: {loaded / idle:.1f} times"
    yield f"| The same, 95th percentile | {times} | {_MOST_SLOWDOWN} times |", loaded <= _MOST_SLOWDOWN * idle


def cost_table(site: Site) -> Iterator[Line]:
    """What the sizing is worked out from."""
    person = Person(site.url)
    person.open("/")
    before, began = _processor_seconds(site), time.monotonic()
    run_id = person.run(read_example(), seed=1)
    peak = 0
    while not site.store.state(run_id).complete and time.monotonic() < began + 120:
        person.poll()
        with suppress(psutil.NoSuchProcess):
            peak = max([peak, *(solver.memory_info().rss for solver in site.solvers())])
        time.sleep(0.3)
    person.wait("finished")
    waited, used = time.monotonic() - began, _processor_seconds(site) - before
    idle = sum(process.memory_full_info().pss for process in site.processes())
    yield "| One Taipower run with its saving and its page | Measured |\n| --- | --- |", True
    yield f"| Processor time, all of the server's processes | {used:.1f} s |", True
    yield f"| From Run to the saving | {waited:.1f} s |", True
    yield f"| Memory of the solve; of the idle server | {peak / 1e6:.0f} MB; {idle / 1e6:.0f} MB |", True
    yield f"| Stored | {_stored_bytes(site, run_id) / 1e3:.0f} kB |", True


def _stored_bytes(site: Site, run_id: str | None) -> int:
    with site.store.database.reading() as connection:
        return sum(
            len(str(value)) for value in connection.execute(select(tables.runs).where(tables.runs.c.id == run_id)).one()
        )


def _processor_seconds(site: Site) -> float:
    """With that of the children that have ended."""
    return sum(sum(process.cpu_times()[:4]) for process in site.processes())


def fault_rows(site: Site, size: str, to_try: list[faults.Fault]) -> Iterator[Line]:
    for fault in to_try:
        name = fault.__name__.replace("_", " ").capitalize().replace("celery", "Celery")
        try:
            outcome, seconds = faults.survive(site, fault)
            yield f"| {name} | {size} | {outcome} | {seconds:.0f} s |", True
        except (AssertionError, OSError, RuntimeError, psutil.Error) as error:
            yield f"| {name} | {size} | NOT SURVIVED: {error} | |", False


def report(people: int, runs: int, with_faults: bool) -> Iterator[Line]:
    machine = f"{usable_cores()} cores, {platform.system()} {platform.machine()}, Python {platform.python_version()}"
    yield f"Measured on {machine}.\n", True
    with hosted() as site:
        yield from load_table(site, people, runs)
        yield "", True
        yield from cost_table(site)
        if not with_faults:
            return
        yield "\n| Fault during a solve | Size | Outcome | Finished after |\n| --- | --- | --- | --- |", True
        yield from fault_rows(site, "one server", faults.ON_ONE_SERVER)
    with Postgres() as postgres, Redis() as redis, hosted((postgres, redis)) as site:
        yield from fault_rows(site, "many servers", faults.ON_MANY_SERVERS)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.load", description=__doc__)
    parser.add_argument("--people", type=int, default=20, choices=range(1, 101), metavar="1..100")
    parser.add_argument("--runs", type=int, default=300, choices=range(1, 1001), metavar="1..1000")
    parser.add_argument("--no-faults", action="store_true")
    parser.add_argument("--update", type=Path, metavar="PAGE", help=f"put the output in this page, after {_BEGIN}")
    options = parser.parse_args()
    if not options.no_faults and (missing := missing_services()):
        parser.error(f"the faults need {' and '.join(missing)}: install them, or pass --no-faults")
    if options.update and not all(mark in options.update.read_text(encoding="utf-8") for mark in (_BEGIN, _END)):
        parser.error(f"{options.update} lacks {_BEGIN} or {_END}")
    lines = []
    for line, met in report(options.people, options.runs, not options.no_faults):
        print(line, flush=True)
        lines.append((line, met))
    if options.update:
        page = options.update.read_text(encoding="utf-8")
        parts = (page.partition(_BEGIN)[0] + _BEGIN, *(line for line, _ in lines), _END + page.partition(_END)[2])
        options.update.write_text("\n".join(parts), encoding="utf-8")
    sys.exit(0 if all(met for _, met in lines) else 1)


if __name__ == "__main__":
    main()
