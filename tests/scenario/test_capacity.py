import pytest

from htgs.charts.capacity import capacity_chart
from htgs.charts.table import figure_table
from htgs.charts.theme import Theme
from htgs.scenario import parse_scenario
from htgs.scenario.capacity import capacity
from tests.support import ROOT, SHARED, SMALL, example, needs_shared, read_json, shared_case, small

UNIT = {"name": "A", "min_mw": 20, "max_mw": 100, "initial_h": 5}
WATER = {"max_discharge_m3s": 20, "min_volume_1000m3": 0, "max_volume_1000m3": 900, "initial_volume_1000m3": 500}
PLANT = {"name": "P", "max_mw": 50, "curves": [{"volume_1000m3": 0, "alpha": -0.1, "beta": 2, "gamma": 0}], **WATER}
PUMPS = {**PLANT, "units": 2, "pump_mw": 4, "pump_m3s": 1}


def day(load, unit=None, **rest):
    return capacity(parse_scenario({"load_mw": load, "thermal": [UNIT | (unit or {})], **rest}))


@pytest.mark.parametrize(
    ("unit", "available"),
    [
        ({}, [100, 100, 100]),
        ({"status": "unavailable"}, [0, 0, 0]),
        ({"initial_h": -1, "min_down_h": 3}, [0, 0, 100]),
        ({"initial_mw": 30, "ramp_up_mw": 25}, [100, 100, 100]),
        ({"initial_mw": 30, "ramp_up_mw": 25, "max_reserve_mw": 5}, [60, 85, 100]),
        ({"initial_h": -9, "start_mw": 40, "ramp_up_mw": 10, "max_reserve_mw": 0}, [40, 50, 60]),
    ],
)
def test_a_unit_counts_for_what_it_can_reach(unit, available):
    assert day([0, 0, 0], unit).available_mw == available


def test_a_plant_counts_for_the_top_of_its_curve():
    assert day([0], hydro=[PLANT]).by_source_mw["hydro"] == [10]


@pytest.mark.parametrize(
    ("found", "says"),
    [
        (day([100, 90]), None),
        (day([100, 130, 120]), "fleet can give in hours 2–3, by up to 30 MW"),
        (day([100], loss_fraction=0.05), "fleet can give in hour 1, by 5 MW"),
        (day([80, 95], reserve_mw=10), "available capacity in hour 2, by 5 MW"),
        (day([60], {"initial_mw": 30, "ramp_up_mw": 25}), "fleet can give in hour 1, by 5 MW"),
        (day([20], reserve_mw=15, unit={"max_reserve_mw": 10, "min_mw": 0}), "may hold in hour 1, by 5 MW"),
        (day([10]), None),
        (day([10, 10, 10], {"min_up_h": 7}), "pumping included, in hours 1–2, by up to 10 MW"),
        (day([10], {"status": "must_run"}, pumped_storage=[PUMPS]), "pumping included, in hour 1, by 2 MW"),
        (day([10], prescheduled=[{"name": "Sun", "mw": 50, "min_mw": 0}]), None),
    ],
)
def test_only_the_impossible_is_warned_of(found, says):
    assert [says in warning for warning in found.warnings] == [True] * bool(says)


def test_no_day_that_can_be_served_gets_a_warning():
    served = [name for name, entry in read_json(SMALL / "expected.json").items() if not entry.get("exit")]
    days = [small(name.removesuffix(".json")) for name in served]
    days += [example(path.stem) for path in (ROOT / "data").glob("*.json")]
    assert len(days) > 15
    assert [scenario.name for scenario in days if capacity(scenario).warnings] == []


@needs_shared
def test_no_outside_case_gets_a_warning():
    names = [path.stem for path in (SHARED / "cases").glob("*_*.json")]
    assert names
    assert [name for name in names if capacity(shared_case(name)).warnings] == []


def test_the_chart_shows_what_is_short():
    table = figure_table(capacity_chart(day([80, 95], reserve_mw=10), Theme()))
    assert list(table["Shortfall (MW)"]) == [0, 5]
    assert list(table["Plus reserve (MW)"]) == [90, 105]


def test_the_page_is_given_no_size_for_a_lack_of_several_hours():
    short = parse_scenario({"load_mw": [100, 130, 120], "thermal": [UNIT]})
    assert capacity(short, sized=False).warnings[0].endswith("in hours 2–3.")
