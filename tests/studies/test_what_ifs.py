"""A what-if's baseline, each change's share, and the remedies for a day that falls short."""

import json

import pytest
from openpyxl import load_workbook
from pytest import approx

import htgs
from htgs import solver
from htgs.scenario.adjust import Adjustments, Trip, apply
from htgs.solver.settings import Settings
from htgs.studies.baseline import Baseline, changes, changes_from, title
from htgs.studies.remedies import find_remedies, least_unserved_mw
from htgs.studies.shares import Shares, costs_alone, single_changes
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
    alone = list(zip(labels, costs_alone(days, baseline.schedule, GA), strict=True))
    lines = Shares("After", "Before", "$", 11_000, after, alone).lines
    # Dearer oil doubles the $1,500 of it that the extra load burns.
    shares = {"Load +10%": 1700, "Oil price +100%": 5000, "Acting together": 1500}
    assert {line.label: line.amount for line in lines} == approx(shares)


def written(study, folder):
    """Its JSON, the rows of its workbook by sheet, and its report."""
    for suffix in ("json", "xlsx", "html"):
        htgs.write_study(folder / f"study.{suffix}", study)
    sheets = {sheet.title: list(sheet.values)[1:] for sheet in load_workbook(folder / "study.xlsx")}
    return json.loads((folder / "study.json").read_text()), sheets, (folder / "study.html").read_text(encoding="utf-8")


def test_a_program_gets_the_shares_of_two_days_with_their_workbook_and_report(tmp_path):
    after = day([110, 330], "<b>Hot</b>", thermal=[unit("Coal", 20, 200), unit("Oil", 100, 300)])
    data, sheets, report = written(htgs.cost_shares(day(), after, GA), tmp_path)
    assert [share["amount"] for share in data["shares"]] == approx([1700, 5000, 1500])
    assert [row[1] for row in sheets["The shares"]] == approx([None, 1700, 5000, 1500, 8200])
    assert [row[2] for row in sheets["The shares"]] == approx([11_000, 12_700, 16_000, None, 19_200])
    assert "differs by +$8,200" in report and "<b>Hot" not in report


def test_a_change_that_is_not_served_alone_has_no_share():
    shares = htgs.cost_shares(day(), day([100, 600], thermal=[unit("Coal", 20, 600)]), GA)
    assert [line.amount for line in shares.lines] == approx([-3000, 6000])
    assert "not served alone" in shares.lines[-1].label


@pytest.mark.parametrize(
    ("after", "cause"),
    [
        (day([1]), "the same hours"),
        (day([1, 900]), "what-if is not served"),
        (day(thermal=[unit("New", 1, 400)], outages=[{"name": "Leak", "unit": "New"}]), "outages cannot be made alone"),
    ],
)
def test_days_with_no_shares_are_refused_with_the_cause(after, cause):
    with pytest.raises(htgs.InputError, match=cause):
        htgs.cost_shares(day(), after, GA)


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


@pytest.mark.parametrize("price", [None, 1000])
def test_a_program_gets_the_shortage_and_its_remedies_with_their_workbook_and_report(tmp_path, price):
    short = day([100, 625], unserved_price=price)
    data, sheets, report = written(htgs.study_shortage(short, solver.solve(short, GA), GA), tmp_path)
    assert data["unserved_mwh"] == approx(125)
    assert sheets["What to do"] == [("load −20%", approx(20_600), "Held")]
    assert [row[2] for row in sheets["Unserved load by hour"]] == approx([0, 125])
    assert "125 MWh of load would go unserved, in hour 2." in report


def test_a_day_that_is_served_or_has_too_much_supply_has_no_unserved_load_to_report(tmp_path):
    surplus = day([10], thermal=[unit("Coal", 20, 200, min_mw=50, status="must_run")])
    for each, words in ((day(), "The day is served in full."), (surplus, "40 MW too much supply in hour 1")):
        data, _, report = written(htgs.study_shortage(each, solver.solve(each, GA), GA), tmp_path)
        assert not data["unserved_mwh"] and not data["remedies"]
        assert words in report


def test_a_limit_that_causes_priced_shortage_is_eased():
    capped = day([110], unserved_price=1000, limits=[{"name": "Cap", "max_total": 100}])
    assert remedies(capped, Adjustments()) == approx({"load −9.5%": 1991, "Cap +10%": 2200})
