from dataclasses import replace

import pytest
from pytest import approx

from htgs.errors import InputError
from htgs.solver.settings import Settings
from htgs.studies.comparison import ComparedRun, compare
from htgs.studies.measures import COST_PER_MWH, STORAGE_SAVING, TOTAL_COST
from htgs.studies.saving import storage_saving
from tests import worked_today
from tests.studies.days import day, lake, solved, unit
from tests.support import small


@pytest.fixture(scope="module")
def monday():
    return solved(day(name="Monday"))


@pytest.fixture(scope="module")
def tuesday():
    return solved(day([110, 330], name="Tuesday"))


def bounded(run, margin):
    return replace(run, schedule=run.schedule.model_copy(update={"lower_bound": run.schedule.total_cost - margin}))


def test_differences_are_signed_and_name_their_baseline(monday, tuesday):
    comparison = compare([monday, tuesday])
    assert comparison.headline == "Tuesday costs $1,700 more than Monday (+15.5%)."
    assert comparison.contrast(1).inputs == ["load +10%"]
    assert [(line.label, line.amount) for line in comparison.contrast(1).cost_steps] == [
        ("Coal", approx(200)),
        ("Oil", approx(1500)),
        ("Starts and stops", 0),
    ]
    cost = comparison.measure(TOTAL_COST)
    assert (cost.difference_text(1), cost.tone(1), cost.difference_text(0)) == ("+$1,700", "worse", "")
    assert comparison.measure(COST_PER_MWH).values == approx([11_000 / 400, 12_700 / 440])
    energy = {row.label: row.differences[1] for row in comparison.measures if row.group == "Energy"}
    assert energy == approx({"Load": 40, "Coal": 10, "Oil": 30})


def test_any_run_can_be_the_baseline(monday, tuesday):
    cost = compare([monday, tuesday], baseline=1).measure(TOTAL_COST)
    assert (cost.difference_text(0), cost.tone(0), cost.differences[1]) == ("−$1,700", "better", None)


def test_spill_and_curtailment_are_compared():
    comparison = compare([solved(small("flood")), solved(small("curtailed_solar"))])
    assert comparison.measure("Spill").values == approx([60 * 3.6 * small("flood").hours, 0])
    assert comparison.measure("Curtailment").values == approx([0, 90])


def test_a_difference_within_the_proven_margin_says_so_and_takes_no_side(monday, tuesday):
    comparison = compare([bounded(monday, 100), bounded(tuesday, 1800)])
    assert "smaller than the solver's proven margin" in comparison.headline
    assert "between −$100 and +$1,800" in comparison.headline
    assert comparison.measure(TOTAL_COST).tone(1) == "neutral"


def test_a_loose_bound_on_the_cheaper_run_cannot_reverse_the_difference(monday, tuesday):
    assert not compare([bounded(monday, 5000), bounded(tuesday, 1600)]).contrast(1).within_margin


def test_more_runs_are_ranked(monday, tuesday):
    comparison = compare([monday, tuesday, solved(day([100, 200], name="Sunday"))])
    assert comparison.headline == "Tuesday costs most, $12,700, and Sunday least, $6,000."
    assert [contrast.index for contrast in comparison.contrasts] == [1, 2]


def test_other_currencies_are_shown_but_not_subtracted(monday):
    comparison = compare([monday, solved(day([110, 330], name="Taipei", currency="NT$"))])
    cost, contrast = comparison.measure(TOTAL_COST), comparison.contrast(1)
    assert (cost.text(1), cost.difference_text(1), contrast.cost_steps) == ("NT$12,700", "not comparable", None)
    assert comparison.measure("Load").differences[1] == approx(40)
    assert "not subtracted" in contrast.caveats[0]
    assert "cannot be ranked" in compare([monday, *comparison.runs]).headline


def test_other_horizons_compare_per_mwh(monday):
    comparison = compare([monday, solved(day([100, 100, 100], name="Long"))])
    assert comparison.measure(TOTAL_COST).differences[1] is None
    assert comparison.headline == "Long costs $7.50 less per MWh than Monday (−27.3%)."
    assert "covers 3 h and the baseline 2 h" in comparison.contrast(1).caveats[0]


def test_other_fleets_compare_by_fuel(monday):
    comparison = compare([monday, solved(day(thermal=[unit("Gas", 30, 400)]))])
    steps = {line.label: line.amount for line in comparison.contrast(1).cost_steps}
    assert steps == approx({"Coal": -6000, "Oil": -5000, "Gas": 12_000, "Starts and stops": 0})
    assert "share no thermal unit" in comparison.contrast(1).caveats[0]


@pytest.mark.parametrize("baseline", [0, 1])
def test_a_run_that_is_not_served_shows_no_cost(monday, baseline):
    comparison = compare([monday, solved(day([100, 560], name="Heat"))], baseline)
    assert comparison.headline == "Heat cannot be served: 60 MW short of supply in hour 2. Monday costs $11,000."
    cost = comparison.measure(TOTAL_COST)
    assert (cost.text(1), cost.differences, comparison.contrasts[0].cost_steps) == ("Not served", [None, None], None)


def test_the_storage_saving_in_each_of_its_states(monday):
    pays, needed = (day([100, peak], pumped_storage=[lake()]) for peak in (300, 560))
    runs = [monday, *(solved(each, saving=storage_saving(each)) for each in (pays, needed)), solved(pays)]
    saving = compare(runs).measure(STORAGE_SAVING)
    assert [saving.text(run) for run in range(4)] == ["$0", "$1,700", "Needed to serve the day", "Not worked out"]
    assert saving.tone(1) == "better"


def test_runs_of_one_name_are_told_apart(monday, tuesday):
    hot = replace(tuesday, label="Monday", what_ifs=["load +10%"])
    assert [run.label for run in compare([hot, monday]).runs] == ["Monday (load +10%)", "Monday"]
    first, reseeded = (replace(monday, settings=Settings(seed=seed)) for seed in (0, 1))
    labels = [run.label for run in compare([first, replace(hot, what_ifs=()), reseeded, first]).runs]
    assert labels == ["Monday", "Monday (load +10%)", "Monday (seed 1 in place of 0)", "Monday (2)"]


@pytest.mark.parametrize("count", [1, 8])
def test_too_few_or_too_many_runs_are_refused(monday, count):
    with pytest.raises(InputError, match=f"2 to 7 runs, not {count}"):
        compare([monday] * count)


def test_the_why_names_the_largest_parts_with_their_energy(monday, tuesday):
    why = compare([monday, tuesday]).contrast(1).why
    assert why == "It comes from Oil +$1,500 (30 MWh more) and Coal +$200 (10 MWh more)."


def test_with_every_table_the_steps_add_up_and_priced_shortage_is_named():
    today = ComparedRun("Today", worked_today.scenario(), worked_today.schedule())
    plain = solved(day([100] * today.scenario.hours, currency=today.scenario.currency))
    comparison = compare([plain, today])
    steps = {line.label: line.amount for line in comparison.contrast(1).cost_steps}
    assert {"CO₂", "Trade", "Unserved load"} <= {label for label, amount in steps.items() if amount}
    assert sum(steps.values()) == approx(today.schedule.total_cost - plain.schedule.total_cost)
    assert "for load or reserve that is lacking" in comparison.headline
    assert comparison.measure("CO₂ emitted").values == [0, today.summary.co2_t]
