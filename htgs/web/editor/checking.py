"""An edited draft back to a scenario, or to its faults, each at its cell."""

import re
from collections import defaultdict
from dataclasses import dataclass
from typing import Any

from htgs.errors import Fault, InputError
from htgs.files.tabular.grid import tidy
from htgs.files.tabular.numbers import decimal_shown, read_number, unit_after
from htgs.scenario import Scenario, parse_scenario
from htgs.scenario.fields import FieldSpec, field_specs
from htgs.scenario.registry import REGISTRY
from htgs.scenario.validation import suggestion
from htgs.text import split_names
from htgs.web.editor.sheets import ABOUT, HOURS, KEYED_KINDS, OWNER, Draft, sheets, specs_of

_YES_NO = {"yes": True, "y": True, "true": True, "1": True, "no": False, "n": False, "false": False, "0": False}
Row = dict[str, Any]


@dataclass(frozen=True)
class CellFault:
    sheet: str
    row: str | None  # its id
    column: str | None
    where: str
    cause: str


def check_draft(draft: Any) -> tuple[Scenario | None, list[CellFault]]:
    """The draft comes from the browser. Raises InputError only if it is no draft at all."""
    for sheet in sheets():
        rows = draft.get(sheet.key) if isinstance(draft, dict) else None
        if not isinstance(rows, list) or not all(isinstance(row, dict) and "id" in row for row in rows):
            raise InputError("The tables did not arrive whole. Close the editor and open it again.")
    reader = _DraftReader(draft)
    try:
        scenario = parse_scenario(reader.data())
    except InputError as error:
        reported = {(fault.sheet, fault.row, fault.column) for fault in reader.faults}
        located = map(reader.locate, error.faults)
        return None, reader.faults + [each for each in located if (each.sheet, each.row, each.column) not in reported]
    return (None if reader.faults else scenario), reader.faults


def _is_blank(cell: Any) -> bool:
    return cell is None or (isinstance(cell, str) and not cell.strip())


def _number(text: str, spec: FieldSpec, decimal: str) -> Any:
    """What is not a number is passed on as it is, for the scenario's checks to refuse."""
    plain = tidy(text)
    percent = spec.unit == "fraction" and plain.endswith("%")
    digits = plain.removesuffix("%").strip() if percent else plain
    if unit_after(digits) not in ("", spec.unit):
        return text
    numbers = [number for mark in (decimal, "point", "comma") if (number := read_number(digits, mark)) is not None]
    return text if not numbers else float(f"{numbers[0] / 100:.15g}") if percent else numbers[0]


def _meaning(cell: Any, spec: FieldSpec, decimal: str) -> Any:
    if _is_blank(cell):
        return None
    if spec.shape == "names":
        return split_names(str(cell))
    if not isinstance(cell, str):
        return cell
    word = re.sub(r"[\s-]+", "_", cell.strip().lower())
    if spec.shape == "text":
        return word if spec.key == "kind" and word in KEYED_KINDS else cell
    if spec.shape == "yes_no":
        return _YES_NO.get(word, cell)
    if spec.shape == "choice":
        return word if word in spec.choices else cell
    if spec.shape == "series" and len(parts := re.split(r";|, ", cell.strip(" ;"))) > 1:
        return [_number(part, spec, decimal) for part in parts]
    return _number(cell, spec, decimal)


class _DraftReader:
    def __init__(self, draft: Draft) -> None:
        self.sheets = {sheet.key: sheet for sheet in sheets()}
        self.faults: list[CellFault] = []
        # A row that was added and left empty is no row.
        self.rows = {
            key: [
                row
                for row in draft[key]
                if key in (HOURS, ABOUT) or not all(_is_blank(row.get(spec.key)) for spec in sheet.specs)
            ]
            for key, sheet in self.sheets.items()
        }
        self.owned: dict[tuple[str, str], list[Row]] = defaultdict(list)

    def data(self) -> dict[str, Any]:
        data = next(iter(self._records(ABOUT)), {})
        data |= {spec.key: self._hourly(spec.key, spec, spec.label) for spec in specs_of(Scenario, "hourly")}
        for table, record in ((key, each.row) for key, each in REGISTRY.items()):
            data[table] = self._records(table)
            for row, values in zip(self.rows[table], data[table], strict=True):
                for spec in specs_of(record, "hourly"):
                    values[spec.key] = self._hourly(f"{row['id']}/{spec.key}", spec, f"{values['name']}: {spec.label}")
            for spec in specs_of(record, "rows"):
                self._add_nested(data[table], f"{table}/{spec.key}", spec)
        return data

    def _column(self, sheet: str, key: str, spec: FieldSpec) -> list[Any]:
        cells = [row.get(key) for row in self.rows[sheet]]
        decimal = decimal_shown(tidy(cell) for cell in cells if isinstance(cell, str)) or "point"
        return [_meaning(cell, spec, decimal) for cell in cells]

    def _records(self, sheet: str) -> list[dict[str, Any]]:
        columns = {spec.key: self._column(sheet, spec.key, spec) for spec in self.sheets[sheet].specs}
        return [dict(zip(columns, values, strict=True)) for values in zip(*columns.values(), strict=True)]

    def _hourly(self, key: str, spec: FieldSpec, label: str) -> Any:
        values = self._column(HOURS, key, spec)
        if values and all(value is None for value in values):
            return None
        for hour, (row, value) in enumerate(zip(self.rows[HOURS], values, strict=True), 1):
            if value is None:
                self.faults.append(CellFault(HOURS, row["id"], key, f"{label}, hour {hour}", "is empty"))
        values = [0 if value is None else value for value in values]
        is_flat = key != "load_mw" and values and values == values[:1] * len(values) and not isinstance(values[0], str)
        return values[0] if is_flat else values

    def _add_nested(self, owners: list[dict[str, Any]], sheet: str, spec: FieldSpec) -> None:
        title, parent = self.sheets[sheet].title, self.sheets[self.sheets[sheet].parent or sheet].title
        names = {str(owner["name"]) for owner in owners}
        records = defaultdict(list)
        for number, (row, record) in enumerate(zip(self.rows[sheet], self._records(sheet), strict=True), 1):
            name = str(record.pop(OWNER) or "")
            self.owned[sheet, name].append(row)
            records[name].append({key: value for key, value in record.items() if value is not None})
            if name not in names:
                hint = suggestion(name, names) if len(self.faults) < 20 else ""
                cause = f'{parent} has no "{name}"{hint}' if name else "is required"
                self.faults.append(CellFault(sheet, row["id"], OWNER, f"{title}, row {number}, Name", cause))
        for owner in owners:
            owner[spec.key] = records.get(str(owner["name"])) or ([] if spec.required else None)

    def locate(self, fault: Fault) -> CellFault:
        key, _, inner = (fault.field or "").partition(".")
        record = REGISTRY[fault.table].row if fault.table else Scenario
        specs = {spec.key: spec for spec in field_specs(record)}
        # Causes name fields by their keys, which the grid does not show.
        cause = re.sub(r"(?<!['\"])\b[a-z]\w*_\w+|\bmw\b", lambda m: _label(m[0], specs), fault.cause)
        sheet = fault.table or ABOUT
        row = next(iter(self.rows[sheet][(fault.row or 1) - 1 :]), {"id": None})
        name = fault.name or f"row {fault.row}"
        spec = specs.get(key)
        if spec is None:
            return CellFault(sheet, row["id"], None, self.sheets[sheet].title, cause)
        if spec.shape == "hourly":
            hour = next(iter(self.rows[HOURS][(fault.position or 1) - 1 :]), {"id": None})
            column, where = (f"{row['id']}/{key}", f"{name}: {spec.label}") if fault.table else (key, spec.label)
            return CellFault(
                HOURS, hour["id"], column, where + f", hour {fault.position}" * bool(fault.position), cause
            )
        if spec.shape == "rows":
            nested = self.sheets[f"{sheet}/{key}"]
            owned = self.owned[nested.key, str(row.get("name"))][(fault.position or 1) - 1 :]
            label = next((f", {each.label}" for each in nested.specs if each.key == inner), "")
            place = (nested.key, owned[0]["id"], inner or OWNER) if owned else (sheet, row["id"], "name")
            return CellFault(*place, f"{nested.title}, {name}{label}", cause)
        where = f"{self.sheets[sheet].title}, {name}, {spec.label}" if fault.table else spec.label
        return CellFault(sheet, row["id"], key, where, cause)


def _label(key: str, specs: dict[str, FieldSpec]) -> str:
    others = {"mw": "output", "volume_1000m3": "volume", "load_mw": "the load"}
    return specs[key].label.lower() if key in specs and key != "must_run" else others.get(key, key)
