"""Is a schedule allowed, and what does it cost? Recomputed from the scenario, with no code from the solver."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass, field
from math import inf, isclose

from htgs.scenario import (
    SUPPLY,
    VOLUME_PER_FLOW_HOUR,
    HydroPlant,
    Plant,
    Prescheduled,
    Scenario,
    StoragePlant,
    ThermalUnit,
    per_hour,
)
from htgs.schedule import PlantHours, Schedule

# How far a figure may stray, by its unit. The system's balance and reserve sum many figures, so they get more.
_SLACK = {"MW": 1e-3, "m³/s": 1e-3, "thousand m³": 1e-2, "h": 0.0}
_SYSTEM_SLACK_MW = 1e-2


@dataclass(frozen=True)
class Violation:
    rule: str
    message: str
    hour: int | None = None  # from 1
    name: str | None = None

    def __str__(self) -> str:
        where = ", ".join(part for part in (self.hour and f"Hour {self.hour}", self.name) if part)
        return f"{where}: {self.message}" if where else self.message


@dataclass
class UnitAccount:
    """What one thermal unit cost."""

    fuel_cost: list[float]  # by hour
    start_cost: float = 0.0
    stop_cost: float = 0.0
    starts: int = 0

    @property
    def total_cost(self) -> float:
        return sum(self.fuel_cost) + self.start_cost + self.stop_cost


@dataclass
class AuditReport:
    violations: list[Violation] = field(default_factory=list)
    accounts: dict[str, UnitAccount] = field(default_factory=dict)  # by thermal unit
    reserve_mw: dict[str, list[float]] = field(default_factory=dict)  # by table, then hour

    @property
    def passed(self) -> bool:
        return not self.violations

    @property
    def total_cost(self) -> float:
        return sum(account.total_cost for account in self.accounts.values())

    @property
    def reserve_held_mw(self) -> list[float]:
        return [sum(shares) for shares in zip(*self.reserve_mw.values(), strict=True)]


def audit(scenario: Scenario, schedule: Schedule) -> AuditReport:
    """Checks every rule of the model and recomputes the cost."""
    if not schedule.feasible:
        return AuditReport([Violation("status", "The result is marked infeasible, so it holds no schedule.")])
    if mismatches := _mismatched_tables(scenario, schedule):
        return AuditReport(mismatches)
    return _Auditor(scenario, schedule).run()


def _mismatched_tables(scenario: Scenario, schedule: Schedule) -> list[Violation]:
    found = []
    for table in (each.key for each in SUPPLY):
        expected = dict.fromkeys(row.name for row in getattr(scenario, table))
        given = getattr(schedule, table)
        found += [Violation("shape", f"is missing from {table}", name=name) for name in expected if name not in given]
        for name, series in given.items():
            if name not in expected:
                found.append(Violation("shape", f"is not in the scenario's {table} table", name=name))
            for key, values in series:
                if values is not None and len(values) != scenario.hours:
                    found.append(
                        Violation("shape", f"{key} has {len(values)} values for {scenario.hours} h", name=name)
                    )
    return found


def _or_unlimited(limit: float | None) -> float:
    return inf if limit is None else limit


def _between(x: float, xs: Sequence[float], ys: Sequence[float]) -> float:
    right = bisect_right(xs, x)
    if right in (0, len(xs)):
        return ys[0] if right == 0 else ys[-1]
    share = (x - xs[right - 1]) / (xs[right] - xs[right - 1])
    return (1 - share) * ys[right - 1] + share * ys[right]


def _hour_cost(unit: ThermalUnit, mw: float) -> float:
    if unit.cost_points:
        return _between(mw, [point.mw for point in unit.cost_points], [point.cost for point in unit.cost_points])
    return unit.cost_fixed + mw * (unit.cost_linear + mw * unit.cost_quadratic)


def _cost_of_start(unit: ThermalUnit, hours_off: int) -> float:
    if hours_off >= _or_unlimited(unit.cold_after_h):
        return unit.cold_start_cost or 0.0
    if hours_off >= _or_unlimited(unit.warm_after_h):
        return unit.warm_start_cost or 0.0
    return unit.start_cost


def _output_mw(plant: Plant, discharge: float, volume: float) -> float:
    """(10)"""
    by_curve = [(curve.alpha * discharge + curve.beta) * discharge + curve.gamma for curve in plant.curves]
    return _between(volume, [curve.volume_1000m3 for curve in plant.curves], by_curve)


class _Auditor:
    def __init__(self, scenario: Scenario, schedule: Schedule) -> None:
        self.scenario, self.schedule, self.hours = scenario, schedule, scenario.hours
        self.report = AuditReport(reserve_mw={t: [0.0] * self.hours for t in ("thermal", "hydro", "pumped_storage")})

    def run(self) -> AuditReport:
        for source in self.scenario.prescheduled:
            self.prescheduled(source)
        for unit in self.scenario.thermal:
            self.commitment(unit)
            self.thermal_output(unit)
        for plant in self.scenario.hydro:
            self.hydro(plant)
        for storage in self.scenario.pumped_storage:
            self.storage(storage)
        self.system()
        self.claims()
        return self.report

    def fail(self, rule: str, message: str, t: int | None = None, name: str | None = None) -> None:
        self.report.violations.append(Violation(rule, message, None if t is None else t + 1, name))

    def limit(self, rule: str, name: str, t: int, value: float, unit: str, low: float, high: float) -> None:
        if not low - _SLACK[unit] <= value <= high + _SLACK[unit]:
            broken = f"should be {low:,.3f}" if low == high else f"is under {low:,.3f}"
            if low != high and value > high:
                broken = f"is over {high:,.3f}"
            self.fail(rule, f"{rule} of {value:,.3f} {unit} {broken}", t, name)

    def prescheduled(self, source: Prescheduled) -> None:
        planned = per_hour(source.mw, self.hours)
        floor = planned if source.min_mw is None else per_hour(source.min_mw, self.hours)
        for t, mw in enumerate(self.schedule.prescheduled[source.name].mw):
            self.limit("prescheduled output", source.name, t, mw, "MW", floor[t], planned[t])

    def commitment(self, unit: ThermalUnit) -> None:
        """Status, minimum times (5, 6) and the cost of each switch (1)."""
        account = self.report.accounts[unit.name] = UnitAccount([0.0] * self.hours)
        running, spell = unit.initial_h > 0, abs(unit.initial_h)
        row = self.schedule.thermal[unit.name]
        for t, on in enumerate(row.on):
            if unit.status == "unavailable" and (on or row.mw[t]):
                self.fail("status", "runs while unavailable", t, unit.name)
            if unit.status == "must_run" and not on:
                self.fail("status", "is off, but must run", t, unit.name)
            if on != running and unit.status != "unavailable":
                if on:
                    self.limit("time off", unit.name, t, spell, "h", unit.min_down_h, inf)
                    account.start_cost += _cost_of_start(unit, spell)
                    account.starts += 1
                else:
                    self.limit("time on", unit.name, t, spell, "h", unit.min_up_h, inf)
                    account.stop_cost += unit.stop_cost
                running, spell = on, 0
            spell += 1

    def thermal_output(self, unit: ThermalUnit) -> None:
        """Output limits and ramps (4), fuel (1) and reserve (9)."""
        row, name = self.schedule.thermal[unit.name], unit.name
        rise, fall = _or_unlimited(unit.ramp_up_mw), _or_unlimited(unit.ramp_down_mw)
        first_mw = max(unit.min_mw, rise) if unit.start_mw is None else unit.start_mw
        last_mw = max(unit.min_mw, fall) if unit.stop_mw is None else unit.stop_mw
        was_on, earlier_mw = unit.initial_h > 0 and unit.status != "unavailable", unit.initial_mw
        for t, (on, mw) in enumerate(zip(row.on, row.mw, strict=True)):
            self.limit("output", name, t, mw, "MW", on * unit.min_mw, on * unit.max_mw)
            if on and not was_on:
                self.limit("first output", name, t, mw, "MW", 0, first_mw)
            elif was_on and earlier_mw is not None:
                if on:
                    self.limit("ramp", name, t, mw - earlier_mw, "MW", -fall, rise)
                else:
                    self.limit("last output", name, t, earlier_mw, "MW", 0, last_mw)
            if on:
                self.report.accounts[name].fuel_cost[t] = _hour_cost(unit, mw)
                self.report.reserve_mw["thermal"][t] += min(unit.max_mw - mw, _or_unlimited(unit.max_reserve_mw))
            was_on, earlier_mw = on, mw

    def turbine(self, table: str, plant: Plant, t: int, discharge: float, volume: float) -> float:
        """Discharge (7), output (10) and reserve (9) at the volume that the hour begins with. Returns the MW."""
        if discharge == 0:
            if plant.must_run:
                self.fail("status", "is off, but must run", t, plant.name)
            return 0.0
        mw = _output_mw(plant, discharge, volume)
        self.limit("discharge", plant.name, t, discharge, "m³/s", plant.min_discharge_m3s, plant.max_discharge_m3s)
        self.limit("output", plant.name, t, mw, "MW", plant.min_mw, plant.max_mw)
        spare = min(plant.max_mw, _output_mw(plant, plant.max_discharge_m3s, volume)) - mw
        self.report.reserve_mw[table][t] += min(max(spare, 0.0), _or_unlimited(plant.max_reserve_mw))
        return mw

    def hour_end(self, plant: Plant, row: PlantHours, t: int, mw: float, volume: float) -> None:
        """Reservoir limits (8), and that the result reports what its flows give."""
        self.limit("volume", plant.name, t, volume, "thousand m³", plant.min_volume_1000m3, plant.max_volume_1000m3)
        self.limit("reported volume", plant.name, t, row.volume_1000m3[t], "thousand m³", volume, volume)
        self.limit("reported output", plant.name, t, row.mw[t], "MW", mw, mw)

    def hydro(self, plant: HydroPlant) -> None:
        """The water balance with travel time (3)."""
        row, arriving = self.schedule.hydro[plant.name], per_hour(plant.inflow_m3s, self.hours)
        for above in self.scenario.hydro:
            if above.downstream == plant.name:
                sent = self.schedule.hydro[above.name]
                released = [flow + spill for flow, spill in zip(sent.discharge_m3s, sent.spill_m3s, strict=True)]
                delayed = per_hour(above.prior_release_m3s, above.travel_h) + released
                arriving = [own + upstream for own, upstream in zip(arriving, delayed, strict=False)]
        volume = plant.initial_volume_1000m3
        for t, (discharge, spill) in enumerate(zip(row.discharge_m3s, row.spill_m3s, strict=True)):
            self.limit("spill", plant.name, t, spill, "m³/s", 0, _or_unlimited(plant.max_spill_m3s))
            mw = self.turbine("hydro", plant, t, discharge, volume)
            volume += VOLUME_PER_FLOW_HOUR * (arriving[t] - discharge - spill)
            self.hour_end(plant, row, t, mw, volume)
        self.limit("final volume", plant.name, self.hours - 1, volume, "thousand m³", plant.target_volume_1000m3, inf)

    def storage(self, plant: StoragePlant) -> None:
        row, upper = self.schedule.pumped_storage[plant.name], plant.reservoir == "upper"
        volume = plant.initial_volume_1000m3
        for t, (discharge, pumps) in enumerate(zip(row.discharge_m3s, row.pumps, strict=True)):
            if pumps % 1 or not 0 <= pumps <= plant.units:
                self.fail("pumps", f"runs {pumps:g} pumps, not a whole number from 0 to {plant.units}", t, plant.name)
            if pumps and discharge:
                self.fail("pumps", "pumps and generates at once", t, plant.name)
            drawn_mw = pumps * plant.pump_mw
            mw = self.turbine("pumped_storage", plant, t, discharge, volume) - drawn_mw
            self.report.reserve_mw["pumped_storage"][t] += min(drawn_mw, _or_unlimited(plant.max_reserve_mw))
            lifted = VOLUME_PER_FLOW_HOUR * (pumps * plant.pump_m3s - discharge)
            volume += lifted if upper else -lifted
            self.hour_end(plant, row, t, mw, volume)
        low, high = (plant.target_volume_1000m3, inf) if upper else (-inf, plant.target_volume_1000m3)
        self.limit("final volume", plant.name, self.hours - 1, volume, "thousand m³", low, high)

    def system(self) -> None:
        """Power balance (2) and spinning reserve (9)."""
        rows = [row for table in (each.key for each in SUPPLY) for row in getattr(self.schedule, table).values()]
        required, held = per_hour(self.scenario.reserve_mw, self.hours), self.report.reserve_held_mw
        for t, demand in enumerate(self.scenario.demand_mw):
            supply = sum(row.mw[t] for row in rows)
            if not abs(supply - demand) <= _SYSTEM_SLACK_MW:
                self.fail("balance", f"supply is {supply:,.3f} MW, but load and losses are {demand:,.3f}", t)
            if not held[t] >= required[t] - _SYSTEM_SLACK_MW:
                self.fail("reserve", f"spinning reserve is {held[t]:,.3f} MW, but {required[t]:,.3f} is required", t)

    def claims(self) -> None:
        cost, claimed, bound = self.report.total_cost, self.schedule.total_cost, self.schedule.lower_bound
        if claimed is None or not isclose(claimed, cost, rel_tol=1e-6, abs_tol=0.01):
            said = "is missing" if claimed is None else f"says {claimed:,.2f}"
            self.fail("cost", f"total_cost {said}, but the schedule costs {cost:,.2f}")
        if bound is not None and bound > cost + 0.01 + 1e-6 * abs(cost):
            self.fail("bound", f"lower_bound says {bound:,.2f}, but this schedule costs only {cost:,.2f}")
