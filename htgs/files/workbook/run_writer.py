"""One run as a workbook, and as CSV."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from htgs.files import facts
from htgs.files.csv_text import csv_bytes
from htgs.files.workbook.layout import INPUT_PREFIX
from htgs.files.workbook.scenario_writer import scenario_tables
from htgs.files.workbook.writing import BY_SIZE, Column, Table, number_format, rounded_table, workbook_bytes
from htgs.studies.measures import ComparedRun
from htgs.studies.removal import storage_flows_mw
from htgs.studies.saving_breakdown import thermal_mw_either_way
from htgs.studies.tables import run_tables

_FIGURE_COLUMNS = (Column("Part"), Column("Figure"), Column("Value", number_format=BY_SIZE), Column("Unit"))
_THERMAL = "Thermal"
_LABEL_COLUMNS = 2  # of the thermal table, before its hours


def run_workbook(run: ComparedRun) -> bytes:
    """Its input sheets make it a scenario workbook too."""
    inputs = (replace(table, title=INPUT_PREFIX + table.title.lower()) for table in scenario_tables(run.scenario))
    return workbook_bytes([_summary(run), *result_tables(run), *inputs])


def run_csv(run: ComparedRun) -> bytes:
    """A row for each hour and a column for each series; or, for a day that cannot be served, its shortfalls."""
    if not run.schedule.feasible:
        return table_csv(_shortfalls(run))
    by_hour = [table for table in _hourly_tables(run) if table.title != _THERMAL]
    columns: list[tuple[str, Iterable[Any]]] = [("Hour", range(1, run.scenario.hours + 1))]
    columns += [
        (column.heading, [row[index] for row in table.rows])
        for table in by_hour
        for index, column in enumerate(table.columns)
        if index
    ]
    columns += [(f"Unit {name} (MW)", unit.mw) for name, unit in run.schedule.thermal.items()]
    return csv_bytes(zip(*([heading, *values] for heading, values in columns), strict=True))


def table_csv(table: Table) -> bytes:
    return csv_bytes([[column.heading for column in table.columns], *table.rows])


def result_tables(run: ComparedRun) -> list[Table]:
    if not run.schedule.feasible:
        return [_shortfalls(run)]
    return [*_hourly_tables(run), *_saving_tables(run)]


def _summary(run: ComparedRun) -> Table:
    sentences = [*facts.findings(run), *facts.saving_findings(run)[:1]]
    rows: list[list[Any]] = [["Run", run.label], *(["Finding", sentence] for sentence in sentences)]
    rows += _fact_rows(facts.schedule_facts(run))
    return Table("Summary", _FIGURE_COLUMNS, [*rows, *map(list, facts.about(run).items())])


def _fact_rows(groups: facts.Groups) -> list[list[Any]]:
    return [[heading, fact.label, fact.value, fact.unit] for heading, group in groups.items() for fact in group]


def _hourly_tables(run: ComparedRun) -> list[Table]:
    tables = []
    for title, frame in run_tables(run.scenario, run.schedule).items():
        table = rounded_table(title, list(frame.columns), list(frame.itertuples(index=False, name=None)))
        if title == _THERMAL:
            table = _as_figure_13(table, range(_LABEL_COLUMNS, _LABEL_COLUMNS + run.scenario.hours))
        tables.append(table)
    return tables


def _as_figure_13(table: Table, hours: range) -> Table:
    shared = number_format(row[index] for row in table.rows for index in hours)
    columns = [
        replace(column, number_format=shared, shaded=True) if index in hours else column
        for index, column in enumerate(table.columns)
    ]
    return replace(table, columns=columns)


def _saving_tables(run: ComparedRun) -> list[Table]:
    if run.saving is None or not facts.saving_subject(run):
        return []
    rows = [*(["Finding", sentence] for sentence in facts.saving_findings(run)), *_fact_rows(facts.saving_facts(run))]
    tables = [Table("Saving", _FIGURE_COLUMNS, rows)]
    if run.saving.without_storage.feasible:
        kept, without = thermal_mw_either_way(run.scenario, run.saving)
        pumping, generating = storage_flows_mw(run.scenario, run.schedule, run.saving.of)
        what = facts.saving_subject(run) if run.saving.of else "storage"
        series = {
            "Hour": range(1, run.scenario.hours + 1),
            "Output (MW)" if run.saving.of else "Storage generating (MW)": generating,
            "Intake (MW)" if run.saving.of else "Storage pumping (MW)": pumping,
            f"Thermal with {what} (MW)": kept,
            f"Thermal without {what} (MW)": without,
        }
        tables.append(rounded_table("Saving by hour", series, list(zip(*series.values(), strict=True))))
    return tables


def _shortfalls(run: ComparedRun) -> Table:
    rows = [[each.hour, each.kind.capitalize(), each.mw, each.plant, str(each)] for each in run.schedule.shortfalls]
    return rounded_table("Shortfalls", ["Hour", "Kind", "Amount (MW)", "Plant", "Finding"], rows)
