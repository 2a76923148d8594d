"""A scenario from other tools' tables of plants.

`reader` opens the files as `table`s and recognises the layout. Each layout is one module that hands its rows to a
`fleet`, which applies the rules that all share. `mapped` reads any other table, and `report` says what was done.
"""

from htgs.files.fleet.proposals import TARGETS, ColumnMap
from htgs.files.fleet.reader import LAYOUTS, FleetFiles, Imported, UnknownLayout

__all__ = ["LAYOUTS", "TARGETS", "ColumnMap", "FleetFiles", "Imported", "UnknownLayout"]
