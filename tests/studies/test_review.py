import json
from io import BytesIO

import openpyxl
import pytest
from pytest import approx

import htgs
from htgs.audit import audit
from htgs.errors import InputError
from htgs.files.recorded import read_recorded, recorded_template
from htgs.files.study_exports import export_study
from htgs.scenario import supplies
from htgs.solver.settings import Settings
from htgs.studies.record import as_schedule
from htgs.studies.review import Review, review_day
from htgs.studies.review_findings import cost_steps, plant_rows, review_findings
from tests import worked_day, worked_today
from tests.cli_support import run_cli
from tests.studies.days import day, lake, unit

GA = Settings(method="ga")
STORED = day([100, 300], pumped_storage=[lake()])
HALF_PUMPED = {"Coal": [150, 200], "Oil": [0, 63], "Lake": [-50, 37]}


@pytest.fixture(scope="module")
def half_pumped():
    return review_day(STORED, HALF_PUMPED, GA)


@pytest.mark.parametrize("worked", [worked_day, worked_today])
def test_a_schedules_own_output_costs_what_the_schedule_does(worked):
    scenario, schedule = worked.scenario(), worked.schedule()
    record = as_schedule(scenario, {row.name: hours.mw for _, row, hours in supplies(scenario, schedule)})
    review = Review(scenario, record, schedule)
    assert review.recorded_cost == approx(audit(scenario, schedule).operating_cost)
    for name, hours in (schedule.hydro | schedule.pumped_storage).items():
        assert (record.hydro | record.pumped_storage)[name].discharge_m3s == approx(hours.discharge_m3s, abs=1e-3)


def test_the_recorded_pumping_saved_half_of_what_it_might(half_pumped):
    assert (half_pumped.recorded_cost, half_pumped.total_cost) == (approx(10_150), approx(9300))
    assert (half_pumped.recorded_saving, half_pumped.saving.saving) == (approx(850), approx(1700))
    found = review_findings(half_pumped)
    assert found.headline == "The recorded day cost $10,150, $850 more than the best schedule (+9.1%)."
    assert found.remarks[1] == "Lake pumped 50 MWh, in hour 1. The best schedule pumps 100 MWh, in hour 1."
    assert [(each.name, each.rule, each.hour) for each in half_pumped.broken_rules] == [("Lake", "pumps", 1)]


def test_the_differences_by_hour_fuel_and_plant_add_up(half_pumped):
    by_hour = next(each for each in review_findings(half_pumped).listings if each.title == "By hour")
    assert [row[3] for row in by_hour.rows] == approx([-1000, 1850])
    assert sum(line.amount for line in cost_steps(half_pumped)) == approx(850)
    assert {row[0]: row[-1] for row in plant_rows(half_pumped)} == approx({"Oil": 1850, "Coal": -1000, "Lake": 0})


def test_every_form_of_a_review_holds_its_cost_and_none_calls_it_waste(half_pumped):
    book = openpyxl.load_workbook(BytesIO(export_study(half_pumped, ".xlsx")))
    assert [cell.value for cell in book["By plant"][2]][:6] == ["Oil", "Oil", 63, approx(26), approx(37), 3150]
    report = export_study(half_pumped, ".html").decode().partition("<main>")[2].partition("</main>")[0]
    assert "$850 more than the best schedule" in report
    assert "waste" not in report.lower()


def test_a_record_that_breaks_rules_is_priced_as_it_stands():
    thermal = [
        unit("Coal", 20, 200, min_mw=50, stop_cost=7),
        unit("Oil", 50, 300, status="unavailable", start_cost=100, initial_h=-3),
    ]
    link = {"name": "Link", "price": 40, "buy_mw": 10}
    scenario = day(
        [100, 100, 100], thermal=thermal, trade=[link], reserve_mw=150, reserve_shortage_price=1, unserved_price=900
    )
    review = review_day(scenario, {"Coal": [250, 1, -2], "Oil": [0, 0, 10], "Link": [-30, 0, 20]}, GA)
    assert review.recorded_cost == approx(251 * 20 + 7 + 100 + 500 - 10 * 40)
    assert review.recorded_cost < review.total_cost
    assert review.imbalance_mw == approx([120, -99, -72])
    assert {each.name for each in review.broken_rules} == {"Coal", "Oil", "Link"}
    assert "falls short of the load by 171 MWh, in hours 2–3" in " ".join(review_findings(review).remarks)


def test_water_that_the_record_borrowed_is_named():
    review = review_day(day([100, 300], pumped_storage=[lake(initial_volume_1000m3=360)]), {"Lake": [0, 74]}, GA)
    assert "about 74 MWh less in store" in " ".join(review_findings(review).remarks)


def test_rows_that_are_lacking_count_as_planned_or_as_nothing():
    with pytest.warns(UserWarning) as warned:
        review = htgs.review(day([100], prescheduled=[{"name": "Sun", "mw": 30}]), {"Coal": [70]}, GA)
    assert [str(each.message) for each in warned] == [
        "Not in the record, and counted as planned: Sun.",
        "Not in the record, and counted as 0 MW: Oil.",
    ]
    assert review.imbalance_mw == [0]


@pytest.mark.parametrize(
    "text",
    [
        "name,1,2\nCoal,150,200\nOil,0,63\nLake,-50,37\n",
        "Monday\n\nUnit;Type;H2;H1;Total\n"
        "coal ;a;200,0;150,0;350\nOIL;b;63;0;63\nLake;c;37;−50;-13\nTotal;;300;100;400\n",
        "name,00:00,01:00\nCoal,150,200\nOil,0,63\nLake,-50,37\n",
        "Hour,Coal (MW),Oil (kW),Lake\n1,150,0,-50\n2,200,63000,37\n",
    ],
)
def test_a_record_is_read_in_the_layouts_that_people_keep(text):
    assert read_recorded(text.encode(), STORED).mw == HALF_PUMPED


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"name,1,2\nCoal,1,2\nCole,1,2\n", 'line 3.*no unit, plant or source named "Cole"'),
        (b"name,1,2\nCoal,1,2\nCoal,1,2\n", "line 3.*twice"),
        (b"name,1,2\nCoal,1,\n", "line 2.*has no number"),
        (b"name,1,2\nCoal,1,high\n", "line 2.*must be a number"),
        (b"name,1,2,3\nCoal,1,2,3\n", "3 columns of hours, but the day has 2"),
        (b"name,1,3\nCoal,1,2\n", "no hour 2"),
        (b"name,1,2\n", "no rows"),
        (b"", "empty"),
        (recorded_template(STORED), "has no number"),
    ],
)
def test_a_bad_record_is_refused_with_its_place(content, words):
    with pytest.raises(InputError, match=words):
        read_recorded(content, STORED)


def test_the_command_writes_both_costs(tmp_path):
    scenario, record, out = (tmp_path / name for name in ("day.json", "record.csv", "review.json"))
    scenario.write_text(json.dumps(STORED.to_dict()))
    record.write_text("name,1,2\nCoal,150,200\nLake,-50,37\n")
    outcome = run_cli("review", scenario, record, "--out", out)
    written = json.loads(out.read_text())
    assert (outcome.status, written["recorded_cost"], written["total_cost"]) == (0, approx(7000), approx(9300))
    assert "counted as 0 MW: Oil" in outcome.err
    assert "Lake: whole pumps, in hour 1" in outcome.out
    record.write_text("name,1,2\nSteam,1,2\n")
    refused = run_cli("review", scenario, record)
    assert refused.status == 2
    assert '"Steam"' in refused.err
