"""What a column of an unknown table may be mapped to, and which of those it probably is."""

import re
from dataclasses import replace

from htgs.files.fleet.table import GridTable
from htgs.files.tabular import Column, conversion, loose
from htgs.files.tabular.units import is_unit
from htgs.scenario import REGISTRY
from htgs.scenario.fields import FieldSpec, field_specs
from htgs.scenario.synonyms import meant_keys

ColumnMap = list[tuple[str, str]]  # their header, our key
THERMAL, STORE = (
    {spec.key: spec for spec in field_specs(REGISTRY[table].row) if spec.shape != "rows"}
    for table in ("thermal", "energy_storage")
)
TARGETS: dict[str, FieldSpec] = THERMAL | {key: spec for key, spec in STORE.items() if key not in THERMAL}
TARGETS |= {
    "ramp_mw": replace(THERMAL["ramp_up_mw"], key="ramp_mw", label="Ramp rate, up and down"),
    "fuel_price": replace(THERMAL["cost_linear"], key="fuel_price", label="Fuel price", unit="money/fuel"),
    "units": replace(THERMAL["min_up_h"], key="units", label="Number of units, each of this size", unit=""),
}
# A column in the second unit is a multiple of the maximum output.
PER_MW = {"MW": "fraction", "MW/h": "fraction/h", "money": "money/MW", "money/h": "money/MWh", "MWh": "h"}
_LABELS = {key: [spec.label] for key, spec in TARGETS.items()} | {"ramp_mw": ["ramp rate"], "units": []}
# For headings that say more than a name of the key does. The first that fits is taken.
_HINTS = {
    "name": r"\bname\b",
    "kind": r"technolog|\b(fuel|unit|plant) ?type\b",
    "capacity_mwh": r"^mwh$|storage|energy cap|duration",
    "efficiency": r"efficiency",
    "heat_rate": r"^(average |avg )?heat ?rate$",
    "start_cost": r"^hot cost|^start.* cost$",
    "cost_linear": r"\bvo ?m\b|variable.*(cost|o m)|marginal|^price$|^fuel cost$",
    "fuel_price": r"fuel (price|cost)",
    "min_up_h": r"\bmin\w* up\b",
    "min_down_h": r"\bmin\w* down\b",
    "min_mw": r"^min$",
    "max_mw": r"^mw$|^max$|capacity|nameplate",
}
_COST_PART = re.compile(r"fuel.cost|\bvo&?m\b|variable.(o.?m|operat)", re.IGNORECASE)  # the two are added up


def proposed(table: GridTable) -> ColumnMap:
    """A key for each column that seems to have one. None is proposed whose unit does not fit."""
    found: dict[str, str] = {}
    keys = [key for key in TARGETS if key != "units"]
    for guess in (lambda label: meant_keys(label, keys, _LABELS), _hinted):
        for header, column in table.columns.items():
            fitting = (key for key in guess(column.label) if key not in found.values() and _fits(table, column, key))
            if header not in found and (key := next(fitting, None)):
                found[header] = key
    parts = [h for h, column in table.columns.items() if _COST_PART.search(h) and _fits(table, column, "cost_linear")]
    if len(parts) == 2 and any(found.get(header) == "cost_linear" for header in parts):
        found |= dict.fromkeys(parts, "cost_linear")
    return [(header, found[header]) for header in table.headers if header in found]


def our_own(table: GridTable, labels: bool) -> ColumnMap:
    """The columns that are headed by our keys, or also by our `labels`, and so need no mapping."""
    names = {loose(spec.label): key for key, spec in TARGETS.items()} if labels else {}
    keys = {
        header: column.title if column.title in TARGETS else names.get(loose(column.label))
        for header, column in table.columns.items()
    }
    return [(h, key) for h, key in keys.items() if key and key != "units" and _fits(table, table.columns[h], key)]


def _hinted(label: str) -> list[str]:
    words = " ".join(re.findall(r"[^\W_]+", label.casefold()))
    return [key for key, pattern in _HINTS.items() if re.search(pattern, words)]


def _fits(table: GridTable, column: Column, key: str) -> bool:
    spec, source = TARGETS[key], table.source
    if key == "status":
        return all(loose(str(row[column])) in ("", *map(loose, spec.choices)) for row in source.rows)
    if spec.shape == "text":
        return key == "name" or not source.holds_numbers(column)
    if not source.holds_numbers(column):
        return False
    if "fuel" in spec.unit or not is_unit(column.unit):
        return True
    units = (spec.unit, PER_MW.get(spec.unit, spec.unit) if key != "max_mw" else spec.unit)
    return any(conversion(column.unit, unit) for unit in units)
