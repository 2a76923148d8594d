"""Each row's time, from the best of a table's time columns."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product

from htgs.files.load import words
from htgs.files.load.stamps import DAY_MINUTES, Stamp, WrittenDate, kind_of, read_stamp
from htgs.files.load.time_columns import COUNT, TimeColumn, time_columns
from htgs.files.tabular import Column, Row, Table
from htgs.files.tabular.hours import whole
from htgs.files.tabular.parts import BLANK, CLOCK, DATE, MOMENT, NUMBER, sample


@dataclass(frozen=True)
class _Dates:
    columns: tuple[Column, ...]
    read: Callable[[Row], WrittenDate | None]


@dataclass(eq=False)
class Axis:
    table: Table
    dates: _Dates | None = None
    clock: TimeColumn | None = None
    within_hour: tuple[Column, int] | None = None  # with the minutes of its period; 0 if it holds minutes
    side: str | None = None  # which end of its period a stamp marks, where the header says
    utc: TimeColumn | None = None  # a second clock, which orders the rows when the first goes back
    spent: frozenset[Column] = frozenset()  # every column that tells the time, used or not
    title_date: WrittenDate | None = None

    @property
    def counted(self) -> bool:
        return self.clock is None or (self.clock.kind == COUNT and not self.within_hour)

    @property
    def in_utc(self) -> bool:
        return self.clock is not None and self.clock.in_utc

    @property
    def used(self) -> set[Column]:
        clocks = [self.clock.column] if self.clock else []
        return {*(self.dates.columns if self.dates else ()), *clocks, *(self.within_hour or ())[:1]}

    @cached_property
    def stamps(self) -> dict[Row, Stamp]:
        """Of the rows that have a time. A blank date is the one above."""
        stamps, above = {}, None
        for row in self.table.rows:
            stamp = self.stamp(row)
            if stamp and self.dates and not stamp.date:
                blank = all(row[column] == "" for column in self.dates.columns)
                stamp = replace(stamp, date=above) if blank and above and self.clock else None
            if stamp:
                stamps[row], above = stamp, stamp.date
        return stamps

    def stamp(self, row: Row) -> Stamp | None:
        stamp = self.clock.stamp(row) if self.clock else Stamp()
        if stamp and self.clock and stamp.minute is None:  # midnight may be written as its date alone
            is_midnight = self.clock.kind == MOMENT and NUMBER in map(kind_of, row.cells)
            return replace(stamp, minute=0) if is_midnight else None
        if stamp and self.within_hour and stamp.minute is not None:
            column, minutes = self.within_hour
            if (part := whole(row[column])) is None or not 0 <= part <= 60:
                return None
            stamp = replace(stamp, minute=stamp.minute - self._first_hour * 60 + part * (minutes or 1))
        return replace(stamp, date=self.dates.read(row)) if stamp and self.dates and not stamp.date else stamp

    @cached_property
    def _first_hour(self) -> int:
        return int(self.clock is None or 0 not in map(whole, self.table.sampled(self.clock.column)))


def find_axis(table: Table, dates_over: list[WrittenDate | None]) -> Axis:
    """`dates_over` has, for each row of the grid, the date of the nearest title above it."""
    named = {"year": words.YEAR, "month": words.MONTH, "day": words.DAY}
    parts = {part: c for c in table.columns for part in named if c.kind != BLANK and named[part].are_all_of(c.name)}
    columns = [each for each in time_columns(table) if each.column not in parts.values() or each.kind == DATE]
    dates: list[_Dates | None] = [*_date_sources(table, columns, parts, dates_over)] or [None]
    candidates = [Axis(table, _dates_of(each), each) for each in columns if each.kind == MOMENT]
    for source, clock in product(dates, (each for each in columns if each.kind in (CLOCK, COUNT))):
        if not (source and _is_row_number(table, source, clock)) and not words.MINUTE.are_all_of(clock.column.name):
            candidates.append(Axis(table, source, clock, _within_hour(table, clock)))
    axis = _best(candidates[:40]) if candidates else Axis(table, dates[0])
    axis.side = _side(axis, columns)
    axis.utc = next((each for each in columns if each.kind == MOMENT and each.in_utc), None)
    axis.spent = frozenset({*(each.column for each in columns), *parts.values(), *axis.used})
    axis.title_date = dates_over[table.rows[0].index]
    return axis


def _dates_of(source: TimeColumn) -> _Dates:
    return _Dates((source.column,), lambda row: (source.stamp(row) or Stamp()).date)


def _date_sources(
    table: Table, columns: list[TimeColumn], parts: dict[str, Column], dates_over: list[WrittenDate | None]
) -> Iterator[_Dates]:
    """Columns of dates; or else `parts` such as Year, Month and Day; or else a title over each day's rows."""

    def from_parts(row: Row) -> WrittenDate | None:
        year, month, day = (whole(row[parts[part]]) or row[parts[part]] for part in ("year", "month", "day"))
        stamp = read_stamp(f"{2000 + year if isinstance(year, int) and year < 100 else year}-{month}-{day}")
        return stamp.date if stamp else None

    if dated := [each for each in columns if each.kind == DATE]:
        yield from map(_dates_of, sorted(dated, key=lambda each: each.says(words.PUBLISHED)))
    elif len(parts) == 3:
        yield _Dates(tuple(parts.values()), from_parts)
    elif len({dates_over[row.index] for row in table.rows} - {None}) > 1:
        yield _Dates((), lambda row: dates_over[row.index])


def _is_row_number(table: Table, dates: _Dates, clock: TimeColumn) -> bool:
    """A count that runs on from one date to the next."""
    rows = [row for row in table.rows[:2000] if clock.stamp(row) and dates.read(row)]
    counts = {row[clock.column] for row in rows}
    return clock.kind == COUNT and len(counts) == len(rows) > 25 and len(set(map(dates.read, rows))) > 1


def _within_hour(table: Table, clock: TimeColumn) -> tuple[Column, int] | None:
    for column in table.holding(NUMBER) if clock.kind == COUNT and clock.says(words.HOUR) else ():
        is_minute = words.MINUTE.are_all_of(column.name)
        if column is not clock.column and (is_minute or words.PERIOD.found_in(column.name)):
            parts = {whole(cell) for cell in table.sampled(column)} - {None}
            if is_minute and len(parts) > 1:
                return column, 0
            if len(parts) in (2, 4, 6, 12) and parts == set(range(1, len(parts) + 1)):
                return column, 60 // len(parts)
    return None


def _best(candidates: list[Axis]) -> Axis:
    """Of those that tell the rows apart: local before UTC, dated before not, and a period's start before its end."""
    rows = sample(candidates[0].table.rows, 1500)
    told = {axis: len(set(map(axis.stamp, rows))) for axis in candidates}

    def merit(axis: Axis) -> tuple[bool, ...]:
        name = axis.clock.column.name if axis.clock else ""
        is_named = not axis.counted or words.HOUR.found_in(name) or words.PERIOD.found_in(name)
        enough = told[axis] >= max(told[other] for other in told if other.counted <= axis.counted) * 0.7
        return (
            bool(axis.dates) and enough,
            is_named or bool(axis.dates and not axis.table.header.names),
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
    if clock.says(words.BEGINNING) or clock.says(words.ENDING):
        return "beginning" if clock.says(words.BEGINNING) else "ending"
    if any(_follows(axis, other) for other in columns if other.kind in (CLOCK, MOMENT) and other is not clock):
        return "beginning"
    return "ending" if any(map(words.ENDING_TITLE.found_in, axis.table.header.titles)) else None


def _follows(axis: Axis, other: TimeColumn) -> bool:
    """Whether that column holds the end of the period that this axis begins."""
    begins, ends = axis.stamp(axis.table.rows[0]), other.stamp(axis.table.rows[0])
    if not (begins and ends) or begins.minute is None or ends.minute is None:
        return False
    return 0 < (ends.minute - begins.minute) % DAY_MINUTES <= 60 and other.in_utc == axis.in_utc
