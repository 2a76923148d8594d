"""Tells the footnotes and totals that people put among a table's rows from the rows themselves."""

import re
from collections import Counter
from collections.abc import Iterator
from math import isclose
from typing import Literal

from htgs.files.tabular.grid import Cell, Moment, Unreadable, Verbatim, is_missing, shown
from htgs.files.tabular.numbers import is_amount, read_number, split_amount
from htgs.files.tabular.parts import Row

SUMMARY = re.compile(
    r"\W*((?:(?:grand |sub-?|system |fleet )?tota(?:ls?|le|al)|sum(?:a|me)?|somme|(?:ins)?gesamt|average|mean)\b"
    r"|итого|合計|總計|合计|总计|小計|小计|합계)",
    re.IGNORECASE,
)
_NOTHING_ELSE = re.compile(rf"{SUMMARY.pattern}\W*|\W*sub-?total\b.*", re.I)  # a plant may be "Total Energies 1"
GROUP = re.compile(  # a total only where it adds up, since a plant may be "Refinery Total"
    r"\b(?:totalt?|gesamt|summ[ae]|razem|celkem|toplam|yhteensä|всего|capacity|[計计])\W*$"
    r"|^ensemble\b|^all (?:units|plants?|stations|generators)\b",
    re.IGNORECASE,
)
STATISTIC = re.compile(
    r"(?<![a-z])(?:sum(?:a|me)?|somme|max|min|avg|mean|peak|low|high|energy|daily|m[eé]dia|moyenne|mittel|count)"
    r"(?![a-z])|total|gesamt|m[aá]xim|m[ií]nim|average|mittelwert|durchschnitt|promedio|razem|итого|всего"
    r"|計|计|平均|最大|最小|最高|尖峰|합계|평균",
    re.IGNORECASE,
)
_LEADING_STATISTIC = re.compile(rf"{SUMMARY.pattern}|\W*(peak|max|min)", re.I)
_LETTERS_IN_A_REMARK = 5  # more than in "Hour 7" or "G12"
_MANY = 12  # rows, whose rounded figures need not add up to their total exactly
Summaries = Literal["none", "totals", "statistics"]


def remarks(rows: list[Row], decimal: str, summaries: Summaries) -> Iterator[Row]:
    filled = {at: row.filled for at, row in enumerate(rows)}
    is_list = len(filled) > 1 and all(len(cells) <= 1 for cells in filled.values())
    last = max((row for row, cells in filled.items() if any(map(is_amount, cells.values()))), default=0)
    kept, above = 0, dict[int, Cell]()
    uses = Counter(cell for cells in filled.values() for cell in cells.values())
    sums, since_remark = Counter[int](), Counter[int]()
    values = {
        row: {at: value for at, cell in cells.items() if (value := _value(cell, decimal))}
        for row, cells in filled.items()
    }
    over_their_rows = set(_leading_totals(filled, values))
    for row, cells in filled.items():
        words = [cell for cell in cells.values() if isinstance(cell, str) and not is_amount(cell)]
        numbers = values[row]
        adds_up = [
            any(isclose(value, each[at], rel_tol=1e-3 if kept >= _MANY else 1e-6) for each in (sums, since_remark))
            for at, value in numbers.items()
        ]
        if not words:  # a sum with no label, where the rows above have one or where a bare list ends
            unlabelled = kept > 2 and row == last if is_list else kept > 1 and min(above) not in cells
            is_remark = unlabelled and bool(adds_up) and all(adds_up)
            is_remark |= not kept and _numbers_the_columns(numbers, filled.get(row + 1, {}))
        elif isinstance(words[0], Verbatim | Unreadable | Moment):
            is_remark = False
        elif len(cells) == 1:  # higher up in a list, it stands where a value should
            is_remark = _is_prose(words[0]) and (not is_list or (row > last and kept > 0))
        elif summaries == "none" or len(filled) == 1:
            is_remark = False
        else:
            is_named = summaries == "statistics" and uses[words[0]] == 1 and STATISTIC.search(words[0])
            is_sum = (is_named or SUMMARY.match(words[0])) and any(adds_up) and (kept > 1 or all(adds_up))
            is_group = len(words) == uses[words[0]] == 1 and GROUP.search(words[0]) and (kept > 1 or all(adds_up))
            is_sum = is_sum or (is_group and sum(adds_up) >= len(adds_up) / 2 > 0) or row in over_their_rows
            # Peak may be a note on an hour, unless it stands in the hour's place or under whole days.
            leads = words[0] is next(iter(cells.values())) and _LEADING_STATISTIC.match(words[0])
            is_statistic = is_named and (leads or (kept and kept % 24 == 0 and last - row < _MANY))
            is_remark = bool(is_sum or is_statistic or _NOTHING_ELSE.fullmatch(words[0]))
        if is_remark:
            since_remark.clear()
            yield rows[row]
        elif cells:
            kept, above = kept + 1, cells
            sums.update(numbers)
            since_remark.update(numbers)


def _leading_totals(filled: dict[int, dict[int, Cell]], values: dict[int, dict[int, float]]) -> Iterator[int]:
    """Those that stand over the rows which they add up."""
    sums, width = Counter[int](), 0
    for row, cells in reversed(filled.items()):
        words = [shown(cell) for cell in cells.values() if not is_amount(cell)]
        if words and SUMMARY.match(words[0]):
            adds_up = [isclose(value, sums[at]) for at, value in values[row].items()]
            if len(words) == 1 and len(cells) < width and sum(adds_up) >= len(adds_up) / 2 > 0:
                yield row
            sums.clear()
        else:
            sums.update(values[row])
            width = len(cells) or width


def _numbers_the_columns(numbers: dict[int, float], below: dict[int, Cell]) -> bool:
    """As 1, 2, 3 or (1), (2), (3) do under a header, even over the names."""
    has_name = any(not is_amount(cell) and not is_missing(cell) for at, cell in below.items() if at in numbers)
    return has_name and len(numbers) > 2 and [*map(abs, numbers.values())] == [*range(1, len(numbers) + 1)]


def _value(cell: Cell, decimal: str) -> float | None:
    return read_number(split_amount(cell)[0] if isinstance(cell, str) else cell, decimal) if is_amount(cell) else None


def _is_prose(text: str) -> bool:
    is_label = any(map(str.isdigit, text)) and sum(map(str.isalpha, text)) < _LETTERS_IN_A_REMARK
    return not is_label and not is_missing(text)
