"""Some hours of a scenario or a schedule, and schedules laid end to end."""

from collections.abc import Callable, Sequence
from itertools import chain
from typing import Any, TypeVar

from pydantic import BaseModel

from htgs.audit import audit
from htgs.scenario import REGISTRY, Limit, Outage, Scenario, ThermalUnit
from htgs.scenario.fields import Record, field_specs
from htgs.schedule import Schedule

R = TypeVar("R", bound=Record)
M = TypeVar("M", bound=BaseModel)
Spanned = TypeVar("Spanned", Outage, Limit)

RESULTS = [table for table in REGISTRY.values() if table.result]
_SYSTEM_SERIES = ("price_per_mwh", "reserve_price_per_mw", "unserved_mw")


def hourly_keys(record: type[Record]) -> list[str]:
    return [spec.key for spec in field_specs(record) if spec.shape == "hourly"]


def scenario_hours(scenario: Scenario, hours: range) -> Scenario:
    """`hours` count from 0. Initial states, final levels and the totals of limits stay as they were."""

    def cut(record: R) -> R:
        series = {key: getattr(record, key) for key in hourly_keys(type(record))}
        lists = {key: values for key, values in series.items() if isinstance(values, list)}
        return record.model_copy(update={key: values[hours.start : hours.stop] for key, values in lists.items()})

    tables = {key: [cut(row) for row in table.rows(scenario)] for key, table in REGISTRY.items()}
    tables["outages"] = [moved for outage in tables["outages"] if (moved := _within(outage, scenario, hours))]
    no_totals = {"from_hour": 1, "to_hour": None, "min_total": None, "max_total": None}
    tables["limits"] = [_within(row, scenario, hours) or row.model_copy(update=no_totals) for row in tables["limits"]]
    return cut(scenario).model_copy(update=tables)


def _within(row: Spanned, scenario: Scenario, hours: range) -> Spanned | None:
    first, last = max(row.from_hour, hours.start + 1), min(row.to_hour or scenario.hours, hours.stop)
    moved = {"from_hour": first - hours.start, "to_hour": last - hours.start}
    return row.model_copy(update=moved) if first <= last else None


def result_hours(result: M, hours: range) -> M:
    return result.model_copy(update={key: values[hours.start : hours.stop] for key, values in result if values})


def schedule_hours(schedule: Schedule, hours: range) -> Schedule:
    """With no cost: see `priced`."""
    tables: dict[str, Any] = {
        table.key: {name: result_hours(result, hours) for name, result in table.results(schedule).items()}
        for table in RESULTS
    }
    series = {key: values[hours.start : hours.stop] for key in _SYSTEM_SERIES if (values := getattr(schedule, key))}
    return Schedule(**tables, **series)


def results_end_to_end(parts: Sequence[M]) -> M:
    """A series that any part lacks is left out."""
    return parts[0].model_copy(update={key: _series([getattr(part, key) for part in parts]) for key, _ in parts[0]})


def end_to_end(parts: Sequence[Schedule], hours: Sequence[int]) -> Schedule:
    """Of the rows that all parts have. With no cost: see `priced`."""
    tables: dict[str, Any] = {
        table.key: {
            name: results_end_to_end([table.results(part)[name] for part in parts])
            for name in table.results(parts[0])
            if all(name in table.results(part) for part in parts)
        }
        for table in RESULTS
    }
    series = {key: _series([getattr(part, key) for part in parts]) for key in _SYSTEM_SERIES}
    if any(part.unserved_mw for part in parts):
        unserved = [part.unserved_mw or [0.0] * count for part, count in zip(parts, hours, strict=True)]
        series["unserved_mw"] = _series(unserved)
    return Schedule(**tables, **series)


def _series(parts: Sequence[list | None]) -> list | None:
    return None if None in parts else list(chain.from_iterable(part or [] for part in parts))


def priced(scenario: Scenario, schedule: Schedule) -> Schedule | None:
    """The schedule at the cost that the audit gives it, with no bound. None if it breaks any rule."""
    report = audit(scenario, schedule.model_copy(update={"lower_bound": None}))
    if any(violation.rule != "cost" for violation in report.violations):
        return None
    return schedule.model_copy(update={"total_cost": report.total_cost, "lower_bound": None})


def renamed(schedule: Schedule, name: Callable[[str, str], str | None]) -> Schedule:
    """`name` takes a table's key and a row's name. A row for which it gives None is left out."""
    tables = {
        table.key: {new: result for old, result in table.results(schedule).items() if (new := name(table.key, old))}
        for table in RESULTS
    }
    return schedule.model_copy(update=tables)


def limit_rates(scenario: Scenario, unit: ThermalUnit, limit: Limit) -> tuple[float, float]:
    """What a member adds to a limit's amount: for an hour on, and for each MWh."""
    if limit.measure == "mwh":
        return 0.0, 1.0
    if limit.measure == "fuel":
        return unit.no_load_fuel, unit.heat_rate
    content = next((fuel.co2_t_per_unit for fuel in scenario.fuels if fuel.name == unit.fuel), 0.0)
    return content * unit.no_load_fuel, content * unit.heat_rate + unit.co2_t_per_mwh
