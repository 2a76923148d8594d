"""A series' rows with their times, without the titles, totals and notes among them."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import count

from htgs.errors import Fault, InputError
from htgs.files.load.series import Series
from htgs.files.load.stamps import Stamp, kind_of
from htgs.files.tabular import Row, shown
from htgs.files.tabular.parts import NUMBER, TEXT, sample
from htgs.files.tabular.remarks import STATISTIC, remarks

_WHOLE_DAYS = {24 * days for days in (1, 2, 3, 4, 5, 6, 7, 12)}


def stamped_rows(series: Series, notes: list[str]) -> dict[Row, Stamp]:
    """In the file's order. Rows with no time of day are numbered."""
    axis = series.axis
    stamps = {row: axis.stamps[row] for row in series.rows if row in axis.stamps}
    left_out = [row for row in series.rows if row not in stamps and kind_of(row[series.column]) == NUMBER]
    if axis.clock is None:
        _refuse_unknown_clock(series)
        notes.append("The rows have no times, so they were taken in order from midnight.")
        marked = set(remarks(list(stamps), series.table.decimal_shown(series.cells) or "point", "statistics"))
        totals = {row for row in marked if kind_of(row[series.column]) == NUMBER}
        left_out += filter(totals.__contains__, stamps)
        rows = _without_spacing(series, [row for row in stamps if row not in totals], marked)
        minutes: dict[object, Iterator[int]] = defaultdict(lambda: count(60, 60))  # each date counts from 1
        stamps = {row: replace(stamps[row], minute=next(minutes[stamps[row].date]), counted=True) for row in rows}
    else:
        _refuse_unreadable_times(series, left_out, not axis.dates and len(stamps) % 24 != 0)
    if not stamps:
        raise InputError(f'"{series.label}" has no row with both a time and a value.')
    if places := list(dict.fromkeys(series.table.grid.place(row.index) for row in left_out)):
        more = f" and {len(places) - 3:,} more" if len(places) > 3 else ""
        notes.append(f"Left out as totals or notes: {'; '.join(places[:3])}{more}.")
    return stamps


def _refuse_unknown_clock(series: Series) -> None:
    """Rows whose times are in an unknown form may be in any order, and of any length."""
    table = series.table
    for column in table.holding(TEXT):
        rows = [row for row in sample(table.rows) if re.search(r"\d:\d\d", shown(row[column]))]
        if len({row[column] for row in rows}) >= 12:
            cause = f'"{shown(rows[0][column])[:60]}" is not a time that can be read; write it as 2025-07-15 13:00'
            raise table.fault(rows[0], column, cause)


def _refuse_unreadable_times(series: Series, rows: list[Row], may_be_short: bool) -> None:
    """A row with a value and no time is a note, unless it has something like a time or the day may need it."""
    faults = {}
    for row in rows:
        parts = [shown(row[column]) for column in series.table.columns if column in series.axis.used]
        text = " ".join(parts).strip()
        mistyped = all(parts) and sum(map(str.isdigit, text)) >= max(sum(map(str.isalpha, text)), 1)
        if (mistyped or may_be_short) and not STATISTIC.search(row.line):
            place = series.table.grid.place(row.index)
            cause = f'"{text[:60]}" is not a date or time that can be read' if text else "has a value but no time"
            faults[place] = Fault(cause, place=place)
    if faults:
        raise InputError(list(faults.values())[:20])


def _without_spacing(series: Series, rows: list[Row], footnotes: set[Row]) -> list[Row]:
    """An empty line in a bare list is a gap, unless the list is whole without it."""

    def is_after_the_end(row: Row) -> bool:
        is_empty = row[series.column] == "" and NUMBER not in map(kind_of, row.cells) and not series.axis.dates
        return is_empty or (row in footnotes and any(map(str.isalpha, row.line)))

    while rows and is_after_the_end(rows[-1]):
        rows.pop()
    filled = [row for row in rows if row.filled]
    return filled if len(filled) in _WHOLE_DAYS or len(filled) <= (len(rows) + 1) / 2 else rows
