import pytest

from htgs.files.tabular import conversion, split_heading


@pytest.mark.parametrize(
    ("written", "wanted", "factor"),
    [
        ("kW", "MW", 0.001),
        ("gw", "MW", 1000),
        ("万kW", "MW", 10),
        ("MWe", "MW", 1),
        ("GWh", "MWh", 1000),
        ("MW/Min", "MW/h", 60),
        ("MW per minute", "MW/h", 60),
        ("MW", "MW/h", 1),
        ("%", "fraction", 0.01),
        ("p.u.", "fraction", 1),
        ("%/min", "fraction/h", 0.6),
        ("minutes", "h", 1 / 60),
        ("days", "h", 24),
        ("BTU/kWh", "MMBtu/MWh", 0.001),
        ("BTU/kWh", "GJ/MWh", 0.001055056),
        ("kJ/kWh", "GJ/MWh", 0.001),
        ("MMBTU/hr", "GJ/h", 1.055056),
        ("$/MMBtu", "money/GJ", 1 / 1.055056),
        ("R/GJ", "money/GJ", 1),
        ("NT$/kWh", "money/MWh", 1000),
        ("ct/kWh", "money/MWh", 10),
        ("per MWh", "money/MWh", 1),
        ("EUR/MW²h", "money/MW²h", 1),
        ("$/MW^2", "money/MW²h", 1),
        ("$", "money/h", 1),
        ("k€", "money", 1000),
        ("M$", "money", 1e6),
        ("thousand USD", "money", 1000),
        ("kg CO2/MWh", "t/MWh", 0.001),
        ("gCO₂/kWh", "t/MWh", 0.001),
        ("lb/MMBtu", "t/GJ", 0.000429923),
        ("hm³", "1000 m³", 1000),
        ("10³ m³", "1000 m³", 1),
        ("cms", "m³/s", 1),
        ("MW/(m3/s)", "MW/(m³/s)", 1),
        ("MWh", "MW", None),
        ("MW", "MWh", None),
        ("$/kW/yr", "money/h", None),
        ("$/MW", "money", None),
        ("MBtu", "GJ", None),  # a thousand to some, and a million to others
        ("MIO", "money", None),
        ("MBTU", "money", None),
        ("%", "MW", None),
        ("net", "MW", None),
    ],
)
def test_a_unit_is_converted_or_refused(written, wanted, factor):
    assert conversion(written, wanted) == (factor and pytest.approx(factor, rel=1e-6))


@pytest.mark.parametrize(
    ("heading", "label", "unit"),
    [
        ("Max Ramp Up (MW/min)", "Max Ramp Up", "MW/min"),
        ("Ramp Rate MW/Min", "Ramp Rate", "MW/Min"),
        ("Fuel Price $/MMBTU", "Fuel Price", "$/MMBTU"),
        ("Capacity [kW]", "Capacity", "kW"),
        ("Var_OM_Cost_per_MWh", "Var_OM_Cost", "per_MWh"),
        ("Min Up Time Hr", "Min Up Time", "Hr"),
        ("Up time, min", "Up time", "min"),
        ("Losses%", "Losses", "%"),
        ("Cost EUR/MWh", "Cost", "EUR/MWh"),
        ("Output min", "Output min", ""),
        ("GEN UID", "GEN UID", ""),
    ],
)
def test_a_heading_s_unit(heading, label, unit):
    assert split_heading(heading) == (label, unit)
