"""What a constraint block may do. The GA's fitness and cuts are read from the program, so they need nothing more."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from htgs.schedule import Shortfall
from htgs.solver.arrays import Floats, Ints
from htgs.solver.programs.linear import Program, Solution

if TYPE_CHECKING:
    from htgs.solver.programs.system import System

NEGLIGIBLE = 1e-4  # MW, MWh or m³/s: well inside what the audit lets pass


@dataclass(frozen=True)
class UnitColumns:
    """The thermal units of one program, whether their commitment is given or chosen. Each is (unit, hour, ...)."""

    on: Ints
    start: Ints
    stop: Ints  # in the first hour off
    above: Ints  # (..., term): with `above_mw`, these sum to the output above the minimum
    above_mw: Floats


class Block:
    def __init__(self, system: "System") -> None:
        """Adds its columns and rows. A rule that may be out of reach needs a slack, so that it can be named."""

    def add_units(self, program: Program, units: UnitColumns) -> None:
        """Adds the thermal units' terms to its rows."""

    def result(self, solution: Solution) -> dict[str, Any]:
        """Its fields of the schedule."""
        return {}

    def shortfalls(self, solution: Solution) -> list[Shortfall]:
        """What its slacks say is lacking."""
        return []
