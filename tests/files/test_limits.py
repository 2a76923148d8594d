"""Past each limit a file is refused in words; a real large one is read."""

import json
import zipfile
from io import BytesIO

import pytest

from htgs.errors import InputError
from htgs.files import limits
from htgs.files.exports import export_scenario
from htgs.files.load import read_load
from htgs.files.scenarios import read_scenario_file, read_scenario_upload
from htgs.scenario import parse_scenario
from htgs.scenario.fields import MAX_HOURS, MAX_ROWS
from tests.files.workbooks import day_workbook, opened, saved

LOAD_SHEET = "xl/worksheets/sheet2.xml"
UNIT = {"min_mw": 1, "max_mw": 2, "initial_h": 1}


def fleet(units, hours):
    return {"load_mw": [1] * hours, "thermal": [{"name": f"G{number}", **UNIT} for number in range(units)]}


def with_part(name, change):
    content = BytesIO()
    with (
        zipfile.ZipFile(BytesIO(day_workbook())) as old,
        zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as new,
    ):
        for part in old.namelist():
            new.writestr(part, change(old.read(part)) if part == name else old.read(part))
    return content.getvalue()


def in_load_sheet(before, xml):
    return with_part(LOAD_SHEET, lambda sheet: sheet.replace(before, xml + before))


def more_hours(count):
    return in_load_sheet(b"</sheetData>", b"<row><c><v>1</v></c><c><v>1</v></c></row>" * count)


def many_sheets():
    book = opened()
    for _ in range(limits.MAX_SHEETS):
        book.create_sheet()
    return saved(book)


PAST_A_LIMIT = {
    "the limit is 20 MB": lambda: b" " * (limits.MAX_FILE_BYTES + 1),
    "the limit is 20 levels": lambda: b"[" * 100_000,
    "the most is 5,000": lambda: json.dumps(fleet(MAX_ROWS + 1, 1)).encode(),
    "it needs 1 to 168": lambda: json.dumps(fleet(1, MAX_HOURS + 1)).encode(),
    "the limit is 100 MB unpacked": lambda: in_load_sheet(b"</sheetData>", b" " * limits.MAX_UNPACKED_BYTES),
    "the limit is 2,000,000 cells": lambda: in_load_sheet(b"</sheetData>", b"<c/>" * limits.MAX_CELLS),
    "load_mw: has 100,000 entries, but the limits are 168 hours": lambda: json.dumps(fleet(1, 100_000)).encode(),
    "The file holds too much": lambda: json.dumps({"load_mw": [1], "thermal": [{}] * 300_000}).encode(),
    "has 5,001 generators": lambda: json.dumps({"thermal_generators": dict.fromkeys(range(5001))}).encode(),
    '"Load": has too many rows: the limit is 168, one': lambda: more_hours(165),
    '"Load": has too many rows: the limit is 168': lambda: more_hours(100_000),
    "too many sheets": many_sheets,
    "too many merged cells": lambda: in_load_sheet(b"<pageMargins", b'<mergeCell ref="A1:D5"/>' * 20_000),
    "is not an Excel workbook": lambda: with_part(LOAD_SHEET, lambda sheet: b'<!DOCTYPE a [<!ENTITY a "a">]>' + sheet),
}


@pytest.mark.parametrize("message", PAST_A_LIMIT)
def test_past_a_limit(message):
    with pytest.raises(InputError, match=message):
        read_scenario_upload(PAST_A_LIMIT[message](), "large")


@pytest.mark.parametrize(
    ("rows", "message"), [(limits.MAX_LOAD_ROWS + 1, "the limit is 250,000 rows"), (8760, "more than 168 hours")]
)
def test_a_load_file_that_is_too_long(rows, message):
    with pytest.raises(InputError, match=message):
        read_load("500\n" * rows)


def test_a_huge_file_on_disk_is_refused_unread(tmp_path):
    with (tmp_path / "huge.json").open("wb") as file:
        file.truncate(50 * limits.MAX_FILE_BYTES)
    with pytest.raises(InputError, match="the limit is 20 MB"):
        read_scenario_file(tmp_path / "huge.json")


def test_a_stray_format_in_the_last_row_of_a_sheet_is_no_fault():
    content = in_load_sheet(b"</sheetData>", b'<row r="1048576"><c r="A1048576" s="1"/></row>')
    assert read_scenario_upload(content, "day.xlsx").scenario.hours == 4


def test_a_thousand_units_over_48_hours_are_well_within_the_limits():
    scenario = parse_scenario(fleet(1000, 48))
    assert read_scenario_upload(export_scenario(scenario, ".xlsx"), "large.xlsx").scenario == scenario
