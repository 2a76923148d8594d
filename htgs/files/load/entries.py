"""A series' rows with their times, without the titles, totals and notes among them."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from itertools import count
from statistics import median

from htgs.errors import Fault, InputError
from htgs.files.load import words
from htgs.files.load.calendar import clock_changes
from htgs.files.load.options import Choice, LoadQuestion
from htgs.files.load.series import Series
from htgs.files.load.stamps import Stamp, kind_of
from htgs.files.tabular import Cell, Row, is_blank, shown
from htgs.files.tabular.numbers import read_number
from htgs.files.tabular.parts import NUMBER, TEXT, sample
from htgs.files.tabular.remarks import STATISTIC, remarks
from htgs.files.tabular.units import units_in

_WHOLE_DAYS = {24 * days for days in (1, 2, 3, 4, 5, 6, 7, 12)}
_YEAR = re.compile(r"199\d|20[0-5]\d")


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


def ask_about_first_row(series: Series, stamps: dict[Row, Stamp], dates: list[date]) -> None:
    """Where counted rows just miss whole days, a lost or a stray first row would move every hour."""
    (first, stamp), table, column = next(iter(stamps.items())), series.table, series.column
    lacking = {21: 3, 22: 2, 23: 1, 1: -1}.get(len(stamps) % 24)
    changes = {way for day in dates for _, way in clock_changes(day)}
    if not lacking or len(stamps) == 1 or stamp.minute != 60 or lacking in changes:
        return
    is_numbered = series.axis.clock is not None and not table.turned
    if table.turned:
        before = table.grid.rows[first.index][: first.left]
    else:
        before = [table.grid.at(index, column.index) for index in range(first.index)]
    if lacking > 0 and before and _may_be_lost(before, is_numbered):
        row, index = (first.index, first.left - 1) if table.turned else (first.index - 1, column.index)
        holds = "is empty" if is_blank(before[-1]) else f'holds "{shown(before[-1])[:40]}"'
        doubt = f"{table.grid.place(row, index)}, just before them, {holds}"
    elif lacking < 0 and not is_numbered and (stray := _stray(series, list(stamps))):
        doubt = f"{shown(stray[column])} ({table.place(stray, column)}) may be a year, a date or a total"
    elif dates and series.axis.clock is None and len(stamps) in (23, 25):
        doubt = f"no clocks go {'forward' if lacking > 0 else 'back'} on {dates[0]}"
    else:
        return
    question = f'"{series.label}" has {len(stamps):,} values, not {len(stamps) + lacking:,}, and {doubt}.'
    choice = Choice(f"yes, the load has {len(stamps):,} values", True)
    raise LoadQuestion("clock_change", f"{question} Mend the file, unless that is right.", [choice])


def _may_be_lost(before: list[Cell], is_numbered: bool) -> bool:
    """Whether the last of the cells before the first value may be a value too, and no heading."""
    if is_numbered:
        return kind_of(before[-1]) == NUMBER
    text = shown(before[-1])
    is_only_heading = text[:1].isalpha() and kind_of(text) == TEXT and all(map(is_blank, before[:-1]))
    return not (is_only_heading or words.LOAD.found_in(text) or units_in(text))


def _stray(series: Series, rows: list[Row]) -> Row | None:
    """The row at either end, if it holds a year, or many times what the others do."""
    decimal = series.table.decimal_shown(sample(series.cells)) or "point"
    sizes = {row: read_number(row[series.column], decimal) or 0 for row in (*sample(rows), rows[-1])}
    if _YEAR.fullmatch(shown(rows[0][series.column])):
        return rows[0]
    return next((row for row in (rows[0], rows[-1]) if sizes[row] > 10 * median(sizes.values()) > 0), None)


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
