"""Meters' files, numbered years, a column a bus, and downloads that overlap."""

import pytest

from htgs.errors import InputError
from htgs.files.load import LoadOptions, LoadProfile, LoadQuestion, lay_over, read_load, read_load_days
from htgs.scenario import parse_scenario
from tests.load.samples import DAY


def text(*rows):
    return "\n".join(",".join(map(str, row)) for row in rows)


def half_hours(*header):
    return text(*header, *((f"{t // 2:02}:{t % 2 * 30:02}", DAY[t // 2] / 2) for t in range(48)))


@pytest.mark.parametrize(
    "header",
    [
        *([["Time", name]] for name in ("Usage", "Verbrauch", "Consommation", "Meter reading", "Volume", "使用量")),
        [["Half-hourly meter data"], ["Time", "Value"]],
    ],
)
def test_short_rows_that_may_be_energy_are_asked_about(header):
    with pytest.raises(LoadQuestion, match="MWh") as asked:
        read_load(half_hours(*header))
    assert read_load(half_hours(*header), LoadOptions(scale=asked.value.choices[1].value)).load_mw == DAY


@pytest.mark.parametrize("title", [[], [["Report", "Daily"]]])
@pytest.mark.parametrize("time", [lambda hour: f"{hour}:00", lambda hour: hour + 1])
def test_facts_above_the_header_do_not_cost_its_unit(title, time):
    rows = ([time(hour), mw * 1000] for hour, mw in enumerate(DAY))
    assert read_load(text(*title, ["Zone", 12], ["Peak", 1751], ["Hour", "Load (kW)"], *rows)).load_mw == DAY


@pytest.mark.parametrize(
    "header",
    [
        [["Time", "Load", 2024], ["", "kW", ""]],
        [["Time", "Load (kW)", "Price"], ["Monday"]],
        [["Peak", 1751], ["Rows", 24], ["Zone", 7], ["", "System (kW)"], ["Time", "Load", "Price"]],
        [["Peak", 1751], ["Rows", 24], ["Zone", 7], ["All loads in kW"], [], ["Time", "Load", "Price"]],
    ],
)
def test_a_header_is_kept_with_its_unit_whatever_stands_around_it(header):
    assert read_load(text(*header, *([f"{hour}:00", mw * 1000, 3] for hour, mw in enumerate(DAY)))).load_mw == DAY


@pytest.mark.parametrize("first", ["", "9O0x"])
def test_a_faulty_first_value_beside_its_zone_is_a_gap(first):
    with pytest.raises(InputError, match=r"hour 1 .* is missing"):
        read_load(text(["Zone", "Load"], ["North", first], *(["North", mw] for mw in DAY[1:])))


def test_a_faulty_first_row_under_a_row_of_units_is_no_header():
    rows = [[0, "9O0x", "pending"], *([hour, DAY[hour], 30] for hour in range(1, 24))]
    with pytest.raises(InputError, match=r"hour 0 .* is missing"):
        read_load(text(["Hour", "Load", "Price"], ["", "MW", "$/MWh"], *rows))


@pytest.mark.parametrize(
    ("top", "place"),
    [
        ([["Load (MW)"], [""]], "line 2, just before them, is empty"),
        ([["Load (MW)"], ["pending"]], 'line 2, just before them, holds "pending"'),
        ([["Load", "Note"], ["", "late"]], "line 2"),
        ([[""]], "line 1"),
    ],
)
@pytest.mark.parametrize("days", [1, 2, 30])
def test_a_list_that_may_have_lost_its_first_hour_is_asked_about(top, place, days):
    content = text(*top, *([mw, ""][: len(top[0])] for mw in (DAY * days)[1:]))
    with pytest.raises(InputError, match=rf"{place}|hour 1 .* is missing"):
        read_load(content, LoadOptions(day="1", minutes=60))


@pytest.mark.parametrize(
    ("rows", "doubt", "load"),
    [
        ([["Load", "", *DAY[1:]]], "column 2, just before them, is empty", DAY[1:]),
        ([["Load", "9O0", *DAY[1:]]], 'holds "9O0"', DAY[1:]),
        ([["t", "Load"], ["Monday"], ["O", DAY[0]], *enumerate(DAY[1:], 1)], "line 3", DAY[1:]),
        ([["Load on 14 January 2025"], *zip(DAY[1:])], "no clocks go forward on 2025-01-14", DAY[1:]),
        ([[2030], *zip(DAY)], "may be a year", [2030, *DAY]),
        ([["Load"], [sum(DAY)], *zip(DAY)], "line 2.* or a total", [sum(DAY), *DAY]),
        ([["Load", *DAY, sum(DAY)]], "column 26.* or a total", [*DAY, sum(DAY)]),
        ([["Load"], [""], [""], *zip(DAY[2:])], "22 values, not 24, and line 3", DAY[2:]),
    ],
)
def test_a_day_with_a_row_lost_or_stray_is_read_only_on_the_users_word(rows, doubt, load):
    with pytest.raises(LoadQuestion, match=doubt):
        read_load(text(*rows))
    assert read_load(text(*rows), LoadOptions(clock_change=True)).load_mw == load


@pytest.mark.parametrize(
    "rows",
    [
        [*zip(DAY[1:])],
        [["Load"], *zip(DAY[1:])],
        [["Load on 30 March 2025"], [""], *zip(DAY[1:])],
        [["Hour", "Load"], [""], *enumerate(DAY[1:], 1)],
    ],
)
def test_23_hours_stand_where_no_row_can_be_lost_or_the_file_explains_them(rows):
    assert read_load(text(*rows)).load_mw == DAY[1:]


def test_a_fact_over_a_table_without_a_header_does_not_choose_its_column():
    content = text(["Region", "Status", "final"], *([f"{hour}:00", mw, hour % 9] for hour, mw in enumerate(DAY)))
    with pytest.raises(LoadQuestion, match="Several columns"):
        read_load(content)
    assert read_load(content, LoadOptions(columns=["2"])).load_mw == DAY


def test_a_fact_is_no_header_of_a_wider_table():
    content = text(["Date:", "2025-02-03"], *(["2025-02-03", hour, mw] for hour, mw in enumerate(DAY, 1)))
    assert read_load(content).load_mw == DAY


@pytest.mark.parametrize(("beside", "unit"), [("Note", ""), ("Wind speed", "m/s")])
def test_a_heading_of_three_lines_over_the_first_column(beside, unit):
    rows = ([mw * 1000, 4 if unit else "peak" * (mw == max(DAY))] for mw in DAY)
    assert read_load(text(["Load", beside], ["net", ""], ["[kW]", unit], *rows)).load_mw == DAY


def test_thousands_of_kilowatts_and_times_as_the_north_of_europe_writes_them():
    rows = ([f"14.01.2025 kl. {hour:02}:00", mw] for hour, mw in enumerate(DAY))
    assert read_load(text(["Tid", "Forbruk (x 1.000 kW)"], *rows)).load_mw == DAY


def test_blocks_under_one_header_are_one_table_though_the_first_lacks_a_column():
    header = ["Time", "Forecast", "Actual"]
    before = [[f"2025-07-14 {hour}:00", 500, ""] for hour in range(24)]
    content = text(header, *before, header, *([stamped(hour), 500, mw] for hour, mw in enumerate(DAY)))
    assert read_load(content, LoadOptions(columns=["Actual"], day="2025-07-15")).load_mw == DAY


def test_a_second_column_with_gaps_is_not_taken_for_decimals():
    rows = ([mw, "" if hour < 6 else 4] for hour, mw in enumerate(DAY))
    assert read_load(text(["Load", "Wind speed"], ["Monday"], *rows)).load_mw == DAY


def test_a_second_column_is_not_taken_for_decimals_under_a_row_of_units():
    assert read_load(text(["Load", "Price"], ["MW", ""], *([mw, 25] for mw in DAY))).load_mw == DAY


def test_a_statistic_under_a_list_is_no_hour():
    assert read_load(text(["Load", "Note"], *([mw, ""] for mw in DAY), [max(DAY), "Daily max"])).load_mw == DAY


def numbered(header, count, per_hour=1, first=1):
    values = [DAY[t // per_hour % 24] + t // per_hour // 24 for t in range(count)]
    return text([header, "Load (MW)"], *enumerate(values, first)) if header else text(*zip(values))


@pytest.mark.parametrize(
    ("content", "options"),
    [
        (numbered("Hour", 8784), {}),
        (numbered("t", 744, first=0), {}),
        (numbered("Hour", 72), {}),
        (numbered("Hour", 200), {}),
        (text(["Day", "Hour", "Load"], *([d + 1, h + 1, DAY[h] + d] for d in range(9) for h in range(24))), {}),
        (numbered(None, 8760), {}),
        (numbered("Half hour", 336, 2), {}),
        (numbered("Period", 672, 4), {"minutes": 15}),
    ],
    ids=range(8),
)
def test_a_day_is_taken_from_a_long_count(content, options):
    assert read_load(content, LoadOptions(day="3", **options)).load_mw == [mw + 2 for mw in DAY]


def test_a_count_that_may_be_of_shorter_periods_is_asked_about():
    with pytest.raises(LoadQuestion, match="7 days, a value every 30 minutes"):
        read_load(numbered("Step", 336, 2), LoadOptions(day="3"))


def test_days_out_of_a_numbered_year():
    assert read_load(numbered("Hour", 24, first=4345)).load_mw == DAY
    days = read_load_days(numbered("Hour", 8760), days=["10", "9"])
    assert [day.load_mw[0] for day in days] == [DAY[0] + 8, DAY[0] + 9]


def stamped(hour):
    return f"2025-07-15 {hour:02}:00"


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        (["North", "South", "East"], lambda mw: [mw / 8, mw / 4, mw * 5 / 8]),
        (["North", "South", "Total", "Price"], lambda mw: [mw - 9, 9, mw, 40]),
        (["The whole grid", "North", "South"], lambda mw: [mw, mw - 900, 900]),
        (["Load A", "Load B", "Solar"], lambda mw: [mw - 9, 9, 70]),
        (["Costa", "Factory", "Dewey"], lambda mw: [mw - 9, 4, 5]),
        (range(1, 41), lambda mw: [mw / 40] * 40),
        (range(101, 105), lambda mw: [mw / 4] * 4),
    ],
)
def test_all_adds_the_parts_and_nothing_else(header, cells):
    content = text(["Time", *header], *([stamped(hour), *cells(mw)] for hour, mw in enumerate(DAY)))
    assert read_load(content, LoadOptions(columns=["all"])).load_mw == pytest.approx(DAY)


def test_all_is_offered_among_many_columns_and_stands_alone():
    rows = ([stamped(hour), *[mw / 10] * 10] for hour, mw in enumerate(DAY))
    content = text(["Time", *(f"Bus {letter}" for letter in "ABCDEFGHIJ")], *rows)
    with pytest.raises(LoadQuestion) as asked:
        read_load(content)
    assert "all" in [choice.value for choice in asked.value.choices]
    with pytest.raises(InputError, match="but not both"):
        read_load(content, LoadOptions(columns=["all", "Bus C"]))


def test_a_part_that_may_be_a_total_is_not_guessed():
    content = text(["Time", "A", "B", "C"], *([stamped(hour), mw / 2, mw / 4, mw / 4] for hour, mw in enumerate(DAY)))
    with pytest.raises(InputError, match='"A" equals the sum of the others'):
        read_load(content, LoadOptions(columns=["all"]))


def test_all_the_zones_of_one_column():
    rows = ([stamped(hour), zone, mw / 2, 5] for hour, mw in [*enumerate(DAY)] * 2 for zone in "NS")
    content = text(["Time", "Zone", "Actual", "Forecast"], *rows)
    assert read_load(content, LoadOptions(columns=["all", "Actual"])).load_mw == DAY


@pytest.mark.parametrize("time", [stamped, lambda hour: f"{hour}:00", lambda hour: hour + 1])
@pytest.mark.parametrize("between", [[], [["Time", "Load"]], [[], ["Downloaded again"], ["\ufeffTime", "Load"]]])
@pytest.mark.parametrize("overlap", [1, 9])
def test_downloads_that_overlap_are_one(time, between, overlap):
    rows = [[time(hour), mw] for hour, mw in enumerate(DAY)]
    profile = read_load(text(["Time", "Load"], *rows[:14], *between, *rows[14 - overlap :]))
    assert profile.load_mw == DAY
    assert any(note.startswith("Counted once") for note in profile.notes)


def test_the_hour_that_the_clocks_repeat_may_have_the_same_load_twice():
    rows = [[f"2025-10-26 {hour:02}:00", DAY[hour]] for hour in (0, 1, 2, *range(2, 24))]
    assert len(read_load(text(["Time", "Load"], *rows)).load_mw) == 25


def test_outages_and_limits_are_fitted_to_a_shorter_load():
    outages = [{"name": "Late", "unit": "G", "from_hour": 30}, {"name": "Long", "unit": "G", "to_hour": 40}]
    unit, limit = {"name": "G", "min_mw": 0, "max_mw": 9}, {"name": "Cap", "max_total": 99}
    fleet = parse_scenario({"load_mw": [1] * 48, "thermal": [unit], "outages": outages, "limits": [limit]})
    day, notes = lay_over(fleet, LoadProfile([1] * 24))
    assert [(outage.name, outage.to_hour) for outage in day.outages] == [("Long", 24)]
    assert [note.split('"')[1] for note in notes] == ["Late", "Long", "Cap"]
