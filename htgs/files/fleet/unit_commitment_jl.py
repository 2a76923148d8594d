"""UnitCommitment.jl's JSON, versions 0.2 to 0.5. Ramps and costs are for one time step, and may change by the step."""

from statistics import fmean
from typing import Any

from htgs.errors import Fault, InputError
from htgs.files.fleet.clock import level
from htgs.files.fleet.fleet import Fleet, scaled, start_tiers
from htgs.files.fleet.kinds import PRESCHEDULED, known_kind
from htgs.files.fleet.table import Row, Table

TITLE = "UnitCommitment.jl"
MARKS = ("Production cost curve (MW)",)


def read(tables: list[Table], fleet: Fleet) -> None:
    sections = {table.section: table.rows for table in tables}
    if sum(table.section == "Generators" for table in tables) > 1:
        raise InputError("Give one UnitCommitment.jl file at a time.")
    instance = _Instance(fleet, sections.get("Parameters", []))
    loads = [instance.hourly(bus, "Load (MW)", 0) for bus in sections.get("Buses", [])]
    fleet.day["load_mw"] = [sum(hour) for hour in zip(*loads, strict=True)] or None
    instance.add_reserves(sections.get("Reserves", []))
    for row in sections.get("Generators", []):
        (instance.add_profiled if row.text("Type").lower() == "profiled" else instance.add_thermal)(row)
    for row in sections.get("Storage units", []):
        instance.add_store(row)
    for row in sections.get("Price-sensitive loads", []):
        fleet.leave_out(row, "since they are price-sensitive loads")


class _Instance:
    def __init__(self, fleet: Fleet, parameters: list[Row]) -> None:
        given = next(iter(parameters), None)
        hours = given and (given.number("Time horizon (h)") or given.number("Time (h)"))
        if not given or not (hours := hours or scaled(given.number("Time horizon (min)"), 1 / 60)):
            raise InputError(Fault("is required", "Parameters", field="Time horizon (h)"))
        self.fleet, self.step_h = fleet, (given.number("Time step (min)") or 60) / 60
        self.reserves: set[str] = set()
        fleet.clock.set(round(hours / self.step_h), self.step_h)
        penalty = self.mean(given, "Power balance penalty ($/MW)", 1000)
        fleet.day |= {"currency": "$", "unserved_price": penalty / self.step_h}

    def _by_hour(self, value: Any, row: Row, header: str) -> list[float]:
        if not isinstance(value, list):
            return [row.as_number(value, header)] * self.fleet.clock.hours
        return self.fleet.clock.hourly([row.as_number(each, header) for each in value], row.place(header))

    def hourly(self, row: Row, header: str, default: float | None = None) -> list[float]:
        return self._by_hour(default if row.cell(header) is None else row.cell(header), row, header)

    def mean(self, row: Row, header: str, default: float | None = None) -> float:
        return self._flattened(self.hourly(row, header, default), row)

    def _flattened(self, values: list[float], row: Row) -> float:
        if len(set(values)) == 1:
            return values[0]
        self.fleet.report.add("Assumed", "Of a limit or cost that changes by the hour, the mean holds", row.name)
        return fmean(values)

    def add_reserves(self, rows: list[Row]) -> None:
        amounts = []
        for row in rows:
            if row.text("Type").lower() not in ("", "spinning"):
                self.fleet.leave_out(row, "since they are reserves that do not spin")
                continue
            self.reserves.add(row.name)
            amounts.append(self.hourly(row, "Spinning (MW)" if row.cell("Spinning (MW)") else "Amount (MW)", 0))
            if (penalty := self.mean(row, "Shortfall penalty ($/MW)", -1)) >= 0:
                self.fleet.day["reserve_shortage_price"] = penalty / self.step_h
        if amounts:
            self.fleet.day["reserve_mw"] = level([sum(hour) for hour in zip(*amounts, strict=True)])

    def add_profiled(self, row: Row) -> None:
        least, most = self.hourly(row, "Minimum power (MW)", 0), self.hourly(row, "Maximum power (MW)")
        cost, kind = level(scaled(self.hourly(row, "Cost ($/MW)", 0), 1 / self.step_h)), known_kind(row.name)
        if not cost:
            return self.fleet.add_source(row, kind or "other", most if any(most) else 0, level(least))
        self.fleet.report.add("Converted", "A profiled unit with a cost became a must-run unit", row.name)
        limits = {"min_mw": level(least), "max_mw": max(most), "max_reserve_mw": 0, "initial_h": 1}
        return self.fleet.add_thermal(row, 1, most, kind=kind, status="must_run", cost_linear=cost, **limits)

    def add_thermal(self, row: Row) -> None:
        outputs, costs = (
            [self._by_hour(point, row, header) for point in row.listed(header)]
            for header in ("Production cost curve (MW)", "Production cost curve ($)")
        )
        if not outputs or len(outputs) != len(costs):
            raise InputError(Fault("needs a cost for each MW of its production cost curve", place=row.place()))
        if len(set(outputs[-1])) > 1 and not any(map(any, costs)):  # how older versions wrote wind and solar
            kind = known_kind(row.name)
            return self.fleet.add_source(
                row, kind if kind and kind in PRESCHEDULED else "other", outputs[-1], level(outputs[0])
            )
        if any(len(set(point)) > 1 for point in outputs + costs):
            self.fleet.report.add("Assumed", "A changing cost curve is that of its hour of most output", row.name)
        hour = outputs[-1].index(most := max(outputs[-1]))
        curve = {mw[hour]: cost[hour] / self.step_h for mw, cost in zip(outputs, costs, strict=True)}
        holds_reserve = self.reserves & set(map(str, row.listed("Reserve eligibility")))
        if row.cell("Reserve eligibility") is None:
            holds_reserve = self.reserves & {"Reserves"} if row.flag("Provides spinning reserves?", True) else set()
        must_run, before = row.listed("Must run?"), row.number("Initial status (h)")
        if any(must_run) and not all(must_run):
            self.fleet.report.add("Ignored", "Must-run in some hours only", row.name)
        return self.fleet.add_thermal(
            row,
            available=outputs[-1],
            status="must_run" if must_run and all(must_run) else None,
            min_mw=min(curve),
            max_mw=most,
            cost_points=[{"mw": mw, "cost": cost} for mw, cost in curve.items()],
            stop_cost=row.number("Shutdown cost ($)"),
            min_up_h=row.number("Minimum uptime (h)"),
            min_down_h=row.number("Minimum downtime (h)"),
            ramp_up_mw=scaled(row.number("Ramp up limit (MW)"), 1 / self.step_h),
            ramp_down_mw=scaled(row.number("Ramp down limit (MW)"), 1 / self.step_h),
            start_mw=min(row.get("Startup limit (MW)", most), most),
            stop_mw=min(row.get("Shutdown limit (MW)", most), most),
            initial_h=before,
            initial_mw=min(row.get("Initial power (MW)", most), most)
            if before and row.number("Initial power (MW)")
            else None,
            max_reserve_mw=0 if self.reserves and not holds_reserve else None,
            **self._start_costs(row),
        )

    def _start_costs(self, row: Row) -> dict[str, float]:
        delays, costs = (
            [row.as_number(each, header) for each in row.listed(header)]
            for header in ("Startup delays (h)", "Startup costs ($)")
        )
        if len(costs) > 1 and len(delays) != len(costs):
            raise InputError(Fault("needs a delay for each start-up cost", place=row.place()))
        if len(costs) > 3:
            self.fleet.report.add("Ignored", "Start-up costs between the second and the last", row.name)
        return start_tiers(list(zip(delays or [0], costs, strict=False)))

    def add_store(self, row: Row) -> None:
        way_in, way_out = self.mean(row, "Charge efficiency", 1), self.mean(row, "Discharge efficiency", 1)
        least, most = self.mean(row, "Minimum level (MWh)", 0), self.mean(row, "Maximum level (MWh)")
        wear = self.mean(row, "Discharge cost ($/MW)", 0) + self.mean(row, "Charge cost ($/MW)", 0) / (
            way_in * way_out or 1
        )
        self.fleet.add_store(
            row,
            way_out=way_out,
            kind="battery",
            max_mw=self.mean(row, "Maximum discharge rate (MW)"),
            charge_mw=self.mean(row, "Maximum charge rate (MW)"),
            capacity_mwh=most,
            min_mwh=least,
            initial_mwh=min(max(row.get("Initial level (MWh)", 0), least), most),
            final_mwh=min(max(row.get("Last period minimum level (MWh)", 0), least), most),
            efficiency=way_in,
            cost_per_mwh=wear / self.step_h,
            max_reserve_mw=0,
        )
