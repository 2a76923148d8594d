"""Plan a power system's day: thermal units, rivers and pumped storage at least cost.

The names in `__all__` are the public API. Each loads when first used, so that the command line starts quickly.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from htgs.api import (
        check,
        compare_results,
        read_fleet,
        read_scenario,
        review,
        with_load,
        write_comparison,
        write_result,
        write_scenario,
        write_study,
    )
    from htgs.errors import InputError
    from htgs.files.examples import read_example
    from htgs.files.results import read_result
    from htgs.scenario import Scenario, parse_scenario
    from htgs.schedule import Schedule
    from htgs.solver import solve
    from htgs.solver.settings import Settings
    from htgs.studies.investment import Investment
    from htgs.studies.remedies import study_shortage
    from htgs.studies.saving import storage_saving
    from htgs.studies.shares import cost_shares
    from htgs.studies.surprise import surprise_trip
    from htgs.studies.week import plan_week
    from htgs.studies.year import yearly_value

__all__ = [
    "InputError",
    "Investment",
    "Scenario",
    "Schedule",
    "Settings",
    "check",
    "compare_results",
    "cost_shares",
    "parse_scenario",
    "plan_week",
    "read_example",
    "read_fleet",
    "read_result",
    "read_scenario",
    "review",
    "solve",
    "storage_saving",
    "study_shortage",
    "surprise_trip",
    "with_load",
    "write_comparison",
    "write_result",
    "write_scenario",
    "write_study",
    "yearly_value",
]
_HOMES = {
    "InputError": "errors",
    "Investment": "studies.investment",
    "Scenario": "scenario",
    "Schedule": "schedule",
    "Settings": "solver.settings",
    "cost_shares": "studies.shares",
    "parse_scenario": "scenario",
    "plan_week": "studies.week",
    "read_example": "files.examples",
    "read_result": "files.results",
    "solve": "solver",
    "storage_saving": "studies.saving",
    "study_shortage": "studies.remedies",
    "surprise_trip": "studies.surprise",
    "yearly_value": "studies.year",
}


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module 'htgs' has no attribute {name!r}")
    return getattr(import_module(f"htgs.{_HOMES.get(name, 'api')}"), name)


def __dir__() -> list[str]:
    return __all__
