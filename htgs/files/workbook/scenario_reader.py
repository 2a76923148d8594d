"""A workbook to a scenario, or to every fault in it by sheet and cell."""

from collections.abc import Iterator
from contextlib import suppress

from htgs.errors import Fault, InputError
from htgs.files.limits import check_rows
from htgs.files.mending import mended
from htgs.files.tabular import Grid, conversion, find_table, loose, read_grids, shown
from htgs.files.tabular.numbers import decimal_agreed
from htgs.files.workbook import first_release, layout
from htgs.files.workbook.assembly import Assembly
from htgs.files.workbook.columns import LEAVE_OUT, read_rows, understood
from htgs.files.workbook.entries import Entries, Findings
from htgs.files.workbook.layout import Layout
from htgs.scenario import Scenario, parse_scenario
from htgs.scenario.synonyms import meant_key, words_of

_MOST_NOTICES, _MOST_WARNINGS = 30, 10
_ROWS_FOR_REMARKS = 200


def read_scenario_workbook(content: bytes, default_name: str) -> tuple[Scenario, list[str]]:
    """The scenario, and a notice for all that was converted, assumed or not read."""
    grids = read_grids(content, _check_length)
    try:
        return _read(grids, default_name, Findings())
    except InputError as refusal:
        with suppress(InputError):
            warnings = [f"Check what was left out: {each}." for each in refusal.faults]
            return _read(grids, default_name, Findings(as_first_release=True, notices=warnings[:_MOST_WARNINGS]))
        raise


def _read(every: list[Grid], default_name: str, findings: Findings) -> tuple[Scenario, list[str]]:
    grids, others = _recognised(every, findings)
    decimal = decimal_agreed(cell for grid in grids.values() for row in grid.rows for cell in row)
    rows = {
        sheet.title: read_rows(grids.get(sheet.title, Grid([])), sheet, decimal, findings) for sheet in layout.SHEETS
    }
    findings.faults += [_too_long(sheet) for sheet in layout.SHEETS if len(rows[sheet.title]) > sheet.most_rows]
    findings.faults = findings.faults or [fault for grid in others for fault in _lost_table(grid, rows, findings)]
    if findings.faults:  # without its columns, a sheet would give a fault in every row
        raise InputError(findings.faults)
    assembly = Assembly(rows, findings)
    try:
        scenario = parse_scenario(mended(assembly.scenario_data(), findings.notices), default_name)
    except InputError as error:
        findings.faults += map(assembly.located, error.faults)
    if findings.faults:
        raise InputError(dict.fromkeys(findings.faults))
    notices, more = findings.notices[:_MOST_NOTICES], len(findings.notices) - _MOST_NOTICES
    return scenario, [*notices, f"There are {more:,} more notices like these."] if more > 0 else notices


def _check_length(name: str, filled_rows: int) -> None:
    check_rows(filled_rows)
    if (known := layout.of_sheet(name)) and filled_rows > known.most_rows + _ROWS_FOR_REMARKS:
        raise InputError(_too_long(known))


def _too_long(sheet: Layout) -> Fault:
    each = ", one an hour" * (sheet is layout.LOAD)
    return Fault(f"has too many rows: the limit is {sheet.most_rows:,}{each}", place=f'sheet "{sheet.title}"')


def _recognised(grids: list[Grid], findings: Findings) -> tuple[dict[str, Grid], list[Grid]]:
    """The sheets by the titles of their layouts, and the others."""
    prefix = loose(layout.INPUT_PREFIX)
    named = [(grid.sheet or "", grid) for grid in grids if not (grid.sheet or "").startswith("#")]
    if any(loose(name) == prefix + loose(layout.LOAD.title) for name, _ in named):
        named = [(name, grid) for name, grid in named if loose(name).startswith(prefix)]
        findings.notices.append(f"This is a results workbook, so only its {layout.INPUT_PREFIX}sheets were read.")
    knows = first_release.knew_sheet if findings.as_first_release else layout.of_sheet
    found: dict[str, Grid] = {}
    for name, grid in named:
        if knows(name) and (known := layout.of_sheet(name)) and found.setdefault(known.title, grid) is not grid:
            findings.faults.append(Fault(f'is a second "{known.title}" sheet; keep one', place=grid.where))
    if layout.LOAD.title not in found:
        raise InputError(
            'This workbook is not a scenario: it has no sheet "Load". Download an example as a workbook and fill that '
            "in. If it holds a load profile alone, use Change load in the dashboard, or --load on the command line."
        )
    others = [(name, grid) for name, grid in named if grid.rows and not knows(name)]
    keys = {sheet.title: key for key, sheet in layout.TABLE_SHEETS.items()}
    absent = {keys.get(each.title, each.title): each.title for each in layout.SHEETS if each.title not in found}
    for name, grid in others:
        begun = (key for key, title in absent.items() if words_of(title) <= words_of(name) and key != "Scenario")
        meant = absent.get(meant_key(name, absent) or next(begun, ""))
        if findings.as_first_release:
            meant = first_release.misspelt_sheet(name, list(absent.values()))
        if meant:
            findings.faults.append(Fault(f'is not a known sheet; did you mean "{meant}"?', place=grid.where))
        else:
            findings.notices.append(f"The {grid.where} is not understood, and was not read.")
    return found, [grid for _, grid in others]


def _lost_table(grid: Grid, rows: dict[str, list[Entries]], findings: Findings) -> Iterator[Fault]:
    """A sheet that is not read may hold plants or rules that the day lacks."""
    named = [sheet for sheet in layout.SHEETS if sheet.columns[0].required]
    with suppress(InputError):
        table = find_table(grid)
        numeric = [column for column in table.columns if table.holds_numbers(column)]
        findings.unread += [(table, column) for column in numeric]
        fits = {sheet.title: understood(table, sheet) for sheet in (*named, layout.SCENARIO)}
        title, fields = max(fits.items(), key=lambda fit: len(fit[1]))
        known = {loose(row["name"].typed) for sheet in named for row in rows[sheet.title]}
        columns = [column for column, spec in fields.items() if spec.key == "name"]
        names = {loose(shown(row[column])) for row in table.data_rows() for column in columns} - {""}
        has_plants = names - known and (len(fields) > 1 or any(conversion(column.unit, "MW") for column in numeric))
        is_only_source = len(fields) > (1 if title == layout.SCENARIO.title else 2) and not rows[title]
        is_lost = bool(numeric and (has_plants or is_only_source))
        if findings.as_first_release and known:  # only a later sheet with its own columns shows a later workbook
            later = layout.of_sheet(grid.sheet or "")
            own = set(fits[later.title].values()) if later and later.title != "Fuels" else set()
            is_lost = bool(later and len(own) > 1 and all(spec in own for spec in later.columns if spec.required))
        if is_lost:
            cause = f'holds rows for the sheet "{title}", and would not be read; move them there, or, {LEAVE_OUT}'
            yield Fault(cause, place=grid.where)
        elif numeric and not known:
            cause = f'is not a known sheet, and no other holds a plant; name it such as "Thermal", or, {LEAVE_OUT}'
            yield Fault(cause, place=grid.where)
