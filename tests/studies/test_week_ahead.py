"""Weeks of tiny days, whose cheapest schedules can be worked out on paper."""

import json
import random
from itertools import pairwise

import pytest
from pytest import approx

from htgs.audit import audit
from htgs.errors import InputError
from htgs.scenario import parse_scenario
from htgs.solver.settings import Settings
from htgs.studies.comparison import compare
from htgs.studies.handover import carry_over
from htgs.studies.horizon import Horizon
from htgs.studies.hours import priced, scenario_hours, schedule_hours
from htgs.studies.week import plan_week
from htgs.studies.week_findings import energy_sentence, week_findings
from tests import worked_today
from tests.cli_support import run_cli
from tests.studies.days import day, lake, solved, unit
from tests.support import SHARED, referee_faults

GA = Settings(method="ga")
COAL = unit("Coal", 20, 200)


def planned(*days, settings=GA):
    """The week, once each day has passed alone and begins where the one before ended."""
    week = plan_week(days, settings)
    for each in week.days:
        written = parse_scenario(json.loads(json.dumps(each.scenario.to_dict())))
        assert audit(written, each.schedule).violations == []
        assert not SHARED.is_dir() or referee_faults(written, each.schedule) == []
    for before, after in pairwise(week.days):
        again = carry_over(before.scenario, before.schedule, after.scenario)
        assert again.to_dict() | {"notes": ""} == after.scenario.to_dict() | {"notes": ""}
    return week


def with_oil(load_mw, name="Day", **fields):
    return day(load_mw, name, thermal=[COAL, unit("Oil", 50, 300, **{"min_mw": 40} | fields)])


def battery(**fields):
    return {"name": "Cell", "max_mw": 100, "capacity_mwh": 100, "initial_mwh": 0, "efficiency": 0.8} | fields


def test_water_is_pumped_for_the_dearer_day():
    week = planned(day([100], pumped_storage=[lake()]), day([300], pumped_storage=[lake()]))
    assert (week.chained_cost, week.total_cost) == (approx(11_000), approx(11_000 + 2000 - 74 * 50))
    assert week.days[0].scenario.pumped_storage[0].final_volume_1000m3 == approx(360)
    assert week.lower_bound <= week.total_cost
    assert week_findings(week).remarks == [
        "Looking ahead makes the week $1,700 cheaper (15.45%) than scheduling one day at a time."
    ]


def test_only_the_last_days_final_level_binds_and_it_defaults_to_that_files_start():
    monday = day([100], energy_storage=[battery(final_mwh=0)])
    tuesday = day([300], energy_storage=[battery(initial_mwh=30)])
    week = planned(monday, tuesday)
    assert [each.schedule.energy_storage["Cell"].level_mwh for each in week.days] == [approx([80]), approx([30])]
    assert week.days[1].scenario.energy_storage[0].final_mwh == 30


def test_a_slow_unit_stays_on_overnight_when_that_pays():
    week = planned(*(with_oil(load, start_cost=5000) for load in ([300, 100], [300, 100])))
    assert [each.schedule.thermal["Oil"].on for each in week.days] == [[True, True], [True, False]]
    assert week.chained_cost - week.total_cost == approx(5000 - 40 * 30)


@pytest.mark.parametrize("min_mw", [40, 0])
def test_a_unit_that_must_run_tomorrow_is_not_stopped_too_late(min_mw):
    oil = {"min_down_h": 4, "min_mw": min_mw, "cost_fixed": 100}
    week = planned(with_oil([300, 100], **oil), with_oil([100], "Tuesday", status="must_run", **oil))
    assert week.chained_cost is None
    assert week.total_cost == approx(13_000 + 3 * 100 + 2 * min_mw * 30)
    assert "Scheduled one day at a time, Tuesday was not served" in week_findings(week).remarks[0]


def test_charge_is_kept_for_a_later_day_that_cannot_do_without():
    week = planned(*(day([load], energy_storage=[battery()]) for load in (100, 200, 560)))
    assert week.chained_costs == [approx(2000), approx(4000), None]
    assert week.total_cost == approx(4000 + 4000 + 4000 + 280 * 50)


def test_a_must_run_unit_returns_at_midnight():
    oil = unit("Oil", 50, 300, min_mw=40, min_down_h=5, status="must_run")
    monday = day([100, 100], thermal=[COAL, oil], outages=[{"name": "Trip", "unit": "Oil", "from_hour": 2}])
    tuesday = planned(monday, day([100], thermal=[COAL, oil])).days[1]
    assert (tuesday.scenario.thermal[1].min_down_h, tuesday.schedule.thermal["Oil"].on) == (1, [True])


def test_a_limit_binds_on_its_own_day_alone():
    cap = {"name": "Air", "members": ["coal"], "max_total": 150, "max_hourly": 90}
    week = planned(day([100, 100], limits=[cap]), day([200, 200]), day([100, 50], limits=[cap]))
    assert [sum(each.schedule.thermal["Coal"].mw) for each in week.days] == approx([150, 400, 140])


def test_a_price_that_differs_by_day_is_looked_ahead_to():
    week = planned(*(day([100], thermal=[unit("Coal", price, 200)], energy_storage=[battery()]) for price in (20, 60)))
    assert week.total_cost == approx(200 * 20 + 20 * 60)
    assert week.lower_bound is None


def test_a_co2_price_that_differs_by_day_is_looked_ahead_to():
    fields = {"thermal": [unit("Coal", 20, 200, co2_t_per_mwh=1)], "energy_storage": [battery()]}
    assert planned(day([100], **fields), day([100], co2_price=40, **fields)).total_cost == approx(200 * 20 + 20 * 60)


def test_a_unit_that_is_gone_or_smaller_tomorrow_is_looked_ahead_to():
    store = {"energy_storage": [battery()]}
    for tomorrow in ([unit("Oil", 50, 300)], [unit("Coal", 20, 10), unit("Oil", 50, 300)]):
        week = planned(day([100], **store), day([100], thermal=tomorrow, **store))
        assert week.days[1].schedule.energy_storage["Cell"].mw == approx([80])


def test_a_row_that_is_new_uses_its_own_start():
    gas = unit("Gas", 30, 200, min_mw=10, start_cost=9000, initial_h=5)
    tuesday = day(
        [300], thermal=[*day().to_dict()["thermal"], gas], energy_storage=[battery(initial_mwh=50, final_mwh=0)]
    )
    assert planned(day([100]), tuesday).total_cost == approx(2000 + 4000 + 50 * 30)


def test_a_reservoir_is_left_within_tomorrows_limits():
    week = planned(
        day([100], energy_storage=[battery()]), day([100], energy_storage=[battery(min_mwh=40, initial_mwh=40)])
    )
    assert week.days[0].schedule.energy_storage["Cell"].level_mwh == approx([40])


def test_a_derating_that_goes_on_over_midnight_does_not_widen_the_ramp():
    fields = {
        "thermal": [COAL, unit("Oil", 50, 300, min_mw=10, ramp_down_mw=30)],
        "outages": [{"name": "Boiler", "unit": "Oil", "available_mw": 200}],
    }
    assert planned(day([400], **fields), day([250], **fields)).days[1].schedule.thermal["Oil"].mw == approx([170])


def test_a_week_may_pass_168_hours():
    days = [day([100] * 24, energy_storage=[battery()])] * 6 + [day([200] * 24 + [300], energy_storage=[battery()])]
    week = planned(*days)
    assert week.chained_cost - week.total_cost == approx(100 * 50 - 125 * 20)


def test_a_week_that_cannot_be_served_names_the_day():
    week = plan_week([day(), day([900], "Tuesday")], GA)
    assert week.total_cost is None
    assert week_findings(week).headline.startswith("Tuesday is not served: 400 MW short of supply in hour 1")


def test_days_in_two_currencies_are_refused():
    with pytest.raises(InputError, match=r"Monday is in \$ and Tuesday is in ¥"):
        plan_week([day(name="Monday"), day(name="Tuesday", currency="¥")])


def test_joining_and_splitting_a_day_with_every_table_changes_neither_rules_nor_cost():
    scenario, schedule = worked_today.scenario(), worked_today.schedule()
    horizon = Horizon([scenario])
    joined = priced(horizon.scenario, horizon.join([schedule]))
    assert joined.total_cost == approx(schedule.total_cost)
    assert priced(scenario, horizon.split(joined)[0]).total_cost == approx(schedule.total_cost)
    whole = range(scenario.hours)
    assert priced(scenario_hours(scenario, whole), schedule_hours(schedule, whole)).total_cost == joined.total_cost


def test_a_day_that_is_dearer_with_less_load_names_the_wind_first():
    def windy(load, wind, name):
        return solved(day([load], name, prescheduled=[{"name": "Farm", "kind": "wind", "mw": wind}]))

    comparison = compare([windy(300, 100, "Gale"), windy(290, 20, "Calm")])
    assert energy_sentence(comparison, 1) == "Its thermal units give 70 MWh more, with wind −80 MWh, load −10 MWh."


def random_day(draw):
    def slow(name, price):
        return unit(
            name,
            price + draw.choice([0, 0, 15]),
            draw.choice([150, 150, 100]),
            min_mw=draw.choice([30, 30, 60]),
            min_up_h=draw.choice([1, 3]),
            min_down_h=draw.choice([1, 3]),
            ramp_up_mw=draw.choice([70, 150]),
            ramp_down_mw=draw.choice([70, 150]),
            start_cost=800,
            status=draw.choice(["available"] * 6 + ["unavailable"]),
            initial_h=draw.choice([-4, 4, None]),
        )

    units = [slow(name, price) for name, price in (("Coal", 20), ("Gas", 35)) if draw.random() < 0.9]
    return day(
        [draw.randrange(160, 330) for _ in range(3)],
        thermal=[*units, unit("Diesel", 120, 400)],
        energy_storage=[battery(capacity_mwh=draw.choice([100, 100, 60]))] * (draw.random() < 0.9),
        outages=[{"name": "Trip", "unit": "Diesel", "from_hour": 2, "available_mw": 350}] * (draw.random() < 0.3),
        trade=[{"name": "Link", "price": -5, "sell_mw": 200}],
    )


@pytest.mark.parametrize("seed", range(4))
def test_days_that_differ_at_random_each_pass_alone_and_cost_no_more_than_the_chain(seed):
    draw = random.Random(seed)
    week = planned(*(random_day(draw) for _ in range(3)))
    assert week.total_cost <= week.chained_cost + 1e-6


def test_the_command_writes_each_day_with_its_result(tmp_path):
    files = [tmp_path / f"{name}.json" for name in ("Monday", "Tuesday", "Heat")]
    for file, load in zip(files, (100, 300, 900), strict=True):
        file.write_text(json.dumps(day([load], file.stem, pumped_storage=[lake()]).to_dict()))
    outcome = run_cli("week", *files[:2], "--gap", "0.01", "--out", tmp_path / "week.json")
    written = json.loads((tmp_path / "week.json").read_text())
    assert (outcome.status, written["total_cost"]) == (0, approx(9300))
    assert [each["result"]["total_cost"] for each in written["days"]] == approx([4000, 5300])
    assert written["days"][1]["scenario"]["pumped_storage"][0]["initial_volume_1000m3"] == approx(360)
    assert "$1,700 cheaper" in outcome.out
    unserved = run_cli("week", files[0], files[2], "--method", "ga")
    assert unserved.status == 3
    assert "Heat is not served" in unserved.err
    assert "--gap" in run_cli("week", files[0], "--gap", "-1").err
    assert "--method hybrid" in run_cli("week", files[0], "--gap", "1", "--method", "ga").err
