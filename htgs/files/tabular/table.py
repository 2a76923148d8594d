"""Rows under named columns, and the text or the number in each cell."""

import re
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import cached_property

from htgs.errors import Fault, InputError
from htgs.files.tabular.grid import Cell, Grid, Labelled, Moment, Percent, Unreadable, Verbatim, is_missing, shown
from htgs.files.tabular.headers import Header
from htgs.files.tabular.numbers import (
    decimal_agreed,
    decimal_by_neighbours,
    decimal_shown,
    is_amount,
    read_number,
    split_amount,
)
from htgs.files.tabular.parts import BLANK, NUMBER, Column, KindOf, Row, column_kinds, sample
from htgs.files.tabular.remarks import Summaries, remarks
from htgs.files.tabular.units import conversion, is_unit

_DURATION = re.compile(r"(\d{1,4}):([0-5]\d)(?::00)?")


@dataclass(eq=False)
class Table:
    """Errors name the cell, and `notices` gathers what was assumed."""

    grid: Grid
    header: Header
    rows: list[Row]
    kind_of: KindOf
    turned: bool = False  # the last two columns are an hour that stood in the header, and the value under it
    footnotes: list[str] = field(default_factory=list)
    decimal: str | None = None  # "point" or "comma", where the file's other tables show it
    notices: list[str] = field(default_factory=list)
    _marks: dict[Column, str | None] = field(default_factory=dict, init=False)
    _factors: dict[tuple[Column, str], float] = field(default_factory=dict, init=False)

    @cached_property
    def columns(self) -> list[Column]:
        return list(self.header.columns(column_kinds(self.rows, self.kind_of)))

    def holding(self, *kinds: str) -> list[Column]:
        return [column for column in self.columns if column.kind in kinds]

    def sampled(self, column: Column) -> list[Cell]:
        return [row[column] for row in sample(self.rows) if self.kind_of(row[column]) != BLANK]

    def place(self, row: Row | None, column: Column | None = None) -> str:
        """Of the heading, where there is no row."""
        row = row or self.header.names or Row([], 0)
        index = None if column is None else row.left + column.index
        return self.grid.place(row.index, row.left if self.turned else index)

    def fault(self, row: Row | None, column: Column | None, cause: str) -> InputError:
        return InputError(Fault(cause, place=self.place(row, column)))

    def text(self, row: Row, column: Column) -> str:
        """As typed, without the spaces around it."""
        cell = row[column]
        if isinstance(cell, Unreadable):
            raise self.fault(row, column, cell)
        if isinstance(cell, Moment):
            return cell.removesuffix(" 00:00:00")
        return str(cell) if isinstance(cell, Verbatim) else shown(cell).strip()

    def number(self, row: Row, column: Column, unit: str = "") -> float | None:
        """In `unit`, converted from that of the column; with no unit, as it stands. None for a blank, a dash or NA."""
        cell = row[column]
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

    def unit_beside(self, row: Row, column: Column) -> str:
        """What was typed with the number, or what its format shows with it."""
        cell = row[column]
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

    def _typed_number(self, row: Row, column: Column) -> float:
        typed = shown(row[column])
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
        if column not in self._marks:
            own: list[Cell] = [split_amount(cell)[0] for row in self.rows if isinstance(cell := row[column], str)]
            habit = "point" if self.grid.separator == "," else None
            self._marks[column] = self.decimal_shown(own) or habit or decimal_by_neighbours(own)
        return self._marks[column]

    def decimal_shown(self, cells: Iterable[Cell]) -> str | None:
        """1,234 and 1.234 go by the other numbers: first these, then the table's, and then the file's."""
        return decimal_shown(cells) or self._usual_decimal

    @cached_property
    def _usual_decimal(self) -> str | None:
        columns = self.holding(NUMBER)[:100]
        return decimal_agreed(row[column] for row in sample(self.rows, 2000) for column in columns) or self.decimal

    def holds_numbers(self, column: Column) -> bool:
        cells = (row[column] for row in self.rows)
        return any(is_amount(cell) or isinstance(cell, Unreadable) for cell in cells)

    def data_rows(self, summaries: Summaries = "totals") -> list[Row]:
        """The rows without the footnotes and totals that people put among them. Each of those gets a notice.

        `summaries` says which the table may have: Peak is one among hours, and Total is none among limits.
        """
        left_out = dict.fromkeys(remarks(self.rows, self._usual_decimal or "point", summaries))
        for row in left_out:
            index, cell = next(iter(row.filled.items()))
            what = f'The row "{shown(cell)[:80]}" ({self.grid.place(row.index, index)})'
            self.notices.append(f"{what} is a remark or a total, and was not read.")
        return [row for row in self.rows if row not in left_out]

    @cached_property
    def width(self) -> int:
        """In cells: that of the header, or else of most rows."""
        widths = Counter(len(row.cells) for row in sample(self.rows) if row.cells)
        return max((len(row.cells) for row in self.header.rows), default=0) or max(widths, key=widths.__getitem__)

    def refuse_split_cells(self, rows: Iterable[Row], is_part: Callable[[Cell], object] = is_amount) -> None:
        """In Coal,1,200,20 the comma of a number has moved every cell after it, and left a part beyond the last."""
        for row in rows if self.grid.separator == "," and not self.turned else ():
            if any(map(is_part, row.cells[self.width :])):
                cause = "has more cells than the header: put quotation marks around a cell that holds a comma"
                raise self.fault(row, None, cause)


def _agrees(typed: str, unit: str, factor: float) -> bool:
    """Whether a unit that was typed beside a number says no more than its column does."""
    is_currency = conversion(typed, "money") == 1 and (not unit or unit.startswith("money"))
    return is_currency or conversion(typed, unit) == factor
