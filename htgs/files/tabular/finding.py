"""Finds the tables in a grid that people have worked on: each one's titles, header, row of units and body.

The `shape` of its figures tells where the body begins, and which words over them are the header. A caller says only
which cells are figures, or which headings it knows.
"""

from collections import defaultdict
from collections.abc import Callable, Container, Iterable, Iterator
from dataclasses import replace
from itertools import takewhile

from htgs.files.tabular.grid import Grid, shown
from htgs.files.tabular.headers import Header, title_of
from htgs.files.tabular.numbers import is_amount
from htgs.files.tabular.parts import BLANK, CLOCK, MOMENT, NUMBER, TEXT, KindOf, Row, amount_or_text, sample, unmerged
from htgs.files.tabular.remarks import SUMMARY
from htgs.files.tabular.shape import FULL, NEAR, Shape, counts
from htgs.files.tabular.table import Table
from htgs.files.tabular.units import conversion, is_unit, split_heading

_LONG = 20  # rows


def find_table(grid: Grid, is_known: Callable[[str], object] = lambda title: False) -> Table:
    """The grid as one table, to its end, so that no row is lost. Its header is the row of most headings `is_known`.

    A table without a header has columns without titles. An empty grid gives a table without columns.
    """
    rows = _rows(grid)
    filled = [row for row in rows if row.filled]
    names = (_known_names(grid, filled, is_known) or _likely_names(filled)) if filled else None
    body = [row for row in filled if not names or row.index > names.index]
    shape = Shape(body, amount_or_text)
    units = [row for row in body[:1] if names and shape.holds_units(row)]
    repeats = [row.cells for row in (names, *units) if row]
    above = rows[: names.index] if names else []
    table = _table(grid, shape, above, names, units, [row for row in body if row.cells not in repeats])
    footnotes = takewhile(lambda row: len(row.filled) == 1, reversed(body))
    table.header.titles.extend(_lines(list(footnotes)))  # they may name a unit, as a title may
    used = {index for row in (table.header.names, *body[len(units) :]) if row for index in row.filled}
    table.columns = [column for column in table.columns if column.index in used]
    table.refuse_split_cells(table.rows if names else ())
    _refuse_split_names(table)
    _refuse_two_units(table)
    _refuse_rows_above(table, above)
    return table


def find_tables(grid: Grid, kind_of: KindOf, headers: Container[int] = ()) -> list[Table]:
    """Each run of figures, with the header over it. `headers` are rows that are known to be one, whatever they hold."""
    tables: list[Table] = []
    above: list[Row] = []
    for heading, body in _blocks(_rows(grid), kind_of, headers):
        above, shape = above[-NEAR:] + heading, Shape(body, kind_of)
        known = next((row for row in reversed(heading[-3:]) if row.index in headers), None)
        names = known or (shape.names_row(above, body) if shape.numeric else None)
        above += body
        rows = [row for row in above if row.index > names.index] if names else heading + body
        first = next((row for row in rows if shape.fits(row) or (names and shape.has_figures(row))), None)
        if shape.numeric and first:
            at = rows.index(first)
            under = [row for row in rows[:at] if names and shape.heads(row, alone=shape.holds_units(row))]
            tables.append(_table(grid, shape, above[: above.index(first)], names, under, rows[at:]))
            if len(tables) > 1 or known or sum(map(shape.has_figures, body[:9])) > 2:  # and no "Year: 2025"
                above = []
    for table in tables[-1:]:
        table.footnotes = _lines(above)
    return tables


def joined(tables: Iterable[Table]) -> list[Table]:
    """Those under the same header are one table."""
    by_header = defaultdict(list)
    for table in tables:
        by_header[repr([row.cells for row in table.header.rows[-1:]])].append(table)
    return [
        replace(same[0], rows=[row for each in same for row in each.rows], footnotes=same[-1].footnotes)
        for same in by_header.values()
    ]


def _table(grid: Grid, shape: Shape, above: list[Row], names: Row | None, under: list[Row], body: list[Row]) -> Table:
    """What is `above` the body, and is no part of the header, is a title."""
    over = shape.headings_over(names, above) if names else []
    own = [row.cells for row in (*over, names, *under) if row]
    titles = _lines([row for row in above if row.cells not in own])
    names, under = names and unmerged(grid, names, sideways=False), [unmerged(grid, row) for row in under]
    if grid.merged_into:  # a remark that is merged across the table is still one cell
        body = [unmerged(grid, row, sideways=len(row.filled) > 1, since=body[0].index) for row in body]
    return Table(grid, Header(titles, names, over, under), body, shape.kind_of)


def _rows(grid: Grid) -> list[Row]:
    return [Row(cells, index) for index, cells in enumerate(grid.rows)]


def _lines(rows: list[Row]) -> list[str]:
    return [row.line for row in rows[-NEAR:] if row.line]


def _blocks(rows: list[Row], kind_of: KindOf, headers: Container[int]) -> Iterator[tuple[list[Row], list[Row]]]:
    """Runs of rows without figures, each with the rows of figures under it. One word among those does not end them."""
    heading: list[Row] = []
    body: list[Row] = []
    for row in rows:
        figures = (NUMBER, CLOCK, MOMENT) if body else (NUMBER, CLOCK)
        has_figures = row.index not in headers and any(kind_of(cell) in figures for cell in reversed(row.cells))
        if body and not has_figures and (row.index in headers or [*map(kind_of, row.cells)].count(TEXT) > 1):
            yield heading, body
            heading, body = _last_words(body, kind_of), []
        (body if has_figures or body else heading).append(row)
    yield heading, body


def _last_words(body: list[Row], kind_of: KindOf) -> list[Row]:
    """They are the next table's titles too, unless a blank line sets them apart as a long table's footnotes."""

    def is_title(row: Row) -> bool:
        return {*map(kind_of, row.cells)} <= {TEXT, BLANK} and (len(body) < _LONG or bool(row.filled))

    return list(takewhile(is_title, reversed(body)))[::-1]


def _known_names(grid: Grid, rows: list[Row], is_known: Callable[[str], object]) -> Row | None:
    def merit(row: Row) -> tuple[int, int]:
        titles = list(map(title_of, unmerged(grid, row, sideways=False).filled.values()))
        return sum(bool(is_known(title)) and not is_unit(title) for title in titles), len(titles)

    best = max(rows[:NEAR], key=merit)
    return best if merit(best)[0] else None


def _likely_names(rows: list[Row]) -> Row | None:
    """Narrow rows at the top are titles or facts. In a table of words alone, the first wide row is the header."""
    widest = max(len(row.filled) for row in rows[:NEAR])
    wide = [row for row in rows if len(row.filled) > widest * FULL]
    figures = [row for row in sample(wide) if sum(map(is_amount, row.cells)) > len(row.filled) / 3]
    shape = Shape(figures or rows[rows.index(wide[0]) + 1 :] or wide, amount_or_text)
    start = next((at for at, row in enumerate(rows[:NEAR]) if row in figures[:1]), rows.index(wide[0]))
    return shape.names_row(rows[:start], rows[start:]) if shape.numeric else wide[0]


def _refuse_two_units(table: Table) -> None:
    for column in table.columns if table.header.under else ():
        unit, under = split_heading(column.title)[1], column.unit
        if is_unit(unit) and is_unit(under) and 1 not in (conversion(under, unit), conversion(unit, under)):
            cause = f'is {under!r}, but the heading "{column.title}" says {unit}; keep one unit'
            raise table.fault(table.header.under[0], column, cause)


def _refuse_split_names(table: Table) -> None:
    """Between spaces, the name in Coal A 200 20 moves every cell after it."""
    rows = [row for row in table.rows if table.grid.separator == " " and any(map(is_amount, row.cells))]
    width = min((len(row.cells) for row in rows), default=0)
    for row in rows:
        if any(map(is_amount, row.cells[width:])):
            raise table.fault(row, None, "has more words than other rows: put a comma or a tab between the cells")


def _refuse_rows_above(table: Table, above: list[Row]) -> None:
    """Sorting a sheet with its header leaves the header among the rows, and those over it would pass for titles."""
    numeric = table.holding(NUMBER)
    for row in above:
        cells, figures = list(row.filled.values()), sum(is_amount(row[column]) for column in numeric)
        is_full = len(cells) > len(table.columns) * FULL and figures >= max(len(numeric) * FULL, 2)
        if is_full and not (len(cells) > 2 and counts(row)) and not SUMMARY.match(shown(cells[0])):
            cause = "looks like one of the table's rows, but stands above its header; move the header to the top"
            raise table.fault(row, None, cause)
