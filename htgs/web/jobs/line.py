"""The cap on solves at once that DiskcacheManager lacks: its processes wait in a line, which is kept in its cache."""

import os
import time
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import diskcache
import psutil

from htgs.store.queue import priority_of

_KEY = "line"
_PAUSE_S = 0.06  # for each one that is ahead
_LONGEST_PAUSE_S = 3
_CLOCK_DRIFT_S = 5

# Whether it still waits, its priority, when it came, and its process's id and start. So places sort in order of turn.
Place = tuple[bool, int, float, int, float]


class Line:
    def __init__(self, folder: Path, most_at_once: int) -> None:
        folder.mkdir(mode=0o700, exist_ok=True)
        folder.chmod(0o700)  # diskcache would unpickle what someone else put there
        self.cache = diskcache.Cache(str(folder), timeout=10, disk_min_file_size=2**20)
        self._most_at_once = most_at_once

    @contextmanager
    def turn(self, ticket: str) -> Iterator[bool]:
        """Waits for a free core. Gives False if the ticket is in the line already, or is taken out of it."""
        own = (True, priority_of(ticket), time.time(), os.getpid(), psutil.Process().create_time())
        with self._changing() as places:
            joined = places.setdefault(ticket, own) is own
        try:
            yield joined and self._wait(ticket)
        finally:
            if joined:
                self._remove([ticket])

    def tickets(self) -> set[str]:
        """Also frees the places of dead processes at the head of the line. The others will get there."""
        places, dead = self._places(), set[str]()
        for ahead, ticket in enumerate(sorted(places, key=places.__getitem__)):
            if ahead - len(dead) > self._most_at_once:
                break
            if _process_at(places[ticket]) is None:
                dead.add(ticket)
        self._remove(dead)
        return places.keys() - dead

    def evict(self, tickets: Collection[str]) -> None:
        for ticket, place in self._places().items():
            if ticket in tickets and (process := _process_at(place)):
                with suppress(psutil.NoSuchProcess):
                    process.kill()
        self._remove(tickets)

    def _wait(self, ticket: str) -> bool:
        while ticket in (places := self._places()):
            if ahead := self._ahead(ticket, places):
                time.sleep(min(ahead * _PAUSE_S, _LONGEST_PAUSE_S))
                continue
            with self._changing() as places:
                if ticket in places and not self._ahead(ticket, places):
                    places[ticket] = (False, *places[ticket][1:])
                    return True
        return False

    def _ahead(self, ticket: str, places: dict[str, Place]) -> int:
        """How many solves must end before this one's turn."""
        return max(0, sum(place < places[ticket] for place in places.values()) + 1 - self._most_at_once)

    def _places(self) -> dict[str, Place]:
        return self.cache.get(_KEY, {}, retry=True)

    def _remove(self, tickets: Collection[str]) -> None:
        if tickets:
            with self._changing() as places:
                for ticket in tickets:
                    places.pop(ticket, None)

    @contextmanager
    def _changing(self) -> Iterator[dict[str, Place]]:
        with self.cache.transact():
            places = self._places()
            yield places
            self.cache.set(_KEY, places)


def _process_at(place: Place) -> psutil.Process | None:
    """After a restart its id may be another program's."""
    *_, pid, started = place
    with suppress(psutil.Error):
        process = psutil.Process(pid)
        if abs(process.create_time() - started) < _CLOCK_DRIFT_S and process.status() != psutil.STATUS_ZOMBIE:
            return process
    return None
