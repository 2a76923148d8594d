"""One day's rows as hourly values. A gap or a duplicate is named, unless a change of the clocks explains it."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import groupby
from statistics import fmean, quantiles
from typing import NamedTuple

from htgs.errors import Fault, InputError
from htgs.files.load.calendar import clock_changes
from htgs.files.load.options import Choice, LoadOptions, LoadQuestion
from htgs.files.load.series import is_fragment
from htgs.files.load.stamps import DAY_MINUTES, kind_of
from htgs.files.load.timeline import STEPS, Day, Point, Timeline, usual_step
from htgs.files.tabular import shown
from htgs.files.tabular.hours import clock
from htgs.files.tabular.numbers import read_number
from htgs.files.tabular.parts import NUMBER, TEXT
from htgs.text import amount, some_names

_FORWARD, _BACK = 1, -1
_MOST_FAULTS, _MOST_STRAYS = 30, 3
_PLACEHOLDERS = {-99, -999, -9999, -99999, -999999, -999.9, -999.99, -9999.9, -9999.99}


class Reading(NamedTuple):
    point: Point
    value: float


Slots = dict[int, list[Reading]]


class DayReader:
    """A slot is one period of the day, from 0."""

    def __init__(self, timeline: Timeline, day: Day, decimal: str, options: LoadOptions, notes: list[str]) -> None:
        self.timeline, self.day, self.options, self.notes = timeline, day, options, notes
        self.series = timeline.series
        values = [read_number(point.row[self.series.column], decimal) for point in day.points]
        if not any(value < 0 and value not in _PLACEHOLDERS for value in values if value):
            values = [None if value in _PLACEHOLDERS else value for value in values]
        self.readings = [Reading(p, value) for p, value in zip(day.points, values, strict=True) if value is not None]
        self.blanks = [point for point, value in zip(day.points, values, strict=True) if value is None]
        own_step = usual_step([reading.point.minute for reading in self.readings])
        has_own = not timeline.counted and own_step in STEPS and len(self.readings) > 20
        self.step = own_step if own_step and has_own else timeline.step
        self.per_hour = 60 // self.step

    def hourly(self) -> list[float]:
        """The mean of each hour, in the file's unit."""
        self.series.table.refuse_split_cells((point.row for point in self.day.points), is_fragment)
        first, second = self._passes()
        if second and not self._is_repeated_hour(first, second):
            self._drop_repeats()
            first, second = self._passes()
        length = self._length(first)
        missing = [slot for slot in range(length) if slot not in first]
        skipped = self._skipped(first, missing, length)
        repeated = sorted(second) if self._is_change(sorted(second), _BACK) and not skipped else []
        gaps, doubles = sorted(set(missing) - set(skipped)), sorted(set(second) - set(repeated))
        if gaps or doubles or any(len(readings) > len(first[slot]) for slot, readings in second.items()):
            self._refuse(gaps, doubles if gaps or doubles else repeated, first, second)
        periods = []
        for slot in (slot for slot in range(length) if slot not in skipped):
            periods += [first[slot], *(second[again] for again in repeated if slot == repeated[-1])]
        self._check_length(len(periods), bool(skipped or repeated))
        if self.series.axis.utc and len(periods) > DAY_MINUTES // self.step:
            periods.sort(key=lambda readings: self._utc(readings[0].point))
        if self.step < 60:
            self._note_strays(periods)
            self.notes.append(f"Each hour is the mean of its {self.step}-minute values.")
        if any(len(readings) > 1 for readings in periods):
            self.notes.append(f"Some rows lie between the {self.step}-minute steps. They count in their hour's mean.")
        hours = (periods[start : start + self.per_hour] for start in range(0, len(periods), self.per_hour))
        return [fmean(reading.value for readings in hour for reading in readings) for hour in hours]

    def _passes(self) -> tuple[Slots, Slots]:
        """By slot: each time's first row, and its later ones."""
        first: Slots = defaultdict(list)
        second: Slots = defaultdict(list)
        seen = set()
        for reading in sorted(self.readings, key=lambda r: (-(r.point.stamp.offset or 0), r.point.stamp.turn or 0)):
            minute = reading.point.minute
            (second if minute in seen else first)[minute // self.step].append(reading)
            seen.add(minute)
        return dict(first), dict(second)

    def _is_repeated_hour(self, first: Slots, second: Slots) -> bool:
        once_more = all(len(readings) <= len(first[slot]) for slot, readings in second.items())
        return once_more and self._is_change(sorted(second), _BACK)

    def _drop_repeats(self) -> None:
        """Where two downloads overlap, a row comes again with the same time and the same value."""
        names = self.series.table.holding(TEXT)
        once: dict[object, Reading] = {}
        for reading in self.readings:
            _, minute, stamp, row = reading.point
            once.setdefault((minute, stamp.offset, stamp.turn, reading.value, *(row[name] for name in names)), reading)
        kept = set(map(id, once.values()))
        if again := [reading.point.row for reading in self.readings if id(reading) not in kept]:
            places = some_names([self.series.table.place(row) for row in again], 1)
            self.notes.append(f"Counted once, as repeats with the same value: {places}.")
        self.readings = list(once.values())

    def _length(self, first: Slots) -> int:
        """In slots. Only an undated count sets its own horizon."""
        whole_day = DAY_MINUTES // self.step
        beyond = [slot for slot in first if slot >= whole_day]
        end = -(-(max(first, default=0) + 1) // self.per_hour) * self.per_hour
        if beyond == [whole_day] and not self.timeline.ending and not (self.timeline.counted and self._goes(_BACK)):
            self.notes.append("The closing value at 24:00 belongs to the next day, and was left out.")
            return whole_day
        if beyond and end == whole_day + self.per_hour and not any(r.value for slot in beyond for r in first[slot]):
            return whole_day  # room for a 25th hour, unused
        if self.timeline.counted and not self.series.axis.dates and len(self.timeline.days) == 1 and self.step == 60:
            rows = max(point.minute // 60 + 1 for point in self.day.points)
            return end if rows == 25 and end == 24 else rows
        return max(end, whole_day)

    def _goes(self, direction: int, hour: float | None = None) -> bool:
        """Whether the clocks may go that way on this day, about that hour."""
        offsets = [point.stamp.offset for point in self.day.points]
        if self.options.clock_change:
            return True
        if None not in offsets:
            return len(set(offsets)) > 1 or (hour == 0 and self._on_calendar(direction, hour))
        marks = {point.stamp.turn for point in self.day.points if kind_of(point.row[self.series.column]) == NUMBER}
        return (len(marks) > 1 and hour is not None) or self._on_calendar(direction, hour)

    def _on_calendar(self, direction: int, hour: float | None) -> bool:
        changes = (change for day in self.day.dates for change in clock_changes(day))
        return any(way == direction and (hour is None or abs(hour - at) <= 1) for at, way in changes)

    def _is_one_hour(self, slots: list[int]) -> bool:
        return len(slots) == self.per_hour and slots[-1] - slots[0] == self.per_hour - 1

    def _is_change(self, slots: list[int], direction: int) -> bool:
        return self._is_one_hour(slots) and self._goes(direction, slots[0] / self.per_hour)

    def _skipped(self, first: Slots, missing: list[int], length: int) -> list[int]:
        """The hour that a 23-hour day lacks. Some files write it as zero."""
        slots = missing or sorted(slot for slot in range(length) if not any(each.value for each in first[slot]))
        is_last = self._is_one_hour(slots) and slots[0] == 23 * self.per_hour and self.timeline.counted
        unstamped = is_last and not self.day.dates and not any(p.minute >= 23 * 60 for p in self.day.points)
        short = is_last and (self._goes(_FORWARD) or (unstamped and len(self.timeline.days) == 1))
        return slots if short or self._is_change(slots, _FORWARD) else []

    def _check_length(self, periods: int, changed: bool) -> None:
        hours = periods // self.per_hour
        if changed or (hours == 25 and self._goes(_BACK)):
            self.notes.append(f"The day has {hours} hours: the clocks go {'forward' if hours < 24 else 'back'}.")
        elif hours > 24 and self.series.axis.dates:
            raise InputError(
                Fault(f"has {hours} hours, but no clocks go back that day; is one a duplicate?", place=self._where)
            )
        elif hours != 24:
            self.notes.append(f"The load has {hours:,} hours, not 24.")
        elif self._lacks_second_pass():
            raise InputError(Fault("the clocks go back, but the repeated hour has only one value", place=self._where))

    def _lacks_second_pass(self) -> bool:
        offsets = [point.stamp.offset for point in sorted(self.day.points, key=lambda point: point.minute)]
        if offsets[1] is not None and offsets[-2] is not None:
            return offsets[1] > offsets[-2]
        filled = {reading.point.minute for reading in self.readings}
        again = [point.minute for point in self.blanks if point.minute in filled and not self.series.table.turned]
        return any(self._on_calendar(_BACK, minute // 60) for minute in again)

    def _utc(self, point: Point) -> tuple[int, int]:
        stamp = self.series.axis.utc.stamp(point.row) if self.series.axis.utc else None
        day = stamp.date.read(self.timeline.order) if stamp and stamp.date else None
        return (day.toordinal(), stamp.minute or 0) if day and stamp else (0, 0)

    def _note_strays(self, periods: list[list[Reading]]) -> None:
        """An hour's mean would hide a placeholder or a slip among its rows."""
        readings = [reading for period in periods for reading in period]
        low, usual, high = quantiles([reading.value for reading in readings], n=4)
        strays = [each for each in readings if low > usual / 2 > 0 and not low / 4 <= each.value <= high * 4]
        for stray in strays[:_MOST_STRAYS]:
            place = self.series.table.place(stray.point.row, self.series.column)
            self.notes.append(f"Check {place}: {amount(stray.value)} is far from the usual {amount(usual)}.")

    def _refuse(self, gaps: list[int], doubles: list[int], first: Slots, second: Slots) -> None:
        faults = [*self._gap_faults(gaps)]
        for run in _runs(doubles):
            places = (self.series.table.place(r.point.row) for r in (first[run[0]][0], *second[run[0]][:3]))
            faults.append(Fault(f"{self._span(run)} is duplicated ({' and '.join(places)})", place=self._where))
        slots = gaps or doubles
        if (
            not self.day.dates
            and not (gaps and doubles)
            and self._is_one_hour(slots)
            and 0 < slots[0] <= 3 * self.per_hour
        ):
            choice = Choice(f"yes, the day has {23 if gaps else 25} hours", True)
            if not self.options.clock_change:
                raise LoadQuestion("clock_change", f"{faults[0]}. Mend the file, unless the clocks changed.", [choice])
        raise InputError(faults[:_MOST_FAULTS])

    def _gap_faults(self, gaps: list[int]) -> Iterator[Fault]:
        blanks = {point.minute // self.step: point.row for point in reversed(self.blanks)}
        for run in _runs(gaps):
            cause = f"{self._span(run)} is missing"
            if row := next((blanks[slot] for slot in run if slot in blanks), None):
                cell = shown(row[self.series.column])
                holds = "is empty" if not cell else f'holds "{cell}"' + ", not a number" * (kind_of(cell) == TEXT)
                cause += f" ({self.series.table.place(row, self.series.column)} {holds})"
            yield Fault(cause, place=self._where)

    @property
    def _where(self) -> str:
        day = self.day.key if self.series.axis.dates and self.day.label else self.day.label
        return ", ".join(filter(None, (f'"{self.series.label}"', day)))

    def _span(self, slots: list[int]) -> str:
        """On the clock, and by number too where that is how the file has it."""
        start, end = slots[0] * self.step, (slots[-1] + 1) * self.step
        span = f"{clock(start)}–{clock(end)}"
        if not self.series.axis.counted:
            return f"the load for {span}"
        numbers = "–".join(dict.fromkeys(str(slot + self.timeline.ending) for slot in (slots[0], slots[-1])))
        noun = ("hour" if self.step == 60 else "period") + "s" * (len(slots) > 1)
        return f"the load for {noun} {numbers}" + f" ({span})" * (end <= DAY_MINUTES)


def _runs(slots: list[int]) -> list[list[int]]:
    return [[slot for _, slot in run] for _, run in groupby(enumerate(slots), lambda pair: pair[1] - pair[0])]
