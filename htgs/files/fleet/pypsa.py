"""PyPSA's CSV folder. A column of defaults is not written, and `LIST-ATTRIBUTE.csv` gives one by the snapshot."""

import re
from collections.abc import Iterator
from itertools import pairwise
from statistics import fmean
from typing import Any

from htgs.errors import Fault, InputError
from htgs.files.fleet.clock import level
from htgs.files.fleet.fleet import Fleet, Hourly, lowest, scaled
from htgs.files.fleet.kinds import PRESCHEDULED, kind_of, known_kind
from htgs.files.fleet.table import Row, Table
from htgs.files.tabular.hours import clock, clock_hours
from htgs.files.tabular.numbers import is_amount

TITLE = "PyPSA"
MARKS = ("p_nom",)
_SNAPSHOT = ("snapshot", "timestep")
_SERIAL = re.compile(r"[3-7]\d{4}(\.\d+)?")
_NOT_MODELLED = {
    "links": "Links, with their losses and any conversion",
    "stores": "Stores, and the energy that they hold",
}
_STORE_COLUMNS = ("max_hours", "efficiency_store", "efficiency_dispatch", "cyclic_state_of_charge")


def read(tables: list[Table], fleet: Fleet) -> None:
    folder = _Folder(tables, fleet)
    folder.read_load()
    for stem, what in _NOT_MODELLED.items():
        for table in (table for table in tables if table.is_called(stem)):
            fleet.report.add("Ignored", what, *(row.name for row in table.named_by("name", table.headers[0])))
    for table in (table for table in tables if table.has(*MARKS) and not table.has("bus0")):  # links have two buses
        holds_stores = table.is_called("storage_units") or any(map(table.has, _STORE_COLUMNS))
        for row in folder.active_rows(table):
            if row.get("sign", 1) != 1:
                fleet.leave_out(row, "since their sign is not 1")
            elif holds_stores:
                folder.add_store(row)
            else:
                folder.add_generator(row)


class _Folder:
    def __init__(self, tables: list[Table], fleet: Fleet) -> None:
        self.tables, self.fleet = tables, fleet
        series = [table for table in tables if table.is_called(r"snapshots|(generators|loads|storage_units)-\w+")]
        for table in series:
            table.timed_by(*_SNAPSHOT)  # which are taken in their order
        if series:
            fleet.clock.set(len(series[0].rows), _step_h(self._file("snapshots") or series[0]))
        carriers = self._file("carriers")
        self.carriers = {row.name: row for row in carriers.named_by("name", carriers.headers[0])} if carriers else {}

    def _file(self, stem: str) -> Table | None:
        return next((table for table in self.tables if table.is_called(stem)), None)

    def active_rows(self, table: Table) -> Iterator[Row]:
        for row in table.named_by("name", table.headers[0]):
            if row.flag("active", True):
                yield row
            else:
                self.fleet.leave_out(row, "since they are not active")

    def _series(self, stem: str, name: str) -> list[float] | None:
        table = self._file(stem)
        return self.fleet.clock.column(table, name) if table and table.has(name) else None

    def _hourly(self, component: str, row: Row, attribute: str, default: float) -> Hourly:
        static = row.get(attribute, default)
        return level(self._series(f"{component}-{attribute}", row.name) or [static])

    def read_load(self) -> None:
        static, varying = self._file("loads"), self._file("loads-p_set")
        names = [header for header in varying.headers if _is_load(varying, header)] if varying else []
        parts = {name: self._series("loads-p_set", name) for name in names}
        for row in static.named_by("name", static.headers[0]) if static else ():
            if not row.flag("active", True):
                parts.pop(row.name, None)
            elif row.number("p_set") and row.name not in parts:
                parts[row.name] = [row.required("p_set")] * self.fleet.clock.hours
        if parts:
            self.fleet.day["load_mw"] = [sum(hour) for hour in zip(*filter(None, parts.values()), strict=True)]

    def add_generator(self, row: Row) -> None:
        size, committable = row.get("p_nom", 0), row.flag("committable", False)
        profile = self._series("generators-p_max_pu", row.name)
        most = scaled(profile or row.get("p_max_pu", 1), size)
        least = scaled(self._hourly("generators", row, "p_min_pu", 0), size)
        cost = self._hourly("generators", row, "marginal_cost", 0)
        kind = kind_of(row.text("carrier") or known_kind(row.name) or "", row.text("type"))
        if lowest(least) < 0:
            self.fleet.report.add("Ignored", "A generator's intake, that is p_min_pu below 0", row.name)
            least = 0
        if size and (kind in PRESCHEDULED or (profile and not cost and not committable)):
            if cost:
                self.fleet.report.add("Ignored", "The marginal cost of prescheduled output", row.name)
            return self.fleet.add_source(row, kind, most, 0 if committable else least)
        top, step_h = max(most) if profile else most, self.fleet.clock.step_h
        unit = {
            "kind": kind,
            "min_mw": least,
            "max_mw": top,
            "cost_linear": cost,
            "cost_quadratic": row.number("marginal_cost_quadratic"),
            "ramp_up_mw": scaled(row.number("ramp_limit_up"), size / step_h),
            "ramp_down_mw": scaled(row.number("ramp_limit_down"), size / step_h),
        }
        if carrier := self.carriers.get(row.text("carrier")):
            unit["co2_t_per_mwh"] = carrier.get("co2_emissions", 0) / (row.number("efficiency") or 1)
        if committable:
            unit |= _commitment(row, size, top, step_h)
        elif lowest(least):
            unit["status"] = "must_run"
        return self.fleet.add_thermal(row, available=most, **unit)

    def add_store(self, row: Row) -> None:
        size, cyclic = row.get("p_nom", 0), row.flag("cyclic_state_of_charge", False)
        charge, kind = max(-row.get("p_min_pu", -1), 0) * size, known_kind(row.text("carrier") or row.name)
        way_in, cost = row.get("efficiency_store", 1), self._hourly("storage_units", row, "marginal_cost", 0)
        charge *= way_in > 0
        is_water = kind in ("hydro", "run_of_river", "pumped_storage")
        if size and not cyclic:
            self.fleet.report.add("Assumed", "A store that is not cyclic may end empty, as in PyPSA", row.name)
        self.fleet.add_store(
            row,
            way_out=row.get("efficiency_dispatch", 1),
            kind="hydro" if not charge else "pumped_storage" if is_water else "battery",
            max_mw=size * row.get("p_max_pu", 1),
            charge_mw=charge,
            capacity_mwh=(capacity := size * row.get("max_hours", 1)),
            efficiency=way_in if charge else None,
            initial_mwh=None if cyclic else min(row.get("state_of_charge_initial", 0), capacity),
            final_mwh=None if cyclic else 0,
            inflow_mw=self._hourly("storage_units", row, "inflow", 0),
            cost_per_mwh=fmean(cost) if isinstance(cost, list) else cost,
        )


def _commitment(row: Row, size: float, most: float, step_h: float) -> dict[str, Any]:
    """Times count snapshots. A unit that was off for no stated time is free to start."""
    on, down = row.get("up_time_before", 1), row.get("min_down_time", 0)
    limits = {"start_mw": "ramp_limit_start_up", "stop_mw": "ramp_limit_shut_down"}
    return {
        "cost_fixed": row.number("stand_by_cost"),
        "start_cost": row.number("start_up_cost"),
        "stop_cost": row.number("shut_down_cost"),
        "min_up_h": row.get("min_up_time", 0) * step_h,
        "min_down_h": down * step_h,
        "initial_h": (on or -(row.get("down_time_before", 0) or max(down, 1))) * step_h,
        **{key: min(row.get(header, 1) * size, most) for key, header in limits.items()},
    }


def _is_load(table: Table, header: str) -> bool:
    """And no index, no time and no remark."""
    is_index = header in ("period", "Column 1", *map(table.find, _SNAPSHOT), table.time)
    return not is_index and any(is_amount(row.peek(header) or "") for row in table.rows)


def _step_h(table: Table) -> float:
    """From the snapshots' times of day, since their weightings may stand for a whole year."""
    for header in (*_SNAPSHOT, *table.headers[:3]):
        texts = [row.text(header) for row in table.rows[:24]]
        if header == table.time:  # a spreadsheet may have made them days since 1900
            texts = [clock(float(text) % 1 * 1440) if _SERIAL.fullmatch(text) else text for text in texts]
        hours = [hour for text in texts if (hour := clock_hours(text)) is not None]
        steps = {round((later - earlier) % 24, 9) or 24 for earlier, later in pairwise(hours)}
        if len(steps) > 1:
            raise InputError(Fault("the snapshots are not evenly spaced", place=table.name))
        if steps:
            return steps.pop()
    return 1
