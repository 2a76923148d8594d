"""A load profile from a grid operator's download, a spreadsheet or pasted cells.

The steps, from the tables that `tabular` finds: `across` (hours made to run down), `axis` (each row's time), `series`
and `choosing` (which numbers), `timeline` (which day), `hours` (hourly MW). `reader` runs them.
"""

from htgs.files.load.options import Choice, LoadOptions, LoadProfile, LoadQuestion
from htgs.files.load.overlay import lay_over, scaled_to_peak
from htgs.files.load.reader import LoadFile, read_load, read_load_days

__all__ = [
    "Choice",
    "LoadFile",
    "LoadOptions",
    "LoadProfile",
    "LoadQuestion",
    "lay_over",
    "read_load",
    "read_load_days",
    "scaled_to_peak",
]
