"""A workbook gives the figures that its author meant, or says why it cannot."""

import json

import pytest
from openpyxl import Workbook

from htgs.errors import InputError
from htgs.files.scenarios import read_scenario_upload
from tests.files.workbooks import read

LOAD = [["Hour", "Load (MW)"], [1, 100], [2, 300]]
BARE = [["name", "min_mw", "max_mw"], ["Coal", 0, 200], ["Oil", 0, 300]]


def beside(rows, *columns):
    return [[*row, *more] for row, more in zip(rows, zip(*columns, strict=True), strict=True)]


UNITS = beside(BARE, ["cost_linear", 20, 50])


def book_of(**sheets):
    book = Workbook()
    book.remove(book.active)
    for title, rows in {"Load": LOAD, **sheets}.items():
        sheet = book.create_sheet(title.replace("_", " "))
        for row in rows:
            sheet.append(row)
    return book


@pytest.mark.parametrize(
    ("column", "key", "value", "says"),
    [
        (["Start cost (k$)", 1.5, 1], "start_cost", 1500, "converted from k$"),
        (["Startup costs", 90, 1], "start_cost", 90, 'was read as "Start cost"'),
        (["Minimum up time (minutes)", 90, 60], "min_up_h", 2, '1.5 h of "Coal" was rounded up to 2 h'),
        (["min_uptime_h", 4, 1], "min_up_h", 4, 'was read as "Minimum up time"'),
        (["min_up_h", "2:30", 1], "min_up_h", 3, "2.5 h"),
        (["min_down_h", "0,25", 1], "min_down_h", 1, "rounded up"),
        (["initial_h", -2.5, 0.5], "initial_h", -2, "rounded down"),
        (["Ramp up MW/min", 2, 1], "ramp_up_mw", 120, "× 60"),
        (["CO2 intensity (kg/MWh)", 900, 700], "co2_t_per_mwh", 0.9, "converted"),
    ],
)
def test_another_name_or_unit_is_read_and_told(column, key, value, says):
    got = read(book_of(Thermal=beside(UNITS, column)))
    assert getattr(got.scenario.thermal[0], key) == value
    assert says in " ".join(got.notices)


def test_a_heat_rate_and_a_price_are_brought_to_the_fuel_s_unit():
    units = beside(BARE, ["Fuel", "coal", "Oil"], ["Heat rate (BTU/kWh)", 10_000, 12_000])
    fuels = [["Name", "Unit", "Price ($/MMBtu)"], ["Coal", "GJ", 2], ["Oil", None, 15]]
    day = read(book_of(Thermal=units, Fuels=fuels)).scenario
    assert [fuel.unit for fuel in day.fuels] == ["GJ", "MMBtu"]
    costs = [unit.heat_rate * fuel.price for unit, fuel in zip(day.thermal, day.fuels, strict=True)]
    assert costs == pytest.approx([20, 180])


def test_a_row_of_units_is_converted_on_every_sheet():
    day = read(
        book_of(
            Load=[["Hour", "Load"], ["h", "GW"], [1, 0.1], [2, 0.3]],
            Thermal=[["Name", "Pmin", "Pmax", "Cost"], ["-", "kW", "kW", "€/kWh"], ["Coal", 0, 400_000, 0.02]],
            Energy_storage=[
                ["Name", "Capacity (MW)", "Energy", "Efficiency"],
                [None, "MW", "GWh", "%"],
                ["B", 50, 0.2, 90],
            ],
            Limits=[["Name", "Measure", "Maximum total"], ["text", "text", "kt"], ["Cap", "co2_t", 2]],
        )
    ).scenario
    (unit,), (store,) = day.thermal, day.energy_storage
    assert (day.load_mw, unit.max_mw, unit.cost_linear, day.limits[0].max_total) == ([100, 300], 400, 20, 2000)
    assert (store.max_mw, store.capacity_mwh, store.efficiency) == (50, 200, 0.9)


@pytest.mark.parametrize(
    ("heading", "number", "number_format"),
    [
        *(("Losses (%)", 0.5, label) for label in ('0.0"%"', r"0.0\%", "0.0_%", "0.0*%", '0.0" % of load"', "[$%]0.0")),
        ("Losses", 0.5, '0.0" %"'),
        ("Losses", 0.005, "0.000_%"),
        ("Losses (%)", 0.005, '0.0%" lost"'),
    ],
)
def test_a_percent_sign_that_is_only_a_label(heading, number, number_format):
    book = book_of(Scenario=[[heading], [number]], Thermal=UNITS)
    book["Scenario"]["A2"].number_format = number_format
    assert read(book).scenario.loss_fraction == 0.005


def test_a_unit_in_a_number_s_format_is_heeded():
    book = book_of(Thermal=UNITS)
    book["Thermal"]["C2"].number_format = '0 "MW"'
    assert read(book).scenario.thermal[0].max_mw == 200
    book["Thermal"]["C2"].number_format = '0 "kW"'
    with pytest.raises(InputError, match=r"cell C2.*'200 kW'"):
        read(book)


STORE = [["name", "max_mw", "capacity_mwh"], ["B", 50, 200]]
LOSSES = {
    "Kosten": {"Thermal": beside(BARE, ["Kosten", 20, 50])},
    '"b"': {"Thermal": beside(BARE, ["b", 20, 50])},
    "cell D1": {"Thermal": beside(BARE, [None, 20, 50])},
    "Fuel cost": {"Thermal": beside(BARE, ["Variable cost", 2, 3], ["Fuel cost", 18, 47])},
    "Marginal cost": {"Thermal": beside(BARE, ["cost_linear", 20, None], ["Marginal cost", None, 50])},
    "Running cost": {"Thermal": beside(BARE, ["Running cost", 20, 50], ["Variable cost", 2, 3])},
    '"c2"': {"Thermal": beside(UNITS, ["c2", 0.1, 0.2])},
    "is in $/h, so it cannot be": {"Thermal": beside(BARE, ["Cost ($/h)", 900, 100])},
    "a heat rate needs a fuel": {"Thermal": beside(BARE, ["Heat rate", 9, 12], ["Fuel", "coal", "oil"])},
    "Tarif": {"Thermal": beside(BARE, ["Tarif", "#REF!", "#REF!"])},
    '"Von"': {"Thermal": UNITS, "Outages": [["Name", "Unit", "Von"], ["Repair", "Oil", 2]]},
    "headings that run down": {"Thermal": UNITS, "Scenario": [["Reserve", 10]]},
    'rows for the sheet "Scenario"': {"Thermal": UNITS, "Settings": [["Reserve", "Losses"], [10, 0.03]]},
    'sheet "Speicher"': {"Thermal": UNITS, "Speicher": [["Name", "Leistung (MW)"], ["B", 5]]},
    '"Period" holds parts': {"Load": [["Period", "Load (MWh)"], *enumerate([50] * 48, 1)], "Thermal": UNITS},
    "holds units": {"Thermal": beside(UNITS, ["Measured in", "kW", "MW"])},
    "SU cost": {"Thermal": beside(UNITS, ["SU cost", 900, 100])},
    "Ramp rate": {"Thermal": beside(UNITS, ["Ramp rate", 10, 10])},
    "Must run": {"Thermal": beside(UNITS, ["Must run", "yes", "no"])},
    "Number of units": {"Thermal": beside(UNITS, ["Number of units", 2, 4])},
    "Reserve down": {"Scenario": [["Name", "Reserve down"], ["Day", 10]], "Thermal": UNITS},
    'sheet "Costs"': {"Thermal": BARE, "Costs": [["Plant", "Per MWh"], ["Coal", 20], ["Oil", 50]]},
    "Preis": {"Thermal": UNITS, "Fuels": [["Name", "Preis"], ["Gas", 9]]},
    "Leistung": {"Thermal": [["Name", "Mindestlast", "Leistung"], ["Coal", 0, 200]]},
    "Kraftwerk": {"Thermal": [["Kraftwerk", "Nennleistung"], ["Coal", 200]]},
    "Einfuhr": {"Thermal": UNITS, "Trade": [["Name", "Einfuhr"], ["North", 200]]},
    'did you mean "Thermal"': {"Generators": UNITS},
    'did you mean "Energy storage"': {"Thermal": UNITS, "Batteries": STORE},
    'sheet "Sheet1": holds rows for the sheet "Thermal"': {"Thermal": UNITS[:1], "Sheet1": UNITS},
    'sheet "New": holds rows': {"Thermal": UNITS[:2], "New": [UNITS[0], UNITS[2]]},
    'sheet "Anlagen"': {"Anlagen": [["Kraftwerk", "Nennleistung"], ["Coal", 200]]},
    "stands above its header": {"Thermal": [UNITS[1], UNITS[0], UNITS[2]]},
    "parts of hours": {"Load": [["Timestamp", "Load"], ["00:00", 50], ["00:30", 50]], "Thermal": UNITS},
    "for 90%, type that": {"Thermal": UNITS, "Energy_storage": beside(STORE, ["Efficiency (%)", 0.9])},
    "cannot be read as t/MWh": {
        "Thermal": beside(BARE, ["Fuel", "Coal", "Coal"], ["Heat rate (GJ/MWh)", 10, 12]),
        "Fuels": [["Name", "Unit", "Price"], ["Coal", "t", 90]],
    },
}


@pytest.mark.parametrize("says", LOSSES)
def test_what_would_be_lost_is_refused_by_name(says):
    with pytest.raises(InputError) as raised:
        read(book_of(**LOSSES[says]))
    assert says in str(raised.value)
    assert 'did you mean "Reserve' not in str(raised.value)


def test_what_is_no_rule_or_is_marked_is_passed_over():
    others = ["Start year", 1990, 2001], ["Capital cost ($/kW)", 900, 400], ["# Fuel cost", 18, 47], ["Bus", 7, 9]
    book = book_of(Thermal=beside(UNITS, *others), Backup=UNITS, **{"#Ideas": [UNITS[0], ["Wave", 0, 5, 1]]})
    got = read(book)
    assert (got.scenario, len(got.notices)) == (read(book_of(Thermal=UNITS)).scenario, 4)


def test_a_total_is_no_plant_though_it_fills_every_column():
    got = read(book_of(Thermal=[*UNITS, ["Total fleet", 0, 500, 35], ["Average", 0, 250, 35]]))
    assert [unit.name for unit in got.scenario.thermal] == ["Coal", "Oil"]


def test_a_footnote_that_is_merged_across_the_table_is_no_plant():
    book = book_of(Thermal=[*UNITS, ["Source: our own records"]])
    book["Thermal"].merge_cells("A4:D4")
    assert [unit.name for unit in read(book).scenario.thermal] == ["Coal", "Oil"]


def test_a_limit_s_members_in_another_letter_case():
    units = beside(UNITS, ["Kind", "coal", "Gas turbine"])
    day = read(
        book_of(Thermal=units, Limits=[["Name", "Members", "max_total"], ["Cap", "Gas Turbine; OIL", 9]])
    ).scenario
    assert day.limits[0].members == ["gas_turbine", "Oil"]


def test_name_size_and_cost_are_enough():
    got = read(book_of(Thermal=[["Name", "MW", "Cost/MWh"], ["Coal", 400, 20]]))
    assert got.scenario.to_dict()["thermal"] == [{"name": "Coal", "min_mw": 0, "max_mw": 400, "cost_linear": 20}]
    assert "was taken as 0" in got.notices[0]


def test_a_limit_may_be_called_total():
    day = read(book_of(Thermal=UNITS, Limits=[["Name", "max_total"], ["Gas", 500], ["Total", 900]])).scenario
    assert [limit.name for limit in day.limits] == ["Gas", "Total"]


def test_a_blank_cost_is_pointed_out():
    (notice,) = read(book_of(Thermal=beside(BARE, ["cost_linear", 20, None]))).notices
    assert notice.startswith('No running cost or price is given for "Oil"')


def test_a_row_of_units_may_name_only_the_currency():
    got = read(book_of(Thermal=[UNITS[0], [None, "MW", "MW", "$"], *UNITS[1:]]))
    assert [unit.cost_linear for unit in got.scenario.thermal] == [20, 50]


@pytest.mark.parametrize("order", [1, -1])
def test_a_note_on_the_peak_hour_does_not_cost_that_hour(order):
    load = [row[::order] for row in (["Load (MW)", "Note"], [100, "night"], [300, "evening peak"], [200, "late"])]
    assert read(book_of(Load=load, Thermal=UNITS)).scenario.load_mw == [100, 300, 200]


def test_names_and_choices_in_json_may_differ_in_case_and_spacing():
    unit = {"name": "Coal A", "min_mw": 0, "max_mw": 9, "status": "Must run", "fuel": "hard  COAL ", "heat_rate": 9}
    day = {"load_mw": [1], "thermal": [unit], "fuels": [{"name": "Hard coal", "price": 2}]}
    day["limits"] = [{"name": "Cap", "members": ["coal a"], "max_total": 5}]
    got = read_scenario_upload(json.dumps(day).encode(), "day.json").scenario
    assert (got.thermal[0].status, got.thermal[0].fuel, got.limits[0].members) == ("must_run", "Hard coal", ["Coal A"])
    day["fuels"].append({"name": "HARD COAL", "price": 3})
    with pytest.raises(InputError, match="no fuel is named"):
        read_scenario_upload(json.dumps(day).encode(), "day.json")


def test_part_hours_in_json():
    unit = {"name": "Coal", "min_mw": 0, "max_mw": 200, "min_up_h": 4.5}
    got = read_scenario_upload(json.dumps({"load_mw": [1], "thermal": [unit]}).encode(), "day.json")
    assert got.scenario.thermal[0].min_up_h == 5
    assert got.notices == ('Minimum up time counts whole hours, so 4.5 h of "Coal" was rounded up to 5 h.',)


@pytest.mark.parametrize("hour", [0, 5])
def test_an_empty_row_among_unnumbered_hours_moves_none(hour):
    loads = [[100 + each] for each in range(24)]
    spaced = [["Load (MW)"], *loads[:hour], [], *loads[hour:]]
    assert list(read(book_of(Load=spaced, Thermal=UNITS)).scenario.load_mw) == [*range(100, 124)]
    del spaced[hour + 2]
    with pytest.raises(InputError, match=f"cell A{hour + 2}.*leaves 23 hours"):
        read(book_of(Load=spaced, Thermal=UNITS))


def test_the_points_of_a_plant_that_is_named_like_a_total_may_add_up():
    units = [BARE[0], ["Refinery Total", 100, 300]]
    points = [["name", "mw", "cost"], *(["Refinery Total", mw, mw * 20] for mw in (100, 200, 300))]
    (unit,) = read(book_of(Thermal=units, Cost_points=points)).scenario.thermal
    assert [point.mw for point in unit.cost_points] == [100, 200, 300]
