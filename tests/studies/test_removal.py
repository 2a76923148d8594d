"""What a saving takes away."""

import pytest

from htgs.errors import InputError
from htgs.scenario import parse_scenario
from htgs.studies.removal import obligation, removed_rows, storage_name, without_storage
from tests import worked_day
from tests.worked_today import scenario

PUMPED = {"kind": "pumped_storage", "charge_mw": 5, "efficiency": 0.7}


def names(day, *of):
    return [row.name for _, row in removed_rows(day, of)]


def test_pumped_storage_goes_from_both_tables_with_its_outages():
    without = without_storage(scenario(Battery={"kind": "pumped_storage"}))
    assert (without.pumped_storage, [store.name for store in without.energy_storage]) == ([], ["River"])
    assert "Lake" not in {outage.unit for outage in without.outages} and len(without.outages) == 3


def test_a_store_with_inflow_keeps_its_turbine_and_loses_its_pumps():
    river = without_storage(scenario(River=PUMPED)).energy_storage[1]
    assert (river.max_mw, river.max_charge_mw) == (9, 0)
    assert [store.name for store in without_storage(scenario(), ["River"]).energy_storage] == ["Battery"]


def test_names_and_kinds_are_taken_together_however_they_are_spelt():
    assert names(scenario(), "battery", "Dam") == ["Dam", "Battery"]
    assert names(scenario(), "hydro") == ["Dam", "River"]
    assert names(scenario(), "Pumped storage", "combined-cycle") == ["Cycle", "Lake"]
    assert storage_name(scenario(), ["hydro", "Link"], opening=True) == "The 3 plants"


def test_a_word_that_matches_nothing_is_refused():
    with pytest.raises(InputError, match='named "Rivr"; did you mean River'):
        without_storage(scenario(), ["Rivr"])


@pytest.mark.parametrize("day", [scenario(), worked_day.scenario()], ids=["today", "1998"])
def test_the_day_without_any_one_row_is_a_valid_scenario(day):
    for name in names(day, *(row.name for key in ("thermal", "hydro", "trade") for row in getattr(day, key))):
        without = without_storage(day, [name])
        assert without != day or name == "Spare"
        assert parse_scenario(without.to_dict()) == without


def test_a_river_flows_on_past_a_plant_that_is_taken_away():
    upper = without_storage(worked_day.scenario(), ["Upper"]).hydro[0]
    assert (upper.max_mw, upper.max_volume_1000m3, upper.inflow_m3s, upper.downstream) == (0, 0, 10, "Lower")


def test_only_what_cannot_stay_idle_may_save_less_than_nothing():
    assert obligation(scenario(), ["Battery", "Lake", "Link"]) is None
    assert "more energy stored" in obligation(scenario(Battery={"final_mwh": 11}), ["Battery"])
    assert obligation(scenario(), ["Coal"]) == "it must run"
