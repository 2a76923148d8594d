"""Which series are the load: those that were named, or the only one that can be."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from itertools import islice, product
from math import isclose
from statistics import median

from htgs.errors import InputError
from htgs.files.load import words
from htgs.files.load.options import Choice, LoadQuestion
from htgs.files.load.series import Series
from htgs.files.tabular.grid import tidy
from htgs.files.tabular.numbers import decimal_shown, read_number
from htgs.files.tabular.parts import sample
from htgs.files.tabular.units import units_in
from htgs.text import some_names

_LOAD, _MAYBE, _UNKNOWN, _OTHER = range(4)
ALL = "all"
_MANY = 6
_FLAG_VALUES = 12
_MOST_COMBINATIONS = 5000
Narrowing = Callable[[list[Series]], list[Series]]


def choose(series: list[Series], names: Sequence[str], narrow: Narrowing, notes: list[str]) -> list[Series]:
    """Names of one sort are added; a column's name with a zone's or a sheet's gives that column there."""
    by_sort: dict[str, list[set[Series]]] = defaultdict(list)
    every = _wants_all(series, names)
    for name in (name for name in names if not every or name.casefold() != ALL):
        sort, named = _named(series, name)
        if name.isdecimal() and named[0].header == name and named[0].column.index + 1 != int(name):
            notes.append(f'"{name}" was taken as a header, not as a position.')
        by_sort[sort].append(set(named))
    chosen = []
    for combination in islice(product(*by_sort.values()), _MOST_COMBINATIONS):
        fitting = [each for each in series if all(each in named for named in combination)]
        if not fitting:
            raise column_question(series, f"Nothing in the file is all of {_listed(names)}. Which is the load?")
        if every and combination and len(fitting) == 1:
            raise InputError(f'"{fitting[0].label}" is one of all the columns. Choose it, or all, but not both.')
        if every:
            chosen += _parts(narrow(fitting), notes)
        else:
            chosen.append(fitting[0] if names and len(fitting) == 1 else _only(narrow(fitting), notes))
    if len(set(chosen)) < len(chosen):
        raise InputError(f"{_listed(names)} name the same column twice, which would count it double.")
    return chosen


def _wants_all(series: list[Series], names: Sequence[str]) -> bool:
    is_a_name = any(ALL in map(str.casefold, (each.header, *each.key)) for each in series)
    return ALL in map(str.casefold, names) and not is_a_name


def _parts(series: list[Series], notes: list[str]) -> list[Series]:
    """All that can be parts of the load: no price or temperature, and no total beside what it totals."""
    loads = [each for each in series if _likelihood(each) == _LOAD]
    power = [each for each in series if not (_is_no_power(each) or (len(loads) > 1 and _likelihood(each) == _OTHER))]
    parts = [each for each in power if not words.TOTAL.found_in(_name(each))] or power or series
    if len(parts) > 2 and (total := _total_among(parts)):
        parts.remove(total)
    notes.append(f"Added up: {_first_few(parts)}.")
    if left_out := [each for each in series if each not in parts]:
        notes.append(f"Left out as totals or as no load: {_first_few(left_out)}.")
    if doubtful := [
        each for each in parts if words.OTHER_POWER.found_in(_name(each)) or words.FORECAST.found_in(_name(each))
    ]:
        notes.append(f"Check that these belong in the sum: {_first_few(doubtful)}.")
    return parts


def _total_among(parts: list[Series]) -> Series | None:
    """The one that is the sum of the others. Where all keep fixed shares, it may as well be a part that takes half."""
    values = {each: _values(each) for each in parts}
    largest = max(parts, key=lambda each: sum(values[each]))
    rows = [row for row in zip(values.pop(largest), *values.values(), strict=False) if row[0]]
    if sum(isclose(sum(others), own, rel_tol=0.005) for own, *others in rows) <= len(rows) * 0.9:
        return None
    if len({round(max(others) / own, 3) for own, *others in rows}) == 1:
        raise InputError(f'"{largest.label}" equals the sum of the others. Name it if it is their total, or else each.')
    return largest


def _first_few(series: list[Series]) -> str:
    return some_names([f'"{each.label}"' for each in series], 5)


def column_question(series: list[Series], question: str) -> LoadQuestion:
    ordered = sorted(series, key=_likelihood)
    choices = [Choice(each.label, _shortest_name(each)) for each in ordered]
    if len(series) >= _MANY and _wants_all(series, [ALL]):
        choices.insert(_MANY, Choice("all of them, added up", ALL))  # where a long list still shows it
    return LoadQuestion("columns", question, choices)


def _shortest_name(series: Series) -> str:
    return str(series.column.index + 1) if series.label == f"column {series.column.index + 1}" else series.label


def _listed(names: Iterable[str]) -> str:
    return " and ".join(f'"{name}"' for name in names)


def _named(series: list[Series], name: str) -> tuple[str, list[Series]]:
    wanted = tidy(name).casefold()

    def exact(texts: Iterable[str | None]) -> bool:
        return any(text and text.casefold() == wanted for text in texts)

    def partly(text: str) -> bool:
        return bool(words.plain(wanted)) and f" {words.plain(tidy(name))}" in f" {words.plain(text)}"

    tests: list[tuple[str, Callable[[Series], bool]]] = [
        ("column", lambda each: exact([each.header])),
        ("column", lambda each: not each.table.turned and wanted == str(each.column.index + 1)),
        ("rows", lambda each: exact(each.key)),
        ("column", lambda each: exact([each.label, *each.column.headings])),
        ("rows", lambda each: exact(each.tags)),
        ("sheet", lambda each: exact([each.table.grid.sheet])),
        ("rows", lambda each: each.table.turned and each in series[_position(wanted) :][:1]),
        (
            "column",
            lambda each: not wanted.isdecimal() and (partly(each.header) or wanted in each.header.casefold() != ""),
        ),
        ("rows", lambda each: not wanted.isdecimal() and partly(" ".join(each.key))),
    ]
    for sort, test in tests if wanted else []:
        if named := list(filter(test, series)):
            return sort, named
    raise column_question(series, f'The file has no column of numbers called "{name}". Which is the load?')


def _position(name: str) -> int:
    return int(name) - 1 if name.isdecimal() and 0 < len(name) < 6 and int(name) else 10**6


def _only(series: list[Series], notes: list[str]) -> Series:
    """Raises LoadQuestion unless one is the load and no other could be."""
    best, *others = sorted(series, key=_likelihood)
    if _likelihood(best) == _OTHER:
        raise column_question(series, "No column looks like a load. Which is it?")
    if any(_is_rival(other, best) for other in others):
        raise column_question(series, "Several columns could be the load. Which is it?")
    if others:
        notes.append(f'The load was taken from "{best.label}".')
    return best


def _name(series: Series) -> str:
    return " ".join([series.header, *(series.tags if series.table.turned else series.key)])


def _is_no_power(series: Series) -> bool:
    """A flag has few values. Over many, the word is one of a title's, which only happens to stand there."""
    name = series.header or _name(series)
    is_flag = words.FLAG.found_in(name) and len(set(sample(series.cells))) <= _FLAG_VALUES
    return (is_flag or words.NOT_POWER.found_in(name)) and not units_in(series.header)


def _likelihood(series: Series) -> int:
    name = _name(series)
    other = _is_no_power(series) or words.OTHER_POWER.found_in(series.header or name)
    if words.LOAD.found_in(name):
        return _MAYBE if other or words.OTHER_POWER.found_in(name) else _LOAD
    return _OTHER if other else _MAYBE if words.RIVAL.found_in(name) else _UNKNOWN


def _is_rival(other: Series, best: Series) -> bool:
    likelihood = _likelihood(other)
    if likelihood == _OTHER:
        return False
    if likelihood == _LOAD or _likelihood(best) != _LOAD:
        return True
    if other.table is not best.table and likelihood == _UNKNOWN:
        return False
    if words.RIVAL.found_in(_name(other)) and not words.OTHER_POWER.found_in(_name(other)):
        return True
    if other.key != best.key and words.OTHER_POWER.found_in(_name(other)) and not words.LOAD.found_in(_name(other)):
        return False
    return len(set(sample(other.cells))) > 1 and _typical(other) >= _typical(best) / 2


def _typical(series: Series) -> float:
    return median(list(filter(None, _values(series))) or [0])


def _values(series: Series) -> list[float]:
    cells = sample(series.cells, 100)
    decimal = decimal_shown(cells) or "point"
    return [read_number(cell, decimal) or 0 for cell in cells]
