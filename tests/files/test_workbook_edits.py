"""What people do to a scenario workbook without changing its meaning."""

from datetime import time

import pytest

from htgs.files.scenarios import read_scenario_file
from tests.files.workbooks import DAY, FORMAT_1, cell, opened, read, refill, values


def each_number(write):
    return lambda rows: [[write(value) if isinstance(value, int | float) else value for value in row] for row in rows]


def each_heading(write):
    return lambda rows: [list(map(write, rows[0])), *rows[1:]]


def german(number):
    return f"{number:,}".translate(str.maketrans(",.", ".,"))


EVERY_SHEET = {
    "a title above the header": lambda rows: [["Load"], ["Prepared by", "Planning"], [], *rows],
    "blank rows": lambda rows: [line for row in rows for line in ([], row, [" "])],
    "moved right": lambda rows: [[None, None, *row] for row in rows],
    "reversed columns": lambda rows: [row[::-1] for row in rows],
    "the header repeated": lambda rows: [*rows[:2], rows[0], *rows[2:]],
    "a row of dashes for units": lambda rows: [rows[0], ["-"] * len(rows[0]), *rows[1:]],
    "capital headings": each_heading(str.upper),
    "headings without help": each_heading(lambda text: text.splitlines()[0] + " "),
    "headings without units": each_heading(lambda text: text.splitlines()[0].split("(")[0]),
    "keys as headings": each_heading(lambda text: [*text.splitlines(), text][1].split(",")[0]),
    "full-width brackets": each_heading(lambda text: text.replace("(", "（").replace(")", "）")),
    "numbers as text": each_number(lambda number: f" {number} "),
    "thousands marks": each_number(lambda number: f"{number:,}"),
    "a trailing minus": each_number(lambda number: f"{-number}-" if number < 0 else number),
    "an accountant's minus": each_number(lambda number: f"({-number})" if number < 0 else number),
    "full-width digits": each_number(lambda number: "".join(chr(ord(sign) + 0xFEE0) for sign in str(number))),
    "formulas with no saved result": each_number(lambda number: f"=({number})*4/2^2"),
}


@pytest.mark.parametrize("edit", EVERY_SHEET)
def test_an_edit_to_every_sheet_changes_nothing(edit):
    book = opened()
    for sheet in book:
        refill(sheet, EVERY_SHEET[edit](values(sheet)))
    got = read(book)
    assert (got.scenario, got.notices) == (DAY, ())


def test_decimal_commas_make_points_thousands_marks_and_that_is_said():
    book = opened()
    for sheet in book:
        refill(sheet, each_number(german)(values(sheet)))
    got = read(book)
    assert got.scenario == DAY
    assert 'The text "1.350" (sheet "Load", cell B3) was read as 1350.' in got.notices


@pytest.mark.parametrize(
    ("sheet", "key", "typed"),
    [
        ("Scenario", "loss_fraction", "3%"),
        ("Scenario", "loss_fraction", "3,0 %"),
        ("Scenario", "loss_fraction", "=3%"),
        ("Scenario", "reserve_mw", "Hourly"),
        ("Scenario", "reserve_mw", None),
        ("Thermal", "status", "AVAILABLE"),
        ("Thermal", "kind", " Coal "),
        ("Thermal", "max_mw", "1 100 MW"),
        ("Thermal", "max_mw", "=SUM(Load!B4:B5)-ROUND(1500.254,2)"),
        ("Thermal", "start_cost", "NT$96,000.00"),
        ("Pumped storage", "max_reserve_mw", "No limit"),
        ("Hydro", "must_run", "Y"),
        ("Hydro", "must_run", True),
        ("Hydro", "must_run", "是"),
        ("Hydro", "downstream", "ＬＯＷＥＲ "),
        ("Hydro curves", "name", "upper"),
        ("Cost points", "name", "Mu\u0308ller\xa0GT"),
    ],
)
def test_one_value_typed_another_way(sheet, key, typed):
    book = opened()
    cell(book[sheet], key).value = typed
    assert read(book).scenario == DAY


@pytest.mark.parametrize(("number", "shown_as"), [(3, "General"), (0.03, "0%")])
def test_a_heading_in_percent(number, shown_as):
    book = opened()
    losses = cell(book["Scenario"], "loss_fraction")
    losses.value, losses.number_format = number, shown_as
    cell(book["Scenario"], "loss_fraction", row=1).value = "Losses (%)"
    assert read(book).scenario.loss_fraction == 0.03


@pytest.mark.parametrize("hours", [[0, 1, 2, 3], [time(hour) for hour in (1, 2, 3, 4)], ["H1", "H2", "H3", "H4"], []])
def test_other_ways_to_number_the_hours(hours):
    book = opened()
    for row, hour in enumerate(hours or [None] * 4, 2):
        book["Load"].cell(row, 1).value = hour
    assert read(book).scenario == DAY


def test_sheets_in_another_order_and_case_and_unused_ones_deleted():
    book = opened()
    book.move_sheet("Thermal", -2)
    book["Load"].title = "demand "
    book["Hydro curves"].title = "HYDRO_CURVES"
    del book["Pumped storage"], book["Storage curves"]
    assert read(book).scenario == DAY.model_copy(update={"pumped_storage": []})


def test_a_merged_cell_holds_for_every_row_that_it_spans():
    book = opened()
    book["Hydro curves"].merge_cells("A3:A4")
    book["Thermal"].merge_cells("B2:B3")
    got = read(book).scenario
    assert got.hydro == DAY.hydro
    assert [unit.kind for unit in got.thermal] == ["coal", "coal", "oil"]


def test_a_heading_merged_down_two_rows():
    book = opened()
    header, *rows = values(book["Load"])
    refill(book["Load"], [[header[0], "System"], [None, *header[1:]], *rows])
    book["Load"].merge_cells("A1:A2")
    got = read(book)
    assert (got.scenario, got.notices) == (DAY, ())


def sums(rows):
    return [
        sum(value for value in column if isinstance(value, int | float)) or None for column in zip(*rows, strict=True)
    ]


@pytest.mark.parametrize(
    ("title", "last_row"),
    [
        ("Thermal", lambda rows: ["Total", *sums(rows)[1:]]),
        ("Thermal", lambda rows: ["Total capacity", None, None, None, "=SUM(E2:E4)"]),
        ("Thermal", sums),
        ("Thermal", lambda _: ["Source: the planning office"]),
        ("Thermal", lambda _: [None, None, None, "checked on Monday"]),
        ("Load", lambda rows: ["合計", *sums(rows)[1:]]),
        ("Load", lambda _: [None, "=SUM(B2:B5)"]),
        ("Load", lambda _: ["Peak", "=MAX(B2:B5)"]),
    ],
)
def test_a_total_or_a_footnote_is_reported_and_not_read(title, last_row):
    book = opened()
    book[title].append(last_row(values(book[title])[1:]))
    got = read(book)
    assert got.scenario == DAY
    assert [f'sheet "{title}"' in notice and "a remark or a total" in notice for notice in got.notices] == [True]


def test_a_column_or_a_sheet_that_is_not_understood_is_reported():
    book = opened()
    book["Thermal"].insert_cols(2)
    book["Thermal"]["B1"], book["Thermal"]["B3"] = "Owner", "Us"
    book["Load"]["G3"] = 17
    book.create_sheet("Scratch", 0)["A1"] = "to do"
    got = read(book)
    assert got.scenario == DAY
    assert got.notices == (
        'The sheet "Scratch" is not understood, and was not read.',
        'A column with no heading (sheet "Load", cell G1) is not understood, and was not read.',
        'The column "Owner" (sheet "Thermal", cell B1) is not understood, and was not read.',
    )


@pytest.mark.parametrize(("typed", "meant"), [("1,100", 1100), ("1.125", 1.125)])
def test_a_number_that_could_be_read_two_ways_is_reported(typed, meant):
    book = opened()
    cell(book["Thermal"], "cost_linear").value = typed
    got = read(book)
    assert got.scenario.thermal[0].cost_linear == meant
    assert got.notices == (f'The text "{typed}" (sheet "Thermal", cell G2) was read as {meant}.',)


def test_the_template_has_units_help_and_drop_downs():
    thermal = opened()["Thermal"]
    assert cell(thermal, "min_mw", row=1).value == "Minimum output (MW)\nmin_mw, required\nLeast output while on."
    (drop_down,) = thermal.data_validations.dataValidation
    assert drop_down.formula1 == '"available,must_run,unavailable"'
    assert cell(thermal, "status", row=900).coordinate in drop_down


@pytest.mark.parametrize("file", ["scenario.xlsx", "saved_by_libreoffice.xlsx"])
def test_workbooks_of_format_1_still_open(file):
    got = read_scenario_file(FORMAT_1 / file)
    assert (got.scenario, got.notices) == (DAY, ())


def test_a_unit_without_brackets_in_a_heading():
    book = opened()
    cell(book["Thermal"], "max_mw", row=1).value = "Most output, MW"
    assert read(book).scenario == DAY


def test_a_fraction_typed_as_a_percentage_is_pointed_out():
    book = opened()
    cell(book["Scenario"], "loss_fraction").value = "0.03 %"
    assert read(book).notices == ('0.03% (sheet "Scenario", cell D2) was read as 0.0003. For 3%, type that.',)
