from selenium.webdriver import ActionChains, Keys

from tests.browser.steps import drawn, open_day, scrolls_sideways

MOST_BYTES = 3_000_000
TRANSFERS = """return ['navigation', 'resource'].flatMap(kind => performance.getEntriesByType(kind))
    .map(entry => [entry.name, entry.transferSize])"""
COST_LINES = """const [cost] = arguments;
    return Math.round(cost.getBoundingClientRect().height / parseFloat(getComputedStyle(cost).lineHeight))"""


def test_a_new_server_opens_on_the_solved_example_and_is_light_tidy_and_accessible(page, start_server):
    def ask(script, css):
        return page.driver.execute_script(script, page.find_element(css))  # `until` waits out a missing element

    server = start_server({"HTGS_EXAMPLE": "1"})
    page.visit(server.url)
    assert page.text("#storage-saving").startswith("NT$")

    page.driver.execute_cdp_cmd("Network.clearBrowserCache", {})
    page.visit(server.url)
    assert "Ming-Hu saved NT$" in page.text("#answer")
    assert "above the cheapest possible" in page.text("#answer")
    assert drawn(page, "thermal-heatmap")
    transfers = page.driver.execute_script(TRANSFERS)
    assert [address for address, _ in transfers if not address.startswith(server.url)] == []
    assert MOST_BYTES / 3 < sum(size for _, size in transfers) < MOST_BYTES
    assert page.accessibility_faults() == []

    copy_id = page.run()
    assert page.text("#share-link").endswith(copy_id)
    assert page.text("#storage-saving").startswith("NT$")
    assert not page.find_elements("#difference")

    for width in (1024, 390):
        page.resize(width)
        page.until(lambda: ask(COST_LINES, "#total-cost") == 1, f"the cost breaks at {width} pixels")

    page.click("#colour-scheme")
    ink = "return getComputedStyle(arguments[0]).fill"
    page.until(lambda: ask(ink, "#system-chart .legendtext") == "rgb(232, 236, 242)", "the charts never turned dark")
    page.until(lambda: not scrolls_sideways(page), "the page scrolls sideways")
    assert page.accessibility_faults() == []
    assert page.console_errors() == []


def test_a_first_visit_offers_a_day_of_2026_in_one_click(page, server):
    page.visit(server.url)
    page.click("#run-2026")
    page.wait_for_contains_text("#scenario-name", "2026")
    assert page.text("#co2").endswith(" t")
    page.driver.execute_script("document.getElementById('cancel').click()")  # spares the proof, if it is still going


def test_a_what_if_needs_only_the_keyboard(page, server):
    def tab_to(css):
        for _ in range(60):
            ActionChains(page.driver).send_keys(Keys.TAB).perform()
            if page.driver.execute_script("return document.activeElement.matches(arguments[0])", css):
                return page.driver.switch_to.active_element
        raise AssertionError(f"Tab never reached {css}")

    open_day(page, server)
    tab_to("#scenario-upload *")
    tab_to('[data-slider="storage_units:Lake"] [role=slider]').send_keys(Keys.LEFT)
    tab_to("#run").send_keys(Keys.ENTER)
    assert page.text("#total-cost") == "11,000"
    assert page.text("#storage-saving") == "None"
