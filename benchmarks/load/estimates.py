"""The estimate before Run, against the run that follows it."""

import time
from dataclasses import dataclass

from benchmarks.load.person import Person
from benchmarks.load.site import Site
from htgs.files.examples import TODAY_EXAMPLE, read_example
from htgs.scenario import Scenario
from htgs.scenario.adjust import Adjustments, apply, describe
from htgs.solver import relaxed_cost
from htgs.text import money

MOST_ERROR = 0.003
MOST_SHARE_OF_TIME = 0.2
_SETTLE_S = 0.08  # that assets/estimate.js waits before it asks


@dataclass(frozen=True)
class Tried:
    what_if: str
    error: float  # of the run's cost
    estimate_s: float
    first_answer_s: float
    run_s: float

    @property
    def met_targets(self) -> bool:
        return abs(self.error) <= MOST_ERROR and self.estimate_s <= MOST_SHARE_OF_TIME * self.run_s


def measure(site: Site) -> list[Tried]:
    """Few what-ifs, since each takes a whole run: the load, a price, and the fleet or the weather."""
    old, new = read_example(), read_example(TODAY_EXAMPLE)
    largest = max((unit for unit in old.thermal if unit.status != "unavailable"), key=lambda unit: unit.max_mw)
    hotter = Adjustments(sliders={"load": 4})
    return [
        *_what_ifs(site, old, hotter, Adjustments(sliders={"fuel:oil": 20}), Adjustments(units_out=[largest.name])),
        *_what_ifs(
            site, new, hotter, Adjustments(sliders={"fuel_price:Gas": 20}), Adjustments(sliders={"output:solar": -30})
        ),
    ]


def _what_ifs(site: Site, day: Scenario, *changes: Adjustments) -> list[Tried]:
    """The first estimate also has to relax the day itself."""
    person = Person(site.url)
    person.open("/")
    day_id = person.run(day)
    person.wait("finished")
    above_relaxation = _cost(site, day_id) - (relaxed_cost(day) or 0)
    tried = []
    for change in changes:
        person.open(f"/s/{day_id}")
        began = time.perf_counter()
        shown = person.estimate(change)
        asked = time.perf_counter()
        run_id = person.press_run()
        person.wait("answer")
        answered = time.perf_counter()
        person.wait("finished")
        times = (asked - began + _SETTLE_S, answered - asked, time.perf_counter() - asked)
        estimate = above_relaxation + (relaxed_cost(apply(day, change)) or 0)  # the page shows it rounded
        assert money(estimate, day.currency) in shown, f"the page showed {shown!r}"
        tried.append(Tried(", ".join([day.name, *describe(day, change)]), estimate / _cost(site, run_id) - 1, *times))
    return tried


def _cost(site: Site, run_id: str | None) -> float:
    schedule = site.store.get(run_id).schedule
    assert schedule and schedule.total_cost, "the day was not served"
    return schedule.total_cost
