"""From a file and the answers given so far to load profiles, or to the next question."""

import os
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from statistics import median
from typing import TypeVar

from htgs.errors import Fault, InputError
from htgs.files.disk import read_bytes
from htgs.files.load.calendar import asked_date, day_label
from htgs.files.load.choosing import choose, column_question
from htgs.files.load.hours import DayReader
from htgs.files.load.options import Choice, LoadOptions, LoadProfile, LoadQuestion
from htgs.files.load.series import Series, find_series
from htgs.files.load.stamps import DAY_MINUTES, WEEKDAY, dates_in
from htgs.files.load.timeline import Day, Timeline, timeline_of
from htgs.files.load.values import decimal_mark, mw_per_unit
from htgs.files.tabular import Grid, read_grids, tidy
from htgs.scenario.fields import LARGEST_NUMBER, MAX_HOURS
from htgs.text import amount, hour_ranges

Source = bytes | str | os.PathLike[str]
MAX_DAYS = 7
T = TypeVar("T")


def read_load(source: Source, options: LoadOptions | None = None) -> LoadProfile:
    """One day's hourly MW from a file's bytes, a path object or pasted text.

    Raises LoadQuestion where the file can be read in several ways, and InputError where it cannot be read at all.
    """
    return LoadFile(source).profile(options or LoadOptions())


def read_load_days(source: Source, options: LoadOptions | None = None, days: Sequence[str] = ()) -> list[LoadProfile]:
    """Up to a week of days: those named, or all that the file holds."""
    return LoadFile(source).profiles(options or LoadOptions(), days)


class LoadFile:
    """A file taken apart once, to be read with any options."""

    def __init__(self, source: Source) -> None:
        grids = read_grids(read_bytes(source) if isinstance(source, os.PathLike) else source)
        self._series = find_series([_tidied(grid) for grid in grids if not grid.hidden])
        self._timelines: dict[tuple[object, LoadOptions], tuple[Timeline, list[str]]] = {}

    @property
    def in_utc(self) -> bool:
        return any(axis.in_utc for axis in {series.axis for series in self._series})

    def column_question(self) -> LoadQuestion | None:
        """Every choice of column, whether or not a reading would ask."""
        return column_question(self._series, "Which is the load?") if len(self._series) > 1 else None

    def profile(self, options: LoadOptions) -> LoadProfile:
        notes: list[str] = []
        chosen = choose(self._series, options.columns, lambda series: self._on_day(series, options), notes)
        return self._added(chosen, options, notes)

    def profiles(self, options: LoadOptions, days: Sequence[str] = ()) -> list[LoadProfile]:
        notes: list[str] = []
        chosen = [each for each in self._series if _names_a_day(each)]
        if options.columns or not 1 < len(chosen) <= MAX_DAYS:
            chosen = choose(self._series, options.columns, lambda series: series, notes)
        if len(chosen) > 1 and (not chosen[0].axis.dates or chosen[0].table is not chosen[1].table):
            return [self._added([series], options, [*notes]) for series in _within_a_week(chosen)]
        timeline = self._timeline(chosen[0], options, [])
        whole = _whole_days(timeline, notes)
        if not days and len(whole) > MAX_DAYS:
            raise _day_question(whole, f"The file holds {len(whole):,} days. Which of them, up to {MAX_DAYS}?")
        keys = _within_a_week(sorted(set(days), key=lambda key: (len(key), key))) or [day.key for day in whole]
        if len(keys) == 1 and not days:
            return list(_cut_into_days(self._added(chosen, options, notes)))
        return [self._added(chosen, options.answered(day=key), [*notes]) for key in keys]

    def _timeline(self, series: Series, options: LoadOptions, notes: list[str]) -> Timeline:
        # The day that is asked for matters here only where it settles the order of day and month, or cuts a count.
        written = series.first_date
        day = options.day if written is None or written.order is None else None
        # The columns of a table with its own dates and times share one.
        whose = (series.axis, series.key) if series.axis.dates and series.axis.clock else series
        key = (whose, options.model_copy(update={"columns": (), "scale": None, "day": day}))
        if key not in self._timelines:
            own_notes: list[str] = []
            self._timelines[key] = (timeline_of(series, key[1], own_notes), own_notes)
        timeline, own_notes = self._timelines[key]
        notes += own_notes
        return replace(timeline, series=series)

    def _on_day(self, series: list[Series], options: LoadOptions) -> list[Series]:
        """Where days stand side by side or on sheets of their own, the day chooses among them."""
        asked = asked_date(options)

        def holds_day(each: Series) -> bool:
            try:
                return any(asked in day.dates for day in self._timeline(each, options, []).days)
            except InputError:
                return True

        differ = len({(each.table, each.own_date) for each in series}) > 1
        return (list(filter(holds_day, series)) if asked and differ else []) or series

    def _added(self, chosen: list[Series], options: LoadOptions, notes: list[str]) -> LoadProfile:
        parts = [self._read(series, options, notes) for series in chosen]
        if len({len(part.load_mw) for part in parts}) > 1 or len({part.day for part in parts}) > 1:
            raise InputError("The chosen columns cover different days or hours, so they cannot be added.")
        load = [round(sum(values), 6) + 0.0 for values in zip(*(part.load_mw for part in parts), strict=True)]
        name = (
            " + ".join(series.label for series in chosen) if len(chosen) < 6 else f"the sum of {len(chosen):,} columns"
        )
        _check(load, name)
        notes += _doubts(load)
        label = parts[0].label or (name if len(self._series) > 1 and _names_a_day(chosen[0]) else "")
        return LoadProfile(load, label, parts[0].day, tuple(dict.fromkeys(notes)))

    def _read(self, series: Series, options: LoadOptions, notes: list[str]) -> LoadProfile:
        timeline = self._timeline(series, options, notes)
        day = _chosen_day(timeline, options, notes)
        reader = DayReader(timeline, day, decimal_mark(series, options, notes), options, notes)
        values = reader.hourly()
        factor = mw_per_unit(series, reader.step, reader.step > timeline.step, options, notes)
        known = day.dates[0] if len(day.dates) == 1 else None
        return LoadProfile([value * factor for value in values], day_label(known) if known else day.label, known)


def _tidied(grid: Grid) -> Grid:
    return replace(grid, rows=[[tidy(cell) if isinstance(cell, str) else cell for cell in row] for row in grid.rows])


def _names_a_day(series: Series) -> bool:
    return not series.axis.dates and bool(WEEKDAY.search(series.label) or dates_in(series.label))


def _within_a_week(days: list[T]) -> list[T]:
    if len(days) > MAX_DAYS:
        raise InputError(f"{len(days):,} days were chosen, but a week has at most {MAX_DAYS}.")
    return days


def _cut_into_days(profile: LoadProfile) -> Iterator[LoadProfile]:
    hours = len(profile.load_mw)
    if hours <= 24 or hours % 24:
        yield profile
        return
    for number, start in enumerate(range(0, hours, 24), 1):
        yield replace(profile, load_mw=profile.load_mw[start : start + 24], label=f"day {number}", day=None)


def _whole_days(timeline: Timeline, notes: list[str]) -> list[Day]:
    """Without the few hours that some downloads add at either end."""
    days = timeline.days
    ends = [day for day in (days[0], days[-1]) if len(day.points) * timeline.step <= DAY_MINUTES / 4]
    whole = [day for day in days if not any(day is end for end in ends)]
    if whole and len(whole) < len(days):
        notes.append(f"Left out: the few rows of {' and '.join(day.label or day.key for day in ends)}.")
    return whole or days


def _day_question(days: list[Day], question: str) -> LoadQuestion:
    return LoadQuestion("day", question, [Choice(day.label or day.key, day.key) for day in days])


def _chosen_day(timeline: Timeline, options: LoadOptions, notes: list[str]) -> Day:
    if options.day is None:
        whole = _whole_days(timeline, notes)
        if len(whole) > 1:
            too_long = f", more than {MAX_HOURS} hours" * (len(whole) > MAX_DAYS and not whole[0].dates)
            raise _day_question(whole, f"The file holds {len(whole):,} days{too_long}. Which one?")
        return whole[0]
    asked = asked_date(options)
    for day in timeline.days:
        if asked in day.dates or (day.key == options.day.lstrip("0") and not day.dates):
            return replace(day, dates=[asked]) if asked else day
    if asked and len(timeline.days) == 1 and not timeline.days[0].dates:
        if (hours := len(timeline.days[0].points) * timeline.step // 60) >= 2 * 23:
            raise InputError(f"The file has {hours:,} hours but no dates, so {asked} cannot be found in it.")
        notes.append(f"The file has no date, so it was taken to be {asked}.")
        return replace(timeline.days[0], dates=[asked])
    raise _day_question(_whole_days(timeline, []), f"The file has no rows for {options.day}. Which day?")


def _check(load: list[float], name: str) -> None:
    if len(load) > MAX_HOURS:
        raise InputError(
            f"The load has {len(load):,} hours; the most is {MAX_HOURS}. Choose a day by its number, or cut some."
        )
    if negative := [hour for hour, value in enumerate(load, 1) if value < 0]:
        raise InputError(Fault(f"is negative in {hour_ranges(negative)}, which a load cannot be", place=f'"{name}"'))
    if max(load) > LARGEST_NUMBER:
        raise InputError(Fault(f"reaches {max(load):.3g} MW, which a load cannot", place=f'"{name}"'))


def _doubts(load: list[float]) -> Iterator[str]:
    usual = median(load)
    if zero := [hour for hour, value in enumerate(load, 1) if value == 0]:
        yield f"Check {hour_ranges(zero)}: the load is 0."
    if len(load) > 12 and all(earlier < later for earlier, later in pairwise(load)):
        yield "Check the values: they rise in every hour, as a running total does."
    if odd := [hour for hour, value in enumerate(load, 1) if value and not usual / 4 <= value <= usual * 4]:
        yield f"Check {hour_ranges(odd)}: the load is far from its usual {amount(usual)} MW."
