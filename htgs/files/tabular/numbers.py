"""Numbers as text, with a decimal point or a decimal comma."""

import re
from collections.abc import Iterable
from functools import lru_cache

from htgs.files.tabular.grid import Cell, tidy
from htgs.files.tabular.units import CURRENCY, is_unit

_FORM = (
    r"[+-]?(?:[1-9]\d{{0,2}}(?:[{group} '’]\d{{3}})+|[1-9]\d?(?:{group}\d\d)+{group}\d{{3}}|\d+|(?={mark}\d))"
    r"(?:{mark}\d*)?(?:[eE][+-]?\d{{1,3}})?"
)
_FORMS = {
    "point": re.compile(_FORM.format(group=",", mark=r"\."), re.ASCII),
    "comma": re.compile(_FORM.format(group=r"\.", mark=","), re.ASCII),
}
_UNIT = re.compile(r"(?<=\d) ?([kMG]Wh?|[万萬](?:kWh?|瓩))$", re.IGNORECASE)
_AMOUNT = re.compile(rf"(?P<sign>[-+]?)(?P<before>{CURRENCY})? ?(?P<digits>[-+]?[.,]?\d(?:.*\d)?\.?) ?(?P<after>.*)")
_ACCOUNTANTS_MINUS = re.compile(r"^\((.*)\)$|^(.*\d)-$")
_LONGEST = 40


def unit_after(text: str) -> str:
    """The MW of '1,200 MW'."""
    return found[1] if (found := _UNIT.search(text)) else ""


def read_number(cell: Cell, decimal: str) -> float | None:
    if not isinstance(cell, str):
        return cell
    text = _UNIT.sub("", cell)
    if len(text) > _LONGEST or not _FORMS[decimal].fullmatch(text):
        return None
    group, mark = ",." if decimal == "point" else ".,"
    number = float(re.sub(f"[{group} '’]", "", text).replace(mark, "."))
    return number if abs(number) < 1e300 else None


@lru_cache(maxsize=4096)
def is_number(cell: Cell) -> bool:
    return any(read_number(cell, decimal) is not None for decimal in _FORMS)


@lru_cache(maxsize=4096)
def split_amount(text: str) -> tuple[str, str]:
    """The number and what was typed with it: '-96,000' and 'NT$' from '(NT$96,000)'."""
    parts = _AMOUNT.fullmatch(_ACCOUNTANTS_MINUS.sub(r"-\1\2", tidy(text)))
    return (parts["sign"] + parts["digits"], (parts["before"] or "") + parts["after"]) if parts else ("", "")


def is_amount(cell: Cell) -> bool:
    """Whether it is a number, with or without a unit."""
    digits, unit = split_amount(cell) if isinstance(cell, str) else ("0", "")
    return is_number(digits) and (not unit or is_unit(unit))


def decimal_shown(cells: Iterable[Cell]) -> str | None:
    """The decimal mark that most of the numbers which can be read in only one way have."""
    votes = dict.fromkeys(_FORMS, 0)
    for cell in cells:
        fitting = [decimal for decimal in _FORMS if read_number(cell, decimal) is not None]
        if len(fitting) == 1:
            votes[fitting[0]] += 1
    return max(votes, key=lambda decimal: votes[decimal]) if any(votes.values()) else None


def decimal_agreed(cells: Iterable[Cell]) -> str | None:
    """The same, of amounts from several columns, where all agree on it."""
    texts = {cell for cell in cells if isinstance(cell, str) and not cell.isdecimal()}
    marks = {decimal_shown([split_amount(text)[0]]) for text in texts if is_amount(text)} - {None}
    return marks.pop() if len(marks) == 1 else None


def two_faced(cells: Iterable[Cell]) -> list[str]:
    """The cells, such as 1.234, whose value depends on the decimal mark."""
    texts = (cell for cell in cells if isinstance(cell, str))
    return [text for text in texts if len({read_number(text, decimal) for decimal in _FORMS} - {None}) == 2]


def decimal_by_neighbours(cells: list[Cell]) -> str | None:
    """987 beside 1.023 shows that the dot marks thousands; 12 beside 12.345 shows that it does not."""
    doubtful = two_faced(cells)
    plain = [float(cell) for cell in cells if isinstance(cell, str) and re.fullmatch(r"[1-9]\d{0,8}", cell, re.ASCII)]
    if not doubtful or not plain:
        return None
    as_decimal, as_thousands = ("point", "comma") if "." in doubtful[0] else ("comma", "point")
    sizes = [abs(read_number(text, as_decimal) or 0) for text in doubtful]
    if min(sizes) < 2 and 500 <= max(plain) < 1000 and max(sizes) < max(plain) / 10:
        return as_thousands
    return as_decimal if all(min(sizes) / 2 <= value <= max(sizes) * 2 for value in plain) else None
