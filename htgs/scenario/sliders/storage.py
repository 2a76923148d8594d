"""Sliders for pumped storage, and for stores stated in MW and MWh."""

from collections.abc import Iterator

from htgs.scenario.fields import LARGEST_NUMBER, per_hour
from htgs.scenario.model import Scenario
from htgs.scenario.rows.energy_store import EnergyStore
from htgs.scenario.rows.water import StoragePlant
from htgs.scenario.sliders.slider import Slider, changed, round_range, scaled, with_row
from htgs.scenario.storage import round_trip_efficiency, with_units


def _pumped_storage(scenario: Scenario) -> Iterator[Slider]:
    for plant in scenario.pumped_storage:
        if plant.units:
            yield _storage_units(plant)
        if rated := round_trip_efficiency(plant):
            yield _storage_efficiency(plant.name, 100 * rated)


def _storage_units(plant: StoragePlant) -> Slider:
    def change(day: Scenario, units: float) -> Scenario:
        return with_row(
            day, "pumped_storage", plant.name, lambda same: with_units(same, round(units)) if units else None
        )

    return Slider(
        key=f"storage_units:{plant.name}",
        group="Pumped storage",
        label=f"{plant.name} units in service",
        subject=f"{plant.name} with",
        unit="units",
        help="Each unit adds one pump and its share of the turbines. With none, the plant is left out.",
        min=0,
        max=plant.units,
        step=1,
        default=plant.units,
        change=change,
    )


def _storage_efficiency(name: str, rated_percent: float) -> Slider:
    def change(day: Scenario, percent: float) -> Scenario:
        return with_row(day, "pumped_storage", name, lambda plant: scaled(plant, percent / rated_percent, "pump_m3s"))

    default = round(min(rated_percent, LARGEST_NUMBER))
    return Slider(
        key=f"efficiency:{name}",
        group="Pumped storage",
        label=f"{name} round-trip efficiency",
        subject=f"{name} efficiency",
        unit="%",
        help="Energy returned for the energy pumped, at the best output. Changes how much water the pumps lift.",
        min=min(50, default),
        max=max(95, default),
        step=1,
        default=default,
        change=change,
    )


def _stores(scenario: Scenario) -> Iterator[Slider]:
    for store in scenario.energy_storage:
        if store.max_mw:
            yield _store_power(store)
            yield _store_capacity(store)


def _store_power(store: EnergyStore) -> Slider:
    def resized(same: EnergyStore, mw: float) -> EnergyStore:
        return changed(scaled(same, mw / same.max_mw, "charge_mw"), max_mw=mw)

    most, step = round_range(3 * store.max_mw)
    return Slider(
        key=f"store_mw:{store.name}",
        group="Energy storage",
        label=f"{store.name} power",
        subject=f"{store.name} power",
        unit="MW",
        help="The most that it gives in an hour. The most that it takes in moves in proportion.",
        min=max(per_hour(store.min_mw, 1)),
        max=most,
        step=step,
        default=store.max_mw,
        change=lambda day, mw: with_row(day, "energy_storage", store.name, lambda same: resized(same, mw)),
    )


def _store_capacity(store: EnergyStore) -> Slider:
    """The day draws down or stores up as much as before, so the slider adds room and no free energy."""
    start, target = store.start_mwh, max(store.target_mwh, store.min_mwh)

    def resized(same: EnergyStore, mwh: float) -> EnergyStore:
        excess = max(0.0, max(start, target) - mwh)
        initial, final = (min(mwh, max(same.min_mwh, level - excess)) for level in (start, target))
        return changed(same, capacity_mwh=mwh, initial_mwh=initial, final_mwh=final)

    most, step = round_range(3 * store.capacity_mwh)
    return Slider(
        key=f"store_mwh:{store.name}",
        group="Energy storage",
        label=f"{store.name} capacity",
        subject=f"{store.name} capacity",
        unit="MWh",
        help="The most energy that it holds. The day starts and ends at the same levels, where they still fit.",
        min=min(store.capacity_mwh, store.min_mwh + abs(target - start)),
        max=most,
        step=step,
        default=store.capacity_mwh,
        change=lambda day, mwh: with_row(day, "energy_storage", store.name, lambda same: resized(same, mwh)),
    )


DECLARATIONS = (_pumped_storage, _stores)
