"""A scenario as a workbook, which is also the template for a new one."""

from collections.abc import Sequence
from typing import Any

from htgs.errors import InputError
from htgs.files.tabular.grid import Verbatim
from htgs.files.tabular.remarks import GROUP, SUMMARY
from htgs.files.workbook import layout
from htgs.files.workbook.writing import Column, Table, workbook_bytes
from htgs.scenario import Scenario
from htgs.scenario.fields import FieldSpec
from htgs.text import join_names


def scenario_workbook(scenario: Scenario) -> bytes:
    return workbook_bytes(scenario_tables(scenario))


def scenario_tables(scenario: Scenario) -> list[Table]:
    return [
        _table(layout.SCENARIO, [_cells(scenario, layout.SCENARIO.columns)]),
        _load(scenario),
        *(
            _table(sheet, [_cells(row, sheet.columns) for row in getattr(scenario, table)])
            for table, sheet in layout.TABLE_SHEETS.items()
        ),
        _hourly_values(scenario),
        *(_nested(scenario, table, field) for table, field in layout.NESTED_SHEETS),
    ]


def _table(sheet: layout.Layout, rows: list[list[Any]], more_columns: Sequence[Column] = ()) -> Table:
    return Table(sheet.title, [*map(_column, sheet.columns), *more_columns], rows)


def _column(spec: FieldSpec) -> Column:
    help = f"{spec.key}{', required' * spec.required}\n{spec.help}"
    return Column(layout.heading(spec), help, ("yes", "no") if spec.shape == "yes_no" else spec.choices)


def _cells(record: object, specs: Sequence[FieldSpec]) -> list[Any]:
    values = ((spec, getattr(record, spec.key)) for spec in specs)
    return [join_names(value) or None if spec.shape == "names" else _cell(spec.key, value) for spec, value in values]


def _cell(key: str, value: Any) -> Any:
    if isinstance(value, list):
        return layout.BY_HOUR
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, str) and (layout.tidy(key, value) != value or SUMMARY.match(value) or GROUP.search(value)):
        return Verbatim(value)
    return value


def _load(scenario: Scenario) -> Table:
    fields = [getattr(scenario, spec.key) for spec in layout.LOAD.columns[1:]]
    rows = [
        [t + 1, *(value[t] if isinstance(value, list) else None for value in fields)] for t in range(scenario.hours)
    ]
    return _table(layout.LOAD, rows)


def _hourly_values(scenario: Scenario) -> Table:
    rows = [
        [_cell("name", row.name), quantity, *values]
        for quantity, (table, spec) in layout.QUANTITIES.items()
        for row in getattr(scenario, table)
        if isinstance(values := getattr(row, spec.key), list)
    ]
    hours = max([scenario.hours, *(len(row) - len(layout.HOURLY.columns) for row in rows)])
    if hours > layout.MOST_HOUR_COLUMNS:
        raise InputError(f"A workbook has room for {layout.MOST_HOUR_COLUMNS:,} hours of water on its way; use JSON.")
    return _table(layout.HOURLY, rows, [Column(layout.hour_column(hour).label) for hour in range(1, hours + 1)])


def _nested(scenario: Scenario, table: str, field: str) -> Table:
    sheet = layout.NESTED_SHEETS[table, field]
    rows = [
        [_cell("name", row.name), *_cells(part, sheet.columns[1:])]
        for row in getattr(scenario, table)
        for part in getattr(row, field) or ()
    ]
    return _table(sheet, rows)
