"""Many people pressing Run at once, while a director opens a saved run again and again."""

import logging
import random
import statistics
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from dataclasses import dataclass, field
from multiprocessing import get_context

import psutil
import requests

from benchmarks.load.days import SMALL_DAY, full_day, small_day, thermal_day
from benchmarks.load.person import Person
from benchmarks.load.site import Site
from htgs.audit import audit
from htgs.files.examples import read_example
from htgs.scenario import Scenario
from htgs.store import UnknownRun
from htgs.text import money

log = logging.getLogger(__name__)

MOST_SLOWDOWN = 3
FULL_SIZE_EVERY = 250  # one run in so many is a Taipower day
STORAGE_EVERY = 10
_MOST_LATE_S = 600  # after the time for all the runs, nobody starts another
_IDLE_OPENINGS, _WARMING_OPENINGS = 20, 4
_BETWEEN_OPENINGS_S = 3
_COUNT_EVERY_S = 0.25


@dataclass
class Visit:
    """What one person asked and was shown."""

    asked: dict[str, Scenario] = field(default_factory=dict)  # by run id
    shown: dict[str, str] = field(default_factory=dict)  # the cost on each run's page
    listed: set[str] = field(default_factory=set)
    waits_s: list[float] = field(default_factory=list)  # from Run to the finished page
    failures: int = 0


@dataclass
class Outcome:
    people: int
    runs: int
    cores: int
    due_in_s: float
    seconds: float  # until the last had finished
    busy_share: float  # of the machine's cores, with the people's own work
    full_days: int
    storage_days: int  # small ones
    finished: int  # with figures on the page
    lost: int
    misdirected: int
    failures: int
    most_solves: int
    waits_s: list[float]
    idle_s: list[float]
    loaded_s: list[float]

    @property
    def met_targets(self) -> bool:
        sound = self.finished == self.runs and not (self.lost or self.misdirected or self.failures)
        sound &= self.most_solves <= self.cores
        return sound and percentile_95(self.loaded_s) <= MOST_SLOWDOWN * percentile_95(self.idle_s)


def percentile_95(values: list[float]) -> float:
    return statistics.quantiles(values, n=20, method="inclusive")[-1]


def mix(runs: int) -> list[Scenario]:
    """The Taipower days come evenly, with none at the very end."""

    def day(number: int) -> Scenario:
        if number % FULL_SIZE_EVERY == FULL_SIZE_EVERY // 3:
            return full_day(number)
        return small_day(number) if number % STORAGE_EVERY == number // 100 % STORAGE_EVERY else thermal_day(number)

    return list(map(day, range(runs)))


def crowd(url: str, people: int, days: list[Scenario], seconds: float) -> list[Visit]:
    """The days are dealt out among the people. They are due at random moments of `seconds`, so some come in bursts."""
    moments = random.Random(0)
    began, due = time.monotonic(), sorted(moments.uniform(0, seconds) for _ in days)

    def visit(first: int) -> Visit:
        seen, person = Visit(), None
        for day, at in list(zip(days, due, strict=True))[first::people]:
            time.sleep(max(0, began + at - time.monotonic()))
            if time.monotonic() > began + seconds + _MOST_LATE_S:
                break
            try:
                if person is None:
                    person = Person(url)
                    person.open("/")
                _run(person, day, seen)
            except (TimeoutError, requests.RequestException) as error:
                log.warning("%s showed no figures: %s", day.name, error)
        if person:
            seen.listed, seen.failures = person.listed_runs(), person.failures
        return seen

    with ThreadPoolExecutor(people) as threads:
        return list(threads.map(visit, range(people)))


def _run(person: Person, day: Scenario, seen: Visit) -> None:
    pressed = time.monotonic()
    if run_id := person.run(day):
        seen.asked[run_id] = day
    if run_id and person.wait("finished", "retry") == "finished":
        seen.shown[run_id] = person.figures[0]
        seen.waits_s.append(time.monotonic() - pressed)
    else:
        log.warning("%s showed no figures: %s", day.name, person.refusal or person.status)


def measure(site: Site, people: int, runs: int, seconds: float) -> Outcome:
    open_saved_run = _director(site)
    idle = [open_saved_run() for _ in range(_WARMING_OPENINGS + _IDLE_OPENINGS)][_WARMING_OPENINGS:]
    days, loaded, most_solves, began = mix(runs), [], 0, time.monotonic()
    psutil.cpu_percent()  # starts its clock
    # In a process of its own, so that the director's clock does not wait for the crowd's threads.
    with ProcessPoolExecutor(1, get_context("spawn")) as elsewhere:
        visiting = elsewhere.submit(crowd, site.url, people, days, seconds)
        while not visiting.done():
            for _ in range(round(_BETWEEN_OPENINGS_S / _COUNT_EVERY_S)):
                time.sleep(_COUNT_EVERY_S)
                most_solves = max(most_solves, len(site.solver_ids()))
            loaded.append(open_saved_run())
    visits, took, busy = visiting.result(), time.monotonic() - began, psutil.cpu_percent()
    small = [day for day in days if len(day.load_mw) == len(SMALL_DAY.load_mw)]
    lost, misdirected = map(sum, zip(*(errors(site, seen) for seen in visits), strict=True))
    return Outcome(
        people,
        runs,
        site.most_solves,
        due_in_s=seconds,
        seconds=took,
        busy_share=busy / 100,
        full_days=runs - len(small),
        storage_days=sum(bool(day.pumped_storage) for day in small),
        finished=sum(len(seen.shown) for seen in visits),
        lost=lost,
        misdirected=misdirected,
        failures=sum(seen.failures for seen in visits),
        most_solves=most_solves,
        waits_s=[wait for seen in visits for wait in seen.waits_s],
        idle_s=idle,
        loaded_s=loaded,
    )


def _director(site: Site) -> Callable[[], float]:
    """A function that opens someone else's Taipower run, and returns the seconds until it has every chart."""
    author, director = Person(site.url), Person(site.url)
    author.open("/")
    run_id = author.run(read_example(), method="ga")
    author.wait("finished")

    def open_saved_run() -> float:
        began = time.perf_counter()
        director.open(f"/s/{run_id}")
        seconds = time.perf_counter() - began
        assert all(author.figures) and director.figures == author.figures, "the director saw other figures"
        return seconds

    return open_saved_run


def errors(site: Site, seen: Visit) -> tuple[int, int]:
    """How many of a person's runs are lost or not whole, and how many that they were shown are not theirs."""
    lost, misdirected = len(seen.asked.keys() - seen.listed), len(seen.listed - seen.asked.keys())
    for run_id, shown in seen.shown.items():
        try:
            run = site.store.get(run_id)
        except UnknownRun:
            continue  # counted above
        day = seen.asked[run_id]
        if not (run.complete and run.schedule and run.schedule.total_cost):
            lost += 1
        elif not audit(day, run.schedule).passed or shown != money(run.schedule.total_cost, day.currency):
            misdirected += 1
    return lost, misdirected
