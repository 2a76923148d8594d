"""Tells the footnotes and totals that people put among a table's rows from the rows themselves."""

import re
from math import fsum, isclose

from htgs.files.workbook import layout
from htgs.files.workbook.entries import Cell, Cells
from htgs.files.workbook.layout import Layout

_STATISTIC = re.compile(r"\W*(average|mean|peak|max|min)", re.IGNORECASE)  # in place of an hour; a unit may be so named
_LETTERS_IN_A_REMARK = 5  # more than in "Hour 7" or "n/a"


def is_remark(cells: Cells, above: list[Cells], expected: Layout, *, last: bool) -> bool:
    filled = [cell for cell in cells.values() if not cell.blank]
    if expected is layout.SCENARIO or any(cell.verbatim and cell.spec.key == "name" for cell in filled):
        return False
    labels = [cell.value for cell in filled if isinstance(cell.value, str)]
    says_total = any(map(layout.TOTAL.match, labels[:1]))
    if expected is layout.LOAD:
        return _is_remark_among_hours(cells, filled, above, last) or says_total
    if len(filled) == 1:
        return bool(labels) and (filled[0].spec.key == "name" or _is_words(labels[0]))
    lacking = {spec.key for spec in expected.columns if spec.required} - {cell.spec.key for cell in filled}
    return (says_total and bool(lacking)) or ((says_total or "name" in lacking) and _adds_up(filled, above))


def _is_remark_among_hours(cells: Cells, filled: list[Cell], above: list[Cells], last: bool) -> bool:
    hour = None if "hour" not in cells or cells["hour"].blank else cells["hour"].value
    if isinstance(hour, str):
        return bool(_STATISTIC.match(hour)) or (len(filled) == 1 and _is_words(hour))
    if len(filled) == 1 and isinstance(filled[0].value, str) and _is_words(filled[0].value):
        return last  # higher up, it stands where an hour's load should
    return hour is None and len(above) > 2 and _adds_up(filled, above)


def _is_words(text: str) -> bool:
    return len(re.findall(r"[^\W\d]", text)) >= _LETTERS_IN_A_REMARK or bool(re.search(r"[\u3040-\u9fff]{2}", text))


def _adds_up(filled: list[Cell], above: list[Cells]) -> bool:
    """Whether each of the row's numbers is the sum of those above it."""
    numbers = [cell for cell in filled if isinstance(cell.value, int | float)]
    columns = ([row[cell.spec.key].value for row in above] for cell in numbers)
    sums = (fsum(value for value in column if isinstance(value, int | float)) for column in columns)
    return any(cell.value for cell in numbers) and all(
        isclose(cell.value, total, rel_tol=1e-6) for cell, total in zip(numbers, sums, strict=True)
    )
