"""Hours that run across, or that were folded to fit a page, rearranged to run down."""

import re
from collections import Counter
from dataclasses import replace
from itertools import pairwise

from htgs.files.load import words
from htgs.files.load.stamps import kind_of, read_stamp
from htgs.files.tabular import Cell, Grid, Row, Table, shown
from htgs.files.tabular.headers import Header
from htgs.files.tabular.hours import whole
from htgs.files.tabular.parts import BLANK, CLOCK, MOMENT, NUMBER, sample

Hours = dict[int, Cell]  # by column: a time as text, or a period's number as a number
_FEWEST_HOURS = 12
_MOST_FOLDED_ROWS = 300
_PERIODS_A_DAY = {hours * per_hour for hours in (23, 24, 25) for per_hour in (1, 2, 4, 6, 12)}
_NUMBERED = re.compile(r"\D{0,20}?(\d{1,3}|[012]\d[0-5]\d)(?: ?[(\[]?[kMG]Wh?[)\]]?|st|nd|rd|th)?", re.ASCII)


def rows_of_hours(grid: Grid) -> dict[int, Hours]:
    """Those that count through a day, alone or between them, as 'Hour, 1 … 12' and 'Hour, 13 … 24' do."""
    rows = grid.rows if len(grid.rows) <= _MOST_FOLDED_ROWS else []
    bands = {index: _labels(cells) for index, cells in enumerate(rows) if len(cells) > 3 and _names_time(cells[0])}
    bands = {index: hours for index, hours in bands.items() if hours and 0 not in hours}
    if len(bands) > 1 and _is_one_day([label for hours in bands.values() for label in hours.values()]):
        return bands
    return {index: hours for index, cells in enumerate(grid.rows) if (hours := _hours_across(cells))}


def turned(table: Table, hour_rows: dict[int, Hours]) -> Table:
    """With a row for each value, if its hours run across: the cells that name its row, its hour, and itself."""
    top = table.header.names
    hours = hour_rows.get(top.index) if top else None
    if top and hours:
        named = [index for index in range(max(hours)) if index not in hours][:50]
        if any(_tells_hours(shown(top.at(index)), table, index, len(hours)) for index in named):
            return table
        names = [*map(top.at, named)]
        ends = [cell for cell in (top.cells[max(hours)], top.cells[min(hours)]) if isinstance(cell, str)]
        others = [*table.header.over, *table.header.under, Row(names + ends, 0)]
    elif hours := _unheaded_hours(table):
        named = list(range(min(hours)))[:50]
        names, others = [""] * len(named), table.header.rows
    else:
        return table
    rows = [
        Row([*map(row.at, named), label, row.at(index)], row.index, index)
        for row in table.rows
        if any(kind_of(row.at(index)) == NUMBER for index in hours)
        for index, label in hours.items()
    ]
    header = Header([*table.header.titles, *(row.line for row in others)], Row([*names, "", ""], 0))
    return replace(table, header=header, rows=rows, turned=True) if rows else table


def with_panels_stacked(table: Table) -> Table:
    """'Hour, Load, Hour, Load' is one table, if the hours of each panel go on from those of the one before."""
    header = table.header
    names = next((row.cells for row in reversed(header.rows) if _names_time(row.at(0))), [])
    starts = [index for index, name in enumerate(names) if name == names[0]]
    if len(starts) < 2 or len(table.rows) > _MOST_FOLDED_ROWS:
        return table
    width = starts[1]
    panels = {tuple(name for name in names[start : start + width] if name != "") for start in starts}
    rows = [Row(row.cells[start : start + width], row.index, start) for start in starts for row in table.rows]
    if len(panels) > 1 or not _is_one_day([row.at(0) for row in rows]):
        return table
    top, *under = (Row(row.cells[:width], row.index) for row in header.rows)
    return replace(table, header=Header(header.titles, top, under=under), rows=rows)


def _hours_across(cells: list[Cell]) -> Hours:
    """Empty unless the row counts through a day."""
    if len(cells) < _FEWEST_HOURS or not _labels(cells[10:12] + cells[-4:]):
        return {}
    labels = _labels(cells)
    numbers = [label for label in labels.values() if not isinstance(label, str)]
    if len(labels) < _FEWEST_HOURS:
        return {}
    if len(numbers) == len(labels) and max(numbers) >= 2300 and all(number % 100 < 60 for number in numbers):
        numbers = []
        labels = {column: "{:02.0f}:{:02.0f}".format(*divmod(float(label), 100)) for column, label in labels.items()}
    minutes = [_minute(label) for label in labels.values()]
    step, count = Counter(later - earlier for earlier, later in pairwise(minutes)).most_common(1)[0]
    counts_from_one = sorted(minutes)[_FEWEST_HOURS - 1] <= 60 * (_FEWEST_HOURS + 2)
    is_even = 0 < abs(step) <= 60 and count >= (len(labels) - 1) * 0.7
    return labels if is_even and (counts_from_one or len(numbers) < len(labels)) else {}


def _is_one_day(cells: list[Cell]) -> bool:
    labels = _hours_across(cells).values()
    return len(set(labels)) > len(labels) * 0.9


def _unheaded_hours(table: Table) -> Hours:
    """Of one long row of values, or a few rows of a day's values each."""
    if any(len(row.cells) > 4 for row in table.header.rows[-1:]) or table.holding(CLOCK, MOMENT):
        return {}
    first, *others = [row for row in table.rows if NUMBER in map(kind_of, row.cells)] or [Row([0.0], 0)]
    filled = [index for index, cell in first.filled.items() if kind_of(cell) in (NUMBER, BLANK)]
    count = filled[-1] - filled[0] + 1
    is_day = count in _PERIODS_A_DAY and (len(others) < 22 or filled[0] > 0)
    return {filled[0] + hour: hour + 1.0 for hour in range(count)} if is_day or (not others and count > 2) else {}


def _tells_hours(name: str, table: Table, index: int, across: int) -> bool:
    """Whether the times run down this column, so that the header must number something else, such as days."""
    labels = set(_labels([row.at(index) for row in sample(table.rows)]).values())
    if sum(isinstance(label, str) for label in labels) > _FEWEST_HOURS:
        return True
    is_named = words.HOUR.are_all_of(name) or words.ENDING_TITLE.found_in(name)
    return len(labels) in _PERIODS_A_DAY and (is_named or across not in _PERIODS_A_DAY)


def _names_time(cell: Cell) -> bool:
    return any(each.found_in(shown(cell)) for each in (words.HOUR, words.TIME, words.PERIOD))


def _labels(cells: list[Cell]) -> Hours:
    return {index: label for index, cell in enumerate(cells) if (label := _label(cell)) is not None}


def _label(cell: Cell) -> Cell | None:
    text = shown(cell)
    if kind_of(cell) == NUMBER:
        return float(count) if (count := whole(cell)) is not None and 0 <= count < 10_000 else None
    for part in (text, text.rpartition("_")[2], text.rpartition(" ")[2]):
        if stamp := read_stamp(part):
            return None if stamp.minute is None else part
    return float(found[1]) if (found := _NUMBERED.fullmatch(text)) else None


def _minute(label: Cell) -> int:
    if not isinstance(label, str):
        return int(label) * 60
    stamp = read_stamp(label)
    return stamp.minute or 0 if stamp else -1
