"""Comparing, the working week and the saving from pumped storage, as a manager meets them."""

from htgs.scenario.adjust import Adjustments
from htgs.solver.settings import Settings
from tests.browser.steps import choose, drawn, jobs_of, run_day, saved, scrolls_sideways, table_of
from tests.load.samples import FOLDER
from tests.studies.days import day, lake, unit
from tests.support import example

MARKUP = "<img src=x onerror=alert(1)>"


def day_names(page):
    return [field.get_attribute("value") for field in page.find_elements(".week-day input")]


def test_the_saving_is_explained_and_studied_on_request(page, stranger, server, tmp_path):
    plant = lake(units=2, max_mw=148, max_discharge_m3s=200)
    run_id = run_day(page, server, saved(tmp_path, day([0, 330], name="Two pumps", pumped_storage=[plant])))
    page.wait_for_contains_text("#saving-panel", "Lake saved $2,860 today")
    assert page.text("#storage-saving") == "$2,860"
    page.click(".section-heading button")
    assert page.driver.switch_to.active_element.get_attribute("id") == "saving-panel"
    assert table_of(page, "saving-breakdown").splitlines()[1:] == [
        "Fuel bought to pump −4,000",
        "Oil fuel avoided 6,500",
        "Coal fuel avoided 360",
        "Saving 2,860",
    ]
    assert "74.0%" in page.text("#saving-panel .tiles")
    assert "1.35" in page.text("#saving-panel .tiles")
    page.click("#units-study-start")
    page.wait_for_contains_text("#units-study", "to 1 unit saves $1,700, and from 1 to 2 units saves $1,160")
    choose(page, "#slider-study-choice", "Oil price")
    page.click("#slider-study-start")
    page.wait_for_contains_text("#slider-study", "+150%")
    page.until(lambda: page.find_element("#slider-study-saving .scatterlayer .point"))
    assert not page.accessibility_faults()
    assert not page.console_errors()

    stranger.visit(f"{server.url}/s/{run_id}")
    stranger.wait_for_contains_text("#units-study", "2 units saves $1,160")
    stranger.wait_for_contains_text("#slider-study", "Oil price")


def test_a_day_that_needs_storage_shows_the_hours_and_mw(page, server, tmp_path):
    run_day(page, server, saved(tmp_path, day([100, 560], name="Heat", pumped_storage=[lake()])))
    page.wait_for_contains_text("#saving-panel", "cannot be served without Lake: 60 MW short of supply in hour 2")
    assert table_of(page, "saving-shortfall").endswith("2 60")


def test_own_and_a_colleagues_runs_are_compared_at_an_address_that_can_be_shared(page, stranger, server, tmp_path):
    theirs = jobs_of(server).submit("colleague", day(name=MARKUP), Adjustments(sliders={"load": 10}))
    run_day(page, server, saved(tmp_path, day(name="Monday")))
    page.click("a[href*='/compare?runs=']")
    page.click("#compare-chosen")
    page.wait_for_contains_text("#compare-fault", "You have chosen 1")
    page.find_element("#compare-links").send_keys(f"{server.url}/s/{theirs}")
    page.click("#compare-chosen")
    page.wait_for_contains_text("#compare-headline", f"{MARKUP} costs $1,700 more than Monday (+15.5%)")
    assert "load +10%" in page.text("#compare-inputs")
    assert page.text("#compare-figures .worse") == "+$1,700"
    assert "Oil 0 30" in table_of(page, "compare-thermal-difference")
    assert not page.accessibility_faults()

    choose(page, "#compare-baseline", MARKUP)
    page.wait_for_contains_text("#compare-headline", "Monday costs $1,700 less than")
    assert not page.console_errors()
    stranger.resize(390)
    stranger.visit(page.text("#share-link"))
    stranger.wait_for_contains_text("#compare-headline", "Monday costs $1,700 less than")
    stranger.until(lambda: stranger.find_element("#compare-load .scatterlayer .trace"))
    assert not scrolls_sideways(stranger)


def test_a_comparison_goes_on_without_runs_that_are_gone_or_unfinished(page, server):
    jobs = jobs_of(server)
    monday, heat = (jobs.submit("colleague", day([1, mw], name=name)) for name, mw in (("Mild", 300), ("Hot", 560)))
    endless = Settings(method="paper", generations=20_000, population=1000)
    slow = jobs.submit("colleague", example("kazarlis_100"), settings=endless)
    try:
        page.visit(f"{server.url}/compare?runs={monday},gone,{heat},{slow}")
        page.wait_for_contains_text("main", "One run in this link was not found")
        page.until(lambda: page.find_element("#compare-progress [role=progressbar]"))
        assert not page.find_elements("#compare-headline")
    finally:
        jobs.cancel("colleague", slow)
    page.wait_for_contains_text("#compare-progress", "It is left out of the comparison")
    assert page.text("#compare-headline").startswith("Hot cannot be served: 60 MW short of supply in hour 2.")
    assert "Not served" in page.text("#compare-figures")
    assert not page.find_element("#compare-retry").is_displayed()


def test_a_chained_week_of_scenario_files_lands_on_its_comparison(page, server, tmp_path):
    thermal = [unit("Coal", 20, 200), unit("Oil", 50, 300, min_mw=40, min_up_h=3, initial_h=-9)]
    loads = {"Friday": [90, 90, 90], "Monday": [100, 100, 300], "Tuesday": [100, 100, 100]}
    files = [saved(tmp_path, day(load, name=name, thermal=thermal)) for name, load in loads.items()]
    (tmp_path / "broken.json").write_text('{"load_mw": "high"}')
    page.visit(f"{server.url}/week")
    page.until(lambda: len(day_names(page)) == 5)
    assert "This week is a sample" in page.text("#week-list")

    page.upload(f"{files[0]}\n{tmp_path / 'broken.json'}", "#week-upload")
    page.wait_for_contains_text("#week-files-notice", "broken.json, load_mw")
    assert day_names(page)[0] == "Monday (sample)"
    page.upload("\n".join(map(str, files)), "#week-upload")
    page.until(lambda: day_names(page) == ["Monday", "Tuesday", "Friday"])
    page.click("[aria-label='Move day 3 up']")
    page.until(lambda: day_names(page) == ["Monday", "Friday", "Tuesday"])
    page.click("[aria-label='Remove day 2']")
    page.until(lambda: day_names(page) == ["Monday", "Tuesday"])
    assert not page.accessibility_faults()

    page.find_elements(".week-day input")[1].send_keys(" next")
    page.click("#week-chained")
    page.click("#week-run")
    # Oil started in Monday's last hour, so it gives 40 MW for two more: $2,400 on Tuesday's own $6,000.
    page.wait_for_contains_text(
        "#compare-headline", "The 2 days cost $21,400. Tuesday next costs $4,600 less than Monday"
    )
    assert "Starts from the end of Monday." in page.text("#comparison .tiles")
    assert not page.console_errors()


def test_a_load_file_of_several_days_feeds_the_week(page, server):
    page.visit(f"{server.url}/week")
    page.upload(FOLDER / "which_day.csv", "#week-load-upload")
    page.wait_for_contains_text("#week-load-preview", "48 hours")
    page.click("#week-load-use")
    page.until(lambda: len(day_names(page)) == 2)
    assert "Your load over the fleet of Taipower summer weekday" in page.text("#week-list")
    page.until(lambda: drawn(page, "week-loads") == day_names(page))
