"""A worksheet as plain values."""

from dataclasses import dataclass, field
from typing import Any

from openpyxl.utils import get_column_letter


@dataclass(frozen=True)
class Unreadable:
    """Stands for a cell that shows an error, or whose formula has no known result. Only a fault where it is needed."""

    cause: str


@dataclass
class Sheet:
    """Rows and columns count from 0. A row ends at its last filled cell, so a blank row is empty."""

    name: str
    rows: list[list[Any]] = field(default_factory=list)  # None, text, number, bool, date, time or Unreadable
    hidden: bool = False
    percent_cells: set[tuple[int, int]] = field(default_factory=set)  # these show 0.03 as 3%
    verbatim_cells: set[tuple[int, int]] = field(default_factory=set)  # these were typed after an apostrophe
    merged_into: dict[tuple[int, int], tuple[int, int]] = field(default_factory=dict)  # the cell that holds the value

    @property
    def where(self) -> str:
        return f'sheet "{self.name}"'

    def value(self, row: int, column: int) -> Any:
        return self.rows[row][column] if row < len(self.rows) and column < len(self.rows[row]) else None

    def place(self, row: int, column: int) -> str:
        return f"{self.where}, cell {get_column_letter(column + 1)}{row + 1}"
