"""A small day that uses every sheet, and ways to edit its workbook as a person would."""

from functools import cache
from io import BytesIO

from openpyxl import load_workbook

from htgs.files.exports import export_scenario
from htgs.files.scenarios import read_scenario_upload
from htgs.scenario import parse_scenario
from tests.support import ROOT, read_json

FORMAT_1 = ROOT / "tests" / "data" / "format_1"
DAY = parse_scenario(read_json(FORMAT_1 / "scenario.json"))


@cache
def day_workbook():
    return export_scenario(DAY, ".xlsx")


def opened(content=None):
    return load_workbook(BytesIO(content or day_workbook()))


def saved(book):
    content = BytesIO()
    book.save(content)
    return content.getvalue()


def read(book):
    return read_scenario_upload(saved(book), "edited.xlsx")


def cell(sheet, key, row=2):
    """The cell under the heading of the field `key`."""
    (heading,) = (each for each in sheet[1] if f"\n{key}\n" in each.value.replace(", required", ""))
    return sheet.cell(row, heading.column)


def values(sheet):
    return [list(row) for row in sheet.iter_rows(values_only=True)]


def refill(sheet, rows):
    sheet.delete_rows(1, sheet.max_row)
    for number, row in enumerate(rows, 1):
        for column, value in enumerate(row, 1):
            sheet.cell(number, column, value)
