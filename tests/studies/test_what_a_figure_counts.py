"""A figure that is not what it seems says so: shortage in a sum of money, spill in MWh, a day of other length."""

import pytest
from pytest import approx

from htgs import solver
from htgs.charts.studies import charts_of
from htgs.charts.table import figure_table
from htgs.charts.theme import Theme
from htgs.files.facts import schedule_facts
from htgs.scenario.adjust import Adjustments, apply
from htgs.scenario.capacity import capacity
from htgs.schedule import Schedule
from htgs.solver.settings import Settings
from htgs.studies.comparison import ComparedRun, compare
from htgs.studies.review import review_day
from htgs.studies.review_findings import cost_steps, review_findings
from htgs.studies.saving import storage_saving
from htgs.studies.sensitivity import plan_sensitivity
from htgs.studies.sensitivity_words import sensitivity_rows
from htgs.studies.shares import cost_shares, share_findings
from htgs.studies.week import plan_week, week_sentence
from htgs.studies.week_findings import week_findings
from htgs.studies.year import Gain, Year, YearDay
from htgs.studies.year_findings import year_findings
from htgs.web.editor.capacity import _verdict
from htgs.web.plan.detail import cost_table
from tests.studies.days import day, lake, run_sensitivity, solved, unit

EXACT = Settings(method="exact")
# The fleet gives 500 MW. Of the 100 that hour 2 lacks, the lake makes up 74.
SHORT = day([100, 600], "Hot", unserved_price=1000, pumped_storage=[lake()])


def test_a_weeks_cost_and_its_gain_name_the_shortage_in_them():
    days = [day([mw], name, unserved_price=1000, pumped_storage=[lake()]) for name, mw in (("Mild", 100), ("Hot", 600))]
    found = week_findings(plan_week(days, EXACT))
    assert found.headline.endswith("The cost of Hot counts $26,000 for load or reserve that is lacking.")
    assert "$72,000 cheaper" in found.remarks[0]
    assert found.remarks[0].endswith("That counts $74,000 for load or reserve that would be lacking.")


def test_a_weeks_saving_names_the_shortage_in_it():
    saving = storage_saving(SHORT, EXACT)
    sentence = week_sentence([ComparedRun("Hot", SHORT, saving.with_storage, saving)] * 2)
    assert sentence.endswith("saved $144,000. That counts $148,000 for load or reserve that would be lacking.")


def test_what_recorded_pumping_saved_names_the_shortage_in_it():
    review = review_day(SHORT, {"Coal": [200, 200], "Oil": [0, 300], "Lake": [-100, 37]}, EXACT)
    assert (review.recorded_saving, review.pumping_gain.shortage) == approx((35_000, 37_000))
    assert "That counts $37,000 for load or reserve" in " ".join(review_findings(review).remarks)


def test_shares_name_the_shortage_in_their_difference():
    base = day([100, 500], unserved_price=1000)
    shares = cost_shares(base, apply(base, Adjustments(sliders={"load": 10, "fuel:oil": 10})), EXACT)
    assert share_findings(shares).remarks == ["Of the difference, +$50,000 is priced shortage."]


def test_a_sensitivitys_saving_names_the_shortage_in_it():
    head, *rows = sensitivity_rows(run_sensitivity(plan_sensitivity(SHORT, Adjustments(), "storage_units:Lake"), EXACT))
    assert [row[head.index("Of the saving, shortage")] for row in rows] == ["–", "$74,000"]


@pytest.mark.parametrize(("proven", "words"), [(True, "Needed"), (False, "Likely needed")])
def test_a_sensitivity_calls_storage_needed_only_where_that_is_proven(proven, words):
    plan = plan_sensitivity(day(pumped_storage=[lake()]), Adjustments(), "storage_units:Lake")
    unserved = Schedule(status="infeasible", proven_infeasible=proven)
    study = plan.combine([solver.solve(each, EXACT) if each.pumped_storage else unserved for each in plan.scenarios])
    head, *rows = sensitivity_rows(study)
    assert [row[head.index("Pumped-storage saving")] for row in rows] == ["–", words]


def test_capacity_that_is_lacking_at_a_price_is_not_called_spare():
    assert "26 MW short in hour 2" in str(_verdict(capacity(SHORT)))


def test_what_a_store_spills_counts_as_spill():
    river = {"name": "River", "kind": "hydro", "max_mw": 30, "capacity_mwh": 0, "inflow_mw": 50}
    wet = solved(day(name="Wet", energy_storage=[river]))
    assert "40 MWh. " in str(cost_table(wet, wet.summary))
    assert {fact.label: fact.value for fact in schedule_facts(wet)["Operation"]}["Spill from stores"] == approx(40)
    assert compare([solved(day()), wet]).measure("Spill from stores").values == approx([0, 40])


def test_a_reviews_difference_by_fuel_goes_by_fuel():
    thermal = [unit(name, 0, 200, kind="steam", fuel=name, heat_rate=10) for name in ("Coal", "Oil")]
    scenario = day([100], thermal=thermal, fuels=[{"name": "Coal", "price": 2}, {"name": "Oil", "price": 5}])
    steps = cost_steps(review_day(scenario, {"Coal": [0], "Oil": [100]}, EXACT))
    assert {line.label: line.amount for line in steps if line.amount} == approx({"Coal": -2000, "Oil": 5000})


@pytest.mark.parametrize(("hours", "times"), [(48, 50), (4, 100), (23, None)])
def test_a_year_says_how_often_a_day_of_another_length_counts(hours, times):
    days = [YearDay(name, day([9] * hours, pumped_storage=[lake()]), 100, Gain(amount=10)) for name in "AB"]
    told = [remark for remark in year_findings(Year(days)).remarks if remark.startswith("A covers")]
    assert told == [f"A covers {hours} h, and counts {times} times."] * bool(times)
    first = figure_table(charts_of(Year(days), Theme())["saving"].figure).to_numpy().tolist()[0]
    assert first == [f"A × {times or 100}", 10 * (times or 100)]
