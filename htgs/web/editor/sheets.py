"""A scenario as the editor's sheets, derived from the registry of tables and the fields' declarations.

A draft maps each sheet to its rows. A row maps columns to cells, and has an `id` that outlives its name. An hourly
field is one number in its own row, or a column of the sheet of hours, so that an hour comes or goes everywhere.
"""

from dataclasses import dataclass
from functools import cache
from typing import Any

from htgs.files.workbook.blank import COMMON_FIELDS
from htgs.scenario import REGISTRY, Scenario
from htgs.scenario.fields import MAX_HOURS, MAX_ROWS, FieldSpec, Record, field_specs
from htgs.scenario.registry import NESTED_ROWS, referred_to
from htgs.scenario.unsettled import FLAG
from htgs.text import join_names

Draft = dict[str, list[dict[str, Any]]]
HOURS, ABOUT, OWNER, LOAD = "hours", "about", "owner", "load_mw"
KEYED_KINDS = ("combined_cycle", "gas_turbine", "run_of_river")  # shown, and may be typed, as words
LEFT_EMPTY = {("thermal", "min_mw"): 0}  # files must give these, but the editor need not
_MOST_NESTED_ROWS = 20 * MAX_ROWS
_FEW_COLUMNS = 6


@dataclass(frozen=True)
class Sheet:
    key: str
    title: str
    specs: list[FieldSpec]
    most_rows: int
    note: str = ""
    parent: str | None = None  # the table whose rows own these
    noun: str = ""  # names a row that has no name


def specs_of(record: type[Record], *shapes: str) -> list[FieldSpec]:
    return [spec for spec in field_specs(record) if spec.shape in shapes]


def hourly_column(row_id: str, key: str) -> str:
    return key if row_id == ABOUT else f"{row_id}/{key}"


@cache
def sheets() -> list[Sheet]:
    load = [spec for spec in field_specs(Scenario) if spec.key == LOAD]
    found = [Sheet(HOURS, "Load and hours", load, MAX_HOURS, "The load, and all else that changes by the hour.")]
    for table in REGISTRY.values():
        own = [spec for spec in field_specs(table.row) if spec.shape != "rows"]
        note = f"Each row is one {table.noun}. Type in the empty row to add one."
        found.append(Sheet(table.key, table.label, own, MAX_ROWS, note, noun=table.noun.split()[-1].capitalize()))
        for spec in specs_of(table.row, "rows"):
            owner = FieldSpec(OWNER, "Name", f"The {table.noun} it is of.", "text", "", True, None, (), table.key)
            title, specs = dict(table.nested)[spec.key], [owner, *field_specs(NESTED_ROWS[spec.key])]
            found.append(Sheet(f"{table.key}/{spec.key}", title, specs, _MOST_NESTED_ROWS, spec.help, table.key))
    day = sorted((spec for spec in field_specs(Scenario) if spec.key != LOAD), key=lambda spec: spec.key == "notes")
    return [*found, Sheet(ABOUT, "Name, reserve and prices", day, 1, "What holds for the whole day.")]


def describe_sheets(currency: str | None, fresh: bool = False) -> list[dict[str, Any]]:
    """What assets/editor_draft.js needs to know of them. A `fresh` system has its common columns first."""
    described = []
    for sheet in sheets():
        order = COMMON_FIELDS.get(sheet.key, ()) if fresh else ()
        specs = sorted(sheet.specs, key=lambda spec: order.index(spec.key) if spec.key in order else len(order))
        described.append(
            {
                "key": sheet.key,
                "note": sheet.note,
                "noun": sheet.noun,
                "parent": sheet.parent,
                "mostRows": sheet.most_rows,
                "common": sheet.key in (HOURS, ABOUT) or bool(order),
                "columns": [_column(spec, sheet, currency) for spec in specs],
            }
        )
    return described


def shown_unit(spec: FieldSpec, currency: str | None = None) -> str:
    return (
        spec.unit.replace("money", currency) if currency else spec.unit.replace("money/", "per ").replace("money", "")
    )


def _column(spec: FieldSpec, sheet: Sheet, currency: str | None) -> dict[str, Any]:
    unit, required = shown_unit(spec, currency), spec.required and (sheet.key, spec.key) not in LEFT_EMPTY
    few = len(sheet.specs) <= _FEW_COLUMNS or sheet.key == ABOUT
    return {
        "key": spec.key,
        "label": f"{spec.label} ({unit})" if unit else spec.label,
        "help": _words(spec.help) + " Required." * (required and spec.key != "name"),
        "shape": spec.shape,
        "common": few or required or spec.key in COMMON_FIELDS.get(sheet.key, ()),
        "numeric": spec.shape not in ("text", "choice", "yes_no", "names"),
        "choices": ["yes", "no"] if spec.shape == "yes_no" else [_words(choice) for choice in spec.choices],
        "default": LEFT_EMPTY.get((sheet.key, spec.key), _cell(spec.default, spec)),
        "names": [table.key for table in referred_to(spec)],  # the sheets whose names it holds
    }


def _words(choice: str) -> str:
    return choice.replace("_", " ")


def _cell(value: Any, spec: FieldSpec) -> Any:
    if value and (spec.choices or (spec.key == "kind" and value in KEYED_KINDS)):
        return _words(value)
    if spec.shape == "names":
        return join_names(value) or None
    if value == []:
        return spec.default
    if isinstance(value, bool):
        return "yes" if value else "no"
    return "; ".join(repr(item).removesuffix(".0") for item in value) if isinstance(value, list) else value


def blank_draft() -> Draft:
    return {sheet.key: [] for sheet in sheets()} | {ABOUT: [{"id": ABOUT, "name": "My system", "notes": FLAG}]}


def draft_of(scenario: Scenario) -> Draft:
    draft: Draft = {sheet.key: [] for sheet in sheets()}
    draft[HOURS] = [{"id": f"hour-{hour}", LOAD: mw} for hour, mw in enumerate(scenario.load_mw)]
    specs = {sheet.key: sheet.specs for sheet in sheets()}

    def add_row(sheet: str, row_id: str, record: Record) -> None:
        row: dict[str, Any] = {"id": row_id}
        for spec in specs[sheet]:
            value = getattr(record, spec.key)
            if spec.shape == "hourly" and isinstance(value, list):
                for hour, cell in zip(draft[HOURS], value, strict=True):
                    hour[hourly_column(row_id, spec.key)] = cell
            else:
                row[spec.key] = _cell(value, spec)
        draft[sheet].append(row)

    add_row(ABOUT, ABOUT, scenario)
    for table in REGISTRY.values():
        for number, record in enumerate(table.rows(scenario)):
            add_row(table.key, row_id := f"{table.key}-{number}", record)
            for field, _ in table.nested:
                draft[f"{table.key}/{field}"] += [
                    {"id": f"{row_id}-{index}", OWNER: record.name, **each.model_dump()}
                    for index, each in enumerate(getattr(record, field) or [])
                ]
    return draft
