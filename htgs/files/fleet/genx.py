"""GenX: the resources' files, or the older Generators_data.csv, with fuels, demand and variability."""

import re
from itertools import count
from statistics import fmean
from typing import Any

from htgs.files.fleet.clock import level
from htgs.files.fleet.fleet import Burns, Fleet, scaled
from htgs.files.fleet.kinds import PRESCHEDULED, kind_of
from htgs.files.fleet.table import Row, Table, spelling

TITLE = "GenX"
MARKS = ("Resource", "Existing_Cap_MW")
# For each role: its flag in Generators_data.csv, its own file, and a column that tells it under another name.
_ROLES = {
    "other": ("VRE_STOR", "vre_stor|electrolyzer", "Hydrogen_MWh_Per_Tonne"),
    "demand": ("FLEX", "flex_demand", "Max_Flexible_Demand_Delay"),
    "thermal": ("THERM", "thermal", "Up_Time"),
    "hydro": ("HYDRO", "hydro", "Hydro_Energy_to_Power_Ratio"),
    "store": ("STOR", "storage", "Eff_Up"),
    "variable": ("VRE", "vre", "Num_VRE_Bins"),
    "must_run": ("MUST_RUN", "must_run", "MUST_RUN"),
}


def read(tables: list[Table], fleet: Fleet) -> None:
    fleet.day["currency"] = "$"
    fleet.report.add("Converted", "Minimums, ramps and start costs from shares of a unit's size; start fuel to money")
    series = [table.timed_by("Time_Index") for table in tables if table.has("Time_Index")]
    demand = next((table for table in series if _zones(table)), None)
    # Only the fuels have a step 0, which holds their CO₂.
    fuels_first = sorted(series, key=lambda table: not table.is_called("fuels_data"))
    from_0 = (table for table in fuels_first if table.rows[0].number("Time_Index") == 0)
    prices = next((table for table in from_0 if not table.is_called(r"\w+_variability") and table is not demand), None)
    shapes = next((table for table in series if table not in (demand, prices)), None)
    co2 = prices.rows.pop(0) if prices else None
    if series:
        steps = min(len(table.rows) for table in series if table is demand or not demand)
        fleet.clock.set(steps if demand or fleet.clock.day or steps < 24 else 24)
    if demand:
        fleet.day["load_mw"] = fleet.clock.total(demand, _zones(demand))
        fleet.day["unserved_price"] = demand.rows[0].number("Voll")
    fuels: dict[str, Burns] = {}

    def fuel(name: str) -> Burns:
        if name not in fuels and prices and co2 and prices.has(name):
            fuels[name] = Burns(name, "MMBtu", level(fleet.clock.column(prices, name)), co2.get(name, 0))
        return fuels.get(name) or Burns(name, "MMBtu")

    for table in (table for table in tables if table.has(*MARKS)):
        for row in table.named_by("Resource"):
            role, size = _role(row, table), row.get("Existing_Cap_MW", 0)
            kind = kind_of(row.text("technology"), row.text("Resource_Type"), row.name)
            shape = fleet.clock.column(shapes, row.name) if size and shapes and shapes.has(row.name) else None
            if size <= 0:
                fleet.leave_out(row, "since they are options to build, with no existing capacity")
            elif role == "thermal":
                name = row.text("Fuel")
                _add_thermal(row, kind, fuel(name) if name.lower() not in ("", "none") else None, shape, fleet)
            elif role == "store":
                _add_store(row, kind, fleet)
            elif role == "hydro" and shape and (hours := row.number("Hydro_Energy_to_Power_Ratio")):
                flows = {"inflow_mw": scaled(shape, size), "min_mw": row.get("Min_Power", 0) * size}
                fleet.add_store(row, kind="hydro", max_mw=size, capacity_mwh=hours * size, **flows)
            elif role in ("hydro", "variable", "must_run"):
                output = scaled(shape or 1, size)
                kind = "hydro" if role == "hydro" else kind
                fleet.add_source(
                    row, kind, output, output if role == "must_run" and (shape or kind not in PRESCHEDULED) else 0
                )
            else:
                fleet.leave_out(row, "since flexible demand, electrolysers and co-located plants are not modelled")


def _zones(table: Table) -> list[str]:
    return [header for header in table.headers if re.fullmatch(r"(demand|load)mwz\d+", spelling(header))]


def _role(row: Row, table: Table) -> str:
    flagged = [role for role, (flag, _, _) in _ROLES.items() if row.number(flag)]
    filed = [role for role, (_, stem, _) in _ROLES.items() if table.is_called(stem)]
    told = [role for role, (_, _, column) in _ROLES.items() if row.number(column)]
    return next(iter(flagged + filed + told), "thermal")


def _add_thermal(row: Row, kind: str, fuel: Burns | None, shape: list[float] | None, fleet: Fleet) -> None:
    """Model 2 has no commitment: it is one block that is always on."""
    total, committed = row.required("Existing_Cap_MW"), (row.number("Model") or row.number("THERM")) != 2
    size = (committed and row.number("Cap_Size")) or total
    units = max(round(total / size), 1)
    if abs(units * size - total) > 0.005 * total:
        fleet.report.add("Assumed", "Existing capacity is the nearest whole number of units of Cap_Size", row.name)
    price = 0 if fuel is None else fmean(fuel.price) if isinstance(fuel.price, list) else fuel.price
    heat_rate, cost = row.get("Heat_Rate_MMBTU_per_MWh", 0), row.get("Var_OM_Cost_per_MWh", 0)
    if fuel and (captured := row.number("CO2_Capture_Fraction") or row.number("CO2_Capture_Rate")):
        disposal = row.get("CCS_Disposal_Cost_per_Metric_Ton", 0) or row.get("CO2_Capture_Cost_per_Metric_Ton", 0)
        cost += heat_rate * fuel.co2_t_per_unit * captured * disposal
        fuel = Burns(f"{fuel.name}, captured", fuel.unit, fuel.price, fuel.co2_t_per_unit * (1 - captured))
    unit: dict[str, Any] = {
        "kind": kind,
        "max_mw": size,
        "min_mw": (least := row.get("Min_Power", 0) * size),
        "ramp_up_mw": scaled(row.number("Ramp_Up_Percentage"), size),
        "ramp_down_mw": scaled(row.number("Ramp_Dn_Percentage"), size),
    }
    if segments := _fuel_segments(row):
        fleet.report.add("Converted", "Piecewise fuel use became a cost curve, at the mean fuel price", row.name)
        outputs = sorted({least, size, *(end for end, _, _ in segments if least < end < size)})
        burn = {mw: max(base + slope * mw for _, base, slope in segments) for mw in outputs}
        unit["cost_points"] = [{"mw": mw, "cost": burn[mw] * price + mw * cost} for mw in outputs]
        unit["co2_t_per_mwh"] = burn[size] / size * (fuel.co2_t_per_unit if fuel else 0)
    else:
        unit |= {"cost_linear": cost, "fuel": fuel, "heat_rate": heat_rate if fuel else None}
    if committed:
        start = row.get("Start_Cost_per_MW", 0) + row.get("Start_Fuel_MMBTU_per_MW", 0) * price
        unit |= {"start_cost": start * size, "min_up_h": row.number("Up_Time"), "min_down_h": row.number("Down_Time")}
    elif least:
        unit["status"] = "must_run"
    fleet.add_thermal(row, units, scaled(shape, size), **unit)


def _fuel_segments(row: Row) -> list[tuple[float, float, float]]:
    """Each segment's end in MW, and its line of MMBtu an hour: the value at 0 MW and the slope."""
    segments: list[tuple[float, float, float]] = []
    base = row.get("PWFU_Fuel_Usage_Zero_Load_MMBTU_per_h", 0)
    for number in count(1):
        if not (slope := row.number(f"PWFU_Heat_Rate_MMBTU_per_MWh_{number}")):
            break
        if segments:
            base += (segments[-1][2] - slope) * segments[-1][0]
        segments.append((row.get(f"PWFU_Load_Point_MW_{number}", 0), base, slope))
    return segments


def _add_store(row: Row, kind: str, fleet: Fleet) -> None:
    way_in, way_out = row.number("Eff_Up") or 1, row.number("Eff_Down") or 1
    charging = row.number("Var_OM_Cost_per_MWh_In") or row.get("Var_OM_Cost_per_MWhIn", 0)
    fleet.add_store(
        row,
        way_out=way_out,
        kind="pumped_storage" if kind in ("pumped_storage", "hydro") else "battery",
        max_mw=row.number("Existing_Cap_MW"),
        charge_mw=row.number("Existing_Charge_Cap_MW") if (row.number("Model") or row.number("STOR")) == 2 else None,
        capacity_mwh=row.number("Existing_Cap_MWh"),
        efficiency=way_in,
        cost_per_mwh=row.get("Var_OM_Cost_per_MWh", 0) + charging / (way_in * way_out),
    )
