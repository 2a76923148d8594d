from math import fsum

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from htgs import solver
from htgs.solver.settings import Settings
from htgs.studies.ledger import Line, as_written
from htgs.studies.saving import StorageSaving, saving_between, saving_sentence, storage_saving, without_storage
from htgs.studies.saving_breakdown import explain_saving
from tests.studies.days import day, lake, unit
from tests.support import SHARED, SMALL, example, needs_shared, read_json, referee_faults, small

EXPECTED = {name: case for name, case in read_json(SMALL / "expected.json").items() if "saving" in case}


def lines(scenario):
    return {line.label: line.amount for line in explain_saving(scenario, storage_saving(scenario)).lines}


@pytest.mark.parametrize("name", EXPECTED)
def test_small_savings_are_exact(name):
    saving = storage_saving(small(name))
    assert saving.saving == approx(EXPECTED[name]["saving"], abs=1e-4)
    assert saving.with_storage.total_cost == approx(EXPECTED[name]["cost"], abs=1e-4)
    assert 0 <= saving.saving_low <= saving.saving <= saving.saving_high


@needs_shared
def test_the_taipower_saving_is_near_the_reference_and_its_lines_add_up():
    references = read_json(SHARED / "cases" / "references.json")
    best, best_without = (references[name]["best"] for name in ("taipower_summer", "taipower_summer_without_storage"))
    scenario = example("taipower_summer")
    saving = storage_saving(scenario, Settings(method="ga"))
    assert saving.saving == approx(best_without - best, rel=0.03)
    assert saving.saving_low <= best_without - best <= saving.saving_high
    assert not referee_faults(without_storage(scenario), saving.without_storage)
    breakdown = explain_saving(scenario, saving)
    assert fsum(line.amount for line in breakdown.lines) == approx(saving.saving, abs=1e-6)
    assert 0.7 < breakdown.round_trip_efficiency < 0.8


def test_the_limits_come_from_each_bound_against_the_other_cost():
    scenario = day(pumped_storage=[lake()])
    found = storage_saving(scenario)
    kept = found.with_storage.model_copy(update={"lower_bound": 9200})
    without = found.without_storage.model_copy(update={"lower_bound": 10_950})
    saving = saving_between(scenario, kept, without)
    assert (saving.saving_low, saving.saving, saving.saving_high) == approx((1650, 1700, 1800))
    assert saving_sentence(scenario, saving) == "Lake saved $1,700 today (proven between $1,650 and $1,800)."


def test_the_saving_is_written_in_the_documented_form_and_read_back():
    saving = storage_saving(small("storage_pays"))
    assert set(saving.to_dict()) == {"saving", "saving_low", "saving_high", "with", "without"}
    assert StorageSaving.from_dict(saving.to_dict()) == saving


def test_a_schedule_that_people_have_seen_is_kept_and_a_poor_one_shows_no_negative_saving():
    wasteful = solver.solve(day(pumped_storage=[lake(final_volume_1000m3=360)]))
    scenario = day(pumped_storage=[lake()])
    saving = storage_saving(scenario, solved=wasteful)
    assert saving.with_storage == wasteful
    assert (saving.saving, saving.saving_low) == (0, 0)
    found = {line.label: line.amount for line in explain_saving(scenario, saving).lines}
    assert found == approx({"Fuel bought to pump": -2000, "Avoidable by leaving the plant idle": 2000})


def test_a_plant_that_must_fill_is_a_net_cost():
    scenario = day(pumped_storage=[lake(final_volume_1000m3=360)])
    saving = storage_saving(scenario)
    assert saving.saving == approx(-2000)
    assert "a net cost, because the day must end with more water stored" in saving_sentence(scenario, saving)


def test_a_day_that_needs_storage_names_the_hours_and_mw():
    scenario = day([100, 560], pumped_storage=[lake()])
    saving = storage_saving(scenario)
    assert saving.storage_needed
    assert (saving.saving, saving.saving_low, saving.saving_high) == (None, None, None)
    assert saving_sentence(scenario, saving) == (
        "This day cannot be served without Lake: 60 MW short of supply in hour 2."
    )
    assert explain_saving(scenario, saving) is None


def test_a_day_that_nothing_can_serve_has_no_saving():
    scenario = day([100, 600], pumped_storage=[lake()])
    saving = storage_saving(scenario)
    assert saving.saving is None
    assert not saving.storage_needed
    assert "with or without Lake: 26 MW short of supply in hour 2" in saving_sentence(scenario, saving)


def test_a_day_with_no_storage_says_so():
    saving = storage_saving(day())
    assert saving.saving == 0
    assert "no pumped storage" in saving_sentence(day(), saving)


def test_progress_never_goes_back():
    heard = []
    storage_saving(small("storage_pays"), progress=heard.append)
    fractions = [step.fraction for step in heard]
    assert fractions == sorted(fractions)
    assert {step.stage.partition(":")[0] for step in heard} == {"With pumped storage", "Without pumped storage"}


def test_the_breakdown_has_fuel_to_pump_fuel_avoided_and_starts_avoided():
    thermal = [unit("Coal", 20, 200), unit("Oil", 50, 300, min_mw=10, start_cost=400, initial_h=-5)]
    found = lines(day([100, 274], thermal=thermal, pumped_storage=[lake()]))
    assert found == approx({"Fuel bought to pump": -2000, "Oil fuel avoided": 3700, "Starts avoided": 400})


def test_efficiency_and_prices_of_a_round_trip():
    scenario = day([90, 300], pumped_storage=[lake()])
    breakdown = explain_saving(scenario, storage_saving(scenario))
    assert (breakdown.pumped_mwh, breakdown.generated_mwh) == approx((100, 74))
    assert (breakdown.round_trip_efficiency, breakdown.break_even_ratio) == approx((0.74, 1 / 0.74))
    assert (breakdown.pumping_price, breakdown.generating_price, breakdown.price_ratio) == approx((20, 50, 2.5))


def test_water_left_from_yesterday_does_not_flatter_the_efficiency():
    scenario = day([300, 300], pumped_storage=[lake(initial_volume_1000m3=720, final_volume_1000m3=0)])
    breakdown = explain_saving(scenario, storage_saving(scenario))
    assert (breakdown.pumped_mwh, breakdown.round_trip_efficiency) == approx((0, 0.74))


def test_an_idle_plant_shows_its_rating_and_no_lines():
    scenario = small("storage_idle")
    saving = storage_saving(scenario)
    breakdown = explain_saving(scenario, saving)
    assert (breakdown.lines, breakdown.price_ratio) == ([], None)
    assert breakdown.round_trip_efficiency == approx(0.74)
    assert "saved nothing today" in saving_sentence(scenario, saving)


@given(st.lists(st.floats(-1e9, 1e9) | st.floats(-5, 5), min_size=2, max_size=12), st.booleans())
def test_rounded_lines_still_add_up(amounts, first_is_total):
    written = [line.amount for line in as_written([Line("", a) for a in amounts], first_is_total=first_is_total)]
    decimals = 2 if max(map(abs, [fsum(amounts), *amounts])) < 100 else 0
    assert fsum(written) == approx(round(fsum(amounts) * 10**decimals) / 10**decimals, abs=1e-6)
    assert written == approx([round(amount, decimals) for amount in written], abs=1e-9)
    assert written == approx(amounts, abs=1.0001 * 10**-decimals)
