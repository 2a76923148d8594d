"""Opens a workbook from outside, within the limits, and gives its cells."""

import re
import warnings
import zipfile
from collections.abc import Callable, Iterator
from contextlib import closing
from datetime import date, datetime, time, timedelta
from functools import lru_cache
from io import BytesIO
from typing import Any

from openpyxl import load_workbook
from openpyxl.styles.numbers import is_date_format
from openpyxl.utils import range_boundaries
from openpyxl.utils.datetime import from_excel

from htgs.errors import InputError
from htgs.files.limits import MAX_CELLS, MAX_SHEETS, MAX_UNPACKED_BYTES, MEGABYTE
from htgs.files.tabular.formulas import calculated
from htgs.files.tabular.grid import Cell, Grid, Labelled, Moment, Percent, Unreadable, Verbatim
from htgs.files.tabular.hours import clock
from htgs.files.tabular.units import conversion

SAVE_AS = "Save it from Excel as an Excel Workbook (.xlsx)"
_NO_RESULT = Unreadable("has a formula with no saved result; open the workbook in Excel and save it, or type the value")
_TOO_MANY_CELLS = f"The workbook is too large: the limit is {MAX_CELLS:,} cells."
_ROWS_BETWEEN_CHECKS = 500
_MOST_PARTS = 10_000
_MOST_MERGED_CELLS = 200_000
_LAST_ROW = 1_048_576
_FORMULA_TAG = re.compile(rb"<(?:\w+:)?f[ >]")
_NOT_CALCULATED = re.compile(rb"""fullCalcOnLoad=["'](?:1|true)|(?:calcCompleted|calcOnSave)=["'](?:0|false)""")
_MERGE = re.compile(rb"""<(?:\w+:)?mergeCell\s+ref=["']([A-Z]+\d+:[A-Z]+\d+)""")
_ESCAPE = re.compile(r"_x(00[01][0-9A-F]|005F|FFF[EF])_", re.IGNORECASE)  # how Excel keeps what XML cannot hold
_LABEL_IN_FORMAT = re.compile(r'"[^"]*"|[\\_*].|\[[^\]]*\]')  # quoted, escaped, padding, or a colour or currency


def sheet_grids(content: bytes, check_length: Callable[[str, int], None]) -> list[Grid]:
    try:
        has_formulas, stale = _inspect_archive(content)
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions, which are not read
            grids, saved_blank = _saved_values(content, check_length)
            if has_formulas:
                _calculate(content, grids, saved_blank, stale)
    except InputError:
        raise
    except Exception as error:  # a damaged archive or its XML can raise nearly anything
        raise InputError(f"The file is damaged, or is not an Excel workbook. {SAVE_AS}.") from error
    return grids


def _inspect_archive(content: bytes) -> tuple[bool, bool]:
    """Refuses what would be slow or unsafe to parse. Tells if it has formulas, and if it asks to be calculated."""
    cells, has_formulas, stale = 0, False, False
    with zipfile.ZipFile(BytesIO(content)) as archive:
        parts = archive.infolist()
        # zipfile unpacks no more than a part's declared size, so the declaration can be trusted.
        if sum(part.file_size for part in parts) > MAX_UNPACKED_BYTES or len(parts) > _MOST_PARTS:
            raise InputError(f"The workbook is too large: the limit is {MAX_UNPACKED_BYTES // MEGABYTE} MB unpacked.")
        for part in parts:
            if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise zipfile.BadZipFile("a compression that Excel does not use")
            with archive.open(part) as file:
                xml = file.read(part.file_size)
            if b"<!ENTITY" in xml and not part.filename.endswith(".svg"):
                raise zipfile.BadZipFile("XML entities, which Excel does not use")
            cells += sum(xml.count(tag) for tag in (b"<c ", b"<c>", b"<c/>")) if b"sheetData" in xml else 0
            has_formulas = has_formulas or bool(_FORMULA_TAG.search(xml))
            stale = stale or (b"alcPr" in xml and bool(_NOT_CALCULATED.search(xml)))
    if cells > MAX_CELLS:
        raise InputError(_TOO_MANY_CELLS)
    return has_formulas, stale


def _worksheets(content: bytes, *, data_only: bool) -> Iterator[Any]:
    with closing(load_workbook(BytesIO(content), read_only=True, data_only=data_only, keep_links=False)) as workbook:
        if len(workbook.worksheets) > MAX_SHEETS:
            raise InputError(f"The workbook has too many sheets: the limit is {MAX_SHEETS}.")
        for worksheet in workbook.worksheets:
            worksheet.reset_dimensions()  # some programs declare too small a range
            yield worksheet


def _saved_values(content: bytes, check_length: Callable[[str, int], None]) -> tuple[list[Grid], set[tuple]]:
    """The sheets, and the cells whose formula was saved with empty text as its result."""
    grids, saved_blank, spanned = [], set(), 0
    for worksheet in _worksheets(content, data_only=True):
        grid = Grid([], worksheet.title, hidden=worksheet.sheet_state != "visible")
        filled_rows = 0
        for row, cells in enumerate(worksheet.iter_rows()):
            spanned += max(len(cells), 1)
            if spanned > MAX_CELLS + _LAST_ROW or row >= _LAST_ROW:
                raise InputError(_TOO_MANY_CELLS)
            saved_blank |= {(grid, row, column) for column, cell in enumerate(cells) if cell.data_type == "str"}
            values = [_cell(cell.value, cell) for cell in cells]
            while values and values[-1] == "":
                values.pop()
            if values:
                grid.rows.extend([*([] for _ in range(row - len(grid.rows))), values])
                filled_rows += 1
                if filled_rows % _ROWS_BETWEEN_CHECKS == 0:
                    check_length(worksheet.title, filled_rows)
        _note_merges(worksheet, grid)
        grids.append(grid)
    return grids, saved_blank


def _cell(value: Any, style: Any) -> Cell:
    if value is None:
        return ""
    if style.data_type == "e":
        return Unreadable(f"shows the error {value}")
    if isinstance(value, str):
        text = _ESCAPE.sub(lambda code: chr(int(code[1], 16)), value)
        return Verbatim(text) if style.style_array.quotePrefix else text
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, date | time | timedelta):
        return _moment(value)
    if not abs(value) < 1e300:
        return Unreadable("holds too large a number")
    is_percentage, unit = _format(style.number_format or "")
    number = Percent(value) if is_percentage else Labelled(value) if unit else float(value)
    if isinstance(number, Labelled):
        number.unit = unit
    return number


@lru_cache(maxsize=256)
def _format(number_format: str) -> tuple[bool, str]:
    """Whether it shows hundredths, and any unit that it only adds as text. A comma after the digits shows thousands."""
    positive = number_format.split(";")[0]
    texts = (part.strip('"\\') for part in _LABEL_IN_FORMAT.findall(positive) if part[0] in '"\\')
    label, bare = "".join(texts).strip(), _LABEL_IN_FORMAT.sub("", positive)
    is_unit = label == "%" or conversion(label, "MW") or conversion(label, "MWh")
    return "%" in bare, label if is_unit and not re.search(r",(?![#0?])", bare) else ""


def _moment(value: date | time | timedelta) -> Moment:
    if isinstance(value, datetime) and value.year <= 1900:  # how Excel keeps a time of 24:00 or more
        value = value - datetime(1899, 12, 31 if value.year == 1900 else value.day)
    if isinstance(value, time):
        value = timedelta(hours=value.hour, minutes=value.minute, seconds=value.second)
    if isinstance(value, timedelta):
        return Moment(clock(value.total_seconds() / 60))
    return Moment(value.isoformat()[:19].replace("T", " "))


def _note_merges(worksheet: Any, grid: Grid) -> None:
    with worksheet._get_source() as source:  # openpyxl's streaming reader has no public way to the merges
        merges = _MERGE.findall(source.read())
    width, cells_left = max(map(len, grid.rows), default=0), _MOST_MERGED_CELLS
    for merge in merges:
        left, top, right, bottom = range_boundaries(merge.decode())
        rows, columns = range(top - 1, min(bottom, len(grid.rows))), range(left - 1, min(right, width))
        cells_left -= len(rows) * max(len(columns), 1)
        if cells_left < 0:
            raise InputError(f"The {grid.where} has too many merged cells: the limit is {_MOST_MERGED_CELLS:,}.")
        for row in rows:
            grid.merged_into.setdefault(row, {}).update(dict.fromkeys(columns, (top - 1, left - 1)))


def _calculate(content: bytes, grids: list[Grid], saved_blank: set[tuple], stale: bool) -> None:
    """Programs other than Excel save a formula with no result, or with 0 in its place."""
    formulas = {
        (grid, row, column): cell
        for grid, worksheet in zip(grids, _worksheets(content, data_only=False), strict=True)
        for row, cells in enumerate(worksheet.iter_rows())
        for column, cell in enumerate(cells)
        if cell.data_type == "f"
    }
    saved = {(grid, row, column): grid.at(row, column) for grid, row, column in formulas}
    unknown = {address for address, value in saved.items() if stale or (value == "" and address not in saved_blank)}
    asked = list(unknown if any(saved.values()) else saved)
    results = (
        calculated(content, [(str(grid.sheet), row + 1, column + 1) for grid, row, column in asked]) if asked else []
    )
    for address, result in zip(asked, results, strict=True):
        grid, row, column = address
        if result is None and address not in unknown:
            continue
        if isinstance(result, float) and 0 <= result < 1e6 and is_date_format(formulas[address].number_format):
            result = from_excel(result, formulas[address].parent.parent.epoch)
        grid.rows.extend([] for _ in range(row + 1 - len(grid.rows)))
        grid.rows[row] += [""] * (column + 1 - len(grid.rows[row]))
        grid.rows[row][column] = _NO_RESULT if result is None else _cell(result, formulas[address])
