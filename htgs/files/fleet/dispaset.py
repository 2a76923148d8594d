"""Dispa-SET's table of power plants. Its percentages are written as fractions, and it holds no fuel prices."""

from htgs.files.fleet.fleet import Burns, Fleet, scaled
from htgs.files.fleet.kinds import PRESCHEDULED, STORES
from htgs.files.fleet.table import Row, Table

TITLE = "Dispa-SET"
MARKS = ("PowerCapacity", "Technology", "Fuel")
_TECHNOLOGIES = {
    "COMC": "combined_cycle",
    "GTUR": "gas_turbine",
    "HROR": "run_of_river",
    "HDAM": "hydro",  # its inflow is in another file, and without one a reservoir gives nothing
    "HPHS": "pumped_storage",
    "WAVE": "hydro",
    **dict.fromkeys(("WTON", "WTOF"), "wind"),
    **dict.fromkeys(("PHOT", "SCSP"), "solar"),
    **dict.fromkeys(("BATS", "BEVS", "CAES"), "battery"),
}
_NOT_POWER = ("P2HT", "P2GS", "THMS", "ABHP", "ASHP", "GSHP", "HYHP", "WSHP", "REHE", "HOBO", "SOTH", "GETH", "H2ST")
_FUELS = {
    "BIO": "biomass",
    "GAS": "gas",
    "GEO": "geothermal",
    "HRD": "coal",
    "HYD": "hydrogen",
    "LIG": "lignite",
    "NUC": "nuclear",
    "OIL": "oil",
    "PEA": "peat",
    "SUN": "solar",
    "WAT": "hydro",
    "WIN": "wind",
    "WST": "waste",
}


def read(tables: list[Table], fleet: Fleet) -> None:
    fleet.day["currency"] = "€"
    fleet.report.add("Converted", "Minimums and ramps from shares of capacity, and efficiencies to heat rates")
    for row in (row for table in tables if table.has(*MARKS) for row in table.named_by("Unit", table.headers[0])):
        technology, fuel = row.text("Technology").upper(), _FUELS.get(row.text("Fuel").upper(), row.text("Fuel"))
        kind = _TECHNOLOGIES.get(technology, fuel or "thermal")
        size, count = row.get("PowerCapacity", 0), row.get("Nunits", 1)
        if technology in _NOT_POWER:
            fleet.leave_out(row, "since they make or hold heat or gas")
        elif kind in STORES or (technology == "HDAM" and row.number("STOMaxChargingPower")):
            fleet.add_store(
                row,
                count,
                way_out=row.number("Efficiency") or 1,
                kind=kind if kind in STORES else "pumped_storage",
                max_mw=size,
                charge_mw=row.number("STOMaxChargingPower"),
                capacity_mwh=row.number("STOCapacity"),
                efficiency=row.number("STOChargingEfficiency") or None,
            )
        elif kind in PRESCHEDULED:
            fleet.add_source(row, kind, size, count=count)
        else:
            _add_thermal(row, kind, fuel, size, count, fleet)


def _add_thermal(row: Row, kind: str, fuel: str, size: float, count: float, fleet: Fleet) -> None:
    efficiency = row.number("Efficiency")
    if row.text("CHPType"):
        fleet.report.add("Ignored", "The heat of combined heat and power plants", row.name)
    fleet.add_thermal(
        row,
        count,
        kind=kind,
        max_mw=size,
        min_mw=scaled(row.number("PartLoadMin"), size),
        fuel=Burns(fuel or kind, "MWh") if efficiency else None,
        heat_rate=1 / efficiency if efficiency else None,
        co2_t_per_mwh=row.number("CO2Intensity"),
        cost_fixed=row.number("NoLoadCost") or scaled(row.number("NoLoadCost_pu"), size),
        start_cost=row.number("StartUpCost") or scaled(row.number("StartUpCost_pu"), size),
        min_up_h=row.number("MinUpTime"),
        min_down_h=row.number("MinDownTime"),
        ramp_up_mw=scaled(row.number("RampUpRate"), 60 * size),
        ramp_down_mw=scaled(row.number("RampDownRate"), 60 * size),
    )
