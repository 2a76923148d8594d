"""More storage than a day has: one more pump, a battery, or a larger reservoir."""

from itertools import count
from typing import Annotated, Any, Literal

from pydantic import Field, ValidationError

from htgs.errors import Fault, InputError
from htgs.scenario import REGISTRY, EnergyStore, Scenario, StoragePlant, Table, parse_scenario
from htgs.scenario.fields import Name, Record
from htgs.scenario.validation import faults_of
from htgs.studies.handover import STORES
from htgs.text import amount, number

_USUAL_SIZES = {"pump": 1.0, "battery": 200.0, "reservoir": 25.0}
_USUAL_BATTERY = EnergyStore.model_construct(name="", max_mw=1, capacity_mwh=4, efficiency=0.85)


class Investment(Record):
    """`size` is a number of pumps, a battery's MW, or the percentage by which a reservoir grows.

    A pumped-storage plant that is stated in MW and MWh has no pumps to count, so its `size` is in MW too.
    """

    kind: Literal["pump", "battery", "reservoir"]
    plant: Name | None = None  # a battery needs none
    size: Annotated[float, Field(gt=0, le=1e6)] | None = None

    def applied_to(self, day: Scenario) -> Scenario:
        """Raises InputError if the day has no such plant."""
        if self.kind == "battery":
            tables: dict[str, Any] = {"energy_storage": [*day.energy_storage, self._battery(day)]}
        else:
            table, row = self._plant(day)
            grown = self._larger(table, row) if self.kind == "reservoir" else self._stronger(row, day)
            tables = {table.key: [grown if each is row else each for each in table.rows(day)]}
            tables["outages"] = [  # what is added is not derated, unless the whole plant is out
                outage.model_copy(update={"available_mw": outage.available_mw + grown.max_mw - row.max_mw})
                if outage.unit == row.name and outage.available_mw
                else outage
                for outage in day.outages
            ]
        return parse_scenario(day.model_copy(update=tables).to_dict())

    def name(self, day: Scenario) -> str:
        """'One more pump at Ming-Hu'."""
        size = self.size_in(day)
        if self.kind == "battery":
            return f"{amount(size)} MW more battery"
        if self.kind == "reservoir":
            return f"{amount(size)}% more reservoir at {self.plant}"
        if self.unit(day) == "MW":
            return f"{amount(size)} MW more pumping at {self.plant}"
        return f"One more pump at {self.plant}" if size == 1 else f"{number(size)} more pumps at {self.plant}"

    def label(self, day: Scenario) -> str:
        """For a list of choices, which leaves the size open."""
        if self.kind == "battery":
            return "A battery"
        return f"{'A larger reservoir' if self.kind == 'reservoir' else 'Pumps'} at {self.plant}"

    def unit(self, day: Scenario) -> str:
        if self.kind == "pump" and isinstance(self._plant(day)[1], StoragePlant):
            return "pumps"
        return "%" if self.kind == "reservoir" else "MW"

    def size_in(self, day: Scenario) -> float:
        return self.size or _USUAL_SIZES["battery" if self.unit(day) == "MW" else self.kind]

    def assumption(self, day: Scenario) -> str:
        if self.kind == "reservoir":
            return "The added room starts empty, and the turbines and their head stay as they are."
        if self.kind == "pump":
            return "The new units pump and generate as the plant's own do, from the same reservoir."
        model, battery = _model_battery(day), self._battery(day)
        source = "as assumed" if model is _USUAL_BATTERY else f"like {model.name}"
        return (
            f"The battery holds {amount(battery.capacity_mwh)} MWh and returns "
            f"{amount(100 * (battery.efficiency or 1))}% of what it takes, {source}. It ends each day as it began."
        )

    def _plant(self, day: Scenario) -> tuple[Table, Any]:
        for table, row in _plants(day, self.kind):
            if row.name == self.plant:
                return table, row
        wanted = "reservoir" if self.kind == "reservoir" else "pumped-storage plant"
        raise InputError(Fault(f'{day.name} has no {wanted} named "{self.plant or ""}"', field="plant"))

    def _stronger(self, row: StoragePlant | EnergyStore, day: Scenario) -> Any:
        size = self.size_in(day)
        if isinstance(row, EnergyStore):
            return row.model_copy(update={"max_mw": row.max_mw + size, "charge_mw": row.max_charge_mw + size})
        if size % 1:
            raise InputError(Fault(f"must be a whole number of pumps, not {size:g}", field="size"))
        share = 1 + size / row.units
        limits = {"max_mw": row.max_mw * share, "max_discharge_m3s": row.max_discharge_m3s * share}
        return row.model_copy(update={"units": row.units + int(size), **limits})

    def _larger(self, table: Table, row: Any) -> Any:
        level = table.level
        assert level
        lowest, highest = getattr(row, level.lowest), getattr(row, level.highest)
        added = (highest - lowest) * (self.size or _USUAL_SIZES["reservoir"]) / 100
        start, target = getattr(row, level.start), getattr(row, level.target)
        if getattr(row, "reservoir", None) != "lower":
            return row.model_copy(update={level.highest: highest + added, level.initial: start, level.final: target})
        # Pumping drains a lower reservoir, so the room for more of it lies below: all else moves up.
        curves = row.curves and [c.model_copy(update={"volume_1000m3": c.volume_1000m3 + added}) for c in row.curves]
        moved = {level.highest: highest + added, level.initial: start + added, level.final: target + added}
        return row.model_copy(update={**moved, "curves": curves})

    def _battery(self, day: Scenario) -> EnergyStore:
        model, mw = _model_battery(day), self.size_in(day)
        taken = {row.name for table in REGISTRY.values() for row in table.rows(day)}
        name = next(name for n in count(1) if (name := "New battery" + f" {n}" * (n > 1)) not in taken)
        share = mw / model.max_mw
        return EnergyStore(
            name=name,
            max_mw=mw,
            charge_mw=model.max_charge_mw * share,
            capacity_mwh=(model.capacity_mwh - model.min_mwh) * share,
            initial_mwh=(model.start_mwh - model.min_mwh) * share,
            efficiency=model.efficiency,
            cost_per_mwh=model.cost_per_mwh,
            max_reserve_mw=None if model.max_reserve_mw is None else model.max_reserve_mw * share,
        )


def parse_investment(data: Any) -> Investment:
    """Raises InputError with every fault."""
    try:
        return Investment.model_validate(data)
    except ValidationError as error:
        raise InputError(faults_of(error, Investment)) from None


def investments_for(day: Scenario) -> list[Investment]:
    """One of each sort that the day has a place for, at its usual size."""
    pumps = [Investment(kind="pump", plant=row.name) for _, row in _plants(day, "pump")]
    reservoirs = [Investment(kind="reservoir", plant=row.name) for _, row in _plants(day, "reservoir")]
    return list(dict.fromkeys([*pumps, Investment(kind="battery"), *reservoirs]))


def _plants(day: Scenario, kind: str) -> list[tuple[Table, Any]]:
    """Pumped storage first."""
    rows = [(table, row) for table in STORES for row in table.rows(day) if table.kind_of(row) != "battery"]
    pumped = [(table, row) for table, row in rows if table.kind_of(row) == "pumped_storage"]
    if kind == "pump":
        return [(table, row) for table, row in pumped if getattr(row, "units", None) or getattr(row, "efficiency", 0)]
    return [*pumped, *(pair for pair in rows if pair not in pumped)]


def _model_battery(day: Scenario) -> EnergyStore:
    batteries = [row for row in day.energy_storage if row.kind == "battery" and row.max_mw and row.max_charge_mw]
    return max(batteries, key=lambda row: row.max_mw, default=_USUAL_BATTERY)
