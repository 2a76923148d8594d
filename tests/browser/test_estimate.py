"""The estimate beside Run, and a colleague's link behind a company's sign-on."""

from selenium.webdriver import ActionChains

from htgs.scenario.adjust import Adjustments, apply
from htgs.solver import relaxed_cost
from tests.browser.steps import run_day, slider_field, type_into
from tests.support import small

ESTIMATE = "#cost-estimate"
# Holds back the answer to the first estimate until `release()` is called, and notes everything that is shown.
HOLD_BACK = """
const fetched = window.fetch, box = document.querySelector("#cost-estimate");
window.shown = [];
const noting = new MutationObserver(() => shown.push(box.textContent));
noting.observe(box, {childList: true, subtree: true, characterData: true});
window.fetch = async (...request) => {
  const answer = await fetched(...request);
  if (!window.release && request[1]?.body?.includes('"output":"estimate-answered'))
    await new Promise((resume) => (window.release = resume));
  return answer;
};
"""


def test_the_estimate_follows_the_newest_inputs_and_comes_before_run(page, server):
    run_day(page, server)
    page.until(lambda: not page.find_element(ESTIMATE).get_attribute("aria-busy"))
    assert page.find_element(ESTIMATE).text == ""
    page.driver.execute_script(HOLD_BACK)
    type_into(page, slider_field("load"), "-9")
    page.until(lambda: page.driver.execute_script("return Boolean(window.release)"), "no estimate was asked for")
    type_into(page, slider_field("load"), "10")
    page.driver.execute_script("release()")
    day = small("storage_pays")
    rise = relaxed_cost(apply(day, Adjustments(sliders={"load": 10}))) - relaxed_cost(day)
    page.wait_for_contains_text(ESTIMATE, f"{round(9300 + rise, -2):,.0f}")
    assert page.text(ESTIMATE).startswith("Estimate") and "+" in page.text(ESTIMATE)
    assert "Rough" in page.text(ESTIMATE)
    assert not any("−" in text for text in page.driver.execute_script("return shown"))

    page.run()
    page.wait_for_contains_text("#total-cost", "11,300")
    assert page.find_element(ESTIMATE).text == ""

    thumb = page.find_element('[data-slider="load"] [role=slider]')
    ActionChains(page.driver).click_and_hold(thumb).move_by_offset(-40, 0).move_by_offset(-40, 0).perform()
    page.wait_for_contains_text(ESTIMATE, "−")
    ActionChains(page.driver).release().perform()
    assert page.console_errors() == []


def test_a_shared_link_says_whose_run_it_is(page, stranger, start_server):
    server = start_server({"HTGS_USER_HEADER": "X-Forwarded-Email"})

    def sign_on(browser, **headers):
        browser.driver.execute_cdp_cmd("Network.enable", {})
        browser.driver.execute_cdp_cmd("Network.setExtraHTTPHeaders", {"headers": headers})

    try:
        sign_on(page, **{"X-Forwarded-Email": "ann@grid.example"})
        run_id = run_day(page, server)
        sign_on(stranger, **{"X-Forwarded-Email": "bob@grid.example"})
        stranger.visit(f"{server.url}/s/{run_id}")
        stranger.wait_for_contains_text("#results", "Shared by ann@grid.example")
        sign_on(stranger, **{"X-Forwarded-Email": "Ann@grid.example"})
        stranger.visit(f"{server.url}/runs")
        assert "Storage pays" in stranger.text(f'[data-run="{run_id}"]')
    finally:
        sign_on(page)
        sign_on(stranger)
