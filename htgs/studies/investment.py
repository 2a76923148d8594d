"""More storage than a day has: one more pump, a battery, or a larger reservoir."""

from itertools import count
from typing import Annotated, Any, Literal

from pydantic import Field

from htgs.errors import Fault, InputError
from htgs.scenario import REGISTRY, EnergyStore, Scenario, StoragePlant, parse_scenario
from htgs.scenario.fields import Name, Record
from htgs.scenario.registry import with_rows
from htgs.scenario.stocks import Stock, stocks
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
            grown = day.model_copy(update={"energy_storage": [*day.energy_storage, self._battery(day)]})
            return parse_scenario(grown.to_dict())
        stock = self._plant(day)
        row = self._larger(stock, day) if self.kind == "reservoir" else self._stronger(stock.row, day)
        rows, added_mw = {stock.key: row}, row.max_mw - stock.row.max_mw
        for outage in day.outages:
            if outage.unit == row.name and outage.available_mw:  # what is added is not derated, unless all is out
                rows["outages", outage.name] = outage.model_copy(
                    update={"available_mw": outage.available_mw + added_mw}
                )
        return parse_scenario(with_rows(day, rows).to_dict())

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
        if self.kind == "pump" and isinstance(self._plant(day).row, StoragePlant):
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

    def _plant(self, day: Scenario) -> Stock:
        for stock in _plants(day, self.kind):
            if stock.row.name == self.plant:
                return stock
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

    def _larger(self, stock: Stock, day: Scenario) -> Any:
        added = (stock.highest - stock.lowest) * self.size_in(day) / 100
        # Pumping drains a lower reservoir, so the room for more of it lies below: all else moves up.
        rise = added * stock.fills_down
        row = stock.changed(highest=stock.highest + added, initial=stock.start + rise, final=stock.target + rise)
        if not (rise and row.curves):
            return row
        curves = [curve.model_copy(update={"volume_1000m3": curve.volume_1000m3 + rise}) for curve in row.curves]
        return row.model_copy(update={"curves": curves})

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


def investments_for(day: Scenario) -> list[Investment]:
    """One of each sort that the day has a place for, at its usual size."""
    pumps = [Investment(kind="pump", plant=stock.row.name) for stock in _plants(day, "pump")]
    reservoirs = [Investment(kind="reservoir", plant=stock.row.name) for stock in _plants(day, "reservoir")]
    return list(dict.fromkeys([*pumps, Investment(kind="battery"), *reservoirs]))


def _plants(day: Scenario, kind: str) -> list[Stock]:
    """Pumped storage first."""
    water = [stock for stock in stocks(day) if stock.table.kind_of(stock.row) != "battery"]
    pumped = [stock for stock in water if stock.table.kind_of(stock.row) == "pumped_storage"]
    if kind == "pump":
        return [stock for stock in pumped if getattr(stock.row, "units", None) or getattr(stock.row, "efficiency", 0)]
    return [*pumped, *(stock for stock in water if stock not in pumped)]


def _model_battery(day: Scenario) -> EnergyStore:
    batteries = [row for row in day.energy_storage if row.kind == "battery" and row.max_mw and row.max_charge_mw]
    return max(batteries, key=lambda row: row.max_mw, default=_USUAL_BATTERY)
