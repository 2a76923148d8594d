import json

from selenium.webdriver import Keys
from selenium.webdriver.remote.webelement import WebElement

from htgs.files.limits import MAX_FILE_BYTES
from tests.browser.steps import (
    choose,
    drawn,
    open_day,
    run_day,
    slider_field,
    start_endless_run,
    type_into,
    use_method,
    value_of,
)
from tests.support import SHARED, SMALL, needs_shared, read_json


def test_an_uploaded_day_is_run_and_shown_at_its_own_address(page, server):
    run_id = run_day(page, server)
    assert page.text("#total-cost") == "9,300"
    assert page.text("#storage-saving") == "1,700"
    assert "Lake saved 1,700" in page.text("#answer")
    assert "every rule kept" in page.text("#audit")
    assert page.text("#share-link") == f"{server.url}/s/{run_id}"
    for chart in ("system-chart", "hydro-chart", "thermal-heatmap", "reservoir-chart", "reserve-chart", "price-chart"):
        assert drawn(page, chart)
    page.click("section:has(> #thermal-heatmap) .quiet-button")
    assert "Coal 200 200" in page.text("section:has(> #thermal-heatmap) table")
    assert page.console_errors() == []


def test_a_slider_changes_the_cost_and_its_reset_brings_the_first_run_back(page, server):
    first = run_day(page, server)
    page.find_element('[data-slider="fuel:thermal"] [role=slider]').send_keys(Keys.RIGHT, Keys.RIGHT)
    page.wait_for_contains_text("#inputs-changed", "thermal fuel price +10%")
    assert value_of(page, slider_field("fuel:thermal")) == "+10"
    assert page.text("#total-cost") == "9,300"

    page.run()
    assert page.text("#total-cost") == "10,230"
    assert "costs 930 more than baseline “Storage pays” (+10.0%)" in page.text("#difference")
    page.until(lambda: not page.find_element("#inputs-changed").text)

    page.click('[data-slider="fuel:thermal"] button')
    page.wait_for_contains_text("#inputs-changed", "back as in the scenario")
    assert page.run() == first
    assert page.text("#total-cost") == "9,300"


def test_a_unit_taken_out_can_leave_the_day_unserved(page, server):
    run_day(page, server)
    choose(page, "#units-out input:not([type=hidden])", "Oil")
    page.wait_for_contains_text("#inputs-changed", "unit Oil out")
    assert page.accessibility_faults() == []
    page.run()
    assert "Hour 2 is 26 MW short of supply" in page.text("#infeasible")
    assert not page.find_elements("#total-cost")


def test_a_long_run_shows_its_progress_survives_a_reload_and_can_be_cancelled(page, server):
    run_id = start_endless_run(page, server)
    page.wait_for_contains_text("#progress", "Best cost so far: NT$")

    page.driver.refresh()
    page.wait_for_contains_text("#progress", "Best cost so far: NT$")
    percent = page.until(lambda: page.find_element("#progress [role=progressbar]").get_attribute("aria-valuenow"))
    assert 0 <= int(percent) < 100
    page.click("#cancel")
    page.wait_for_contains_text("#results", "This run was cancelled")
    assert page.run_id == run_id
    assert value_of(page, slider_field("load")) == "-2"
    assert not page.find_elements("#total-cost")

    page.click("#retry")
    page.text("#progress")
    page.click("#cancel")
    page.wait_for_contains_text("#results", "This run was cancelled")


def test_bad_files_and_settings_are_explained_and_leave_the_inputs_alone(page, server, tmp_path):
    open_day(page, server)
    type_into(page, slider_field("load"), "4")
    page.upload(SMALL / "misspelt_key.json")
    page.wait_for_contains_text("#plan-problem", "min_uptime_h")
    assert "min_up_h" in page.text("#plan-problem")

    huge = tmp_path / "huge.json"
    huge.write_bytes(b" " * (MAX_FILE_BYTES + 1))
    page.upload(huge)
    assert "20 MB" in page.text("#scenario-upload-too-large")

    page.click("#search-settings summary")
    type_into(page, ".setting-crossover_rate input", "7")
    page.click("#run")
    page.wait_for_contains_text("#plan-problem", "The run was not started")
    assert page.run_id is None
    assert page.text("#scenario-name") == "Storage pays"
    assert value_of(page, slider_field("load")) == "+4"


def test_a_mended_file_can_be_chosen_again_and_run_at_once_and_its_names_stay_text(page, server, tmp_path):
    day = tmp_path / "day.json"
    day.write_text("{")
    page.visit(server.url)
    page.upload(day)
    page.wait_for_contains_text("#plan-problem", "day.json could not be used")
    name = "<b>Monday</b> 台中"
    day.write_text(json.dumps(read_json(SMALL / "names_are_text.json") | {"name": name}))
    page.upload(day)
    page.run()
    assert page.text("#run-name") == name
    page.wait_for_contains_text("#thermal-heatmap", "=1+1 <b>台中</b> 5%{y}")
    assert not page.find_elements("main img")


def test_the_exact_solver_checks_a_run_as_a_new_run(page, server):
    page.visit(server.url)
    choose(page, "#example", "Kazarlis 10 ")
    page.wait_for_contains_text("#scenario-name", "Kazarlis 10 units")
    use_method(page, "Genetic algorithm")
    first = page.run()
    page.wait_for_contains_text("#check-exactly", "Prove it tighter")
    page.click("#check-exactly")
    page.wait_for_contains_text("#audit", "The exact solver found")
    assert page.run_id != first
    assert page.find_element("#inputs-changed").text == ""


@needs_shared
def test_a_recorded_day_is_uploaded_and_run(page, server):
    open_day(page, server, SHARED / "cases" / "recorded_2024_07_15.json")
    use_method(page, "Genetic algorithm")
    page.run()
    assert page.text("#storage-saving")
    assert page.text("#total-cost").startswith("NT$")
    assert {"Solar", "Wind"} <= set(drawn(page, "system-chart"))
    for chart in ("hydro-chart", "thermal-heatmap", "reservoir-chart", "water-value-chart"):
        assert drawn(page, chart)


def test_the_open_list_of_units_leaves_run_in_reach_on_a_laptop(page, server):
    page.resize(1024, 768)
    page.visit(server.url)
    choose(page, "#units-out input:not([type=hidden])", "18")
    units = page.until(lambda: next(filter(WebElement.is_displayed, page.find_elements("[role=listbox]")), None)).rect
    assert units["y"] + units["height"] < page.find_element("#run").rect["y"]
