"""A comparison as a workbook, and as CSV."""

from collections.abc import Iterable
from typing import Any

from htgs.files import facts
from htgs.files.workbook.run_writer import result_tables, table_csv
from htgs.files.workbook.scenario_writer import scenario_tables
from htgs.files.workbook.writing import BY_SIZE, Column, Table, workbook_bytes
from htgs.studies.comparison import Comparison
from htgs.studies.measures import MONEY, Measure


def comparison_workbook(comparison: Comparison) -> bytes:
    """Each sheet of a run's workbook is there once, with the runs one under another, ready to filter or pivot."""
    results = _stacked((run.label, table) for run in comparison.runs for table in result_tables(run))
    inputs = _stacked(
        ((run.label, table) for run in comparison.runs for table in scenario_tables(run.scenario)), " inputs"
    )
    return workbook_bytes([_summary(comparison), _figures(comparison), *results, *inputs])


def comparison_csv(comparison: Comparison) -> bytes:
    return table_csv(_figures(comparison))


def _summary(comparison: Comparison) -> Table:
    rows = [["All", "Finding", comparison.headline], ["All", "Baseline", comparison.runs[comparison.baseline].label]]
    for contrast in comparison.contrasts:
        rows.append([contrast.label, "Against the baseline", contrast.verdict])
        rows += [[contrast.label, "Differs in the inputs", difference] for difference in contrast.inputs]
        rows += [[contrast.label, "Does not compare", caveat] for caveat in contrast.caveats]
    for run in comparison.runs:
        rows += [[run.label, "Finding", sentence] for sentence in facts.findings(run)]
        rows += [[run.label, *line] for line in facts.about(run).items()]
    return Table("Summary", [Column("Run"), Column("Part"), Column("In words")], rows)


def _figures(comparison: Comparison) -> Table:
    labels, baseline = [run.label for run in comparison.runs], comparison.runs[comparison.baseline].label
    if len({run.scenario.currency for run in comparison.runs}) > 1:
        labels = [f"{run.label} ({run.scenario.currency or MONEY})" for run in comparison.runs]
    headings = [*labels, *(f"{contrast.label} less {baseline}" for contrast in comparison.contrasts)]
    columns = [
        *map(Column, ("Part", "Figure", "Unit")),
        *(Column(heading, number_format=BY_SIZE) for heading in headings),
        Column("Difference smaller than the proven margin"),
    ]
    rows = [
        [
            measure.group,
            measure.label,
            _unit(measure),
            *(measure.text(run) if value is None else value for run, value in enumerate(measure.values)),
            *(_difference(measure, contrast.index) for contrast in comparison.contrasts),
            ", ".join(contrast.label for contrast in comparison.contrasts if measure.within_margin(contrast.index)),
        ]
        for measure in comparison.measures
    ]
    return Table("Comparison", columns, rows)


def _unit(measure: Measure) -> str:
    currencies = dict.fromkeys(currency or MONEY for currency in measure.currencies)
    return measure.unit.replace(MONEY, " or ".join(currencies))


def _difference(measure: Measure, run: int) -> float | str:
    difference = measure.differences[run]
    return measure.difference_text(run) if difference is None else difference


def _stacked(tables: Iterable[tuple[str, Table]], ending: str = "") -> list[Table]:
    by_title: dict[str, dict[str, Table]] = {}
    for label, table in tables:
        if table.rows:
            by_title.setdefault(table.title + ending, {})[label] = table
    return [_stack(title, by_run) for title, by_run in by_title.items()]


def _stack(title: str, by_run: dict[str, Table]) -> Table:
    widest_first = sorted(by_run.values(), key=lambda table: -len(table.columns))
    columns: dict[str, Column] = {}
    for table in widest_first:
        columns |= {column.heading: column for column in table.columns if column.heading not in columns}
    rows: list[list[Any]] = []
    for label, table in by_run.items():
        headings = [column.heading for column in table.columns]
        rows += [[label, *map(dict(zip(headings, row, strict=False)).get, columns)] for row in table.rows]
    return Table(title, [Column("Run"), *columns.values()], rows, filtered=True)
