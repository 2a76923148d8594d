"""A file's cells, whatever kind of file it is."""

import csv
import io
import re
import unicodedata
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from itertools import pairwise
from typing import Any

from htgs.errors import InputError
from htgs.files.decoding import decode_text, detect_encoding
from htgs.files.limits import MAX_CELLS, MAX_LOAD_ROWS, check_size
from htgs.files.load.numbers import is_number
from htgs.files.workbook import is_workbook

Cell = str | float  # blank is ""; only a workbook gives numbers
_SAMPLE_LINES = 400
_LONGEST_CELL = 300
_MOST_COLUMNS = 20_000
_INVISIBLE = re.compile("[\u200b-\u200f\u202a-\u202e\u2060\ufeff]")
_WORD = re.compile(r"\S+(?:\s+[-–]\s+\d\S*:\S+)?(?:\s+(?:[AaPp]\.?[Mm]\.?|[(\[][^)\]]*[)\]]|[kMG]Wh?)(?!\S))*")
_QUOTED = re.compile(r'"(?:[^"]|"")*"')
_TELLING_CHARACTERS = re.compile("[時时日負负荷載需要電电万萬瓩瓦量시일수요부하]|[МкГ]Вт|агрузк|отреблен")
_LIST = re.compile(r"\s*\[([-+\d.,eE\s]*)\]\s*")


@dataclass(frozen=True)
class Grid:
    """Rows and columns count from 0."""

    rows: list[list[Cell]]
    sheet: str | None = None
    separator: str | None = None
    lines: list[int] | None = None  # where each row begins, since a quoted cell may hold line breaks

    def place(self, row: int, column: int | None = None) -> str:
        if self.lines is not None:
            return f"line {self.lines[row]}" + (f", column {column + 1}" if column else "")
        from openpyxl.utils import get_column_letter

        cell = f"row {row + 1}" if column is None else f"cell {get_column_letter(column + 1)}{row + 1}"
        return f'sheet "{self.sheet}", {cell}'


def read_grids(content: bytes | str) -> list[Grid]:
    """One for text, and one for each visible sheet of a workbook."""
    check_size(len(content))
    if isinstance(content, str):
        return [_text_grid(content)]
    if not is_workbook(content):
        return [_text_grid(_decoded(content))]
    if content.startswith(b"PK") and b"[Content_Types].xml" not in content:
        raise InputError("The file is an archive, or is damaged. Unpack it, or save the load as CSV or .xlsx.")
    from htgs.files.workbook.cells import read_sheets

    sheets = [sheet for sheet in read_sheets(content, lambda _, rows: _check_rows(rows)) if not sheet.hidden]
    return [Grid([[_cell(value) for value in row] for row in sheet.rows], sheet.name) for sheet in sheets]


def _check_rows(count: int) -> None:
    if count > MAX_LOAD_ROWS:
        raise InputError(f"The file is too long: the limit is {MAX_LOAD_ROWS:,} rows. Keep only the days you need.")


def _decoded(content: bytes) -> str:
    """A short header fits several code pages. The right one spells words about time and load."""
    if detect_encoding(content).startswith("utf"):
        return decode_text(content)
    readings = [decode_text(content)]
    for encoding in ("cp950", "cp932", "cp949", "gb18030", "cp1251"):
        with suppress(UnicodeDecodeError):
            readings.append(content.decode(encoding))
    return max(readings, key=lambda text: len(set(_TELLING_CHARACTERS.findall(text[:5000]))))


def tidy(text: str) -> str:
    """Without full-width forms, odd spaces, and the marks that keep Excel from reading a number."""
    text = text[:_LONGEST_CELL]
    if not text.isascii():
        text = re.sub("(?<=10)(?=[³⁴⁶])", "^", text)  # or 10⁴ would become 104
        text = _INVISIBLE.sub("", unicodedata.normalize("NFKC", text)).replace("−", "-")
    text = " ".join(text.split())
    if text.startswith(('="', "'", '"')):
        return text.removeprefix("=").strip("\"'").strip()
    return text


def _cell(value: Any) -> Cell:
    if value is None:
        return ""
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value) if abs(value) < 1e300 else "too large"
    if isinstance(value, datetime) and value.year <= 1900:  # how Excel keeps a time of 24:00 or more
        value = value - datetime(1899, 12, 31 if value.year == 1900 else value.day)
    if isinstance(value, time):
        value = timedelta(hours=value.hour, minutes=value.minute, seconds=value.second)
    if isinstance(value, timedelta):
        return "{:02}:{:02}".format(*divmod(round(value.total_seconds() / 60), 60))
    if isinstance(value, date):
        return value.isoformat()[:19].replace("T", " ")
    return tidy(getattr(value, "cause", None) or str(value))


def _text_grid(text: str) -> Grid:
    text = text.replace("\r\n", "\n").replace("\r", "\n").replace("\x00", "").replace("，", ",").replace("；", ";")
    if listed := _LIST.fullmatch(text):  # as `htgs read-load` prints it
        return Grid([[number.strip() for number in listed[1].split(",")]], separator=",", lines=[1])
    if text.lstrip().startswith(("{", "[{", "<")):
        raise InputError("The file holds JSON, XML or a web page, not a table. Download the load as CSV or Excel.")
    _check_rows(text.count("\n"))
    separator = _separator([line for line in text.split("\n", _SAMPLE_LINES)[:_SAMPLE_LINES] if line.strip()])
    if text.count("\n") + (text.count(separator) if separator in ("\t", ";", "|", ",") else 0) > MAX_CELLS:
        raise InputError(f"The file is too large: the limit is {MAX_CELLS:,} cells.")
    rows, lines = _split(text, separator)
    if max(map(len, rows), default=0) > _MOST_COLUMNS or sum(map(len, rows)) > MAX_CELLS:
        raise InputError(f"The file is too large: the limits are {_MOST_COLUMNS:,} columns and {MAX_CELLS:,} cells.")
    return Grid([[tidy(cell) for cell in row] for row in rows], separator=separator, lines=lines)


def _split(text: str, separator: str | None) -> tuple[list[list[str]], list[int]]:
    if separator in (None, " ", "  "):
        rows = [_words(line, separator) for line in text.split("\n")]
        return rows, list(range(1, len(rows) + 1))
    reader = csv.reader(io.StringIO(text), delimiter=separator or ",", skipinitialspace=True)
    rows, lines = [], [1]
    try:
        for row in reader:
            if any(cell.count("\n") > 5 for cell in row):
                raise csv.Error
            # Excel quotes a whole line when it has opened the file with the wrong separator.
            wrapped = len(row) == 1 and row[0].count(separator or ",") and not is_number(row[0])
            rows.append(next(csv.reader([row[0].replace("\n", " ")], reader.dialect)) if wrapped else row)
            lines.append(reader.line_num + 1)
    except csv.Error:
        raise InputError(f"Line {lines[-1]} has a quotation mark that is never closed, or a very long cell.") from None
    return rows, lines


def _words(line: str, separator: str | None) -> list[str]:
    if separator == "  ":
        return re.split(r"\s{2,}", line.strip())
    return _WORD.findall(line[: _MOST_COLUMNS * 20]) if separator else [line]


def _separator(lines: list[str]) -> str | None:
    """The first that most of the digits are written with. Commas come late, since numbers hold them too."""
    bare = [_QUOTED.sub("0", line) if _QUOTED.sub("", line).strip() else line for line in lines]
    weights = [(line.strip(" "), sum(map(str.isdigit, whole[:2000]))) for line, whole in zip(bare, lines, strict=True)]

    def is_usual(pattern: str) -> bool:
        return sum(digits for line, digits in weights if re.search(pattern, line)) > sum(w for _, w in weights) / 2

    for separator in ("\t", ";", "|", ",", "  ", " "):
        if not is_usual(re.escape(separator)) or (separator == "|" and is_usual(r"\D,\S|,\D")):
            continue
        if separator in ", " and _is_one_column(lines, separator):
            return None
        with_commas = [next((word for word in line.split() if "," in word[:-1]), line) for line in lines]
        if separator != "," or not _is_one_column(with_commas, ","):
            return separator
    return None


def _is_one_column(lines: list[str], mark: str) -> bool:
    """Whether lines such as 28,235 are single numbers, and not an hour and its load."""
    numbers = [index for index, line in enumerate(lines) if is_number(tidy(line))]
    if len(numbers) < max(len(lines) * 0.6, 2):
        return False
    if mark == "," and numbers[0] and re.search(r"\S,\S", lines[numbers[0] - 1]):
        return False
    firsts = [lines[index].strip().split(mark)[0] for index in numbers]
    counts = [int(first) for first in firsts if first.isdecimal()]
    return sum(abs(later - earlier) == 1 for earlier, later in pairwise(counts)) < (len(numbers) - 1) * 0.8
