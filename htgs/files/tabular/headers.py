"""What the rows over a table say of each column: its name, its unit, and the wider headings that it stands under."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field

from htgs.files.tabular.grid import Cell, loose, shown, tidy
from htgs.files.tabular.parts import BLANK, Column, Row
from htgs.files.tabular.units import conversion, is_unit, split_heading

_STATED_UNIT = re.compile(r"(?:\b(?:in|units?:)\s|[(\[])\s*(?=((?:[^\s,;:)\]]+ ?){1,3}))", re.IGNORECASE)
NO_UNIT = re.compile(r"[-–—/]*|n/?a|none|text|#|no\.?|number|count|integer|units?|y(es)?/no?|[01]/[01]", re.IGNORECASE)


@dataclass(frozen=True)
class Header:
    titles: list[str]  # the other lines above the table
    names: Row | None = None
    over: list[Row] = field(default_factory=list)  # wider headings
    under: list[Row] = field(default_factory=list)  # such as a row of units

    @property
    def rows(self) -> list[Row]:
        return [*self.over, self.names, *self.under] if self.names else []

    def columns(self, kinds: list[str]) -> Iterator[Column]:
        """A wider heading tells columns of one name apart."""
        width = max([len(kinds), *(len(row.cells) for row in self.rows)])
        titles = [title_of(self.names.at(index)) if self.names else "" for index in range(width)]
        uses, in_titles = Counter(titles), _units_in_titles(self.titles)
        spread = [_spread(row, width) for row in self.over]
        for index, (title, kind) in enumerate(zip(titles, kinds + [BLANK] * (width - len(kinds)), strict=True)):
            groups = [cells[index] for cells in spread]
            label, unit = split_heading(title)[0], self._unit(index, title)
            headings = [shown(row.at(index)) for row in self.rows]
            if groups and (uses[title] > 1 or not title):
                headings[: len(groups)] = groups if title else headings[: len(groups)]
                title, label = f"{groups[-1]} {title}".strip(), f"{split_heading(groups[-1])[0]} {label}".strip()
            above = [each for group in reversed(groups) for each in (without_brackets(group), split_heading(group)[1])]
            stated = tuple(each for each in above + in_titles if is_unit(each) and not each.isdecimal())
            yield Column(index, kind, title, label, unit, (*filter(None, dict.fromkeys(headings)),), (*groups,), stated)

    def _unit(self, index: int, title: str) -> str:
        unit, under = split_heading(title)[1], without_brackets(self.under[0].at(index)) if self.under else ""
        if NO_UNIT.fullmatch(under) or loose(under) == loose(title) != "":
            return unit
        is_currency = conversion(under, re.split("/|per[ _]", unit)[0].strip(" _") or "money") == 1  # $ under $/MWh
        return unit if unit and (is_currency or not is_unit(under)) else under


def title_of(cell: Cell) -> str:
    """A heading may be broken before its unit. Any other second line is help."""
    first, *more = shown(cell).strip().splitlines() or [""]
    unit = more[0].strip() if len(more) == 1 and is_unit(without_brackets(more[0])) else ""
    return f"{first.strip()} {unit}".strip()


def without_brackets(cell: Cell) -> str:
    text = tidy(shown(cell))
    return text[1:-1].strip() if text[:1] + text[-1:] in ("()", "[]") else text


def _spread(row: Row, width: int) -> list[str]:
    """A heading over several columns has its text in the first."""
    texts = [""]
    for index in range(width):
        texts.append(shown(row.at(index)).strip() or texts[-1])
    return texts[1:]


def _units_in_titles(titles: list[str]) -> list[str]:
    """As in 'All figures in kW'."""
    phrases = (phrase.split() for title in titles for phrase in _STATED_UNIT.findall(tidy(title)))
    return list(filter(is_unit, (" ".join(words[:count]).rstrip(".") for words in phrases for count in (3, 2, 1))))
