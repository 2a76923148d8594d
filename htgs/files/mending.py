"""What any reader mends in a scenario's plain data: times such as 1.5 h, and names that are spelt loosely."""

import unicodedata
from collections import defaultdict
from collections.abc import Callable, Iterator
from math import ceil, copysign, floor
from typing import Any

from htgs.scenario.fields import LARGEST_WHOLE, field_specs
from htgs.scenario.registry import REGISTRY, referred_to
from htgs.text import some_names

_MEMBER_KEYS = ("name", "kind", "fuel")
# A rule rounds up, since it holds into the hour in which it ends. Time already spent rounds down, but never to 0.
_ROUNDINGS: dict[str, Callable[[float], float]] = {
    "initial_h": lambda hours: copysign(max(floor(abs(hours)), 1), hours),
    "travel_h": lambda hours: floor(hours + 0.5),
}


def mended(data: Any, notices: list[str]) -> Any:
    """Changes the data in place. What is of the wrong shape is left for the scenario's checks."""
    given = {key: data.get(key) if isinstance(data, dict) else None for key in REGISTRY}
    tables = {
        key: [row for row in rows if isinstance(row, dict)] if isinstance(rows, list) else []
        for key, rows in given.items()
    }
    for key, rows in tables.items():
        for spec in field_specs(REGISTRY[key].row):
            if spec.shape == "whole" and spec.unit == "h" and (changes := list(_round(rows, spec.key))):
                notices.append(f"{spec.label} counts whole hours, so {some_names(changes, 3)}.")
            elif spec.choices:
                _respell(rows, spec.key, list(spec.choices))
            elif spec.refers_to:
                _respell(rows, spec.key, [row.get("name") for each in referred_to(spec) for row in tables[each.key]])
            elif spec.shape == "names":
                words = [unit.get(word) for unit in tables["thermal"] for word in _MEMBER_KEYS]
                _respell(rows, spec.key, [REGISTRY["thermal"].kind, *words])
    return data


def folded(name: str) -> str:
    """Without its letter case and spacing."""
    return " ".join(unicodedata.normalize("NFKC", name).replace("_", " ").casefold().split())


def _round(rows: list[dict[str, Any]], key: str) -> Iterator[str]:
    for row in rows:
        hours = row.get(key)
        is_part = isinstance(hours, float) and abs(hours) < LARGEST_WHOLE and not hours.is_integer()
        if hours and is_part and (hours > 0 or key == "initial_h"):
            row[key] = whole = int(_ROUNDINGS.get(key, ceil)(round(hours, 9)))
            way = "up" if abs(whole) > abs(hours) else "down"
            yield f'{hours:g} h of "{str(row.get("name"))[:60]}" was rounded {way} to {whole} h'


def _respell(rows: list[dict[str, Any]], key: str, names: list[Any]) -> None:
    """Spelt as in `names`, unless it could be either of two."""
    alike = defaultdict(set)
    for name in names:
        if isinstance(name, str):
            alike[folded(name)].add(name)

    def spelt(name: Any) -> Any:
        return min(found) if isinstance(name, str) and len(found := alike[folded(name)]) == 1 else name

    for row in (row for row in rows if row.get(key)):
        row[key] = list(map(spelt, row[key])) if isinstance(row[key], list) else spelt(row[key])
