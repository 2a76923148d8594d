"""Any other table, read by a map from its headers to our keys. Each column is converted from its header's unit."""

import re
from collections import defaultdict
from typing import Any

from htgs.errors import Fault, InputError
from htgs.files.fleet.fleet import Burns, Fleet, scaled
from htgs.files.fleet.kinds import PRESCHEDULED, STORES, kind_of, known_kind
from htgs.files.fleet.proposals import PER_MW, STORE, TARGETS, THERMAL, ColumnMap, our_own
from htgs.files.fleet.table import GridTable, Row
from htgs.files.tabular import conversion, loose
from htgs.scenario.synonyms import meant_key

TITLE = "mapped columns"
_ADDED_UP = ("cost_linear", "start_cost")  # such as fuel and upkeep, each in a column
_COST_WORDS = re.compile(r"cost|price|heat ?rate|\bvo&?m\b|[$€£]", re.IGNORECASE)


def read(tables: list[GridTable], mapping: ColumnMap, fleet: Fleet) -> None:
    _check(tables, mapping)
    read_any = False
    for table in tables:
        given = [(found, key) for header, key in mapping if (found := table.find(header))]
        taken = {part for pair in given for part in pair}
        pairs = given + [pair for pair in our_own(table, labels=not mapping) if not taken & set(pair)]
        if any(key == "max_mw" for _, key in pairs):
            read_any = True
            _Mapped(table, [(header, key) for header, key in pairs if key], fleet).read()
    if not read_any:
        raise InputError("Map a column to the maximum output, max_mw: no plant can be read without it.")


def _check(tables: list[GridTable], mapping: ColumnMap) -> None:
    headers = [header for table in tables for header in table.headers]
    faults = []
    for header, key in mapping:
        if not any(table.has(header) for table in tables):
            faults.append(Fault(f'No column is headed "{header}". The headers are: {", ".join(headers[:60])}.'))
        if key and key not in TARGETS:
            meant = meant_key(key, TARGETS)
            hint = f"did you mean {meant}?" if meant else f"the keys are {', '.join(TARGETS)}"
            faults.append(Fault(f"{key} is not a key; {hint}"))
    if faults:
        raise InputError(faults)


class _Mapped:
    def __init__(self, table: GridTable, pairs: ColumnMap, fleet: Fleet) -> None:
        self.table, self.fleet, self.report = table, fleet, fleet.report
        self.headers: dict[str, list[str]] = defaultdict(list)
        for header, key in dict.fromkeys(pairs):
            self.headers[key].append(header)
            self.report.add("Read", "Columns", f'"{header}" as {TARGETS[key].label.lower()}')
            if len(self.headers[key]) > 1 and key not in _ADDED_UP:
                cause = f'"{self.headers[key][0]}" and "{header}" are both mapped to {key}; choose one'
                raise InputError(Fault(cause, place=table.name))
        self.headers = dict(self.headers)
        self.rows = table.named_by(*self.headers.get("name", []))
        self.fuel_unit, self.heat_unit = self._fuel_units()
        self.ways = {(header, key): self._way(header, key) for header, key in pairs}

    def _unit(self, key: str) -> str:
        return self.table.columns[self.headers[key][0]].unit if key in self.headers else ""

    def _fuel_units(self) -> tuple[str, str]:
        """What fuel is bought by, and the same as a unit of heat. Heat rates are converted to it."""
        price, rate = self._unit("fuel_price"), self._unit("heat_rate")
        unit = re.split(r"/| ?per ", price)[-1].strip() if re.search(r"/|per ", price) else ""
        if not unit:
            unit = "MMBtu" if "btu" in rate.lower() else "GJ" if conversion(rate, "GJ/MWh") else rate.partition("/")[0]
            unit = unit or ("unit" if "heat_rate" in self.headers else "MWh")
        if "fuel_price" in self.headers and not (price and (rate or "heat_rate" not in self.headers)):
            self.report.add("Assumed", f"Fuel prices and heat rates are for the same amount of fuel ({unit})")
        if conversion(unit, "MWh"):
            return "MWh", "MWh" if conversion(rate, "fraction") else "MWh th"
        unit = next((usual for usual in ("GJ", "MMBtu") if conversion(unit, usual) == 1), unit)
        return unit, unit

    def _way(self, header: str, key: str) -> tuple[str, bool, float]:
        """The unit to read a column in, whether it is for each MW of the plant, and any unstated factor."""
        column, unit = self.table.columns[header], TARGETS[key].unit
        if TARGETS[key].shape in ("text", "choice"):
            return "", False, 1
        unit = unit.replace("money/fuel", f"money/{self.fuel_unit}").replace("fuel", self.heat_unit)
        unit = unit if column.unit or "fuel" not in TARGETS[key].unit else ""
        marked = any(self.table.source.unit_beside(row.cells, column) == "%" for row in self.rows)
        written = column.unit or "%" * marked
        per_mw = key != "max_mw" and not conversion(written, unit) and bool(conversion(written, PER_MW.get(unit, unit)))
        if per_mw:
            unit = "fraction" if marked and not column.unit else PER_MW[unit]
            self.report.add("Converted", "Multiplied by each plant's maximum output", f'"{header}"')
        if marked or not (unit == "fraction" or (key == "heat_rate" and not column.unit)):
            return unit, per_mw, 1
        top = max((row.number(header) or 0 for row in self.rows), default=0)
        if key == "heat_rate" and top > 1000:
            self.report.add("Assumed", f'"{header}" is for each kWh, in thousandths of the fuel\'s unit per MWh')
            return unit, per_mw, 0.001
        if unit == "fraction" and top and (top > 1) != (conversion(column.unit, unit) == 0.01):
            self.report.add("Assumed", f'"{header}" holds {"percentages" if top > 1 else "fractions"}')
            return "", per_mw, 0.01 if top > 1 else 1
        if unit == "fraction" and top > 1:
            self.report.add("Converted", f'"{header}" from per cent')
        return unit, per_mw, 1

    def _text(self, row: Row, key: str) -> str:
        return next((row.text(h) for h in self.headers.get(key, []) if row.cell(h) is not None), "")

    def _number(self, row: Row, key: str, size: float = 1) -> float | None:
        numbers = []
        for header in self.headers.get(key, []):
            unit, per_mw, factor = self.ways[header, key]
            if (number := row.number(header, unit)) is not None:
                numbers.append(number * factor * (size if per_mw else 1))
        return sum(numbers) if numbers else None

    def _numbers(self, row: Row, specs: dict[str, Any], size: float) -> dict[str, Any]:
        keys = [key for key in self.headers if key in specs and specs[key].shape not in ("text", "choice")]
        return {key: self._number(row, key, size) for key in keys}

    def read(self) -> None:
        for row in self.rows:
            if not (size := self._number(row, "max_mw")):
                self.fleet.leave_out(row, "since they have 0 MW or none")
                continue
            count = 1 if (units := self._number(row, "units")) is None else units
            written, holds = self._text(row, "kind") or self._text(row, "fuel"), self._number(row, "capacity_mwh", size)
            costs = (self._number(row, key) for key in ("cost_linear", "heat_rate", "cost_fixed"))
            kind = kind_of(written or ("battery" if holds else "" if any(costs) else known_kind(row.name) or ""))
            if kind in STORES or (holds and kind in ("hydro", "run_of_river")):
                store = self._numbers(row, STORE, size)
                store |= {"min_mw": None, "cost_per_mwh": store.get("cost_per_mwh") or self._number(row, "cost_linear")}
                self.fleet.add_store(row, count, kind=kind if kind in STORES else "hydro", **store)
            elif kind in PRESCHEDULED:
                self.fleet.add_source(row, kind, size, count=count)
            else:
                self._add_thermal(row, kind, size, count)
        if unread := [header for header in self.table.unread() if _COST_WORDS.search(header)]:
            self.report.add("Assumed", "These columns look like costs, but are not mapped, so they add none", *unread)

    def _add_thermal(self, row: Row, kind: str, size: float, count: float) -> None:
        unit = self._numbers(row, THERMAL, size)
        for key in ("ramp_up_mw", "ramp_down_mw"):
            unit[key] = unit.get(key) or self._number(row, "ramp_mw", size)
        price, efficiency = self._number(row, "fuel_price"), self._number(row, "efficiency")
        if price and not unit.get("heat_rate"):
            if efficiency:
                unit["heat_rate"] = scaled(conversion("MWh th", self.heat_unit), 1 / efficiency)
                self.report.add("Converted", "Efficiencies to heat rates", row.name)
            elif self.fuel_unit == "MWh":
                unit["heat_rate"] = 1
                self.report.add("Assumed", "With no heat rate, the fuel price is for each MWh of output", row.name)
            if not unit.get("heat_rate"):
                cause = "has a fuel price, but no heat rate or efficiency to apply it to"
                raise InputError(Fault(cause, name=row.name, place=row.place()))
        if unit.get("heat_rate") or unit.get("no_load_fuel"):
            unit["fuel"] = Burns(
                self._text(row, "fuel") or self._text(row, "kind") or "Fuel", self.fuel_unit, price or 0
            )
        status = self._text(row, "status")
        unit["status"] = next(
            (each for each in THERMAL["status"].choices if loose(each) == loose(status)), status or None
        )
        self.fleet.add_thermal(row, count, kind=kind, **unit)
