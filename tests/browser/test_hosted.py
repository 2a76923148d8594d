"""A whole visit in Chromium to the hosted dashboard."""

import pytest
from selenium.webdriver import Keys

from benchmarks.load.services import Postgres, Redis
from benchmarks.load.site import PASSWORD, hosted
from tests.browser.steps import choose, drawn, open_day, run_day, type_into
from tests.hosting.support import require_services


@pytest.fixture
def many_servers():
    require_services()
    settings = {"HTGS_PATH_PREFIX": "/planning", "WEB_CONCURRENCY": "2"}
    with Postgres() as postgres, Redis() as redis, hosted(postgres, redis, **settings) as site:
        yield site


def sign_in(page, password):
    page.until(lambda: not page.find_element("#password").send_keys(password, Keys.ENTER))


def test_a_run_on_postgresql_redis_and_celery_behind_a_sign_in_and_a_prefix(page, stranger, many_servers):
    page.visit(many_servers.url)
    assert page.accessibility_faults() == []
    sign_in(page, PASSWORD)
    page.text("#scenario-name")
    run_id = run_day(page, many_servers)
    assert drawn(page, "thermal-heatmap")
    link = page.text("#share-link")
    assert link == page.driver.current_url == f"{many_servers.url}/s/{run_id}"
    assert page.console_errors() == []
    assert many_servers.store.get(run_id).saving.saving == pytest.approx(1700)

    stranger.visit(link)
    sign_in(stranger, "a guess")
    stranger.wait_for_contains_text("#problem", "not the password")
    sign_in(stranger, PASSWORD)
    assert stranger.text("#total-cost") == page.text("#total-cost")
    assert stranger.driver.current_url == link


def set_offline(page, offline):
    conditions = {"offline": offline, "latency": 0, "downloadThroughput": -1, "uploadThroughput": -1}
    page.driver.execute_cdp_cmd("Network.enable", {})
    page.driver.execute_cdp_cmd("Network.emulateNetworkConditions", conditions)


def test_dropped_polls_cost_nothing(page, server):
    open_day(page, server)
    page.click("#search-settings summary")
    choose(page, ".setting-method input", "The 1998")
    type_into(page, ".setting-generations input", "20000")
    type_into(page, ".setting-seconds input", "3")
    page.run()
    set_offline(page, True)
    try:
        page.until(lambda: any("DISCONNECTED" in error for error in page.console_errors()), "no poll was dropped")
    finally:
        set_offline(page, False)
    assert "9,300" in page.text("#total-cost")
    assert page.find_element("#run").is_enabled()
