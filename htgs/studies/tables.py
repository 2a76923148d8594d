"""One run's hourly numbers as tables, for workbooks, CSV files and notebooks."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from htgs.audit import BURNING_PARTS, COST_PARTS, AuditReport, audit
from htgs.scenario import REGISTRY, SUPPLY, Scenario, Table, per_hour
from htgs.schedule import Schedule
from htgs.studies.findings import in_money
from htgs.studies.summary import HourlyOutput
from htgs.text import kind_label

UNAVAILABLE = "U"  # as in the paper's Fig. 13
_SERIES = {
    "mw": "output (MW)",
    "discharge_m3s": "discharge (m³/s)",
    "spill_m3s": "spill (m³/s)",
    "spill_mw": "spill (MW)",
    "pumps": "pumps",
}
_ON_THE_SYSTEM_SHEET = ("prescheduled", "thermal")
_ON_THE_HYDRO_SHEET = ("hydro", "pumped_storage")

Columns = list[tuple[str, list]]


def run_tables(scenario: Scenario, schedule: Schedule, report: AuditReport | None = None) -> dict[str, pd.DataFrame]:
    """Unrounded tables by title. One that the scenario has nothing for is left out."""
    report = report or audit(scenario, schedule)
    tables = {
        "System": _by_hour(_system(scenario, schedule, report)),
        "Thermal": _thermal(scenario, schedule, report),
        **{title: _by_hour(columns) for title, columns in _flows(scenario, schedule).items()},
        "Reservoirs": _by_hour(_levels(scenario, schedule)),
        "Costs": _by_hour(_costs(scenario, report)),
        "Fuel and limits": _by_hour(_amounts(scenario, report)),
        "Prices": _by_hour(_prices(scenario, schedule)),
    }
    return {title: table for title, table in tables.items() if not table.empty}


def _by_hour(columns: Columns) -> pd.DataFrame:
    hours = zip(*(values for _, values in columns), strict=True)
    rows = [(hour, *values) for hour, values in enumerate(hours, 1)]
    return pd.DataFrame(rows, columns=["Hour", *(header for header, _ in columns)])


def _plants(scenario: Scenario, schedule: Schedule) -> Iterator[tuple[Table, str, Any]]:
    """Rivers run downstream. A name is unique only within its table, so a later row that shares one is marked."""
    seen: set[str] = set()
    for table in SUPPLY:
        if table.key not in _ON_THE_SYSTEM_SHEET:
            rows = [plant for river in scenario.rivers() for plant in river] if table.key == "hydro" else None
            for row in rows or table.rows(scenario):
                name = f"{row.name} ({table.noun})" if row.name in seen else row.name
                yield table, name, table.results(schedule)[row.name]
                seen.add(row.name)


def _system(scenario: Scenario, schedule: Schedule, report: AuditReport) -> Columns:
    output = HourlyOutput(scenario, schedule)
    losses = [demand - load for demand, load in zip(scenario.demand_mw, scenario.load_mw, strict=True)]
    where_any = [("Losses", losses), ("Curtailed", output.curtailed), ("Reserve shortage", report.reserve_short_mw)]
    power = [
        ("Load", scenario.load_mw),
        *output.labelled(),
        *((label, mw) for label, mw in where_any if any(mw)),
        ("Reserve held", report.reserve_held_mw),
        ("Reserve required", per_hour(scenario.reserve_mw, scenario.hours)),
    ]
    fuel_cost = in_money("Fuel cost", scenario.currency), report.cost_by_hour(*BURNING_PARTS)
    return [*((f"{label} (MW)", mw) for label, mw in power), fuel_cost]


def _thermal(scenario: Scenario, schedule: Schedule, report: AuditReport) -> pd.DataFrame:
    rows = []
    for unit in scenario.thermal:
        mw, account = schedule.thermal[unit.name].mw, report.accounts[unit.name]
        states = zip(mw, scenario.hours_out(unit), strict=True)
        cells = [UNAVAILABLE if out or unit.status == "unavailable" else output for output, out in states]
        rows.append([unit.name, kind_label(unit.kind), *cells, sum(mw), account.starts, account.total_cost])
    hours = [f"Hour {hour} (MW)" for hour in range(1, scenario.hours + 1)]
    return pd.DataFrame(
        rows, columns=["Unit", "Fuel", *hours, "Energy (MWh)", "Starts", in_money("Cost", scenario.currency)]
    )


def _flows(scenario: Scenario, schedule: Schedule) -> dict[str, Columns]:
    """By the title of their sheet."""
    sheets: dict[str, Columns] = {}
    for table, name, hours in _plants(scenario, schedule):
        columns = sheets.setdefault(REGISTRY["hydro" if table.key in _ON_THE_HYDRO_SHEET else table.key].label, [])
        headers = _SERIES | {"mw": f"{table.ways[0]} (MW)"}
        columns += [(f"{name} {header}", getattr(hours, key)) for key, header in headers.items() if hasattr(hours, key)]
    return sheets


def _levels(scenario: Scenario, schedule: Schedule) -> Columns:
    return [
        (f"{name} {level.series.partition('_')[0]} ({level.unit})", getattr(hours, level.series))
        for table, name, hours in _plants(scenario, schedule)
        if (level := table.level)
    ]


def _costs(scenario: Scenario, report: AuditReport) -> Columns:
    """Only where there is more to the cost than the System and Thermal sheets show."""
    if not any(report.cost(part) for part in COST_PARTS if part not in ("running", "starts", "stops")):
        return []
    parts = {f"Cost: {label}": report.cost_by_hour(part) for part, label in COST_PARTS.items()}
    columns = [*((label, cost) for label, cost in parts.items() if any(cost)), ("Total cost", report.cost_by_hour())]
    return [(in_money(label, scenario.currency), cost) for label, cost in columns]


def _amounts(scenario: Scenario, report: AuditReport) -> Columns:
    return [
        *((f"{fuel.name} burnt ({fuel.unit})", report.fuel_burnt[fuel.name]) for fuel in scenario.fuels),
        *([("CO₂ (t)", report.co2_t)] if any(report.co2_t) else []),
        *(
            (f"Limit {each.name} ({scenario.unit_of(each)})", report.limit_amounts[each.name])
            for each in scenario.limits
        ),
    ]


def _prices(scenario: Scenario, schedule: Schedule) -> Columns:
    prices = [("Marginal price", "MWh", schedule.price_per_mwh), ("Reserve price", "MW", schedule.reserve_price_per_mw)]
    for table, name, hours in _plants(scenario, schedule):
        if level := table.level:
            words = level.value.partition("_per_")[0].replace("_", " ")
            prices.append((f"{name} {words}", level.unit, getattr(hours, level.value)))
    for limit in scenario.limits:
        shadow_price = getattr(schedule.limits.get(limit.name), "shadow_price", None)
        prices.append((f"{limit.name} shadow price", scenario.unit_of(limit), shadow_price))
    return [(in_money(label, scenario.currency, per), values) for label, per, values in prices if values]
