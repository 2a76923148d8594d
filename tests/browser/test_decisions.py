"""A year, a week, a surprise and a review, as a manager meets them, on the fleets of 1998 and of 2026."""

import csv
import re
from io import BytesIO
from pathlib import Path

import openpyxl
import pytest
from pytest import approx

from htgs.files.examples import example_week_2026
from htgs.files.scenarios import read_scenario_file
from htgs.scenario import parse_scenario, supplies
from htgs.scenario.adjust import Adjustments, Trip
from htgs.solver.settings import Settings
from htgs.studies.baseline import Baseline
from htgs.studies.hours import scenario_hours
from htgs.studies.week import example_week
from htgs.text import money
from htgs.web.hosting import Host
from tests.browser.steps import choose, drawn, scrolls_sideways, type_into
from tests.browser.test_studies import day_names, saved
from tests.studies.days import day, lake, unit
from tests.support import SHARED, example, needs_shared

WEEKDAYS = ["Monday", "Tuesday", "Wednesday", "Thursday", "Friday"]
BRIEF = Settings(method="ga", generations=6)  # the pages are the point here, and not the last 0.1%


@pytest.fixture
def host(server):
    return Host.from_environment({"HTGS_DATA_DIR": str(server.data_dir), "HTGS_EXAMPLE": "0"})


def opened_run(page, server, host, scenario):
    run_id = host.jobs.submit("colleague", scenario, settings=BRIEF)
    page.until(lambda: host.jobs.status(run_id).state == "done")
    page.visit(f"{server.url}/s/{run_id}")
    return host.store.get(run_id)


def workbook(page, name):
    page.click(f"#{name}-downloads button")
    page.click(f"a[role=menuitem][href*='{name}.xlsx']")
    (file,) = page.until(
        lambda: [each for each in Path(page.download_path).glob(f"*{name}.xlsx") if each.stat().st_size]
    )
    return openpyxl.load_workbook(BytesIO(file.read_bytes()))


def fits_a_phone(page, css):
    page.resize(390)
    return page.until(lambda: page.text(css) and not scrolls_sideways(page))


@pytest.mark.parametrize("name", ["taipower_summer", "taipower_2026_spring"])
def test_what_pumping_saves_today_and_in_a_year_and_what_one_more_pump_is_worth(page, server, host, name):
    run = opened_run(page, server, host, example(name))
    saving, plant = run.saving.saving, run.scenario.pumped_storage[0].name
    page.wait_for_contains_text("#storage-saving", money(saving, "NT$"))
    page.click("#to-year")
    assert page.text("#year-saving") == money(365 * saving, "NT$")
    assert "proven between" in page.text("#year-headline")

    type_into(page, "#year-cost", "3000")
    page.click("#year-invest")
    page.wait_for_contains_text("#year-headline", f"One more pump at {plant} is worth")
    (study,) = host.store.studies(run.id).values()
    assert 0 <= study.result["low"] <= study.result["amount"] <= study.result["high"] < saving
    assert page.text("#year-value") == money(365 * study.result["amount"], "NT$")
    assert re.fullmatch(r"Never|Not shown|[\d.,]+ years", page.text("#year-payback"))
    assert "no interest" in page.text("#year-detail")
    assert fits_a_phone(page, "#year-value")
    assert not page.console_errors()


def test_a_year_of_two_days_is_weighed_shared_and_downloaded(page, stranger, server, host):
    peaky = day([0, 350], "Peaky", pumped_storage=[lake()])
    run, flat = (opened_run(page, server, host, each) for each in (peaky, day([9, 9], "Flat", pumped_storage=[lake()])))
    page.visit(f"{server.url}/year?days={run.id}:200,{flat.id}:100,gone:1")
    page.wait_for_contains_text("#year-saving", "$340,000")
    assert "was not found" in page.text("main")
    type_into(page, "[aria-label='Days a year like Peaky']", "300")
    page.wait_for_contains_text("#year-answer", "add up to 400")
    type_into(page, "[aria-label='Days a year like Peaky']", "100")
    page.wait_for_contains_text("#year-saving", "$170,000")
    choose(page, "#year-investment", "A battery")
    page.wait_for_contains_text(".year-investment", "MW")
    type_into(page, "#year-size", "50")
    page.click("#year-invest")
    page.wait_for_contains_text("#year-headline", "50 MW more battery is worth an estimated $112,500 a year")
    assert not page.accessibility_faults()

    stranger.visit(page.driver.current_url)
    assert stranger.text("#year-value") == "$112,500"
    assert [cell.value for cell in workbook(page, "year")["Day by day"][4]][:4] == [
        "The year",
        200,
        None,
        approx(170e3),
    ]
    page.click("[aria-label='Remove Flat']")
    page.wait_for_contains_text("#year-remarks", "100 of the year's 365")
    assert not page.console_errors()


@pytest.mark.parametrize(("week", "hours"), [(example_week, range(12, 16)), (example_week_2026, range(17, 21))])
def test_monday_to_friday_opens_on_why_the_dearest_day_is_dearest(page, server, host, week, hours):
    """The peak hours of each day stand for it, since the whole week takes minutes."""
    days = [parse_scenario(peak_of(each, hours) | {"name": name}) for each, name in zip(week(), WEEKDAYS, strict=True)]
    run_ids = host.jobs.submit_week("colleague", days, settings=BRIEF, looks_ahead=True)
    for run_id in run_ids:
        page.until(lambda run_id=run_id: host.jobs.status(run_id).state == "done")
    page.visit(f"{server.url}/compare?runs={','.join(run_ids)}&week=1")
    assert re.match("Looking ahead (makes the week|found nothing|serves)", page.text("#week-gain-sentence"))
    runs = [host.store.get(run_id) for run_id in run_ids]
    costs = {run.name: run.schedule.total_cost for run in runs}
    dearest = max(costs, key=costs.get)
    assert f"{dearest} costs most" in page.text("#compare-headline")
    assert page.text("#week-cost") == money(sum(costs.values()), "NT$")
    assert page.until(lambda: page.find_element("#compare-other").get_attribute("value")) == dearest
    assert page.text("#compare-why") in (why := page.text("#week-dearest"))
    assert re.match(rf"{dearest} costs NT\$.* more than .* What differs: load (up to )?[+−]", why)
    assert "MWh" in page.text("#week-dearest-energy")
    assert "final volume" not in page.text("#compare-inputs")
    rows = list(workbook(page, "week")["The days"].values)[1:]
    assert {row[0]: row[1] for row in rows} == approx(costs)
    assert "baseline=" not in page.driver.current_url, "the page was loaded a second time"
    assert fits_a_phone(page, "#week-cost")
    assert not page.console_errors()


def test_the_week_page_looks_ahead_and_says_what_that_gains(page, server, tmp_path):
    loads = zip(WEEKDAYS, (450, 100, 300), strict=False)
    files = [saved(tmp_path, day([mw], name, pumped_storage=[lake()])) for name, mw in loads]
    page.visit(f"{server.url}/week")
    page.click("#week-example-2026")
    page.wait_for_contains_text("#week-list", "peak 39,")
    page.upload("\n".join(map(str, files)), "#week-upload")
    page.until(lambda: day_names(page) == WEEKDAYS[:3])
    page.click("#week-run")
    page.wait_for_contains_text("#week-gain-sentence", "makes the week $1,700 cheaper")
    page.wait_for_contains_text("#compare-headline", "Monday costs most")
    assert page.until(lambda: page.find_element("#compare-other").get_attribute("value")) == "Monday"
    assert not page.console_errors()


def peak_of(whole, hours):
    """With no state from the night before."""
    data = scenario_hours(whole, hours).to_dict()
    units = [row | {"initial_h": None, "initial_mw": None} for row in data["thermal"]]
    return data | {"thermal": units}


def test_a_trip_is_costed_as_a_surprise_beside_its_cost_with_notice(page, server, host):
    gas = unit("Gas", 30, 100, min_mw=10, ramp_up_mw=50, initial_h=-9)
    run = opened_run(page, server, host, day([100, 100], thermal=[unit("Coal", 20, 100), gas, unit("Oil", 90, 100)]))
    fields = {key: getattr(run, key) for key in ("name", "base", "adjustments", "scenario", "settings", "schedule")}
    for surprise in (False, True):
        trip = Adjustments(trips=[Trip(unit="Coal", from_hour=2, surprise=surprise)])
        tripped = host.jobs.submit("colleague", run.base, trip, baseline=Baseline(run_id=run.id, **fields))
        page.visit(f"{server.url}/s/{tripped}")
        if not surprise:
            page.click("#surprise-start")
        assert (page.text("#trip-with-notice"), page.text("#trip-as-surprise")) == ("+$1,500", "+$4,000")
    assert list(workbook(page, "surprise")["Cost by hour"].values)[2] == approx((2, 2000, 3000, 6000))

    with_less_load = trip.with_slider("load", -10)
    tripped = host.jobs.submit("colleague", run.base, with_less_load, baseline=Baseline(run_id=run.id, **fields))
    page.visit(f"{server.url}/s/{tripped}")
    assert [page.text(f"#trip-{key}") for key in ("without", "with-notice", "as-surprise")] == [
        "$3,600",
        "+$1,300",
        "+$3,300",
    ]
    page.click("#shares-start")
    assert [row[1] for row in workbook(page, "shares")["The shares"].values][2:] == approx([-400, 1500, -200, 900])
    assert not page.console_errors()


def reviewed(page, record):
    page.click("#to-review")
    page.upload(record, "#review-upload")
    page.text("#recorded-saving")
    assert "waste" not in page.text("main").lower()
    assert drawn(page, "review-chart-pumping") == ["Recorded", "Best schedule"]


def test_a_record_of_the_1998_day_is_reviewed(page, stranger, server, host, tmp_path):
    """The record is the day's schedule with no pumping: the saving's other side."""
    run = opened_run(page, server, host, example("taipower_summer"))
    idle = run.saving.without_storage
    rows = [
        [row.name, *hours.mw]
        for _, row, hours in supplies(run.scenario.model_copy(update={"pumped_storage": []}), idle)
    ]
    with (tmp_path / "record.csv").open("w", newline="") as file:
        csv.writer(file).writerows([["name", *range(1, 25)], *rows])
    reviewed(page, tmp_path / "record.csv")
    assert page.text("#review-difference") == money(run.saving.saving, "NT$", signed=True)
    assert "Ming-Hu pumped nothing. The best schedule pumps" in page.text("#review-remarks")
    assert "counted as 0 MW: Ming-Hu" in page.text("#review-answer")
    assert not page.accessibility_faults()
    stranger.visit(page.driver.current_url)
    assert stranger.text("#recorded-cost") == money(idle.total_cost, "NT$")

    (tmp_path / "wrong.csv").write_text(f"name,{','.join(map(str, range(1, 25)))}\n<b>Nobody</b>{',1' * 24}\n")
    page.upload(tmp_path / "wrong.csv", "#review-upload")
    page.wait_for_contains_text("#review-file-refusal", 'named "<b>Nobody</b>"')
    assert page.text("#recorded-cost") == money(idle.total_cost, "NT$")
    assert not page.console_errors()


@needs_shared
def test_the_record_of_15_july_2026_is_reviewed(page, server, host):
    run = opened_run(page, server, host, read_scenario_file(SHARED / "today" / "taipower_2026_07_15.json").scenario)
    reviewed(page, SHARED / "today" / "taipower_2026_07_15_recorded.csv")
    assert "more than the best schedule" in page.text("#review-headline")
    assert "lacks the network and contracts" in page.text("#review-remarks")
    assert "counted as 0 MW: Demand response" in page.text("#review-answer")
    book = workbook(page, "review")
    _, recorded, best, *_ = zip(*list(book["By hour"].values)[1:], strict=True)
    assert (page.text("#recorded-cost"), sum(best)) == (money(sum(recorded), "NT$"), approx(run.schedule.total_cost))
    assert ("Fongder 2", "Outage") in {row[:2] for row in book["Rules that the record breaks"].values}
    assert fits_a_phone(page, "#recorded-cost")
    assert not page.console_errors()
