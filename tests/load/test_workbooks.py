from datetime import date, datetime, time, timedelta
from io import BytesIO

import pytest
from openpyxl import Workbook

from htgs.errors import InputError
from htgs.files.load import LoadOptions, LoadQuestion, read_load, read_load_days
from htgs.files.workbook.scenario_writer import scenario_workbook
from tests.files.workbooks import opened, saved
from tests.load.samples import DAY
from tests.support import example

MIDNIGHT = datetime(2025, 7, 15)
NUMBERED = [["Hour", "Load (MW)"], *enumerate(DAY, 1)]


def workbook(**sheets):
    book = Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(list(row))
    book.save(content := BytesIO())
    return content.getvalue()


def down(header, cells):
    return [header, *(cells(hour, mw) for hour, mw in enumerate(DAY))]


LAYOUTS = {
    "dates with times": down(["When", "Load"], lambda h, mw: [MIDNIGHT + timedelta(hours=h), mw]),
    "times that drift": down(["When", "Load"], lambda h, mw: [MIDNIGHT + timedelta(hours=h, milliseconds=-3), mw]),
    "times of day": down(["Time", "Load"], lambda h, mw: [time(h), mw]),
    "durations to 24:00": down(["Time", "Load"], lambda h, mw: [timedelta(hours=h + 1), mw]),
    "times to 24:00": down(["Time", "Load"], lambda h, mw: [time(h + 1) if h < 23 else datetime(1900, 1, 1), mw]),
    "fractions of a day": down(["Time", "Load"], lambda h, mw: [h / 24, mw]),
    "a merged date": down(["Date", "Hour", "GW"], lambda h, mw: [None if h else date(2025, 7, 15), h + 1, mw / 1000]),
    "numbers as text": down(["Hour", "Load"], lambda h, mw: [str(h + 1), f"{mw:,}" if h % 2 else mw]),
    "formulas and a total": [
        *down(["Hour", "Load"], lambda h, mw: [h + 1, f"={mw // 2}*2"]),
        ["Total", "=SUM(B2:B25)"],
    ],
    "away from the corner": [[], [None, "Forecast"], [], *([None, None, *row] for row in NUMBERED)],
    "across": [["Date", *(time(hour) for hour in range(24))], [MIDNIGHT, *DAY]],
    "a lone column": [[mw] for mw in DAY],
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_sheet_is_read(layout):
    notes = [["Made up"], ["Version", 3]]
    assert read_load(workbook(Notes=notes, Data=LAYOUTS[layout])).load_mw == pytest.approx(DAY)


def test_sheets_of_zones_are_chosen_among_or_added():
    content = workbook(North=NUMBERED, South=NUMBERED)
    with pytest.raises(LoadQuestion, match="South: Load"):
        read_load(content)
    assert read_load(content, LoadOptions(columns=["North", "South"])).load_mw == [2 * mw for mw in DAY]


def test_sheets_of_days_are_chosen_by_day_or_feed_a_week():
    content = workbook(**{"2025-07-14": down(["Hour", "Load"], lambda h, mw: [h + 1, 500]), "2025-07-15": NUMBERED})
    assert read_load(content, LoadOptions(day="2025-07-15")).load_mw == DAY
    assert [profile.load_mw for profile in read_load_days(content)] == [[500] * 24, DAY]


def test_a_zone_s_name_that_is_merged_down_its_rows_holds_for_each():
    rows = [
        [zone if hour == 1 else None, hour, mw + more]
        for zone, more in (("N", 0), ("S", 9))
        for hour, mw in NUMBERED[1:]
    ]
    book = opened(workbook(Data=[["Zone", "Hour", "Load"], *rows]))
    book["Data"].merge_cells("A2:A25")
    book["Data"].merge_cells("A26:A49")
    assert read_load(saved(book), LoadOptions(columns=["S"])).load_mw == [mw + 9 for mw in DAY]


def test_a_gap_names_its_sheet_and_cell():
    with pytest.raises(InputError, match=r'hour 4 .* \(sheet "Data", cell B5 holds "shows the error #N/A"'):
        read_load(workbook(Data=[*NUMBERED[:4], [4, "#N/A"], *NUMBERED[5:]]))


def test_a_scenario_workbook_gives_its_load():
    scenario = example("taipower_solar")
    assert read_load(scenario_workbook(scenario)).load_mw == pytest.approx(scenario.load_mw)


def test_an_empty_first_value_does_not_cost_the_header_and_its_unit():
    rows = [[f"2025-07-{day} {hour:02}:00", mw * 1000] for day in (14, 15) for hour, mw in enumerate(DAY)]
    content = workbook(Data=[["Time", "Load (kW)"], rows[0][:1], *rows[1:]])
    assert read_load(content, LoadOptions(day="2025-07-15")).load_mw == DAY
