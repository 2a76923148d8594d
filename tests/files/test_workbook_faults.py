"""A fault in a workbook names the sheet, the cell and the cause."""

from datetime import date

import pytest
from openpyxl import Workbook

from htgs.errors import InputError
from tests.files.workbooks import cell, opened, read, refill, values


def faults(book):
    with pytest.raises(InputError) as raised:
        read(book)
    return [str(fault) for fault in raised.value.faults]


@pytest.mark.parametrize(
    ("sheet", "address", "typed", "cause"),
    [
        ("Thermal", "E2", "about 1100", "must be a number, not 'about 1100'"),
        ("Thermal", "E2", None, "max_mw: is required"),
        ("Thermal", "E2", "1.100", "could be 1.1 or 1100"),
        ("Thermal", "E2", "1100 kW", "must be a number"),
        ("Thermal", "E2", "80%", "is a percentage, but it must be a plain number (MW)"),
        ("Thermal", "E2", date(2024, 1, 5), "holds a date or a time"),
        ("Thermal", "E2", "#DIV/0!", "shows the error #DIV/0!"),
        ("Thermal", "E2", "=VLOOKUP(A2,X:Y,2)", "formula with no saved result"),
        ("Thermal", "E2", "=E2+1", "formula with no saved result"),
        ("Thermal", "E2", "=1/0", "formula with no saved result"),
        ("Thermal", "I2", "K$96", "must be a number"),
        ("Thermal", "I2", "96 MIO", "must be a number"),
        ("Thermal", "I1", "Start cost ($/MW)", 'is in $/MW, so it cannot be "Start cost"'),
        ("Thermal", "I1", "Start cost (mln)", 'did you mean "Start cost"?'),
        ("Thermal", "D2", 5000, "5000 is above max_mw (1100)"),
        ("Thermal", "C3", "broken", "must be 'available', 'must_run' or 'unavailable'"),
        ("Thermal", "A4", "台中 1", "is also the name of row 1"),
        ("Thermal", "A4", None, "name: is required"),
        ("Hydro", "F2", "perhaps", "must be yes or no"),
        ("Hydro", "L3", "hourly", 'the sheet "Hourly values" has no values for it'),
        ("Hydro", "L2", 10, 'write "hourly" here, or clear those'),
        ("Hydro curves", "A4", "Lowe", 'no row of the sheet "Hydro" is named "Lowe"'),
        ("Hydro curves", "D4", "x", "curves.beta: must be a number"),
        ("Hourly values", "D2", None, "must be a number, not empty"),
        ("Load", "B3", None, "must be a number, not empty"),
        ("Load", "B3", "missing", "must be a number, not 'missing'"),
        ("Load", "B3", -5, "must be at least 0"),
        ("Load", "A4", 2, "should be hour 3"),
        ("Load", "A5", None, "should be hour 4"),
        ("Scenario", "D2", 3, "write 3% as 0.03"),
        ("Scenario", "J2", 2, "this version of htgs reads format 1"),
    ],
)
def test_one_bad_cell(sheet, address, typed, cause):
    book = opened()
    book[sheet][address] = typed
    (fault,) = faults(book)
    assert fault.startswith(f'sheet "{sheet}", cell {address}')
    assert cause in fault


def test_faults_on_several_sheets_come_at_once():
    book = opened()
    book["Load"]["B2"] = book["Thermal"]["D3"] = book["Storage curves"]["C2"] = "?"
    assert [fault.split(", ")[:2] for fault in faults(book)] == [
        ['sheet "Load"', "cell B2"],
        ['sheet "Thermal"', "cell D3"],
        ['sheet "Storage curves"', "cell C2"],
    ]


@pytest.mark.parametrize("heading", ["Least tim on (h)", "Minimun up time", "Minimum up time (periods)"])
def test_a_misspelt_heading_does_not_drop_its_rule(heading):
    book = opened()
    cell(book["Thermal"], "min_up_h", row=1).value = heading
    assert faults(book) == [
        f'sheet "Thermal", cell O1: "{heading}" is not a known column; did you mean "Minimum up time (h)"?'
    ]


def test_a_column_given_twice():
    book = opened()
    book["Load"]["F1"], book["Load"]["F2"] = "load_mw", 5
    assert faults(book) == [
        'sheet "Load", cell F1: is a second "Load (MW)" column, after sheet "Load", cell B1; keep one'
    ]


def test_a_required_column_deleted():
    book = opened()
    book["Thermal"].delete_cols(5)
    assert faults(book) == ['sheet "Thermal": has no column "Maximum output (MW)"']


def test_a_row_of_other_units_under_the_header_is_not_passed_over():
    book = opened()
    book["Load"].insert_rows(2)
    book["Load"]["B2"] = "GW"
    assert any("cell B2" in fault and "'GW'" in fault for fault in faults(book))


def test_a_misspelt_sheet_does_not_drop_its_table():
    book = opened()
    book["Thermal"].title = "Termal"
    assert faults(book) == ['sheet "Termal": is not a known sheet; did you mean "Thermal"?']


def test_a_plant_whose_curves_were_deleted_gives_output_in_proportion_to_discharge():
    book = opened()
    book["Storage curves"].delete_rows(2)
    (plant,) = read(book).scenario.pumped_storage
    assert plant.curves is None and plant.output_curves[0].beta == plant.max_mw / plant.max_discharge_m3s


def test_some_other_workbook():
    assert "is not a scenario" in faults(Workbook())[0]


@pytest.mark.parametrize("sheet", ["Scenario", "Load", "Thermal"])
def test_a_table_on_its_side(sheet):
    book = opened()
    refill(book[sheet], list(zip(*values(book[sheet]), strict=True)))
    (fault,) = faults(book)
    assert fault.startswith(f'sheet "{sheet}", cell A1: starts headings that run down')


def test_a_missing_column_is_named_with_those_that_were_not_understood():
    book = opened()
    cell(book["Thermal"], "max_mw", row=1).value = "Leistung"
    assert faults(book) == ['sheet "Thermal": has no column "Maximum output (MW)"; not understood: "Leistung"']
