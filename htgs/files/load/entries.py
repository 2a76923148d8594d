"""A series' rows with their times, without the titles, totals and notes among them."""

import re
from collections import Counter
from dataclasses import replace
from typing import NamedTuple

from htgs.errors import Fault, InputError
from htgs.files.load.series import Series
from htgs.files.load.stamps import Stamp
from htgs.files.load.table import NUMBER, TEXT, Row, kind_of, sample, shown
from htgs.files.tabular.numbers import decimal_shown
from htgs.files.tabular.remarks import STATISTIC, remarks

_WHOLE_DAYS = {24 * count for count in (1, 2, 3, 4, 5, 6, 7, 12)}


class Entry(NamedTuple):
    stamp: Stamp
    row: Row


def entries_of(series: Series, notes: list[str]) -> list[Entry]:
    """In the file's order. Rows with no time of day are numbered."""
    rows, stamps = series.table.rows, series.axis.stamps
    entries = [Entry(stamp, rows[index]) for index in series.rows if (stamp := stamps[index])]
    untimed = [rows[index] for index in series.rows if not stamps[index]]
    left_out = [row for row in untimed if kind_of(row.at(series.column)) == NUMBER]
    if series.axis.clock is None:
        _refuse_unknown_clock(series)
        notes.append("The rows have no times, so they were taken in order from midnight.")
        cells = {at: dict(enumerate(row.cells)) for at, (_, row) in enumerate(entries)}
        marked = remarks(cells, decimal_shown(series.cells) or "point", "statistics")
        totals = {at for at in marked if kind_of(entries[at].row.at(series.column)) == NUMBER}
        left_out += [entries[at].row for at in sorted(totals)]
        entries = _numbered(_without_spacing(series, [each for at, each in enumerate(entries) if at not in totals]))
    else:
        _refuse_unreadable_times(series, left_out, not series.axis.dates and len(entries) % 24 != 0)
    if not entries:
        raise InputError(f'"{series.label}" has no row with both a time and a value.')
    if places := list(dict.fromkeys(series.table.grid.place(row.index_in_grid) for row in left_out)):
        more = f" and {len(places) - 3:,} more" if len(places) > 3 else ""
        notes.append(f"Left out as totals or notes: {'; '.join(places[:3])}{more}.")
    return entries


def _refuse_unknown_clock(series: Series) -> None:
    """Rows whose times are in an unknown form may be in any order, and of any length."""
    table = series.table
    for column in (column for column, kind in enumerate(table.kinds) if kind == TEXT):
        rows = [row for row in sample(table.rows) if re.search(r"\d:\d\d", shown(row.at(column)))]
        if len({row.at(column) for row in rows}) >= 12:
            cause = f'"{shown(rows[0].at(column))[:60]}" is not a time that can be read; write it as 2025-07-15 13:00'
            raise InputError(Fault(cause, place=table.place(rows[0], column)))


def _refuse_unreadable_times(series: Series, rows: list[Row], may_be_short: bool) -> None:
    """A row with a value and no time is a note, unless it has something like a time or the day may need it."""
    faults = {}
    for row in rows:
        parts = [shown(row.at(column)) for column in sorted(series.axis.used)]
        text = " ".join(parts).strip()
        mistyped = all(parts) and sum(map(str.isdigit, text)) >= max(sum(map(str.isalpha, text)), 1)
        if (mistyped or may_be_short) and not STATISTIC.search(" ".join(map(shown, row.cells[:50]))):
            place = series.table.grid.place(row.index_in_grid)
            cause = f'"{text[:60]}" is not a date or time that can be read' if text else "has a value but no time"
            faults[place] = Fault(cause, place=place)
    if faults:
        raise InputError(list(faults.values())[:20])


def _without_spacing(series: Series, entries: list[Entry]) -> list[Entry]:
    """An empty line in a bare list is a gap, unless the list is whole without it."""

    def is_footnote(row: Row) -> bool:
        text = shown(row.at(series.column))
        is_prose = kind_of(text) == TEXT and sum(map(str.isalpha, text)) > len(text) / 2
        return is_prose or (not text and NUMBER not in map(kind_of, row.cells) and not series.axis.dates)

    end = len(entries)
    while end and is_footnote(entries[end - 1].row):
        end -= 1
    filled = [entry for entry in entries[:end] if any(cell != "" for cell in entry.row.cells)]
    return filled if len(filled) in _WHOLE_DAYS or len(filled) <= (end + 1) / 2 else entries[:end]


def _numbered(entries: list[Entry]) -> list[Entry]:
    counts: Counter[object] = Counter()
    numbered = []
    for stamp, row in entries:
        counts[stamp.date] += 1
        numbered.append(Entry(replace(stamp, minute=counts[stamp.date] * 60, counted=True), row))
    return numbered
