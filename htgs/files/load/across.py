"""Hours that run across, turned to run down."""

import re
from collections import Counter
from itertools import pairwise

from htgs.files.load import words
from htgs.files.load.stamps import read_stamp
from htgs.files.load.table import BLANK, NUMBER, Row, Table, kind_of, lines_of, sample, shown
from htgs.files.tabular.grid import Cell, Grid
from htgs.files.tabular.hours import whole

_FEWEST_HOURS = 12
_ROWS_UNDER_HOURS = 3  # such as a row of units
_PERIODS_A_DAY = {hours * per_hour for hours in (23, 24, 25) for per_hour in (1, 2, 4, 6, 12)}
_NUMBERED = re.compile(r"\D{0,20}?(\d{1,3}|[012]\d[0-5]\d)(?: ?[(\[]?[kMG]Wh?[)\]]?|st|nd|rd|th)?", re.ASCII)


def hours_across(cells: list[Cell]) -> dict[int, Cell]:
    """The columns of a row that counts through a day, each with its time or number. Empty for any other row."""
    if len(cells) < _FEWEST_HOURS or all(label_of(cell) is None for cell in cells[10:12] + cells[-4:]):
        return {}
    labels = {column: label for column, cell in enumerate(cells) if (label := label_of(cell)) is not None}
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


def label_of(cell: Cell) -> Cell | None:
    """A time as text, or a period's number as a number."""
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


def turned(grid: Grid, above: list[Row], body: list[Row]) -> Table | None:
    top = next((row for row in reversed(above[-_ROWS_UNDER_HOURS:]) if hours_across(row.cells)), None)
    if top is None:
        return None
    hours = hours_across(top.cells)
    names = [column for column in range(max(hours)) if column not in hours][:50]
    if any(
        _tells_hours(shown(top.at(column)), [row.at(column) for row in sample(body)], len(hours)) for column in names
    ):
        return None
    header: list[Cell] = [*(top.at(column) for column in names), "", ""]
    over_hours = [cell for cell in (top.cells[max(hours)], top.cells[min(hours)]) if isinstance(cell, str)]
    titles = lines_of([*(row for row in above if row is not top), Row([*header, *over_hours], 0)])
    return _table(grid, titles, header, turn(body, names, hours))


def _tells_hours(name: str, cells: list[Cell], across: int) -> bool:
    """Whether the times run down this column, so that the header must number something else, such as days."""
    labels = {label for cell in cells if (label := label_of(cell)) is not None}
    if sum(isinstance(label, str) for label in labels) > _FEWEST_HOURS:
        return True
    is_named = words.HOUR.are_all_of(name) or words.ENDING_TITLE.found_in(name)
    return len(labels) in _PERIODS_A_DAY and (is_named or across not in _PERIODS_A_DAY)


def turned_without_hours(grid: Grid, above: list[Row], body: list[Row]) -> Table | None:
    """One long row of values, or a few rows of a day's values each, under no header."""
    rows = [row for row in body if any(kind_of(cell) == NUMBER for cell in row.cells)]
    filled = (
        [column for column, cell in enumerate(rows[0].cells) if cell != "" and kind_of(cell) in (NUMBER, BLANK)]
        if rows
        else []
    )
    count = filled[-1] - filled[0] + 1 if filled else 0
    is_day = count in _PERIODS_A_DAY and (len(rows) < 23 or filled[0] > 0)
    if not (is_day or (len(rows) == 1 and count > 2)):
        return None
    names = list(range(filled[0]))[:50]
    hours: dict[int, Cell] = {filled[0] + index: float(index + 1) for index in range(count)}
    return _table(grid, lines_of(above), [""] * (len(names) + 2), turn(rows, names, hours))


def turn(body: list[Row], names: list[int], hours: dict[int, Cell]) -> list[Row]:
    """A row for each value: the cells in the `names` columns, its hour, and itself."""
    return [
        Row([*map(row.at, names), label, row.at(column)], row.index_in_grid, row.heading_date, column)
        for row in body
        if any(kind_of(row.at(column)) == NUMBER for column in hours)
        for column, label in hours.items()
    ]


def _table(grid: Grid, titles: list[str], header: list[Cell], rows: list[Row]) -> Table | None:
    return Table(grid, titles, [header], rows, turned=True) if rows else None
