"""A table of rows under a header, and what sort of thing each cell holds."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple, TypeVar

from htgs.files.load.stamps import WrittenDate, read_stamp
from htgs.files.tabular.grid import Cell, Grid, is_missing, shown
from htgs.files.tabular.numbers import is_number

T = TypeVar("T")
BLANK, NUMBER, DATE, CLOCK, MOMENT, TEXT = "blank", "number", "date", "clock", "date and time", "text"
_MOST_TITLE_ROWS = 60


class Row(NamedTuple):
    cells: list[Cell]
    index_in_grid: int
    heading_date: WrittenDate | None = None  # from a title, or a line of its own above
    column_in_grid: int | None = None  # of the value where hours ran across, or else of the first cell

    def at(self, column: int) -> Cell:
        return self.cells[column] if column < len(self.cells) else ""


@dataclass(eq=False)
class Table:
    grid: Grid
    titles: list[str]
    header: list[list[Cell]]
    rows: list[Row] = field(default_factory=list)
    turned: bool = False  # the last two columns are an hour that stood in the header, and the value under it
    footnotes: list[str] = field(default_factory=list)

    @cached_property
    def kinds(self) -> list[str]:
        return column_kinds([row.cells for row in sample(self.rows)])

    @cached_property
    def width(self) -> int:
        widths = Counter(len(row.cells) for row in sample(self.rows) if row.cells)
        return max(map(len, self.header), default=0) or widths.most_common(1)[0][0]

    def is_overflow(self, column: int, cell: Cell) -> bool:
        """In 7,28,235 the last comma may mark thousands or decimals, and 28 would pass for the load."""
        is_beyond = self.grid.separator == "," and not self.turned and column >= self.width
        return is_beyond and bool(re.fullmatch(r"\d{1,3}(\.\d+)?", shown(cell)))

    def header_parts(self, column: int) -> list[str]:
        cells = (shown(row[column]) for row in self.header if column < len(row))
        return list(dict.fromkeys(filter(None, cells)))

    def name(self, column: int) -> str:
        return " ".join(self.header_parts(column))

    def sampled(self, column: int) -> list[Cell]:
        return [row.at(column) for row in sample(self.rows) if kind_of(row.at(column)) != BLANK]

    def place(self, row: Row, column: int | None = None) -> str:
        if self.turned:
            return self.grid.place(row.index_in_grid, row.column_in_grid)
        return self.grid.place(row.index_in_grid, None if column is None else column + (row.column_in_grid or 0))


def sample(items: Sequence[T], size: int = 400) -> list[T]:
    """The first few, and others from all over, by a stride that keeps no step with the hours of a day."""
    stride = len(items) // size | 1
    while stride % 3 == 0 or stride % 5 == 0:
        stride += 2
    return [*items[:size], *items[size::stride]]


def kind_of(cell: Cell) -> str:
    if not isinstance(cell, str) or is_number(cell):
        return NUMBER
    if is_missing(cell):
        return BLANK
    if stamp := read_stamp(cell):
        return CLOCK if stamp.date is None else DATE if stamp.minute is None else MOMENT
    return TEXT


def column_kinds(rows: list[list[Cell]]) -> list[str]:
    counts: list[Counter[str]] = [Counter() for _ in range(max(map(len, rows), default=0))]
    for cells in rows:
        for count, cell in zip(counts, cells, strict=False):
            count[kind_of(cell)] += 1
    for count in counts:
        del count[BLANK]
        if count[CLOCK] >= max(count[NUMBER] / 2, 3):  # some write whole hours as bare numbers
            count[CLOCK] += count.pop(NUMBER, 0)
    return [max(count, key=lambda kind: (count[kind], kind == NUMBER)) if count else BLANK for count in counts]


def lines_of(rows: list[Row]) -> list[str]:
    lines = (" ".join(shown(cell) for cell in row.cells[:50] if cell != "") for row in rows[-_MOST_TITLE_ROWS:])
    return list(filter(None, lines))
