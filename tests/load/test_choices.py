import json
from datetime import date

import pytest

from htgs.errors import InputError
from htgs.files.limits import MAX_FILE_BYTES
from htgs.files.load import LoadOptions, LoadQuestion, read_load, read_load_days
from tests.cli_support import run_cli
from tests.load.samples import DAY, FOLDER, LOADS
from tests.support import SHARED, needs_shared, read_json


def read(name, **options):
    return read_load(FOLDER / name, LoadOptions(**options))


@pytest.mark.parametrize(
    ("name", "options", "load"),
    [
        ("which_column.csv", {"columns": ["forecast"]}, [mw + 40 for mw in DAY]),
        ("which_column.csv", {"columns": ["2", "3"]}, [2 * mw + 40 for mw in DAY]),
        ("which_zone.csv", {"columns": ["South"]}, DAY),
        ("which_unit.csv", {"scale": 1000}, [1000 * mw for mw in DAY]),
        ("which_date_order.csv", {"day": "2025-06-05"}, DAY),
        ("which_date_order.csv", {"day": "2025-05-06", "dates": "month-first"}, DAY),
        ("which_decimal_mark.csv", {"decimal": "comma"}, DAY),
        ("which_decimal_mark.csv", {"decimal": "point"}, [mw / 1000 for mw in DAY]),
        ("which_row_length.txt", {"minutes": 60}, DAY * 2),
        ("which_row_length.txt", {"minutes": 30}, [(a + b) / 2 for a, b in zip(DAY[::2], DAY[1::2], strict=True)] * 2),
        ("which_end.csv", {"stamps": "ending", "day": "2025-07-15"}, DAY[1:] + DAY[:1]),
        ("which_end.csv", {"stamps": "beginning", "day": "2025-07-16"}, DAY),
        ("which_if_undated_night_gap.csv", {"clock_change": True}, LOADS["spring"]),
        ("which_if_undated_night_gap.csv", {"day": "2025-03-30"}, LOADS["spring"]),
        ("energy_per_half_hour.csv", {"scale": 2000}, DAY),
    ],
)
def test_an_answer_settles_its_question(name, options, load):
    assert read(name, **options).load_mw == pytest.approx(load)


@pytest.mark.parametrize(
    ("name", "options", "says"),
    [
        ("which_column.csv", {"columns": ["Solar"]}, 'no column of numbers called "Solar"'),
        ("which_column.csv", {"columns": ["1"]}, 'no column of numbers called "1"'),
        ("which_column.csv", {"columns": ["2", "Actual load"]}, "twice"),
        ("which_day.csv", {"day": "2025-07-20"}, "no rows for 2025-07-20"),
        ("which_day.csv", {"day": "15 July"}, "YYYY-MM-DD"),
        ("which_day.csv", {"day": "2025-07-15", "time_zone": "Europe/Oslo"}, "not marked as UTC"),
        ("utc_with_time_zone.csv", {"time_zone": "Nowhere"}, "not a time zone"),
    ],
)
def test_an_answer_that_does_not_fit_is_refused(name, options, says):
    with pytest.raises(InputError, match=says):
        read(name, **options)


@pytest.mark.parametrize(
    ("name", "says"),
    [
        ("bare_column.txt", "MW was assumed"),
        ("title_and_totals.csv", "Left out as totals or notes: line 31; line 32"),
        ("ending_at_00.csv", "end of its period"),
        ("energy_per_half_hour.csv", "GWh per 30 minutes"),
        ("thousands_dots_only.csv", '"8.420" was read as 8420'),
        ("spring_hour_absent.csv", "23 hours: the clocks go forward"),
        ("autumn_utc.csv", "22:00, which was taken as local midnight"),
    ],
)
def test_what_was_assumed_is_told(name, says):
    assert any(says in note for note in read(name).notes)


def test_a_zero_that_an_hours_mean_would_hide_is_pointed_out():
    text = (FOLDER / "energy_per_hour_is_power.csv").read_text().replace("09:30,11024", "09:30,0")
    assert any(note.startswith("Check line 21") for note in read_load(text).notes)


def test_a_date_that_reads_either_way_is_not_guessed():
    profile = read_load("Date,Hour,Load\n" + "\n".join(f"03/04/2025,{h},{mw}" for h, mw in enumerate(DAY, 1)))
    assert (profile.load_mw, profile.day) == (DAY, None)


@pytest.mark.parametrize(
    ("name", "labels"),
    [
        ("which_day.csv", ["Tue 15 Jul 2025", "Wed 16 Jul 2025"]),
        ("dates_across.csv", ["Mon 14 Jul 2025", "Tue 15 Jul 2025", "Wed 16 Jul 2025"]),
        ("weekdays_across.csv", ["Monday", "Tuesday", "Wednesday"]),
        ("two_days_of_hours.csv", ["day 1", "day 2"]),
        ("hours_beyond_the_day.csv", ["Tue 15 Jul 2025"]),
    ],
)
def test_a_file_of_several_days_gives_each(name, labels):
    profiles = read_load_days(FOLDER / name)
    assert [profile.label for profile in profiles] == labels
    assert DAY in [profile.load_mw for profile in profiles]


def test_more_days_than_a_week_are_chosen_among():
    month = "Date,Hour,Load\n" + "\n".join(f"2025-07-{d:02},{h},{100 * d}" for d in range(1, 31) for h in range(1, 25))
    with pytest.raises(LoadQuestion) as question:
        read_load_days(month)
    assert len(question.value.choices) == 30
    days = read_load_days(month, days=["2025-07-15", "2025-07-02"])
    assert [(each.day, each.load_mw[0]) for each in days] == [(date(2025, 7, 2), 200), (date(2025, 7, 15), 1500)]


@pytest.mark.parametrize(
    ("content", "says"),
    [
        (lambda: b"1\n" * (MAX_FILE_BYTES // 2 + 1), "20 MB"),
        (lambda: b"1,2,3,4,5,6,7,8,9,0\n" * 210_000, "cells"),
        (lambda: b"Hour,Load\n" + b"".join(b"%d,500\n" % hour for hour in range(1, 170)), "the most is 168"),
        (lambda: b'Hour,Load\n1,"500\n' + b"2,500\n" * 23, "Line 2 has a quotation mark"),
        (lambda: b"<html><table></table></html>", "web page"),
        (lambda: b"PK\x03\x04 and so on", "archive"),
        (lambda: b"", "no load"),
    ],
)
def test_what_is_no_load_table_is_refused_in_words(content, says):
    with pytest.raises(InputError, match=says):
        read_load(content())


def test_the_command_prints_only_the_list_and_tells_the_rest():
    outcome = run_cli("read-load", FOLDER / "which_day.csv", "--day", "2025-07-16", "--peak", 2 * max(DAY))
    assert (outcome.status, json.loads(outcome.out)) == (0, [2 * mw for mw in DAY])
    assert "MW was assumed" in outcome.err


@pytest.mark.parametrize(
    ("arguments", "says"),
    [([], "--day 2025-07-16"), (["--scale", "0"], "scale"), (["--day", "2025-07-15", "--peak", "nan"], "peak")],
)
def test_the_command_lists_the_options_or_names_the_bad_one(arguments, says):
    outcome = run_cli("read-load", FOLDER / "which_day.csv", *arguments)
    assert (outcome.status, outcome.out) == (2, "")
    assert says in outcome.err


@needs_shared
def test_operators_own_downloads_give_their_loads():
    for name, expected in read_json(SHARED / "load_files" / "expected.json").items():
        path = SHARED / "load_files" / name
        load = json.loads(run_cli("read-load", path, *expected["options"]).out)
        assert load == pytest.approx(expected["load_mw"], abs=0.01), name
        assert run_cli("read-load", path).status == 2, name
