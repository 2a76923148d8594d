"""Tables from outside, read in one way for scenario workbooks, load files, fleet tables and recorded output.

`read_grids` gives a file's cells, and `finding` the tables among them. A table reads each number with the right
decimal mark, and converts it from the unit of its column.
"""

from htgs.files.tabular.finding import find_table, find_tables, joined
from htgs.files.tabular.grid import Cell, Grid, is_blank, is_missing, loose, shown, tidy
from htgs.files.tabular.opening import is_workbook, read_grids
from htgs.files.tabular.parts import Column, Row
from htgs.files.tabular.table import Table
from htgs.files.tabular.units import conversion, split_heading

__all__ = [
    "Cell",
    "Column",
    "Grid",
    "Row",
    "Table",
    "conversion",
    "find_table",
    "find_tables",
    "is_blank",
    "is_missing",
    "is_workbook",
    "joined",
    "loose",
    "read_grids",
    "shown",
    "split_heading",
    "tidy",
]
