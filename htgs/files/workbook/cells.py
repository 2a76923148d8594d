"""Opens a workbook from outside, within the limits, and gives its cells."""

import re
import warnings
import zipfile
from collections.abc import Callable, Iterator
from contextlib import closing
from io import BytesIO
from itertools import product
from typing import Any

from openpyxl import load_workbook
from openpyxl.utils import range_boundaries

from htgs.errors import InputError
from htgs.files.limits import MAX_CELLS, MAX_SHEETS, MAX_UNPACKED_BYTES, MEGABYTE, check_size
from htgs.files.workbook import OLD_OR_LOCKED_WORKBOOK
from htgs.files.workbook.formulas import Address, work_out
from htgs.files.workbook.sheet import Sheet, Unreadable

CheckLength = Callable[[Sheet, int], None]  # hears now and then how many filled rows are read, and may refuse more

_ROWS_BETWEEN_CHECKS = 500
_SAVE_AS = "Save it from Excel as an Excel Workbook (.xlsx)"
_TOO_MANY_CELLS = f"The workbook is too large: the limit is {MAX_CELLS:,} cells."
_MAX_PARTS = 10_000
_LAST_ROW = 1_048_576
_FORMULA_TAG = re.compile(rb"<(?:\w+:)?f[ >]")
_MERGE = re.compile(rb"""<(?:\w+:)?mergeCell\s+ref=["']([A-Z]+\d+:[A-Z]+\d+)""")
_MOST_MERGED_CELLS = 200_000
_ESCAPE = re.compile(r"_x(00[01][0-9A-F]|005F|FFF[EF])_", re.IGNORECASE)  # how Excel keeps what XML cannot hold


def read_sheets(content: bytes, check_length: CheckLength | None = None) -> list[Sheet]:
    """A formula gives the result that Excel saved or, where none was saved, the result worked out here."""
    check_size(len(content))
    if content.startswith(OLD_OR_LOCKED_WORKBOOK):
        raise InputError(f"This is an old .xls workbook, or one with a password. {_SAVE_AS}, with no password.")
    try:
        has_formulas = _inspect_archive(content)
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions, which are not read
            sheets, saved_blank = _saved_values(content, check_length)
            formulas = _formulas(content) if has_formulas else {}
    except InputError:
        raise
    except Exception as error:  # a damaged archive or its XML can raise nearly anything
        raise InputError(f"The file is damaged, or is not an Excel workbook. {_SAVE_AS}.") from error
    work_out(sheets, {address: formula for address, formula in formulas.items() if address not in saved_blank})
    return sheets


def _inspect_archive(content: bytes) -> bool:
    """Refuses what would be slow or unsafe to parse. Returns whether any cell may hold a formula."""
    with zipfile.ZipFile(BytesIO(content)) as archive:
        parts = archive.infolist()
        # zipfile unpacks no more than a part's declared size, so the declaration can be trusted.
        if sum(part.file_size for part in parts) > MAX_UNPACKED_BYTES or len(parts) > _MAX_PARTS:
            raise InputError(f"The workbook is too large: the limit is {MAX_UNPACKED_BYTES // MEGABYTE} MB unpacked.")
        cells, has_formulas = 0, False
        for part in parts:
            if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise zipfile.BadZipFile("a compression that Excel does not use")
            with archive.open(part) as file:
                xml = file.read(part.file_size)
            if b"<!ENTITY" in xml and not part.filename.endswith(".svg"):
                raise zipfile.BadZipFile("XML entities, which Excel does not use")
            cells += sum(xml.count(tag) for tag in (b"<c ", b"<c>", b"<c/>")) if b"sheetData" in xml else 0
            has_formulas = has_formulas or bool(_FORMULA_TAG.search(xml))
    if cells > MAX_CELLS:
        raise InputError(_TOO_MANY_CELLS)
    return has_formulas


def _worksheets(content: bytes, *, data_only: bool) -> Iterator[Any]:
    with closing(load_workbook(BytesIO(content), read_only=True, data_only=data_only, keep_links=False)) as workbook:
        if len(workbook.worksheets) > MAX_SHEETS:
            raise InputError(f"The workbook has too many sheets: the limit is {MAX_SHEETS}.")
        for worksheet in workbook.worksheets:
            worksheet.reset_dimensions()  # some programs declare too small a range
            yield worksheet


def _saved_values(content: bytes, check_length: CheckLength | None) -> tuple[list[Sheet], set[Address]]:
    """The sheets, and the cells whose formula was saved with empty text as its result."""
    saved_blank: set[Address] = set()
    sheets, spanned = [], 0
    for worksheet in _worksheets(content, data_only=True):
        sheet = Sheet(worksheet.title, hidden=worksheet.sheet_state != "visible")
        filled_rows = 0
        for row, cells in enumerate(worksheet.iter_rows()):
            spanned += max(len(cells), 1)
            if spanned > MAX_CELLS + _LAST_ROW or row >= _LAST_ROW:
                raise InputError(_TOO_MANY_CELLS)
            values = [_value(cell) for cell in cells]
            _note_formats(cells, sheet, row, saved_blank)
            while values and values[-1] is None:
                values.pop()
            if values:
                sheet.rows += [*([] for _ in range(row - len(sheet.rows))), values]
                filled_rows += 1
                if check_length and filled_rows % _ROWS_BETWEEN_CHECKS == 0:
                    check_length(sheet, filled_rows)
        _note_merges(worksheet, sheet)
        sheets.append(sheet)
    return sheets, saved_blank


def _note_formats(cells: Any, sheet: Sheet, row: int, saved_blank: set[Address]) -> None:
    for column, cell in enumerate(cells):
        if cell.value is None and cell.data_type == "str":
            saved_blank.add((sheet.name, row, column))
        elif cell.data_type == "s" and cell.style_array.quotePrefix:
            sheet.verbatim_cells.add((row, column))
        elif cell.data_type == "n" and "%" in (cell.number_format or ""):
            sheet.percent_cells.add((row, column))


def _note_merges(worksheet: Any, sheet: Sheet) -> None:
    with worksheet._get_source() as source:  # openpyxl's streaming reader has no public way to the merges
        merges = _MERGE.findall(source.read())
    width, cells_left = max(map(len, sheet.rows), default=0), _MOST_MERGED_CELLS
    for merge in merges:
        left, top, right, bottom = range_boundaries(merge.decode())
        rows, columns = range(top - 1, min(bottom, len(sheet.rows))), range(left - 1, min(right, width))
        cells_left -= len(rows) * max(len(columns), 1)
        if cells_left < 0:
            raise InputError(f"The {sheet.where} has too many merged cells: the limit is {_MOST_MERGED_CELLS:,}.")
        sheet.merged_into |= dict.fromkeys(product(rows, columns), (top - 1, left - 1))


def _value(cell: Any) -> Any:
    if cell.data_type == "e":
        return Unreadable(f"shows the error {cell.value}")
    if isinstance(cell.value, str):
        return _ESCAPE.sub(lambda code: chr(int(code[1], 16)), cell.value) or None
    return cell.value


def _formulas(content: bytes) -> dict[Address, str]:
    return {
        (worksheet.title, row, column): cell.value if isinstance(cell.value, str) else getattr(cell.value, "text", "")
        for worksheet in _worksheets(content, data_only=False)
        for row, cells in enumerate(worksheet.iter_rows())
        for column, cell in enumerate(cells)
        if cell.data_type == "f"
    }
