"""Faults in the names by which rows refer to each other. Read from the raw rows, so other faults hide none."""

from collections.abc import Iterator, Mapping
from typing import Any

from htgs.errors import Fault
from htgs.scenario.fields import MAX_NAME_LENGTH, MAX_ROWS, field_specs
from htgs.scenario.registry import REGISTRY, Table, referred_to
from htgs.scenario.validation import suggestion

RawTables = Mapping[str, list[Any]]
_MOST_SUGGESTIONS = 20  # for each field: each one searches every name


def link_faults(table: Table, tables: RawTables) -> Iterator[Fault]:
    rows = tables[table.key]
    yield from _repeated_names(texts(rows, "name"))
    for spec in field_specs(table.row):
        if spec.refers_to:
            yield from _broken_links(spec.key, texts(rows, spec.key), referred_to(spec), tables)
        if spec.shape == "names":
            yield from _unknown_members(spec.key, rows, tables["thermal"])
    if "downstream" in table.row.model_fields:
        yield from _loops(texts(rows, "name"), texts(rows, "downstream"))


def texts(rows: list[Any], key: str) -> list[str | None]:
    return [_text(row.get(key)) if isinstance(row, dict) else None for row in rows]


def _text(value: Any) -> str | None:
    return str(value)[:MAX_NAME_LENGTH] if isinstance(value, str | int | float) else None


def _repeated_names(names: list[str | None]) -> Iterator[Fault]:
    first_row: dict[str, int] = {}
    for number, name in enumerate(names, 1):
        if name and first_row.setdefault(name, number) != number:
            yield Fault(f"is also the name of row {first_row[name]}", row=number, field="name")


def _broken_links(key: str, links: list[str | None], targets: list[Table], tables: RawTables) -> Iterator[Fault]:
    nouns: dict[str, list[str]] = {}
    for target in targets:
        for name in dict.fromkeys(filter(None, texts(tables[target.key], "name"))):
            nouns.setdefault(name, []).append(target.noun)
    wanted = targets[0].noun if len(targets) == 1 else "unit, plant or store"
    broken = [(number, link) for number, link in enumerate(links, 1) if link and len(nouns.get(link, ())) != 1]
    for count, (number, link) in enumerate(broken):
        if link in nouns:
            cause = f'"{link}" is the name of a {" and of a ".join(nouns[link])}; rename one'
        else:
            cause = f'no {wanted} is named "{link}"{suggestion(link, nouns) if count < _MOST_SUGGESTIONS else ""}'
        yield Fault(cause, row=number, field=key)


def _unknown_members(key: str, rows: list[Any], units: list[Any]) -> Iterator[Fault]:
    usual_kind = REGISTRY["thermal"].kind
    words = [*texts(units, "name"), *texts(units, "fuel"), *(kind or usual_kind for kind in texts(units, "kind"))]
    known = dict.fromkeys(filter(None, words))
    suggestions = _MOST_SUGGESTIONS
    for number, row in enumerate(rows, 1):
        members = row.get(key) if isinstance(row, dict) else None
        given = map(_text, members[:MAX_ROWS]) if isinstance(members, list) else ()
        for member in [member for member in given if member and member not in known][:_MOST_SUGGESTIONS]:
            hint = suggestion(member, known) if (suggestions := suggestions - 1) >= 0 else ""
            yield Fault(f'no thermal unit has "{member}" as its name, kind or fuel{hint}', row=number, field=key)


def _loops(names: list[str | None], links: list[str | None]) -> Iterator[Fault]:
    downstream_of = {name: link for name, link in zip(names, links, strict=True) if name}
    seen: set[str] = set()
    for first in downstream_of:
        path: list[str] = []
        name: str | None = first
        while name is not None and name in downstream_of and name not in seen:
            seen.add(name)
            path.append(name)
            name = downstream_of[name]
        if name is not None and name in path:
            cause = f"the river runs in a loop: {' → '.join([*path[path.index(name) :], name])}"
            yield Fault(cause, row=names.index(name) + 1, field="downstream")
