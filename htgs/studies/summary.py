"""One run's figures: what it cost, and where its energy came from."""

from collections.abc import Iterable
from dataclasses import dataclass

from htgs.audit import AuditReport, audit
from htgs.scenario import VOLUME_PER_FLOW_HOUR, Scenario, per_hour
from htgs.schedule import Schedule


@dataclass(frozen=True)
class HourlyOutput:
    """MW in each hour, by group of plants."""

    thermal: dict[str, list[float]]  # by kind, in the scenario's order
    prescheduled: dict[str, list[float]]  # by kind
    thermal_total: list[float]
    independent: list[float]  # hydro plants that are linked to no other
    rivers: list[float]
    generating: list[float]  # pumped storage
    pumping: list[float]  # power drawn, as a positive number
    curtailed: list[float]


@dataclass(frozen=True)
class FuelSummary:
    """The thermal units of one kind."""

    energy_mwh: float
    fuel_cost: float
    start_cost: float
    stop_cost: float
    starts: int

    @property
    def total_cost(self) -> float:
        return self.fuel_cost + self.start_cost + self.stop_cost


@dataclass(frozen=True)
class RunSummary:
    total_cost: float
    fuel_cost: float
    start_cost: float
    stop_cost: float
    load_mwh: float  # without losses
    peak_load_mw: float
    cost_per_mwh: float | None  # of load; None when there is none
    starts: int
    spill_1000m3: float
    curtailed_mwh: float
    least_reserve_margin_mw: float  # reserve held beyond what is required, in the tightest hour
    least_reserve_hour: int  # from 1
    independent_mwh: float
    river_mwh: float
    generated_mwh: float  # pumped storage
    pumped_mwh: float
    fuels: dict[str, FuelSummary]
    prescheduled_mwh: dict[str, float]  # by kind


def hourly(scenario: Scenario, schedule: Schedule) -> HourlyOutput:
    """Raises ValueError for an infeasible result, which holds no schedule."""
    if not schedule.feasible:
        raise ValueError("A day that cannot be served has no schedule to summarise.")

    def total(rows: Iterable[Iterable[float]]) -> list[float]:
        return [sum(hour) for hour in zip([0.0] * scenario.hours, *rows, strict=True)]

    def by_kind(table: str) -> dict[str, list[float]]:
        groups: dict[str, list[list[float]]] = {}
        for row in getattr(scenario, table):
            groups.setdefault(row.kind, []).append(getattr(schedule, table)[row.name].mw)
        return {kind: total(rows) for kind, rows in groups.items()}

    alone = {river[0].name for river in scenario.rivers() if len(river) == 1}
    storage = schedule.pumped_storage.values()
    planned = total(per_hour(source.mw, scenario.hours) for source in scenario.prescheduled)
    used = total(source.mw for source in schedule.prescheduled.values())
    return HourlyOutput(
        thermal=by_kind("thermal"),
        prescheduled=by_kind("prescheduled"),
        thermal_total=total(unit.mw for unit in schedule.thermal.values()),
        independent=total(plant.mw for name, plant in schedule.hydro.items() if name in alone),
        rivers=total(plant.mw for name, plant in schedule.hydro.items() if name not in alone),
        generating=total([max(0.0, mw) for mw in plant.mw] for plant in storage),
        pumping=total([max(0.0, -mw) for mw in plant.mw] for plant in storage),
        curtailed=[max(0.0, could - did) for could, did in zip(planned, used, strict=True)],
    )


def reserve_margin_mw(scenario: Scenario, report: AuditReport) -> list[float]:
    """Reserve held less reserve required, in each hour."""
    required = per_hour(scenario.reserve_mw, scenario.hours)
    return [held - needed for held, needed in zip(report.reserve_held_mw, required, strict=True)]


def summarise(scenario: Scenario, schedule: Schedule, report: AuditReport | None = None) -> RunSummary:
    """Money and reserve are the audit's figures, not the solver's."""
    output = hourly(scenario, schedule)
    report = report or audit(scenario, schedule)
    fuels = {kind: _fuel(scenario, report, kind, sum(mw)) for kind, mw in output.thermal.items()}
    load_mwh = sum(scenario.load_mw)
    # Hours that the dispatch holds at the requirement differ only by rounding; the first of them is named.
    margins = [round(margin, 2) + 0.0 for margin in reserve_margin_mw(scenario, report)]
    return RunSummary(
        total_cost=report.total_cost,
        fuel_cost=sum(fuel.fuel_cost for fuel in fuels.values()),
        start_cost=sum(fuel.start_cost for fuel in fuels.values()),
        stop_cost=sum(fuel.stop_cost for fuel in fuels.values()),
        load_mwh=load_mwh,
        peak_load_mw=max(scenario.load_mw),
        cost_per_mwh=report.total_cost / load_mwh if load_mwh else None,
        starts=sum(fuel.starts for fuel in fuels.values()),
        spill_1000m3=VOLUME_PER_FLOW_HOUR * sum(sum(plant.spill_m3s) for plant in schedule.hydro.values()),
        curtailed_mwh=sum(output.curtailed),
        least_reserve_margin_mw=min(margins),
        least_reserve_hour=margins.index(min(margins)) + 1,
        independent_mwh=sum(output.independent),
        river_mwh=sum(output.rivers),
        generated_mwh=sum(output.generating),
        pumped_mwh=sum(output.pumping),
        fuels=fuels,
        prescheduled_mwh={kind: sum(mw) for kind, mw in output.prescheduled.items()},
    )


def _fuel(scenario: Scenario, report: AuditReport, kind: str, energy_mwh: float) -> FuelSummary:
    accounts = [report.accounts[unit.name] for unit in scenario.thermal if unit.kind == kind]
    return FuelSummary(
        energy_mwh=energy_mwh,
        fuel_cost=sum(sum(account.fuel_cost) for account in accounts),
        start_cost=sum(account.start_cost for account in accounts),
        stop_cost=sum(account.stop_cost for account in accounts),
        starts=sum(account.starts for account in accounts),
    )
