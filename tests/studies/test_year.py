import pytest
from pytest import approx

from htgs.errors import InputError
from htgs.solver.settings import Settings
from htgs.studies.investment import Investment, investments_for
from htgs.studies.year import Gain, Year, YearDay, yearly_value
from htgs.studies.year_findings import year_findings
from tests.studies.days import day, lake
from tests.support import example

GA = Settings(method="ga")
PUMP = Investment(kind="pump", plant="Lake")
PEAKY = day([0, 350], "Peaky", pumped_storage=[lake(max_mw=74, max_discharge_m3s=100, max_volume_1000m3=720)])
FLAT = day([100, 100], "Flat", pumped_storage=[lake()])


def test_a_year_weighs_each_days_saving_and_an_investment_pays_back():
    year = yearly_value([(PEAKY, 200), (FLAT, 165)], PUMP, cost=3.4e6)
    for gain in (year.saving, year.value):  # each pump returns 74 MWh of oil for 100 of coal
        assert (gain.low, gain.amount, gain.high) == approx([200 * 1700] * 3, rel=0.02)
    assert year.payback_years == approx(10)
    found = year_findings(year)
    assert found.headline.startswith("One more pump at Lake is worth an estimated $340,000 a year (proven")
    assert "pays back in about 10 years" in found.remarks[0]
    assert found.listings[0].rows[-1][:4] == ["The year", 365, None, approx(340_000)]
    assert "no interest" in " ".join(found.caveats)


def test_an_investment_that_saves_nothing_never_pays_back_and_a_part_of_a_year_is_named():
    remarks = " ".join(year_findings(yearly_value([(FLAT, 100)], PUMP, 5, GA)).remarks)
    assert "would never pay back" in remarks
    assert "100 of the year's 365" in remarks


def test_a_battery_is_like_the_days_own_or_else_assumed():
    battery = Investment(kind="battery", size=50)
    assert yearly_value([(day(), 1)], battery, settings=GA).value.amount == approx(42.5 * 50 - 50 * 20)
    assert "200 MWh and returns 85% of what it takes, as assumed" in battery.assumption(day())
    added = battery.applied_to(example("taipower_2026_summer")).energy_storage[-1]
    assert (added.max_mw, added.capacity_mwh, added.cost_per_mwh) == (50, 125, 100)


@pytest.mark.parametrize("lower", [False, True])
def test_a_larger_reservoir_has_more_room_for_pumping(lower):
    volumes = {
        "max_volume_1000m3": 360,
        "initial_volume_1000m3": 360 * lower,
        "reservoir": "lower" if lower else "upper",
    }
    small = day([100, 100, 300, 300], pumped_storage=[lake(**volumes)])
    year = yearly_value([(small, 1)], Investment(kind="reservoir", plant="Lake", size=100), settings=GA)
    assert year.value.amount == approx(1700)


@pytest.mark.parametrize(
    ("high", "worth", "payback"),
    [
        (0, "is worth nothing", "would never pay back"),
        (5, "at most $500 a year", "(2 years at the soonest, and perhaps"),
    ],
)
def test_an_investment_is_called_worthless_only_where_that_is_proven(high, worth, payback):
    days = [YearDay("Flat", FLAT, 100, Gain(amount=0, low=0, high=0), Gain(amount=0, low=0, high=high))]
    found = year_findings(Year(days, PUMP, 1000))
    assert worth in found.headline and payback in found.remarks[0]
    assert (found.figures[-1].text == "Never") == (high == 0)


def test_a_scenario_of_two_days_counts_for_two():
    assert yearly_value([(day([100] * 48), 364)], settings=GA).days[0].weight == 182


def test_a_day_that_needs_its_storage_has_no_yearly_figure():
    year = yearly_value([(day([100, 560], "Heat", pumped_storage=[lake()]), 5), (PEAKY, 360)], settings=GA)
    assert year.saving.amount is None
    assert "Heat is not served both with pumped storage and without" in year_findings(year).headline


@pytest.mark.parametrize("name", ["taipower_summer", "taipower_2026_summer"])
def test_every_investment_that_is_offered_makes_a_valid_day(name):
    scenario = example(name)
    offered = investments_for(scenario)
    assert {each.kind for each in offered} == {"pump", "battery", "reservoir"}
    assert all(each.applied_to(scenario) != scenario for each in offered)


@pytest.mark.parametrize(
    ("days", "investment", "words"),
    [
        ([(FLAT, 300), (PEAKY, 300)], None, "add up to 600"),
        ([(FLAT, -1)], None, "Flat needs a number of days"),
        ([(FLAT, 0)], None, "at least one day"),
        ([(FLAT, 1), (day(currency="¥"), 1)], None, "one currency"),
        ([(day(name="Dry"), 1)], PUMP, 'Dry has no pumped-storage plant named "Lake"'),
        ([(FLAT, 1)], Investment(kind="pump", plant="Lake", size=1.5), "whole number of pumps"),
    ],
)
def test_a_year_that_makes_no_sense_is_refused(days, investment, words):
    with pytest.raises(InputError, match=words):
        yearly_value(days, investment)
