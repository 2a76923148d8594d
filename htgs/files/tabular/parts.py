"""A table's rows and columns, and the kind of thing that each cell holds."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TypeVar

from htgs.files.tabular.grid import Cell, Grid, is_blank, is_missing, shown
from htgs.files.tabular.numbers import is_amount

T = TypeVar("T")
BLANK, NUMBER, DATE, CLOCK, MOMENT, TEXT = "blank", "number", "date", "clock", "date and time", "text"
KindOf = Callable[[Cell], str]


@dataclass(frozen=True, eq=False)
class Column:
    index: int
    kind: str  # of most of its cells
    title: str  # the first line of its heading; empty where it has none
    label: str  # the title without its unit
    unit: str  # as written, in the heading or under it; empty where there is none
    headings: tuple[str, ...]  # all that the header's rows say of it, from the top
    groups: tuple[str, ...]  # the wider headings over it
    units_above: tuple[str, ...]  # in a title or a wider heading; one counts where it fits and there is no other

    @property
    def name(self) -> str:
        return " ".join(self.headings)


@dataclass(eq=False, slots=True)
class Row:
    cells: list[Cell]
    index: int  # in the grid
    left: int = 0  # the grid's column of its first cell, or of its value where the table was turned

    def __getitem__(self, column: Column) -> Cell:
        return self.cells[column.index] if column.index < len(self.cells) else ""

    def at(self, index: int) -> Cell:
        return self.cells[index] if index < len(self.cells) else ""

    @property
    def filled(self) -> dict[int, Cell]:
        return {index: cell for index, cell in enumerate(self.cells) if not is_blank(cell)}

    @property
    def line(self) -> str:
        return " ".join(shown(cell) for cell in self.cells[:50] if cell != "")


def unmerged(grid: Grid, row: Row, sideways: bool = True, since: int = 0) -> Row:
    """A merged cell that begins in row `since` or later holds for all its rows, and `sideways` for all its columns."""
    if row.index not in grid.merged_into:
        return row
    cells = row.cells + [""] * (max(grid.merged_into[row.index], default=0) + 1 - len(row.cells))
    for index, (top, left) in grid.merged_into[row.index].items():
        if top >= since:
            cells[index] = grid.at(top, left) if sideways or left == index else ""
    return Row(cells, row.index)


def sample(items: Sequence[T], size: int = 400) -> list[T]:
    """The first few, and others from all over, by a stride that keeps no step with the hours of a day."""
    stride = len(items) // size | 1
    while stride % 3 == 0 or stride % 5 == 0:
        stride += 2
    return [*items[:size], *items[size::stride]]


def amount_or_text(cell: Cell) -> str:
    """The kinds of cell in a table that has no times."""
    return NUMBER if is_amount(cell) else BLANK if is_missing(cell) else TEXT


def column_kinds(rows: list[Row], kind_of: KindOf) -> list[str]:
    counts: list[Counter[str]] = []
    for row in sample(rows):
        counts += (Counter() for _ in row.cells[len(counts) :])
        for count, cell in zip(counts, row.cells, strict=False):
            count[kind_of(cell)] += 1
    for count in counts:
        del count[BLANK]
        if count[NUMBER] >= count[TEXT] / 2:  # the words are faults, or such as none
            del count[TEXT]
        if count[CLOCK] >= max(count[NUMBER] / 2, 3):  # some write whole hours as bare numbers
            count[CLOCK] += count.pop(NUMBER, 0)
    return [max(count, key=lambda kind: (count[kind], kind == NUMBER)) if count else BLANK for count in counts]
