"""Headers of several rows, and the units that stand above a column."""

import re

from htgs.files.tabular.grid import Cell, is_missing, shown, tidy
from htgs.files.tabular.numbers import is_number
from htgs.files.tabular.units import is_unit, split_heading

_MOST_HEADER_ROWS = 3
_STATED_UNIT = re.compile(r"(?:\b(?:in|units?:)\s|[(\[])\s*(?=((?:[^\s,;:)\]]+ ?){1,3}))", re.IGNORECASE)


def header_rows(above: list[list[Cell]], numeric: list[int], width: int, last_text: int = -1) -> list[list[Cell]]:
    """The nearest rows that have something over a column of numbers, and are no title and no "Year: 2025"."""
    header: list[list[Cell]] = []
    for cells in reversed(above):
        filled = [column for column, cell in enumerate(cells) if not is_missing(cell)]
        if not filled and not header:
            continue
        stops_short = not header and len(cells) < width / 2 and last_text >= len(cells)
        is_units = filled == [0] and len(cells) == width and not header and is_unit(without_brackets(cells[0]))
        is_title = stops_short or (filled == [0] and (width > 1 or bool(header)) and not is_units)
        is_fact = bool(header) and any(is_number(cell) or shown(cell).endswith(":") for cell in cells)
        if set(filled).isdisjoint(numeric) or is_title or is_fact or len(header) == _MOST_HEADER_ROWS:
            break
        header.insert(0, cells)
    return header


def spanning(upper_row: list[Cell], column: int) -> Cell:
    """A cell that was merged over several columns has its text in the first."""
    return next((cell for cell in reversed(upper_row[: column + 1]) if cell != ""), "")


def without_brackets(cell: Cell) -> str:
    text = tidy(shown(cell))
    return text[1:-1].strip() if text[:1] + text[-1:] in ("()", "[]") else text


def units_stated(groups: list[str], titles: list[str]) -> tuple[str, ...]:
    """The nearest first: in a heading over several columns, or in a title such as 'All figures in kW'."""
    found = [unit for group in reversed(groups) for unit in (without_brackets(group), split_heading(group)[1])]
    for words in (phrase.split() for title in titles for phrase in _STATED_UNIT.findall(tidy(title))):
        found += [" ".join(words[:count]).rstrip(".") for count in (3, 2, 1)]
    return tuple(unit for unit in dict.fromkeys(found) if is_unit(unit) and not unit.isdecimal())
