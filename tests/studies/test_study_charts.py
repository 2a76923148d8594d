import re
from dataclasses import replace

import pytest
from pytest import approx

from htgs.charts.comparison import comparison_charts, contrast_charts
from htgs.charts.saving import saving_charts
from htgs.charts.sensitivity import sensitivity_charts
from htgs.charts.table import figure_table
from htgs.charts.theme import DARK_COLOURS, Theme
from htgs.charts.waterfall import waterfall
from htgs.scenario.adjust import Adjustments
from htgs.studies.comparison import compare
from htgs.studies.ledger import Line
from htgs.studies.saving import storage_saving
from htgs.studies.sensitivity import plan_sensitivity
from tests.studies.days import day, lake, run_sensitivity, solved, unit
from tests.support import small

MARKUP = "<b>5%{y}</b>"


def rows(chart):
    return figure_table(chart.figure).to_numpy().tolist()


def test_the_saving_charts_hold_the_worked_figures():
    scenario = day([90, 300], pumped_storage=[lake()])
    charts = saving_charts(scenario, storage_saving(scenario))
    assert rows(charts["breakdown"]) == [["Fuel bought to pump", -2000], ["Oil fuel avoided", 3700], ["Saving", 1700]]
    assert rows(charts["storage_price"]) == [[1, 0, -100, 20, 20], [2, 74, 0, 50, 50]]
    assert rows(charts["thermal_load"]) == [[1, 90, 190], [2, 300, 226]]


def test_a_day_that_needs_storage_charts_what_it_lacks():
    scenario = day([100, 560], pumped_storage=[lake()])
    charts = saving_charts(scenario, storage_saving(scenario))
    assert list(charts) == ["shortfall", "storage_price"]
    assert rows(charts["shortfall"]) == [[1, 0], [2, 60]]


def test_a_waterfall_adds_up_as_printed():
    figure = waterfall([Line(name, 1000.4) for name in "ABC"], "Total", "$", Theme())
    amounts = [note.text for note in figure.layout.annotations[1::2]]
    assert amounts == ["+$1,001", "+$1,000", "+$1,000", "<b>$3,001</b>"]


def test_a_contrast_leads_from_the_baseline_and_leaves_out_units_that_do_the_same():
    charts = contrast_charts(compare([solved(day(name="Monday")), solved(day([100, 330], name="Tuesday"))]), 1)
    assert rows(charts["waterfall"]) == [["Monday", 11_000], ["Oil", 1500], ["Difference", 1500], ["Tuesday", 12_500]]
    drawn = charts["waterfall"].figure
    assert (drawn.data[0].x, drawn.layout.xaxis.range[0]) == ((0, 1500, 1500, 0), 0)
    assert rows(charts["thermal_difference"]) == [["Oil", 0, 30]]


def test_a_unit_of_one_fleet_only_counts_as_off_in_the_other_over_the_hours_they_share():
    other = day([100, 300, 50], thermal=[unit("Coal", 20, 200), unit("Gas", 30, 200)])
    charts = contrast_charts(compare([solved(day()), solved(other)]), 1)
    assert list(charts) == ["thermal_difference"]
    assert rows(charts["thermal_difference"]) == [["Oil", 0, -100], ["Gas", 0, 100]]


def test_overlays_keep_each_run_to_its_own_hours_and_prices_to_one_currency():
    runs = [solved(day(name="A")), solved(day([1, 2, 3], name="B", currency="¥")), solved(day([9, 900], name="C"))]
    charts = comparison_charts(compare(runs))
    assert figure_table(charts["load"].figure).to_dict("list") == {
        "Hour ending": [1, 2, 3],
        "A (MW)": [100, 300, None],
        "B (MW)": [1, 2, 3],
        "C (MW)": [9, 900, None],
    }
    assert {trace.name for trace in charts["thermal"].figure.data} == {"A", "B"}
    assert {trace.name for trace in charts["price"].figure.data} == {"A"}


def test_reservoirs_of_one_name_share_a_panel():
    runs = [
        solved(day(name=name, pumped_storage=[lake(initial_volume_1000m3=at)])) for name, at in (("A", 0), ("B", 9))
    ]
    figure = comparison_charts(compare(runs))["reservoirs"].figure
    assert {trace.yaxis for trace in figure.data} == {"y"}
    assert {trace.name: trace.y for trace in figure.data} == {"A": approx((0, 360, 0)), "B": approx((9, 369, 9))}


def test_a_sensitivity_has_no_figure_where_the_day_is_not_served():
    charts = sensitivity_charts(
        run_sensitivity(plan_sensitivity(day([50, 480], pumped_storage=[lake()]), Adjustments(), "load"))
    )
    assert [row[0] for row in rows(charts["cost"]) if row[1] is None] == [20, 30]
    assert [row[0] for row in rows(charts["saving"]) if row[1] is None] == [10, 20, 30]


@pytest.mark.parametrize("other", ["water_only", "flood", "clock_change", "short_of_reserve", "names_are_text"])
def test_any_two_small_days_can_be_drawn(other):
    for baseline in (0, 1):
        comparison = compare([solved(small("storage_pays")), solved(small(other))], baseline)
        charts = comparison_charts(comparison) | contrast_charts(comparison, 1 - baseline)
        assert len(charts["load"].figure.data) == 2
        assert not any(figure_table(chart.figure).empty for chart in charts.values())


def test_names_stay_text_and_every_colour_has_a_dark_one():
    thermal = [unit("Coal", 20, 200), unit(MARKUP, 50, 300)]
    scenario = day(name=MARKUP, currency=MARKUP, thermal=thermal, pumped_storage=[lake(name=MARKUP)])
    first, hotter = solved(scenario), solved(scenario.model_copy(update={"load_mw": [100, 350]}))
    comparison = compare([first, hotter, replace(first, label="Third")])
    charts = [
        *comparison_charts(comparison).values(),
        *contrast_charts(comparison, 1).values(),
        *saving_charts(scenario, storage_saving(scenario)).values(),
        *sensitivity_charts(
            run_sensitivity(plan_sensitivity(scenario, Adjustments(), f"storage_units:{MARKUP}"))
        ).values(),
    ]
    for chart in charts:
        drawn = str(chart.figure.update_traces(meta=None).to_dict())
        assert "5%{y}" not in drawn, chart.title
        assert set(re.findall("'(#[0-9a-f]{6})'", drawn)) <= set(DARK_COLOURS), chart.title
