import pytest
from pytest import approx

from htgs import solver
from htgs.errors import InputError
from htgs.studies.handover import carry_over, start_note
from htgs.studies.saving import storage_saving
from htgs.studies.week import example_week, week_sentence
from tests.studies.days import day, lake, solved, unit
from tests.support import SMALL, read_json


def after(previous, following):
    return carry_over(previous, solver.solve(previous), following)


def with_oil(load_mw, **fields):
    return day(load_mw, thermal=[unit("Coal", 20, 200), unit("Oil", 50, 300, **{"min_mw": 40} | fields)])


def test_a_unit_started_before_midnight_keeps_its_minimum_time_on():
    monday, tuesday = (with_oil(load, min_up_h=3, initial_h=-9) for load in ([100, 100, 300], [100, 100, 100]))
    assert solver.solve(tuesday).thermal["Oil"].on == [False, False, False]
    chained = after(monday, tuesday)
    assert (chained.thermal[1].initial_h, chained.thermal[1].initial_mw) == (1, approx(100))
    schedule = solver.solve(chained)
    assert schedule.thermal["Oil"].on == [True, True, False]
    assert schedule.total_cost == approx(2 * 40 * 50 + 220 * 20)


def test_a_unit_stopped_before_midnight_keeps_its_minimum_time_off():
    monday, tuesday = (with_oil(load, min_down_h=3) for load in ([300, 300, 100], [100, 300, 300]))
    assert solver.solve(tuesday).feasible
    schedule = solver.solve(after(monday, tuesday))
    assert [(short.kind, short.hour, short.mw) for short in schedule.shortfalls] == [("supply", 2, approx(100))]


def test_a_ramp_holds_over_midnight():
    monday, tuesday = (with_oil(load, ramp_down_mw=50) for load in ([400], [250]))
    assert solver.solve(after(monday, tuesday)).thermal["Oil"].mw == approx([150])


def test_a_spell_that_lasts_all_day_goes_on_counting():
    monday = with_oil([100, 100], initial_h=-5)
    wednesday = after(after(monday, monday), monday)
    assert [unit.initial_h for unit in wednesday.thermal] == [28, -9]


def test_water_released_before_midnight_arrives_the_next_day():
    upper, lower = read_json(SMALL / "travel_time.json")["hydro"]
    river = [upper | {"prior_release_m3s": 0}, lower | {"max_mw": 20, "max_discharge_m3s": 10}]
    monday = day([100, 100, 300], hydro=river)
    tuesday = after(monday, day([100, 100, 100], hydro=[river[0], lower]))
    assert tuesday.hydro[0].prior_release_m3s == approx([0, 40])  # the other 10 reached Lower in time for the peak
    assert tuesday.hydro[0].initial_volume_1000m3 == approx(0)
    assert solver.solve(tuesday).hydro["Lower"].mw == approx([0, 80, 0])


def test_water_on_a_journey_longer_than_the_day_is_not_lost():
    upper, lower = read_json(SMALL / "travel_time.json")["hydro"]
    monday = day([300], hydro=[upper | {"travel_h": 3, "prior_release_m3s": [1, 2, 3]}, lower])
    assert after(monday, monday).hydro[0].prior_release_m3s == approx([2, 3, 50])


def test_water_pumped_on_one_day_is_there_the_next():
    monday = day([100], name="Monday", pumped_storage=[lake(final_volume_1000m3=360)])
    tuesday = after(monday, day([300], pumped_storage=[lake(final_volume_1000m3=0)], notes="Mine."))
    assert solver.solve(tuesday).pumped_storage["Lake"].mw == approx([74])
    assert start_note(tuesday) == "Starts from the end of Monday."
    assert tuesday.notes.endswith("Mine.")
    assert start_note(monday) is None


def test_a_volume_that_the_next_day_cannot_hold_is_reported():
    monday = day([100], pumped_storage=[lake(final_volume_1000m3=360)])
    tuesday = after(monday, day(pumped_storage=[lake(max_volume_1000m3=100)]))
    assert tuesday.pumped_storage[0].initial_volume_1000m3 == 100
    assert "The volume of Lake was outside this day's limits" in start_note(tuesday)


def test_after_a_day_that_is_not_served_the_next_keeps_its_own_start():
    tuesday = after(day([900], name="Monday"), day())
    assert tuesday.thermal == day().thermal
    assert start_note(tuesday) == "Starts from its own initial state, because Monday was not served."


def test_a_unit_new_to_the_fleet_keeps_its_own_start():
    tuesday = after(day(), day(thermal=[unit("Coal", 20, 200), unit("Gas", 30, 200, initial_h=-7)]))
    assert [unit.initial_h for unit in tuesday.thermal] == [26, -7]


def test_a_start_that_contradicts_the_next_day_is_named():
    with pytest.raises(InputError, match=r'After the previous day.*"Oil".*must_run'):
        after(with_oil([300, 100]), with_oil([300], status="must_run", min_down_h=4))


def test_a_week_is_summed_only_as_far_as_its_days_allow():
    pays, needs = (day([100, peak], pumped_storage=[lake()]) for peak in (300, 560))
    plain, pays, needs = (solved(each, saving=storage_saving(each)) for each in (day(), pays, needs))
    assert week_sentence([plain, pays, pays]) == "The 3 days cost $29,600, and pumped storage saved $3,400."
    assert week_sentence([pays, needs]) == "The 2 days cost $31,600."
    assert week_sentence([plain, solved(day(currency="¥"))]) is None
    assert week_sentence([plain, solved(day([900]))]) is None


def test_the_example_week_is_labelled_as_a_sample():
    week = example_week()
    assert [scenario.name for scenario in week] == [
        f"{name} (sample)" for name in ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday")
    ]
    assert len({tuple(scenario.load_mw) for scenario in week}) == 5
    assert {scenario.hours for scenario in week} == {24}
