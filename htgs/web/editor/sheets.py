"""A scenario as the editor's sheets, derived from its fields' declarations.

A draft maps each sheet to its rows. A row maps columns to cells, and has an `id` that outlives its name. Everything
that is given by the hour is in one sheet, under `<id of its row>/<key>`, so that an hour comes or goes everywhere.
"""

from dataclasses import dataclass
from functools import cache
from typing import Any

from htgs.scenario import REGISTRY, Scenario, per_hour
from htgs.scenario.fields import MAX_HOURS, MAX_ROWS, FieldSpec, Record, field_specs
from htgs.scenario.registry import NESTED_ROWS
from htgs.text import join_names

Draft = dict[str, list[dict[str, Any]]]
HOURS, ABOUT, OWNER = "hours", "about", "owner"
_TITLES = {table.key: table.label for table in REGISTRY.values()}
_TITLES |= {f"{table.key}/{field}": label for table in REGISTRY.values() for field, label in table.nested}
KEYED_KINDS = ("combined_cycle", "gas_turbine", "run_of_river")  # shown, and may be typed, as words
_MOST_NESTED_ROWS = 20 * MAX_ROWS


@dataclass(frozen=True)
class Sheet:
    key: str
    title: str
    specs: list[FieldSpec]
    most_rows: int
    parent: str | None = None  # the table whose rows own these
    note: str = ""


@cache
def specs_of(record: type[Record], *shapes: str) -> list[FieldSpec]:
    return [spec for spec in field_specs(record) if spec.shape in shapes]


def sheets() -> list[Sheet]:
    hourly = specs_of(Scenario, "hourly")
    found = [Sheet(HOURS, "Load and hours", hourly, MAX_HOURS, note="Everything that is given by the hour.")]
    for table, record in ((key, each.row) for key, each in REGISTRY.items()):
        own = [spec for spec in field_specs(record) if spec.shape not in ("hourly", "rows")]
        elsewhere = [f"{spec.label} is under Load and hours." for spec in specs_of(record, "hourly")]
        elsewhere += [f"{_TITLES[f'{table}/{spec.key}']} have a tab of their own." for spec in specs_of(record, "rows")]
        found.append(Sheet(table, _TITLES[table], own, MAX_ROWS, note=" ".join(elsewhere)))
        for spec in specs_of(record, "rows"):
            owner = FieldSpec(OWNER, "Name", f"Whose row this is, in {_TITLES[table]}.", "text", "", True, None, ())
            key, specs = f"{table}/{spec.key}", [owner, *field_specs(NESTED_ROWS[spec.key])]
            found.append(Sheet(key, _TITLES[key], specs, _MOST_NESTED_ROWS, table, spec.help))
    return [*found, Sheet(ABOUT, "Name and notes", specs_of(Scenario, "text", "number"), 1)]


def describe_sheets(currency: str | None) -> list[dict[str, Any]]:
    """What assets/editor_draft.js needs to know of them."""
    return [
        {
            "key": sheet.key,
            "note": sheet.note,
            "parent": sheet.parent,
            "mostRows": sheet.most_rows,
            "columns": [_column(spec, sheet, currency) for spec in sheet.specs],
            "hourly": [_column(spec, sheet, currency) for spec in specs_of(REGISTRY[sheet.key].row, "hourly")]
            if sheet.key in REGISTRY
            else [],
        }
        for sheet in sheets()
    ]


def _column(spec: FieldSpec, sheet: Sheet, currency: str | None) -> dict[str, Any]:
    unit = spec.unit.replace("money", currency or "money")
    return {
        "key": spec.key,
        "label": f"{spec.label} ({unit})" if unit else spec.label,
        "help": _words(spec.help) + " Required." * spec.required,
        "numeric": spec.shape not in ("text", "choice", "yes_no", "names"),
        "choices": ["yes", "no"] if spec.shape == "yes_no" else [_words(choice) for choice in spec.choices],
        "default": _cell(spec.default, spec),
        "names": {OWNER: sheet.parent, "downstream": sheet.key}.get(spec.key),  # the sheet whose names it holds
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


def draft_of(scenario: Scenario) -> Draft:
    draft: Draft = {sheet.key: [] for sheet in sheets()}
    draft[HOURS] = [{"id": f"hour-{hour}"} for hour in range(scenario.hours)]

    def add_hourly(record: Record, prefix: str) -> None:
        for spec in specs_of(type(record), "hourly"):
            if (value := getattr(record, spec.key)) is not None:
                for row, cell in zip(draft[HOURS], per_hour(value, scenario.hours), strict=True):
                    row[prefix + spec.key] = cell

    add_hourly(scenario, "")
    specs = {sheet.key: sheet.specs for sheet in sheets()}
    draft[ABOUT] = [{"id": ABOUT} | {spec.key: getattr(scenario, spec.key) for spec in specs[ABOUT]}]
    for table, record_type in ((key, each.row) for key, each in REGISTRY.items()):
        for number, record in enumerate(getattr(scenario, table)):
            row_id = f"{table}-{number}"
            draft[table].append(
                {"id": row_id} | {spec.key: _cell(getattr(record, spec.key), spec) for spec in specs[table]}
            )
            add_hourly(record, f"{row_id}/")
            for spec in specs_of(record_type, "rows"):
                draft[f"{table}/{spec.key}"] += [
                    {"id": f"{row_id}-{index}", OWNER: record.name, **each.model_dump()}
                    for index, each in enumerate(getattr(record, spec.key) or [])
                ]
    return draft
