"""What a cell means, however it was typed."""

import re
import unicodedata
from collections.abc import Iterable
from datetime import date, datetime, time, timedelta
from typing import Any

from htgs.files.workbook import layout
from htgs.files.workbook.entries import Cell, Findings
from htgs.files.workbook.layout import CURRENCY, loose
from htgs.files.workbook.sheet import Sheet, Unreadable
from htgs.text import split_names

_YES_NO = {
    **dict.fromkeys(("yes", "y", "true", "1", "x", "on", "是"), True),
    **dict.fromkeys(("no", "n", "false", "0", "off", "否"), False),
}
_OPTIONAL_LIMITS = ("ramp_up_mw", "ramp_down_mw", "max_reserve_mw", "max_spill_m3s")
_NO_LIMIT = ("none", "no limit", "unlimited", "∞")  # not a dash, which accountants write for 0
_STYLE = r"[+-]?(?:[1-9]\d{{0,2}}(?:[{group} '’]\d{{3}})+|\d+|(?=[{decimal}]\d))(?:[{decimal}]\d*)?(?:[eE][+-]?\d+)?"
_SMALLEST_USUAL_LOSS = 0.002  # under this, a fraction was probably typed as a percentage
_THOUSANDS_MARK = {".": ",", ",": "."}  # by decimal mark
_STYLES = {mark: re.compile(_STYLE.format(group=group, decimal=mark)) for mark, group in _THOUSANDS_MARK.items()}


def decimal_mark(sheets: Iterable[Sheet]) -> str | None:
    """The point or the comma, if the numbers stored as text that can be read in only one way agree on it."""
    texts = {_plain(value) for sheet in sheets for row in sheet.rows for value in row if isinstance(value, str)}
    marks = {possible for text in texts if len(possible := _possible_marks(text)) == 1}
    return marks.pop() if len(marks) == 1 else None


def _possible_marks(text: str) -> str:
    return "".join(mark for mark, style in _STYLES.items() if style.fullmatch(text))


def meaning(cell: Cell, usual_mark: str | None, findings: Findings) -> Any:
    """The value for the scenario. What is not understood is passed on as it is, for the scenario's checks to refuse."""
    value, spec = cell.value, cell.spec
    if isinstance(value, Unreadable):
        return value
    if spec.shape == "text":
        return value if isinstance(value, str) and cell.verbatim else layout.tidy(spec.key, _as_text(value))
    if spec.shape == "names":
        return split_names(_as_text(value))
    if spec.shape == "choice":
        return next((choice for choice in spec.choices if loose(choice) == loose(_as_text(value))), _as_text(value))
    if spec.shape == "yes_no":
        return _YES_NO.get(
            _as_text(value).strip().casefold(), Unreadable(f"must be yes or no, not {_as_text(value)!r}")
        )
    if spec.key in _OPTIONAL_LIMITS and _as_text(value).strip().casefold() in _NO_LIMIT:
        return None
    if isinstance(value, date | time | timedelta):
        return Unreadable("holds a date or a time, but a number is needed; set the cell's format to General")
    return value if isinstance(value, bool) else _number(cell, usual_mark, findings)


def _as_text(value: Any) -> str:
    if isinstance(value, datetime) and value.time() == time():
        return value.date().isoformat()
    return str(value).removesuffix(".0") if isinstance(value, float) else str(value)


def _plain(text: str) -> str:
    return unicodedata.normalize("NFKC", text).replace("−", "-").strip().removeprefix("'")


def _number(cell: Cell, usual_mark: str | None, findings: Findings) -> Any:
    if isinstance(cell.value, str):
        text = _without_unit(_plain(cell.value), cell.spec.unit)
        number = _parse(text.removesuffix("%").strip(), cell, usual_mark, findings)
        if not isinstance(number, float):
            return number or cell.value
        in_hundredths = is_percentage = text.endswith("%") or cell.in_percent
    else:
        number = cell.value
        is_percentage = (cell.row, cell.column) in cell.sheet.percent_cells
        in_hundredths = cell.in_percent and not is_percentage
    if is_percentage and cell.spec.unit != "fraction":
        return Unreadable(f"is a percentage, but it must be a plain number{_in_unit(cell)}")
    if not in_hundredths:
        return number
    fraction = float(f"{float(str(number)) / 100:.15g}")
    if 0 < fraction < _SMALLEST_USUAL_LOSS:
        findings.notices.append(f"{number:g}% ({cell.place}) was read as {fraction:g}. For {number:.0%}, type that.")
    return fraction


def _in_unit(cell: Cell) -> str:
    return f" ({layout.shown_unit(cell.spec)})" if layout.shown_unit(cell.spec) else ""


def _without_unit(text: str, unit: str) -> str:
    if unit.startswith("money"):
        return re.sub(rf"^(-?){CURRENCY}\s*|{CURRENCY}$", r"\1", text).strip()
    return text.casefold().removesuffix(_plain(unit).casefold()).strip() if unit[:1].isalpha() else text


def _parse(text: str, cell: Cell, usual_mark: str | None, findings: Findings) -> float | Unreadable | None:
    """1,234 and 1.234 go by the workbook's other numbers, or failing that as in English, with a notice."""
    text = re.sub(r"^\((.*)\)$|^(.*\d)-$", r"-\1\2", text)  # an accountant's minus
    if not (marks := _possible_marks(text)):
        return None
    mark = usual_mark if usual_mark and usual_mark in marks else marks[0]
    number = float(re.sub(f"[{_THOUSANDS_MARK[mark]} '’]", "", text).replace(mark, "."))
    if len(marks) > 1 and usual_mark != "." and re.search("[.,]", text):
        if usual_mark is None and "." in text and text.endswith("0"):
            either = f"{number:g} or {text.replace('.', '')}"
            return Unreadable(f'is the text "{text}", which could be {either}; type it as a number')
        findings.notices.append(f'The text "{text}" ({cell.place}) was read as {number:.10g}.')
    return number
