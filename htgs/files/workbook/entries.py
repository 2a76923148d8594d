"""A cell under a heading that is understood, and what it means, however it was typed."""

from dataclasses import dataclass, field
from typing import Any

from htgs.errors import Fault, InputError
from htgs.files.tabular import Column, Row, Table, is_blank, loose, shown
from htgs.files.tabular.grid import YES_NO, Verbatim
from htgs.files.workbook import layout
from htgs.scenario.fields import FieldSpec
from htgs.text import split_names

_NO_LIMIT = ("none", "no limit", "unlimited", "∞")  # not a dash, which accountants write for 0
_SMALLEST_USUAL_LOSS = 0.002  # under this, a fraction was probably typed as a percentage


@dataclass
class Findings:
    as_first_release: bool = False  # only what it knew is read
    faults: list[Fault] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)
    unread: list[tuple[Table, Column]] = field(default_factory=list)  # the columns of numbers that were passed over


@dataclass(frozen=True)
class Entry:
    table: Table
    row: Row
    column: Column
    spec: FieldSpec

    @property
    def typed(self) -> str:
        return shown(self.row[self.column])

    @property
    def blank(self) -> bool:
        cell = self.row[self.column]
        return is_blank(cell) and not (cell and isinstance(cell, Verbatim) and self.spec.shape == "text")

    @property
    def place(self) -> str:
        return self.table.place(self.row, self.column)

    def meaning(self, unit: str | None = None) -> Any:
        """The value for the scenario, or the error, which the scenario's checks will report with their own."""
        try:
            if self.blank:
                return None
            return self._number(unit or self.spec.unit) if self.spec.shape in layout.NUMERIC else self._words()
        except InputError as error:
            return error

    def _words(self) -> Any:
        spec, text = self.spec, self.table.text(self.row, self.column)
        if spec.shape == "names":
            return split_names(text)
        if spec.shape == "choice":
            return next((choice for choice in spec.choices if loose(choice) == loose(text)), text)
        if spec.shape == "yes_no":
            if (answer := YES_NO.get(text.casefold())) is None:
                raise self.table.fault(self.row, self.column, f"must be yes or no, not {text!r}")
            return answer
        return text if isinstance(self.row[self.column], Verbatim) else layout.tidy(spec.key, text)

    def _number(self, unit: str) -> Any:
        key, word = self.spec.key, self.typed.strip().casefold()
        if word in _NO_LIMIT and key.startswith(("max_", "ramp_")) and not self.spec.required:
            return None
        if loose(word) == layout.BY_HOUR:
            return layout.BY_HOUR
        if (number := self.table.number(self.row, self.column, unit)) is None:
            return word  # a dash may mean 0 or nothing, so it is refused
        if "%" in word + self.column.unit or self.table.unit_beside(self.row, self.column) == "%":
            typed = number * 100
            if key == "efficiency" and 0 < typed <= 1:
                raise self.table.fault(self.row, self.column, f"is {typed:g}%; for {typed:.0%}, type that")
            if 0 < number < _SMALLEST_USUAL_LOSS:
                self.table.notices.append(
                    f"{typed:g}% ({self.place}) was read as {number:g}. For {typed:.0%}, type that."
                )
        return int(number) if number.is_integer() else number


Entries = dict[str, Entry]  # one row, by field
