"""The question: a typed model of the day, and the checks that need no solver."""

from htgs.scenario.fields import VOLUME_PER_FLOW_HOUR, per_hour
from htgs.scenario.model import Scenario
from htgs.scenario.parse import parse_scenario
from htgs.scenario.registry import REGISTRY, SUPPLY, Table, supplies
from htgs.scenario.rows.base import Row
from htgs.scenario.rows.conditions import Fuel, Limit, Outage
from htgs.scenario.rows.energy_store import EnergyStore
from htgs.scenario.rows.prescheduled import Prescheduled
from htgs.scenario.rows.thermal import CostPoint, ThermalUnit
from htgs.scenario.rows.trade import Trade
from htgs.scenario.rows.water import Curve, HydroPlant, Plant, StoragePlant

__all__ = [
    "REGISTRY",
    "SUPPLY",
    "VOLUME_PER_FLOW_HOUR",
    "CostPoint",
    "Curve",
    "EnergyStore",
    "Fuel",
    "HydroPlant",
    "Limit",
    "Outage",
    "Plant",
    "Prescheduled",
    "Row",
    "Scenario",
    "StoragePlant",
    "Table",
    "ThermalUnit",
    "Trade",
    "parse_scenario",
    "per_hour",
    "supplies",
]
