"""What most rows of a table hold in each column, and so which of its first rows are header and which are body."""

import re
from collections import Counter
from itertools import pairwise, takewhile

from htgs.files.tabular.grid import is_missing, shown
from htgs.files.tabular.headers import NO_UNIT, without_brackets
from htgs.files.tabular.hours import whole
from htgs.files.tabular.numbers import is_amount, is_number
from htgs.files.tabular.parts import BLANK, CLOCK, DATE, MOMENT, NUMBER, TEXT, KindOf, Row, column_kinds, sample
from htgs.files.tabular.units import conversion, is_unit

NEAR = 60  # rows from the first figures, within which a header or a title is looked for
FULL = 0.7  # the share of the columns that a row fills, unlike a title or a "Year: 2025"
_DOUBTFUL = 6  # of the first rows of figures, which may yet be titles
_ANY_CODE = re.compile("(?!USD|EUR|GBP|.WH)[A-Z]{3}")  # such as TBD, which would pass for a currency
_TITLE = re.compile(r"\d\D\d\d?\D\d|[^\W\d]{2}")  # a date or a word, unlike a mistyped number


class Shape:
    """The `anchor` is the column that every row fills: its time, or else its first number."""

    def __init__(self, rows: list[Row], kind_of: KindOf) -> None:
        rows = [row for row in sample(rows) if NUMBER in map(kind_of, reversed(row.cells))]
        del rows[: min(len(rows) // 4, _DOUBTFUL)]
        self.kind_of, self.kinds = kind_of, column_kinds(rows, kind_of)
        self.used = [index for index, kind in enumerate(self.kinds) if kind != BLANK]
        self.numeric = [index for index in self.used if self.kinds[index] == NUMBER]
        self.timed = [index for index in self.used if self.kinds[index] in (CLOCK, MOMENT)]
        self.anchor = next(iter(self.timed + self.numeric), 0)
        self.texts = [index for index in self.used if self.kinds[index] == TEXT]
        tags = Counter(tag for row in rows[:NEAR] if any(tag := tuple(map(row.at, self.texts))))
        self.tags = {tag for tag, count in tags.items() if count > _DOUBTFUL}  # such as a zone's name
        self.is_named = not self.timed and tags.total() > len(rows[:NEAR]) / 2  # then any number may be missing

    def names_row(self, above: list[Row], body: list[Row]) -> Row | None:
        """The nearest heading over the first row that is surely of the body, which may be some way into `body`."""
        sure = (at for at, row in enumerate(body[:NEAR]) if self._is_sure(row))
        first = next(sure, next((at for at, row in enumerate(body[:NEAR]) if self.fits(row)), NEAR))
        rows = [*above[-NEAR:], *body[:first]][::-1]
        names = self._nearest_heading([row for row in rows if not self.fits(row)])
        if names is None:
            return None
        for row in rows[rows.index(names) + 1 :]:
            if self.heads(row) and not self.fits(row) and self._gives_way(names, row):
                names = row
            elif self._is_final(names, row):
                break
        return names

    def _nearest_heading(self, rows: list[Row]) -> Row | None:
        """One label, such as Monday, may stand between it and the body. Among named rows, anything may."""
        filled = [row for row in rows if not all(map(is_missing, row.cells))]
        for row in (row for row in filled if self.is_named or row.index >= filled[0].index - 1):
            is_short = len(row.cells) < len(self.kinds) / 2 and TEXT in self.kinds[len(row.cells) :]  # as a title is
            is_wide = self.is_named or (row is filled[0] and self._words(row)) or len(row.cells) > self.numeric[-1]
            if self.heads(row, alone=len(self.used) == 1 or self.holds_units(row)) and is_wide and not is_short:
                return row
        return None

    def _is_final(self, names: Row, upper: Row) -> bool:
        """Whether no header can stand further up, as it may over several faulty rows, or over one and the units."""
        if upper.filled.keys() == {self.anchor} and conversion(without_brackets(names.at(self.anchor)), "MW"):
            return False  # the first column's heading may have a second line over its unit
        if self.is_named:
            return bool(upper.filled) and self.holds_units(names)
        return self._words(names) > 0 and not (self.has_figures(names) and upper.filled and self.holds_units(upper))

    def headings_over(self, names: Row, above: list[Row]) -> list[Row]:
        """Up to two rows of wider headings, which are no title and no "Year: 2025"."""

        def is_heading(row: Row) -> bool:
            return self.heads(row) and not any(is_number(cell) or shown(cell).endswith(":") for cell in row.cells)

        return list(takewhile(is_heading, [row for row in reversed(above) if row.index < names.index][:2]))[::-1]

    def fits(self, row: Row) -> bool:
        """Whether it may be of the body, if only with a fault such as N/A or 12x4 in place of its number."""
        if self.is_named:  # a header may number hours or buses
            is_corner_blank = self.used[0] == self.texts[0] and self.texts[0] not in row.filled and self._is_full(row)
            is_header = self._is_wordy(row) or is_corner_blank or counts(row)
            return (self.has_figures(row) and not is_header) or tuple(map(row.at, self.texts)) in self.tags
        kind = self.kind_of(row.at(self.anchor))
        if self.timed and kind == self.kinds[self.anchor]:
            return row.index > 0 or len(row.cells) > 1  # or it is a title
        if self.timed:  # midnight may be a date alone, and a whole hour a number
            return kind in (NUMBER, DATE) and self.has_figures(row)
        text = row.line if row.filled.keys() == {self.anchor} else ""
        is_mistyped = sum(map(str.isdigit, text)) >= len(text) / 2 > 0 and not _TITLE.search(text)
        is_spoilt = is_mistyped or (kind == BLANK and text[:2] not in ("", "--"))
        return is_spoilt or (kind in (NUMBER, CLOCK) and self._words(row) <= len(self.numeric) / 2)

    def heads(self, row: Row, alone: bool = False) -> bool:
        """Whether it has something over a column of numbers. One cell at the left is a title, unless `alone`."""
        filled = {index for index, cell in enumerate(row.cells) if not is_missing(cell)}
        return not filled.isdisjoint(self.numeric) and (alone or filled != {self.used[0]})

    def has_figures(self, row: Row) -> bool:
        return any(self.kind_of(row.at(index)) == NUMBER for index in self.numeric)

    def _is_sure(self, row: Row) -> bool:
        is_timed = not self.timed or self.kind_of(row.at(self.anchor)) != NUMBER
        return is_timed and self.fits(row) and self._is_full(row) and not self._is_wordy(row)

    def _gives_way(self, row: Row, upper: Row) -> bool:
        """Whether it is a row of units, or a faulty row of the body, under a heading for each of its cells."""
        pairs = [(self.kind_of(upper.at(index)), self.kind_of(cell)) for index, cell in row.filled.items()]
        if any(own != BLANK and over != own and over != TEXT for over, own in pairs):
            return False
        if self.has_figures(row) and not self.is_named:
            is_as_wide = len(self.kinds) * FULL <= len(upper.cells) <= len(row.cells)
            is_header = counts(row) or (self._words(row) > 1 and shown(row.at(self.anchor)).isalpha())
            return is_as_wide and not is_header and self._words(upper) > self._words(row)
        is_filler = self.is_named and len(self.numeric) > 1 == len({row.at(index) for index in self.numeric})  # TBD
        return is_filler or self.holds_units(row) or self._words(upper) > self._words(row)

    def holds_units(self, row: Row) -> bool:
        """Whether it has units, and no figure, over the columns of numbers."""
        if any(map(is_amount, row.cells)):
            return False
        texts = {index: without_brackets(cell) for index, cell in row.filled.items()}
        stated = {index: text for index, text in texts.items() if not NO_UNIT.fullmatch(text)}
        over = [stated[index] for index in self.numeric if index in stated]
        if not over:
            return not stated or (all(map(is_unit, stated.values())) and "MW" in stated.values())
        units = sum(is_unit(text) and not _ANY_CODE.fullmatch(text) for text in over)
        return units > len(over) / 2 or (units == len(over) / 2 and len(stated) == len(over))

    def _words(self, row: Row) -> int:
        return sum(self.kind_of(row.at(index)) == TEXT for index in self.timed + self.numeric)

    def _is_wordy(self, row: Row) -> bool:
        over = [kind for index in self.numeric if (kind := self.kind_of(row.at(index))) != BLANK]
        return over.count(TEXT) >= len(over) / 2

    def _is_full(self, row: Row) -> bool:
        return len(row.filled) > len(self.used) * FULL


def counts(row: Row) -> bool:
    """As a header of hours does."""
    numbers = [number for cell in row.cells if (number := whole(cell)) is not None]
    steps = [later - earlier for earlier, later in pairwise(numbers)]
    return bool(steps) and numbers[0] in (0, 1) and steps.count(1) > len(steps) * 0.6
