"""From an answer to a decision, as a manager goes about it: a few long journeys, since each real day takes seconds."""

import re
import struct
from pathlib import Path

import pytest
from openpyxl import load_workbook
from selenium.webdriver import ActionChains

from htgs.files.exports import export_scenario
from htgs.files.scenarios import read_scenario_file
from htgs.scenario.adjust import Adjustments
from htgs.solver.settings import Settings
from tests.browser.steps import (
    choose,
    drawn,
    from_the_menu,
    jobs_of,
    open_my_runs,
    run_day,
    saved,
    scrolls_sideways,
    search_briefly,
    slider_field,
    table_of,
    type_into,
)
from tests.studies.days import day, every_table
from tests.support import SHARED, example, needs_shared

MONEY = re.compile(r"([+−]?)(?:NT)?\$([\d,.]+)([MB]?)")
CELL = """const [plot, unit, hour] = arguments;
    const block = plot.data.find(trace => trace.meta.labels?.includes(unit));
    const {xaxis, yaxis} = plot._fullLayout, row = block.y[block.meta.labels.indexOf(unit)];
    scrollBy(0, plot.getBoundingClientRect().top + yaxis._offset + yaxis.l2p(row) - innerHeight / 2);
    const box = plot.getBoundingClientRect();
    return [box.left + xaxis._offset + xaxis.l2p(hour), box.top + yaxis._offset + yaxis.l2p(row)].map(Math.round)"""


def sums(text):
    return [
        float(digits.replace(",", "")) * {"": 1, "M": 1e6, "B": 1e9}[size] * (-1 if sign == "−" else 1)
        for sign, digits, size in MONEY.findall(text)
    ]


def ledger(page, chart):
    rows = (line.rpartition(" ") for line in table_of(page, chart).splitlines()[1:])
    return {label: float(figure.replace(",", "").replace("−", "-")) for label, _, figure in rows}


def finished(page, title):
    """Waits for the whole answer under this title, and returns the cost."""
    page.wait_for_contains_text("#run-name", title)
    page.text("#storage-saving")
    return sums(page.text("#cost-parts tbody tr:last-child"))[0]


def downloaded(page, suffix):
    return page.until(lambda: next(Path(page.download_path).glob(f"*{suffix}"), None), f"no {suffix} came")


def click_cell(page, unit, hour):
    drawn(page, "thermal-heatmap")

    def opened():
        plot = page.find_element("#thermal-heatmap .js-plotly-plot")
        actions = ActionChains(page.driver)
        actions.w3c_actions.pointer_action.move_to_location(*page.driver.execute_script(CELL, plot, unit, hour))
        if not page.find_elements("#trip-run"):
            actions.w3c_actions.pointer_action.pause(0.3).click().pause(0.3)
            actions.perform()
        return page.find_elements("#trip-run")

    page.until(opened, "the cell opened no dialog")


@pytest.mark.parametrize(
    ("key", "fuel", "unit", "too_much"),
    [("taipower_summer", "Oil", "18", "25"), ("taipower_2026_summer", "Gas", "Linkou 1", "30")],
)
def test_a_manager_goes_from_the_days_cost_to_what_ifs_and_a_remedy(page, stranger, server, key, fuel, unit, too_much):
    name = example(key).name
    page.visit(server.url)
    choose(page, "#example", name)
    page.wait_for_contains_text("#scenario-name", name)
    search_briefly(page)
    first = page.run()
    cost = finished(page, name)

    # The cost by fuel is on the first screen, and adds up.
    assert fuel in page.text("#cost-by-fuel")
    assert page.find_element("#cost-by-fuel").rect["y"] < 600
    assert sum(sums(page.text("#cost-by-fuel"))) == pytest.approx(cost, rel=0.005)
    assert not page.find_elements("#cost-difference")

    # What 4% more load costs, and why.
    type_into(page, slider_field("load"), "4")
    hotter = page.run()
    rise = finished(page, f"{name}, load +4%") - cost
    shown = page.text("#cost-difference")
    assert shown.startswith("+NT$")
    assert sums(shown)[0] == pytest.approx(rise, rel=0.01)
    assert fuel in page.text("#why")
    assert "cannot be served" not in page.text("#answer")
    before, *steps, difference, after = ledger(page, "why-waterfall").values()
    assert (before, sum(steps), before + difference) == (pytest.approx(cost, abs=1), difference, after)

    # A chart as a PNG, and the figures as a workbook.
    page.click(".card:has(> #why-waterfall) .png")
    picture = downloaded(page, ".png")
    assert picture.name == f"{name}, load +4% Why the cost differs.png"
    signature, width, height = struct.unpack(">8s8xII", picture.read_bytes()[:24])
    assert signature == b"\x89PNG\r\n\x1a\n"
    assert width > 1600
    assert height > 2 * page.find_element("#why-waterfall").rect["height"] + 100, "there is no room for a title"
    from_the_menu(page, "results.xlsx")
    workbook = downloaded(page, ".xlsx")
    assert "load +4%" in workbook.name
    figures = [cell for row in load_workbook(workbook).worksheets[0].values for cell in row]
    assert pytest.approx(after, abs=1) in figures

    # A trip at 14:00, in five clicks.
    page.click('[data-slider="load"] button')
    page.click("#trip")
    choose(page, "#trip-unit", unit)
    page.click('.trip-times input[value="14"] + label')
    page.click("#trip-run")
    tripped = finished(page, "trips at 14:00")
    assert sums(page.text("#cost-difference"))[0] == pytest.approx(tripped - cost, rel=0.01)
    assert tripped > cost
    assert "surprise" in page.text("#surprise-answer")
    assert "Out" in drawn(page, "thermal-heatmap")

    # An earlier run is found and renamed, and the first baseline deleted. A colleague still sees the difference.
    open_my_runs(page)
    page.click(f'[data-run="{first}"] [data-action=delete]')
    page.click("#confirm-delete")
    page.until(lambda: not page.find_elements(f'[data-run="{first}"]'))
    type_into(page, "#run-search", "load +4%")
    page.until(lambda: len(page.find_elements("[data-run]")) == 1)
    page.click("[data-action=edit]")
    type_into(page, "#new-name", "Hot day")
    page.click("#save-run")
    page.wait_for_contains_text(".run-link", "Hot day")
    stranger.resize(390)
    stranger.visit(f"{server.url}/s/{hotter}")
    assert stranger.text("#cost-difference") == shown
    assert f"“{name}”" in stranger.text("#difference")
    assert "load +4%" in stranger.text("#difference")
    assert not scrolls_sideways(stranger)
    from_the_menu(stranger, "difference.xlsx")
    figures = [cell for sheet in load_workbook(downloaded(stranger, ".xlsx")) for row in sheet.values for cell in row]
    assert pytest.approx(difference, abs=1) in figures

    # It is made the baseline, and the load raised until the day falls short.
    page.click("[data-action=baseline] a")
    page.wait_for_contains_text("#inputs-changed", "now the baseline")
    type_into(page, slider_field("load"), too_much)
    page.run()
    page.wait_for_contains_text("#results-difference", "Hot day")
    page.until(lambda: re.search(r"[\d,]+ MWh of load (would )?go unserved,? in hours? \d", page.text("#results")))
    assert "checked by scheduling" in page.text("#remedies")
    page.click("#shortage-downloads button")
    page.click("a[role=menuitem][href*='shortage.xlsx']")
    *_, (change, _, _) = load_workbook(downloaded(page, "shortage.xlsx"))["What to do"].values
    assert change.startswith("load") and change in page.text("#remedies")
    page.until(lambda: not page.find_elements("[role=menu]"))
    page.click("#remedies .remedy:last-of-type button")
    page.wait_for_contains_text("#difference", "Hot day")
    page.until(lambda: f"load +{too_much}%" not in page.text("#run-name") and page.text("#total-cost"))
    assert "unserved" not in page.text("#answer")
    assert page.console_errors() == []


@needs_shared
def test_a_recorded_day_of_2026_is_uploaded_as_a_workbook_and_gas_and_a_trip_are_costed(page, server, tmp_path):
    scenario = read_scenario_file(SHARED / "today" / "taipower_2026_07_15.json").scenario
    (path := tmp_path / "day.xlsx").write_bytes(export_scenario(scenario, ".xlsx"))
    page.visit(server.url)
    page.upload(path)
    page.wait_for_contains_text("#scenario-name", scenario.name)
    search_briefly(page)
    page.run()
    costs = [finished(page, scenario.name)]
    assert page.text("#co2").endswith(" t")

    type_into(page, slider_field("fuel_price:Gas"), "20")
    page.run()
    costs.append(finished(page, "Gas price +20%"))
    assert page.text("#storage-saving").startswith("NT$")
    assert page.text("#why").startswith("It comes from Gas +NT$")

    click_cell(page, "Linkou 2", 19)
    page.click("#trip-run")
    costs.append(finished(page, "unit Linkou 2 trips at 18:00"))
    assert page.text("#storage-saving").startswith("NT$")
    assert costs == sorted(set(costs))
    assert sums(page.text("#trip-without"))[0] == pytest.approx(costs[1], rel=0.002)
    assert "Out" in drawn(page, "thermal-heatmap")


def test_shares_are_offered_and_shortage_and_limits_are_named(page, server, tmp_path):
    gas = {"name": "Gas supply", "members": ["Gas"], "measure": "fuel", "max_total": 3000}
    run_day(page, server, saved(tmp_path, every_table(name="Every table", limits=[gas])))
    assert "Allowing one GJ more would save" in page.text("#limits")
    type_into(page, slider_field("co2_price"), "20")
    page.click("#trip")
    page.click("#trip-add")
    page.wait_for_contains_text("#trip-fault", "Choose the unit")
    choose(page, "#trip-unit", "Oil")
    page.click("#trip-add")
    page.wait_for_contains_text("#trips", "Unit Oil trips at 00:00")
    page.until(lambda: not page.find_elements("#trip-add"))
    page.run()
    assert page.text("#answer").startswith(page.text("#shortage"))
    assert "Unserved load" in drawn(page, "system-chart")
    page.click("#shares-start")
    _, *shares, difference, _ = (lines := ledger(page, "shares-chart")).values()
    assert {"CO₂ price 20 $/t", "Unit Oil trips at 00:00"} <= set(lines)
    assert sum(shares) == difference == pytest.approx(sums(page.text("#cost-difference"))[0], abs=1)
    assert page.accessibility_faults() == []

    page.click("#make-baseline")
    page.wait_for_contains_text("#inputs-changed", "now the baseline")
    page.click("#trips button")
    page.wait_for_contains_text("#inputs-changed", "without the trip of unit Oil")
    page.run()
    page.wait_for_contains_text("#difference", "less than baseline “Every table, CO₂ price 20 $/t, unit Oil trips")


def test_another_system_has_no_baseline_and_plan_a_day_starts_nothing(page, server, tmp_path):
    run_day(page, server)
    page.click("#edit-tables")
    page.click(".mantine-Modal-close")
    page.upload(saved(tmp_path, day(name="Three units")))
    page.wait_for_contains_text("#scenario-name", "Three units")
    page.run()
    assert page.text("#total-cost") == "$11,000"
    assert not page.find_elements("#difference")

    page.click("nav a[href='/']")
    page.text("#ready-to-run")
    page.text("#capacity-verdict .note")
    assert page.run_id is None
    assert not page.find_elements("[role=dialog]")
    open_my_runs(page)
    assert len(page.find_elements("[data-run]")) == 2


def test_a_difference_within_the_proven_margin_is_too_close_to_tell(page, server):
    unproven = Settings(method="ga", generations=0)
    page.visit(f"{server.url}/s/{jobs_of(server).submit('colleague', example('kazarlis_10'), Adjustments(), unproven)}")
    page.text("#total-cost")
    type_into(page, slider_field("load"), "0.01")
    page.run()
    page.wait_for_contains_text("#difference", "Too close to tell")
    assert page.find_element("#cost-difference").get_attribute("class") == "neutral"


def test_the_page_is_whole_while_the_margin_closes_and_stopping_keeps_the_answer(page, server):
    page.visit(server.url)
    page.click("#search-settings summary")
    type_into(page, ".setting-gap input", "0")
    type_into(page, ".setting-seconds input", "280")
    run_id = page.run()
    page.wait_for_contains_text("#proving", "Closing the margin")
    cost = finished(page, "Taipower")
    assert drawn(page, "thermal-heatmap")
    assert "empty reservoir" in page.text("#warnings")
    page.click("#stop-proving")
    page.text("#check-exactly")
    page.visit(f"{server.url}/s/{run_id}")
    assert finished(page, "Taipower") <= cost
    assert not page.find_elements("#proving")
