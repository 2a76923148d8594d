"""Whatever is done to a file, the reader gives a load or a clear error, and never a load with an hour lost."""

import math
import random
from datetime import datetime, timedelta

import pytest
from hypothesis import given
from hypothesis import strategies as st

from htgs.errors import InputError
from htgs.files.load import LoadFile, LoadOptions, LoadQuestion, read_load
from tests.load.samples import FOLDER, READABLE

SCRAPS = [
    *(bytes([code]) for code in b',;\t\n" .:-/09\x00\xff'),
    *(
        text.encode()
        for text in ("24:00", "1e99", "-1", "N/A", "Total", "9999-12-31", "01/01/01", "²", "٣", "MWh", "Z")
    ),
    b"9" * 400,
]


def spoilt(content, rng):
    lines = content.split(b"\n")
    for _ in range(rng.randint(1, 4)):
        at = rng.choice([0, len(lines) - 1, rng.randrange(len(lines))])
        cut = rng.randint(0, len(lines[at]))
        lines[at : at + 1] = rng.choice(
            [
                [b""],
                [lines[at]] * 2,
                [lines[at][:cut]],
                [lines[at][:cut] + rng.choice(SCRAPS) + lines[at][cut + rng.randint(0, 3) :]],
            ]
        )
    if rng.random() < 0.2:
        lines = lines[: rng.randint(1, len(lines))]
    if rng.random() < 0.1:
        rng.shuffle(lines)
    content = b"\n".join(lines)
    return content.replace(rng.choice(SCRAPS), rng.choice(SCRAPS[:-1])) if rng.random() < 0.2 else content


def read_answering_at_random(content, rng):
    file, options = LoadFile(content), LoadOptions()
    for _ in range(10):
        try:
            return file.profiles(options) if rng.random() < 0.2 else [file.profile(options)]
        except LoadQuestion as question:
            value = rng.choice(question.choices).value
            options = options.answered(**{question.option: [value] if question.option == "columns" else value})
    return []


def test_spoilt_files_give_a_load_or_an_error_in_words():
    rng, read, refused = random.Random(1), 0, 0
    for name in [*READABLE] * 4:
        try:
            profiles = read_answering_at_random(spoilt((FOLDER / name).read_bytes(), rng), rng)
        except InputError as error:
            assert str(error)
            refused += 1
        else:
            assert all(math.isfinite(mw) and mw >= 0 for profile in profiles for mw in profile.load_mw)
            read += 1
    assert min(read, refused) > 50


@st.composite
def downloads(draw):
    """A day as some operator might write it: its header, its rows, and its hourly MW."""
    load = draw(st.lists(st.integers(2000, 60_000), min_size=24, max_size=24))
    step, ending = draw(st.sampled_from([5, 10, 15, 30, 60])), draw(st.booleans())
    separator = draw(st.sampled_from([",", ";", "\t"]))
    dates = draw(st.sampled_from(["%Y-%m-%d ", "%d.%m.%Y ", "%m/%d/%Y ", "%d-%b-%y ", "%Y/%m/%d" + separator, ""]))
    clock = draw(st.sampled_from(["%H:%M", "%H:%M:%S", "%I:%M %p"]))
    marks = draw(st.sampled_from([("", "."), (",", "."), (".", ","), (" ", ",")]))
    unit, per_mw = draw(st.sampled_from([("MW", 1), ("kW", 1000), ("GW", 0.001), ("MWh", step / 60)]))
    start = datetime(2025, 7, draw(st.integers(1, 31))) + timedelta(minutes=step * ending)
    rows = []
    for minute in range(0, 1440, step):
        digits = f"{load[minute // 60] * per_mw:_.4f}".replace(".", marks[1]).replace("_", marks[0])
        rows.append(f'{start + timedelta(minutes=minute):{dates}{clock}}{separator}"{digits}"')
    header = separator.join([*["Date"] * dates.endswith(separator), "Time", f"Load ({unit})"])
    return header, rows, load


@given(downloads())
def test_any_mix_of_habits_is_read(download):
    header, rows, load = download
    assert read_load("\r\n".join([header, *rows])).load_mw == pytest.approx(load, abs=0.01)


@given(downloads(), st.data())
def test_a_lost_row_or_a_second_value_is_never_passed_over(download, data):
    header, rows, _ = download
    at = data.draw(st.integers(1, len(rows) - 2))
    other_value = rows[at].partition('"')[0] + "7"
    rows[at : at + 1] = data.draw(st.sampled_from([[], [rows[at], other_value]]))
    with pytest.raises(InputError, match=r"missing|duplicated"):
        read_load("\n".join([header, *rows]))
