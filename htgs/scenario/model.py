"""The day and its tables. Equation numbers are those of Chang and Chen (1998)."""

from collections.abc import Sequence
from typing import Annotated, Any, Literal

from pydantic import Field

from htgs.scenario.fields import Amount, Hourly, Name, Record, described, per_hour
from htgs.scenario.rows.base import Findings, Supplier
from htgs.scenario.rows.conditions import Fuel, Limit, Outage, is_out
from htgs.scenario.rows.energy_store import EnergyStore
from htgs.scenario.rows.prescheduled import Prescheduled
from htgs.scenario.rows.thermal import ThermalUnit
from htgs.scenario.rows.trade import Trade
from htgs.scenario.rows.water import HydroPlant, Plant, StoragePlant


class Scenario(Record):
    """A day, or up to a week, to schedule. Build one with `parse_scenario`, which makes every check."""

    format: Literal[1] = 1
    name: Annotated[Name, described("Name", "What people call this scenario.", "text")] = "Scenario"
    notes: Annotated[
        Annotated[str, Field(max_length=20_000)] | None, described("Notes", "Sources and assumptions.", "text")
    ] = None
    currency: Annotated[Name | None, described("Currency", "A label for money, such as NT$.", "text")] = None
    load_mw: Annotated[list[Amount], described("Load", "One value an hour, for 1 to 168 hours.", "hourly", "MW")]
    loss_fraction: Annotated[
        Hourly, described("Losses", "Supply equals load × (1 + this): 0.03 is 3%.", "hourly", "fraction")
    ] = 0
    reserve_mw: Annotated[
        Hourly, described("Reserve", "Spare output that running plants must hold.", "hourly", "MW")
    ] = 0
    reserve_minutes: Annotated[
        Amount | None,
        described(
            "Reserve duration",
            "How long reserve must last. Empty: 15 for stores; turbines ignore their water.",
            unit="min",
        ),
    ] = None
    co2_price: Annotated[Amount, described("CO₂ price", "For each tonne emitted.", unit="money/t")] = 0
    unserved_price: Annotated[
        Amount | None,
        described("Unserved load price", "The value of lost load. Empty: all load must be served.", unit="money/MWh"),
    ] = None
    reserve_shortage_price: Annotated[
        Amount | None,
        described("Reserve shortage price", "For each MW that an hour lacks. Empty: none may lack.", unit="money/MW"),
    ] = None
    prescheduled: list[Prescheduled] = []
    thermal: list[ThermalUnit] = []
    hydro: list[HydroPlant] = []
    pumped_storage: list[StoragePlant] = []
    energy_storage: list[EnergyStore] = []
    trade: list[Trade] = []
    fuels: list[Fuel] = []
    outages: list[Outage] = []
    limits: list[Limit] = []

    @property
    def hours(self) -> int:
        return len(self.load_mw)

    @property
    def demand_mw(self) -> list[float]:
        """Load plus losses (2)."""
        losses = per_hour(self.loss_fraction, self.hours)
        return [load * (1 + loss) for load, loss in zip(self.load_mw, losses, strict=True)]

    def rivers(self) -> list[list[HydroPlant]]:
        """Hydro plants grouped by river, upstream first. An independent plant is a river of one."""
        by_name = {plant.name: plant for plant in self.hydro}
        by_mouth: dict[str, list[tuple[int, HydroPlant]]] = {}
        for plant in self.hydro:
            mouth, steps = plant, 0
            while mouth.downstream:
                mouth, steps = by_name[mouth.downstream], steps + 1
            by_mouth.setdefault(mouth.name, []).append((steps, plant))
        return [[plant for _, plant in sorted(river, key=lambda pair: -pair[0])] for river in by_mouth.values()]

    def availability(self, plants: Sequence[Any]) -> list[list[float]]:
        """The most that each can give in each hour, after outages. Where they overlap, the lowest holds."""
        most = [[plant.max_mw] * self.hours for plant in plants]
        by_name = {plant.name: mw for plant, mw in zip(plants, most, strict=True)}
        for outage in self.outages:
            if outage.unit in by_name:
                mw, hours = by_name[outage.unit], slice(outage.from_hour - 1, outage.to_hour)
                mw[hours] = [min(left, outage.available_mw) for left in mw[hours]]
        return most

    def available_mw(self, plant: Supplier) -> list[float]:
        return self.availability([plant])[0]

    def hours_out(self, plant: ThermalUnit | Plant) -> list[bool]:
        return [is_out(mw, plant.min_mw, plant.max_mw) for mw in self.available_mw(plant)]

    def full_load_cost(self, unit: ThermalUnit) -> float:
        """Roughly what a MWh of this unit costs at full output, before CO₂: a scale for prices, in any currency."""
        mw = unit.max_mw or 1.0
        curve = unit.cost_fixed + unit.cost_linear * mw + unit.cost_quadratic * mw**2
        price = sum(max(per_hour(fuel.price, 1)) for fuel in self.fuels if fuel.name == unit.fuel)
        fuel_bill = price * (unit.no_load_fuel + unit.heat_rate * mw)
        return ((unit.cost_points[-1].cost if unit.cost_points else curve) + fuel_bill) / mw

    def members_of(self, limit: Limit) -> list[ThermalUnit]:
        named = set(limit.members)
        return [unit for unit in self.thermal if not named or named & {unit.name, unit.kind, unit.fuel}]

    def unit_of(self, limit: Limit) -> str:
        """What a limit's amounts are measured in: MWh, t, or its members' fuel's unit."""
        if limit.measure != "fuel":
            return "MWh" if limit.measure == "mwh" else "t"
        burnt = {unit.fuel for unit in self.members_of(limit)}
        units = {fuel.unit for fuel in self.fuels if fuel.name in burnt}
        return units.pop() if len(units) == 1 else "unit"

    def faults(self) -> Findings:
        worst_loss = max(per_hour(self.loss_fraction, 1), default=0)
        if worst_loss >= 1:
            yield "loss_fraction", f"is {worst_loss:g}, but it is a fraction of the load: write 3% as 0.03"

    def to_dict(self) -> dict[str, Any]:
        """The scenario as its JSON file holds it, without the values that are defaults."""
        return {"format": self.format, "name": self.name, **self.model_dump(exclude_defaults=True)}
