"""The 1998 algorithm knows only the rules of 1998, and refuses a scenario that uses later ones."""

from htgs.errors import Fault, InputError
from htgs.scenario import Scenario, per_hour
from htgs.scenario.registry import REGISTRY

_TABLES_OF_1998 = "prescheduled", "thermal", "hydro", "pumped_storage"
_LATER_PRICES = "unserved_price", "reserve_shortage_price"


def refuse_later_rules(scenario: Scenario) -> None:
    uses = {key: bool(table.rows(scenario)) for key, table in REGISTRY.items() if key not in _TABLES_OF_1998}
    uses |= {key: getattr(scenario, key) is not None for key in _LATER_PRICES}
    uses |= {key: bool(getattr(scenario, key)) for key in ("co2_price", "reserve_minutes")}
    uses["min_release_m3s"] = any(any(per_hour(plant.min_release_m3s or 0, 1)) for plant in scenario.hydro)
    uses["units without initial_h"] = any(unit.initial_h is None for unit in scenario.thermal)
    if later := [name for name, used in uses.items() if used]:
        cause = f"the paper's algorithm knows only the rules of 1998, and this scenario uses {', '.join(later)}"
        raise InputError(Fault(f"{cause}. Choose another method", field="method"))
