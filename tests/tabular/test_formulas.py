"""A formula gives what Excel gives, or is marked as having no result."""

import zipfile
from datetime import datetime
from io import BytesIO

import pytest
from openpyxl import Workbook

from htgs.files.tabular import formulas, read_grids
from htgs.files.tabular.grid import Percent, Unreadable

CELLS = [[10, 1, "coal"], [20, 2, "gas"], [30, 4, "oil"], ["5"]]
AS_IN_EXCEL = {
    "ROUND(1234,-2)": 1200,
    "ROUND(-1250,-2)": -1300,
    "ROUND(1.005,2)": 1.01,
    "ROUND(1234.567,1.9)": 1234.6,
    "ROUNDUP(1201,-2)": 1300,
    "-A1^2": 100,
    "2^3^2": 64,
    "1-(2-3)": 2,
    "50%*A1": 5,
    "A4+1": 6,
    "A9": 0,
    "MIN(C1:C3)": 0,
    "SUM(A:A)": 60,
    'SUM(A1:A4,"3",TRUE)': 64,
    "AVERAGE(A1:A9)": 20,
    "MOD(-7,3)": 2,
    "INT(-1.5)": -2,
    "IF(A1>5,B2,B3)": 2,
    "(A1>5)*3": 3,
    "VLOOKUP(20,A1:C3,3,FALSE)": "gas",
    'INDEX(B1:B3,MATCH("OIL",C1:C3,0))': 4,
    "SUMPRODUCT(A1:A3,B1:B3)": 170,
    '""': "",
}
# One engine or the other gets each of these wrong.
AS_IN_EXCEL_OR_REFUSED = {"(A1+10)%": 0.2, "VLOOKUP(25,A:B,2)": 2, "FLOOR(0.3,0.1)": 0.3, "IF(0.1+0.2=0.3,1,2)": 1}
ERRORS = ["1/0", "0^0", "C1+1", "NOSUCH(1)", "Nowhere!A1", 'VLOOKUP("a",X:Y,2)', "cmd|' /c calc'!A0"]


def book_of(*typed):
    book = Workbook()
    for row in CELLS:
        book.active.append(row)
    for row, formula in enumerate(typed, 1):
        book.active.cell(row, 5, f"={formula}")
    return book


def saved(book, changes=()):
    book.save(plain := BytesIO())
    with zipfile.ZipFile(plain) as old, zipfile.ZipFile(content := BytesIO(), "w") as new:
        for name in old.namelist():
            part = old.read(name).replace(b"<v></v>", b"<v />").replace(b"<v/>", b"<v />")
            for before, after in changes:
                part = part.replace(before, after)
            new.writestr(name, part)
    return content.getvalue()


def results(content):
    (grid,) = read_grids(content)
    return [row[4] for row in grid.rows if len(row) > 4]


def test_formulas_with_no_saved_result():
    got = results(saved(book_of(*AS_IN_EXCEL, *AS_IN_EXCEL_OR_REFUSED, *ERRORS[:-1])))
    got = dict(zip([*AS_IN_EXCEL, *AS_IN_EXCEL_OR_REFUSED, *ERRORS[:-1]], got, strict=True))
    assert {formula: got[formula] for formula in AS_IN_EXCEL} == pytest.approx(AS_IN_EXCEL)
    for formula, value in AS_IN_EXCEL_OR_REFUSED.items():
        assert isinstance(got[formula], Unreadable) or got[formula] == pytest.approx(value), formula
    assert [formula for formula in ERRORS[:-1] if not isinstance(got[formula], Unreadable)] == []


@pytest.mark.parametrize("formula", ["E1+1", "[1]Prices!A1", ERRORS[-1], "(" * 4000 + "1/0" + ")" * 4000])
def test_a_loop_or_a_link_has_no_result(formula):
    assert isinstance(results(saved(book_of(formula)))[0], Unreadable)


def test_endless_work_is_stopped(monkeypatch):
    monkeypatch.setattr(formulas, "MOST_SECONDS", 0.5)
    assert isinstance(results(saved(book_of("SUMPRODUCT(ROW(F1:F999999)*COLUMN(F1:XFD1))")))[0], Unreadable)


@pytest.mark.parametrize(
    ("value", "calculation", "read_as"),
    [
        (b"0", b'fullCalcOnLoad="1"', 25),
        (b"7", b'fullCalcOnLoad="true"', 25),
        (b"7", b'calcMode="manual" calcCompleted="0"', 25),
        (b"0", b"", 25),
        (b"7", b"", 7),
    ],
)
def test_a_saved_result_counts_unless_it_is_a_placeholder(value, calculation, read_as):
    changes = [(b"<v />", b"<v>%s</v>" % value), (b'fullCalcOnLoad="1"', calculation)]
    assert results(saved(book_of("A1*2.5"), changes)) == [read_as]


def test_a_result_keeps_its_format():
    book = book_of("A1/400", "G1+1/24", "TIME(1,30,0)")
    book.active["G1"] = datetime(2025, 7, 15)
    for cell, number_format in {"E1": "0.0%", "E2": "yyyy-mm-dd hh:mm", "E3": "hh:mm"}.items():
        book.active[cell].number_format = number_format
    share, *times = results(saved(book))
    assert (share, type(share), times) == (0.025, Percent, ["2025-07-15 01:00:00", "01:30"])
