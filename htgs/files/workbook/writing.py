"""Writes tables as sheets. Numbers keep every digit, and text stays text."""

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from io import BytesIO
from typing import Any

from openpyxl import Workbook
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.formatting.rule import ColorScaleRule
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.datavalidation import DataValidation

from htgs.files.tabular.grid import Verbatim
from htgs.scenario.fields import MAX_ROWS

_NOT_FOR_XML = re.compile(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
_HEADER_FILL = PatternFill("solid", fgColor="E3ECF5")
_WRAPPED = Alignment(wrap_text=True, vertical="top")
_RIGHT = Alignment(wrap_text=True, vertical="top", horizontal="right")
_WIDEST = 80
_HELP_WIDTH = 20
_PRINTED_WIDTH = 300  # characters across a page, past which print is too small to read
_LINE_POINTS = 15
_TALLEST_POINTS = 409  # Excel's limit
BY_SIZE = "by size"  # a number format for a column of unlike figures


@dataclass(frozen=True)
class Column:
    heading: str
    help: str = ""  # in small print under the heading
    choices: tuple[str, ...] = ()  # a drop-down
    number_format: str = "General"  # Excel's own code, or BY_SIZE
    shaded: bool = False  # deeper with the value, on one scale for all such columns


@dataclass(frozen=True)
class Table:
    title: str
    columns: Sequence[Column]
    rows: Sequence[Sequence[Any]]
    filtered: bool = False  # the headers have filter buttons


def number_format(values: Iterable[Any]) -> str:
    """As many decimals as the largest needs, and a little room before the next column."""
    sizes = [abs(value) for value in values if isinstance(value, int | float) and math.isfinite(value)]
    if all(size % 1 == 0 for size in sizes) or max(sizes) >= 10_000:
        return "#,##0_)"
    return "#,##0.0_)" if max(sizes) >= 100 else "0.00_)"


def rounded_table(title: str, headings: Iterable[str], rows: Sequence[Sequence[Any]]) -> Table:
    """Only the display is rounded: the cells keep every digit."""
    formats = ((heading, number_format(row[index] for row in rows)) for index, heading in enumerate(headings))
    return Table(title, [Column(heading, number_format=code) for heading, code in formats], rows)


def workbook_bytes(tables: Iterable[Table]) -> bytes:
    workbook = Workbook()
    workbook.properties.creator = "htgs"
    workbook.remove(workbook.active)
    for table in tables:
        _add_sheet(workbook.create_sheet(table.title), table)
    content = BytesIO()
    workbook.save(content)
    return content.getvalue()


def _add_sheet(sheet: Any, table: Table) -> None:
    header_lines = 1
    for index, column in enumerate(table.columns, 1):
        values = [row[index - 1] if index <= len(row) else None for row in table.rows]
        letter, width = get_column_letter(index), _width(column, values)
        sheet.column_dimensions[letter].width = width
        numeric = any(isinstance(value, int | float) for value in values)
        _put_heading(sheet.cell(1, index), column, numeric)
        header_lines = max(header_lines, _lines(column.heading, width - 2) + _lines(column.help, width + 4))
        for row, value in enumerate(values, 2):
            if value not in (None, ""):
                _put(sheet.cell(row, index), value, column)
                if isinstance(value, str):
                    _lay_out_text(sheet.cell(row, index), width, numeric)
        if column.choices:
            drop_down = DataValidation("list", f'"{",".join(column.choices)}"', allow_blank=True, showErrorMessage=True)
            drop_down.add(f"{letter}2:{letter}{max(len(values), MAX_ROWS) + 1}")
            sheet.add_data_validation(drop_down)
    sheet.row_dimensions[1].height = header_lines * _LINE_POINTS + 4
    _finish(sheet, table)


def _finish(sheet: Any, table: Table) -> None:
    shaded = [get_column_letter(index) for index, column in enumerate(table.columns, 1) if column.shaded]
    if shaded and table.rows:
        scale = ColorScaleRule(
            start_type="num", start_value=0, start_color="FFFFFF", end_type="max", end_color="F2B279"
        )
        sheet.conditional_formatting.add(f"{shaded[0]}2:{shaded[-1]}{len(table.rows) + 1}", scale)
    if table.filtered:
        sheet.auto_filter.ref = sheet.dimensions
    sheet.freeze_panes = "B2"
    sheet.print_title_rows, sheet.print_title_cols = "1:1", "A:A"
    sheet.page_setup.orientation = "landscape"
    pages_across = math.ceil(sum(column.width for column in sheet.column_dimensions.values()) / _PRINTED_WIDTH)
    sheet.page_setup.fitToWidth, sheet.page_setup.fitToHeight = pages_across, 0
    sheet.sheet_properties.pageSetUpPr.fitToPage = True


def _width(column: Column, values: list[Any]) -> int:
    # A Chinese character takes three bytes and the room of two letters.
    texts = ((len(value) + len(value.encode())) // 2 for value in values if isinstance(value, str))
    numbers = (len(f"{value:,.2f}") for value in values if isinstance(value, int | float))
    least = _HELP_WIDTH if column.help else max(min(len(column.heading) // 2, 20), *map(len, column.heading.split()), 7)
    return min(max(least, *texts, *numbers, 0) + 2, _WIDEST)


def _lines(text: str, width: int) -> int:
    return sum(math.ceil(len(line) / width) for line in text.splitlines())


def _lay_out_text(cell: Any, width: int, among_numbers: bool) -> None:
    if (lines := _lines(cell.value, width - 2)) > 1:
        row = cell.parent.row_dimensions[cell.row]  # not every spreadsheet program fits a row to its text
        row.height = min(max(row.height or 0, lines * _LINE_POINTS), _TALLEST_POINTS)
        cell.alignment = _WRAPPED
    elif among_numbers:
        cell.alignment = _RIGHT


def _put_heading(cell: Any, column: Column, numeric: bool) -> None:
    if column.help:
        cell.value = CellRichText(
            TextBlock(InlineFont(rFont="Calibri", sz=11, b=True), column.heading),
            TextBlock(InlineFont(rFont="Calibri", sz=9, b=False, color="FF505A66"), f"\n{column.help}"),
        )
    else:
        _put(cell, column.heading, column)
    cell.font, cell.fill = Font(name="Calibri", size=11, bold=True), _HEADER_FILL
    cell.alignment = _RIGHT if numeric and not column.help else _WRAPPED


def _put(cell: Any, value: Any, column: Column) -> None:
    if isinstance(value, str):
        cell.value = _NOT_FOR_XML.sub(lambda found: f"_x{ord(found[0]):04X}_", value)
        cell.data_type = "s"  # openpyxl takes =… for a formula and #N/A for an error
        if isinstance(value, Verbatim) or value.startswith(("=", "+", "-", "@")):
            cell.quotePrefix = True  # and Excel would do the same when the cell is next edited
    elif math.isfinite(value):
        cell.value = repr(float(value)).removesuffix(".0")  # openpyxl would round it to 16 digits
        cell.data_type = "n"
        if column.number_format != "General":
            cell.number_format = number_format([value]) if column.number_format == BY_SIZE else column.number_format
