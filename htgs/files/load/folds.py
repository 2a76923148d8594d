"""A day that was folded to fit a page, as in a report: its hours stand in panels side by side, or in bands."""

from dataclasses import replace
from itertools import pairwise

from htgs.files.load import words
from htgs.files.load.across import hours_across, label_of, turn
from htgs.files.load.table import Row, Table, lines_of, shown
from htgs.files.tabular.grid import Cell, Grid

_MOST_ROWS = 300


def with_panels_stacked(table: Table) -> Table:
    """'Hour, Load, Hour, Load' is one table, if the hours of each panel go on from those of the one before."""
    names = table.header[-1] if table.header and len(table.rows) <= _MOST_ROWS else []
    starts = [column for column, name in enumerate(names) if name == names[0]]
    if len(starts) < 2 or not _names_time(names[0]):
        return table
    width = starts[1]
    panels = [[name for name in names[start : start + width] if name != ""] for start in starts]
    rows = [
        row._replace(cells=row.cells[start : start + width], column_in_grid=start)
        for start in starts
        for row in table.rows
    ]
    if any(panel != panels[0] for panel in panels) or not _count_through_a_day([row.at(0) for row in rows]):
        return table
    return replace(table, header=[cells[:width] for cells in table.header], rows=rows)


def table_of_bands(grid: Grid) -> Table | None:
    """'Hour, 1 … 12' with its values under it, then 'Hour, 13 … 24' with its own."""
    rows = [Row(cells, index) for index, cells in enumerate(grid.rows)] if len(grid.rows) <= _MOST_ROWS else []
    tops = [row for row in rows if len(row.cells) > 3 and _names_time(row.cells[0])]
    if len(tops) < 2 or not _count_through_a_day([cell for top in tops for cell in top.cells[1:]]):
        return None
    turned = []
    for start, end in pairwise([*(top.index_in_grid for top in tops), len(rows)]):
        labels = enumerate(map(label_of, rows[start].cells[1:]), 1)
        turned += turn(rows[start + 1 : end], [0], {column: label for column, label in labels if label is not None})
    titles = lines_of(rows[: tops[0].index_in_grid])
    return Table(grid, titles, [["", "", ""]], turned, turned=True) if turned else None


def _names_time(cell: Cell) -> bool:
    return any(each.found_in(shown(cell)) for each in (words.HOUR, words.TIME, words.PERIOD))


def _count_through_a_day(cells: list[Cell]) -> bool:
    labels = hours_across(cells).values()
    return len(set(labels)) > len(labels) * 0.9
