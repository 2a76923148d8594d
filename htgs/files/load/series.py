"""Every run of numbers that could be the load: a column, or the rows of one zone within a column."""

import re
from collections import Counter, defaultdict
from collections.abc import Container, Iterator
from dataclasses import dataclass
from functools import cached_property

from htgs.errors import InputError
from htgs.files.load import words
from htgs.files.load.across import rows_of_hours, turned, with_panels_stacked
from htgs.files.load.axis import Axis, find_axis
from htgs.files.load.stamps import WrittenDate, dates_in, kind_of
from htgs.files.tabular import Cell, Column, Grid, Row, Table, find_tables, joined, shown
from htgs.files.tabular.hours import whole
from htgs.files.tabular.parts import BLANK, CLOCK, NUMBER, TEXT, sample
from htgs.files.tabular.units import units_in

_MOST_SERIES = 5000
_MOST_TABLES = 400
_FULL_TABLE_ROWS = 20


@dataclass(eq=False)
class Series:
    axis: Axis
    column: Column
    rows: list[Row]
    key: tuple[str, ...]  # what sets these rows apart, such as a zone
    label: str = ""  # unique within the file

    @property
    def table(self) -> Table:
        return self.axis.table

    @property
    def header(self) -> str:
        return self.column.name

    @cached_property
    def cells(self) -> list[Cell]:
        return [row[self.column] for row in self.rows]

    @cached_property
    def tags(self) -> list[str]:
        """The key, and any other text that all its rows share, such as a unit."""
        rows = [row for row in sample(self.rows, 30) if row in self.axis.stamps]
        texts = ({shown(row[column]) for row in rows} for column in self.table.holding(TEXT))
        return list(dict.fromkeys(filter(None, [*self.key, *(text.pop() for text in texts if len(text) == 1)])))

    @cached_property
    def own_date(self) -> WrittenDate | None:
        """For rows without dates: the one in the header, the title or the sheet's name."""
        in_sheet = next(iter(dates_in(self.table.grid.sheet or "")), None)
        return _date_in([self.header, *self.key]) or self.axis.title_date or in_sheet

    @property
    def first_date(self) -> WrittenDate | None:
        first = next(iter(self.axis.stamps.values()), None)
        return (first.date if first else None) or self.own_date


def find_series(grids: list[Grid]) -> list[Series]:
    by_table = [found for axis in _axes(grids) if (found := _series_of(axis))]
    if not by_table:
        raise InputError("The file holds no load: it has no column or row of numbers.")
    # Small or untimed blocks beside a full table are summaries and notes.
    by_table = [found for found in by_table if len(found[0].table.rows) >= _FULL_TABLE_ROWS] or by_table
    by_table = [found for found in by_table if found[0].axis.clock or _names_load(found)] or by_table
    for found in by_table:
        _label(found, several_tables=len({each[0].table.grid.sheet for each in by_table}) > 1)
    series = [each for found in by_table for each in found]
    repeated = {label for label, count in Counter(each.label.casefold() for each in series).items() if count > 1}
    for each in series:
        if each.label.casefold() in repeated:
            each.label += f" ({each.table.place(each.rows[0], each.column)})".replace('"', "")
    return series


def _axes(grids: list[Grid]) -> Iterator[Axis]:
    count = 0
    for grid in grids:
        hours = rows_of_hours(grid)
        tables = joined(turned(table, hours) for table in find_tables(grid, kind_of, hours))
        if (count := count + len(tables)) > _MOST_TABLES:
            raise InputError(f"The file holds more than {_MOST_TABLES} tables. Keep only the one with the load.")
        dates_over = list(_dates_over(grid, hours))
        yield from (find_axis(with_panels_stacked(table), dates_over) for table in tables)


def _dates_over(grid: Grid, headers: Container[int]) -> Iterator[WrittenDate | None]:
    """For each row, the date of the nearest title, header or line of its own."""
    latest = None
    for index, cells in enumerate(grid.rows):
        if index in headers or not any(kind_of(cell) in (NUMBER, CLOCK) for cell in reversed(cells)):
            latest = _date_in([shown(cell) for cell in cells[:50] if cell != ""]) or latest
        yield latest


def _date_in(texts: list[str]) -> WrittenDate | None:
    """The only one, unless it says when the file was made."""
    found = dates_in(text := " ; ".join(texts))
    return found[0] if len(found) == 1 and not words.PUBLISHED.found_in(text) else None


def is_fragment(cell: Cell) -> bool:
    """In 7,28,235 the last comma may mark thousands or decimals, and 28 would pass for the load."""
    return bool(re.fullmatch(r"\d{1,3}(\.\d+)?", shown(cell)))


def _names_load(series: list[Series]) -> bool:
    return any(words.LOAD.found_in(each.header) for each in series)


def _series_of(axis: Axis) -> list[Series]:
    table = axis.table
    keys = _key_columns(axis)
    columns = [
        column
        for column in table.holding(NUMBER)
        if column not in axis.spent and column not in keys and (not table.turned or column is table.columns[-1])
        if column.index < table.width or table.grid.separator != "," or not all(map(is_fragment, table.sampled(column)))
    ]
    groups: dict[tuple[str, ...], list[Row]] = defaultdict(list)
    for row in axis.stamps if keys else table.rows:
        groups[tuple(shown(row[key]) for key in keys)].append(row)
    if len(groups) * len(columns) > _MOST_SERIES:
        raise InputError(f"The file holds more than {_MOST_SERIES:,} series of numbers. Keep only those with the load.")
    return [Series(axis, column, rows, key) for key, rows in groups.items() for column in columns]


def _label(series: list[Series], several_tables: bool) -> None:
    several_columns = len({each.column for each in series}) > 1
    for each in series:
        key = " ".join(filter(None, each.key))
        header = each.header or (" ".join(each.tags) if each.table.turned and not key else "")
        unnamed = "values" if each.table.turned else f"column {each.column.index + 1}"
        parts = [
            each.table.grid.sheet if several_tables else "",
            key,
            (header or unnamed) * (several_columns or not key),
        ]
        each.label = ": ".join(filter(None, parts))


def _key_columns(axis: Axis) -> list[Column]:
    """Where each time has several rows, the fewest columns that tell them apart."""
    table = axis.table
    if axis.clock is None:
        return _untimed_keys(table)
    timed = {(stamp.date, *row.cells): (row, stamp) for row, stamp in axis.stamps.items()}.values()  # some overlap
    identities: list[object] = [(stamp.date, stamp.minute) for _, stamp in timed]
    distinct = len(set(identities))
    if distinct > len(timed) * 0.7:
        return []
    candidates = {column: [row[column] for row, _ in timed] for column in _possible_keys(axis)[:20]}
    candidates = {column: cells for column, cells in candidates.items() if len(set(cells)) <= max(len(timed) / 4, 2)}
    keys: list[Column] = []
    while candidates and distinct < len(timed) * 0.9:
        told = {column: len(set(zip(identities, cells, strict=True))) for column, cells in candidates.items()}
        best = next(column for column in told if told[column] >= max(told.values()) * 0.98)
        if told[best] < distinct * 1.1:
            break
        identities, distinct = list(zip(identities, candidates.pop(best), strict=True)), told[best]
        keys.append(best)
    return sorted(keys, key=lambda column: column.index) if distinct >= len(timed) * 0.75 else []


def _possible_keys(axis: Axis) -> list[Column]:
    """Text first, as the best names."""
    table, last_number = axis.table, axis.table.holding(NUMBER)[-1:]

    def may_be_key(column: Column) -> bool:
        if column.kind != NUMBER:
            return column.kind != BLANK
        counts_days = words.DAY.are_all_of(column.name) or words.MONTH.are_all_of(column.name)
        if counts_days and not table.turned and whole(table.rows[0][column]) == 1:
            return False
        if column in last_number or units_in(column.name) or words.LOAD.are_all_of(column.name):
            return False
        return all(whole(cell) is not None for cell in table.sampled(column) if kind_of(cell) == NUMBER)

    free = [column for column in table.columns if column not in axis.used and may_be_key(column)]
    return sorted(free, key=lambda column: column.kind != TEXT)


def _untimed_keys(table: Table) -> list[Column]:
    """A column of names, each with a day's rows or more."""
    for column in table.holding(TEXT):
        counts = Counter(row[column] for row in table.rows if row[column] != "")
        if len(counts) > 1 and min(counts.values()) >= max(23, max(counts.values()) * 0.9):
            return [column]
    return []
