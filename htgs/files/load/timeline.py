"""A series' rows, sorted into days and placed within them."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field, replace
from datetime import UTC, date, datetime, timedelta
from itertools import pairwise, product
from typing import NamedTuple
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from htgs.errors import InputError
from htgs.files.load import words
from htgs.files.load.calendar import asked_date, date_orders, day_label
from htgs.files.load.entries import ask_about_first_row, stamped_rows
from htgs.files.load.options import Choice, LoadOptions, LoadQuestion
from htgs.files.load.series import Series
from htgs.files.load.stamps import DAY_MINUTES, Stamp
from htgs.files.tabular import Row
from htgs.files.tabular.hours import clock
from htgs.scenario.fields import MAX_HOURS

STEPS = (1, 2, 3, 4, 5, 6, 10, 12, 15, 20, 30, 60)
_USUAL_DAYS = (7, 28, 29, 30, 31, 365, 366)


class Point(NamedTuple):
    day: int  # the date's ordinal, or a count from 1
    minute: int
    stamp: Stamp
    row: Row


@dataclass
class Day:
    key: str  # as the `day` option names it
    label: str
    dates: list[date]  # none if unknown; two if day and month could be either way round
    points: list[Point] = field(default_factory=list)  # each one's minute lies within its period


@dataclass
class Timeline:
    series: Series
    days: list[Day]
    step: int  # minutes from row to row
    ending: bool
    counted: bool  # periods are numbered, so a short day has no hole in it
    order: str  # of day, month and year


def timeline_of(series: Series, options: LoadOptions, notes: list[str]) -> Timeline:
    stamps = stamped_rows(series, notes)
    dated, counted = next(iter(stamps.values())).date is not None, series.axis.counted
    orders = date_orders((stamp.date for stamp in stamps.values() if stamp.date), options, notes)
    step = _counted_step(series, stamps, dated, options) if counted else 0
    own_dates = [] if dated else _own_dates(series, options)
    if counted and not dated and not options.clock_change:
        asked = asked_date(options)
        ask_about_first_row(series, stamps, own_dates or ([asked] if asked else []))
    points = _dated(series, stamps, orders[0], step) if dated else _undated(stamps, step)
    in_utc = dated and not counted and series.axis.in_utc
    if options.time_zone and dated and not counted:
        points, in_utc = _in_zone(points, options.time_zone, in_utc), False
    step = step or usual_step([point.day * DAY_MINUTES + point.minute for point in points]) or 60
    if step not in STEPS:
        apart = f"{step} minutes" if step < 120 else f"{step / 60:g} hours"
        raise InputError(f"The rows are {apart} apart. A load needs a value for every hour, or every even part of one.")
    ending = _marks_ending(series, points, step, options, notes)
    if ending:
        points = [_before(point) for point in points]
    if in_utc:
        points, counted = _from_local_midnight(points, step, notes)
    if counted and not dated and _runs_over_days(points, step, options):
        points = [p._replace(day=p.minute // DAY_MINUTES + 1, minute=p.minute % DAY_MINUTES) for p in points]
        notes.append(f"The rows are numbered, so each {DAY_MINUTES // step} of them were taken as a day from midnight.")
    days = _days(points, orders if dated else [])
    if not dated and len(days) == 1:
        days[0].dates = own_dates
        days[0].label = day_label(own_dates[0]) if len(own_dates) == 1 else ""
    return Timeline(series, days, step, ending, counted, orders[0])


def _runs_over_days(points: list[Point], step: int, options: LoadOptions) -> bool:
    """Whether a count is cut into days: it is whole days and too long for one horizon, or a day is asked for."""
    end = (max(point.minute for point in points) // step + 1) * step
    is_asked = end > 25 * 60 and (options.day or "").isdecimal()
    return is_asked or (end > MAX_HOURS * 60 and end % DAY_MINUTES == 0)


def usual_step(minutes: list[int]) -> int | None:
    steps = Counter(later - earlier for earlier, later in pairwise(sorted(set(minutes))))
    return max(steps, key=lambda step: (steps[step], -step)) if steps else None


def _counted_step(series: Series, stamps: dict[Row, Stamp], dated: bool, options: LoadOptions) -> int:
    """How long a numbered period lasts."""
    numbers = [(stamp.minute or 0) // 60 for stamp in stamps.values()]
    count = max(numbers) + (min(numbers) == 0)
    counter = series.axis.clock
    if dated and counter is None and count < 12:
        raise InputError("The rows have dates but no times, and too few a day. A load needs a value for every hour.")
    if options.minutes or count <= 25:
        return options.minutes or 60
    fitting = [step for step in (30, 15, 10, 5) if count <= 1500 // step]
    if dated:
        return fitting[0] if fitting else 1
    texts = [*series.table.header.titles, series.header, counter.column.name if counter else ""]
    named = [step for step, each in words.ROW_MINUTES.items() if any(map(each.found_in, texts))]
    if len(named) == 1:
        return named[0]
    if counter and counter.says(words.HOUR):
        return 60
    # Numbers that fill a day, a week, a month or a year of shorter periods.
    lengths = [(step, 1) for step in fitting[:1] if count * step >= 1380]
    lengths += [
        (step, days) for step, days in product((30, 15, 10, 5), _USUAL_DAYS) if count * step == days * DAY_MINUTES
    ]
    if not lengths or count in (8760, 8784):
        return 60
    step, days = lengths[0]
    if days == 1 and (count > MAX_HOURS or (counter and counter.says(words.PERIOD))):
        return step
    choices = [
        Choice(f"{'one day' if days == 1 else f'{days} days'}, a value every {step} minutes", step)
        for step, days in lengths
    ]
    question = f"The file has {count:,} values and no times. How long does each last?"
    raise LoadQuestion("minutes", question, [*choices, Choice(f"{count:,} hours", 60)])


def _minute(stamp: Stamp, counted_step: int) -> int:
    return (stamp.minute or 0) // 60 * counted_step if counted_step else stamp.minute or 0


def _dated(series: Series, stamps: dict[Row, Stamp], order: str, counted_step: int) -> list[Point]:
    points = []
    for row, stamp in stamps.items():
        day = stamp.date.read(order) if stamp.date else None
        if day is None:
            raise series.table.fault(row, None, f"the date cannot be read {order.replace('-', ' ')}, as the others are")
        points.append(Point(day.toordinal(), _minute(stamp, counted_step), stamp, row))
    points = _with_late_midnights(_earliest_first(points))
    for index, (point, following) in enumerate(pairwise(points)):
        # 23:59:59 was rounded up to 24:00, and is the next day's first row.
        if point.minute == DAY_MINUTES and not counted_step and following.day == point.day + 1 and following.minute:
            points[index] = point._replace(day=following.day, minute=0)
    return points


def _undated(stamps: dict[Row, Stamp], counted_step: int) -> list[Point]:
    points = [Point(1, _minute(stamp, counted_step), stamp, row) for row, stamp in stamps.items()]
    points = _earliest_first(points)
    if len({point.minute for point in points}) > len(points) * 0.8:
        return _with_late_midnights(points)
    day, days = 1, [points[0]]
    for earlier, point in pairwise(points):
        day += earlier.minute - point.minute > DAY_MINUTES / 2
        days.append(point._replace(day=day))
    return days


def _earliest_first(points: list[Point]) -> list[Point]:
    rising = sum((later[:2] > earlier[:2]) - (later[:2] < earlier[:2]) for earlier, later in pairwise(points))
    return points[::-1] if rising < 0 else points


def _with_late_midnights(points: list[Point]) -> list[Point]:
    """A 00:00 that closes its own date's rows is 24:00."""
    for index in range(2, len(points)):
        first, second, point = points[index - 2 : index + 1]
        after_late = first.day == second.day == point.day and DAY_MINUTES - 120 <= first.minute <= second.minute
        closes = all(later.day != point.day for later in points[index + 1 : index + 2])
        if point.minute == 0 and after_late and closes:
            points[index] = point._replace(minute=DAY_MINUTES)
    return points


def _marks_ending(series: Series, points: list[Point], step: int, options: LoadOptions, notes: list[str]) -> bool:
    first, last = min(point[:2] for point in points), max(point[:2] for point in points)
    has_zero = any(point.minute == 0 for point in points)
    ends_at_midnight = last[1] % DAY_MINUTES == 0 or last[1] > DAY_MINUTES
    if series.axis.counted:
        return not has_zero or (first[1] == step and ends_at_midnight)
    if side := options.stamps or points[0].stamp.side or series.axis.side:
        return side == "ending" or (not options.stamps and not has_zero and last[1] == DAY_MINUTES)
    if first[1] == step and last[1] == DAY_MINUTES - step and last[0] > first[0] and not series.axis.in_utc:
        choices = [Choice(f"the {side} of its period", side) for side in ("beginning", "ending")]
        raise LoadQuestion("stamps", "The file neither starts nor ends at midnight. What does a time mark?", choices)
    whole_days = (last[1] + step - first[1]) % DAY_MINUTES == 0
    ending = (
        (ends_at_midnight and first[1] >= step)
        or (first[1] == step and last[0] > first[0] and not series.axis.in_utc)  # its last day is unfinished
        or (whole_days and step < 60 and last[1] % 60 == 0)  # a trading day, such as 04:30 to 04:00
    )
    notes.append(f"Each time was taken as the {'end' if ending else 'beginning'} of its period.")
    return ending


def _before(point: Point) -> Point:
    if point.minute:
        return point._replace(minute=point.minute - 1)
    return point._replace(day=point.day - 1, minute=DAY_MINUTES - 1)


def _in_zone(points: list[Point], name: str, in_utc: bool) -> list[Point]:
    try:
        zone = ZoneInfo(name)
    except (ZoneInfoNotFoundError, ValueError, OSError):
        raise InputError(f'"{name[:60]}" is not a time zone. Give one such as Europe/Helsinki.') from None
    if not in_utc and any(point.stamp.offset is None for point in points):
        raise InputError("The file's times are not marked as UTC, so they cannot be moved to another time zone.")
    moved = []
    for day, minute, stamp, row in points:
        moment = datetime.fromordinal(day).replace(tzinfo=UTC) + timedelta(minutes=minute - (stamp.offset or 0))
        local = moment.astimezone(zone)
        offset = (local.utcoffset() or timedelta()) // timedelta(minutes=1)
        moved.append(Point(local.toordinal(), local.hour * 60 + local.minute, replace(stamp, offset=offset), row))
    return moved


def _from_local_midnight(points: list[Point], step: int, notes: list[str]) -> tuple[list[Point], bool]:
    """Whole days in UTC that start at another hour are a local download. Also says if it is a single day."""
    minutes = [point.day * DAY_MINUTES + point.minute for point in points]
    start = min(minutes) // step * step
    span = max(minutes) // step * step + step - start
    single = abs(span - DAY_MINUTES) in (0, 60)
    ahead = (DAY_MINUTES // 2 - start) % DAY_MINUTES - DAY_MINUTES // 2
    if not ahead or start % 30 or (span % DAY_MINUTES and not single):
        notes.append("The times are UTC, so the day runs from midnight UTC. Give a time zone for a local day.")
        return points, False
    notes.append(
        f"The times are UTC and the file starts at {clock(start % DAY_MINUTES)}, which was taken as local midnight."
    )
    first_day = (start + ahead) // DAY_MINUTES
    places = [(0, minute - start) if single else divmod(minute - start, DAY_MINUTES) for minute in minutes]
    local = [
        Point(first_day + day, minute, replace(point.stamp, offset=None), point.row)
        for (day, minute), point in zip(places, points, strict=True)
    ]
    return local, single


def _days(points: list[Point], orders: list[str]) -> list[Day]:
    by_day = defaultdict(list)
    for point in points:
        by_day[point.day].append(point)
    days = []
    for number, own in sorted(by_day.items()):
        if not orders:
            days.append(Day(str(number), f"day {number}", [], own))
            continue
        day = date.fromordinal(number)
        written = own[0].stamp.date
        others = [written.read(order) for order in orders[1:]] if written else []
        days.append(Day(day.isoformat(), "" if others else day_label(day), [day, *filter(None, others)], own))
    return days


def _own_dates(series: Series, options: LoadOptions) -> list[date]:
    """Read as the dates over the other columns are."""
    if series.own_date is None:
        return []
    beside = (replace(series, column=column).own_date for column in series.table.columns[:400])
    try:
        orders = date_orders(filter(None, beside), options, [])
    except LoadQuestion:
        orders = ["day-first", "month-first"]
    return list(dict.fromkeys(filter(None, map(series.own_date.read, orders))))
