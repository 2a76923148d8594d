"""Gaps that a scenario can be run with, but that would make its answer wrong: an import flags them until settled.

The flag is a line of the notes, so that it goes with the scenario into files and links.
"""

from dataclasses import dataclass

from htgs.scenario.fields import per_hour
from htgs.scenario.model import Scenario
from htgs.text import some_names

FLAG = "Missing costs and profiles are flagged until they are given, or this line is deleted."
_WEATHER = ("wind", "solar", "hydro", "run_of_river")


@dataclass(frozen=True)
class Gap:
    table: str
    field: str
    names: list[str]
    what: str
    remedy: str

    def __str__(self) -> str:
        return f"{self.what}: {some_names(self.names)}. {self.remedy}"


def gaps(scenario: Scenario) -> list[Gap]:
    burnt = {unit.fuel for unit in scenario.thermal if unit.heat_rate}
    unpriced = [fuel.name for fuel in scenario.fuels if fuel.name in burnt and not any(per_hour(fuel.price, 1))]
    free = [
        unit.name
        for unit in scenario.thermal
        if not (unit.fuel and unit.heat_rate) and unit.status != "unavailable" and not scenario.full_load_cost(unit)
    ]
    flat = [row.name for row in scenario.prescheduled if row.kind in _WEATHER and not isinstance(row.mw, list)]
    dry = [
        store.name
        for store in scenario.energy_storage
        if not store.max_charge_mw and not any(per_hour(store.inflow_mw, 1)) and store.target_mwh >= store.start_mwh
    ]
    found = [
        Gap("fuels", "price", unpriced, "No fuel price, so no running cost", "Give each fuel a price."),
        Gap("thermal", "cost_linear", free, "No running cost", "Give each a cost, or it runs for nothing."),
        Gap("prescheduled", "mw", flat, "No hourly profile", "Give one, or each offers its full MW day and night."),
        Gap("energy_storage", "inflow_mw", dry, "No inflow", "Give one, or the reservoir has nothing to give."),
    ]
    return [gap for gap in found if gap.names]


def unsettled(scenario: Scenario) -> list[Gap]:
    return gaps(scenario) if FLAG in (scenario.notes or "") else []


def flagged(scenario: Scenario) -> Scenario:
    if FLAG in (scenario.notes or "") or not gaps(scenario):
        return scenario
    return scenario.model_copy(update={"notes": f"{FLAG}\n{(scenario.notes or '')[:19_000]}".strip()})


def accepted(scenario: Scenario) -> Scenario:
    """With its gaps as they are."""
    return scenario.model_copy(update={"notes": (scenario.notes or "").replace(FLAG, "").strip() or None})
