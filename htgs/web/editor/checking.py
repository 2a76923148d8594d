"""An edited draft back to a scenario, or to its faults, each at its cell."""

import re
from collections import defaultdict
from dataclasses import dataclass, field, replace
from typing import Any

from htgs.errors import Fault, InputError
from htgs.files.tabular.grid import YES_NO, tidy
from htgs.files.tabular.numbers import decimal_shown, read_number, unit_after
from htgs.scenario import REGISTRY, Scenario, parse_scenario
from htgs.scenario.fields import FieldSpec, field_specs
from htgs.scenario.unsettled import FLAG, accepted, unsettled
from htgs.scenario.validation import suggestion
from htgs.text import split_names
from htgs.web.editor.sheets import (
    ABOUT,
    HOURS,
    KEYED_KINDS,
    LEFT_EMPTY,
    LOAD,
    OWNER,
    Draft,
    hourly_column,
    sheets,
    shown_unit,
    specs_of,
)

Row = dict[str, Any]


@dataclass(frozen=True)
class CellFault:
    sheet: str
    row: str | None  # its id
    column: str | None
    where: str
    cause: str
    unfilled: bool = False  # nothing is wrong yet but that the cell is empty


@dataclass(frozen=True)
class Checked:
    scenario: Scenario | None = None  # what could be made of the draft, faults or not
    faults: list[CellFault] = field(default_factory=list)
    gaps: list[CellFault] = field(default_factory=list)  # they do not stop it from being applied


def check_draft(draft: Any) -> tuple[Scenario | None, list[CellFault]]:
    found = checked(draft)
    return (None if found.faults else found.scenario), found.faults


def checked(draft: Any) -> Checked:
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
        return Checked(None, reader.faults + [f for f in located if (f.sheet, f.row, f.column) not in reported])
    gaps = reader.gaps(scenario)
    return Checked(accepted(scenario) if FLAG in (scenario.notes or "") and not gaps else scenario, reader.faults, gaps)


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
        return YES_NO.get(word, cell)
    if spec.shape == "choice":
        return word if word in spec.choices else cell
    if spec.shape == "series" and len(parts := re.split(r";|, ", cell.strip(" ;"))) > 1:
        return [_number(part, spec, decimal) for part in parts]
    return _number(cell, spec, decimal)


class _DraftReader:
    def __init__(self, draft: Draft) -> None:
        self.sheets = {sheet.key: sheet for sheet in sheets()}
        self.faults: list[CellFault] = []
        self.by_hour = {key for row in draft[HOURS] for key, cell in row.items() if not _is_blank(cell)}
        self.rows = {key: draft[key] if key in (HOURS, ABOUT) else self._filled(draft[key], key) for key in self.sheets}
        self.owned: dict[tuple[str, str], list[Row]] = defaultdict(list)

    def _filled(self, rows: list[Row], sheet: str) -> list[Row]:
        """A row that was added and left empty is no row. One without a name gets a number."""
        specs, noun = self.sheets[sheet].specs, self.sheets[sheet].noun
        return [
            row | {"name": f"{noun} {number}"} if noun and _is_blank(row.get("name")) else row
            for number, row in enumerate(rows, 1)
            if not all(_is_blank(row.get(s.key)) and hourly_column(row["id"], s.key) not in self.by_hour for s in specs)
        ]

    def data(self) -> dict[str, Any]:
        data = next(iter(self._records(ABOUT)), {})
        if LOAD in self.by_hour:
            data[LOAD] = self._hourly(LOAD, self.sheets[HOURS].specs[0], "Load", None)
        else:
            data[LOAD] = [0] * (len(self.rows[HOURS]) or 24)
            cause = "is required. Paste, upload or type the MW of each hour"
            self.faults.append(CellFault(HOURS, None, LOAD, "Load", cause, unfilled=True))
        for table in REGISTRY.values():
            data[table.key] = self._records(table.key)
            for spec in specs_of(table.row, "rows"):
                self._add_nested(data[table.key], f"{table.key}/{spec.key}", spec)
        is_new = FLAG in str(data.get("notes"))
        if is_new and not any(data[table.key] for table in REGISTRY.values()):
            cause = "none is given. Type or paste a name, MW and a cost for each"
            self.faults.append(CellFault("thermal", None, "name", "Units", cause, unfilled=True))
        return data

    def _column(self, sheet: str, key: str, spec: FieldSpec) -> list[Any]:
        cells = [row.get(key) for row in self.rows[sheet]]
        decimal = decimal_shown(tidy(cell) for cell in cells if isinstance(cell, str)) or "point"
        return [LEFT_EMPTY.get((sheet, key)) if _is_blank(cell) else _meaning(cell, spec, decimal) for cell in cells]

    def _records(self, sheet: str) -> list[dict[str, Any]]:
        specs = self.sheets[sheet].specs
        columns = {spec.key: self._column(sheet, spec.key, spec) for spec in specs}
        records = [dict(zip(columns, values, strict=True)) for values in zip(*columns.values(), strict=True)]
        for row, record in zip(self.rows[sheet], records, strict=True):
            for spec in specs:
                if spec.shape == "hourly" and (column := hourly_column(row["id"], spec.key)) in self.by_hour:
                    label = spec.label if sheet == ABOUT else f"{record['name']}: {spec.label}"
                    record[spec.key] = self._hourly(column, spec, label, record[spec.key])
        return records

    def _hourly(self, key: str, spec: FieldSpec, label: str, usual: Any) -> list[Any]:
        """An empty hour has the `usual` value, which is the one number in the field's own row."""
        values = [usual if value is None else value for value in self._column(HOURS, key, spec)]
        for hour, (row, value) in enumerate(zip(self.rows[HOURS], values, strict=True), 1):
            if value is None:
                cause = "is empty. Enter a number, or use Fill down"
                self.faults.append(CellFault(HOURS, row["id"], key, f"{label}, hour {hour}", cause, unfilled=True))
        return [0 if value is None else value for value in values]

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
                self.faults.append(CellFault(sheet, row["id"], OWNER, f"{title}, row {number}, Name", cause, not name))
        for owner in owners:
            owner[spec.key] = records.get(str(owner["name"])) or ([] if spec.required else None)

    def gaps(self, scenario: Scenario) -> list[CellFault]:
        found = []
        for gap in unsettled(scenario):
            pairs = zip(REGISTRY[gap.table].rows(scenario), self.rows[gap.table], strict=True)
            ids = {record.name: row["id"] for record, row in pairs}
            found += [
                CellFault(gap.table, ids[name], gap.field, name, f"{gap.what}. {gap.remedy}") for name in gap.names
            ]
        return found

    def locate(self, fault: Fault) -> CellFault:
        key, _, inner = (fault.field or "").partition(".")
        specs = {spec.key: spec for spec in field_specs(REGISTRY[fault.table].row if fault.table else Scenario)}
        # Causes name fields by their keys, which the grid does not show.
        cause = re.sub(r"(?<!['\"])\b[a-z]\w*_\w+|\bmw\b", lambda m: _label(m[0], specs), fault.cause)
        sheet = fault.table or ABOUT
        row = next(iter(self.rows[sheet][(fault.row or 1) - 1 :]), {"id": ABOUT})
        name = fault.name or f"row {fault.row}"
        spec = specs.get(key)
        if spec is None:
            return CellFault(sheet, row["id"], None, self.sheets[sheet].title, cause)
        if spec.shape == "hourly" and (column := hourly_column(row["id"], key)) in self.by_hour:
            hour = next(iter(self.rows[HOURS][(fault.position or 1) - 1 :]), {"id": None})
            where = f"{name}: " * bool(fault.table) + spec.label + f", hour {fault.position}" * bool(fault.position)
            return CellFault(HOURS, hour["id"], column, where, cause)
        if spec.shape == "rows":
            nested = self.sheets[f"{sheet}/{key}"]
            owned = self.owned[nested.key, str(row.get("name"))][(fault.position or 1) - 1 :]
            if own := next((each for each in nested.specs if each.key == inner and owned), None):
                where = f"{nested.title}, {name}, {own.label}"
                return _advised(CellFault(nested.key, owned[0]["id"], inner, where, cause), own, owned[0])
            place = (nested.key, owned[0]["id"], OWNER) if owned else (sheet, row["id"], "name")
            return CellFault(*place, f"{nested.title}, {name}", cause)
        where = f"{self.sheets[sheet].title}, {name}, {spec.label}" if fault.table else spec.label
        return _advised(CellFault(sheet, row["id"], key, where, cause), spec, row)


def _advised(fault: CellFault, spec: FieldSpec, row: Row) -> CellFault:
    """Says what to enter, where the cause does not."""
    unit = shown_unit(spec)
    if fault.cause == "is required" or fault.cause.startswith("must be a number"):
        what = f"Enter it {'' if unit.startswith('per') else 'in '}{unit}" if unit else "Fill it in"
        fault = replace(fault, cause=f"{fault.cause}. {what}: {spec.help[0].lower()}{spec.help[1:]}")
    return replace(fault, unfilled=_is_blank(row.get(spec.key)))


def _label(key: str, specs: dict[str, FieldSpec]) -> str:
    others = {"mw": "output", "volume_1000m3": "volume", "load_mw": "the load"}
    return specs[key].label.lower() if key in specs and key != "must_run" else others.get(key, key)
