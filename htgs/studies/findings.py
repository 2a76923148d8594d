"""A study's answer in words, figures and tables, for the page, the terminal, the workbook and the report alike."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from htgs.text import amount, money, number

Cell = str | float | None


@dataclass(frozen=True)
class Figure:
    key: str  # the id of its element on a page
    label: str
    text: str
    note: str = ""
    tone: str | None = None  # "better" or "worse"


@dataclass(frozen=True)
class Listing:
    """A table. It keeps its numbers whole for the workbook, and rounds them for people."""

    title: str  # at most 31 characters, as the name of a sheet
    headings: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    note: str = ""
    shown: bool = True  # otherwise it is for the workbook alone

    def texts(self) -> list[list[str]]:
        signed = [heading.startswith("Difference") for heading in self.headings]
        return [[_text(cell, sign) for cell, sign in zip(row, signed, strict=True)] for row in self.rows]


@dataclass(frozen=True)
class Findings:
    kind: str  # what sort of study it is
    title: str
    headline: str
    remarks: list[str] = field(default_factory=list)  # further sentences of the answer
    figures: list[Figure] = field(default_factory=list)
    listings: list[Listing] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)  # about the input
    caveats: list[str] = field(default_factory=list)  # what the answer leaves out


def _text(cell: Cell, signed: bool) -> str:
    if cell is None or isinstance(cell, str):
        return cell or ""
    return number(cell, 0 if abs(cell) >= 100 or cell % 1 == 0 else 1, signed=True) if signed else amount(cell)


def in_money(heading: str, currency: str | None) -> str:
    return f"{heading} ({currency})" if currency else heading


def proven(low: float | None, high: float | None, currency: str | None) -> str:
    """'proven between NT$1.2M and NT$1.4M', or nothing where a limit is unknown."""
    if low is None or high is None:
        return ""
    least, most = money(low, currency), money(high, currency)
    return "proven" if least == most else f"proven between {least} and {most}"


def bracketed(words: str) -> str:
    return f" ({words})" if words else ""
