"""To a file and back loses nothing."""

import pytest
from hypothesis import HealthCheck, given, settings

from htgs.files.examples import example_week_2026, list_examples, read_example
from htgs.files.exports import export_scenario
from htgs.files.scenarios import read_scenario_upload
from tests.files.scenario_strategies import scenarios
from tests.support import ROOT, needs_shared, shared_case


def back(scenario, suffix):
    read = read_scenario_upload(export_scenario(scenario, suffix), f"other name{suffix}")
    assert read.notices == ()
    return read.scenario


@settings(suppress_health_check=list(HealthCheck))
@given(scenarios())
def test_any_scenario_comes_back_the_same(scenario):
    assert back(scenario, ".json") == scenario
    assert back(scenario, ".xlsx") == scenario


@pytest.mark.parametrize("key", [path.stem for path in (ROOT / "data").glob("*.json")])
def test_every_example_is_listed_and_is_a_template(key):
    assert key in [example.key for example in list_examples()]
    assert back(read_example(key), ".xlsx") == read_example(key)


@needs_shared
def test_a_benchmark_with_cost_points_comes_back_the_same():
    scenario = shared_case("rts_gmlc_2020_01_27")
    assert back(scenario, ".xlsx") == scenario


def test_the_2026_week_has_the_recorded_peaks_and_energies_and_says_that_it_is_shaped():
    week = example_week_2026()
    assert [max(day.load_mw) for day in week] == [39_409, 39_558, 39_906, 40_377, 40_091]
    energy = {source.kind: sum(source.mw) for source in week[0].prescheduled if source.kind in ("solar", "wind")}
    assert energy == pytest.approx({"solar": 65_000, "wind": 31_000}, abs=2)
    assert all(day.notes.startswith("Not a recorded day") for day in week)
