"""The days that the benchmark's people run."""

from benchmarks.load.site import ROOT
from htgs.files.examples import read_example
from htgs.files.scenarios import read_scenario_file
from htgs.scenario import Scenario

SMALL_DAY = read_scenario_file(ROOT / "tests" / "data" / "small" / "storage_pays.json").scenario


def small_day(number: int) -> Scenario:
    return _lightened(SMALL_DAY, number, 2e-4)


def thermal_day(number: int) -> Scenario:
    """The small day without its storage."""
    return small_day(number).model_copy(update={"pumped_storage": []})


def full_day(number: int) -> Scenario:
    return _lightened(read_example(), number, 2e-5)


def _lightened(day: Scenario, number: int, step: float) -> Scenario:
    """Each has a load of its own, so that no answer fits another's question, and none comes from the store."""
    level = 1 - (number + 1) * step
    return day.model_copy(update={"name": f"Day {number}", "load_mw": [mw * level for mw in day.load_mw]})
