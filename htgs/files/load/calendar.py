"""Which day a written date is, and on which days clocks change."""

from collections.abc import Iterable
from datetime import date, datetime, time, timedelta
from functools import lru_cache
from itertools import pairwise
from zoneinfo import ZoneInfo

from htgs.errors import InputError
from htgs.files.load.options import Choice, LoadOptions, LoadQuestion
from htgs.files.load.stamps import DATE_ORDERS, WrittenDate

# One zone for each set of rules that a large power system follows, or did.
_ZONES = [
    *(f"America/{city}" for city in ("New_York", "Mexico_City", "Havana", "Santiago", "Sao_Paulo", "Asuncion")),
    *(f"Europe/{city}" for city in ("London", "Berlin", "Helsinki", "Moscow", "Istanbul")),
    *(f"Asia/{city}" for city in ("Jerusalem", "Beirut", "Amman", "Tehran")),
    *("Africa/Cairo", "Africa/Casablanca", "Australia/Sydney", "Pacific/Auckland"),
]


def day_label(day: date) -> str:
    return f"{day:%a} {day.day} {day:%b %Y}"


def asked_date(options: LoadOptions) -> date | None:
    if options.day is None or (options.day.isdecimal() and len(options.day) < 5):
        return None
    try:
        return datetime.strptime(options.day.strip().replace("/", "-"), "%Y-%m-%d").date()
    except ValueError:
        raise InputError(f'The day "{options.day[:40]}" is not a date. Write it as YYYY-MM-DD.') from None


def date_orders(written: Iterable[WrittenDate], options: LoadOptions, notes: list[str]) -> list[str]:
    """One order, or several where a file has a single date and nothing hangs on it. Raises LoadQuestion otherwise."""
    doubtful = [each for each in dict.fromkeys(written) if each.order is None]
    if options.dates or not doubtful:
        return [options.dates or DATE_ORDERS[0]]
    days = {order: tuple(each.read(order) for each in doubtful) for order in DATE_ORDERS}
    most = max(sum(map(bool, read)) for read in days.values())
    possible = {read: order for order, read in reversed(days.items()) if sum(map(bool, read)) == most}
    readings = {order: sorted(filter(None, read)) for read, order in reversed(possible.items())}
    if len(readings) == 1:
        return list(readings)
    in_a_row = {order: sum((b - a).days == 1 for a, b in pairwise(read)) for order, read in readings.items()}
    running = [order for order, count in in_a_row.items() if count == max(in_a_row.values()) >= max((most - 1) / 2, 1)]
    asked = [order for order, read in readings.items() if asked_date(options) in read]
    for settled in (running if most > 3 else [], asked, [order for order in running if order in asked], running):
        if len(settled) == 1:
            notes.append(f"Dates were read {settled[0].replace('-', ' ')}.")
            return settled
    if len(doubtful) == 1:
        return list(readings)
    choices = [Choice(f"{day_label(read[0])} to {day_label(read[-1])}", order) for order, read in readings.items()]
    example = "/".join(f"{number:02}" for number in doubtful[0].numbers)
    raise LoadQuestion("dates", f"Dates such as {example} can be read in several ways. Which comes first?", choices)


@lru_cache(maxsize=1024)
def clock_changes(day: date) -> frozenset[tuple[int, int]]:
    """Wherever clocks change that day: the hour that is skipped (+1) or repeated (−1)."""
    changes = set()
    for zone in map(ZoneInfo, _ZONES):
        for hour in (0, 1, 2, 3, 23):
            moment = datetime.combine(day, time(hour, 30), zone)
            before, after = moment.utcoffset(), moment.replace(fold=1).utcoffset()
            if before is not None and after is not None and before != after:
                changes.add((hour, 1 if after - before > timedelta() else -1))
    return frozenset(changes)
