"""Bad input, described so that a person can find it and correct it."""

from collections.abc import Iterable
from dataclasses import dataclass


@dataclass(frozen=True)
class Fault:
    """One thing wrong with an input, and where it is."""

    cause: str
    table: str | None = None
    row: int | None = None  # from 1
    name: str | None = None  # the row's name
    field: str | None = None
    position: int | None = None  # from 1: the hour, curve or point within a list
    place: str | None = None  # in the file's own terms, such as a sheet and cell, or a line

    def __str__(self) -> str:
        row = f"row {self.row}" if self.row else None
        if self.name:
            row = f'{row} "{self.name}"' if row else f'"{self.name}"'
        field = f"{self.field} (value {self.position})" if self.position else self.field
        where = ", ".join(part for part in (self.place, self.table, row, field) if part)
        return f"{where}: {self.cause}" if where else self.cause


class InputError(ValueError):
    """Raised with every fault that was found in an input."""

    def __init__(self, faults: str | Fault | Iterable[Fault]) -> None:
        if isinstance(faults, str):
            faults = Fault(faults)
        self.faults = [faults] if isinstance(faults, Fault) else list(faults)
        super().__init__("\n".join(map(str, self.faults)))
