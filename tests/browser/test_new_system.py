"""From nothing, or from a table of one's own, to a result."""

import pytest
from selenium.webdriver import Keys

from tests.browser.steps import choose, scrolls_sideways
from tests.browser.test_editor import PASTE, cell, edit, focus_is, go_to, press
from tests.fleet.test_layouts import PYPSA
from tests.support import ROOT

STATIONS = ROOT / "tests" / "data" / "fleet" / "stations.csv"
COUNT_CLICKS = "window.clicks = 0; addEventListener('pointerdown', () => window.clicks++, true)"
LOAD = "100\n100\n300\n300"


@pytest.fixture
def new(page, server):
    page.visit(server.url)
    page.driver.execute_script(COUNT_CLICKS)
    page.click("#new-system")
    page.wait_for_contains_text(cell(0, "name"), "Type or paste")
    return page


def give_load(page, text=LOAD):
    page.click("#new-load-paste")
    press(page, text)
    page.wait_for_contains_text("#editor-summary", "4 h of load, peak 300 MW")


def type_row(page, row, **cells):
    """As in a spreadsheet: Tab between the cells, and Enter after the last."""
    for number, (column, text) in enumerate(cells.items(), 1):
        if number == 1:
            focus_is(page, cell(row, column))
            press(page, text[0])
        focus_is(page, f"{cell(row, column)} input")
        press(page, text[number == 1 :], Keys.TAB if number < len(cells) else Keys.ENTER)


def solved(page, server):
    """The scenario and the cost of the run that the page shows."""
    page.until(lambda: page.run_id, "no run was started")
    page.text("#total-cost")
    fetch = "fetch(arguments[0]).then(answer => answer.json()).then(arguments[1])"
    files = (f"{server.url}/download/{page.run_id}/{file}.json" for file in ("scenario", "result"))
    scenario, result = (page.driver.execute_async_script(fetch, file) for file in files)
    return scenario, result["total_cost"]


def header_slip(page, column):
    script = "return [...arguments].map(css => document.querySelector(css).getBoundingClientRect().left)"
    header, body = page.driver.execute_script(
        script, f'.ag-header-cell[col-id="{column}"]', f'.ag-cell[col-id="{column}"]'
    )
    return abs(header - body)


def test_from_nothing_to_a_result_in_a_few_clicks(new, server):
    give_load(new)
    go_to(new, 0, "name")
    new.driver.execute_script(PASTE, "Coal\t200\t10\n")
    go_to(new, 1, "name")
    type_row(new, 1, name="Gas", max_mw="200", cost_linear="50")
    new.click('.editor-tab[data-sheet="energy_storage"]')
    type_row(new, 0, name="Battery", max_mw="50", capacity_mwh="160", efficiency="80")
    new.wait_for_contains_text("#editor-summary", "2 thermal units · 1 store")
    assert not new.find_elements("#editor-problems *, .cell-fault")
    assert new.accessibility_faults() == []
    new.click("#editor-apply")
    scenario, cost = solved(new, server)
    assert new.driver.execute_script("return window.clicks") == 6
    assert set(scenario) == {"format", "name", "load_mw", "thermal", "energy_storage"}
    # The store takes 100 MWh of coal at night, and gives 80 MWh in place of gas.
    assert cost == pytest.approx((600 + 100) * 10 + (200 - 80) * 50)
    assert new.console_errors() == []


def test_a_table_with_unknown_headers_is_mapped_and_run(new, server):
    new.upload(STATIONS, "#fleet-upload")
    new.wait_for_contains_text("#fleet-preview", "3 thermal units, 1 store")
    assert "Lines and buses" in new.text("#fleet-preview")
    assert "from MW/min to MW/h" in new.text("#fleet-preview")
    assert new.accessibility_faults() == []
    assert "Northgate coal Coal 160 400 3 120" in new.text("#fleet-preview tbody")
    choose(new, ".fleet-keys > div:last-of-type input", "Name")
    new.wait_for_contains_text("#fleet-preview", '"Station" and "Owner" are both mapped to name')
    assert not new.find_element("#fleet-use").is_enabled()
    choose(new, ".fleet-keys > div:last-of-type input", "Not read")
    new.wait_for_contains_text("#fleet-preview", "Columns of stations.csv: Owner")
    new.click("#fleet-use")
    new.wait_for_contains_text(cell(0, "name"), "Northgate")
    give_load(new, "300\n300\n300\n300")
    new.click("#editor-apply")
    scenario, cost = solved(new, server)
    assert scenario["energy_storage"][0]["capacity_mwh"] == 600
    assert cost == pytest.approx(4 * 300 * (10 * 2 + 3))
    assert new.console_errors() == []


def test_several_files_of_a_known_layout_need_no_mapping(new, tmp_path):
    fetch = "fetch(document.querySelector('#blank-workbook').href).then(answer => answer.text()).then(arguments[0])"
    assert new.driver.execute_async_script(fetch).startswith("PK")
    for name, text in PYPSA.items():
        (tmp_path / name).write_text(text, encoding="utf-8")
    new.upload("\n".join(str(tmp_path / name) for name in PYPSA), "#fleet-upload")
    new.wait_for_contains_text("#fleet-preview", "From PyPSA")
    assert not new.find_elements(".fleet-keys")
    new.click("#fleet-use")
    new.wait_for_contains_text("#editor-summary", "2 h of load, peak 115 MW · 1 prescheduled source · 2 thermal units")
    assert new.console_errors() == []


def test_errors_wait_for_run_and_gaps_stay_flagged_on_a_phone(page, server):
    page.resize(390, 800)
    page.visit(server.url)
    page.click("#new-system")
    go_to(page, 0, "name")
    page.driver.execute_script(PASTE, "Coal\t400\nGas")
    page.wait_for_contains_text(cell(1, "name"), "Gas")
    page.click("#new-load-paste")
    press(page, LOAD)
    page.text("#new-load-preview")
    assert not page.find_elements("#editor-problems *")
    page.click("#editor-apply")
    page.wait_for_contains_text("#editor-problems", "Gas, Maximum output: is required. Enter it in MW")
    focus_is(page, cell(1, "max_mw"))
    edit(page, 1, "max_mw", "100")
    page.wait_for_contains_text("#editor-problems", "Coal, Gas: No running cost")
    assert not scrolls_sideways(page)
    page.click("#editor-apply")
    page.until(lambda: page.run_id)
    page.wait_for_contains_text("#unsettled", "No running cost: Coal, Gas")
    page.click("#keep-unsettled")
    page.until(lambda: not page.find_elements("#unsettled *"))


def test_the_headers_stay_over_their_cells_when_an_error_is_far_to_the_right(page, server):
    page.resize(1366, 800)
    page.visit(server.url)
    page.click("#edit-tables")
    page.text(cell(0, "load_mw"))
    assert not page.find_element('.editor-tab[data-sheet="trade"]').is_displayed()
    page.click('.editor-tab[data-sheet="thermal"]')
    page.click('[data-editor="columns"]')
    go_to(page, 0, "name")
    page.driver.execute_script(PASTE, "CO₂ rate (t/MWh)\n" + "0\n" * 30 + "-5")
    for other in ("hours", "hydro", "about"):
        page.click(f'.editor-tab[data-sheet="{other}"]')
        page.click("#editor-problems button")
        focus_is(page, cell(30, "co2_t_per_mwh") + ".cell-fault")
        page.until(lambda: header_slip(page, "co2_t_per_mwh") < 1, "the headers slipped")
