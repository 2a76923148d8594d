"""One cell as a date, a time of day, or both."""

import re
from dataclasses import dataclass, replace
from datetime import date, datetime, timedelta
from functools import lru_cache

from htgs.files.load.words import plain
from htgs.files.tabular.grid import Cell, is_missing
from htgs.files.tabular.numbers import is_number
from htgs.files.tabular.parts import BLANK, CLOCK, DATE, MOMENT, NUMBER, TEXT

DAY_MINUTES = 1440
_YEAR_MONTH_DAY = {"day-first": (2, 1, 0), "month-first": (2, 0, 1), "year-first": (0, 1, 2)}
DATE_ORDERS = tuple(_YEAR_MONTH_DAY)
_MONTHS = (
    "jan|ene|gen",
    "feb|fev",
    "mar|mrz|mrt|maa",
    "apr|avr|abr",
    "may|mai|mag|mei",
    "jun|juin|giu",
    "jul|juil|lug",
    "aug|aou|ago",
    "sep|set",
    "oct|okt|ott|out",
    "nov",
    "dec|dez|dic",
)
WEEKDAY = re.compile(
    r"\b(?:mon|tues?|wed(?:nes)?|thu(?:rs?)?|fri|sat(?:ur)?|sun)(?:day)?\b\.?|\([月火水木金土日一二三四五六월화수목금토일]\)"
    r"|(?:星期|週|周)[一二三四五六日天]|[月火水木金土日]曜日?|\b(?:montag|dienstag|mittwoch|donnerstag|freitag|samstag|sonntag)\b"
    r"|\b(?:lundi|mardi|mercredi|jeudi|vendredi|samedi|dimanche|lunes|martes|mi[eé]rcoles|jueves|viernes)\b|^(?:mo|di|mi|do|fr|sa|so)\b\.?",
    re.IGNORECASE,
)
_NAME = r"[^\W\d_]{3,10}\.?"
_DATE = re.compile(
    r"(?<![\d.])(?:(?P<y>\d{4}|1\d\d) ?[-/.年년] ?(?P<m>\d\d?) ?[-/.月월] ?(?P<d>\d\d?)(?:[日일.](?!\d))?"
    r"|(?P<a>\d\d?)(?P<mark>[-/.]) ?(?P<b>\d\d?)(?P=mark) ?(?P<c>\d{4}|\d\d)"
    rf"|(?P<d2>\d\d?)(?:st|nd|rd|th|er|\.)?[-/ ]?(?:de )?(?P<m2>{_NAME})[-/, ]{{0,2}}(?:de )?(?P<y2>\d{{4}}|\d\d(?!:))"
    rf"|(?P<m3>{_NAME})[-/ ](?P<d3>\d\d?)(?:st|nd|rd|th)?[-/, ]{{1,2}}(?P<y3>\d{{4}})"
    rf"|(?P<y4>\d{{4}})[-/ ](?P<m4>{_NAME})[-/ ](?P<d4>\d\d?)"
    r"|(?P<y5>(?:19|20)\d\d)(?P<m5>\d\d)(?P<d5>\d\d)(?=[T _]\d))(?!\d)"
)
_YEARLESS = re.compile(rf"(?:\d\d?/\d\d?|\d\d?月\d\d?日|\d\d?\.\d\d?\.|\d\d?[- ]{_NAME}|{_NAME} \d\d?,?) (?=\d\d?:)")
_TIME = re.compile(
    r"(?P<label>(?:hour|hr|he|hb|h|hora|heure|stunde|ora)(?: ?(?:ending|beginning))?[ _.]?|第)?"
    r"(?P<early>上午|午前|오전)?(?P<late>下午|午後|오후)? ?"
    r"(?P<hour>\d\d?)(?P<pass>[ab](?![a-z.]))?"
    r"(?:(?P<mark>[:.]| ?[h時时点點시] ?|)(?P<minute>[0-5]\d)[分분]?(?:[:.]?(?P<second>[0-5]\d)(?:[.,]\d+)?)?)?"
    r"(?P<suffix> ?(?:h|hrs?|uhr|時台?|时|点|點|시)(?![a-z]))? ?(?P<half>[ap])?(?(half)\.? ?m\b\.?)"
    r" ?\(?(?P<zone>z|utc|gmt|[a-z]{1,3}[sd]?t|me[sz]z?)?(?: ?(?P<offset>[+-]\d\d?(?::?\d\d)?))?\)?"
    r" ?(?P<again>\(?[*xab]\)?)?",
    re.IGNORECASE,
)
_PLAIN_MOMENT = re.compile(r"(\d+[-/.]\d+[-/.]\d+)[ T](\d\d?:\d\d(?::\d\d)?(?: [AP]M)?)")
_REWORDINGS = {
    re.compile(r"^(\d\d?:[\d:]+(?: ?[AP]M)?),? (\d\S{5,9})$"): r"\2 \1",  # the time before the date
    re.compile(rf"^({_NAME} \d\d?) (\d\d:[\d:]+(?: [A-Z]+)?) (\d{{4}})$"): r"\1 \3 \2",  # the year after the time
    re.compile(r"(?:12 ?)?\bnoon\b", re.IGNORECASE): "12:00 pm",
    re.compile(r"(?:12 ?)?\bmidnight\b", re.IGNORECASE): "12:00 am",
}
_RANGE_MARK = re.compile(r" ?(?:[-–—~〜/]|\bto\b|\bbis\b|\bà\b) ?")
_SUMMER_ZONES = re.compile(r"[a-z]{1,2}dt|[cew]est|bst|mesz")
_LONGEST = 90


@dataclass(frozen=True)
class WrittenDate:
    """Its three numbers as written, and their order where the writing settles it."""

    numbers: tuple[int, int, int]
    order: str | None = None
    dotted: bool = False  # as in 15.07.2025, which goes with decimal commas

    def read(self, order: str) -> date | None:
        year, month, day = (self.numbers[place] for place in _YEAR_MONTH_DAY[self.order or order])
        year = _common_era(year)
        try:
            return date(year, month, day) if 1900 < year < 2200 else None
        except ValueError:
            return None


def _common_era(year: int) -> int:
    if year < 100:
        return year + (2000 if year < 70 else 1900)
    if year < 200:
        return year + 1911  # Taiwan's calendar
    return year - 543 if year > 2400 else year  # Thailand's


@dataclass(frozen=True)
class Stamp:
    date: WrittenDate | None = None
    minute: int | None = None  # since midnight
    side: str | None = None  # "beginning" or "ending", where the cell says so
    counted: bool = False  # an hour's number, such as H7, and not a time on the clock
    offset: int | None = None  # minutes ahead of UTC
    turn: int | None = None  # 0 or 1, where the cell says which of a repeated hour's two passes it is


def written(day: date) -> WrittenDate:
    return WrittenDate((day.year, day.month, day.day), "year-first")


def stamp_at(moment: datetime, offset: int | None = None) -> Stamp:
    moment += timedelta(seconds=30)
    return Stamp(written(moment), moment.hour * 60 + moment.minute, offset=offset)


@lru_cache(maxsize=4096)
def read_stamp(text: str) -> Stamp | None:
    """A span, such as 00:00 - 01:00, gives its beginning. A bare number gives None."""
    if len(text) > _LONGEST:
        return None
    if parts := _PLAIN_MOMENT.fullmatch(text):  # a long file repeats each part, so that they come from the cache
        on, at = map(read_stamp, parts.groups())
        return Stamp(on.date, at.minute) if on and at else None
    text = WEEKDAY.sub("", text).strip(" ,")
    for pattern, usual in _REWORDINGS.items():
        text = pattern.sub(usual, text)
    if not any(map(str.isdigit, text)):
        return None
    found = _DATE.match(text)
    day = _written_date(found) if found else None
    if found and day:
        text = re.sub(r"^(?:[T_:,; ]|- |at |klo |kl\.? ?)+", "", text[found.end() :])
        if not text:
            return Stamp(day)
    elif yearless := _YEARLESS.match(text):
        text = text[yearless.end() :]
    clock = _span(text, dated=bool(day)) or _time(text, bare=bool(day))
    return replace(clock, date=day) if clock else None


def kind_of(cell: Cell) -> str:
    if not isinstance(cell, str) or is_number(cell):
        return NUMBER
    if is_missing(cell):
        return BLANK
    if stamp := read_stamp(cell):
        return CLOCK if stamp.date is None else DATE if stamp.minute is None else MOMENT
    return TEXT


def dates_in(text: str) -> list[WrittenDate]:
    """The dates within a title."""
    return list(dict.fromkeys(filter(None, map(_written_date, _DATE.finditer(text)))))


def _written_date(found: re.Match[str]) -> WrittenDate | None:
    if found["a"]:
        dotted = found["mark"] == "."
        numbers = (int(found["a"]), int(found["b"]), int(found["c"]))
        day = WrittenDate(numbers, "day-first" if dotted and numbers[1] <= 12 else None, dotted)
    else:
        form = next(form for form in ("", "2", "3", "4", "5") if found[f"y{form}"])
        day = WrittenDate((int(found[f"y{form}"]), _month(found[f"m{form}"]), int(found[f"d{form}"])), "year-first")
    return day if any(map(day.read, DATE_ORDERS)) else None


def _month(text: str) -> int:
    if text.isdecimal():
        return int(text)
    return next((number for number, names in enumerate(_MONTHS, 1) if re.match(names, plain(text))), 0)


def _span(text: str, dated: bool) -> Stamp | None:
    for mark in _RANGE_MARK.finditer(text):
        left, right = text[: mark.start()], text[mark.end() :]
        begins, ends = _time(left, bare=True), read_stamp(right) or _time(right, bare=True)
        if begins is None or ends is None or begins.minute is None or ends.minute is None:
            continue
        lasts = (ends.minute - begins.minute) % DAY_MINUTES
        # In 04:00:00-05:00 the second part is an offset from UTC.
        is_offset = (
            dated and mark[0] == "-" and (left.count(":") > right.count(":") or left.count(":") == 1 != lasts / 60)
        )
        if ends.date or (not is_offset and (lasts <= 60 or lasts == 120 or mark[0] != "-")):
            one_based = begins.minute % 5 == 1 and lasts % 5 == 4  # 00:01 - 01:00
            return replace(begins, minute=begins.minute - one_based, side="beginning", counted=False)
    return None


def _time(text: str, bare: bool) -> Stamp | None:
    """`bare` takes 7, 0700 and 7.00 for times too, which on their own are numbers."""
    found = _TIME.fullmatch(text)
    if not found:
        return None
    clock = found["half"] or found["early"] or found["late"] or (found["mark"] or "").strip(". ")
    label, again = (found["label"] or "").lower(), (found["pass"] or found["again"] or "").strip("()").lower()
    if not (bare or clock or label or found["suffix"] or (again and not found["minute"])):
        return None
    hour = int(found["hour"])
    if found["half"] or found["early"] or found["late"]:
        hour = hour % 12 + 12 * bool(found["late"] or (found["half"] or "").lower() == "p") if hour <= 12 else hour
    minute = hour * 60 + int(found["minute"] or 0) + (int(found["second"] or 0) >= 30)
    if hour > 25 and not label:
        return None
    zone = (found["zone"] or "").lower()
    turn = int(again != "a") if again else int(not _SUMMER_ZONES.fullmatch(zone)) if zone else None
    side = "ending" if label.strip(" _.") == "he" or "ending" in label else "beginning" if "b" in label else None
    return Stamp(None, minute, side, not clock and not found["minute"], _offset(zone, found["offset"]), turn)


def _offset(zone: str, text: str | None) -> int | None:
    if not text:
        return 0 if zone in ("z", "utc") else None
    digits = text[1:].replace(":", "")
    hours, minutes = (digits, "0") if len(digits) <= 2 else (digits[:-2], digits[-2:])
    return (int(hours) * 60 + int(minutes)) * (-1 if text[0] == "-" else 1)
