"""Many people pressing Run at once, while a director opens a saved run again and again."""

import logging
import random
import statistics
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from dataclasses import dataclass, field
from multiprocessing import get_context

import requests

from benchmarks.load.days import full_day, small_day
from benchmarks.load.person import Person
from benchmarks.load.site import Site
from htgs.audit import audit
from htgs.files.examples import read_example
from htgs.scenario import Scenario
from htgs.store import UnknownRun
from htgs.text import money

log = logging.getLogger(__name__)

MOST_SLOWDOWN = 3
FULL_SIZE_EVERY = 10  # one run in so many is a Taipower day, which keeps the solvers busy
READING_S = (2.0, 8.0)  # between one run's results and the next Run
_MOST_SECONDS = 420  # after which nobody starts another run
_IDLE_OPENINGS = 40
_BETWEEN_OPENINGS_S = 1.0


@dataclass
class Visit:
    """What one person asked and was shown."""

    asked: dict[str, Scenario] = field(default_factory=dict)  # by run id
    shown: dict[str, str] = field(default_factory=dict)  # the cost on each run's page
    listed: set[str] = field(default_factory=set)


@dataclass
class Outcome:
    people: int
    runs: int
    cores: int
    seconds: float
    finished: int  # with figures on the page
    lost: int
    misdirected: int
    most_solves: int
    idle_s: list[float]
    loaded_s: list[float]

    @property
    def met_targets(self) -> bool:
        sound = self.finished == self.runs and not (self.lost or self.misdirected) and self.most_solves <= self.cores
        return sound and percentile_95(self.loaded_s) <= MOST_SLOWDOWN * percentile_95(self.idle_s)


def percentile_95(values: list[float]) -> float:
    return statistics.quantiles(values, n=20, method="inclusive")[-1]


def crowd(url: str, people: int, days: list[Scenario], reading_s: tuple[float, float]) -> list[Visit]:
    """The days are dealt out among the people, who pause for `reading_s` before each Run."""
    deadline = time.monotonic() + _MOST_SECONDS

    def visit(first: int) -> Visit:
        pauses, seen, person = random.Random(first), Visit(), Person(url)
        time.sleep(pauses.uniform(0, reading_s[1]))
        person.open("/")
        for day in days[first::people]:
            time.sleep(pauses.uniform(*reading_s))
            if time.monotonic() > deadline:
                break
            try:
                if run_id := person.run(day):
                    seen.asked[run_id] = day
                if run_id and person.wait("finished", "retry") == "finished":
                    seen.shown[run_id] = person.figures[0]
                else:
                    log.warning("%s showed no figures: %s", day.name, person.refusal or person.status)
            except (TimeoutError, requests.RequestException) as error:
                log.warning("%s showed no figures: %s", day.name, error)
        seen.listed = person.listed_runs()
        return seen

    with ThreadPoolExecutor(people) as threads:
        return list(threads.map(visit, range(people)))


def measure(site: Site, people: int, runs: int) -> Outcome:
    open_saved_run = _director(site)
    idle = [open_saved_run() for _ in range(_IDLE_OPENINGS + 5)][5:]  # the first ones load each web worker's modules
    days = [small_day(number) if number % FULL_SIZE_EVERY else full_day(number) for number in range(runs)]
    random.Random(0).shuffle(days)
    loaded, most_solves, began = [], 0, time.monotonic()
    # In a process of its own, so that the director's clock does not wait for the crowd's threads.
    with ProcessPoolExecutor(1, get_context("spawn")) as elsewhere:
        visiting = elsewhere.submit(crowd, site.url, people, days, READING_S)
        while not visiting.done():
            time.sleep(_BETWEEN_OPENINGS_S)
            most_solves = max(most_solves, len(site.solvers()))
            loaded.append(open_saved_run())
    visits, seconds = visiting.result(), time.monotonic() - began
    finished = sum(len(seen.shown) for seen in visits)
    lost, misdirected = map(sum, zip(*(errors(site, seen) for seen in visits), strict=True))
    return Outcome(people, runs, site.settings.solves, seconds, finished, lost, misdirected, most_solves, idle, loaded)


def _director(site: Site) -> Callable[[], float]:
    """A function that opens someone else's Taipower run, and returns the seconds until it has every chart."""
    author, director = Person(site.url), Person(site.url)
    author.open("/")
    run_id = author.run(read_example())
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
