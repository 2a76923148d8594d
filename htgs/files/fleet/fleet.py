"""Gathers the plants that a layout reads, applies the rules that all layouts share, and makes the scenario."""

from collections import defaultdict
from dataclasses import dataclass, field, replace
from itertools import groupby
from typing import Any

from htgs.errors import Fault, InputError
from htgs.files.fleet.clock import Clock
from htgs.files.fleet.kinds import PRESCHEDULED
from htgs.files.fleet.report import Report
from htgs.files.fleet.table import Row
from htgs.files.mending import mended
from htgs.scenario import Scenario, parse_scenario
from htgs.scenario.fields import MAX_ROWS

Hourly = float | list[float]
_USUAL_STORES = {"battery": (4, 0.85), "pumped_storage": (8, 0.75), "hydro": (8, 1)}  # hours, round trip


@dataclass(frozen=True)
class Burns:
    """A unit's fuel. A price of 0 is flagged."""

    name: str
    unit: str
    price: Hourly = 0
    co2_t_per_unit: float = 0


@dataclass
class Fleet:
    """Plants are given in the scenario's keys, with None for what the file leaves open."""

    clock: Clock
    report: Report
    day: dict[str, Any] = field(default_factory=dict)  # the load, and the other keys of the whole day
    tables: dict[str, list[dict[str, Any]]] = field(default_factory=lambda: defaultdict(list))
    _places: dict[tuple[str, str], str] = field(default_factory=dict)  # by table and name

    def leave_out(self, row: Row, why: str) -> None:
        self.report.add("Ignored", f"Rows left out, {why}", row.name)

    def add_thermal(self, row: Row, count: float = 1, available: Hourly | None = None, **unit: Any) -> None:
        """`available` is the most that it can give by the hour. `fuel` is a `Burns`; minimum and cost may be hourly."""
        self._settle_hourly(row, unit)
        for key in ("min_up_h", "min_down_h"):
            unit[key] = unit.get(key) or 1
        for key in ("ramp_up_mw", "ramp_down_mw"):
            if unit.get(key) == 0 and unit["max_mw"]:
                self.report.add("Assumed", "A ramp rate of 0 means that none is given", row.name)
            if unit.get(key) and unit[key] >= (unit["max_mw"] or 0) - unit["min_mw"] - 1e-9:
                self.report.add("Converted", "A ramp rate that spans the unit's range became no limit", row.name)
                unit[key] = None
            unit[key] = unit.get(key) or None
        for key in ("start_mw", "stop_mw"):
            if unit.get(key) is not None and unit[key] < unit["min_mw"]:
                unit[key] = unit["min_mw"]
                self.report.add("Assumed", "A start-up or shut-down limit below the minimum was raised to it", row.name)
        if (points := unit.get("cost_points")) and (convex := _lower_hull(points)) != points:
            unit["cost_points"] = convex
            self.report.add("Assumed", "Where a cost curve is not convex, the straight line under it holds", row.name)
        for name in self._add("thermal", row, count, unit):
            if unit.get("initial_h") is None:
                self.report.add("Assumed", "With no initial state, a unit begins on or off as suits the day", name)
            if isinstance(available, list):
                self._derate(name, available, unit["max_mw"])

    def _settle_hourly(self, row: Row, unit: dict[str, Any]) -> None:
        if isinstance(least := unit.get("min_mw") or 0, list):
            self.report.add("Assumed", "Of a minimum that changes by the hour, the lowest holds", row.name)
        unit["min_mw"] = lowest(least)
        if isinstance(unit.get("cost_linear"), list):
            self.report.add("Converted", "A marginal cost by the hour became the price of a fuel", row.name)
            unit |= {"fuel": Burns(unit["kind"] or row.name, "MWh", unit.pop("cost_linear")), "heat_rate": 1}

    def add_source(self, row: Row, kind: str, mw: Hourly | None, least: Hourly = 0, count: float = 1) -> None:
        """Output that is not scheduled. One number is a capacity, for want of a profile."""
        if self._add("prescheduled", row, count, {"kind": kind, "mw": mw, "min_mw": least}):
            if kind == "hydro":
                self.report.add(
                    "Converted", "Hydro became prescheduled output, with no reservoir to schedule", row.name
                )
            if not isinstance(mw, list) and kind in PRESCHEDULED:
                self.report.add("Assumed", "With no profile, a source offers its full MW in every hour", row.name)
            if not least:
                self.report.add("Assumed", "Prescheduled output costs nothing, and may be curtailed", row.name)

    def add_store(self, row: Row, count: float = 1, way_out: float = 1, **store: Any) -> None:
        """With `way_out`, the efficiency of discharge, levels are energy held and `efficiency` is that of charging."""
        hours, round_trip = _USUAL_STORES[store["kind"]]
        if store["max_mw"] and store.get("capacity_mwh") is None:
            store["capacity_mwh"] = store["max_mw"] * hours
            self.report.add("Assumed", f"With no MWh given, a store holds {hours} hours of output", row.name)
        if store["max_mw"] and store.get("efficiency") is None and (store["kind"] != "hydro" or store.get("charge_mw")):
            store["efficiency"] = round_trip
            self.report.add("Assumed", f"With no efficiency given, the round trip is {round_trip:.0%}", row.name)
        for key in ("capacity_mwh", "min_mwh", "initial_mwh", "final_mwh", "efficiency", "inflow_mw"):
            if store.get(key) is not None:
                store[key] = scaled(store[key], way_out)
        if self._add("energy_storage", row, count, store):
            if way_out != 1:
                self.report.add("Converted", "A store's MWh are what it can deliver, after losses", row.name)
            if store.get("initial_mwh") is None:
                self.report.add("Assumed", "A store begins and ends half full", row.name)

    def _add(self, table: str, row: Row, count: float, values: dict[str, Any]) -> list[str]:
        """Returns the names that the row was given."""
        if not values.get("max_mw", values.get("mw")) or count == 0:
            self.leave_out(row, "since they have 0 MW or none")
            return []
        if count < 0 or count % 1:
            raise InputError(Fault(f"cannot stand for {count:g} units", name=row.name, place=row.place()))
        if len(self.tables[table]) + count > MAX_ROWS:
            raise InputError(Fault(f"makes more than {MAX_ROWS:,} rows of {table}", name=row.name, place=row.place()))
        if count > 1:
            self.report.add("Converted", "A row of several units became NAME 1, NAME 2 and so on", row.name)
        names = [row.name] if count == 1 else [f"{row.name} {number}" for number in range(1, int(count) + 1)]
        names = [self._unique(table, name, row) for name in names]
        self.tables[table] += [{key: _tidy(value) for key, value in values.items()} | {"name": name} for name in names]
        return names

    def _unique(self, table: str, name: str, row: Row) -> str:
        """Across tables too, since an outage names its unit alone."""
        if any((each, name) in self._places for each in self.tables):
            self.report.add("Converted", "A name that came twice was numbered", name)
            name = f"{name} ({len(self._places) + 1})"
        self._places[table, name] = row.place()
        return name

    def _derate(self, name: str, available: list[float], most: float) -> None:
        for mw, run in groupby(enumerate(available, 1), key=lambda pair: pair[1]):
            hours = [hour for hour, _ in run]
            if mw < most:
                self.report.add("Converted", "A maximum that changes by the hour became deratings", name)
                span = {"from_hour": hours[0], "to_hour": hours[-1], "available_mw": _tidy(mw)}
                self.tables["outages"].append({"name": f"{name}, from hour {hours[0]}", "unit": name, **span})

    def _name_fuels(self) -> None:
        """Units share a fuel where they agree on its price. Otherwise each has its own."""
        burners = defaultdict(list)
        for unit in self.tables["thermal"]:
            if unit.get("fuel"):
                burners[unit["fuel"].name].append(unit)
        for name, units in burners.items():
            shared = all(unit["fuel"] == units[0]["fuel"] for unit in units)
            fuels = {}
            for unit in units:
                fuel = unit["fuel"]
                unit["fuel"] = name if shared else f"{name}: {unit['name']}"
                fuels[unit["fuel"]] = vars(fuel) | {"name": unit["fuel"], "price": _tidy(fuel.price)}
            self.tables["fuels"] += fuels.values()

    def scenario(self, name: str) -> Scenario:
        if not any(self.tables.values()):
            raise InputError("No plant with more than 0 MW was found.")
        if self.day.get("load_mw") is None:
            self.day["load_mw"] = [0] * self.clock.hours
            self.report.add("Assumed", f"The files hold no load, so it is 0 for {self.clock.hours} hours: give one")
        self._name_fuels()
        rounded: list[str] = []
        data = mended(_tidy(self.day) | self.tables, rounded)
        for notice in rounded:
            self.report.add("Converted", notice.rstrip("."))
        try:
            return parse_scenario(data, name)
        except InputError as error:
            places = (self._places.get((fault.table or "", fault.name or "")) for fault in error.faults)
            placed = zip(error.faults, places, strict=True)
            raise InputError(replace(fault, place=place, row=None) for fault, place in placed) from None


def scaled(value: Any, factor: float) -> Any:
    """One number, one an hour, or None."""
    if isinstance(value, list):
        return [each * factor for each in value]
    return None if value is None else value * factor


def lowest(value: Hourly) -> float:
    return min(value) if isinstance(value, list) else value


def start_tiers(starts: list[tuple[float, float]]) -> dict[str, float]:
    """From hours off and costs, in rising order: the first is hot, the last cold, and the second of three warm."""
    tiers = {"start_cost": starts[0][1]} if starts else {}
    for tier, index in [("cold", -1), ("warm", 1)][: max(len(starts) - 1, 0)]:
        tiers |= {f"{tier}_after_h": starts[index][0], f"{tier}_start_cost": starts[index][1]}
    return tiers


def _lower_hull(points: list[dict[str, float]]) -> list[dict[str, float]]:
    kept: list[dict[str, float]] = []
    for right in points:
        while len(kept) > 1 and (left := kept[-2])["mw"] < kept[-1]["mw"] < right["mw"]:
            share = (kept[-1]["mw"] - left["mw"]) / (right["mw"] - left["mw"])
            if kept[-1]["cost"] <= left["cost"] + share * (right["cost"] - left["cost"]) + 0.005:
                break
            kept.pop()
        kept.append(right)
    return kept


def _tidy(value: Any) -> Any:
    """Without the last digits that arithmetic leaves, as in 539.0999999999999."""
    if isinstance(value, list):
        return [_tidy(each) for each in value]
    if isinstance(value, dict):
        return {key: _tidy(each) for key, each in value.items()}
    return float(f"{value:.12g}") if isinstance(value, float) else value
