"""A study's answer in words, figures and tables, for the page, the terminal, the workbook and the report alike."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from htgs.schedule import Shortfall
from htgs.text import NEGLIGIBLE_MONEY, amount, hour_ranges, money, number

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


def in_money(heading: str, currency: str | None, per: str = "") -> str:
    if currency:
        return f"{heading} ({currency}{per and f'/{per}'})"
    return f"{heading} (per {per})" if per else heading


def proven(low: float | None, high: float | None, currency: str | None) -> str:
    """'proven between NT$1.2M and NT$1.4M', or nothing where a limit is unknown."""
    if low is None or high is None:
        return ""
    least, most = money(low, currency), money(high, currency)
    return "proven" if least == most else f"proven between {least} and {most}"


def bracketed(words: str) -> str:
    return f" ({words})" if words else ""


def counted_shortage(name: str, cost: float, currency: str | None) -> str:
    """Said after a cost that is not all money spent."""
    words = f" The cost of {name} counts {money(cost, currency)} for load or reserve that is lacking."
    return words if cost >= NEGLIGIBLE_MONEY else ""


def avoided_shortage(part: float, currency: str | None) -> str:
    """Said after a saving of which this part is no money, but the price put on shortage."""
    if part <= -NEGLIGIBLE_MONEY:
        return f" That is after {money(-part, currency)} more in priced shortage."
    words = f" That counts {money(part, currency)} for load or reserve that would be lacking."
    return words if part >= NEGLIGIBLE_MONEY else ""


def shortfall_phrase(shortfalls: list[Shortfall]) -> str:
    """'up to 410 MW short of supply in hours 14–16', with one such clause for each thing that is lacking."""
    clauses = []
    for kind, lack in (("supply", "short of supply"), ("reserve", "short of reserve"), ("surplus", "too much supply")):
        if hours := [shortfall for shortfall in shortfalls if shortfall.kind == kind]:
            sizes = {amount(shortfall.mw or 0) for shortfall in hours}
            worst = amount(max(shortfall.mw or 0 for shortfall in hours))
            when = hour_ranges(shortfall.hour for shortfall in hours)
            clauses.append(f"{'up to ' * (len(sizes) > 1)}{worst} MW {lack} in {when}")
    others = [str(shortfall).rstrip(".") for shortfall in shortfalls if shortfall.mw is None]
    return "; ".join(clauses + others[:1])


def lack_phrase(shortfalls: list[Shortfall]) -> str:
    """Storage can move a lack from one hour to another, so the MW of any one of several hours would mislead."""
    short = [shortfall for shortfall in shortfalls if shortfall.kind in ("supply", "reserve")]
    if len(hours := {shortfall.hour for shortfall in short}) <= 1:
        return shortfall_phrase(shortfalls)
    others = shortfall_phrase([shortfall for shortfall in shortfalls if shortfall not in short])
    what = " and ".join(kind for kind in ("supply", "reserve") if any(each.kind == kind for each in short))
    return "; ".join(filter(None, [f"short of {what} in {hour_ranges(hours)}", others]))
