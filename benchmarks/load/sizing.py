"""What one run costs a server, and the servers that a team needs, worked out from that."""

import math
import time
from contextlib import suppress
from dataclasses import dataclass

import psutil
from sqlalchemy import select

from benchmarks.load.days import SMALL_DAY, full_day
from benchmarks.load.person import POLL_EVERY_S, Person
from benchmarks.load.services import wait_for
from benchmarks.load.site import Site
from htgs.store import tables

# Assumed, for each manager.
RUNS_IN_BUSIEST_HOUR = 5
OPENINGS_IN_BUSIEST_HOUR = 10
RUNS_A_YEAR = 1000

BUSY_SHARE = 0.7  # of the cores; queues grow fast above it
MOST_CORES_A_SERVER = 8
_FEWEST_CORES = 2
_RUNS, _OPENINGS = 2, 10


@dataclass(frozen=True)
class Cost:
    """Means, for a Taipower day. Processor time is that of all the server's processes."""

    run_cpu_s: float  # with its saving, its proof and its page
    answer_wait_s: float
    run_wait_s: float
    opening_cpu_s: float
    solve_mb: float
    server_mb: float
    stored_mb: float


@dataclass(frozen=True)
class Needs:
    busy_cores: float
    cores: int
    servers: int
    memory_gb: float
    stored_gb_a_year: float


def needs(managers: int, cost: Cost) -> Needs:
    cpu_s = RUNS_IN_BUSIEST_HOUR * cost.run_cpu_s + OPENINGS_IN_BUSIEST_HOUR * cost.opening_cpu_s
    busy_cores = managers * cpu_s / 3600
    cores = max(_FEWEST_CORES, math.ceil(busy_cores / BUSY_SHARE))
    servers = math.ceil(cores / MOST_CORES_A_SERVER)
    memory_mb = servers * cost.server_mb + cores * cost.solve_mb
    return Needs(busy_cores, cores, servers, memory_mb / 1000, managers * RUNS_A_YEAR * cost.stored_mb / 1000)


def measure_cost(site: Site) -> Cost:
    """The site must be new, and have nothing else to do."""
    person, solve_bytes = Person(site.url), [0]

    def finished() -> bool:
        with suppress(psutil.NoSuchProcess):
            solve_bytes.extend(solver.memory_info().rss for solver in site.solvers())
        person.poll()
        return all(person.figures) and person.at_rest

    person.open("/")
    person.run(SMALL_DAY)  # by its end the server has loaded all that it needs
    person.wait("finished")
    answers_s = 0.0
    cpu_at_start, began = _processor_seconds(site), time.monotonic()
    for number in range(_RUNS):
        pressed = time.monotonic()
        run_id = person.run(full_day(number))
        person.wait("answer")
        answers_s += time.monotonic() - pressed
        wait_for(finished, "a Taipower run", POLL_EVERY_S)
    cpu_after_runs, waited = _processor_seconds(site), time.monotonic() - began
    for _ in range(_OPENINGS):
        person.open(f"/s/{run_id}")
    return Cost(
        run_cpu_s=(cpu_after_runs - cpu_at_start) / _RUNS,
        answer_wait_s=answers_s / _RUNS,
        run_wait_s=waited / _RUNS,
        opening_cpu_s=(_processor_seconds(site) - cpu_after_runs) / _OPENINGS,
        solve_mb=max(solve_bytes) / 1e6,
        server_mb=sum(process.memory_full_info().pss for process in site.processes()) / 1e6,
        stored_mb=_stored_bytes(site, run_id) / 1e6,
    )


def _stored_bytes(site: Site, run_id: str | None) -> int:
    with site.store.database.reading() as connection:
        row = connection.execute(select(tables.runs).where(tables.runs.c.id == run_id)).one()
    return sum(len(str(value)) for value in row)


def _processor_seconds(site: Site) -> float:
    """With that of the children that have ended."""
    return sum(sum(process.cpu_times()[:4]) for process in site.processes())
