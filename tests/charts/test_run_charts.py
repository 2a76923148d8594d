import json
import re

import pytest

from htgs.charts.run import run_charts
from htgs.charts.table import figure_table
from htgs.charts.theme import DARK_COLOURS, Theme, contrast, shorten
from htgs.charts.thermal import thermal_heatmap
from htgs.charts.water import volume_words
from htgs.charts.waterfall import shorten_label
from htgs.scenario import parse_scenario
from htgs.schedule import Schedule
from tests import worked_today
from tests.worked_day import COST, RESULT, SCENARIO, scenario, schedule

SEARCHED = {
    "lower_bound": COST - 100,
    "price_per_mwh": [12.4, 50, 50, 12],
    "Upper": {"water_value_per_1000m3": [7, 7, 7, 7]},
    "convergence": [
        {"stage": "Units", "step": 0, "cost": COST + 900},
        {"stage": "Units", "step": 5, "cost": COST + 300},
        {"stage": "Water", "step": 0, "cost": COST},
    ],
}


@pytest.fixture(scope="module")
def figures():
    return {key: chart.figure for key, chart in run_charts(scenario(), schedule(**SEARCHED)).items()}


def columns(figure):
    return figure_table(figure).to_dict("list")


def test_a_run_has_its_charts_in_the_order_of_the_page(figures):
    assert list(figures) == [
        "system",
        "hydro",
        "thermal",
        "reservoirs",
        "reserve",
        "price",
        "water_value",
        "convergence",
    ]


def test_the_stack_with_pumping_below_zero_meets_the_load(figures):
    table = columns(figures["system"])
    assert table.pop("Hour ending") == [1, 2, 3, 4]
    assert table.pop("Curtailed (MW)") == [0, 10, 0, 0]
    assert table["Pumping (MW)"] == [-20, 0, 0, 0]
    load = table.pop("Load (MW)")
    assert [sum(hour) for hour in zip(*table.values(), strict=True)] == pytest.approx(load, abs=0.05)


def test_the_hydro_legend_gives_each_group_its_energy(figures):
    assert [trace.name for trace in figures["hydro"].data] == [
        "Coupled plants: 79.7 MWh",
        "Storage generating: 15 MWh",
        "Storage pumping: 20 MWh",
    ]


def test_the_heatmap_tells_off_from_unavailable(figures):
    assert figure_table(figures["thermal"]).to_numpy().tolist() == [
        ["Coal", 120, 160, 140, 100],
        ["Oil", 0, 20, 30, 0],
        ["Spare", *["unavailable"] * 4],
    ]


def test_a_unit_that_is_on_at_no_output_does_not_look_off():
    idle = schedule(Oil={"on": [1, 1, 1, 0]})
    oil = run_charts(scenario(), idle)["thermal"].figure.data[1]
    (_, off), (first_shade, _), *_ = oil.colorscale
    assert (oil.z[0][3], off) == (0, Theme.off)
    assert oil.z[0][0] / oil.zmax >= first_shade


@pytest.mark.parametrize("kind", ["coal", "oil", "combined_cycle", "gas_turbine", "thermal", "peat"])
def test_the_least_output_of_any_fuel_stands_out_from_off_in_light_and_dark(kind):
    faintest, off = Theme().tint(Theme().colour(kind)), Theme.off
    assert contrast(faintest, off) > 1.3
    assert contrast(DARK_COLOURS[faintest], DARK_COLOURS[off]) > 1.3


def test_a_large_spill_is_written_in_millions():
    assert [volume_words(thousands) for thousands in (18, 1018.199, 2460)] == [
        "18,000 m³",
        "1 million m³",
        "2.5 million m³",
    ]


def test_each_reservoir_has_its_own_scale_with_its_spill_and_the_limits_in_reach(figures):
    figure = figures["reservoirs"]
    table = columns(figure)
    assert table["Upper (thousand m³)"] == [500, 500, 500, 536, 500]
    assert table["Lower spill (m³/s)"] == [None, None, 5, None, None]
    low, high = figure.layout.yaxis.range
    assert 480 < low < 500 < 536 < high < 556
    assert [(trace.yaxis, trace.y[0]) for trace in figure.data if trace.name == "Limit"] == [("y3", 0)]


def test_reserve_is_stacked_by_source_against_what_is_required(figures):
    table = columns(figures["reserve"])
    assert (table["Pumped storage (MW)"], table["Required (MW)"]) == ([12, 9, 6, 0], [20] * 4)


def test_prices_carry_the_currency(figures):
    assert columns(figures["price"])["Marginal price ($/MWh)"] == [12.4, 50, 50, 12]


def test_stages_that_count_afresh_follow_one_another(figures):
    assert [list(trace.x) for trace in figures["convergence"].data] == [[0, 5], [6], [0, 6]]


def test_every_colour_has_a_dark_counterpart(figures):
    used = {colour for figure in figures.values() for colour in re.findall(r"#[0-9a-f]{6}", figure.to_json())}
    assert used
    assert used <= set(DARK_COLOURS)


def test_kinds_of_the_users_own_get_distinct_colours():
    colours = Theme().colours(["coal", "lignite", "biomass", "peat", "waste", "Hard coal"])
    assert colours["coal"] == Theme().colour("coal")
    assert len(set(colours.values())) == 6


def test_long_names_lose_their_middle_and_wide_letters_count_double():
    assert [shorten(name, 8) for name in ("Unit 123", "Station 123", "台中發電廠一號機")] == [
        "Unit 123",
        "Stati…23",
        "台中…機",
    ]


def test_a_run_keeps_the_words_that_tell_it_from_its_namesake():
    assert shorten_label("Taipower summer weekday (load +4%)", 28) == "Taipower su…ekday (load +4%)"


def test_a_day_that_cannot_be_served_shows_only_what_it_lacks():
    lacking = [{"kind": "supply", "hour": 2, "mw": 30}, {"kind": "surplus", "hour": 4, "mw": 5}]
    charts = run_charts(scenario(), Schedule(status="infeasible", shortfalls=lacking))
    assert list(charts) == ["shortfall"]
    assert columns(charts["shortfall"].figure)["Unserved load (MW)"] == [0, 30, 0, 0]
    assert run_charts(scenario(), Schedule(status="infeasible")) == {}


def test_a_day_without_plants_says_so_in_place_of_their_charts():
    charts = run_charts(parse_scenario({"load_mw": [0]}), Schedule(total_cost=0))
    for key in ("hydro", "thermal", "reservoirs"):
        assert charts[key].figure.layout.annotations[0].text.startswith("This scenario has no")


@pytest.mark.parametrize("width_px", [300, 1200])
def test_names_stay_text_in_figures_and_come_back_whole_in_tables(width_px):
    def marked_up(data):
        return json.loads(re.sub(r'"(Oil|oil|Upper|Lake|solar|\$)"', r'"<a href=x>\1</a> %{y}"', json.dumps(data)))

    result = marked_up(RESULT | {"price_per_mwh": [1, 2, 3, 4]})
    charts = run_charts(parse_scenario(marked_up(SCENARIO)), Schedule(**result), theme=Theme(width_px))
    for chart in charts.values():
        shown = chart.figure.to_dict()
        for trace in shown["data"]:
            trace.pop("meta", None)
        assert "<a" not in json.dumps(shown)
        assert " %{y}" not in json.dumps(shown)
    assert figure_table(charts["thermal"].figure).iloc[1, 0] == "<a href=x>Oil</a> %{y}"
    assert "<a href=x>Upper</a> %{y} (thousand m³)" in figure_table(charts["reservoirs"].figure)


@pytest.fixture(scope="module")
def today():
    charts = run_charts(worked_today.scenario(), worked_today.schedule())
    return {key: chart.figure for key, chart in charts.items()}


def test_with_every_table_the_stack_still_meets_the_load(today):
    table = columns(today["system"])
    for beside in ("Hour ending", "Curtailed (MW)"):
        table.pop(beside, None)
    load = table.pop("Load (MW)")
    assert [sum(hour) for hour in zip(*table.values(), strict=True)] == pytest.approx(load, abs=0.05)
    assert max(table["Unserved load (MW)"]) > 0
    assert min(table["Battery charging (MW)"]) < 0
    assert min(table["Exports (MW)"]) < 0


def test_stores_stand_beside_the_reservoirs_in_their_own_unit(today):
    table = columns(today["reservoirs"])
    for store in worked_today.scenario().energy_storage:
        levels = worked_today.schedule().energy_storage[store.name].level_mwh
        assert table[f"{store.name} (MWh)"] == pytest.approx([store.start_mwh, *levels], abs=0.05)


def test_out_derated_and_off_are_each_drawn_their_own_way():
    outages = [
        {"name": "Trip", "unit": "Oil", "from_hour": 4},
        {"name": "Leak", "unit": "Coal", "from_hour": 2, "to_hour": 3, "available_mw": 170},
    ]
    figure = thermal_heatmap(scenario(outages=outages), schedule(), Theme())
    marks = {trace.name: list(zip(trace.customdata, trace.base, trace.x, strict=True)) for trace in figure.data[-2:]}
    assert marks == {"Out": [("Oil", 3.5, 1), ("Spare", 0.5, 4)], "Derated": [("Coal", 1.5, 2)]}
    assert figure_table(figure).to_numpy().tolist()[1] == ["Oil", 0, 20, 30, "unavailable"]


def test_a_long_heatmap_names_every_unit_and_repeats_the_hours():
    units = [{"name": f"U{number}", "min_mw": 0, "max_mw": 9} for number in range(200)]
    running = {unit["name"]: {"on": [True], "mw": [1]} for unit in units}
    figure = thermal_heatmap(parse_scenario({"load_mw": [200], "thermal": units}), Schedule(thermal=running), Theme())
    assert list(figure.layout.yaxis.ticktext) == list(figure_table(figure).iloc[:, 0]) == list(running)
    assert sum(trace.type == "scatter" for trace in figure.data) == 6
