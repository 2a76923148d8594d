"""Which field each column of a sheet holds. A column that may hold a rule or a cost is never passed over."""

import re
from collections import Counter
from dataclasses import replace
from functools import lru_cache

from htgs.errors import Fault, InputError
from htgs.files.tabular import Column, Grid, Table, conversion, find_table, is_blank, loose, shown, split_heading
from htgs.files.tabular.hours import hour_number
from htgs.files.tabular.numbers import is_amount
from htgs.files.tabular.remarks import Summaries
from htgs.files.tabular.units import is_unit
from htgs.files.workbook import first_release, layout
from htgs.files.workbook.entries import Entries, Entry, Findings
from htgs.files.workbook.layout import Layout
from htgs.scenario.fields import FieldSpec
from htgs.scenario.synonyms import meant_key, meant_keys, words_of

Fields = dict[Column, FieldSpec]
LEAVE_OUT = "to leave it out, begin its name with #"
_SUMMARIES: dict[str, Summaries] = {"Load": "statistics", "Limits": "none", "Outages": "none"}
_ROWS_OF_HEADINGS = 60
_MINUTES = re.compile(r"\d:(\d\d)(?::00)?$")
_MONEY = re.compile(
    r"cost|price|\bv?o&?m\b|srmc|tariff|\bfee|\bbid|offer|kosten|preis|co[uû]t|prix|prec|成本|價|价|費|[$€£¥]"
    r"|^(?:[abc] ?[0-2]?|alpha|beta|gamma) *$"  # a cost curve's terms
)
_NOT_OF_A_DAY = re.compile(r"year|\byr\b|annual|date|\bid\b|capex|capital|invest|overnight|\bfom\b")
_SAYS_LITTLE = words_of("fuel rate h mw mwh output per t m3s 1000m3 unit after its on way load from to")
_ALSO_TELLING = words_of("efficiency count units availability derate")


def read_rows(grid: Grid, sheet: Layout, decimal: str | None, findings: Findings) -> list[Entries]:
    """The rows under the header. Whatever else the sheet holds below it is reported."""
    try:
        table = find_table(grid, lambda title: _specs_named(title, sheet.title))
        fields = _fields(table, sheet) if table.columns else {}
        fields = _of_first_release(table, sheet, fields) if findings.as_first_release else fields
    except InputError as error:
        findings.faults += error.faults
        return []
    table.decimal, table.notices = decimal, findings.notices
    rows = table.rows if sheet is layout.SCENARIO else table.data_rows(_SUMMARIES.get(sheet.title, "totals"))
    unread = [
        column
        for column in table.columns
        if column.index not in {each.index for each in fields} and not column.title.startswith("#")
        if any(not is_blank(row[column]) for row in rows)
    ]
    absent = [spec for spec in sheet.columns if spec not in fields.values()]
    absent = [spec for spec in absent if not (findings.as_first_release and spec.key in first_release.LATER_KEYS)]
    titles = ", ".join([f'"{column.title[:80]}"' for column in unread if column.title][:5])
    missing = [spec for spec in absent if spec.required and rows]
    if [spec.key for spec in missing] == ["min_mw"] and not any(map(table.holds_numbers, unread)):
        findings.notices.append(f'The {grid.where} has no column "{missing[0].label}", so that was taken as 0.')
    elif missing:
        hint = f"; not understood: {titles}" * bool(titles)
        findings.faults += [
            Fault(f'has no column "{layout.heading(spec)}"{hint}', place=grid.where) for spec in missing
        ]
    has_figures = bool(missing) or any(spec.shape in layout.NUMERIC for spec in fields.values())
    has_figures = has_figures or (findings.as_first_release and sheet is layout.SCENARIO)
    for column in unread:
        _pass_over(table, column, sheet, [spec for spec in absent if not spec.required], has_figures, findings)
    for column, spec in fields.items():
        if rows and spec in sheet.columns and not _is_own_name(column.title, spec):
            findings.notices.append(f'"{column.title}" ({table.place(None, column)}) was read as "{spec.label}".')
    entries = ({spec.key: Entry(table, row, column, spec) for column, spec in fields.items()} for row in rows)
    return [row for row in entries if not all(entry.blank for entry in row.values())]


def _is_own_name(title: str, spec: FieldSpec) -> bool:
    return bool({loose(title), loose(split_heading(title)[0])} & set(map(loose, layout.names_of(spec))))


@lru_cache(maxsize=4096)
def _specs_named(title: str, sheet: str) -> list[FieldSpec]:
    """Those of which it is the own name come first."""
    specs = {spec.key: spec for spec in layout.BY_TITLE[loose(sheet)].columns}
    if title.startswith("#") or not any(map(str.isalpha, title)):
        return []
    labels = {key: [spec.label] for key, spec in specs.items()}
    others = meant_keys(title, specs, labels) + meant_keys(split_heading(title)[0], specs, labels)
    return [spec for spec in specs.values() if _is_own_name(title, spec)] + [specs[key] for key in others]


def _fitted(column: Column, spec: FieldSpec) -> Column | None:
    """The column with the unit that is left to convert. None if that is no unit for this field."""
    unit, heading_says = column.unit, split_heading(column.title)[1]
    is_standard = loose(column.title) in map(loose, layout.names_of(spec)) and unit == heading_says
    if not unit:
        return column
    if ("%" not in unit and is_standard) or unit in (spec.unit, layout.shown_unit(spec)):
        return replace(column, unit="", units_above=())
    if spec.shape not in layout.NUMERIC:
        return None if is_unit(heading_says) and spec.key != "hour" else column
    if spec.shape == "hourly" and spec.unit == "MW" and conversion(unit, "MWh"):
        return replace(column, unit=f"{unit}/h")
    is_currency = conversion(unit, "money") and (not heading_says or _is_own_name(column.title, spec))
    if is_currency and spec.unit.startswith("money/") and not layout.unit_varies(spec):
        return column
    by_row = layout.unit_varies(spec) and (is_unit(unit) or "/" in unit)
    return column if by_row or conversion(unit, spec.unit) else None


def understood(table: Table, sheet: Layout) -> Fields:
    """Another tool's name for a field counts only where no other column may be that field."""
    claims = {}
    for column in table.columns:
        fitting = {
            spec.key: (fit, spec) for spec in _specs_named(column.title, sheet.title) if (fit := _fitted(column, spec))
        }
        if fitting:
            fit, spec = next(iter(fitting.values()))
            if len(fitting) == 1 or _is_own_name(column.title, spec):
                claims[fit] = spec
    rivals = Counter(spec.key for spec in claims.values())
    return {each: spec for each, spec in claims.items() if rivals[spec.key] == 1 or _is_own_name(each.title, spec)}


def _fields(table: Table, sheet: Layout) -> Fields:
    fields = understood(table, sheet)
    if not fields:
        wanted = ", ".join(f'"{layout.heading(spec)}"' for spec in sheet.columns[:3])
        found = ", ".join(f'"{column.title[:80]}"' for column in table.columns[:5] if column.title)
        cause = f"has no header row with columns such as {wanted}" + f"; not understood: {found}" * bool(found)
        raise InputError(Fault(cause, place=table.grid.where))
    left = table.columns[0]
    firsts = (shown(table.grid.at(row, left.index)).partition("\n")[0] for row in range(_ROWS_OF_HEADINGS))
    down = [row for row, text in enumerate(firsts) if any(_is_own_name(text, spec) for spec in sheet.columns)]
    beside = len(down) > 1 or (down and not table.rows and is_amount(table.columns[-1].title))
    if len(fields) == 1 and beside and len(table.columns) > 1:
        cause = "starts headings that run down; put them across one row, with the values under them"
        raise InputError(Fault(cause, place=table.grid.place(down[0], left.index)))
    if sheet is layout.HOURLY:
        hours = {column: hour for column in table.columns if (hour := hour_number(column.label)) is not None}
        hours = {column: hour for column, hour in hours.items() if 0 <= hour <= layout.MOST_HOUR_COLUMNS}
        fields |= {column: layout.hour_column(hour + (0 in hours.values())) for column, hour in hours.items()}
    first: dict[str, Column] = {}
    for column, spec in fields.items():
        if (other := first.setdefault(spec.key, column)) is not column:
            cause = f'is a second "{layout.heading(spec)}" column, after {table.place(None, other)}; keep one'
            raise table.fault(None, column, cause)
    return fields


def _of_first_release(table: Table, sheet: Layout, fields: Fields) -> Fields:
    """Raises InputError where a heading shows that the sheet was made for a later one."""
    keys = {spec.key for spec in fields.values()}
    if sheet is layout.TABLE_SHEETS["thermal"] and table.rows and not {"min_mw", "initial_h"} <= keys:
        raise InputError(Fault("lacks a column that the first release required", place=table.grid.where))
    burns_fuel = {"fuel", "heat_rate"} <= keys and not first_release.wrote(table.grid)
    for column, spec in fields.items():
        if spec.key in first_release.LATER_KEYS:
            is_later = burns_fuel or (column.title == spec.key and not first_release.wrote(table.grid))
        else:
            is_figure = spec.shape in layout.NUMERIC and not spec.key.startswith("hour_")
            is_later = is_figure and not any(first_release.knew_heading(t, spec) for t in (column.title, column.label))
        if is_later:
            raise table.fault(None, column, "was not known to the first release")
    return {column: spec for column, spec in fields.items() if spec.key not in first_release.LATER_KEYS}


def holds_money(column: Column) -> bool:
    heading = f"{column.title} {column.unit}".replace("_", " ").casefold()
    priced = _MONEY.search(heading) or conversion(column.unit, "money/MWh")
    return bool(priced) and not _NOT_OF_A_DAY.search(heading)


def _pass_over(
    table: Table, column: Column, sheet: Layout, absent: list[FieldSpec], has_figures: bool, findings: Findings
) -> None:
    """A column that looks like one that the sheet lacks is a fault: leaving it out would drop a rule."""
    title, place = column.title[:80], table.place(None, column)
    specs = {spec.key: spec for spec in absent}
    labels = {key: layout.names_of(spec) for key, spec in specs.items()}
    cells = [shown(row[column]) for row in table.rows]
    has_values = table.holds_numbers(column) or any(loose(cell) in ("yes", "true") for cell in cells)
    is_sure = not findings.as_first_release or first_release.lost_rule(column.title, absent)
    is_rule = is_sure and _may_hold_a_rule(column, sheet, absent)
    what = f'"{title}"' if title else "A column with no heading"
    if key := meant_key(column.title, specs, labels) or meant_key(column.label, specs, labels):
        cause = f'{what} is not a known column; did you mean "{layout.heading(specs[key])}"?'
        if is_unit(column.unit) and not _fitted(column, specs[key]):
            cause = (
                f'{what} is in {column.unit}, so it cannot be "{layout.heading(specs[key])}"; mend it, or, {LEAVE_OUT}'
            )
    elif sheet is layout.LOAD and _holds_parts_of_hours(title, cells):
        cause = f"{what} holds parts of hours, but each row must be an hour; read them as a load file"
    elif any(conversion(cell, unit) not in (None, 1) for cell in set(cells[:200]) for unit in ("MW", "MWh")):
        cause = f"{what} holds units that would not be heeded; put each in its column's heading, or, {LEAVE_OUT}"
    elif has_values and (is_rule or not has_figures):
        cause = f"{what} is not a known column, so its rule or cost would be lost; rename it, or, {LEAVE_OUT}"
    else:
        findings.notices.append(f"{'The column ' * bool(title)}{what} ({place}) is not understood, and was not read.")
        findings.unread += [(table, column)] * has_values
        return
    findings.faults.append(Fault(cause, place=place))


def _holds_parts_of_hours(title: str, cells: list[str]) -> bool:
    counts = len(set(cells)) > 25  # and is no tariff period, such as peak
    is_period = counts and re.search("period|interval|half|quarter|slot", title.casefold())
    minutes = Counter(time[1] for cell in cells if (time := _MINUTES.search(cell)))
    return bool(is_period) or minutes.total() - max(minutes.values(), default=0) >= len(cells) / 3


def _may_hold_a_rule(column: Column, sheet: Layout, absent: list[FieldSpec]) -> bool:
    names = [name for spec in absent for name in (spec.key, spec.label, *spec.choices)]
    lacking = frozenset().union(*map(words_of, names)) - _SAYS_LITTLE
    words, telling = words_of(column.title) - {"cost"}, lacking
    if "cost" in lacking and sheet is not layout.SCENARIO:
        words, telling = words | {"cost"} if holds_money(column) else words, lacking | _ALSO_TELLING
    return bool(words & telling) and not _NOT_OF_A_DAY.search(column.title.casefold())
