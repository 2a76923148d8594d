"""What differs between any two scenarios, in words: "load +4%", "unit 14 out"."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import chain
from math import isclose
from typing import Any, TypeVar

from htgs.audit.report import hourly_sum
from htgs.scenario import REGISTRY, SUPPLY, Prescheduled, Row, Scenario, Table, ThermalUnit, per_hour
from htgs.scenario.fields import FieldSpec, field_specs
from htgs.scenario.storage import round_trip_efficiency, with_units
from htgs.text import amount, counted, hour_ranges, kind_label, number

R = TypeVar("R", bound=Row)
Pairs = list[tuple[R, R]]

_MOST_NAMES = 3  # more rows than this are counted, not named
_MOST_HOURS = 4  # a change in more hours than this is given by its total
_SAME_FACTOR = 2e-3  # values rounded in a file still count as scaled alike
_UNSEEN = 1e-3  # in a reshaped profile, a smaller change of the average or the peak reads "the same"
_FUEL_FIELDS = {"cost_fixed", "cost_linear", "cost_quadratic", "cost_points"}
_STATE_FIELDS = {key for table in REGISTRY.values() for key in table.hands_over}
_SHORT_NOUNS = {"thermal": "unit", "pumped_storage": "storage plant"}
_STATUS_WORDS = {"unavailable": "out", "must_run": "must run"}


def input_differences(before: Scenario, after: Scenario) -> list[str]:
    """One short phrase for each change from `before` to `after`; none if only names and notes differ."""
    by_table = (_OWN_WORDS.get(table.key, _rows)(table, before, after) for table in REGISTRY.values())
    phrases = [*_day(before, after), *chain.from_iterable(by_table), *_starting_state(before, after)]
    return list(dict.fromkeys(phrases))


def _rows(table: Table, before: Scenario, after: Scenario) -> Iterator[str]:
    """The words for any table: its rows that come and go, then every field that changed."""
    yield from _membership(table, before, after)
    yield from _other_fields(table, [(old, new, set()) for old, new in _matched(table, before, after)])


def _matched(table: Table, before: Scenario, after: Scenario) -> Pairs[Any]:
    by_name = {row.name: row for row in table.rows(after)}
    return [(row, by_name[row.name]) for row in table.rows(before) if row.name in by_name]


def _noun(table: Table) -> str:
    return _SHORT_NOUNS.get(table.key, table.noun)


def _named(noun: str, names: Sequence[str]) -> str:
    if len(names) > _MOST_NAMES:
        return f"{len(names)} {noun}s"
    listed = " and ".join(filter(None, (", ".join(names[:-1]), names[-1])))
    return listed if names[0].lower().startswith(noun) else f"{noun}{'s' * (len(names) > 1)} {listed}"


def _percent(factor: float) -> str:
    change = 100 * (factor - 1)
    text = number(change, 1 if abs(change) >= 0.1 else 3, signed=True)
    return f"{text.rstrip('0').rstrip('.')}%"


def _same(before: Any, after: Any) -> bool:
    if isinstance(before, list) and isinstance(after, list):
        return len(before) == len(after) and all(map(_same, before, after))
    if isinstance(before, float | int) and isinstance(after, float | int):
        return isclose(before, after, rel_tol=1e-9, abs_tol=1e-9)
    return before == after


def _common_factor(before: Sequence[float], after: Sequence[float]) -> float | None:
    """The one factor that turns every value of `before` into that of `after`, if there is one."""
    if len(before) != len(after) or not sum(map(abs, before)):
        return None
    factor = sum(map(abs, after)) / sum(map(abs, before))
    # The allowance shrinks with the change, so that a small change of one value is not taken for a change of all.
    allowed = min(_SAME_FACTOR, 0.05 * abs(factor - 1)) + 1e-9
    alike = all(isclose(old * factor, new, rel_tol=allowed) for old, new in zip(before, after, strict=True))
    return factor if alike else None


def _hourly(what: str, before: list[float], after: list[float], unit: str) -> Iterator[str]:
    """Of different horizons, the hourly averages are compared."""
    old, new = sum(before) / len(before), sum(after) / len(after)
    flat = len(set(before)) == len(set(after)) == 1
    if _same(before, after) or (len(before) != len(after) and _same(old, new)):
        return
    changed = [hour for hour, pair in enumerate(zip(before, after, strict=False), 1) if not _same(*pair)]
    if flat and (unit != "MW" or what == "reserve" or not old):
        yield f"{what} {amount(old)} → {amount(new)}{'' if unit == '%' else ' '}{unit}"
    elif min(*before, *after) < 0:
        yield f"{what} changed, {amount(old)} → {amount(new)} {unit} on average"
    elif not old:
        yield f"{what} added, up to {amount(max(after))} {unit}"
    elif flat or _common_factor(before, after) is not None:
        yield f"{what} {_percent(new / old)}"
    elif len(before) == len(after) and len(changed) <= _MOST_HOURS:
        shift = max((after[hour - 1] - before[hour - 1] for hour in changed), key=abs)
        size = f"{'up to ' * (len(changed) > 1)}{'+' * (shift > 0)}{amount(shift)} {unit}"
        yield f"{what} {size} in {hour_ranges(changed)}"
    else:
        average = "the same" if isclose(old, new, rel_tol=_UNSEEN) else _percent(new / old)
        peak = "the same" if isclose(max(before), max(after), rel_tol=_UNSEEN) else _percent(max(after) / max(before))
        yield f"{what} reshaped: {average} on average, {peak} at the peak"


def _day(before: Scenario, after: Scenario) -> Iterator[str]:
    if before.hours != after.hours:
        yield f"{after.hours} hours in place of {before.hours}"
    if before.currency != after.currency:
        yield f"money in {after.currency or 'no named currency'} in place of {before.currency or 'no named currency'}"
    yield from _hourly("load", before.load_mw, after.load_mw, "MW")
    old, new = ([100 * loss for loss in per_hour(day.loss_fraction, day.hours)] for day in (before, after))
    yield from _hourly("losses", old, new, "%")
    old, new = (per_hour(day.reserve_mw, day.hours) for day in (before, after))
    yield from _hourly("reserve", old, new, "MW")
    for spec in field_specs(Scenario):
        if spec.shape == "number" and _changed(before, after, {spec.key}):
            yield _field_change(spec, before, after)


def _sources(_table: Table, before: Scenario, after: Scenario) -> Iterator[str]:
    """By kind, since one solar farm's MW are as good as another's."""
    for kind in dict.fromkeys(source.kind for source in [*before.prescheduled, *after.prescheduled]):
        what = _in_sentence(kind)
        (old, old_floor), (new, new_floor) = (_planned_and_least(day, kind) for day in (before, after))
        if planned := list(_hourly(what, old, new, "MW")):
            yield from planned
        else:
            yield from _hourly(f"minimum {what} output", old_floor, new_floor, "MW")


def _planned_and_least(day: Scenario, kind: str) -> tuple[list[float], list[float]]:
    sources: list[Prescheduled] = [source for source in day.prescheduled if source.kind == kind]
    planned = (per_hour(source.mw, day.hours) for source in sources)
    least = (per_hour(source.mw if source.min_mw is None else source.min_mw, day.hours) for source in sources)
    return hourly_sum(planned, day.hours), hourly_sum(least, day.hours)


def _in_sentence(kind: str) -> str:
    """A kind as typed, with spaces for underscores: 'combined cycle', 'LNG'."""
    return kind[:1] + kind_label(kind)[1:]


def _membership(table: Table, before: Scenario, after: Scenario) -> Iterator[str]:
    old, new = table.rows(before), table.rows(after)
    for rows, others, verb in ((old, new, "left out"), (new, old, "added")):
        known = {row.name for row in others}
        if names := [row.name for row in rows if row.name not in known]:
            yield f"{_named(_noun(table), names)} {verb}"


def _statuses(units: Pairs[ThermalUnit]) -> Iterator[str]:
    by_change: dict[str, list[str]] = defaultdict(list)
    for old, new in units:
        if old.status != new.status:
            freed = "back in service" if old.status == "unavailable" else "free to stop"
            by_change[_STATUS_WORDS.get(new.status, freed)].append(new.name)
    for change, names in by_change.items():
        yield f"{_named('unit', names)} {change}"


def _thermal(table: Table, before: Scenario, after: Scenario) -> Iterator[str]:
    units = _matched(table, before, after)
    yield from _membership(table, before, after)
    yield from _statuses(units)
    by_kind: dict[str, Pairs[ThermalUnit]] = defaultdict(list)
    for old, new in units:
        by_kind[old.kind].append((old, new))
    unexplained: list[tuple[Row, Row, set[str]]] = []
    for kind, pairs in by_kind.items():
        explained = {"status"}
        factor = _common_factor(*([cost for pair in pairs for cost in _running_costs(pair[side])] for side in (0, 1)))
        if factor is not None and not _same(factor, 1):
            what = "running cost" if any(new.fuel for _, new in pairs) else "fuel price"
            yield f"{_in_sentence(kind)} {what} {_percent(factor)}"
            explained |= _FUEL_FIELDS
        unexplained += [(old, new, explained) for old, new in pairs]
    yield from _other_fields(table, unexplained)


def _running_costs(unit: ThermalUnit) -> list[float]:
    return [unit.cost_fixed, unit.cost_linear, unit.cost_quadratic, *(point.cost for point in unit.cost_points or [])]


def _with_inflow(table: Table, first: Scenario, second: Scenario) -> Iterator[str]:
    """Rain falls on every river, so inflows that move together are one change."""
    spec = next(spec for spec in field_specs(table.row) if spec.key.startswith("inflow"))
    plants = _matched(table, first, second)
    inflows = [
        (new.name, per_hour(getattr(old, spec.key), first.hours), per_hour(getattr(new, spec.key), second.hours))
        for old, new in plants
    ]
    yield from _membership(table, first, second)
    by_plant = [phrase for name, old, new in inflows for phrase in _hourly(f"inflow to {name}", old, new, spec.unit)]
    before = [flow for _, old, _ in inflows for flow in old]
    after = [flow for _, _, new in inflows for flow in new]
    if by_plant and (factor := _common_factor(before, after)) is not None:
        yield f"inflow {_percent(factor)}"
    elif len(by_plant) > _MOST_NAMES:
        total = f", {_percent(sum(after) / len(after) / (sum(before) / len(before)))} in all" if sum(before) else ""
        yield f"inflow changed at {len(by_plant)} plants{total}"
    else:
        yield from by_plant
    yield from _other_fields(table, [(old, new, {spec.key}) for old, new in plants])


def _pumped_storage(table: Table, first: Scenario, second: Scenario) -> Iterator[str]:
    yield from _membership(table, first, second)
    for old, new in _matched(table, first, second):
        if old.units != new.units and old.units and new.units and not _same(old.max_mw, new.max_mw):
            yield f"{new.name} with {counted(new.units, 'unit')} in place of {old.units}"
            old = with_units(old, new.units)
        before, after = round_trip_efficiency(old), round_trip_efficiency(new)
        explained = set()
        if before and after and f"{before:.1%}" != f"{after:.1%}":
            yield f"{new.name} efficiency {amount(100 * before)}% → {amount(100 * after)}%"
            explained = {"pump_m3s"}
        yield from _other_fields(table, [(old, new, explained)])


def _outages(_table: Table, before: Scenario, after: Scenario) -> Iterator[str]:
    """By what each plant has left in each hour, whichever rows say so."""
    named = {outage.unit for outage in [*before.outages, *after.outages]}
    phrases = {}
    for table in SUPPLY:
        for old, new in _matched(table, before, after) if table.reserve else []:
            if new.name in named and (words := _availability(_left_mw(before, old), _left_mw(after, new))):
                phrases[new.name] = f"{_named(_noun(table), [new.name])} {words}"
    yield from phrases.values() if len(phrases) <= _MOST_NAMES else [f"other outages at {len(phrases)} units"]


def _left_mw(day: Scenario, plant: Any) -> list[float | None]:
    """None in an hour with no outage."""
    return [mw if mw < plant.max_mw else None for mw in day.available_mw(plant)]


def _availability(before: list[float | None], after: list[float | None]) -> str:
    hours: dict[str, list[int]] = defaultdict(list)
    for hour, (old, new) in enumerate(zip(before, after, strict=False), 1):
        if not _same(old, new):
            hours["back" if new is None else f"derated to {amount(new)} MW" if new else "out"].append(hour)
    return ", ".join(f"{state} in {hour_ranges(when)}" for state, when in hours.items())


def _starting_state(before: Scenario, after: Scenario) -> Iterator[str]:
    """In one phrase a table, since a day that follows another differs in nearly every row."""
    for table in REGISTRY.values():
        in_use = (pair for pair in _matched(table, before, after) if getattr(pair[1], "status", "") != "unavailable")
        if moved := [new.name for old, new in in_use if _start(table, old, new)]:
            what = "starting level" if table.level else "starting state"
            yield f"another {what} for {_named(_noun(table), moved)}"


def _start(table: Table, old: Row, new: Row) -> bool:
    """Whether a row starts otherwise. A level that is left to its default counts as that default."""
    filled = {table.level.initial: table.level.start} if table.level else {}
    return _changed(old, new, {filled.get(key, key) for key in table.hands_over})


def _changed(old: Any, new: Any, keys: set[str]) -> bool:
    return any(not _same(getattr(old, key, None), getattr(new, key, None)) for key in keys)


def _other_fields(table: Table, rows: Sequence[tuple[Row, Row, set[str]]]) -> Iterator[str]:
    """Every changed field of each (old, new, keys already explained), so that no change goes unsaid."""
    filled = {table.level.final: table.level.target} if table.level else {}
    by_field: dict[FieldSpec, list[tuple[Row, Row]]] = defaultdict(list)
    for spec in field_specs(table.row):
        for old, new, explained in rows:
            differs = all(_changed(old, new, {key}) for key in {spec.key, filled.get(spec.key, spec.key)})
            if differs and spec.key not in explained and spec.key not in _STATE_FIELDS:
                by_field[replace(spec, default=None)].append((old, new))
    for spec, pairs in by_field.items():
        if len(pairs) > _MOST_NAMES or spec.shape in ("rows", "names"):
            yield f"{_label(spec)} changed for {_named(_noun(table), [new.name for _, new in pairs])}"
        else:
            yield from (f"{_named(_noun(table), [new.name])}: {_field_change(spec, old, new)}" for old, new in pairs)


def _label(spec: FieldSpec) -> str:
    return spec.label if spec.label[:2].isupper() else spec.label.lower()


def _field_change(spec: FieldSpec, old: Any, new: Any) -> str:
    before, after = getattr(old, spec.key), getattr(new, spec.key)
    unit = "" if "money" in spec.unit or after is None else spec.unit
    if not (isinstance(before, list) or isinstance(after, list)):
        return f"{_label(spec)} {_value(before)} → {_value(after)} {unit}".rstrip()
    hours = max(len(per_hour(value, 1)) for value in (before, after))
    known = before is not None and after is not None
    phrases = _hourly(_label(spec), per_hour(before, hours), per_hour(after, hours), unit) if known else iter(())
    return " ".join(next(phrases, f"{_label(spec)} changed").split())


def _value(value: Any) -> str:
    if value is None or isinstance(value, bool):
        return {None: "none", True: "yes", False: "no"}[value]
    return _in_sentence(value) if isinstance(value, str) else f"{value:,.10g}"


_OWN_WORDS: dict[str, Callable[[Table, Scenario, Scenario], Iterator[str]]] = {
    "prescheduled": _sources,
    "thermal": _thermal,
    "hydro": _with_inflow,
    "pumped_storage": _pumped_storage,
    "energy_storage": _with_inflow,
    "outages": _outages,
}
