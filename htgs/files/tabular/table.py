"""Rows under named columns, and the text or the number in each cell."""

import re
from dataclasses import dataclass, field
from functools import cached_property

from htgs.errors import Fault, InputError
from htgs.files.tabular.grid import (
    Cell,
    Grid,
    Labelled,
    Moment,
    Percent,
    Unreadable,
    Verbatim,
    is_blank,
    is_missing,
    shown,
)
from htgs.files.tabular.numbers import decimal_by_neighbours, decimal_shown, is_amount, read_number, split_amount
from htgs.files.tabular.remarks import Summaries, remarks
from htgs.files.tabular.units import conversion, is_unit

_DURATION = re.compile(r"(\d{1,4}):([0-5]\d)(?::00)?")


@dataclass(frozen=True)
class Column:
    index: int  # in the grid
    title: str  # the first line of its heading; empty where it has none
    label: str  # the title without its unit
    unit: str  # as written, in the heading or under it; empty where there is none
    units_above: tuple[str, ...] = ()  # in a title or a wider heading; one counts where it fits and there is no other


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
        if unit == "h" and (duration := _DURATION.fullmatch(shown(cell).strip())):
            return int(duration[1]) + int(duration[2]) / 60
        if isinstance(cell, Moment):
            raise self.fault(row, column, "holds a date or a time, but a number is needed; set its format to General")
        if is_missing(cell) and not shown(cell).startswith("#"):
            return None
        factor = self.factor(column, unit)
        number, own = (
            self._typed_number(row, column) if isinstance(cell, str) else float(cell),
            self.unit_beside(row, column),
        )
        if own == "%" and unit in ("", "fraction"):
            factor = 1 if isinstance(cell, Percent) else 0.01
        elif own == "%" and not isinstance(cell, Labelled):
            raise self.fault(row, column, f"is a percentage, but it must be a plain number ({unit})")
        elif own not in ("", "%") and not _agrees(own, unit, factor) and (unit or isinstance(cell, str)):
            typed = cell if isinstance(cell, str) else f"{shown(cell)} {own}"
            raise self.fault(row, column, f"must be a number, not {typed[:40]!r}")
        return number if factor == 1 else float(f"{number * factor:.15g}")

    def unit_beside(self, row: int, column: Column) -> str:
        """What was typed with the number, or what its format shows with it."""
        cell = self.cell(row, column)
        return split_amount(cell)[1] if isinstance(cell, str) else getattr(cell, "unit", "")

    def factor(self, column: Column, unit: str) -> float:
        """From the column's unit to this one."""
        if (column, unit) not in self._factors:
            own = column.unit or next((each for each in column.units_above if conversion(each, unit)), unit)
            factor = 1 if not unit or own == unit else conversion(own, unit)
            if factor is None and unit.startswith("money/"):
                factor = conversion(own, "money")  # a bare $ names only the currency
            what = f'"{column.title}" ({self.place(None, column)})'
            if factor is None and (is_unit(own) or re.search(r"[/\d]", own)):
                raise self.fault(None, column, f'"{column.title}" is in {own}, which cannot be read as {unit}')
            if factor is None:
                self.notices.append(f'"{own}" is no known unit, so {what} was taken to be in {unit}.')
            elif factor != 1 and not (column.unit and unit == "fraction"):
                self.notices.append(f"{what} was converted from {own} to {unit}: × {factor:g}.")
            self._factors[column, unit] = factor or 1
        return self._factors[column, unit]

    def _typed_number(self, row: int, column: Column) -> float:
        typed = shown(self.cell(row, column))
        digits = split_amount(typed)[0]
        readings = {mark: read_number(digits, mark) for mark in ("point", "comma")}
        numbers = [number for number in readings.values() if number is not None]
        if not numbers:
            raise self.fault(row, column, f"must be a number, not {typed[:40]!r}")
        if numbers[0] == numbers[-1]:
            return numbers[0]
        mark = self._decimal_of(column)
        if mark is None and (digits.endswith("0") if "." in digits else self.grid.separator == ";"):
            either = f"{min(numbers, key=abs):g} or {max(numbers, key=abs):.0f}"
            raise self.fault(row, column, f'is the text "{digits}", which could be {either}; type it as a number')
        number = numbers[mark == "comma"]
        if mark is None or (mark == "comma" and "." in digits):
            self.notices.append(f'The text "{digits}" ({self.place(row, column)}) was read as {number:.10g}.')
        return number

    def _decimal_of(self, column: Column) -> str | None:
        """1,234 and 1.234 go by the other numbers: first those of their column."""
        if column not in self._marks:
            cells = [self.cell(row, column) for row in self.rows]
            own: list[Cell] = [split_amount(cell)[0] for cell in cells if isinstance(cell, str)]
            habit = "point" if self.grid.separator == "," else None
            self._marks[column] = decimal_shown(own) or self._usual_decimal or habit or decimal_by_neighbours(own)
        return self._marks[column]

    @cached_property
    def _usual_decimal(self) -> str | None:
        return usual_decimal([self.grid]) or self.decimal

    def holds_numbers(self, column: Column) -> bool:
        cells = (self.cell(row, column) for row in self.rows)
        return any(is_amount(cell) or isinstance(cell, Unreadable) for cell in cells)

    def data_rows(self, summaries: Summaries = "totals") -> list[int]:
        """The rows without the footnotes and totals that people put among them. Each of those gets a notice.

        `summaries` says which the table may have: Peak is one among hours, and Total is none among limits.
        """
        filled = {row: {column.index: self.cell(row, column) for column in self.columns} for row in self.rows}
        left_out = set(remarks(filled, self._usual_decimal or "point", summaries))
        for row in sorted(left_out):
            index, cell = next((index, cell) for index, cell in filled[row].items() if not is_blank(cell))
            what = f'The row "{shown(cell)[:80]}" ({self.grid.place(row, index)})'
            self.notices.append(f"{what} is a remark or a total, and was not read.")
        return [row for row in self.rows if row not in left_out]


def _agrees(typed: str, unit: str, factor: float) -> bool:
    """Whether a unit that was typed beside a number says no more than its column does."""
    is_currency = conversion(typed, "money") == 1 and (not unit or unit.startswith("money"))
    return is_currency or conversion(typed, unit) == factor


def usual_decimal(grids: list[Grid]) -> str | None:
    """The point or the comma, if the numbers stored as text that can be read in only one way agree on it."""
    texts = {cell for grid in grids for row in grid.rows for cell in row if isinstance(cell, str)}
    marks = {decimal_shown([split_amount(text)[0]]) for text in texts if is_amount(text)} - {None}
    return marks.pop() if len(marks) == 1 else None
