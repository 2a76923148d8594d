"""Reads a day's recorded output: a row for each unit and a column for each hour, or the other way round."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from htgs.errors import Fault, InputError
from htgs.files.csv_text import csv_bytes
from htgs.files.tabular import Cell, Column, Row, Table, find_table, loose, read_grids, shown, split_heading
from htgs.files.tabular.hours import hour_number
from htgs.scenario import SUPPLY, Scenario
from htgs.scenario.fields import LARGEST_NUMBER
from htgs.studies.record import name_faults
from htgs.text import hour_ranges

_MOST_FAULTS = _ROWS_ABOVE_HEADER = 50
_LAYOUT = "Give a row for each unit: its name, then a column for each hour, headed 1 to {}."


@dataclass(frozen=True)
class RecordedFile:
    mw: dict[str, list[float]]  # by the scenario's names
    notices: list[str]


Cells = list[tuple[Row, Column]]
Series = tuple[str, str, Cells]  # the name as written, its place, and its cell in each hour


def read_recorded(content: bytes, scenario: Scenario) -> RecordedFile:
    """Raises InputError with the place of each fault. Of a workbook, the sheet that names most rows is read."""
    names = _Names(scenario)
    grids = [grid for grid in read_grids(content) if any(shown(cell).strip() for row in grid.rows for cell in row)]
    if not grids:
        raise InputError(f"The file is empty. {_LAYOUT.format(scenario.hours)}")
    grid = max(grids, key=lambda grid: (not grid.hidden, len({names.find(c) for row in grid.rows for c in row})))
    unnamed = (row for row in grid.rows[:_ROWS_ABOVE_HEADER] if row and not names.find(row[0]))
    header = next((row for row in unnamed if _counts_hours(row[1:], scenario.hours)), [])
    if not header and _counts_hours([row[0] for row in grid.rows if row], scenario.hours):
        table = find_table(grid, lambda title: names.find(title) or names.find(split_heading(title)[0]))
        series = _down(table, scenario.hours, names)
    else:
        headings = {loose(shown(cell)) for cell in header} or {"name", "unit", "plant"}
        table = find_table(grid, lambda title: loose(title) in headings)
        series = _across(table, scenario.hours, names)
    if len(grids) > 1:
        table.notices.append(f'Only the sheet "{grid.sheet}" was read.')
    return RecordedFile(_numbers(table, list(series), scenario, names), list(dict.fromkeys(table.notices)))


def recorded_template(scenario: Scenario) -> bytes:
    """A file to fill in."""
    rows = ([row.name, *[None] * scenario.hours] for table in SUPPLY for row in table.rows(scenario))
    return csv_bytes([["name", *range(1, scenario.hours + 1)], *rows])


class _Names:
    """The scenario's names, found whatever their case and spacing, where that leaves no doubt."""

    def __init__(self, scenario: Scenario) -> None:
        self._exact = {row.name for table in SUPPLY for row in table.rows(scenario)}
        self._loose: dict[str, list[str]] = {}
        for name in self._exact:
            self._loose.setdefault(loose(name), []).append(name)

    def find(self, cell: object) -> str | None:
        written = f"{cell:g}" if isinstance(cell, int | float) else str(cell or "")
        for text in (written, written.removeprefix("'")):
            if text in self._exact:
                return text
        near = self._loose.get(loose(written), []) if loose(written) else []
        return near[0] if len(near) == 1 else None


def _counts_hours(cells: Sequence[Cell], hours: int) -> bool:
    labels = sorted(hour for cell in cells if (hour := hour_number(split_heading(shown(cell))[0])) is not None)
    return labels in (list(range(hours)), list(range(1, hours + 1)))


def _in_order(table: Table, labels: Sequence[int], hours: int, where: str) -> list[int]:
    """Where each of the day's hours is among the labels, which count from 1 or from 0."""
    for first in (1, 0):
        if sorted(labels) == list(range(first, first + hours)):
            if not first:
                table.notices.append("The file counts hours from 0, so its hour 0 was read as hour 1.")
            return sorted(range(hours), key=labels.__getitem__)
    if missing := set(range(1, hours + 1)).difference(labels):
        cause = f"The file has no {hour_ranges(missing)} at the head of its {where}."
    else:
        cause = f"The file has {len(labels)} {where} of hours, but the day has {hours} hours."
    raise InputError(f"{cause} {_LAYOUT.format(hours)}")


def _across(table: Table, hours: int, names: _Names) -> Iterator[Series]:
    timed = {column: hour for column in table.columns if (hour := hour_number(column.label)) is not None}
    order = _in_order(table, list(timed.values()), hours, "columns")
    columns = [list(timed)[place] for place in order]
    others = [column for column in table.columns if column not in timed]
    if not others:
        raise InputError(f"The file has no column of names. {_LAYOUT.format(hours)}")
    named = max(others, key=lambda column: sum(names.find(row[column]) is not None for row in table.rows))
    if unread := [f'"{column.title}"' for column in others if column != named and column.title]:
        table.notices.append(f"These columns are not hours, and were not read: {', '.join(unread)}.")
    known = [row for row in table.rows if names.find(row[named])]
    for row in sorted({*table.data_rows(), *known}, key=lambda row: row.index):
        yield table.text(row, named), table.place(row, named), [(row, column) for column in columns]


def _down(table: Table, hours: int, names: _Names) -> Iterator[Series]:
    clock, *columns = table.columns
    rows = table.data_rows()
    labels = [hour_number(table.text(row, clock)) for row in rows]
    if None in labels:
        raise table.fault(rows[labels.index(None)], clock, f"must be an hour from 1 to {hours}")
    order = _in_order(table, [label or 0 for label in labels], hours, "rows")
    for column in columns:
        yield (
            names.find(column.title) or column.label,
            table.place(None, column),
            [(rows[place], column) for place in order],
        )


def _numbers(table: Table, series: list[Series], scenario: Scenario, names: _Names) -> dict[str, list[float]]:
    if not series:
        raise InputError(f"The file has no rows under its header. {_LAYOUT.format(scenario.hours)}")
    unknown = name_faults(scenario, [names.find(written) or written for written, _, _ in series])
    mw: dict[str, list[float]] = {}
    faults: list[Fault] = []
    for written, place, cells in series:
        name = names.find(written) or written
        if not name or name in unknown or name in mw:
            cause = unknown.get(name, f'"{name}" is in the file twice') if name else "needs a name"
            faults.append(Fault(cause, place=place))
            continue
        try:
            mw[name] = [_number(table, *cell) for cell in cells]
        except InputError as error:
            faults += error.faults
    if faults:
        raise InputError(faults[:_MOST_FAULTS])
    return mw


def _number(table: Table, row: Row, column: Column) -> float:
    """A gap is not taken for 0, which would price a stop and a start that may never have been."""
    value = table.number(row, column, "MW")
    if value is None:
        raise table.fault(row, column, "has no number; write 0 for an hour with no output")
    if abs(value) > LARGEST_NUMBER:
        raise table.fault(row, column, f"is {value:g}, which is too large for an output in MW")
    return value
