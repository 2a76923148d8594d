"""Workbooks that release cb3c71e opened. Those that it read rightly still open; those that it misread do not."""

import pytest

from htgs.errors import InputError
from tests.files.test_no_misread import STORE, beside, book_of
from tests.files.workbooks import FORMAT_1, opened, read

BARE = [["name", "min_mw", "max_mw", "initial_h"], ["Coal", 0, 200, 5], ["Oil", 0, 300, -5]]
UNITS = beside(BARE, ["cost_linear", 20, 50])
COLUMNS = [
    ("Thermal", "Fuel cost", 18.5),
    ("Thermal", "Total cost ($)", 90_000),
    ("Thermal", "Efficiency", 0.38),
    ("Thermal", "Number of units", 2),
    ("Thermal", "Availability (%)", 92),
    ("Thermal", "Heat rate", "ask the plant"),
    ("Thermal", "Heat input (GJ/h)", 900),
    ("Thermal", "CO2 (kt)", 1200),
    ("Thermal", "Max ambient temperature", 40),
    ("Scenario", "CO2 price", "to be decided"),
    ("Scenario", "Shortage last summer", 120),
    ("Load", "Forecast price", 41),
    ("Load", "Read at", "00:30"),
]
SHEETS = {
    "Fuels": [["Name", "Price"], ["coal", "by contract"]],
    "Fuel prices": [["Name", "Price"], ["Gas", 9]],
    "Outages": [["None are planned for July."]],
    "Limits": [["What", "Who decides"], ["Noise", "The county"]],
    "Retired units": [UNITS[0], ["Old coal", 0, 90, -9, 70]],
}


def template():
    return opened((FORMAT_1 / "scenario.xlsx").read_bytes())


def by_hand():
    return book_of(Scenario=[["Name"], ["Day"]], Thermal=UNITS)


def with_column(book, title, heading, value):
    sheet = book[title]
    column = sheet.max_column + 1
    for row in range(1, sheet.max_row + 1):
        sheet.cell(row, column, heading if row == 1 else value)
    return book


def with_sheet(book, title, rows):
    sheet = book.create_sheet(title)
    for row in rows:
        sheet.append(row)
    return book


@pytest.mark.parametrize("start", [template, by_hand])
def test_working_notes_are_left_out_and_named(start):
    book = start()
    for column in COLUMNS:
        with_column(book, *column)
    for title, rows in SHEETS.items():
        with_sheet(book, title, rows)
    got = read(book)
    assert got.scenario == read(start()).scenario
    assert got.notices[0].startswith("Check what was left out")
    names = [*(heading for _, heading, _ in COLUMNS), *SHEETS]
    assert [name for name in names if f'"{name}"' not in " ".join(got.notices)] == []


@pytest.mark.parametrize("title", ["Batteries", "Market", "More units"])
def test_the_template_opens_with_any_sheet_beside_it(title):
    got = read(with_sheet(template(), title, STORE))
    assert got.scenario == read(template()).scenario
    assert title in got.notices[0]


@pytest.mark.parametrize(
    ("title", "rows"),
    [
        ("Solar", [["Hour", "MW"], [1, 0], [2, 5]]),
        ("Trade", [["Year", "GWh"], [2024, 5]]),
        ("Energy storage", [["Speicher", "Leistung"], ["B", 50]]),
        ("Gas units", [["Name", "Pmax", "Cost"], ["Gas", 90, 35]]),
    ],
)
def test_a_sheet_that_may_be_a_lost_table_is_warned_of_in_an_old_workbook_and_refused_in_a_new_one(title, rows):
    got = read(with_sheet(by_hand(), title, rows))
    assert got.scenario == read(by_hand()).scenario
    assert got.notices[0].startswith(f'Check what was left out: sheet "{title}"')
    with pytest.raises(InputError, match=f'sheet "{title}"'):  # the first release required initial_h
        read(with_sheet(book_of(Thermal=[row[:3] + row[4:] for row in UNITS]), title, rows))


def test_the_fuel_behind_a_linear_cost_is_not_charged_again():
    day = read(template()).scenario
    prices = [["Name", "Price"], *([kind, 3] for kind in {unit.kind for unit in day.thermal})]
    got = read(with_sheet(with_column(template(), "Thermal", "Heat rate", 9), "Fuels", prices)).scenario
    assert [(unit.kind, got.full_load_cost(unit)) for unit in got.thermal] == [
        (unit.kind, day.full_load_cost(unit)) for unit in day.thermal
    ]


def test_a_tariff_period_is_no_part_of_an_hour():
    load = [
        ["Hour", "Load (MW)", "Period"],
        *([hour, 100, "peak" if hour % 24 > 8 else "night"] for hour in range(1, 49)),
    ]
    assert read(book_of(Load=load, Thermal=UNITS)).scenario.load_mw == [100] * 48


def test_a_fault_in_what_was_added_since_is_still_a_fault():
    with pytest.raises(InputError, match="efficiency: must be a number"):
        read(with_sheet(template(), "Energy storage", beside(STORE, ["efficiency", "high"])))
    units = beside(UNITS, ["Fuel", "Gas", "Gas"], ["Heat rate", 9, 9])
    with pytest.raises(InputError, match="price: must be a number"):
        read(book_of(Thermal=units, Fuels=[["Name", "Price"], ["Gas", "dear"]]))


@pytest.mark.parametrize(
    "sheets",
    [
        {"Thermal": beside(BARE, ["Fuel cost", 20, 50])},
        {"Thermal": beside(UNITS, ["Cost to start up", 900, 100], ["Efficiency", 0.4, 0.3])},
    ],
)
def test_what_the_first_release_misread_is_refused(sheets):
    with pytest.raises(InputError):
        read(book_of(**sheets))
