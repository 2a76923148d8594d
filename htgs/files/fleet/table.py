"""A file's rows, read by their headers. A table remembers what was read, so that the rest can be listed."""

import gzip
import re
import zlib
from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass
from io import BytesIO
from math import isfinite, isinf
from pathlib import PureWindowsPath
from typing import Any

from htgs.errors import Fault, InputError
from htgs.files import tabular
from htgs.files.json_text import parse_json
from htgs.files.limits import MAX_FILE_BYTES, check_size
from htgs.files.tabular.grid import YES_NO
from htgs.files.tabular.numbers import read_number

_PRICED = re.compile("cost|price|vo&?m|heat", re.IGNORECASE)


def spelling(header: str) -> str:
    """Letter case and spaces do not count. Punctuation and gaps between digits do, since it may be a plant's name."""
    return re.sub(r"(?<!\d) | (?!\d)", "", " ".join(tabular.tidy(header).replace("_", " ").casefold().split()))


class Table:
    """A CSV file, a sheet, or a section of a JSON file."""

    def __init__(self, file: str, section: str | None, headers: list[str]) -> None:
        self.file, self.section, self.headers = file, section, headers
        self.name = " in ".join(filter(None, (section, file)))
        self.rows: list[Row] = []
        self.used: set[str] = set()
        self.notices: list[str] = []
        self.time = ""  # of a time series: the header of its steps
        self._found: dict[str, str | None] = {spelling(header): header for header in headers}
        self._found.update((header, header) for header in headers)
        self._repeated = {header for header, times in Counter(headers).items() if times > 1}

    def find(self, header: str) -> str | None:
        if header not in self._found:
            self._found[header] = self._found.get(spelling(header))
        return self._found[header]

    def has(self, *headers: str) -> bool:
        return all(map(self.find, headers))

    def take(self, header: str) -> str | None:
        if found := self.find(header):
            if found in self._repeated:
                raise InputError(Fault(f'has two columns headed "{found}"; rename or remove one', place=self.name))
            self.used.add(found)
        return found

    def is_called(self, pattern: str) -> bool:
        """By its sheet or its file, less the ' (1)' of a second download."""
        names = (self.section or "", re.sub(r" ?\(\d+\)$", "", PureWindowsPath(self.file).stem))
        return any(re.fullmatch(pattern, name, re.IGNORECASE) for name in names)

    def named_by(self, *headers: str) -> list["Row"]:
        """Its rows, named by the first of these columns that it has."""
        header = next(filter(self.has, headers), "")
        for number, row in enumerate(self.rows, 1):
            row.name = row.text(header) or f"Unit {number}"
        return self.rows

    def timed_by(self, *headers: str) -> "Table":
        """As a time series: without the total or the note that follows its last step."""
        self.time = header = self.take(next(filter(self.has, headers), self.headers[0])) or ""
        while len(self.rows) > 1 and _is_time(self.rows[0], header) and not _is_time(self.rows[-1], header):
            self.notices.append(f"The row with no time ({self.rows.pop().place()}) was not read.")
        return self

    def unread(self) -> list[str]:
        """The columns that were never asked for, and hold more than blanks and zeros."""
        rest = [header for header in self.headers if header not in self.used]
        return [header for header in rest if any(row.peek(header) not in (None, 0, "0") for row in self.rows)]


class GridTable(Table):
    def __init__(self, file: str, section: str | None, source: tabular.Table) -> None:
        headers = [column.title or f"Column {column.index + 1}" for column in source.columns]
        super().__init__(file, section, headers)
        self.source, self.columns = source, dict(zip(headers, source.columns, strict=True))
        self.rows = [GridRow(self, row) for row in source.rows]
        self.notices = source.notices
        self._plants: list[tabular.Row] | None = None

    def named_by(self, *headers: str) -> list["Row"]:
        """Without footnotes and totals."""
        if self._plants is None:
            self._plants = self.source.data_rows()
        self.rows = [GridRow(self, row) for row in self._plants]
        return super().named_by(*headers)


@dataclass
class Row:
    """Of a JSON section. A header that the table lacks reads as a blank."""

    table: Any
    cells: Any
    name: str = ""

    def peek(self, header: str) -> Any:
        return self.cells.get(header)

    def place(self, header: str | None = None) -> str:
        return ", ".join(filter(None, (self.table.name, self.name[:200], header)))

    def cell(self, header: str) -> Any:
        return self.peek(found) if (found := self.table.take(header)) else None

    def text(self, header: str) -> str:
        return "" if (cell := self.cell(header)) is None else str(cell).strip()

    def listed(self, header: str) -> list[Any]:
        return [] if (cell := self.cell(header)) is None else cell if isinstance(cell, list) else [cell]

    def number(self, header: str, unit: str = "") -> float | None:
        cell = self.cell(header)
        return None if cell is None or (isinstance(cell, float) and isinf(cell)) else self.as_number(cell, header)

    def as_number(self, value: Any, header: str) -> float:
        if isinstance(value, str) and (number := read_number(value.strip(), "point")) is not None:
            return number
        if isinstance(value, bool) or not isinstance(value, int | float) or not isfinite(value):
            cause = "is required" if value is None else f"must be a number, not {str(value)[:40]!r}"
            raise InputError(Fault(cause, place=self.place(header)))
        return float(value)

    def get(self, header: str, default: float) -> float:
        return default if (number := self.number(header)) is None else number

    def required(self, header: str) -> float:
        return self.as_number(self.number(header), header)

    def flag(self, header: str, default: bool | None = None) -> bool:
        text = self.text(header).lower()
        if (answer := YES_NO.get(text) if text else default) is None:
            raise InputError(Fault(f"must be true or false, not {text[:40]!r}", place=self.place(header)))
        return answer


class GridRow(Row):
    """`cells` is the source's row."""

    def peek(self, header: str) -> Any:
        cell = self.cells[self.table.columns[header]]
        return None if tabular.is_missing(cell) else cell

    def place(self, header: str | None = None) -> str:
        column = self.table.columns.get(self.table.find(header or ""))
        place = f"{self.table.file}, {self.table.source.place(self.cells, column)}"
        return f'{place} ("{column.title}")' if column and column.title else place

    def text(self, header: str) -> str:
        found = self.table.take(header)
        return self.table.source.text(self.cells, self.table.columns[found]) if found else ""

    def number(self, header: str, unit: str = "") -> float | None:
        """Infinity, which is how some tools write no limit, is a blank."""
        if not (found := self.table.take(header)):
            return None
        if str(self.peek(found)).strip().lower() in ("inf", "-inf") and not _PRICED.search(header):
            return None
        try:
            return self.table.source.number(self.cells, self.table.columns[found], unit)
        except InputError as error:
            raise InputError(Fault(fault.cause, place=self.place(header)) for fault in error.faults) from None


def _is_time(row: Row, header: str) -> bool:
    return bool(re.match(r"\d|\w+\W*\d+\W*\d|[tT]\d", row.text(header)))


def unpacked(content: bytes) -> bytes:
    """UnitCommitment.jl's instances come as .json.gz."""
    if not content.startswith(b"\x1f\x8b"):
        return content
    try:
        content = gzip.GzipFile(fileobj=BytesIO(content)).read(MAX_FILE_BYTES + 1)
    except (OSError, EOFError, zlib.error):
        raise InputError("The file is compressed, and is damaged.") from None
    check_size(len(content))
    return content


def is_json(content: bytes) -> bool:
    return not tabular.is_workbook(content) and content[:2000].lstrip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n")[:1] in b"{["


def open_tables(file: str, content: bytes, known: Collection[str]) -> list[Table]:
    """`known` holds the spellings of headers that tell the header's row."""
    if is_json(content):
        data = parse_json(content)
        sections = data.items() if isinstance(data, dict) else ()
        # A section of plain values is one row.
        return [
            json_table(file, key, value if all(isinstance(each, dict) for each in value.values()) else {key: value})
            for key, value in sections
            if isinstance(value, dict) and value
        ]
    grids = [grid for grid in tabular.read_grids(content) if not grid.hidden]
    found = [tabular.find_table(grid, lambda title: spelling(title) in known) for grid in grids]
    return [GridTable(file, each.grid.sheet if len(grids) > 1 else None, each) for each in found if each.rows]


def json_table(file: str, title: str, rows: Any) -> Table:
    if not isinstance(rows, dict) or not all(isinstance(cells, dict) for cells in rows.values()):
        raise InputError(Fault("must give each row's keys and values under its name", title))
    table = Table(file, title, list(dict.fromkeys(key for cells in rows.values() for key in cells)))
    table.rows = [Row(table, cells, name) for name, cells in rows.items()]
    return table
