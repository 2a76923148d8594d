"""The day without some of its plants. `of` holds their names or kinds; where it is empty, pumped storage is meant."""

from collections.abc import Sequence
from typing import Any

from htgs.audit.report import hourly_sum
from htgs.errors import InputError
from htgs.scenario import SUPPLY, Scenario, Table
from htgs.scenario.registry import with_rows
from htgs.scenario.validation import suggestion
from htgs.schedule import Schedule
from htgs.text import capitalised, kind_label

_USUAL_KIND = "pumped_storage"
_MOST_NAMES = 2  # more plants than this go by their kind


def removed_rows(scenario: Scenario, of: Sequence[str] = ()) -> list[tuple[Table, Any]]:
    """Raises InputError for a word that matches nothing."""
    rows = [(table, row) for table in SUPPLY for row in table.rows(scenario)]
    if not of:
        return [(table, row) for table, row in rows if table.level and table.kind_of(row) == _USUAL_KIND]
    chosen = {place for word in of for place in _matches(word, rows)}
    return [rows[place] for place in sorted(chosen)]


def _matches(word: str, rows: list[tuple[Table, Any]]) -> list[int]:
    """An exact name comes before a kind, and both before another spelling of either."""
    names, kinds = [row.name for _, row in rows], [table.kind_of(row) for table, row in rows]
    for spelt in (str, lambda text: kind_label(text).casefold().replace("-", " ")):
        for words in (names, kinds):
            if places := [place for place, each in enumerate(words) if spelt(each) == spelt(word)]:
                return places
    hint = suggestion(word, [*names, *kinds]) or f"; the kinds here are {', '.join(dict.fromkeys(kinds)) or 'none'}"
    raise InputError(f'No plant, store or kind is named "{word[:200]}"{hint}')


def has_storage(scenario: Scenario, of: Sequence[str] = ()) -> bool:
    """Whether there is anything to take away."""
    return bool(removed_rows(scenario, of))


def without_storage(scenario: Scenario, of: Sequence[str] = ()) -> Scenario:
    """Each row leaves its `remnant`, if it has one. Otherwise it goes, and its outages with it."""
    rows = removed_rows(scenario, of)
    return with_rows(scenario, {(table.key, row.name): row.remnant(scenario) for table, row in rows})


def storage_flows_mw(scenario: Scenario, schedule: Schedule, of: Sequence[str] = ()) -> tuple[list[float], list[float]]:
    """The MW that they all took, and gave, in each hour. Both are positive."""
    series = [table.results(schedule)[row.name].mw for table, row in removed_rows(scenario, of)]
    taken, given = ([[max(0.0, sign * mw) for mw in each] for each in series] for sign in (-1, 1))
    return hourly_sum(taken, scenario.hours), hourly_sum(given, scenario.hours)


def obligation(scenario: Scenario, of: Sequence[str] = ()) -> str | None:
    """Why what is taken away cannot just stay idle. Only then may the saving be negative."""
    return next(filter(None, (row.obligation(scenario) for _, row in removed_rows(scenario, of))), None)


def storage_name(scenario: Scenario, of: Sequence[str] = (), *, opening: bool = False) -> str:
    """'Ming-Hu', 'North and South', or 'pumped storage', with a capital if it is `opening` a sentence."""
    rows = removed_rows(scenario, of)
    if 1 <= len(rows) <= _MOST_NAMES:
        return " and ".join(row.name for _, row in rows)
    kinds = dict.fromkeys(table.kind_of(row) for table, row in rows) or [_USUAL_KIND]
    words = "pumped storage"
    if of:
        nouns = {table.noun for table, _ in rows}
        kind = f"{kind_label(next(iter(kinds))).lower()} " if len(kinds) == 1 else ""
        noun = nouns.pop().rpartition(" ")[2] if len(nouns) == 1 else "plant"
        words = f"the {len(rows)} {kind}{noun}s"
    return capitalised(words) if opening else words
