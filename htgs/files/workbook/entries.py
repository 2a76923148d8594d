"""A cell under a heading that is understood, and what reading such cells turns up."""

from dataclasses import dataclass, field
from typing import Any

from htgs.errors import Fault
from htgs.files.workbook.sheet import Sheet
from htgs.scenario.fields import FieldSpec


def is_blank(value: Any) -> bool:
    return value is None or (isinstance(value, str) and not value.strip())


@dataclass
class Findings:
    faults: list[Fault] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Cell:
    sheet: Sheet
    row: int
    column: int
    spec: FieldSpec
    in_percent: bool = False  # the header says so

    @property
    def value(self) -> Any:
        return self.sheet.value(self.row, self.column)

    @property
    def verbatim(self) -> bool:
        return (self.row, self.column) in self.sheet.verbatim_cells

    @property
    def blank(self) -> bool:
        return is_blank(self.value) and not (self.value and self.verbatim and self.spec.shape == "text")

    @property
    def place(self) -> str:
        return self.sheet.place(self.row, self.column)


Cells = dict[str, Cell]  # one row, by field
