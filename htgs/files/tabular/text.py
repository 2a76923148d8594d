"""CSV or pasted text as cells, whatever its encoding and its separator."""

import csv
import io
import re
from contextlib import suppress
from itertools import pairwise
from typing import Any

from htgs.errors import InputError
from htgs.files.decoding import decode_text, detect_encoding
from htgs.files.limits import MAX_CELLS, check_rows
from htgs.files.tabular.grid import Grid, tidy
from htgs.files.tabular.numbers import is_number

_SAMPLE_LINES = 400
_MOST_COLUMNS = 20_000
_FULL_WIDTH_LINE = re.compile(r"^[^,;\t\n，；]*+[，；][^,;\t\n]*+$", re.MULTILINE)
_WORD = re.compile(r"\S+(?:\s+[-–]\s+\d\S*:\S+)?(?:\s+(?:[AaPp]\.?[Mm]\.?|[(\[][^)\]]*[)\]]|[kMG]Wh?)(?!\S))*")
_QUOTED = re.compile(r'"(?:[^"]|"")*"')
_TELLING_CHARACTERS = re.compile("[時时日負负荷載需要電电万萬瓩瓦量시일수요부하]|[МкГ]Вт|агрузк|отреблен")
_LIST = re.compile(r"\s*\[([-+\d.,eE\s]*)\]\s*")


def _decoded(content: bytes) -> str:
    """A short header fits several code pages. The right one spells words about time and load."""
    if detect_encoding(content).startswith("utf"):
        return decode_text(content)
    readings = [decode_text(content)]
    for encoding in ("cp950", "cp932", "cp949", "gb18030", "cp1251"):
        with suppress(UnicodeDecodeError):
            readings.append(content.decode(encoding))
    return max(readings, key=lambda text: len(set(_TELLING_CHARACTERS.findall(text[:5000]))))


def text_grid(content: bytes | str) -> Grid:
    text = content if isinstance(content, str) else _decoded(content)
    text = text.replace("\r\n", "\n").replace("\r", "\n").replace("\x00", "")
    text = _FULL_WIDTH_LINE.sub(lambda line: line[0].replace("，", ",").replace("；", ";"), text)
    if listed := _LIST.fullmatch(text):  # as `htgs read-load` prints it
        return Grid([[number.strip() for number in listed[1].split(",")]], separator=",", lines=[1])
    if text.lstrip().startswith(("{", "[{", "<")):
        raise InputError("The file holds JSON, XML or a web page, not a table. Download it as CSV or Excel.")
    check_rows(text.count("\n"))
    separator = _separator([line for line in text.split("\n", _SAMPLE_LINES)[:_SAMPLE_LINES] if line.strip()])
    if text.count("\n") + (text.count(separator) if separator in ("\t", ";", "|", ",") else 0) > MAX_CELLS:
        raise InputError(f"The file is too large: the limit is {MAX_CELLS:,} cells.")
    rows, lines = _split(text, separator)
    if max(map(len, rows), default=0) > _MOST_COLUMNS or sum(map(len, rows)) > MAX_CELLS:
        raise InputError(f"The file is too large: the limits are {_MOST_COLUMNS:,} columns and {MAX_CELLS:,} cells.")
    return Grid(rows, separator=separator, lines=lines)


def _split(text: str, separator: str | None) -> tuple[list[list[Any]], list[int]]:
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

    # Between commas, a cell may hold a list of its own.
    is_even = len({line.count(",") for line in bare}) == 1 < len({line.count(";") for line in bare})
    within_cells = "|;" if is_even else "|"
    if not any(digits for _, digits in weights):
        return next((separator for separator in "\t;," if any(separator in line for line in bare)), None)
    for separator in ("\t", ";", "|", ",", "  ", " "):
        if not is_usual(re.escape(separator)) or (separator in within_cells and is_usual(r"\D,\S|,\D")):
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
    # A header of several cells, or a row of units with an empty one.
    if mark == "," and numbers[0] and re.search(r"\S,\S|^,|,$", lines[numbers[0] - 1].strip()):
        return False
    if mark == "," and any(lines[index].endswith(",") for index in numbers):  # a second column with gaps
        return False
    firsts = [lines[index].strip().split(mark)[0] for index in numbers]
    counts = [int(first) for first in firsts if first.isdecimal()]
    return sum(abs(later - earlier) == 1 for earlier, later in pairwise(counts)) < (len(numbers) - 1) * 0.8
