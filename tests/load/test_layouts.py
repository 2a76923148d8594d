"""One load, written in any mix of the usual habits, is read rightly or asked about: never read as another load."""

import csv
import io
import random
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest

from htgs.files.load import LoadOptions, LoadQuestion, read_load

DAYS = [
    ("Asia/Taipei", (2025, 7, 15)),
    ("Asia/Taipei", (2025, 4, 3)),
    ("Asia/Taipei", (2024, 12, 31)),
    ("Europe/Berlin", (2025, 3, 30)),
    ("Europe/Berlin", (2025, 10, 26)),
    ("America/New_York", (2025, 3, 9)),
    ("America/New_York", (2025, 11, 2)),
]
DATES = ["%Y-%m-%d", "%Y/%m/%d", "%d.%m.%Y", "%d/%m/%Y", "%m/%d/%Y", "%d-%b-%y", "%b %d, %Y", "%Y年%m月%d日"]
CLOCKS = ["%H:%M", "%H:%M:%S", "%I:%M %p"]
TIMES = ["beginning", "ending", "apart", "span", "from and to", "offset", "numbered"]
MW_PER_UNIT = {"MW": 1, "kW": 0.001, "GW": 1000, "MWh": 1, "kWh": 0.001, "万kW": 10}


@dataclass
class Habits:
    zone: ZoneInfo
    day: datetime
    days_around: int
    minutes: int
    date: str
    clock: str
    time: str
    unit: str
    separator: str
    decimal: str
    grouped: bool
    titled: bool
    latest_first: bool


def habits(rng):
    zone, day = rng.choice(DAYS)
    choices = ([0, 1], [10, 15, 30, 60], DATES, CLOCKS, TIMES, list(MW_PER_UNIT), ",;\t", ["point", "comma"])
    way = Habits(ZoneInfo(zone), datetime(*day), *map(rng.choice, choices), *(rng.random() < 0.3 for _ in range(3)))
    way.grouped &= (way.separator, way.decimal) != (",", "comma")  # between commas, 8.420 is rightly read as 8.42
    return way


def hour_starts(way, days_later):
    first, last = (
        (way.day + timedelta(days=days_later + more)).replace(tzinfo=way.zone).astimezone(UTC) for more in (0, 1)
    )
    return [first + timedelta(hours=hour) for hour in range((last - first) // timedelta(hours=1))]


def time_cells(way, start, number):
    begins, ends = (moment.astimezone(way.zone) for moment in (start, start + timedelta(minutes=way.minutes)))
    both = f"{way.date} {way.clock}"
    return {
        "beginning": {"Time": f"{begins:{both}}"},
        "ending": {"Time": f"{ends:{both}}"},
        "apart": {"Date": f"{begins:{way.date}}", "Time": f"{begins:{way.clock}}"},
        "span": {"Interval": f"{begins:{both}} - {ends:{both}}"},
        "from and to": {"Date": f"{begins:{way.date}}", "From": f"{begins:{way.clock}}", "To": f"{ends:{way.clock}}"},
        "offset": {"Time": begins.isoformat()},
        "numbered": {"Date": f"{begins:{way.date}}", "Period": number},
    }[way.time]


def figure(way, mw):
    value = mw / MW_PER_UNIT[way.unit] * (way.minutes / 60 if way.unit.endswith("h") else 1)
    text = f"{value:{',' * way.grouped}.3f}".rstrip("0").rstrip(".")
    return text if way.decimal == "point" else text.translate(str.maketrans(",.", ".,"))


def written(way, rng):
    """The file, and the load of its middle day."""
    rows, loads = [], {}
    for later in range(-way.days_around, way.days_around + 1):
        starts = hour_starts(way, later)
        loads[later] = [12 * rng.randrange(600, 1000) for _ in starts]
        periods = [(start, minute) for start in starts for minute in range(0, 60, way.minutes)]
        for number, (start, minute) in enumerate(periods, 1):
            load = {f"Load ({way.unit})": figure(way, loads[later][starts.index(start)]), "Price": rng.randrange(90)}
            rows.append(time_cells(way, start + timedelta(minutes=minute), number) | load)
    text = io.StringIO()
    text.write("System load report\n\n" * way.titled)
    body = [row.values() for row in rows][:: -1 if way.latest_first else 1]
    csv.writer(text, delimiter=way.separator).writerows([rows[0], *body])
    return text.getvalue().encode(), loads[0]


@pytest.mark.parametrize("seed", range(150))
def test_any_mix_of_habits(seed):
    rng = random.Random(seed)
    way = habits(rng)
    content, load = written(way, rng)
    options = LoadOptions(day=f"{way.day:%Y-%m-%d}")
    try:
        profile = read_load(content, options)
    except LoadQuestion:
        profile = read_load(content, options.answered(decimal=way.decimal))
    assert profile.load_mw == pytest.approx(load), way
