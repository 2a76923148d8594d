"""A what-if's baseline, each change's share, and the remedies for a day that falls short."""

from pytest import approx

import htgs
from htgs import solver
from htgs.scenario.adjust import Adjustments, Trip, apply
from htgs.solver.settings import Settings
from htgs.studies.baseline import Baseline, changes, changes_from, title
from htgs.studies.remedies import find_remedies, least_unserved_mw
from htgs.studies.shares import costs_alone, share_lines, single_changes
from tests.studies.days import day, lake, unit

GA = Settings(method="ga")


def baseline_of(base, adjustments):
    scenario = apply(base, adjustments)
    parts = {"base": base, "adjustments": adjustments, "scenario": scenario, "settings": GA}
    return Baseline(run_id="0", name="Before", schedule=solver.solve(scenario, GA), **parts)


def remedies(base, adjustments):
    schedule = solver.solve(apply(base, adjustments), GA)
    return {remedy.changes[0]: remedy.cost for remedy in find_remedies(base, adjustments, schedule, GA)}


def test_a_baseline_survives_storing_and_is_set_against_like_days_only():
    baseline = baseline_of(day(), Adjustments(sliders={"load": 10}))
    assert Baseline.from_dict(baseline.to_dict()) == baseline
    assert [baseline.cost_beside(other) for other in (day(), day(currency="¥"), day([1]))] == [
        approx(12_700),
        None,
        None,
    ]


def test_a_title_holds_the_what_if_and_the_difference_only_what_moved_since_the_baseline():
    baseline = baseline_of(day(), Adjustments(sliders={"load": 10}))
    now = Adjustments(sliders={"load": 10, "fuel:oil": 5})
    assert title("Day", "Day", changes(day(), now, baseline)) == "Day, load +10%, oil price +5%"
    assert changes_from(baseline, day(), now) == ["oil price +5%"]
    assert changes(day(reserve_mw=9), Adjustments(), baseline) == ["reserve 0 → 9 MW"]


def test_each_change_has_its_share_and_the_shares_add_up():
    baseline, both = baseline_of(day(), Adjustments()), Adjustments(sliders={"load": 10, "fuel:oil": 100})
    labels, days = zip(*single_changes(baseline, day(), both), strict=True)
    after = solver.solve(apply(day(), both), GA).total_cost
    lines = share_lines(labels, costs_alone(days, baseline.schedule, GA), 11_000, after)
    # Dearer oil doubles the $1,500 of it that the extra load burns.
    shares = {"load +10%": 1700, "oil price +100%": 5000, "Acting together": 1500}
    assert {line.label: line.amount for line in lines} == approx(shares)


def test_unserved_energy_counts_what_storage_gives_and_the_reserve_that_must_be_held():
    # Two hours are 100 MW over the fleet and need 10 MW of reserve; the lake can move 74 MWh into them.
    short = day([100, 600, 600], reserve_mw=10, pumped_storage=[lake(max_reserve_mw=0)])
    assert sum(least_unserved_mw(short, GA)) == approx(220 - 74, abs=0.1)


def test_shedding_is_no_cure_for_too_much_supply():
    assert least_unserved_mw(day([10], thermal=[unit("Coal", 20, 200, min_mw=50, status="must_run")]), GA) is None


def test_each_remedy_is_the_least_that_serves_the_day():
    spares = [unit(name, 90, mw, status="unavailable") for name, mw in (("Small", 10), ("Large", 100))]
    base = day([400], thermal=[unit("Coal", 20, 450), *spares])
    assert remedies(base, Adjustments(sliders={"load": 25})) == approx(
        {"unit Large back in service": 13_500, "load +12.5%, in place of +25%": 9000}
    )


def test_priced_shortage_has_remedies_too_and_they_leave_none():
    tripped = Adjustments(trips=[Trip(unit="Oil", from_hour=2)])
    assert remedies(day([100, 250], unserved_price=1000), tripped) == approx(
        {"without the trip of unit Oil at 01:00": 8500, "load −20%": 5600}
    )


def test_a_program_gets_remedies_for_a_day_that_falls_short_and_none_for_one_that_is_served():
    found = [htgs.remedies(each, solver.solve(each, GA)) for each in (day([625]), day())]
    assert [[remedy.changes for remedy in each] for each in found] == [[["load −20%"]], []]


def test_a_limit_that_causes_priced_shortage_is_eased():
    capped = day([110], unserved_price=1000, limits=[{"name": "Cap", "max_total": 100}])
    assert remedies(capped, Adjustments()) == approx({"load −9.5%": 1991, "Cap +10%": 2200})
