"""A workbook to a scenario, or to every fault in it by sheet and cell."""

from htgs.errors import Fault, InputError
from htgs.files.workbook import layout
from htgs.files.workbook.assembly import Assembly
from htgs.files.workbook.cells import read_sheets
from htgs.files.workbook.entries import Findings
from htgs.files.workbook.grid import nearest, read_rows
from htgs.files.workbook.layout import Layout, loose
from htgs.files.workbook.sheet import Sheet
from htgs.files.workbook.values import decimal_mark
from htgs.scenario import Scenario, parse_scenario

_MOST_NOTICES = 30
_ROWS_FOR_REMARKS = 200


def read_scenario_workbook(content: bytes, default_name: str) -> tuple[Scenario, list[str]]:
    """The scenario, and a notice for each sheet, column and row that was not read."""
    findings = Findings()
    sheets = _recognised(read_sheets(content, _check_length), findings)
    rows = {
        sheet.title: read_rows(sheets[sheet.title], sheet, findings) if sheet.title in sheets else []
        for sheet in layout.SHEETS
    }
    findings.faults += [_too_long(sheet) for sheet in layout.SHEETS if len(rows[sheet.title]) > sheet.most_rows]
    if findings.faults:  # without its columns, a sheet would give a fault in every row
        raise InputError(findings.faults)
    assembly = Assembly(rows, decimal_mark(sheets.values()), findings)
    try:
        scenario = parse_scenario(assembly.scenario_data(), default_name)
    except InputError as error:
        findings.faults += map(assembly.located, error.faults)
    if findings.faults:
        raise InputError(findings.faults)
    notices, more = findings.notices[:_MOST_NOTICES], len(findings.notices) - _MOST_NOTICES
    return scenario, [*notices, f"There are {more:,} more notices like these."] if more > 0 else notices


def _check_length(sheet: Sheet, filled_rows: int) -> None:
    if (known := layout.of_sheet(sheet.name)) and filled_rows > known.most_rows + _ROWS_FOR_REMARKS:
        raise InputError(_too_long(known))


def _too_long(sheet: Layout) -> Fault:
    each = ", one an hour" * (sheet is layout.LOAD)
    return Fault(f"has too many rows: the limit is {sheet.most_rows:,}{each}", place=f'sheet "{sheet.title}"')


def _recognised(sheets: list[Sheet], findings: Findings) -> dict[str, Sheet]:
    """The sheets by the titles of their layouts."""
    prefix = loose(layout.INPUT_PREFIX)
    if any(loose(sheet.name) == prefix + loose(layout.LOAD.title) for sheet in sheets):
        sheets = [sheet for sheet in sheets if loose(sheet.name).startswith(prefix)]
        findings.notices.append(f"This is a results workbook, so only its {layout.INPUT_PREFIX}sheets were read.")
    found: dict[str, Sheet] = {}
    unknown = []
    for sheet in sheets:
        if known := layout.of_sheet(sheet.name):
            if found.setdefault(known.title, sheet) is not sheet:
                findings.faults.append(Fault(f'is a second "{known.title}" sheet; keep one', place=sheet.where))
        elif sheet.rows:
            unknown.append(sheet)
    if layout.LOAD.title not in found:
        raise InputError(
            'This workbook is not a scenario: it has no sheet "Load". Download an example as a workbook and fill that '
            "in. If it holds a load profile alone, use Change load in the dashboard, or --load on the command line."
        )
    absent = {sheet.title: sheet.title for sheet in layout.SHEETS if sheet.title not in found}
    for sheet in unknown:
        begun = (title for title in absent if loose(sheet.name).startswith(loose(title)))
        if meant := next(begun, None) or nearest(sheet.name, absent):
            findings.faults.append(Fault(f'is not a known sheet; did you mean "{meant}"?', place=sheet.where))
        else:
            findings.notices.append(f"The {sheet.where} is not understood, and was not read.")
    return found
