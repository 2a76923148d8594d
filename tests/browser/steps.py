"""What a manager does on the plan page."""

import json

from selenium.webdriver import Keys

from htgs.web.hosting import Host
from tests.support import SMALL, read_json


def saved(folder, scenario):
    path = folder / f"{scenario.name}.json"
    path.write_text(json.dumps(scenario.to_dict()))
    return path


def jobs_of(server):
    """The server's own queue, for runs that a colleague made."""
    return Host.from_environment({"HTGS_DATA_DIR": str(server.data_dir), "HTGS_EXAMPLE": "0"}).jobs


def open_day(page, server, path=SMALL / "storage_pays.json"):
    page.visit(server.url)
    page.upload(path)
    page.wait_for_contains_text("#scenario-name", read_json(path)["name"])


def run_day(page, server, path=SMALL / "storage_pays.json"):
    """Returns the run's id once all its results are in."""
    open_day(page, server, path)
    run_id = page.run()
    page.text("#storage-saving")
    return run_id


def start_endless_run(page, server):
    """The example with 2% less load, and a search that outlasts any test. The caller cancels it."""
    page.visit(server.url)
    type_into(page, slider_field("load"), "-2")
    use_method(page, "The 1998")
    type_into(page, ".setting-generations input", "20000")
    return page.run()


def use_method(page, label):
    page.click("#search-settings summary")
    choose(page, ".setting-method input", label)


def search_briefly(page):
    """For a journey on a real day, where the pages are the point and not the last 0.1%."""
    use_method(page, "Genetic algorithm")
    type_into(page, ".setting-generations input", "6")


def open_my_runs(page):
    page.click('nav a[href$="/runs"]')
    page.text("#run-list")


def from_the_menu(page, address_end):
    page.click("button.downloads")
    page.click(f"a[role=menuitem][href*='{address_end}']")
    page.until(lambda: not page.find_elements("[role=menu]"))


def table_of(page, chart):
    page.click(f".card:has(> #{chart}) .quiet-button")
    return page.text(f".card:has(> #{chart}) .data-table")


def type_into(page, css, text):
    page.click(css)
    page.find_element(css).send_keys(Keys.CONTROL, "a", Keys.NULL, Keys.BACKSPACE, text)


def slider_field(key):
    return f'[data-slider="{key}"] .slider-field input'


def value_of(page, css):
    return page.until(lambda: [page.find_element(css).get_attribute("value")])[0]


def choose(page, css, option):
    page.click(css)

    def picked():
        listed = (each for each in page.find_elements("[role=option]") if each.text.startswith(option))
        return any(not each.click() for each in listed)

    page.until(picked, f"{option} was never offered")


def drawn(page, chart_id):
    """Waits until a chart has traces, and returns their names."""
    script = f"return document.querySelector('#{chart_id} .js-plotly-plot')?.data?.map(trace => trace.name ?? '')"
    return page.until(lambda: page.driver.execute_script(script), f"{chart_id} was never drawn")


def scrolls_sideways(page):
    return page.driver.execute_script("return document.documentElement.scrollWidth > innerWidth")
