"""Plan a power system's day: thermal units, rivers and pumped storage at least cost.

The names in `__all__` are the public API. Each loads when first used, so that the command line starts quickly.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from htgs.api import (
        check,
        compare_results,
        read_scenario,
        with_load,
        write_comparison,
        write_result,
        write_scenario,
    )
    from htgs.errors import InputError
    from htgs.files.examples import read_example
    from htgs.files.results import read_result
    from htgs.scenario import Scenario, parse_scenario
    from htgs.schedule import Schedule
    from htgs.solver import solve
    from htgs.solver.settings import Settings
    from htgs.studies.saving import storage_saving

__all__ = [
    "InputError",
    "Scenario",
    "Schedule",
    "Settings",
    "check",
    "compare_results",
    "parse_scenario",
    "read_example",
    "read_result",
    "read_scenario",
    "solve",
    "storage_saving",
    "with_load",
    "write_comparison",
    "write_result",
    "write_scenario",
]
_HOMES = {
    "InputError": "errors",
    "Scenario": "scenario",
    "Schedule": "schedule",
    "Settings": "solver.settings",
    "parse_scenario": "scenario",
    "read_example": "files.examples",
    "read_result": "files.results",
    "solve": "solver",
    "storage_saving": "studies.saving",
}


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module 'htgs' has no attribute {name!r}")
    return getattr(import_module(f"htgs.{_HOMES.get(name, 'api')}"), name)


def __dir__() -> list[str]:
    return __all__
