"""One run's figures: what it cost, and where its energy came from."""

from collections import defaultdict
from collections.abc import Iterable
from functools import partial

from htgs.audit import BURNING_PARTS, COST_PARTS, AuditReport, audit
from htgs.audit.report import hourly_sum
from htgs.scenario import VOLUME_PER_FLOW_HOUR, Scenario, per_hour, supplies
from htgs.scenario.doubts import doubts
from htgs.schedule import Schedule
from htgs.studies.ledger import Line
from htgs.studies.limits import summarise_limits
from htgs.studies.removal import storage_flows_mw
from htgs.text import amount, capitalised, hour_ranges, kind_label, money

VISIBLE_MW = 1e-3
SWITCHING = "Starts and stops"


class HourlyOutput:
    """MW in each hour, by group of plants. What is taken in counts as a positive number."""

    def __init__(self, scenario: Scenario, schedule: Schedule) -> None:
        """Raises ValueError for an infeasible result, which holds no schedule."""
        if not schedule.feasible:
            raise ValueError("A day that cannot be served has no schedule to summarise.")
        total = partial(hourly_sum, hours=scenario.hours)

        def summed(named: Iterable[tuple[str, list[float]]]) -> dict[str, list[float]]:
            groups = defaultdict(list)
            for name, mw in named:
                groups[name].append(mw)
            return {name: total(rows) for name, rows in groups.items()}

        giving, taking, others = [], [], []
        for table, row, hours in supplies(scenario, schedule):
            kind, out, back = table.kind_of(row), [max(0.0, mw) for mw in hours.mw], [max(0.0, -mw) for mw in hours.mw]
            giving.append((kind, out))
            taking += [(kind, back)] * (max(back) > VISIBLE_MW)
            if table.key not in ("prescheduled", "thermal", "hydro") and not (table.level and kind == "pumped_storage"):
                others += [(f"{kind_label(kind)} {way}", mw) for way, mw in zip(table.ways, (out, back), strict=True)]
        self.giving, self.taking = summed(giving), summed(taking)  # by kind, over every table
        self.others = summed(others)  # by label: what none of the groups below holds
        self.thermal = summed((unit.kind, schedule.thermal[unit.name].mw) for unit in scenario.thermal)
        self.thermal_total = total(self.thermal.values())
        self.prescheduled = summed((row.kind, schedule.prescheduled[row.name].mw) for row in scenario.prescheduled)
        alone = {river[0].name for river in scenario.rivers() if len(river) == 1}
        self.independent = total(plant.mw for name, plant in schedule.hydro.items() if name in alone)
        self.rivers = total(plant.mw for name, plant in schedule.hydro.items() if name not in alone)
        self.pumping, self.generating = storage_flows_mw(scenario, schedule)
        planned = total(per_hour(source.mw, scenario.hours) for source in scenario.prescheduled)
        used = total(self.prescheduled.values())
        self.curtailed = [max(0.0, could - did) for could, did in zip(planned, used, strict=True)]
        self.unserved = list(schedule.unserved_mw or total([]))

    def net(self, kind: str) -> list[float]:
        idle = [0.0] * len(self.unserved)
        return [out - back for out, back in zip(self.giving.get(kind, idle), self.taking.get(kind, idle), strict=True)]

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


class RunSummary:
    """Money and reserve are the audit's figures, not the solver's."""

    def __init__(self, scenario: Scenario, schedule: Schedule, report: AuditReport | None = None) -> None:
        self.output = output = HourlyOutput(scenario, schedule)
        self.report = report = report or audit(scenario, schedule)
        self.total_cost, self.shortage_cost = report.total_cost, report.shortage_cost
        self.cost_lines = cost_lines(scenario, report)
        self.costs = cost_parts(self.cost_lines)
        self.load_mwh, self.peak_load_mw = sum(scenario.load_mw), max(scenario.load_mw)  # without losses
        self.cost_per_mwh = self.total_cost / self.load_mwh if self.load_mwh else None
        self.mwh_by_fuel: dict[str, float] = defaultdict(float)  # under the labels of `costs`
        for unit in scenario.thermal:
            self.mwh_by_fuel[unit.fuel or kind_label(unit.kind)] += sum(schedule.thermal[unit.name].mw)
        self.prescheduled_mwh = {kind: sum(mw) for kind, mw in output.prescheduled.items()}
        self.fuel_burnt = {name: sum(burnt) for name, burnt in report.fuel_burnt.items()}  # each in its own unit
        self.starts, self.co2_t = sum(account.starts for account in report.accounts.values()), sum(report.co2_t)
        self.spill_1000m3 = VOLUME_PER_FLOW_HOUR * sum(sum(plant.spill_m3s) for plant in schedule.hydro.values())
        self.spill_mwh = sum(sum(store.spill_mw) for store in schedule.energy_storage.values())
        self.curtailed_mwh = sum(output.curtailed)
        self.unserved_mwh, self.reserve_short_mwh = sum(report.unserved_mw), sum(report.reserve_short_mw)
        reserve = zip(report.reserve_held_mw, per_hour(scenario.reserve_mw, scenario.hours), strict=True)
        # Hours that the dispatch holds at the requirement differ only by rounding; the first of them is named.
        surplus = [round(held - required, 2) + 0.0 for held, required in reserve]
        self.min_reserve_surplus_mw, self.min_reserve_hour = min(surplus), surplus.index(min(surplus)) + 1
        self.limits = summarise_limits(scenario, schedule, report)
        self.warnings = list(dict.fromkeys([*doubts(scenario), *report.warnings, *schedule.notices]))


def cost_lines(scenario: Scenario, report: AuditReport) -> list[Line]:
    """A unit with no fuel of its own goes by its kind. Parts that cost nothing are left out."""
    by_fuel: dict[str, float] = defaultdict(float)
    for unit in scenario.thermal:
        by_fuel[unit.fuel or kind_label(unit.kind)] += report.accounts[unit.name].cost(*BURNING_PARTS)
    parts = ((label, report.cost(part)) for part, label in COST_PARTS.items() if part not in BURNING_PARTS)
    return [Line(label, cost) for label, cost in (*by_fuel.items(), *parts) if cost]


def cost_parts(lines: Iterable[Line]) -> dict[str, float]:
    """The one breakdown of the cost that every page shows. It adds up to the total."""
    parts: dict[str, float] = defaultdict(float)
    for line in lines:
        parts[SWITCHING if line.label in (COST_PARTS["starts"], COST_PARTS["stops"]) else line.label] += line.amount
    return dict(parts)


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
    return f"{capitalised(phrase)}; that is priced at {part}, within a total cost of {whole}."
