"""Tables of no known layout, and the limits on all."""

import gzip
import json
from io import BytesIO

import openpyxl
import pytest
from pytest import approx

import htgs
from htgs.errors import InputError
from htgs.files.fleet import FleetFiles
from htgs.files.limits import MAX_FILE_BYTES
from htgs.files.scenarios import read_scenario_upload
from htgs.files.workbook.blank import blank_workbook
from tests.cli_support import run_cli
from tests.fleet.support import hourly_cost, read
from tests.support import ROOT

STATIONS = ROOT / "tests" / "data" / "fleet" / "stations.csv"


def one_unit(**columns):
    """Each column is given by its key, as a header and a cell."""
    columns = {"name": ("Plant", "A"), "max_mw": ("Size (MW)", 200)} | columns
    text = "\n".join(",".join(str(pair[part]) for pair in columns.values()) for part in (0, 1))
    return read({"units.csv": text}, {header: key for key, (header, _) in columns.items()}).scenario


def test_the_proposals_are_printed_and_read_the_table(tmp_path):
    refused = run_cli("read-fleet", STATIONS, "--out", tmp_path / "day.json")
    assert refused.status == 2
    assert '--map "Ramp rate (MW/min)=ramp_mw"' in refused.err
    with pytest.warns(UserWarning) as warned:
        day = htgs.read_fleet(STATIONS, mapping=dict(FleetFiles.at([STATIONS]).proposal()))
    assert "Ignored: Columns of stations.csv: Owner." in [str(each.message) for each in warned]
    coal, (store,) = day.thermal[0], day.energy_storage
    assert (coal.min_mw, coal.ramp_up_mw, coal.ramp_down_mw, hourly_cost(day, coal, 400)) == (160, 120, 120, 9200)
    assert (store.kind, store.capacity_mwh, store.efficiency) == ("pumped_storage", 600, 0.78)


@pytest.mark.parametrize(
    ("key", "header", "cell", "value"),
    [
        ("max_mw", "Size (kW)", 1500, 1.5),
        ("min_mw", "Least (%)", 25, 50),
        ("min_mw", "Least", "25%", 50),
        ("min_mw", "Least (p.u.)", 0.25, 50),
        ("ramp_up_mw", "Ramp (%/min)", 0.5, 60),
        ("start_cost", "Start (EUR/MW)", 30, 6000),
        ("start_cost", "Start (k$)", 3, 3000),
        ("cost_linear", "Cost ($/kWh)", 0.05, 50),
        ("min_up_h", "Up (min)", 90, 2),
        ("co2_t_per_mwh", "CO2 (kg/MWh)", 400, 0.4),
    ],
)
def test_a_column_is_converted_from_its_header(key, header, cell, value):
    assert getattr(one_unit(**{key: (header, cell)}).thermal[0], key) == approx(value)


@pytest.mark.parametrize(
    ("price", "burn", "cost"),
    [
        (("P ($/GJ)", 5), {"heat_rate": ("H (BTU/kWh)", 10_000)}, 52.7528),
        (("P ($/MMBtu)", 5), {"heat_rate": ("H", 10_000)}, 50),
        (("P", 5), {"heat_rate": ("H (kJ/kWh)", 9000)}, 45),
        (("P (€/MWh)", 30), {"heat_rate": ("H (GJ/MWh)", 7.2)}, 60),
        (("P (€/MWh)", 30), {"efficiency": ("E (%)", 50)}, 60),
        (("P ($/GJ)", 5), {"efficiency": ("E", 0.4)}, 45),
        (("P ($/t)", 100), {"heat_rate": ("H (kg/MWh)", 350)}, 35),
        (("P ($/MWh)", 30), {}, 30),
    ],
)
def test_a_fuel_price_and_a_heat_rate_meet_in_one_unit(price, burn, cost):
    day = one_unit(fuel_price=price, **burn)
    assert hourly_cost(day, day.thermal[0], 1) == approx(cost, abs=1e-4)


@pytest.mark.parametrize(
    ("header", "cell"), [("E (%)", 80), ("E (%)", 0.8), ("E", 80), ("E", 0.8), ("E", "80%"), ("E (%)", "80%")]
)
def test_an_efficiency_is_a_fraction_however_it_is_written(header, cell):
    (store,) = one_unit(capacity_mwh=("Storage (h)", 3), efficiency=(header, cell)).energy_storage
    assert (store.capacity_mwh, store.efficiency) == (600, approx(0.8))


@pytest.mark.parametrize(
    ("columns", "words"),
    [
        ({"max_mw": ("Size (MWh)", 5)}, "is in MWh, which cannot be read as MW"),
        ({"min_mw": ("Least", 300)}, 'units.csv, line 2, thermal, "A", min_mw: 300 is above'),
        ({"fuel_price": ("P ($/GJ)", 5)}, "no heat rate or efficiency"),
        ({"cost_lineer": ("Cost", 5)}, "did you mean cost_linear"),
        ({"units": ("N", 1e9)}, "more than 5,000 rows"),
        ({"units": ("N", 1.5)}, "cannot stand for 1.5 units"),
    ],
)
def test_what_cannot_be_read_is_refused_with_its_cause(columns, words):
    with pytest.raises(InputError, match=words):
        one_unit(**columns)


def test_names_stay_text_and_totals_are_no_plants():
    text = "name,max_mw,cost_linear,Start $\n=1+1,10,1,5\n<b>007</b>,20,2,5\n007,30,3,5\n007,40,4,5\nTotal,100,,"
    imported = read({"units.csv": text})
    assert [unit.name for unit in imported.scenario.thermal] == ["=1+1", "<b>007</b>", "007", "007 (4)"]
    assert any("look like costs" in line and "Start $" in line for line in imported.report.lines())


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"", "is empty"),
        (b'{"a":' * 30 + b"1" + b"}" * 30, "nested too deeply"),
        (gzip.compress(b" " * (MAX_FILE_BYTES + 1), 1), "too large"),
        (b"\x1f\x8bno", "damaged"),
        (b"name,max_mw\n" + b"".join(b"u%d,1\n" % n for n in range(5001)), "more than 5,000 rows"),
        (b"name,max_mw,max_mw\na,1,2", "two columns headed"),
        (json.dumps([1]).encode(), "A scenario is a set of keys"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_the_limits_hold(content, words):
    with pytest.raises(InputError, match=words):
        read({"units": content})


def test_the_blank_workbook_reads_back_once_it_is_filled_in():
    book = openpyxl.load_workbook(BytesIO(blank_workbook()))
    assert max(sheet.max_column for sheet in book) == 5
    for row in range(2, 26):
        book["Load"].cell(row, 2, 100)
    for sheet, cells in {"Thermal": ("Coal", 200, 10), "Energy storage": ("Battery", 10, 40, 0.9)}.items():
        for column, value in enumerate(cells, 1):
            book[sheet].cell(2, column, value)
    book.save(filled := BytesIO())
    day = read_scenario_upload(filled.getvalue(), "mine.xlsx").scenario
    assert (day.load_mw, day.thermal[0].cost_linear, day.energy_storage[0].capacity_mwh) == ([100] * 24, 10, 40)
    assert read({"mine.xlsx": filled.getvalue()}).scenario == day


A, B, C = "A,600,20", "B,1200,30", "C,85.5,90"


@pytest.mark.parametrize(
    "rows",
    [
        [A, B, "Coal total,1800,", C, "Oil total,85.5,"],
        ["Total coal,1800,", A, B, "Total oil,85.5,", C],
        ["Total fleet,1885.5,", A, B, C],
        [A, B, C, "All stations,1885.5,29.5"],
        [A, B, C, "Razem,1885.5,29.5"],
        [A, B, C, "Installed capacity,1885.5,"],
        ["1,2,3", A, B, C],
        ["(1),(2),(3)", A, B, C],
        [":--,--:,--:", A, B, C],
        ["A,600000,20", "B,1200000,30", "C,85500,90", "", "Capacities in kW"],
    ],
)
def test_totals_column_numbers_and_footnotes_are_no_plants(rows):
    mapping = {"Plant": "name", "Size": "max_mw", "Cost (zł/MWh)": "cost_linear"}
    day = read({"units.csv": "\n".join([",".join(mapping), *rows])}, mapping).scenario
    assert [(unit.max_mw, unit.cost_linear) for unit in day.thermal] == [(600, 20), (1200, 30), (85.5, 90)]


def test_plants_that_only_look_like_totals_are_kept():
    rows = ["name,max_mw,cost_linear", "Total Energies 1,70,", A, B, "All Saints,1800,", "Refinery Total,90,"]
    assert [unit.max_mw for unit in read({"units.csv": "\n".join(rows)}).scenario.thermal] == [70, 600, 1200, 1800, 90]
