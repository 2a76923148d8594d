"""RTS-GMLC: gen.csv, storage.csv and the DAY_AHEAD time series."""

from itertools import count
from typing import Any

from htgs.files.fleet.fleet import Fleet, scaled, start_tiers
from htgs.files.fleet.kinds import PRESCHEDULED, STORES, kind_of
from htgs.files.fleet.table import Row, Table

TITLE = "RTS-GMLC"
MARKS = ("GEN UID", "PMax MW")
_TIME = ("Year", "Month", "Day", "Period")
_TONNES_PER_POUND = 0.45359237e-3


def read(tables: list[Table], fleet: Fleet) -> None:
    fleet.day["currency"] = "$"
    fleet.report.add("Converted", "Ramps from MW/min, heat rates and start heat to money at each unit's fuel price")
    profiles = _read_series([table for table in tables if _is_hourly(table)], fleet)
    reservoirs = {
        row.text("GEN UID"): row
        for table in tables
        if table.has("GEN UID", "Max Volume GWh")
        for row in table.rows
        if row.text("position").lower() != "tail"
    }
    for row in (row for table in tables if table.has(*MARKS) for row in table.named_by("GEN UID")):
        kind, most = kind_of(row.text("Unit Type"), row.text("Category"), row.text("Fuel")), row.number("PMax MW")
        if kind in PRESCHEDULED:
            profile = fleet.clock.column(profiles[row.name], row.name) if row.name in profiles else most
            fleet.add_source(row, kind, profile)
        elif kind in STORES:
            reservoir = reservoirs.get(row.name)
            fleet.add_store(
                row,
                kind=kind,
                max_mw=most,
                charge_mw=row.number("Pump Load MW") or None,
                efficiency=scaled(row.number("Storage Roundtrip Efficiency") or None, 0.01),
                capacity_mwh=reservoir and scaled(reservoir.number("Max Volume GWh"), 1000),
                initial_mwh=reservoir and scaled(reservoir.number("Initial Volume GWh"), 1000),
            )
        else:
            _add_thermal(row, kind, most or 0, fleet)


def _is_hourly(table: Table) -> bool:
    """The REAL_TIME files repeat the same series in five-minute periods."""
    return table.has(*_TIME) and all(row.get("Period", 0) <= 24 for row in table.timed_by("Year").rows[:25])


def _read_series(tables: list[Table], fleet: Fleet) -> dict[str, Table]:
    """Reads the load, whose columns are numbered areas. Returns the table that holds each other column."""
    if tables:
        fleet.clock.set(min(len(table.rows) for table in tables))
    for table in tables:
        if areas := [header for header in table.headers if header.isdecimal()]:
            fleet.day["load_mw"] = fleet.clock.total(table, areas)
    return {header: table for table in tables for header in table.headers}


def _add_thermal(row: Row, kind: str, most: float, fleet: Fleet) -> None:
    least, price = row.get("PMin MW", 0), row.get("Fuel Price $/MMBTU", 0)
    burn, ramp = _fuel_curve(row, least, most), scaled(row.number("Ramp Rate MW/Min"), 60)
    fleet.add_thermal(
        row,
        kind=kind,
        min_mw=least,
        max_mw=most,
        cost_points=[{"mw": mw, "cost": fuel * price + mw * row.get("VOM", 0)} for mw, fuel in burn.items()],
        co2_t_per_mwh=most and burn[most] / most * row.get("Emissions CO2 Lbs/MMBTU", 0) * _TONNES_PER_POUND,
        min_up_h=row.number("Min Up Time Hr"),
        min_down_h=row.number("Min Down Time Hr"),
        ramp_up_mw=ramp,
        ramp_down_mw=ramp,
        stop_cost=row.number("Non Fuel Shutdown Cost $"),
        **_start_costs(row, price),
    )


def _fuel_curve(row: Row, least: float, most: float) -> dict[float, float]:
    """MMBtu an hour, by MW. HR_avg_0 is the average at the minimum, and HR_incr_n the slope up to point n."""
    curve = {least: least * row.get("HR_avg_0", 0) / 1000}
    mw, slope = least, row.get("HR_avg_0", 0)
    for point in count(1):
        share, next_slope = row.number(f"Output_pct_{point}"), row.number(f"HR_incr_{point}")
        if share is None or next_slope is None:
            break
        slope, end = next_slope, min(share * most, most)
        if end > mw:
            curve[end], mw = curve[mw] + (end - mw) * slope / 1000, end
    return curve | {most: curve[mw] + (most - mw) * slope / 1000}


def _start_costs(row: Row, price: float) -> dict[str, Any]:
    other = row.get("Non Fuel Start Cost $", 0)
    hot, warm, cold = (row.get(f"Start Heat {tier} MBTU", 0) * price + other for tier in ("Hot", "Warm", "Cold"))
    hours = [row.get(f"Start Time {tier} Hr", 0) for tier in ("Hot", "Warm", "Cold")]
    if len(set(hours)) == 1:  # how the data says that every start is cold
        return start_tiers([(0, hot), (1, cold)])
    return start_tiers(list(zip(hours, (hot, warm, cold), strict=True)))
