"""Finds a table on a sheet that people have worked on: its header, its columns and its rows."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from difflib import get_close_matches
from itertools import islice

from htgs.errors import Fault
from htgs.files.workbook import layout
from htgs.files.workbook.entries import Cell, Cells, Findings, is_blank
from htgs.files.workbook.layout import CURRENCY, Layout, loose
from htgs.files.workbook.remarks import is_remark
from htgs.files.workbook.sheet import Sheet
from htgs.scenario.fields import FieldSpec

_ROWS_ABOVE_HEADER = 50
_LABEL_AND_UNIT = re.compile(r"([^(\[（]*)[(\[（](.*)[)\]）]\W*")
_HOUR_HEADING = re.compile(r"(?:hour|h|he)?(\d{1,4})")
_OTHER_SPELLINGS = {
    "MW/h": ("MW",),
    "h": ("hours", "hour", "hr", "hrs"),
    "m³/s": ("cms",),
    "1000 m³": ("thousand m³", "10³ m³"),
}


def nearest(text: str, known: Mapping[str, str]) -> str | None:
    """The value of the key that `text` is probably a misspelling of."""
    keys = {loose(key): value for key, value in known.items()}
    close = get_close_matches(loose(text)[:60], list(keys), n=1, cutoff=0.75)
    return keys[close[0]] if close else None


def read_rows(sheet: Sheet, expected: Layout, findings: Findings) -> list[Cells]:
    """The rows under the header. Whatever else the sheet holds below it is reported."""
    filled = [row for row, values in enumerate(sheet.rows) if not all(map(is_blank, values))]
    if not filled:
        return []
    known = {loose(name): spec for spec in expected.columns for name in layout.names_of(spec)}
    header = max(islice(filled, _ROWS_ABOVE_HEADER), key=lambda row: len(_named_columns(sheet, row, known)))
    columns = _named_columns(sheet, header, known)
    if not columns:
        headings = ", ".join(f'"{layout.heading(spec)}"' for spec in expected.columns[:3])
        findings.faults.append(Fault(f"has no header row with columns such as {headings}", place=sheet.where))
        return []
    if _runs_down(sheet, header, columns, known):
        cause = "starts headings that run down; put them across one row, with the values under them"
        findings.faults.append(Fault(cause, place=next(iter(columns.values())).place))
        return []
    if expected is layout.HOURLY:
        columns |= _hour_columns(sheet, header)
    body = [row for row in filled if row > header and sheet.rows[row] != sheet.rows[header]]
    used = {column for row in body for column, value in enumerate(sheet.rows[row]) if not is_blank(value)}
    by_key = _each_once(columns.values(), findings)
    absent = [spec for spec in expected.columns if spec.key not in by_key]
    _report_unread(sheet, header, sorted(used - columns.keys()), absent, findings)
    rows = _data_rows(body, by_key, expected, findings)
    unread = [f'"{title}"' for column in sorted(used - columns.keys()) if (title := _title(sheet, header, column))]
    hint = f"; not understood: {', '.join(unread[:5])}" if unread else ""
    for spec in absent:
        if spec.required and rows:
            findings.faults.append(Fault(f'has no column "{layout.heading(spec)}"{hint}', place=sheet.where))
    return rows


def _named_columns(sheet: Sheet, row: int, known: Mapping[str, FieldSpec]) -> dict[int, Cell]:
    columns = {}
    for column in range(max(map(len, sheet.rows[max(row - 1, 0) : row + 1]))):
        top, left = sheet.merged_into.get((row, column), (row, column))
        text = sheet.value(top, column) if left == column else None  # a heading may be merged down two rows
        if isinstance(text, str) and text.strip():
            title = text.strip().splitlines()[0]
            parts = _LABEL_AND_UNIT.fullmatch(title)
            label, unit = parts.groups() if parts else (title.replace("%", ""), "%" * ("%" in title))
            if (spec := known.get(loose(label))) and _unit_fits(unit, spec):
                columns[column] = Cell(sheet, row, column, spec, "%" in unit)
            elif spec := known.get(loose(label + unit) if "%" not in unit else ""):
                columns[column] = Cell(sheet, row, column, spec)
    return columns


def _runs_down(sheet: Sheet, header: int, columns: dict[int, Cell], known: Mapping[str, FieldSpec]) -> bool:
    """Whether the table lies on its side: one heading with a value beside it, and the next heading under it."""
    if len(columns) > 1 or header + 1 == len(sheet.rows):
        return False
    (column,) = columns
    return column in _named_columns(sheet, header + 1, known) and not is_blank(sheet.value(header, column + 1))


def _unit_fits(unit: str, spec: FieldSpec) -> bool:
    if "%" in unit:
        return spec.unit == "fraction"
    if spec.unit.startswith("money") and not unit.casefold().startswith("per"):
        unit = re.sub(f"^{CURRENCY}", "", unit.strip(), flags=re.IGNORECASE).replace("/", "per ", 1)
    return loose(unit) in map(loose, ("", spec.unit, layout.shown_unit(spec), *_OTHER_SPELLINGS.get(spec.unit, ())))


def _hour_columns(sheet: Sheet, header: int) -> dict[int, Cell]:
    found = ((column, _HOUR_HEADING.fullmatch(loose(str(text)))) for column, text in enumerate(sheet.rows[header]))
    return {
        column: Cell(sheet, header, column, layout.hour_column(int(hour[1])))
        for column, hour in found
        if hour and int(hour[1])
    }


def _each_once(headers: Iterable[Cell], findings: Findings) -> Cells:
    by_key: Cells = {}
    for cell in headers:
        if (first := by_key.setdefault(cell.spec.key, cell)) is not cell:
            cause = f'is a second "{layout.heading(cell.spec)}" column, after {first.place}; keep one'
            findings.faults.append(Fault(cause, place=cell.place))
    return by_key


def _title(sheet: Sheet, header: int, column: int) -> str:
    text = sheet.value(header, column)
    return "" if is_blank(text) else str(text).strip().splitlines()[0][:80]


def _report_unread(sheet: Sheet, header: int, columns: list[int], absent: list[FieldSpec], findings: Findings) -> None:
    """A column that looks like a missing one is a fault: leaving it out would drop a rule."""
    names = {name: layout.heading(spec) for spec in absent for name in layout.names_of(spec) if "(" not in name}
    for column in columns:
        title, place = _title(sheet, header, column), sheet.place(header, column)
        if meant := nearest(re.split(r"[(\[（]", title)[0], names):
            findings.faults.append(Fault(f'"{title}" is not a known column; did you mean "{meant}"?', place=place))
        else:
            what = f'The column "{title}"' if title else "A column with no heading"
            findings.notices.append(f"{what} ({place}) is not understood, and was not read.")


def _data_rows(body: list[int], headers: Cells, expected: Layout, findings: Findings) -> list[Cells]:
    rows: list[Cells] = []
    for row in body:
        cells = {key: replace(heading, row=row) for key, heading in headers.items()}
        filled = [cell for cell in cells.values() if not cell.blank]
        if not filled or (row == body[0] and _repeats_the_units(filled)):
            continue
        if is_remark(cells, rows, expected, last=row == body[-1]):
            words = str(filled[0].value)[:80]
            findings.notices.append(f'The row "{words}" ({filled[0].place}) is a remark or a total, and was not read.')
        else:
            rows.append({key: _unmerged(cell, body[0]) for key, cell in cells.items()})
    return rows


def _repeats_the_units(filled: list[Cell]) -> bool:
    """A second line of the header. One that contradicts the first stays, to be refused."""
    return all(
        isinstance(cell.value, str)
        and (cell.in_percent or "%" not in cell.value)
        and _unit_fits(cell.value.strip("()[] "), cell.spec)
        for cell in filled
    )


def _unmerged(cell: Cell, first_row: int) -> Cell:
    """A merged cell shows one value in all its rows and columns, so that is what each of them means."""
    row, column = cell.sheet.merged_into.get((cell.row, cell.column), (cell.row, cell.column))
    return replace(cell, row=row, column=column) if row >= first_row else cell
