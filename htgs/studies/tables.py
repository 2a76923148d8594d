"""One run's hourly numbers as tables, for workbooks, CSV files and notebooks."""

import pandas as pd

from htgs.audit import AuditReport, audit
from htgs.scenario import Scenario, per_hour
from htgs.schedule import PlantHours, Schedule
from htgs.studies.summary import hourly
from htgs.text import kind_label

UNAVAILABLE = "U"  # as in the paper's Fig. 13

Columns = list[tuple[str, list]]


def run_tables(scenario: Scenario, schedule: Schedule, report: AuditReport | None = None) -> dict[str, pd.DataFrame]:
    """Unrounded tables by title. One that the scenario has nothing for is left out."""
    report = report or audit(scenario, schedule)
    tables = {
        "System": _by_hour(_system(scenario, schedule, report)),
        "Thermal": _thermal(scenario, schedule, report),
        "Hydro": _by_hour(_flows(scenario, schedule)),
        "Reservoirs": _by_hour(
            [(f"{name} volume (1000 m³)", plant.volume_1000m3) for name, plant in _plants(scenario, schedule)]
        ),
        "Prices": _by_hour(_prices(scenario, schedule)),
    }
    return {title: table for title, table in tables.items() if not table.empty}


def _by_hour(columns: Columns) -> pd.DataFrame:
    hours = zip(*(values for _, values in columns), strict=True)
    rows = [(hour, *values) for hour, values in enumerate(hours, 1)]
    return pd.DataFrame(rows, columns=["Hour", *(header for header, _ in columns)])


def _header(label: str, currency: str | None, per: str = "") -> str:
    if currency:
        return f"{label} ({currency}{per and f'/{per}'})"
    return f"{label} (per {per})" if per else label


def _plants(scenario: Scenario, schedule: Schedule) -> list[tuple[str, PlantHours]]:
    """In river order. A name is unique only within its table, so a storage plant that shares one is marked."""
    plants: list[tuple[str, PlantHours]] = [
        (plant.name, schedule.hydro[plant.name]) for river in scenario.rivers() for plant in river
    ]
    storage = schedule.pumped_storage.items()
    return plants + [(f"{name} (storage)" if name in schedule.hydro else name, plant) for name, plant in storage]


def _system(scenario: Scenario, schedule: Schedule, report: AuditReport) -> Columns:
    output = hourly(scenario, schedule)
    losses = [demand - load for demand, load in zip(scenario.demand_mw, scenario.load_mw, strict=True)]
    where_any = [
        ("Independent plants", output.independent),
        ("Coupled plants", output.rivers),
        ("Storage generating", output.generating),
        ("Storage pumping", output.pumping),
        ("Losses", losses),
        ("Curtailed", output.curtailed),
    ]
    power = [
        ("Load", scenario.load_mw),
        *((f"{kind_label(kind)}, prescheduled", mw) for kind, mw in output.prescheduled.items()),
        *((f"{kind_label(kind)} units", mw) for kind, mw in output.thermal.items()),
        *((label, mw) for label, mw in where_any if any(mw)),
        ("Reserve held", report.reserve_held_mw),
        ("Reserve required", per_hour(scenario.reserve_mw, scenario.hours)),
    ]
    fuel_cost = [sum(account.fuel_cost[t] for account in report.accounts.values()) for t in range(scenario.hours)]
    return [*((f"{label} (MW)", mw) for label, mw in power), (_header("Fuel cost", scenario.currency), fuel_cost)]


def _thermal(scenario: Scenario, schedule: Schedule, report: AuditReport) -> pd.DataFrame:
    rows = []
    for unit in scenario.thermal:
        mw, account = schedule.thermal[unit.name].mw, report.accounts[unit.name]
        cells = [UNAVAILABLE] * scenario.hours if unit.status == "unavailable" else mw
        rows.append([unit.name, kind_label(unit.kind), *cells, sum(mw), account.starts, account.total_cost])
    hours = [f"Hour {hour} (MW)" for hour in range(1, scenario.hours + 1)]
    return pd.DataFrame(
        rows, columns=["Unit", "Fuel", *hours, "Energy (MWh)", "Starts", _header("Cost", scenario.currency)]
    )


def _flows(scenario: Scenario, schedule: Schedule) -> Columns:
    headers = {"mw": "output (MW)", "discharge_m3s": "discharge (m³/s)", "spill_m3s": "spill (m³/s)", "pumps": "pumps"}
    return [
        (f"{name} {header}", getattr(plant, key))
        for name, plant in _plants(scenario, schedule)
        for key, header in headers.items()
        if hasattr(plant, key)
    ]


def _prices(scenario: Scenario, schedule: Schedule) -> Columns:
    columns = [(_header("Marginal price", scenario.currency, "MWh"), schedule.price_per_mwh)]
    for name, plant in _plants(scenario, schedule):
        columns.append((_header(f"{name} water value", scenario.currency, "1000 m³"), plant.water_value_per_1000m3))
    return [(header, values) for header, values in columns if values]
