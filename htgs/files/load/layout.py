"""The tables in a grid: where each one's title, header and body are."""

from collections.abc import Iterator

from htgs.files.load import words
from htgs.files.load.across import hours_across, turned, turned_without_hours
from htgs.files.load.folds import table_of_bands, with_panels_stacked
from htgs.files.load.stamps import WrittenDate, dates_in
from htgs.files.load.table import (
    CLOCK,
    MOMENT,
    NUMBER,
    TEXT,
    Row,
    Table,
    column_kinds,
    kind_of,
    lines_of,
    sample,
    shown,
)
from htgs.files.tabular.finding import find_header
from htgs.files.tabular.grid import Cell, Grid, is_missing
from htgs.files.tabular.headers import header_rows, spanning


def find_tables(grid: Grid) -> list[Table]:
    """Blocks under the same header are one table."""
    if banded := table_of_bands(grid):
        return [banded]
    tables: dict[str, Table] = {}
    above: list[Row] = []
    for heading, body in _blocks(grid):
        above += heading
        table = turned(grid, above, body) or _upright(grid, above, body)
        if table is None or (len(table.rows) < 3 and not tables):
            above += body
        else:
            above = []
        if table:
            same = tables.setdefault(repr(table.header[-1:]), table)
            if same is not table:
                same.rows += table.rows
    for table in list(tables.values())[-1:]:
        table.footnotes = lines_of(above)
    return [table if table.turned else with_panels_stacked(table) for table in tables.values()]


def _blocks(grid: Grid) -> Iterator[tuple[list[Row], list[Row]]]:
    """Runs of rows without figures, each with the rows of figures under it."""
    heading: list[Row] = []
    body: list[Row] = []
    heading_date = None
    for index, cells in enumerate(grid.rows):
        across = hours_across(cells)
        figures = (NUMBER, CLOCK, MOMENT) if body else (NUMBER, CLOCK)
        has_figures = not across and any(kind_of(cell) in figures for cell in reversed(cells))
        if not has_figures:
            heading_date = _heading_date(cells) or heading_date
            if body and (across or sum(kind_of(cell) == TEXT for cell in cells) >= 2):
                yield heading, body
                heading, body = [], []
        if has_figures or body:
            body.append(Row(cells, index, heading_date))
        else:
            heading.append(Row(cells, index, heading_date))
    yield heading, body


def _heading_date(cells: list[Cell]) -> WrittenDate | None:
    text = " ; ".join(shown(cell) for cell in cells[:50] if cell != "")
    found = dates_in(text)
    return found[0] if len(found) == 1 and not words.PUBLISHED.found_in(text) else None


def _upright(grid: Grid, above: list[Row], body: list[Row]) -> Table | None:
    kinds = column_kinds([row.cells for row in sample(body)])
    if NUMBER not in kinds:
        return None
    timed = CLOCK in kinds or MOMENT in kinds
    rows = [*above, *body]
    filled = [row.index_in_grid for row in [*above[-20:], *body[:200]] if any(cell != "" for cell in row.cells)]
    header, units = find_header(grid, filled)
    # A row of dashes under the header may be a first row without values.
    is_header = units is not None and not all(map(is_missing, grid.rows[units]))
    end = units if is_header else header
    start = next((row for row in filled if end is None or row > end), filled[-1])
    above, body = (
        [row for row in rows if row.index_in_grid < start],
        [row for row in rows if row.index_in_grid >= start],
    )
    numeric, texts = ([column for column, kind in enumerate(kinds) if kind == each] for each in (NUMBER, TEXT))
    heads = header_rows([row.cells for row in above], numeric, len(kinds), max(texts, default=-1))
    if not timed and not (heads and len(heads[-1]) > 4) and (table := turned_without_hours(grid, above, body)):
        return table
    return Table(grid, lines_of([row for row in above if row.cells not in heads]), _spread(heads), body)


def _spread(header: list[list[Cell]]) -> list[list[Cell]]:
    """A merged cell above repeated names belongs to each column under it."""
    names = [cell for cell in header[-1] if cell != ""] if header else []
    if len(set(names)) == len(names):
        return header
    columns = range(max(map(len, header)))
    return [*([spanning(cells, column) for column in columns] for cells in header[:-1]), header[-1]]
