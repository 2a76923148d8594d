"""Rows under named columns, and the text or the number in each cell."""

import re
from collections import Counter
from dataclasses import dataclass, field
from functools import cached_property
from math import isclose

from htgs.errors import Fault, InputError
from htgs.files.tabular.grid import Cell, Grid, Moment, Percent, Unreadable, Verbatim, is_blank, is_missing, shown, tidy
from htgs.files.tabular.numbers import decimal_by_neighbours, decimal_shown, is_number, read_number, two_faced
from htgs.files.tabular.units import CURRENCY, conversion, is_unit

TOTAL = re.compile(r"\W*((grand |sub-?)?totals?\b|sum\b|合計|總計|合计|总计|小計|小计)", re.IGNORECASE)
_ONLY_A_TOTAL = re.compile(rf"(?:{TOTAL.pattern}|average|mean)\W*|sub-?total\b.*", re.IGNORECASE)
_AMOUNT = re.compile(rf"(?P<sign>[-+]?)(?P<before>{CURRENCY})? ?(?P<digits>[-+]?[.,]?\d(?:.*\d)?\.?) ?(?P<after>.*)")
_ACCOUNTANTS_MINUS = re.compile(r"^\((.*)\)$|^(.*\d)-$")


@dataclass(frozen=True)
class Column:
    index: int  # in the grid
    title: str  # the first line of its heading; empty where it has none
    label: str  # the title without its unit
    unit: str  # as written, in the heading or under it; empty where there is none


@dataclass(eq=False)
class Table:
    """A row is named by its index in the grid. Errors name the cell, and `notices` gathers what was assumed."""

    grid: Grid
    header: int | None
    columns: list[Column]
    rows: list[int]  # without blank rows, repeated headers and the row of units
    decimal: str | None = None  # "point" or "comma", where the file's other tables show it
    notices: list[str] = field(default_factory=list)
    _marks: dict[Column, str | None] = field(default_factory=dict)
    _factors: dict[tuple[Column, str], float] = field(default_factory=dict)

    def _address(self, row: int, column: Column) -> tuple[int, int]:
        """A merged cell shows one value in all its rows and columns, so that is what each of them means."""
        address = self.grid.merged_into.get((row, column.index))
        return address if address and self.rows and address[0] >= self.rows[0] else (row, column.index)

    def cell(self, row: int, column: Column) -> Cell:
        return self.grid.at(*self._address(row, column))

    def place(self, row: int | None, column: Column) -> str:
        """Of the heading, where there is no row."""
        return self.grid.place(*self._address(self.header or 0 if row is None else row, column))

    def fault(self, row: int | None, column: Column, cause: str) -> InputError:
        return InputError(Fault(cause, place=self.place(row, column)))

    def text(self, row: int, column: Column) -> str:
        """As typed, without the spaces around it."""
        cell = self.cell(row, column)
        if isinstance(cell, Unreadable):
            raise self.fault(row, column, cell)
        if isinstance(cell, Moment):
            return cell.removesuffix(" 00:00:00")
        return str(cell) if isinstance(cell, Verbatim) else shown(cell).strip()

    def number(self, row: int, column: Column, unit: str = "") -> float | None:
        """In `unit`, converted from that of the column; with no unit, as it stands. None for a blank, a dash or NA."""
        cell = self.cell(row, column)
        if isinstance(cell, Unreadable):
            raise self.fault(row, column, cell)
        if isinstance(cell, Moment):
            raise self.fault(row, column, "holds a date or a time, but a number is needed; set its format to General")
        if is_missing(cell) and not shown(cell).startswith("#"):
            return None
        factor = self.factor(column, unit)
        number, own = self._amount(row, column) if isinstance(cell, str) else (float(cell), "")
        if own == "%" or isinstance(cell, Percent):
            if unit not in ("", "fraction"):
                raise self.fault(row, column, f"is a percentage, but it must be a plain number ({unit})")
            factor = 0.01 if own else 1
        elif own and not _agrees(own, unit, factor):
            raise self.fault(row, column, f"must be a number, not {shown(cell)[:40]!r}")
        return number if factor == 1 else float(f"{number * factor:.15g}")

    def factor(self, column: Column, unit: str) -> float:
        """From the column's unit to this one."""
        if not unit or not column.unit or column.unit == unit:
            return 1
        if (column, unit) not in self._factors:
            factor, what = conversion(column.unit, unit), f'"{column.title}" ({self.place(None, column)})'
            if factor is None and (is_unit(column.unit) or re.search(r"[/\d]", column.unit)):
                raise self.fault(None, column, f'"{column.title}" is in {column.unit}, which cannot be read as {unit}')
            if factor is None:
                self.notices.append(f'"{column.unit}" is no known unit, so {what} was taken to be in {unit}.')
            elif factor != 1 and unit != "fraction":
                self.notices.append(f"{what} was converted from {column.unit} to {unit}: × {factor:g}.")
            self._factors[column, unit] = factor or 1
        return self._factors[column, unit]

    def _amount(self, row: int, column: Column) -> tuple[float, str]:
        """A number that was stored as text, and the unit that was typed with it."""
        typed = shown(self.cell(row, column))
        digits, unit = _split_amount(typed)
        readings = {mark: read_number(digits, mark) for mark in ("point", "comma")}
        numbers = [number for number in readings.values() if number is not None]
        if not numbers:
            raise self.fault(row, column, f"must be a number, not {typed[:40]!r}")
        if numbers[0] == numbers[-1]:
            return numbers[0], unit
        mark = self._decimal_of(column)
        if mark is None and (digits.endswith("0") if "." in digits else self.grid.separator == ";"):
            either = f"{min(numbers, key=abs):g} or {max(numbers, key=abs):.0f}"
            raise self.fault(row, column, f'is the text "{digits}", which could be {either}; type it as a number')
        number = numbers[mark == "comma"]
        if mark is None or (mark == "comma" and "." in digits):
            self.notices.append(f'The text "{digits}" ({self.place(row, column)}) was read as {number:.10g}.')
        return number, unit

    def _decimal_of(self, column: Column) -> str | None:
        """1,234 and 1.234 go by the other numbers: first those of their column."""
        if column not in self._marks:
            cells = [self.cell(row, column) for row in self.rows]
            own: list[Cell] = [_split_amount(cell)[0] for cell in cells if isinstance(cell, str)]
            habit = "point" if self.grid.separator == "," else None
            beside = decimal_by_neighbours(own) if two_faced(own) and not habit else None
            self._marks[column] = decimal_shown(own) or self._usual_decimal or habit or beside
        return self._marks[column]

    @cached_property
    def _usual_decimal(self) -> str | None:
        return usual_decimal([self.grid]) or self.decimal

    def data_rows(self) -> list[int]:
        """The rows without the footnotes and totals that people put among them. Each of those gets a notice."""
        kept: list[int] = []
        sums, since_remark = Counter[Column](), Counter[Column]()
        for row in self.rows:
            cells = {column: cell for column in self.columns if not is_blank(cell := self.cell(row, column))}
            texts = {column: tidy(cell) for column, cell in cells.items() if isinstance(cell, str)}
            values = {column: read_number(texts.get(column, cell), self._mark) for column, cell in cells.items()}
            numbers = {column: value for column, value in values.items() if value}
            adds_up = [
                any(isclose(value, above[column], rel_tol=1e-6) for above in (sums, since_remark))
                for column, value in numbers.items()
            ]
            if cells and self._is_remark(cells, adds_up, kept):
                column, cell = next(iter(cells.items()))
                what = f'The row "{shown(cell)[:80]}" ({self.place(row, column)})'
                self.notices.append(f"{what} is a remark or a total, and was not read.")
                since_remark.clear()
            elif cells:
                kept.append(row)
                sums.update(numbers)
                since_remark.update(numbers)
        return kept

    @property
    def _mark(self) -> str:
        return self._usual_decimal or "point"

    def _is_remark(self, cells: dict[Column, Cell], adds_up: list[bool], above: list[int]) -> bool:
        words = [cell for cell in cells.values() if isinstance(cell, str) and not is_number(_split_amount(cell)[0])]
        if any(isinstance(word, Verbatim | Unreadable) for word in words[:1]):
            return False
        if len(cells) == 1 and words:
            return len(self.columns) > 1 and not is_missing(words[0])
        if words:
            says_total = bool(TOTAL.match(words[0])) and any(adds_up) and (len(above) > 1 or all(adds_up))
            return says_total or bool(_ONLY_A_TOTAL.fullmatch(words[0].strip()))
        first = next((each for each in self.columns if above and not is_blank(self.cell(above[-1], each))), None)
        return len(above) > 1 and first not in cells and bool(adds_up) and all(adds_up)


def _agrees(typed: str, unit: str, factor: float) -> bool:
    """Whether a unit that was typed beside a number says no more than its column does."""
    is_currency = conversion(typed, "money") == 1 and (not unit or unit.startswith("money"))
    return is_currency or conversion(typed, unit) == factor


def _split_amount(text: str) -> tuple[str, str]:
    """'-96,000' and 'NT$' from '(NT$96,000)'."""
    parts = _AMOUNT.fullmatch(_ACCOUNTANTS_MINUS.sub(r"-\1\2", tidy(text)))
    return (parts["sign"] + parts["digits"], (parts["before"] or "") + parts["after"]) if parts else ("", "")


def usual_decimal(grids: list[Grid]) -> str | None:
    """The point or the comma, if the numbers stored as text that can be read in only one way agree on it."""
    texts = {cell for grid in grids for row in grid.rows for cell in row if isinstance(cell, str)}
    amounts = (_split_amount(text) for text in texts if "." in text or "," in text or not text.isascii())
    marks = {decimal_shown([digits]) for digits, unit in amounts if not unit or is_unit(unit)} - {None}
    return marks.pop() if len(marks) == 1 else None
