"""The columns that tell the time, including those that do it in plain numbers."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from itertools import pairwise

from htgs.files.load import words
from htgs.files.load.stamps import DAY_MINUTES, Stamp, kind_of, read_stamp, stamp_at
from htgs.files.tabular import Cell, Column, Row, Table, shown
from htgs.files.tabular.hours import plain_number, whole
from htgs.files.tabular.parts import CLOCK, DATE, MOMENT, NUMBER
from htgs.files.tabular.units import units_in

COUNT = "count"  # hours or periods, numbered
CellReader = Callable[[Cell], Stamp | None]
_COMPACT = re.compile(r"((?:19|20)\d\d|1\d\d(?=\d{4}$))(\d\d)(\d\d)(?:(\d\d)(\d\d)?(?:\d\d)?)?", re.ASCII)
_EXCEL_DAY_ZERO = datetime(1899, 12, 30)
_FIRST_ROWS = 3000
_HOURS_A_YEAR = 8784


@dataclass(frozen=True)
class TimeColumn:
    column: Column
    kind: str
    read: CellReader
    in_utc: bool

    def stamp(self, row: Row) -> Stamp | None:
        return self.read(row[self.column])

    def says(self, meaning: words.Words) -> bool:
        return meaning.found_in(self.column.name)


def time_columns(table: Table) -> list[TimeColumn]:
    found: list[TimeColumn] = []
    numeric = table.holding(NUMBER)
    for column in table.columns:
        name, is_numeric = column.name, column.kind == NUMBER
        read: CellReader | None = None
        if column.kind in (DATE, CLOCK, MOMENT) or (table.turned and column is table.columns[-2]):
            read = _as_written
        elif is_numeric and len(numeric) > 1 and _holds_compact_dates(table, column):
            read = _compact
        elif is_numeric and not _is_quantity(name) and (len(numeric) > 1 or words.HOUR.are_all_of(name)):
            leads = numeric.index(column) == sum(each.column in numeric for each in found) < len(numeric) - 1
            read = _number_reader(table, column, leads)
        if read and (stamps := list(filter(None, map(read, table.sampled(column))))):
            in_utc = words.UTC.found_in(name) or all(stamp.offset == 0 for stamp in stamps)
            found.append(TimeColumn(column, _kind(stamps), read, in_utc))
    return found


def _holds_compact_dates(table: Table, column: Column) -> bool:
    """Seven digits are a date in Taiwan's calendar only under a header that says so."""
    cells = [cell for cell in table.sampled(column) if kind_of(cell) == NUMBER]
    dates = [shown(cell) for cell in cells if _compact(cell)]
    return len(dates) > len(cells) * 0.9 and (len(dates[0]) > 7 or words.TIME.found_in(column.name))


def _is_quantity(name: str) -> bool:
    return bool(units_in(name)) or words.LOAD.found_in(name)


def _kind(stamps: list[Stamp]) -> str:
    if sum(stamp.date is not None for stamp in stamps) > len(stamps) / 2:
        return MOMENT if any(stamp.minute for stamp in stamps) else DATE
    return COUNT if sum(stamp.counted for stamp in stamps) > len(stamps) * 0.9 else CLOCK


def _as_written(cell: Cell) -> Stamp | None:
    if kind_of(cell) != NUMBER:
        return read_stamp(shown(cell))
    count = whole(cell)
    return Stamp(minute=count * 60, counted=True) if count is not None and 0 <= count < 10**6 else None


def _number_reader(table: Table, column: Column, leads: bool) -> CellReader | None:
    """`leads` says that no column of quantities stands to its left."""
    name = column.name
    cells = [row[column] for row in table.rows[:_FIRST_ROWS] if kind_of(row[column]) == NUMBER]
    numbers = [number for cell in cells if (number := plain_number(cell)) is not None]
    if not numbers or len(numbers) < len(cells) or min(numbers) < 0:
        return None
    named = any(each.found_in(name) for each in (words.TIME, words.HOUR, words.PERIOD, words.DAY))
    low, high, distinct = min(numbers), max(numbers), len(set(numbers))
    all_whole = all(number.is_integer() for number in numbers)
    if all_whole and low <= 12 and distinct >= max((high - low + 1) * 0.6, 2):
        steps = [later - earlier for earlier, later in pairwise(numbers) if later != earlier]
        counts = sum(abs(step) == 1 for step in steps) >= len(steps) * 0.7
        return _as_written if named or (leads and (counts or distinct == len(numbers) >= 23)) else None
    if named and all_whole and high <= _HOURS_A_YEAR and 23 <= len(numbers) == distinct == high - low + 1:
        return _as_written  # some days out of a year of numbered hours
    if not (named or (leads and not name and _evenly_spaced(numbers))):
        return None
    return _encoded_time(numbers, all_whole, low, high)


def _evenly_spaced(numbers: list[float]) -> bool:
    steps = [later - earlier for earlier, later in pairwise(numbers)]
    middle = sorted(steps)[len(steps) // 2] if len(steps) > 10 else 0
    return middle > 0 and sum(abs(step - middle) < middle / 100 for step in steps) > len(steps) * 0.45


def _encoded_time(numbers: list[float], all_whole: bool, low: float, high: float) -> CellReader | None:
    if 1e8 < low <= high < 5e9 or 1e11 < low <= high < 5e12:
        return _by_number(
            lambda n: stamp_at(datetime(1970, 1, 1) + timedelta(seconds=n / (1000 if n > 1e11 else 1)), 0)
        )
    if 20_000 < low <= high < 80_000:
        return _by_number(lambda days: stamp_at(_EXCEL_DAY_ZERO + timedelta(days=days)))
    if all_whole and 2000 < high <= 2500 and low <= 100 and all(number % 100 < 60 for number in numbers):
        return _by_number(lambda number: Stamp(minute=int(number // 100 * 60 + number % 100)))
    if all_whole and low <= 60 and DAY_MINUTES - 60 <= high <= DAY_MINUTES:
        return _by_number(lambda minutes: Stamp(minute=int(minutes)))
    if all_whole or high > 25:
        return None
    if high < 1.05:
        return _by_number(lambda share: Stamp(minute=round(share * DAY_MINUTES)))
    fractions = {round(number % 1, 2) for number in numbers}
    if max(fractions) < 0.6 and fractions != {0, 0.5}:  # 7.30 is half past seven
        return _by_number(lambda number: Stamp(minute=int(number) * 60 + round(number % 1 * 100)))
    return _by_number(lambda hours: Stamp(minute=round(hours * 60)))


def _by_number(convert: Callable[[float], Stamp]) -> CellReader:
    def read(cell: Cell) -> Stamp | None:
        number = plain_number(cell)
        try:
            return read_stamp(shown(cell)) if number is None else convert(number)
        except OverflowError:
            return None

    return read


def _compact(cell: Cell) -> Stamp | None:
    """20240715, 2024071513 or 202407151330."""
    found = _COMPACT.fullmatch(shown(cell))
    stamp = read_stamp("{}-{}-{}".format(*found.groups())) if found else None
    if not (found and stamp and found[4]):
        return stamp
    hour, minute = int(found[4]), int(found[5] or 0)
    return replace(stamp, minute=hour * 60 + minute) if hour <= 25 and minute < 60 else None
