"""The tables in a grid: where each one's title, header and body are."""

from collections.abc import Iterator

from htgs.files.load import words
from htgs.files.load.across import hours_across, turned, turned_without_hours
from htgs.files.load.folds import table_of_bands, with_panels_stacked
from htgs.files.load.stamps import WrittenDate, dates_in
from htgs.files.load.table import (
    BLANK,
    CLOCK,
    DATE,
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
from htgs.files.tabular.grid import Cell, Grid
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
    timed = [column for column, kind in enumerate(kinds) if kind in (CLOCK, MOMENT)]
    anchor = timed[0] if timed else kinds.index(NUMBER)
    fitting = (kinds[anchor], NUMBER, DATE) if timed else (NUMBER, CLOCK)
    first = next(index for index, row in enumerate(body) if kind_of(row.at(anchor)) in fitting)
    if timed and first + 2 < len(body) and _names_the_columns(body[first + 1], kinds, anchor):
        first += 2  # a title with a date in it, then a header with a number in it
    above, body = [*above, *body[:first]], body[first:]
    while above and _is_spoilt_row(above, kinds, anchor):
        body.insert(0, above.pop())
    numeric, texts = ([column for column, kind in enumerate(kinds) if kind == each] for each in (NUMBER, TEXT))
    header = header_rows([row.cells for row in above], numeric, len(kinds), max(texts, default=-1))
    if not timed and not (len(header) and len(header[-1]) > 4) and (table := turned_without_hours(grid, above, body)):
        return table
    return Table(grid, lines_of([row for row in above if row.cells not in header]), _spread(header), body)


def _names_the_columns(row: Row, kinds: list[str], anchor: int) -> bool:
    over_figures = [kind_of(row.at(column)) for column, kind in enumerate(kinds) if kind == NUMBER]
    return kind_of(row.at(anchor)) == TEXT and over_figures.count(TEXT) >= len(over_figures) / 2


def _is_spoilt_row(above: list[Row], kinds: list[str], anchor: int) -> bool:
    """Whether the last row above is the body's first with a fault in it, such as N/A or 12x4, and not a header."""
    cells = above[-1].cells
    if len(cells) == 1 and len(above) > 1 and kind_of(cells[0]) == kinds[0] == MOMENT:
        return True
    if len(cells) == 1:
        text = shown(cells[0])
        mistyped = kind_of(text) == TEXT and sum(map(str.isdigit, text)) > len(text) * 0.6 and not dates_in(text)
        return len(kinds) == 1 and bool(text) and not text.startswith("--") and (kind_of(text) == BLANK or mistyped)
    if kinds[anchor] != NUMBER and kind_of(above[-1].at(anchor)) == kinds[anchor]:
        return True
    under_header = len(above) > 1 and [kind_of(cell) for cell in above[-2].cells] == [TEXT] * len(cells)
    is_shaped_so = len(cells) == len(kinds) and kind_of(cells[-1]) == NUMBER
    return under_header and is_shaped_so and not any(words.HOUR.found_in(shown(cell)) for cell in cells)


def _spread(header: list[list[Cell]]) -> list[list[Cell]]:
    """A merged cell above repeated names belongs to each column under it."""
    names = [cell for cell in header[-1] if cell != ""] if header else []
    if len(set(names)) == len(names):
        return header
    columns = range(max(map(len, header)))
    return [*([spanning(cells, column) for column in columns] for cells in header[:-1]), header[-1]]
