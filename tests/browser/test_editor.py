"""Another load, edited tables, and the check of capacity before Run."""

import pytest
from selenium.webdriver import ActionChains, Keys

from tests.browser.steps import drawn, open_day, scrolls_sideways, slider_field, type_into
from tests.load.samples import DAY, FOLDER
from tests.support import small

PASTE = """
const clipboardData = new DataTransfer();
clipboardData.setData("text/plain", arguments[0]);
document.activeElement.dispatchEvent(new ClipboardEvent("paste", {clipboardData, bubbles: true, cancelable: true}));
"""


def press(page, *keys):
    ActionChains(page.driver).send_keys(*keys).perform()


def cell(row, column):
    return f'.ag-row[row-index="{row}"] .ag-cell[col-id="{column}"]'


def focus_is(page, css):
    page.until(lambda: page.driver.execute_script("return document.activeElement.matches(arguments[0])", css), css)


def go_to(page, row, column):
    page.click(cell(row, column))
    focus_is(page, cell(row, column))


def edit(page, row, column, text):
    go_to(page, row, column)
    press(page, Keys.ENTER)
    focus_is(page, "input")
    page.driver.switch_to.active_element.send_keys(Keys.CONTROL, "a", Keys.NULL, text, Keys.ENTER)
    page.wait_for_contains_text(cell(row, column), text)


def closed(page):
    page.until(lambda: not page.find_elements("[role=dialog]"), "the dialog stayed open")


def pick(page, option, label):
    css = f".choices-{option} label"
    page.until(lambda: any(not each.click() for each in page.find_elements(css) if label in each.text), label)


def grid_scripts(page):
    return page.driver.execute_script(
        "return performance.getEntriesByType('resource').filter(each => each.name.includes('ag_grid')).length"
    )


@pytest.fixture
def editor(page, server):
    open_day(page, server)
    assert grid_scripts(page) == 0
    page.click("#edit-tables")
    page.text(cell(0, "load_mw"))
    return page


def test_a_load_file_is_asked_about_previewed_scaled_and_used(page, server):
    page.visit(server.url)
    page.click("#change-load")
    page.upload(FOLDER / "gap.csv", "#plan-load-upload")
    page.wait_for_contains_text("#plan-load-preview", "13:00–15:00 is missing")
    assert not page.find_element("#plan-load-use").is_enabled()

    page.upload(FOLDER / "year_month_day_columns.csv", "#plan-load-upload")
    assert drawn(page, "plan-load-chart") == ["1", "2"]
    pick(page, "columns", "1")
    pick(page, "columns", "2")
    pick(page, "day", "15 Jul")
    page.wait_for_contains_text("#plan-load-preview", f"peak {max(DAY):,} MW")
    assert page.accessibility_faults() == []
    type_into(page, "#plan-load-peak", "20000" + Keys.TAB)
    page.wait_for_contains_text("#plan-load-preview", "peak 20,000 MW")
    page.click("#plan-load-use")
    page.wait_for_contains_text("#scenario-name", "load of Tue 15 Jul 2025")
    page.wait_for_contains_text("#capacity", "above all that the fleet can give")
    assert page.console_errors() == []


def test_buses_are_added_up_and_a_meter_s_unit_is_asked_for(page, server):
    page.visit(server.url)
    page.click("#change-load")
    page.upload(FOLDER.parent / "awkward" / "many_buses.csv", "#plan-load-upload")
    pick(page, "columns", "all of them")
    page.wait_for_contains_text("#plan-load-preview", "peak 1,525 MW")
    page.upload(FOLDER.parent / "awkward" / "energy_without_unit.csv", "#plan-load-upload")
    pick(page, "scale", "MWh in each row")
    page.wait_for_contains_text("#plan-load-preview", "Each unit in the file was taken as 2 MW")


def test_pasted_cells_in_another_unit_become_the_load_on_a_phone(page, server):
    page.resize(390, 800)
    page.visit(server.url)
    page.click("#change-load")
    type_into(page, "#plan-load-paste", "\n".join(str(mw // 10) for mw in DAY))
    page.wait_for_contains_text("#plan-load-preview", "24 hours · peak 1,188 MW")
    page.click("#plan-load-unit")
    page.click('[role=option][value="10"]')
    page.wait_for_contains_text("#plan-load-preview", "peak 11,880 MW")
    assert not scrolls_sideways(page)
    page.click("#plan-load-use")
    page.until(lambda: "11,880" in page.text("#scenario-summary"))


def test_the_capacity_check_follows_the_sliders(page, server):
    page.visit(server.url)
    page.wait_for_contains_text("#capacity-verdict", "MW to spare")
    type_into(page, slider_field("load"), "20")
    page.wait_for_contains_text("#capacity", "above all that the fleet can give")
    page.until(lambda: "Shortfall" in drawn(page, "capacity-chart"))


def test_a_bad_cell_is_marked_kept_and_mended(editor):
    edit(editor, 1, "load_mw", "lots")
    editor.until(lambda: editor.find_element(cell(1, "load_mw") + ".cell-fault"))
    assert editor.accessibility_faults() == []
    editor.click('.editor-tab[data-sheet="thermal"]')
    editor.click("#editor-apply")
    focus_is(editor, cell(1, "load_mw"))

    press(editor, Keys.ESCAPE)
    closed(editor)
    editor.click("#edit-tables")
    editor.wait_for_contains_text("#editor-problems", "Load, hour 2: must be a number")
    assert editor.text(cell(1, "load_mw")) == "lots"
    edit(editor, 1, "load_mw", "777")
    editor.click("#editor-apply")
    editor.until(lambda: "777" in editor.text("#scenario-summary"))
    assert editor.console_errors() == []


def test_cells_pasted_from_excel_add_hours_and_can_be_undone(editor):
    hours = small("storage_pays").hours
    go_to(editor, 0, "load_mw")
    editor.driver.execute_script(PASTE, "Load (MW)\tLosses\r\n" + "1,250.5\t2%\r\n" * (hours + 3))
    editor.wait_for_contains_text(cell(hours + 2, "loss_fraction"), "2%")
    editor.click('[data-editor="undo"]')
    editor.until(lambda: not editor.find_elements(cell(hours, "load_mw")))
    go_to(editor, 0, "load_mw")
    editor.driver.execute_script(PASTE, "1,250\n" * (hours + 1))
    editor.click("#editor-apply")
    editor.until(lambda: f"{hours + 1} hours · peak 1,250 MW" in " ".join(editor.text("#scenario-summary").split()))


def test_rows_come_and_go_and_curves_follow_their_plant(editor):
    editor.click('.editor-tab[data-sheet="pumped_storage"]')
    edit(editor, 0, "name", "<b>Lake</b>")
    editor.click('.editor-tab[data-sheet="pumped_storage/curves"]')
    editor.wait_for_contains_text(cell(0, "owner"), "<b>Lake</b>")

    editor.click('.editor-tab[data-sheet="pumped_storage"]')
    go_to(editor, 0, "name")
    editor.click('[data-editor="remove"]')
    editor.click(".editor-more")
    editor.click('.editor-tab[data-sheet="prescheduled"]')
    editor.click('[data-editor="add"]')
    edit(editor, 0, "name", "Sun")
    editor.click("#editor-apply")
    editor.wait_for_contains_text("#editor-problems", "Sun, Output: is required. Enter it in MW")
    focus_is(editor, cell(0, "mw"))
    editor.click('[data-editor="hourly"]')
    focus_is(editor, '.ag-cell[col-id$="/mw"]')
    press(editor, "5")
    focus_is(editor, "input")
    editor.click('[data-editor="fill"]')
    editor.until(lambda: not editor.find_elements("#editor-problems button"))
    editor.click("#editor-apply")
    closed(editor)
    editor.until(lambda: "storage" not in editor.text("#scenario-summary"))
    editor.until(lambda: "Prescheduled" in drawn(editor, "capacity-chart"))


def test_the_grid_works_from_the_keyboard_alone(editor):
    editor.driver.execute_script("document.querySelector('[data-editor=undo]').focus()")
    press(editor, Keys.TAB)
    focus_is(editor, cell(0, "load_mw"))
    press(editor, Keys.DOWN)
    focus_is(editor, cell(1, "load_mw"))
    press(editor, "4")
    focus_is(editor, "input")
    press(editor, "321", Keys.ENTER)
    editor.wait_for_contains_text(cell(1, "load_mw"), "4321")
    press(editor, Keys.TAB, Keys.TAB)
    focus_is(editor, "#editor-apply")
    press(editor, Keys.ENTER)
    editor.until(lambda: "4,321" in editor.text("#scenario-summary"))
