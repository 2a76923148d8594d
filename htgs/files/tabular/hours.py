"""The labels that people give to hours, in a header or down a column."""

import re

from htgs.files.tabular.grid import Cell, shown, tidy
from htgs.files.tabular.numbers import read_number

_CLOCK = re.compile(r"(\d\d?):(\d\d)")
_NUMBERED = re.compile(r"(?:h|he|hr|hour(?: ending)?)?[\W_]*(\d{1,4})(?:[.:]00?(?::00)?)? ?h?", re.IGNORECASE)


def plain_number(cell: Cell) -> float | None:
    """Of a count or a time, which has no thousands, so that either mark is a decimal one."""
    return read_number(cell.replace(",", ".") if isinstance(cell, str) else cell, "point")


def whole(cell: Cell) -> int | None:
    number = plain_number(cell)
    return int(number) if number is not None and number.is_integer() else None


def hour_number(cell: Cell) -> int | None:
    """Of 7, 'Hour 7', 'HE07' or '07:00', with nothing else in the cell."""
    text = tidy(shown(cell))
    return int(found[1]) if (found := _NUMBERED.fullmatch(text)) else whole(text)


def clock_hours(text: str) -> float | None:
    """7.5 for a text with 07:30 in it."""
    return int(found[1]) + int(found[2]) / 60 if (found := _CLOCK.search(text)) else None


def clock(minutes: float) -> str:
    return "{:02}:{:02}".format(*divmod(round(minutes), 60))
