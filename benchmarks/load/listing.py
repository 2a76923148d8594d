"""My runs, for one person with few runs and with very many."""

import secrets
import statistics
import time
from dataclasses import dataclass

from sqlalchemy import insert, select

from benchmarks.load.days import SMALL_DAY
from benchmarks.load.person import Person
from benchmarks.load.site import Site
from htgs.store.tables import runs

FEW, MANY = 100, 10_000
MOST_SLOWDOWN = 2
_OPENINGS = 11


@dataclass(frozen=True)
class Listing:
    few_s: float
    many_s: float

    @property
    def met_target(self) -> bool:
        return self.many_s <= MOST_SLOWDOWN * self.few_s


def measure(site: Site) -> Listing:
    """The site must have no runs yet. It is left with them all."""
    person = Person(site.url)
    person.open("/")
    run_id = person.run(SMALL_DAY)
    person.wait("finished")
    with site.store.database.reading() as connection:
        run = dict(connection.execute(select(runs).where(runs.c.id == run_id)).mappings().one())

    def seconds_with(numbers: range) -> float:
        copies = [
            run | {"id": secrets.token_hex(16), "fingerprint": str(number), "created_at": run["created_at"] - number}
            for number in numbers
        ]
        with site.store.database.writing() as connection:
            connection.execute(insert(runs), copies)
        return statistics.median(opening() for _ in range(_OPENINGS))

    def opening() -> float:
        began = time.perf_counter()
        assert run_id in person.listed_runs(), "the newest run is not listed"
        return time.perf_counter() - began

    return Listing(seconds_with(range(1, FEW)), seconds_with(range(FEW, MANY)))
