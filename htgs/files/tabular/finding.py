"""Finds a table in a grid that people have worked on: its header, its row of units and its rows."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from itertools import pairwise

from htgs.errors import Fault, InputError
from htgs.files.tabular.grid import Cell, Grid, is_blank, is_missing, loose, shown, tidy
from htgs.files.tabular.headers import header_rows, spanning, units_stated, without_brackets
from htgs.files.tabular.numbers import is_amount, read_number
from htgs.files.tabular.remarks import SUMMARY
from htgs.files.tabular.table import Column, Table
from htgs.files.tabular.units import conversion, is_unit, split_heading

_ROWS_ABOVE_HEADER = 50
_SAMPLE_ROWS = 200
_ANY_CODE = re.compile("(?!USD|EUR|GBP|.WH)[A-Z]{3}")  # such as TBD, which would pass for a currency
_NO_UNIT = re.compile(r"[-–—/]*|n/?a|none|text|#|no\.?|number|count|integer|units?|y(es)?/no?|[01]/[01]", re.IGNORECASE)


def find_table(grid: Grid, is_known: Callable[[str], object] | None = None) -> Table:
    """The header is the row with most headings that `is_known`, or else the words over the columns of numbers.

    A table without a header has columns without titles. An empty grid gives a table without columns.
    """
    filled = [row for row, cells in enumerate(grid.rows) if not all(map(is_blank, cells))]
    header = _known_header(grid, filled, is_known) if is_known else None
    header = _likely_header(grid, filled) if header is None else header
    body = [row for row in filled if header is None or row > header]
    units = body[0] if header is not None and body and _holds_units(grid, body[0], body[1:]) else None
    repeats = [grid.rows[row] for row in (header, units) if row is not None]
    body = [row for row in body if grid.rows[row] not in repeats]
    used = {index for row in body for index, cell in enumerate(grid.rows[row]) if not is_blank(cell)}
    titles = {} if header is None else _titles(grid, header)
    columns = [_column(grid, index, titles.get(index, ""), units) for index in sorted(used | titles.keys())]
    table = Table(grid, header, _under_groups(grid, columns, header, body) if header else columns, body)
    _refuse_split_cells(table)
    _refuse_rows_above(table, [row for row in filled if row < (header or 0)])
    return table


def _titles(grid: Grid, row: int) -> dict[int, str]:
    titles = {}
    for index in range(max(map(len, grid.rows[max(row - 1, 0) : row + 1]))):
        top, left = grid.merged_into.get((row, index), (row, index))  # a heading may be merged down two rows
        if left == index and (lines := shown(grid.at(top, index)).strip().splitlines()):
            # A heading may be broken before its unit. Any other second line is help.
            unit = lines[1].strip() if len(lines) == 2 and is_unit(without_brackets(lines[1])) else ""
            titles[index] = f"{lines[0].strip()} {unit}".strip()
    return titles


def _known_header(grid: Grid, filled: list[int], is_known: Callable[[str], object]) -> int | None:
    counts = {
        row: sum(bool(is_known(title)) and not is_unit(title) for title in _titles(grid, row).values())
        for row in filled[:_ROWS_ABOVE_HEADER]
    }
    best = [row for row, count in counts.items() if count == max(counts.values()) > 0]
    return max(best, key=lambda row: len(_titles(grid, row)), default=None)


def _numeric_columns(grid: Grid, rows: list[int]) -> list[int]:
    """Those with numbers in a good part of the rows that fill them."""
    cells = [(index, cell) for row in rows[:_SAMPLE_ROWS] for index, cell in enumerate(grid.rows[row])]
    filled = Counter(index for index, cell in cells if not is_missing(cell))
    figures = Counter(index for index, cell in cells if is_amount(cell))
    return [index for index, count in figures.items() if count >= filled[index] / 3]


def _likely_header(grid: Grid, filled: list[int]) -> int | None:
    numeric = _numeric_columns(grid, filled)
    if not numeric:
        return max(filled[:_ROWS_ABOVE_HEADER], key=lambda row: len(_titles(grid, row)), default=None)
    width = max(sum(not is_blank(cell) for cell in grid.rows[row]) for row in filled[:_SAMPLE_ROWS])
    header, most = None, len(numeric) / 2
    for position, row in enumerate(filled[:_ROWS_ABOVE_HEADER]):
        over = [cell for index in numeric if not is_missing(cell := grid.at(row, index))]
        words = sum(not is_amount(cell) for cell in over)
        is_filler = len(over) > 1 == len(set(over))  # such as TBD in every cell
        if words >= most and (header is None or not (is_filler or _holds_units(grid, row, filled[position + 1 :]))):
            header, most = row, words
        elif words < len(over) / 2 and sum(not is_blank(cell) for cell in grid.rows[row]) > width * 0.7:
            is_corner_blank = is_blank(grid.at(row, 0)) and not is_blank(grid.at(filled[-1], 0))
            return row if header is None and (is_corner_blank or _counts(over)) else header
    return header


def _counts(cells: list[Cell]) -> bool:
    """As a header of hours does."""
    numbers = [read_number(tidy(shown(cell)), "point") or 0 for cell in cells if is_amount(cell)]
    steps = [later - earlier for earlier, later in pairwise(numbers)]
    return bool(steps) and numbers[0] in (0, 1) and steps.count(1) > len(steps) * 0.6


def _holds_units(grid: Grid, row: int, below: list[int]) -> bool:
    """Whether it has units, and no figure, over the columns of numbers."""
    cells = {index: without_brackets(cell) for index, cell in enumerate(grid.rows[row]) if not is_blank(cell)}
    if any(is_amount(grid.at(row, index)) for index in cells):
        return False
    stated = {index: text for index, text in cells.items() if not _NO_UNIT.fullmatch(text)}
    numeric = _numeric_columns(grid, below)
    over_numbers = [text for index, text in stated.items() if index in numeric]
    if not over_numbers:
        return not stated or (all(map(is_unit, stated.values())) and "MW" in stated.values())
    units = sum(is_unit(text) and not _ANY_CODE.fullmatch(text) for text in over_numbers)
    return units > len(over_numbers) / 2 or (units == len(over_numbers) / 2 and len(stated) == len(over_numbers))


def _column(grid: Grid, index: int, title: str, units: int | None) -> Column:
    label, unit = split_heading(title)
    under = "" if units is None else without_brackets(grid.at(*grid.merged_into.get((units, index), (units, index))))
    if units is None or _NO_UNIT.fullmatch(under) or loose(under) == loose(title) != "":
        return Column(index, title, label, unit)
    if conversion(under, re.split("/|per[ _]", unit)[0].strip(" _") or "money") == 1 and unit:  # $ under $/MWh
        return Column(index, title, label, unit)
    if is_unit(unit) and is_unit(under) and 1 not in (conversion(under, unit), conversion(unit, under)):
        cause = f'is {under!r}, but the heading "{title}" says {unit}; keep one unit'
        raise InputError(Fault(cause, place=grid.place(units, index)))
    return Column(index, title, label, under if is_unit(under) or not unit else unit)


def _under_groups(grid: Grid, columns: list[Column], header: int, body: list[int]) -> list[Column]:
    """With the units that are stated above the header. A heading over several columns tells those of one name apart."""
    above = grid.rows[max(header - _ROWS_ABOVE_HEADER, 0) : header + 1]
    upper = header_rows(above, _numeric_columns(grid, body), len(columns))[:-1]
    titles = [shown(cell) for cells in above[: -1 - len(upper)] for cell in cells[:20] if cell != ""]
    in_titles = units_stated([], titles)
    named, grouped = Counter(column.title for column in columns), []
    for column in columns:
        groups = [shown(spanning(cells, column.index)).strip() for cells in upper]
        if groups and groups[-1] and (named[column.title] > 1 or not column.title):
            label = f"{split_heading(groups[-1])[0]} {column.label}".strip()
            column = replace(column, title=f"{groups[-1]} {column.title}".strip(), label=label)
        grouped.append(replace(column, units_above=units_stated(groups, []) + in_titles))
    return grouped


def _refuse_split_cells(table: Table) -> None:
    """In Coal,1,200,20 the comma of a number has moved every cell after it, as the space does in Coal A 200 20."""
    rows = {row: table.grid.rows[row] for row in table.rows}
    if table.grid.separator == "," and table.header is not None:
        width = len(table.grid.rows[table.header])
        cause = "has more cells than the header: put quotation marks around a cell that holds a comma"
    elif table.grid.separator == " ":
        width = min((len(cells) for cells in rows.values() if any(map(is_amount, cells))), default=0)
        cause = "has more words than other rows: put a comma or a tab between the cells"
    else:
        return
    for row, cells in rows.items():
        if any(map(is_amount, cells[width:])):
            raise InputError(Fault(cause, place=table.grid.place(row)))


def _refuse_rows_above(table: Table, above: list[int]) -> None:
    """Sorting a sheet with its header leaves the header among the rows, and those over it would pass for titles."""
    numeric = _numeric_columns(table.grid, table.rows)
    for row in above:
        cells = [cell for cell in table.grid.rows[row] if not is_blank(cell)]
        figures = [index for index in numeric if is_amount(table.grid.at(row, index))]
        is_full = len(cells) > len(table.columns) * 0.7 and len(figures) >= max(len(numeric) * 0.7, 2)
        if is_full and not (len(cells) > 2 and _counts(cells)) and not SUMMARY.match(shown(cells[0])):
            cause = "looks like one of the table's rows, but stands above its header; move the header to the top"
            raise InputError(Fault(cause, place=table.grid.place(row)))
