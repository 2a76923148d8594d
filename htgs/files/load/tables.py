"""The tables in a grid: where each one's title, header and body are. Hours that run across are turned to run down."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple, TypeVar

from htgs.files.load import words
from htgs.files.load.grid import Cell, Grid
from htgs.files.load.numbers import is_number
from htgs.files.load.stamps import WrittenDate, dates_in, read_stamp

T = TypeVar("T")
BLANK, NUMBER, DATE, CLOCK, MOMENT, TEXT = "blank", "number", "date", "clock", "date and time", "text"
_MOST_HEADER_ROWS = 3
_MOST_TITLE_ROWS = 60
_FEWEST_ACROSS = 12


class Row(NamedTuple):
    cells: list[Cell]
    index_in_grid: int
    heading_date: WrittenDate | None = None  # from a title, or a line of its own above
    column_in_grid: int | None = None  # where hours ran across

    def at(self, column: int) -> Cell:
        return self.cells[column] if column < len(self.cells) else ""


@dataclass(eq=False)
class Table:
    grid: Grid
    titles: list[str]
    header: list[list[Cell]]
    rows: list[Row] = field(default_factory=list)
    turned: bool = False  # the last two columns are an hour that stood in the header, and the value under it
    footnotes: list[str] = field(default_factory=list)

    @cached_property
    def usual_width(self) -> int:
        return Counter(len(row.cells) for row in sample(self.rows) if row.cells).most_common(1)[0][0]

    @cached_property
    def kinds(self) -> list[str]:
        return _column_kinds([row.cells for row in sample(self.rows)])

    def header_parts(self, column: int) -> list[str]:
        cells = (shown(row[column]) for row in self.header if column < len(row))
        return list(dict.fromkeys(filter(None, cells)))

    def name(self, column: int) -> str:
        return " ".join(self.header_parts(column))

    def sampled(self, column: int) -> list[Cell]:
        return [row.at(column) for row in sample(self.rows) if kind_of(row.at(column)) != BLANK]

    def place(self, row: Row, column: int | None = None) -> str:
        return self.grid.place(row.index_in_grid, row.column_in_grid if self.turned else column)


def sample(items: Sequence[T], size: int = 400) -> list[T]:
    """The first few, and others from all over, by a stride that keeps no step with the hours of a day."""
    stride = len(items) // size | 1
    while stride % 3 == 0 or stride % 5 == 0:
        stride += 2
    return [*items[:size], *items[size::stride]]


def shown(cell: Cell) -> str:
    return cell if isinstance(cell, str) else f"{cell:.15g}"


def kind_of(cell: Cell) -> str:
    if not isinstance(cell, str) or is_number(cell):
        return NUMBER
    if words.is_missing(cell):
        return BLANK
    if stamp := read_stamp(cell):
        return CLOCK if stamp.date is None else DATE if stamp.minute is None else MOMENT
    return TEXT


def find_tables(grid: Grid) -> list[Table]:
    """Blocks under the same header are one table."""
    tables: dict[str, Table] = {}
    above: list[Row] = []
    for heading, body in _blocks(grid):
        above += heading
        table = _turned(grid, above, body) or _upright(grid, above, body)
        if table is None or (len(table.rows) < 3 and not tables):
            above += body
        else:
            above = []
        if table:
            same = tables.setdefault(repr(table.header[-1:]), table)
            if same is not table:
                same.rows += table.rows
    for table in list(tables.values())[-1:]:
        table.footnotes = _titles(above)
    return list(tables.values())


def _blocks(grid: Grid) -> Iterator[tuple[list[Row], list[Row]]]:
    """Runs of rows without figures, each with the rows of figures under it."""
    heading: list[Row] = []
    body: list[Row] = []
    heading_date = None
    for index, cells in enumerate(grid.rows):
        across = _hours_across(cells)
        figures = (NUMBER, CLOCK, MOMENT) if body else (NUMBER, CLOCK)
        has_figures = not across and any(kind_of(cell) in figures for cell in reversed(cells))
        if not has_figures:
            heading_date = _heading_date(cells) or heading_date
            if body and (across or sum(kind_of(cell) == TEXT for cell in cells) >= 2):
                yield heading, body
                heading, body = [], []
        if has_figures or body:
            body.append(Row(cells, index, heading_date))
        else:
            heading.append(Row(cells, index, heading_date))
    yield heading, body


def _heading_date(cells: list[Cell]) -> WrittenDate | None:
    text = " ; ".join(shown(cell) for cell in cells[:50] if cell != "")
    found = dates_in(text)
    return found[0] if len(found) == 1 and not words.PUBLISHED.found_in(text) else None


def _column_kinds(rows: list[list[Cell]]) -> list[str]:
    counts: list[Counter[str]] = [Counter() for _ in range(max(map(len, rows), default=0))]
    for cells in rows:
        for count, cell in zip(counts, cells, strict=False):
            count[kind_of(cell)] += 1
    for count in counts:
        del count[BLANK]
        if count[CLOCK] >= max(count[NUMBER] / 2, 3):  # some write whole hours as bare numbers
            count[CLOCK] += count.pop(NUMBER, 0)
    return [max(count, key=lambda kind: (count[kind], kind == NUMBER)) if count else BLANK for count in counts]


def _upright(grid: Grid, above: list[Row], body: list[Row]) -> Table | None:
    kinds = _column_kinds([row.cells for row in sample(body)])
    if NUMBER not in kinds:
        return None
    timed = [column for column, kind in enumerate(kinds) if kind in (CLOCK, MOMENT)]
    anchor = timed[0] if timed else kinds.index(NUMBER)
    fitting = (kinds[anchor], NUMBER, DATE) if timed else (NUMBER, CLOCK)
    first = next(index for index, row in enumerate(body) if kind_of(row.at(anchor)) in fitting)
    above, body = [*above, *body[:first]], body[first:]
    while not timed and above and _is_spoilt_value(above[-1].cells):
        body.insert(0, above.pop())
    if not timed and len(body) <= 2 and len(body[0].cells) > max(len(body) + 2, 4):
        return _single_row(grid, above, body)
    header = _header(above, kinds)
    return Table(grid, _titles([row for row in above if row.cells not in header]), _spread(header), body)


def _is_spoilt_value(cells: list[Cell]) -> bool:
    """N/A or 12x4 at the top of a list is its first value, and not its header."""
    text = "".join(map(shown, cells))
    mistyped = kind_of(text) == TEXT and sum(map(str.isdigit, text)) > len(text) * 0.6 and not dates_in(text)
    return bool(text) and not text.startswith("--") and (kind_of(text) == BLANK or mistyped)


def _header(above: list[Row], kinds: list[str]) -> list[list[Cell]]:
    """The nearest rows that have something over a column of numbers."""
    header: list[list[Cell]] = []
    for row in reversed(above):
        filled = [column for column, cell in enumerate(row.cells) if kind_of(cell) != BLANK]
        if not filled and not header:
            continue
        over_numbers = any(column < len(kinds) and kinds[column] == NUMBER for column in filled)
        is_title = filled == [0] and (len(kinds) > 1 or bool(header))
        is_fact = bool(header) and any(kind_of(cell) == NUMBER or shown(cell).endswith(":") for cell in row.cells)
        if not over_numbers or is_title or is_fact or len(header) == _MOST_HEADER_ROWS:
            break
        header.insert(0, row.cells)
    return header


def _spread(header: list[list[Cell]]) -> list[list[Cell]]:
    """A merged cell above repeated names belongs to each column under it."""
    names = [cell for cell in header[-1] if cell != ""] if header else []
    if len(set(names)) == len(names):
        return header
    spread = []
    for cells in header[:-1]:
        last: Cell = ""
        spread.append([last := (cell if cell != "" else last) for cell in [*cells, *[""] * len(header[-1])]])
    return [*spread, header[-1]]


def _titles(rows: list[Row]) -> list[str]:
    lines = (" ".join(shown(cell) for cell in row.cells[:50] if cell != "") for row in rows[-_MOST_TITLE_ROWS:])
    return list(filter(None, lines))


def _hours_across(cells: list[Cell]) -> list[int]:
    """The columns of a row that counts through the hours of a day, or none."""
    if len(cells) < _FEWEST_ACROSS or not any(_minute_of(cell) is not None for cell in cells[10:12] + cells[-4:]):
        return []
    minutes = {column: minute for column, cell in enumerate(cells) if (minute := _minute_of(cell)) is not None}
    steps = Counter(later - earlier for earlier, later in pairwise(minutes.values()))
    if len(minutes) < _FEWEST_ACROSS:
        return []
    step, count = steps.most_common(1)[0]
    numbered = all(kind_of(cells[column]) == NUMBER for column in minutes)
    if numbered and (min(minutes.values()) > 60 or step != 60):
        return []
    return list(minutes) if 0 < step <= 60 and count >= (len(minutes) - 1) * 0.7 else []


def _minute_of(cell: Cell) -> int | None:
    text = shown(cell)
    if text.isdecimal():
        return int(text) * 60 if len(text) <= 3 else None
    stamp = read_stamp(text) or read_stamp(text.rpartition("_")[2]) if not is_number(text) else None
    return stamp.minute if stamp else None


def _turned(grid: Grid, above: list[Row], body: list[Row]) -> Table | None:
    top = next((row for row in reversed(above[-_MOST_HEADER_ROWS:]) if _hours_across(row.cells)), None)
    if top is None:
        return None
    hours = _hours_across(top.cells)
    labels = [column for column in range(max(hours)) if column not in hours][:50]
    first_cells = [[row.at(column) for column in labels] for row in sample(body)]
    if len({stamp.minute for cells in first_cells for c in cells if (stamp := read_stamp(shown(c)))} - {None}) > 12:
        return None  # the times run down, and the header numbers something else
    header: list[Cell] = [*(top.at(column) for column in labels), "", ""]
    table = Table(
        grid, _titles([row for row in above if row is not top]) + _titles([Row(header, 0)]), [header], [], True
    )
    for row in body:
        if any(kind_of(row.at(column)) == NUMBER for column in hours):
            names = [row.at(column) for column in labels]
            table.rows += [
                Row(
                    [*names, _hour_label(top.cells[column]), row.at(column)],
                    row.index_in_grid,
                    row.heading_date,
                    column,
                )
                for column in hours
            ]
    return table if table.rows else None


def _hour_label(cell: Cell) -> Cell:
    return cell if not isinstance(cell, str) or read_stamp(cell) else cell.rpartition("_")[2]


def _single_row(grid: Grid, above: list[Row], body: list[Row]) -> Table | None:
    """Values across with no hours over them."""
    filled = [row for row in body if any(kind_of(cell) == NUMBER for cell in row.cells)]
    if len(filled) != 1 or any(len(row.cells) >= len(filled[0].cells) > 8 and all(row.cells) for row in above[-1:]):
        return None
    cells, index, heading_date, _ = filled[0]
    first = next(
        column for column, cell in enumerate(cells) if kind_of(cell) == NUMBER or (cell and kind_of(cell) == BLANK)
    )
    header: list[Cell] = [" ".join(filter(None, map(shown, cells[:first])))]
    rows = [Row([cell], index, heading_date, column) for column, cell in enumerate(cells) if column >= first]
    return Table(grid, _titles([*above, Row(header, 0)]), [header], rows, turned=True)
