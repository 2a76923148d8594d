"""What the page's inputs ask, read from the browser's stores and checked."""

from typing import Any

from htgs.scenario import Scenario, parse_scenario
from htgs.scenario.adjust import Adjustments, apply, parse_adjustments


def read_question(scenario_data: Any, adjustments_data: Any) -> tuple[Scenario, Adjustments]:
    """Raises InputError."""
    base = parse_scenario(scenario_data)
    return base, parse_adjustments(adjustments_data, base)


def adjusted(scenario_data: Any, adjustments_data: Any) -> Scenario:
    """The day that Run would solve. Raises InputError."""
    return apply(*read_question(scenario_data, adjustments_data))
