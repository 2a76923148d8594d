"""Plain data to a Scenario, or to every fault in it at once."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any, TypeVar

from pydantic import ValidationError

from htgs.errors import Fault, InputError
from htgs.scenario.checks import check_day, check_row, river_loops
from htgs.scenario.fields import MAX_HOURS, MAX_NAME_LENGTH, MAX_ROWS, Record
from htgs.scenario.model import NESTED_ROWS, TABLES, Row, Scenario
from htgs.scenario.validation import faults_of, suggestion

R = TypeVar("R", bound=Record)
_MOST_FAULTS = 1000  # for each table: a large file that is wrong throughout is refused quickly


def parse_scenario(data: Any, default_name: str = "Scenario") -> Scenario:
    """Raises InputError with the table, row, field and cause of every fault."""
    if not isinstance(data, dict):
        raise InputError("A scenario is a set of keys and values, such as load_mw and thermal.")
    if isinstance(version := data.get("format"), int) and version > 1:
        raise InputError(Fault(f"is {version}, but this version of htgs reads format 1; upgrade it", field="format"))
    head = {key: value for key, value in data.items() if key not in TABLES}
    if head.get("format") in ("1", "1.0"):
        head["format"] = 1
    if head.get("name") in (None, ""):
        head["name"] = default_name[:MAX_NAME_LENGTH] or "Scenario"
    hours = _horizon(head.get("load_mw"))
    day, faults = _parse_record(Scenario, head)
    if isinstance(load := head.get("load_mw"), list) and hours is None:
        faults.append(Fault(f"has {len(load):,} values; it needs 1 to {MAX_HOURS}, one an hour", field="load_mw"))
    if day:
        faults += [Fault(cause, field=field) for field, cause in check_day(day, hours)]
    tables = {}
    for table in TABLES:
        tables[table], table_faults = _parse_table(table, data.get(table), hours)
        faults += table_faults
    if faults or day is None:
        raise InputError(faults)
    return day.model_copy(update=tables)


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


def _parse_table(table: str, rows: Any, hours: int | None) -> tuple[list[Row], list[Fault]]:
    if rows is None:
        return [], []
    if not isinstance(rows, list):
        return [], [Fault("must be a list of rows", table)]
    if len(rows) > MAX_ROWS:
        return [], [Fault(f"has {len(rows):,} rows; the most is {MAX_ROWS:,}", table)]
    names = [_text(data, "name") for data in rows]
    parsed, faults = [], []
    for number, data in enumerate(rows, 1):
        row, row_faults = _parse_record(TABLES[table], data)
        if row:
            parsed.append(row)
            reported = {fault.field for fault in row_faults}
            row_faults += [Fault(cause, field=key) for key, cause in check_row(row, hours) if key not in reported]
        faults += [replace(fault, row=number) for fault in row_faults]
        if len(faults) > _MOST_FAULTS and number < len(rows):
            faults.append(Fault("the rows after this one were not read; mend the faults above first", row=number))
            break
    faults += _repeated_names(names)
    if table == "hydro":
        faults += _broken_links(names, [_text(data, "downstream") for data in rows])
    faults.sort(key=lambda fault: fault.row or 0)
    return parsed, [replace(fault, table=table, name=names[(fault.row or 1) - 1]) for fault in faults]


def _text(row: Any, key: str) -> str | None:
    value = row.get(key) if isinstance(row, dict) else None
    return str(value)[:MAX_NAME_LENGTH] if isinstance(value, str | int | float) else None


def _repeated_names(names: list[str | None]) -> Iterator[Fault]:
    first_row: dict[str, int] = {}
    for number, name in enumerate(names, 1):
        if name and first_row.setdefault(name, number) != number:
            yield Fault(f"is also the name of row {first_row[name]}", row=number, field="name")


def _broken_links(names: list[str | None], links: list[str | None]) -> Iterator[Fault]:
    downstream_of = {name: link for name, link in zip(names, links, strict=True) if name}
    for number, link in enumerate(links, 1):
        if link and link not in downstream_of:
            cause = f'no hydro plant is named "{link}"{suggestion(link, downstream_of)}'
            yield Fault(cause, row=number, field="downstream")
    for loop in river_loops(downstream_of):
        cause = f"the river runs in a loop: {' → '.join([*loop, loop[0]])}"
        yield Fault(cause, row=names.index(loop[0]) + 1, field="downstream")
