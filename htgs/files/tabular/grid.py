"""The cells of a sheet or of a text file."""

import re
import unicodedata
from dataclasses import dataclass, field

Cell = str | float  # blank is ""; only a workbook gives numbers
_LONGEST_CELL = 300
_INVISIBLE = re.compile("[\u200b-\u200f\u202a-\u202e\u2060\ufeff]")
_MISSING = re.compile(
    r"[-–—.:?*x ]*|#(?! ).*|n[/. ]?[ade]\.?|nan|null|none|nil|missing|no data|shows the error.*", re.IGNORECASE
)
YES_NO = {
    **dict.fromkeys(("yes", "y", "true", "t", "1", "1.0", "x", "on", "是"), True),
    **dict.fromkeys(("no", "n", "false", "f", "0", "0.0", "off", "否"), False),
}


class Unreadable(str):
    """Why a cell has no value: it shows an error, or its formula has no result. Only a fault where it is needed."""


class Verbatim(str):
    """Text that is marked as typed after an apostrophe, so that a reader does not tidy it."""


class Moment(str):
    """A workbook's date or time, written out."""


class Percent(float):
    """A number that its workbook shows in hundredths, as 0.03 is shown as 3%."""

    unit = "%"


class Labelled(float):
    """A number whose format adds a unit as plain text, as 0.5 is shown as 0.5% or as 0.5 GW."""

    unit = ""


@dataclass(frozen=True, eq=False)
class Grid:
    """Rows and columns count from 0. Text is as it was typed."""

    rows: list[list[Cell]]
    sheet: str | None = None
    hidden: bool = False
    separator: str | None = None
    lines: list[int] | None = None  # where each row of a text begins, since a quoted cell may hold line breaks
    merged_into: dict[int, dict[int, tuple[int, int]]] = field(default_factory=dict)  # the cell that holds the value

    def at(self, row: int, column: int) -> Cell:
        return self.rows[row][column] if row < len(self.rows) and column < len(self.rows[row]) else ""

    @property
    def where(self) -> str | None:
        return None if self.sheet is None else f'sheet "{self.sheet}"'

    def place(self, row: int, column: int | None = None) -> str:
        if self.lines is not None:
            return f"line {self.lines[row]}" + (f", column {column + 1}" if column else "")
        from openpyxl.utils import get_column_letter

        if column is not None:
            row, column = self.merged_into.get(row, {}).get(column, (row, column))
        cell = f"row {row + 1}" if column is None else f"cell {get_column_letter(column + 1)}{row + 1}"
        return f"{self.where}, {cell}"


def shown(cell: Cell) -> str:
    return cell if isinstance(cell, str) else f"{cell:.15g}"


def is_blank(cell: Cell) -> bool:
    return isinstance(cell, str) and not cell.strip()


def is_missing(cell: Cell) -> bool:
    """Whether it is blank, or a mark such as a dash or NA that stands where a number should be."""
    return isinstance(cell, str) and bool(_MISSING.fullmatch(cell.strip()))


def tidy(text: str) -> str:
    """Without full-width forms, odd spaces, and the marks that keep Excel from reading a number."""
    text = text[:_LONGEST_CELL]
    if not text.isascii():
        text = re.sub("(?<=10)(?=[³⁴⁶])", "^", text)  # or 10⁴ would become 104
        text = _INVISIBLE.sub("", unicodedata.normalize("NFKC", text)).replace("−", "-")
    text = " ".join(text.split())
    if text.startswith(('="', "'", '"')):
        return text.removeprefix("=").strip("\"'").strip()
    return text


def loose(text: str) -> str:
    """What is left of a word when letter case, spaces and punctuation do not count."""
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKC", text).casefold())
