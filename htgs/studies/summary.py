"""One run's figures: what it cost, and where its energy came from."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

from htgs.audit import BURNING_PARTS, COST_PARTS, AuditReport, audit
from htgs.audit.report import hourly_sum
from htgs.scenario import VOLUME_PER_FLOW_HOUR, Scenario, per_hour, supplies
from htgs.scenario.doubts import doubts
from htgs.schedule import Schedule
from htgs.studies.ledger import Line
from htgs.studies.limits import LimitSummary, summarise_limits
from htgs.text import amount, hour_ranges, kind_label, money

VISIBLE_MW = 1e-3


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
    unserved: list[float]
    giving: dict[str, list[float]]  # by kind, over every table
    taking: dict[str, list[float]]  # likewise: pumping, charging and exports, as positive numbers
    others: dict[str, list[float]]  # by label: what none of the groups from thermal to pumping holds

    def labelled(self) -> list[tuple[str, list[float]]]:
        """Every group once, as tables name it. Of the groups of plants, one that never runs is left out."""
        where_any = {
            "Independent plants": self.independent,
            "Coupled plants": self.rivers,
            "Storage generating": self.generating,
            "Storage pumping": self.pumping,
            **self.others,
            "Unserved load": self.unserved,
        }
        return [
            *((f"{kind_label(kind)}, prescheduled", mw) for kind, mw in self.prescheduled.items()),
            *((f"{kind_label(kind)} units", mw) for kind, mw in self.thermal.items()),
            *((label, mw) for label, mw in where_any.items() if any(mw)),
        ]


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
    min_reserve_surplus_mw: float  # reserve held beyond what is required, in the tightest hour
    min_reserve_hour: int  # from 1
    independent_mwh: float
    river_mwh: float
    generated_mwh: float  # pumped storage
    pumped_mwh: float
    fuels: dict[str, FuelSummary]
    prescheduled_mwh: dict[str, float]  # by kind
    cost_lines: list[Line]  # they add up to the total: each fuel with its units' running costs, then the other parts
    other_costs: dict[str, float]  # by the key of each part but running and fuel
    shortage_cost: float  # the part of the total that is the price of unserved load and lacking reserve
    unserved_mwh: float
    reserve_short_mwh: float  # MW lacking, summed over the hours
    co2_t: float
    fuel_burnt: dict[str, float]  # by fuel, in its own unit
    limits: list[LimitSummary]
    warnings: list[str]  # doubts about the scenario, the audit's warnings and the solver's notices


def hourly(scenario: Scenario, schedule: Schedule) -> HourlyOutput:
    """Raises ValueError for an infeasible result, which holds no schedule."""
    if not schedule.feasible:
        raise ValueError("A day that cannot be served has no schedule to summarise.")

    def total(rows: Iterable[Iterable[float]]) -> list[float]:
        return hourly_sum(rows, scenario.hours)

    def by_kind(key: str) -> dict[str, list[float]]:
        groups: dict[str, list[list[float]]] = {}
        for table, row, hours in supplies(scenario, schedule):
            if table.key == key:
                groups.setdefault(row.kind, []).append(hours.mw)
        return {kind: total(rows) for kind, rows in groups.items()}

    alone = {river[0].name for river in scenario.rivers() if len(river) == 1}
    giving, taking, others, storage = defaultdict(list), defaultdict(list), defaultdict(list), []
    for table, row, hours in supplies(scenario, schedule):
        kind, out, back = table.kind_of(row), [max(0.0, mw) for mw in hours.mw], [max(0.0, -mw) for mw in hours.mw]
        giving[kind].append(out)
        if max(back) > VISIBLE_MW:
            taking[kind].append(back)
        if table.level and kind == "pumped_storage":
            storage.append((out, back))
        elif table.key not in ("prescheduled", "thermal", "hydro"):
            for way, mw in zip(table.ways, (out, back), strict=True):
                others[f"{kind_label(kind)} {way}"].append(mw)
    planned = total(per_hour(source.mw, scenario.hours) for source in scenario.prescheduled)
    used = total(source.mw for source in schedule.prescheduled.values())
    return HourlyOutput(
        thermal=by_kind("thermal"),
        prescheduled=by_kind("prescheduled"),
        thermal_total=total(unit.mw for unit in schedule.thermal.values()),
        independent=total(plant.mw for name, plant in schedule.hydro.items() if name in alone),
        rivers=total(plant.mw for name, plant in schedule.hydro.items() if name not in alone),
        generating=total(out for out, _ in storage),
        pumping=total(back for _, back in storage),
        curtailed=[max(0.0, could - did) for could, did in zip(planned, used, strict=True)],
        unserved=list(schedule.unserved_mw or total([])),
        giving={kind: total(rows) for kind, rows in giving.items()},
        taking={kind: total(rows) for kind, rows in taking.items()},
        others={label: total(rows) for label, rows in others.items()},
    )


def reserve_surplus_mw(scenario: Scenario, report: AuditReport) -> list[float]:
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
    margins = [round(margin, 2) + 0.0 for margin in reserve_surplus_mw(scenario, report)]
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
        min_reserve_surplus_mw=min(margins),
        min_reserve_hour=margins.index(min(margins)) + 1,
        independent_mwh=sum(output.independent),
        river_mwh=sum(output.rivers),
        generated_mwh=sum(output.generating),
        pumped_mwh=sum(output.pumping),
        fuels=fuels,
        prescheduled_mwh={kind: sum(mw) for kind, mw in output.prescheduled.items()},
        cost_lines=cost_lines(scenario, report),
        other_costs={part: report.cost(part) for part in COST_PARTS if part not in BURNING_PARTS},
        shortage_cost=report.shortage_cost,
        unserved_mwh=sum(report.unserved_mw),
        reserve_short_mwh=sum(report.reserve_short_mw),
        co2_t=sum(report.co2_t),
        fuel_burnt={name: sum(burnt) for name, burnt in report.fuel_burnt.items()},
        limits=summarise_limits(scenario, schedule, report),
        warnings=list(dict.fromkeys([*doubts(scenario), *report.warnings, *schedule.notices])),
    )


def cost_lines(scenario: Scenario, report: AuditReport) -> list[Line]:
    """A unit with no fuel of its own goes by its kind. Parts that cost nothing are left out."""
    by_fuel: dict[str, float] = defaultdict(float)
    for unit in scenario.thermal:
        by_fuel[unit.fuel or kind_label(unit.kind)] += report.accounts[unit.name].cost(*BURNING_PARTS)
    parts = ((label, report.cost(part)) for part, label in COST_PARTS.items() if part not in BURNING_PARTS)
    return [Line(label, cost) for label, cost in (*by_fuel.items(), *parts) if cost]


def shortage_phrase(report: AuditReport) -> str:
    """'60 MWh of load go unserved in hour 2', with reserve after it; nothing where nothing lacks."""
    clauses = []
    if shed := [hour for hour, mw in enumerate(report.unserved_mw, 1) if mw > VISIBLE_MW]:
        clauses.append(f"{amount(sum(report.unserved_mw))} MWh of load go unserved in {hour_ranges(shed)}")
    if short := [hour for hour, mw in enumerate(report.reserve_short_mw, 1) if mw]:
        size = f"{'up to ' * (len(short) > 1)}{amount(max(report.reserve_short_mw))} MW"
        clauses.append(f"reserve is {size} short in {hour_ranges(short)}")
    return " and ".join(clauses)


def shortage_sentence(scenario: Scenario, report: AuditReport) -> str | None:
    """What must be said before the cost, since the cost holds a price for it."""
    if not (phrase := shortage_phrase(report)):
        return None
    part, whole = (money(cost, scenario.currency) for cost in (report.shortage_cost, report.total_cost))
    return f"{phrase[0].upper()}{phrase[1:]}; that is priced at {part}, within a total cost of {whole}."


def _fuel(scenario: Scenario, report: AuditReport, kind: str, energy_mwh: float) -> FuelSummary:
    accounts = [report.accounts[unit.name] for unit in scenario.thermal if unit.kind == kind]
    return FuelSummary(
        energy_mwh=energy_mwh,
        fuel_cost=sum(sum(account.fuel_cost) for account in accounts),
        start_cost=sum(account.start_cost for account in accounts),
        stop_cost=sum(account.stop_cost for account in accounts),
        starts=sum(account.starts for account in accounts),
    )
