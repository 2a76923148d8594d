import pytest
from pytest import approx

from htgs import solver
from htgs.audit import audit
from htgs.errors import InputError
from htgs.scenario import parse_scenario
from htgs.scenario.adjust import Adjustments, Trip, apply
from htgs.solver.settings import Settings
from htgs.studies.surprise import surprise_trip, trip_hour, unforeseen
from htgs.studies.surprise_findings import surprise_findings
from tests.studies.days import day, lake, unit
from tests.studies.test_what_ifs import baseline_of

GA = Settings(method="ga")
COAL, DIESEL = unit("Coal", 20, 100), unit("Diesel", 90, 100)
GAS = unit("Gas", 30, 100, min_mw=10, ramp_up_mw=50, initial_h=-9)


def with_trip(baseline, hour, **fields):
    data = baseline.to_dict()
    trip = {"name": "Trip", "unit": "Coal", "from_hour": hour} | fields
    return parse_scenario(data | {"outages": [*data.get("outages", []), trip]})


def surprised(baseline, hour, **fields):
    planned, scenario = solver.solve(baseline, GA), with_trip(baseline, hour, **fields)
    surprise = surprise_trip(baseline, planned, scenario, GA)
    if surprise.schedule.feasible:
        assert audit(scenario, surprise.schedule).violations == []
        for name, hours in planned.thermal.items():
            assert surprise.schedule.thermal[name].mw[: hour - 1] == hours.mw[: hour - 1]
    return surprise


def test_a_unit_cannot_be_started_ahead_of_a_surprise():
    surprise = surprised(day([100, 100], thermal=[COAL, GAS, DIESEL]), 2)
    assert (surprise.with_notice.total_cost, surprise.schedule.total_cost) == (approx(5500), approx(8000))
    assert 5500 < surprise.lower_bound <= 8000 + 1e-6
    assert surprise_findings(surprise).headline == (
        "As a surprise (hour 1 kept as planned), the trip costs $4,000, which is $2,500 more than with notice."
    )


def test_what_was_used_of_a_limit_before_the_trip_is_gone():
    cap = {"name": "Gas supply", "members": ["Gas"], "max_total": 80}
    surprise = surprised(day([150, 100], thermal=[COAL, unit("Gas", 30, 100), DIESEL], limits=[cap]), 2)
    assert surprise.schedule.thermal["Gas"].mw == approx([50, 30])


def test_water_that_was_pumped_is_there_and_the_days_own_final_level_holds():
    surprise = surprised(day([100, 300], pumped_storage=[lake()]), 2)
    assert surprise.schedule.pumped_storage["Lake"].mw == approx([-100, 74])


def test_a_derating_from_before_the_trip_does_not_widen_the_ramp():
    oil = unit("Oil", 50, 300, min_mw=10, ramp_down_mw=30)
    derated = [{"name": "Boiler", "unit": "Oil", "available_mw": 200}]
    surprise = surprised(day([300, 200], thermal=[COAL, oil], outages=derated), 2, available_mw=90)
    assert surprise.schedule.thermal["Oil"].mw == approx([200, 170])


def test_a_day_that_only_notice_can_serve_gives_the_hours_of_the_whole_day():
    surprise = surprised(day([100, 100, 100], thermal=[COAL, GAS]), 3)
    assert surprise.with_notice.feasible
    assert {shortfall.hour for shortfall in surprise.schedule.shortfalls} == {3}
    found = surprise_findings(surprise)
    assert "50 MW short of supply in hour 3" in found.headline
    assert found.remarks == ["With notice it can be served."]


def test_shortage_that_the_day_had_anyway_is_not_laid_to_the_trip():
    surprise = surprised(day([210, 150], thermal=[COAL, DIESEL], unserved_price=1000), 2)
    assert surprise_findings(surprise).remarks == [
        "The day then has 60 MWh of load unserved, priced at $60,000. "
        "Without the trip, shortage is already priced at $10,000."
    ]


def test_other_changes_and_the_baselines_own_trips_are_foreseen():
    base = day([100, 100], thermal=[COAL, GAS, DIESEL])
    known = Trip(unit="Diesel", from_hour=1, available_mw=60)
    now = Adjustments(sliders={"load": -10}, trips=[known, Trip(unit="Coal", from_hour=2)])
    before = unforeseen(base, now, baseline_of(base, Adjustments(trips=[known])))
    surprise = surprise_trip(before, None, apply(base, now), GA)
    # With notice Gas gives 40 MW in hour 1, so as to reach 90. Without, Diesel gives 40 MW in hour 2.
    costs = [each.total_cost for each in (surprise.planned, surprise.with_notice, surprise.schedule)]
    assert (surprise.first_hour, costs) == (2, approx([3600, 4900, 6900]))
    assert trip_hour(unforeseen(base, now, None), apply(base, now)) == 1


def test_only_a_new_outage_is_a_surprise():
    baseline = day([100, 100])
    assert trip_hour(baseline, with_trip(baseline, 2)) == 2
    assert trip_hour(with_trip(baseline, 2), baseline) is None
    with pytest.raises(InputError, match="by nothing else"):
        surprise_trip(baseline, solver.solve(baseline, GA), with_trip(day([100, 120]), 2))
