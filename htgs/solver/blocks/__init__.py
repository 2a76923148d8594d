"""The constraint blocks: each rule's columns and rows, written once and shared by every program.

docs/mathematics.md numbers the equations. `System` builds the blocks of this list, in order.
"""

from htgs.solver.blocks.base import Block
from htgs.solver.blocks.energy_storage import EnergyStorage
from htgs.solver.blocks.limits import Limits
from htgs.solver.blocks.prescheduled import Prescheduled
from htgs.solver.blocks.ramps import Ramps
from htgs.solver.blocks.trade import Trade

# The power balance and the reservoirs come first, and are not listed: the others and the turbines build on them.
BLOCKS: list[type[Block]] = [Prescheduled, EnergyStorage, Trade, Ramps, Limits]
