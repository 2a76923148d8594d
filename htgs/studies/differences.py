"""What differs between any two scenarios, in words: "load +4%", "unit 14 out"."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from math import isclose
from typing import Any, TypeVar

from htgs.scenario import HydroPlant, Prescheduled, Scenario, StoragePlant, ThermalUnit, per_hour
from htgs.scenario.fields import FieldSpec, field_specs
from htgs.scenario.model import Row
from htgs.scenario.storage import round_trip_efficiency, with_units
from htgs.text import amount, hour_ranges, kind_label, number

R = TypeVar("R", bound=Row)
Pairs = list[tuple[R, R]]

_MOST_NAMES = 3  # more rows than this are counted, not named
_MOST_HOURS = 4  # a change in more hours than this is given by its total
_SAME_FACTOR = 2e-3  # values rounded in a file still count as scaled alike
_UNSEEN = 1e-3  # in a reshaped profile, a smaller change of the average or the peak reads "the same"
_FUEL_FIELDS = {"cost_fixed", "cost_linear", "cost_quadratic", "cost_points"}
_STATE_FIELDS = {"initial_h", "initial_mw", "initial_volume_1000m3", "prior_release_m3s"}
_STATUS_WORDS = {"unavailable": "out", "must_run": "must run"}


def input_differences(before: Scenario, after: Scenario) -> list[str]:
    """One short phrase for each change from `before` to `after`; none if only names and notes differ."""
    hours = (before.hours, after.hours)
    units, plants = _matched(before.thermal, after.thermal), _matched(before.hydro, after.hydro)
    stores = _matched(before.pumped_storage, after.pumped_storage)
    return [
        *_day(before, after),
        *_sources(before, after),
        *_membership("unit", before.thermal, after.thermal),
        *_statuses(units),
        *_thermal(units),
        *_membership("hydro plant", before.hydro, after.hydro),
        *_hydro(plants, hours),
        *_membership("storage plant", before.pumped_storage, after.pumped_storage),
        *_storage(stores),
        *_starting_state(units, [*plants, *stores]),
    ]


def _matched(before: Sequence[R], after: Sequence[R]) -> Pairs[R]:
    by_name = {row.name: row for row in after}
    return [(row, by_name[row.name]) for row in before if row.name in by_name]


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


def _sources(before: Scenario, after: Scenario) -> Iterator[str]:
    """By kind, since one solar farm's MW are as good as another's."""
    for kind in dict.fromkeys(source.kind for source in [*before.prescheduled, *after.prescheduled]):
        what = _in_sentence(kind)
        (old, old_floor), (new, new_floor) = (_planned_and_least(day, kind) for day in (before, after))
        if planned := list(_hourly(what, old, new, "MW")):
            yield from planned
        else:
            yield from _hourly(f"least {what} output", old_floor, new_floor, "MW")


def _planned_and_least(day: Scenario, kind: str) -> tuple[list[float], list[float]]:
    sources: list[Prescheduled] = [source for source in day.prescheduled if source.kind == kind]
    least = [source.mw if source.min_mw is None else source.min_mw for source in sources]
    return _hourly_sum([source.mw for source in sources], day.hours), _hourly_sum(least, day.hours)


def _hourly_sum(values: list[float | list[float]], hours: int) -> list[float]:
    return [sum(hour) for hour in zip([0.0] * hours, *(per_hour(value, hours) for value in values), strict=True)]


def _in_sentence(kind: str) -> str:
    """A kind as typed, with spaces for underscores: 'combined cycle', 'LNG'."""
    return kind[:1] + kind_label(kind)[1:]


def _membership(noun: str, before: Sequence[Row], after: Sequence[Row]) -> Iterator[str]:
    for rows, others, verb in ((before, after, "left out"), (after, before, "added")):
        known = {row.name for row in others}
        if names := [row.name for row in rows if row.name not in known]:
            yield f"{_named(noun, names)} {verb}"


def _statuses(units: Pairs[ThermalUnit]) -> Iterator[str]:
    by_change: dict[str, list[str]] = defaultdict(list)
    for old, new in units:
        if old.status != new.status:
            freed = "back in service" if old.status == "unavailable" else "free to stop"
            by_change[_STATUS_WORDS.get(new.status, freed)].append(new.name)
    for change, names in by_change.items():
        yield f"{_named('unit', names)} {change}"


def _thermal(units: Pairs[ThermalUnit]) -> Iterator[str]:
    by_kind: dict[str, Pairs[ThermalUnit]] = defaultdict(list)
    for old, new in units:
        by_kind[old.kind].append((old, new))
    unexplained: list[tuple[Row, Row, set[str]]] = []
    for kind, pairs in by_kind.items():
        explained = {"status"}
        before, after = ([cost for pair in pairs for cost in _running_costs(pair[side])] for side in (0, 1))
        factor = _common_factor(before, after)
        if factor is not None and not _same(factor, 1):
            yield f"{_in_sentence(kind)} fuel price {_percent(factor)}"
            explained |= _FUEL_FIELDS
        unexplained += [(old, new, explained) for old, new in pairs]
    yield from _other_fields("unit", unexplained)


def _running_costs(unit: ThermalUnit) -> list[float]:
    return [unit.cost_fixed, unit.cost_linear, unit.cost_quadratic, *(point.cost for point in unit.cost_points or [])]


def _hydro(plants: Pairs[HydroPlant], hours: tuple[int, int]) -> Iterator[str]:
    inflows = [
        (new.name, per_hour(old.inflow_m3s, hours[0]), per_hour(new.inflow_m3s, hours[1])) for old, new in plants
    ]
    by_plant = [phrase for name, old, new in inflows for phrase in _hourly(f"inflow to {name}", old, new, "m³/s")]
    before = [flow for _, old, _ in inflows for flow in old]
    after = [flow for _, _, new in inflows for flow in new]
    if by_plant and (factor := _common_factor(before, after)) is not None:
        yield f"inflow {_percent(factor)}"
    elif len(by_plant) > _MOST_NAMES:
        total = f", {_percent(sum(after) / len(after) / (sum(before) / len(before)))} in all" if sum(before) else ""
        yield f"inflow changed at {len(by_plant)} plants{total}"
    else:
        yield from by_plant
    yield from _other_fields("hydro plant", [(old, new, {"inflow_m3s"}) for old, new in plants])


def _storage(plants: Pairs[StoragePlant]) -> Iterator[str]:
    for old, new in plants:
        if old.units != new.units and old.units and new.units and not _same(old.max_mw, new.max_mw):
            yield f"{new.name} with {new.units} unit{'s' * (new.units != 1)} in place of {old.units}"
            old = with_units(old, new.units)
        before, after = round_trip_efficiency(old), round_trip_efficiency(new)
        explained = set()
        if before and after and f"{before:.1%}" != f"{after:.1%}":
            yield f"{new.name} efficiency {amount(100 * before)}% → {amount(100 * after)}%"
            explained = {"pump_m3s"}
        yield from _other_fields("storage plant", [(old, new, explained)])


def _starting_state(units: Pairs[ThermalUnit], plants: Sequence[tuple[Row, Row]]) -> Iterator[str]:
    """In one phrase each, since a day that follows another differs in nearly all of them."""
    moved = [new.name for old, new in units if new.status != "unavailable" and _changed(old, new, _STATE_FIELDS)]
    if moved:
        yield f"another starting state for {_named('unit', moved)}"
    if moved := [new.name for old, new in plants if _changed(old, new, _STATE_FIELDS)]:
        yield f"other starting water at {_named('plant', moved)}"


def _changed(old: Row, new: Row, keys: set[str]) -> bool:
    return any(not _same(getattr(old, key, None), getattr(new, key, None)) for key in keys)


def _other_fields(noun: str, rows: Sequence[tuple[Row, Row, set[str]]]) -> Iterator[str]:
    """Every changed field of each (old, new, keys already explained), so that no change goes unsaid."""
    by_field: dict[FieldSpec, list[tuple[Row, Row]]] = defaultdict(list)
    specs = field_specs(type(rows[0][0])) if rows else []
    for old, new, explained in rows:
        for spec in specs:
            if spec.key not in explained and spec.key not in _STATE_FIELDS and _changed(old, new, {spec.key}):
                by_field[spec].append((old, new))
    for spec, pairs in by_field.items():
        if len(pairs) > _MOST_NAMES or spec.shape == "rows":
            yield f"{spec.label.lower()} changed for {_named(noun, [new.name for _, new in pairs])}"
            continue
        for old, new in pairs:
            values = " → ".join(_value(getattr(row, spec.key)) for row in (old, new))
            unit = "" if "money" in spec.unit or getattr(new, spec.key) is None else spec.unit
            yield f"{_named(noun, [new.name])}: {spec.label.lower()} {values} {unit}".rstrip()


def _value(value: Any) -> str:
    if value is None or isinstance(value, bool):
        return {None: "none", True: "yes", False: "no"}[value]
    return _in_sentence(value) if isinstance(value, str) else f"{value:,.10g}"
