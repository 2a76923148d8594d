"""Each row's time, from the best of a table's time columns."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product

from htgs.files.load import words
from htgs.files.load.stamps import DAY_MINUTES, Stamp, WrittenDate, read_stamp
from htgs.files.load.table import BLANK, CLOCK, DATE, MOMENT, NUMBER, Row, Table, kind_of, sample
from htgs.files.load.time_columns import COUNT, TimeColumn, time_columns
from htgs.files.tabular.hours import whole


@dataclass(frozen=True)
class _Dates:
    columns: tuple[int, ...]
    read: Callable[[Row], WrittenDate | None]


@dataclass(eq=False)
class Axis:
    table: Table
    dates: _Dates | None = None
    clock: TimeColumn | None = None
    within_hour: tuple[int, int] | None = None  # a column, and the minutes of its period; 0 if it holds minutes
    side: str | None = None  # which end of its period a stamp marks, where the header says
    utc: TimeColumn | None = None  # a second clock, which orders the rows when the first goes back
    spent: frozenset[int] = frozenset()  # every column that tells the time, used or not

    @property
    def counted(self) -> bool:
        return self.clock is None or (self.clock.kind == COUNT and not self.within_hour)

    @property
    def in_utc(self) -> bool:
        return self.clock is not None and _is_utc(self.table, self.clock)

    @property
    def used(self) -> set[int]:
        clocks = [self.clock.index] if self.clock else []
        return {*(self.dates.columns if self.dates else ()), *clocks, *(self.within_hour or ())[:1]}

    @cached_property
    def stamps(self) -> list[Stamp | None]:
        """One for each row; None where it has no time. A blank date is the one above, as in merged cells."""
        stamps, above = [], None
        for row in self.table.rows:
            stamp = self.stamp(row)
            if stamp and self.dates and not stamp.date:
                blank = all(row.at(column) == "" for column in self.dates.columns)
                stamp = replace(stamp, date=above) if blank and above and self.clock else None
            above = stamp.date if stamp else above
            stamps.append(stamp)
        return stamps

    def stamp(self, row: Row) -> Stamp | None:
        stamp = self.clock.read(row.at(self.clock.index)) if self.clock else Stamp()
        if stamp is None or self.clock is None or self.clock.kind == MOMENT:
            if stamp and self.clock and stamp.minute is None:  # midnight, written as its date alone
                has_figure = any(kind_of(cell) == NUMBER for cell in row.cells)
                return replace(stamp, minute=0) if has_figure else None
        elif stamp.minute is None:
            return None
        elif self.within_hour:
            stamp = self._finer(stamp, row)
        return replace(stamp, date=self.dates.read(row)) if stamp and self.dates and not stamp.date else stamp

    def _finer(self, stamp: Stamp, row: Row) -> Stamp | None:
        column, minutes = self.within_hour or (0, 0)
        part = whole(row.at(column))
        if part is None or stamp.minute is None or not 0 <= part <= 60:
            return None
        return replace(stamp, minute=stamp.minute - self._first_hour * 60 + (part * minutes if minutes else part))

    @cached_property
    def _first_hour(self) -> int:
        hours = {whole(cell) for cell in self.table.sampled(self.clock.index)} if self.clock else set()
        return int(0 not in hours)


def find_axis(table: Table) -> Axis:
    columns = time_columns(table)
    parts = _date_parts(table)
    columns = [column for column in columns if column.index not in parts.values() or column.kind == DATE]
    dates: list[_Dates | None] = [*_date_sources(table, columns, parts)] or [None]
    candidates = [Axis(table, None, column) for column in columns if column.kind == MOMENT]
    for source, clock in product(dates, (column for column in columns if column.kind in (CLOCK, COUNT))):
        if not (source and _is_row_number(table, source, clock)) and not words.MINUTE.are_all_of(clock.name):
            candidates.append(Axis(table, source, clock, _within_hour(table, clock)))
    axis = _best(candidates[:40]) if candidates else Axis(table, dates[0])
    if axis.clock and axis.clock.kind == MOMENT:
        axis.dates = _Dates((axis.clock.index,), lambda row: None)
    axis.side = _side(axis, columns)
    axis.utc = next((column for column in columns if column.kind == MOMENT and _is_utc(table, column)), None)
    axis.spent = frozenset({*(column.index for column in columns), *parts.values(), *axis.used})
    return axis


def _date_parts(table: Table) -> dict[str, int]:
    """Columns such as Year, Month and Day."""
    named = {"year": words.YEAR, "month": words.MONTH, "day": words.DAY}
    columns = [index for index, kind in enumerate(table.kinds) if kind != BLANK]
    return {part: index for index in columns for part, each in named.items() if each.are_all_of(table.name(index))}


def _date_sources(table: Table, columns: list[TimeColumn], parts: dict[str, int]) -> Iterator[_Dates]:
    def from_parts(row: Row) -> WrittenDate | None:
        year, month, day = (whole(row.at(parts[part])) or row.at(parts[part]) for part in ("year", "month", "day"))
        stamp = read_stamp(f"{2000 + year if isinstance(year, int) and year < 100 else year}-{month}-{day}")
        return stamp.date if stamp else None

    def from_column(column: TimeColumn) -> _Dates:
        return _Dates((column.index,), lambda row: (column.read(row.at(column.index)) or Stamp()).date)

    dated = sorted(
        (each for each in columns if each.kind == DATE), key=lambda each: words.PUBLISHED.found_in(each.name)
    )
    yield from map(from_column, dated)
    if len(parts) == 3 and not dated:
        yield _Dates(tuple(parts.values()), from_parts)
    elif not dated and len({row.heading_date for row in table.rows} - {None}) > 1:
        yield _Dates((), lambda row: row.heading_date)


def _is_row_number(table: Table, dates: _Dates, clock: TimeColumn) -> bool:
    """A count that runs on from one date to the next."""
    rows = [row for row in table.rows[:2000] if clock.read(row.at(clock.index)) and dates.read(row)]
    counts = {row.at(clock.index) for row in rows}
    return clock.kind == COUNT and len(counts) == len(rows) > 25 and len(set(map(dates.read, rows))) > 1


def _within_hour(table: Table, clock: TimeColumn) -> tuple[int, int] | None:
    if clock.kind != COUNT or not words.HOUR.found_in(clock.name):
        return None
    for index, kind in enumerate(table.kinds):
        name = table.name(index)
        if kind == NUMBER and index != clock.index and (words.MINUTE.are_all_of(name) or words.PERIOD.found_in(name)):
            parts = {whole(cell) for cell in table.sampled(index)} - {None}
            if words.MINUTE.are_all_of(name) and len(parts) > 1:
                return index, 0
            if len(parts) in (2, 4, 6, 12) and parts == set(range(1, len(parts) + 1)):
                return index, 60 // len(parts)
    return None


def _is_utc(table: Table, column: TimeColumn) -> bool:
    if words.UTC.found_in(column.name):
        return True
    stamps = list(filter(None, map(column.read, table.sampled(column.index))))
    return bool(stamps) and all(stamp.offset == 0 for stamp in stamps)


def _best(candidates: list[Axis]) -> Axis:
    """Of those that tell the rows apart: local before UTC, dated before not, and a period's start before its end."""
    rows = sample(candidates[0].table.rows, 1500)
    told = {axis: len(set(map(axis.stamp, rows))) for axis in candidates}

    def merit(axis: Axis) -> tuple[bool, ...]:
        name = axis.clock.name if axis.clock else ""
        is_named = not axis.counted or words.HOUR.found_in(name) or words.PERIOD.found_in(name)
        is_named = is_named or bool(axis.dates and not axis.table.header)
        enough = told[axis] >= max(told[other] for other in told if other.counted <= axis.counted) * 0.7
        is_dated = bool(axis.dates) or (axis.clock is not None and axis.clock.kind == MOMENT)
        return (
            is_dated and enough,
            is_named,
            enough,
            not words.PUBLISHED.found_in(name),
            not axis.in_utc,
            not words.ENDING.found_in(name) or axis.counted,
            axis.counted,
        )

    return max(candidates, key=merit)


def _side(axis: Axis, columns: list[TimeColumn]) -> str | None:
    clock = axis.clock
    if clock is None or axis.counted:
        return None
    if axis.within_hour:
        return "ending" if axis.within_hour[1] else None
    if words.BEGINNING.found_in(clock.name):
        return "beginning"
    if words.ENDING.found_in(clock.name):
        return "ending"
    if any(_follows(axis, other) for other in columns if other.kind in (CLOCK, MOMENT) and other is not clock):
        return "beginning"
    return "ending" if any(map(words.ENDING_TITLE.found_in, axis.table.titles)) else None


def _follows(axis: Axis, other: TimeColumn) -> bool:
    """Whether that column holds the end of the period that this axis begins."""
    row = axis.table.rows[0]
    begins, ends = axis.stamp(row), other.read(row.at(other.index))
    if not (begins and ends) or begins.minute is None or ends.minute is None:
        return False
    return 0 < (ends.minute - begins.minute) % DAY_MINUTES <= 60 and _is_utc(axis.table, other) == axis.in_utc
