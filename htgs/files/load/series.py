"""Every run of numbers that could be the load: a column, or the rows of one zone within a column."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from functools import cached_property

from htgs.errors import InputError
from htgs.files.load import words
from htgs.files.load.axis import Axis, find_axis
from htgs.files.load.layout import find_tables
from htgs.files.load.stamps import WrittenDate, dates_in
from htgs.files.load.table import BLANK, NUMBER, TEXT, Table, kind_of, sample, shown
from htgs.files.tabular.grid import Cell, Grid
from htgs.files.tabular.hours import whole
from htgs.files.tabular.units import units_in

_MOST_SERIES = 5000
_MOST_TABLES = 400
_FULL_TABLE_ROWS = 20


@dataclass(eq=False)
class Series:
    axis: Axis
    column: int
    rows: list[int]  # of the table
    key: tuple[str, ...]  # what sets these rows apart, such as a zone
    label: str = ""  # unique within the file

    @property
    def table(self) -> Table:
        return self.axis.table

    @property
    def header(self) -> str:
        return self.table.name(self.column)

    @cached_property
    def cells(self) -> list[Cell]:
        return [self.table.rows[row].at(self.column) for row in self.rows]

    @cached_property
    def tags(self) -> list[str]:
        """The key, and any other text that all its rows share, such as a unit."""
        rows = [self.table.rows[row] for row in sample(self.rows, 30) if self.axis.stamps[row]]
        texts = ({shown(row.at(index)) for row in rows} for index, kind in enumerate(self.table.kinds) if kind == TEXT)
        return list(dict.fromkeys(filter(None, [*self.key, *(text.pop() for text in texts if len(text) == 1)])))

    @cached_property
    def own_date(self) -> WrittenDate | None:
        """For rows without dates: the one in the header, the title or the sheet's name."""
        in_header = dates_in(" ; ".join([self.header, *self.key]))
        if len(in_header) == 1 and not words.PUBLISHED.found_in(self.header):
            return in_header[0]
        return self.table.rows[0].heading_date or next(iter(dates_in(self.table.grid.sheet or "")), None)


def find_series(grids: list[Grid]) -> list[Series]:
    tables = [table for grid in grids for table in find_tables(grid)]
    if len(tables) > _MOST_TABLES:
        raise InputError(f"The file holds more than {_MOST_TABLES} tables. Keep only the one with the load.")
    by_table = [found for table in tables if (found := _series_of(find_axis(table)))]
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
            each.label += f" ({each.table.place(each.table.rows[each.rows[0]], each.column)})".replace('"', "")
    return series


def _names_load(series: list[Series]) -> bool:
    return any(words.LOAD.found_in(each.header) for each in series)


def _series_of(axis: Axis) -> list[Series]:
    table = axis.table
    keys = _key_columns(axis)
    columns = [index for index, kind in enumerate(table.kinds) if kind == NUMBER and index not in {*axis.spent, *keys}]
    if table.turned:
        columns = [index for index in columns if index == len(table.kinds) - 1]
    columns = [index for index in columns if not all(table.is_overflow(index, cell) for cell in table.sampled(index))]
    groups: dict[tuple[str, ...], list[int]] = defaultdict(list)
    for index, row in enumerate(table.rows):
        if axis.stamps[index] or not keys:
            groups[tuple(shown(row.at(key)) for key in keys)].append(index)
    if len(groups) * len(columns) > _MOST_SERIES:
        raise InputError(f"The file holds more than {_MOST_SERIES:,} series of numbers. Keep only those with the load.")
    return [Series(axis, column, rows, key) for key, rows in groups.items() for column in columns]


def _label(series: list[Series], several_tables: bool) -> None:
    several_columns = len({each.column for each in series}) > 1
    for each in series:
        key = " ".join(filter(None, each.key))
        header = each.header or (" ".join(each.tags) if each.table.turned and not key else "")
        unnamed = "values" if each.table.turned else f"column {each.column + 1}"
        parts = [
            each.table.grid.sheet if several_tables else "",
            key,
            (header or unnamed) * (several_columns or not key),
        ]
        each.label = ": ".join(filter(None, parts))


def _key_columns(axis: Axis) -> list[int]:
    """Where each time has several rows, the fewest columns that tell them apart."""
    table = axis.table
    if axis.clock is None:
        return _untimed_keys(table)
    timed = [(row, stamp) for row, stamp in zip(table.rows, axis.stamps, strict=True) if stamp]
    timed = list({(stamp.date, *row.cells): (row, stamp) for row, stamp in timed}.values())  # downloads may overlap
    identities: list[object] = [(stamp.date, stamp.minute) for _, stamp in timed]
    distinct = len(set(identities))
    if distinct > len(timed) * 0.7:
        return []
    candidates = {index: [row.at(index) for row, _ in timed] for index in _possible_keys(axis)[:20]}
    candidates = {index: cells for index, cells in candidates.items() if len(set(cells)) <= max(len(timed) / 4, 2)}
    keys: list[int] = []
    while candidates and distinct < len(timed) * 0.9:
        told = {index: len(set(zip(identities, cells, strict=True))) for index, cells in candidates.items()}
        best = next(index for index in told if told[index] >= max(told.values()) * 0.98)
        if told[best] < distinct * 1.1:
            break
        identities, distinct = list(zip(identities, candidates.pop(best), strict=True)), told[best]
        keys.append(best)
    return sorted(keys) if distinct >= len(timed) * 0.75 else []


def _possible_keys(axis: Axis) -> list[int]:
    """Text first, as the best names."""
    table = axis.table
    last_number = max((index for index, kind in enumerate(table.kinds) if kind == NUMBER), default=0)

    def may_be_key(index: int) -> bool:
        if table.kinds[index] != NUMBER:
            return table.kinds[index] != BLANK
        name = table.name(index)
        counts_days = words.DAY.are_all_of(name) or words.MONTH.are_all_of(name)
        if counts_days and not table.turned and whole(table.rows[0].at(index)) == 1:
            return False
        is_quantity = index == last_number or units_in(name) or words.LOAD.are_all_of(name)
        return not is_quantity and all(
            whole(cell) is not None for cell in table.sampled(index) if kind_of(cell) == NUMBER
        )

    free = [index for index in range(len(table.kinds)) if index not in axis.used and may_be_key(index)]
    return sorted(free, key=lambda index: table.kinds[index] != TEXT)


def _untimed_keys(table: Table) -> list[int]:
    """A column of names, each with a day's rows or more."""
    for index in (index for index, kind in enumerate(table.kinds) if kind == TEXT):
        counts = Counter(row.at(index) for row in table.rows if row.at(index) != "")
        if len(counts) > 1 and min(counts.values()) >= max(23, max(counts.values()) * 0.9):
            return [index]
    return []
