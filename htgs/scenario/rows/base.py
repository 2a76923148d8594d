"""What every row has, and the checks that several kinds share."""

from collections.abc import Iterator
from dataclasses import dataclass
from math import inf
from typing import TYPE_CHECKING, Annotated, Any, Self

from htgs.scenario.fields import Amount, Name, Record, described, per_hour
from htgs.schedule import SourceHours
from htgs.text import hour_ranges

if TYPE_CHECKING:
    from htgs.scenario.model import Scenario

Findings = Iterator[tuple[str, str]]  # the field at fault, and the cause
State = dict[str, Any]  # the fields that say how a row begins its day
ReserveCap = Annotated[
    Amount | None, described("Maximum reserve", "Most spare output that counts as reserve. Empty: all.", unit="MW")
]


@dataclass(frozen=True)
class Range:
    """What one row could do in one hour, generously reckoned."""

    least_mw: float = 0  # negative while it can take power in
    most_mw: float = 0
    most_reserve_mw: float = 0
    most_together_mw: float = 0


class Row(Record):
    name: Annotated[Name, described("Name", "Unique within its table.", "text")]

    def faults(self, hours: int | None) -> Findings:
        """What is wrong between this row's fields. `hours` is None when the load itself is at fault."""
        yield from ()


class Supplier(Row):
    """A row that gives or takes power."""

    def ranges(self, day: "Scenario") -> list[Range]:
        """What it could do in each hour."""
        raise NotImplementedError

    def as_recorded(self, mw: list[float]) -> Any:
        """Its result, worked out from a record that holds only its output."""
        return SourceHours(mw=mw)

    def remnant(self, day: "Scenario") -> Self | None:
        """What is left in the day when it is taken away, to find what it saves."""
        return None

    def obligation(self, day: "Scenario") -> str | None:
        """Why it cannot, at no cost, do just what its remnant would."""
        return None


def or_unlimited(limit: float | None) -> float:
    return inf if limit is None else limit


def in_order(row: Row, low: str, high: str, why: str = "") -> Findings:
    least, most = getattr(row, low), getattr(row, high)
    if isinstance(least, list) or isinstance(most, list):
        yield from in_order_each_hour(row, low, high)
    elif least is not None and most is not None and least > most:
        yield low, f"{least:.10g} is above {high} ({most:.10g}){why}"


def in_order_each_hour(row: Row, low: str, high: str) -> Findings:
    least, most = getattr(row, low), getattr(row, high)
    if least is None or most is None:
        return
    hours = max(len(per_hour(least, 1)), len(per_hour(most, 1)))
    pairs = zip(per_hour(least, hours), per_hour(most, hours), strict=False)
    if over := [hour for hour, (floor, ceiling) in enumerate(pairs, 1) if floor > ceiling]:
        yield low, f"is above {high} in {hour_ranges(over)}"


def within_the_day(row: Row, hours: int | None) -> Findings:
    """For a row with a `from_hour` and a `to_hour`."""
    outside = [key for key in ("from_hour", "to_hour") if getattr(row, key) not in (None, *range(1, (hours or 0) + 1))]
    if not outside:
        yield from in_order(row, "from_hour", "to_hour")
    elif hours:
        for key in outside:
            yield key, f"is {getattr(row, key)}, which is outside the day: its hours are 1 to {hours}"
