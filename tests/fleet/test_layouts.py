"""A small file of each layout, with the figures worked out on paper."""

import gzip
import json
import re

import pytest
from pytest import approx

from htgs.errors import InputError
from htgs.scenario.unsettled import accepted, unsettled
from tests.cli_support import run_cli
from tests.fleet.support import hourly_cost, read


def said(imported, section):
    return " ".join(imported.report.sections()[section])


def series(header, rows):
    return "\n".join([header, *(",".join(map(str, row)) for row in rows)])


RTS = {
    "gen.csv": """GEN UID,Unit Type,Fuel,PMax MW,PMin MW,Min Down Time Hr,Ramp Rate MW/Min,Start Time Cold Hr,\
Start Time Warm Hr,Start Time Hot Hr,Start Heat Cold MBTU,Start Heat Warm MBTU,Start Heat Hot MBTU,Fuel Price $/MMBTU,\
Output_pct_1,Output_pct_2,Output_pct_3,HR_avg_0,HR_incr_1,HR_incr_2,HR_incr_3,VOM,Storage Roundtrip Efficiency
1_STEAM,STEAM,Coal,100,40,2.5,0.5,10,5,1,300,200,100,2,0.7,1,NA,12000,9000,10000,NA,1,0
2_WIND,WIND,Wind,80,0,0,80,0,0,0,0,0,0,0,0,0,NA,0,0,0,NA,0,0
3_STORAGE,STORAGE,Storage,20,0,0,20,0,0,0,0,0,0,0,0,0,NA,0,0,0,NA,0,90""",
    "storage.csv": "GEN UID,Max Volume GWh,position\n3_STORAGE,0.06,head\n3_STORAGE,9,tail",
    "load.csv": series("Year,Month,Day,Period,1,2", [(2020, 1, 1 + h // 24, h % 24 + 1, h, 10) for h in range(192)]),
    "wind.csv": series("Year,Month,Day,Period,2_WIND", [(2020, 1, 1 + h // 24, h % 24 + 1, h % 7) for h in range(192)]),
    "branch.csv": "UID,From Bus,To Bus\nA1,101,102",
}


def test_rts_gmlc():
    imported = read(RTS, day=2)
    day = imported.scenario
    (unit,), (wind,), (store,) = day.thermal, day.prescheduled, day.energy_storage
    assert [(point.mw, point.cost) for point in unit.cost_points] == [(40, 1000), (70, 1570), (100, 2200)]
    assert (unit.kind, unit.min_down_h, unit.ramp_down_mw, unit.start_cost) == ("coal", 3, 30, 200)
    assert (unit.warm_after_h, unit.warm_start_cost, unit.cold_after_h, unit.cold_start_cost) == (5, 400, 10, 600)
    assert (store.capacity_mwh, store.efficiency) == (60, 0.9)
    assert (day.load_mw, wind.mw) == ([h + 10 for h in range(24, 48)], [h % 7 for h in range(24, 48)])
    assert all(words in said(imported, "Ignored") for words in ("branch.csv", "Lines and buses", "all but day 2"))
    assert unsettled(day) == []
    with pytest.raises(InputError, match="there is no day 9"):
        read(RTS, day=9)


PYPSA = {
    "generators.csv": """name,bus,carrier,p_nom,marginal_cost,committable,p_min_pu,\
min_up_time,ramp_limit_up,efficiency,active
Coal,a,coal,100,20,True,0.4,5,0.1,0.4,True
Gas,a,gas,50,,False,0.2,9,inf,,True
Old,a,coal,70,20,True,0,0,,,False
Mill,a,onwind,30,0,False,0,0,,,True""",
    "carriers.csv": "name,co2_emissions\ncoal,0.34",
    "storage_units.csv": """name,bus,carrier,p_nom,max_hours,p_min_pu,efficiency_dispatch,cyclic_state_of_charge
Dam,a,hydro,10,100,0,0.9,True""",
    "links.csv": "name,bus0,bus1,p_nom\nCable,a,b,500",
    "loads.csv": "name,bus,p_set\nTown,a,\nWorks,a,5",
    "snapshots.csv": series(",snapshot", [(i, f"2030-01-01 0{i // 2}:{i % 2 * 3}0:00") for i in range(4)]),
    "loads-p_set.csv": series(",Town", enumerate((60, 80, 100, 120))),
    "generators-p_max_pu.csv": series(",Mill,Coal", [(0, 0.1, 1), (1, 0.3, 1), (2, 1, 0.5), (3, 1, 0.5)]),
    "generators-marginal_cost.csv": series(",Gas", enumerate((40, 40, 60, 60))),
    "storage_units-inflow.csv": series(",Dam", enumerate((10, 10, 20, 20))),
}


def test_pypsa_in_half_hours(tmp_path):
    for name, text in PYPSA.items():
        (tmp_path / name).write_text(text, encoding="utf-8")
    outcome = run_cli("read-fleet", tmp_path, "--out", tmp_path / "day.json")
    assert outcome.status == 0
    assert all(words in outcome.err for words in ("not active: Old", "links.csv", "Steps of 30 minutes"))
    day = read({"day.json": (tmp_path / "day.json").read_bytes()}).scenario
    (coal, gas), (dam,) = day.thermal, day.energy_storage
    assert (day.load_mw, day.prescheduled[0].mw, day.available_mw(coal)) == ([75, 115], [6, 30], [100, 50])
    assert (coal.min_mw, coal.min_up_h, coal.ramp_up_mw, coal.start_mw, coal.co2_t_per_mwh) == (40, 3, 20, 100, 0.85)
    assert (gas.status, gas.min_up_h, gas.heat_rate, day.fuels[0].price) == ("must_run", 1, 1, [40, 60])
    assert (dam.kind, dam.max_charge_mw, dam.capacity_mwh, dam.inflow_mw) == ("hydro", 0, 900, [9, 18])


GENX = {
    "Generators_data.csv": """Resource,THERM,VRE,STOR,FLEX,Existing_Cap_MW,Existing_Cap_MWh,Cap_Size,\
Var_OM_Cost_per_MWh,Start_Cost_per_MW,Start_Fuel_MMBTU_per_MW,Heat_Rate_MMBTU_per_MWh,\
Fuel,Min_Power,Ramp_Up_Percentage,Eff_Up,Eff_Down
gas_cc,1,0,0,0,210,0,100,2,50,2,7,NG,0.4,0.5,1,1
block,2,0,0,0,500,0,1,9,0,0,0,None,0.1,1,1,1
new_cc,1,0,0,0,0,0,100,2,50,2,7,NG,0.4,0.5,1,1
solar_pv,0,1,0,0,40,0,0,0,0,0,9,None,0,1,1,1
battery,0,0,1,0,10,40,0,0,0,0,0,None,0,1,0.9,0.8
ev,0,0,0,1,10,0,0,0,0,0,0,None,0,1,1,1""",
    "Fuels_data.csv": "Time_Index,NG,None\n0,0.05,0\n1,3,0\n2,5,0",
    "Load_data.csv": "Voll,Time_Index,Load_MW_z1,Load_MW_z2\n9000,1,100,20\n,2,200,30",
    "Generators_variability.csv": "Time_Index,solar_pv,gas_cc\n1,0,1\n2,0.5,1",
}


def test_genx():
    imported = read(GENX)
    day = imported.scenario
    unit, _, block = day.thermal
    assert [each.name for each in day.thermal] == ["gas_cc 1", "gas_cc 2", "block"]
    assert (unit.min_mw, unit.ramp_up_mw, unit.start_cost, hourly_cost(day, unit, 100)) == (40, 50, 5800, 2300)
    assert (block.max_mw, block.status, day.fuels[0].price, day.fuels[0].co2_t_per_unit) == (
        500,
        "must_run",
        [3, 5],
        0.05,
    )
    assert (day.load_mw, day.unserved_price, day.prescheduled[0].mw) == ([120, 230], 9000, [0, 20])
    assert (day.energy_storage[0].capacity_mwh, day.energy_storage[0].efficiency) == (32, 0.72)
    assert all(name in said(imported, "Ignored") for name in ("new_cc", "ev"))


def test_genx_piecewise_fuel_use():
    thermal = """Resource,Existing_Cap_MW,Cap_Size,Min_Power,Fuel,Heat_Rate_MMBTU_per_MWh,\
PWFU_Fuel_Usage_Zero_Load_MMBTU_per_h,PWFU_Heat_Rate_MMBTU_per_MWh_1,PWFU_Load_Point_MW_1,\
PWFU_Heat_Rate_MMBTU_per_MWh_2,PWFU_Load_Point_MW_2\ncc,100,100,0.2,NG,99,40,6,60,8,100"""
    (unit,) = read({"Thermal.csv": thermal, "Fuels_data.csv": GENX["Fuels_data.csv"]}).scenario.thermal
    assert [(point.mw, point.cost) for point in unit.cost_points] == [(20, 640), (60, 1600), (100, 2880)]


DISPASET = """Unit,PowerCapacity,Nunits,Technology,Fuel,Efficiency,MinUpTime,RampUpRate,StartUpCost_pu,PartLoadMin,\
STOCapacity,STOMaxChargingPower,STOChargingEfficiency
Steam,200,2,STUR,HRD,0.4,0,0.005,60,0.3,,,
Lake,50,1,HPHS,WAT,0.9,0,1,0,0,300,40,0.8
Pump,30,1,P2HT,OTH,3,0,1,0,0,,,
Mills,90,1,WTON,WIN,1,0,1,0,0,,,"""


def test_dispaset_is_flagged_until_it_is_settled():
    day = read({"plants.csv": DISPASET}).scenario
    unit, store = day.thermal[1], day.energy_storage[0]
    assert (unit.name, unit.min_mw, unit.ramp_up_mw, unit.start_cost, unit.heat_rate) == ("Steam 2", 60, 60, 12000, 2.5)
    assert (store.capacity_mwh, store.charge_mw, store.efficiency, day.load_mw) == (270, 40, 0.72, [0] * 24)
    assert [(gap.table, gap.names) for gap in unsettled(day)] == [("fuels", ["coal"]), ("prescheduled", ["Mills"])]
    priced = day.model_copy(update={"fuels": [day.fuels[0].model_copy(update={"price": 9})]})
    assert [gap.table for gap in unsettled(priced)] == ["prescheduled"]
    assert unsettled(accepted(day)) == []


def test_a_reservoir_that_is_not_scheduled_and_links_and_stores_are_named():
    dam = read({"plants.csv": DISPASET + "\nDam,80,1,HDAM,WAT,0.9,0,1,0,0,9000,0,"})
    assert "with no reservoir to schedule: Dam." in said(dam, "Converted")
    river = read({"gen.csv": "GEN UID,Unit Type,PMax MW\n1_HYDRO,HYDRO,50"})
    assert "with no reservoir to schedule: 1_HYDRO." in said(river, "Converted")
    others = {"links.csv": "name,bus0,bus1,p_nom\nCable,a,b,9", "stores.csv": "name,bus,e_nom\nTank,a,9"}
    ignored = said(read(PYPSA | others), "Ignored")
    assert re.search(r"Links, [^:]*: Cable\.", ignored) and re.search(r"Stores, [^:]*: Tank\.", ignored)


@pytest.mark.parametrize(
    "load",
    [
        "snapshot,a,b\n2025-07-15 00:00,60,1\n2025-07-15 01:00,70,2\nTotal,130,3",
        "snapshot,a,b\n0,60,1\n1,70,2",
        "name,a,b\n45853,60,1\n45853.0208333,60,1\n45853.0416667,70,2\n45853.0625,70,2",
        "b,a,snapshot\n1,60,2025-07-15 00:00\n2,70,2025-07-15 01:00",
        ",snapshot,a,b,Remarks\n0,2025-07-15 00:00,60,1,checked\n1,2025-07-15 01:00,70,2,checked",
    ],
)
def test_a_series_is_read_without_its_total_index_or_remarks(load):
    files = {"generators.csv": "name,p_nom,marginal_cost\nCoal,100,20", "loads-p_set.csv": load}
    assert read(files).scenario.load_mw == [61, 72]


def test_an_infinite_cost_is_not_a_blank():
    with pytest.raises(InputError, match="marginal_cost"):
        read({"generators.csv": "name,p_nom,marginal_cost\nCoal,100,inf"})


def test_a_layout_is_recognised_whatever_the_case_and_spacing_of_its_headers():
    respelt = DISPASET.replace("PowerCapacity", "power capacity").replace("PartLoadMin", "PART_LOAD_MIN")
    assert read({"plants.csv": respelt}).scenario.thermal == read({"plants.csv": DISPASET}).scenario.thermal


INSTANCE = {
    "Parameters": {"Time horizon (h)": 2, "Time step (min)": 30},
    "Buses": {"a": {"Load (MW)": [10, 20, 30, 40]}, "b": {"Load (MW)": 5}},
    "Reserves": {"r": {"Type": "Spinning", "Amount (MW)": 7}, "f": {"Type": "flexiramp", "Amount (MW)": 99}},
    "Generators": {
        "g": {
            "Production cost curve (MW)": [10, 100],
            "Production cost curve ($)": [100, 1000],
            "Startup costs ($)": [1, 2, 3, 4],
            "Startup delays (h)": [1, 2, 5, 9],
            "Ramp up limit (MW)": 15,
            "Initial status (h)": -3,
            "Initial power (MW)": 0,
        },
        "wind": {"Type": "Profiled", "Maximum power (MW)": [0, 2, 4, 4], "Cost ($/MW)": 0},
    },
}


def test_a_profiled_unit_whose_cost_and_minimum_change_by_the_hour():
    limits = {"Minimum power (MW)": [3, 3, 1, 1], "Maximum power (MW)": 4, "Cost ($/MW)": [5, 5, 7, 7]}
    units = INSTANCE["Generators"] | {"Tie": {"Type": "Profiled", **limits}}
    day = read({"case.json": json.dumps(INSTANCE | {"Generators": units})}).scenario
    (_, unit), (fuel,) = day.thermal, day.fuels
    assert (unit.min_mw, unit.max_mw, unit.heat_rate, unit.fuel, fuel.price) == (1, 4, 1, fuel.name, [10, 14])


def test_unit_commitment_jl_compressed_and_in_half_hours():
    day = read({"case.json.gz": gzip.compress(json.dumps(INSTANCE).encode())}).scenario
    (unit,) = day.thermal
    assert (day.load_mw, day.reserve_mw, day.prescheduled[0].mw, day.unserved_price) == ([20, 40], 7, [1, 4], 2000)
    assert (hourly_cost(day, unit, 100), unit.ramp_up_mw, unit.start_mw) == (approx(2000), 30, 100)
    assert (unit.cold_after_h, unit.cold_start_cost, unit.max_reserve_mw, unit.initial_h) == (9, 4, 0, -3)


def test_a_curve_that_is_not_convex_and_a_start_limit_below_the_minimum_are_mended_aloud():
    curve = {"Production cost curve (MW)": [10, 20, 30, 40], "Production cost curve ($)": [100, 400, 420, 700]}
    instance = {"Parameters": {"Time (h)": 1}, "Generators": {"g": curve | {"Startup limit (MW)": 5}}}
    imported = read({"case.json": json.dumps(instance)})
    (unit,) = imported.scenario.thermal
    assert ([point.mw for point in unit.cost_points], unit.start_mw) == ([10, 30, 40], 10)
    assert all(words in said(imported, "Assumed") for words in ("not convex", "below the minimum"))


@pytest.mark.parametrize("odd", [None, "x", [], [[]], {"a": 1}, True, -1, 0, 1e300, [1], [None]], ids=repr)
def test_any_odd_value_in_an_instance_is_read_or_refused_in_words(odd):
    refusals = 0
    for section, entries in INSTANCE.items():
        for name, entry in entries.items():
            changes = [entry | {key: odd} for key in entry] if isinstance(entry, dict) else []
            for change in (odd, *changes):
                try:
                    read({"case.json": json.dumps(INSTANCE | {section: entries | {name: change}})})
                except InputError:
                    refusals += 1
    assert refusals


@pytest.mark.parametrize("files", [RTS, PYPSA, GENX, {"plants.csv": DISPASET}], ids=lambda files: next(iter(files)))
def test_text_for_a_number_is_refused_at_its_cell(files):
    name, text = next(iter(files.items()))
    header, first, *rest = text.splitlines()
    column = next(i for i, h in enumerate(header.split(",")) if h in ("PMax MW", "p_nom", "Existing_Cap_MW", "Nunits"))
    cells = first.split(",")
    cells[column] = "lots"
    with pytest.raises(InputError, match=f"{name}, line 2, column {column + 1} .*must be a number, not 'lots'"):
        read(files | {name: "\n".join([header, ",".join(cells), *rest])})
