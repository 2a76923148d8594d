"""The question: a typed model of the day, and the checks that need no solver."""

from htgs.scenario.fields import VOLUME_PER_FLOW_HOUR, per_hour
from htgs.scenario.model import HydroPlant, Plant, Prescheduled, Scenario, StoragePlant, ThermalUnit
from htgs.scenario.parse import parse_scenario

__all__ = [
    "VOLUME_PER_FLOW_HOUR",
    "HydroPlant",
    "Plant",
    "Prescheduled",
    "Scenario",
    "StoragePlant",
    "ThermalUnit",
    "parse_scenario",
    "per_hour",
]
