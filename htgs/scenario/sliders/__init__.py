"""The what-if sliders. Each is declared once: the page, the range checks and the sensitivities all read this list."""

from htgs.scenario.model import Scenario
from htgs.scenario.sliders import prices, storage, system
from htgs.scenario.sliders.slider import Slider

__all__ = ["Slider", "sliders_for"]


def sliders_for(scenario: Scenario) -> list[Slider]:
    """The sliders that can change this scenario, in the order of the page."""
    declarations = (*system.DECLARATIONS, *prices.DECLARATIONS, *storage.DECLARATIONS)
    return [slider for declare in declarations for slider in declare(scenario)]
