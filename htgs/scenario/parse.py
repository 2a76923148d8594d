"""Plain data to a Scenario, or to every fault in it at once."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from typing import Any, TypeVar

from pydantic import ValidationError

from htgs.errors import Fault, InputError
from htgs.scenario.fields import MAX_HOURS, MAX_NAME_LENGTH, MAX_ROWS, Record, field_specs
from htgs.scenario.links import RawTables, link_faults, texts
from htgs.scenario.model import Scenario
from htgs.scenario.registry import NESTED_ROWS, REGISTRY, Table
from htgs.scenario.rows.base import Findings, Row
from htgs.scenario.validation import faults_of

R = TypeVar("R", bound=Record)
_MOST_FAULTS = 1000  # for each table: a large file that is wrong throughout is refused quickly


def parse_scenario(data: Any, default_name: str = "Scenario") -> Scenario:
    """Raises InputError with the table, row, field and cause of every fault."""
    if not isinstance(data, dict):
        raise InputError("A scenario is a set of keys and values, such as load_mw and thermal.")
    if isinstance(version := data.get("format"), int) and version > 1:
        raise InputError(Fault(f"is {version}, but this version of htgs reads format 1; upgrade it", field="format"))
    head = {key: value for key, value in data.items() if key not in REGISTRY}
    if head.get("format") in ("1", "1.0"):
        head["format"] = 1
    if head.get("name") in (None, ""):
        head["name"] = default_name[:MAX_NAME_LENGTH] or "Scenario"
    hours = _horizon(head.get("load_mw"))
    day, faults = _parse_record(Scenario, head)
    if isinstance(load := head.get("load_mw"), list) and hours is None:
        faults.append(Fault(f"has {len(load):,} values; it needs 1 to {MAX_HOURS}, one an hour", field="load_mw"))
    if day:
        faults += [Fault(cause, field=field) for field, cause in (*_hourly_lengths(day, hours), *day.faults())]
    tables, raw = {}, {key: _raw_rows(data.get(key)) for key in REGISTRY}
    for key, table in REGISTRY.items():
        tables[key], table_faults = _parse_table(table, data.get(key), raw, hours)
        faults += table_faults
    if day and hours:
        day = day.model_copy(update=tables)
        faults += _early_returns(day, texts(raw["thermal"], "name"))
    if faults or day is None:
        raise InputError(faults)
    return day


def _early_returns(day: Scenario, names: list[str | None]) -> Iterator[Fault]:
    """A must-run unit is free of its minimum down time only after an outage."""
    for unit in day.thermal:
        off_h = -(unit.initial_h or 0)
        if unit.status == "must_run" and 0 < off_h < unit.min_down_h and not day.hours_out(unit)[0]:
            cause = f"is must_run, but the unit has been off for only {off_h} h of its min_down_h"
            yield Fault(
                cause, "thermal", names.index(unit.name) + 1 if unit.name in names else None, unit.name, "status"
            )


def _horizon(load: Any) -> int | None:
    return len(load) if isinstance(load, list) and 1 <= len(load) <= MAX_HOURS else None


def _parse_record(record: type[R], data: Any) -> tuple[R | None, list[Fault]]:
    """The record without its faulty keys, where it stands without them, so that the other checks can still run."""
    if isinstance(data, dict):
        data = {key: value for key, value in data.items() if value is not None or key not in record.model_fields}
    try:
        return record.model_validate(data), []
    except ValidationError as error:
        faults = faults_of(error, record, NESTED_ROWS)
        faulty = {detail["loc"][0] for detail in error.errors() if detail["loc"]}
    if not isinstance(data, dict):
        return None, faults
    try:
        return record.model_validate({key: value for key, value in data.items() if key not in faulty}), faults
    except ValidationError:
        return None, faults


def _raw_rows(rows: Any) -> list[Any]:
    return rows if isinstance(rows, list) and len(rows) <= MAX_ROWS else []


def _parse_table(table: Table, rows: Any, raw: RawTables, hours: int | None) -> tuple[list[Row], list[Fault]]:
    if rows is None:
        return [], []
    if not isinstance(rows, list):
        return [], [Fault("must be a list of rows", table.key)]
    if len(rows) > MAX_ROWS:
        return [], [Fault(f"has {len(rows):,} rows; the most is {MAX_ROWS:,}", table.key)]
    parsed, faults = [], []
    for number, data in enumerate(rows, 1):
        row, row_faults = _parse_record(table.row, data)
        if row:
            parsed.append(row)
            reported = {fault.field for fault in row_faults}
            row_faults += [Fault(cause, field=key) for key, cause in _row_faults(row, hours) if key not in reported]
        faults += [replace(fault, row=number) for fault in row_faults]
        if len(faults) > _MOST_FAULTS and number < len(rows):
            faults.append(Fault("the rows after this one were not read; correct the errors above first", row=number))
            break
    faults += islice(link_faults(table, raw), _MOST_FAULTS)
    faults.sort(key=lambda fault: fault.row or 0)
    names = texts(rows, "name")
    return parsed, [replace(fault, table=table.key, name=names[(fault.row or 1) - 1]) for fault in faults]


def _row_faults(row: Row, hours: int | None) -> Findings:
    if not row.name.strip():
        yield "name", "is blank"
    yield from _hourly_lengths(row, hours)
    yield from row.faults(hours)


def _hourly_lengths(record: Record, hours: int | None) -> Findings:
    for spec in field_specs(type(record)):
        value = getattr(record, spec.key)
        if spec.shape == "hourly" and isinstance(value, list) and hours and len(value) != hours:
            yield spec.key, f"has {len(value)} values, but load_mw has {hours}; give one number, or one for each hour"
