"""What is valid but probably not meant: a price or a limit that has nothing to act on."""

from collections.abc import Iterator

from htgs.scenario.model import Scenario
from htgs.scenario.rows.thermal import ThermalUnit
from htgs.text import some_names


def doubts(scenario: Scenario) -> Iterator[str]:
    fuels = {fuel.name: fuel for fuel in scenario.fuels}

    def burns(unit: ThermalUnit) -> bool:
        return bool(unit.heat_rate or unit.no_load_fuel)

    def emits(unit: ThermalUnit) -> bool:
        return bool(unit.co2_t_per_mwh or (unit.fuel and burns(unit) and fuels[unit.fuel].co2_t_per_unit))

    if names := [unit.name for unit in scenario.thermal if burns(unit) and not unit.fuel]:
        yield f"A heat rate costs nothing without a fuel, and none is named for {some_names(names)}."
    if names := [unit.name for unit in scenario.thermal if unit.fuel and fuels[unit.fuel].price and not burns(unit)]:
        yield f"A fuel costs nothing without a heat rate, and none is given for {some_names(names)}."
    if scenario.co2_price and not any(map(emits, scenario.thermal)):
        yield "CO₂ has a price, but no unit emits any: give the fuels a CO₂ content, or the units a CO₂ rate."
    for limit in scenario.limits:
        members = scenario.members_of(limit)
        if limit.measure != "mwh" and not any(map(burns if limit.measure == "fuel" else emits, members)):
            what = "a heat rate" if limit.measure == "fuel" else "any CO₂"
            yield f"{limit.name} has nothing to count, as none of its members has {what}."
        measures = sorted({fuels[unit.fuel].unit for unit in members if unit.fuel and burns(unit)})
        if limit.measure == "fuel" and len(measures) > 1:
            yield f"{limit.name} adds up fuels that are measured in different units: {' and '.join(measures)}."
