"""Anything that planners state in MW and MWh: batteries, and hydro or pumped storage without flows and volumes."""

from typing import TYPE_CHECKING, Annotated, Literal, Self

from htgs.scenario.fields import Amount, Hourly, described, per_hour
from htgs.scenario.rows.base import Findings, Range, ReserveCap, State, Supplier, in_order, or_unlimited
from htgs.schedule import StoreHours

if TYPE_CHECKING:
    from htgs.scenario.model import Scenario


class EnergyStore(Supplier):
    kind: Annotated[
        Literal["battery", "hydro", "pumped_storage"], described("Kind", "Chooses the colour.", "choice")
    ] = "battery"
    max_mw: Annotated[Amount, described("Maximum output", "Most that it gives in an hour.", unit="MW")]
    charge_mw: Annotated[
        Amount | None,
        described("Maximum charge", "Most that it takes in. Empty: maximum output, or 0 for hydro.", unit="MW"),
    ] = None
    capacity_mwh: Annotated[
        Amount, described("Capacity", "Its highest level, as energy that can come out.", unit="MWh")
    ]
    min_mwh: Annotated[Amount, described("Minimum level", "Its lowest level.", unit="MWh")] = 0
    initial_mwh: Annotated[
        Amount | None, described("Initial level", "Level before hour 1. Empty: halfway.", unit="MWh")
    ] = None
    final_mwh: Annotated[
        Amount | None, described("Final level", "The day ends with at least this. Empty: as it began.", unit="MWh")
    ] = None
    efficiency: Annotated[
        Amount | None,
        described("Efficiency", "Of the round trip: 0.85 is 85%. Required if it can charge.", unit="fraction"),
    ] = None
    inflow_mw: Annotated[Hourly, described("Energy inflow", "Natural inflow, which may be spilt.", "hourly", "MW")] = 0
    min_mw: Annotated[
        Hourly, described("Required output", "Where above 0, it gives at least this, outages allowing.", "hourly", "MW")
    ] = 0
    cost_per_mwh: Annotated[Amount, described("Wear cost", "For each MWh that comes out.", unit="money/MWh")] = 0
    max_reserve_mw: ReserveCap = None

    @property
    def max_charge_mw(self) -> float:
        if self.charge_mw is None:
            return 0.0 if self.kind == "hydro" else self.max_mw
        return self.charge_mw

    @property
    def start_mwh(self) -> float:
        return (self.min_mwh + self.capacity_mwh) / 2 if self.initial_mwh is None else self.initial_mwh

    @property
    def target_mwh(self) -> float:
        return self.start_mwh if self.final_mwh is None else self.final_mwh

    def faults(self, hours: int | None) -> Findings:
        yield from in_order(self, "min_mw", "max_mw")
        yield from in_order(self, "min_mwh", "capacity_mwh")
        yield from in_order(self, "final_mwh", "capacity_mwh")
        if self.min_mwh <= self.capacity_mwh and not self.min_mwh <= self.start_mwh <= self.capacity_mwh:
            limits = f"min_mwh ({self.min_mwh:.10g}) to capacity_mwh ({self.capacity_mwh:.10g})"
            yield "initial_mwh", f"{self.start_mwh:.10g} is outside {limits}"
        if self.efficiency is None:
            if self.max_charge_mw:
                yield "efficiency", "is required for a store that can charge: write 85% as 0.85"
        elif self.efficiency > 1:
            meant = self.efficiency if self.efficiency <= 100 else 85
            yield "efficiency", f"is {self.efficiency:g}, but it is a fraction: write {meant:g}% as {meant / 100:g}"
        elif self.efficiency == 0 and self.max_charge_mw:
            yield "efficiency", "must be more than 0; for a store that cannot charge, set charge_mw to 0"

    def ranges(self, day: "Scenario") -> list[Range]:
        found = []
        for most, required in zip(day.available_mw(self), per_hour(self.min_mw, day.hours), strict=True):
            least = (
                min(required, most) if required else -self.max_charge_mw * (most / self.max_mw if self.max_mw else 1)
            )
            found.append(Range(least, most, min(most - least, or_unlimited(self.max_reserve_mw)), most))
        return found

    def as_recorded(self, mw: list[float]) -> StoreHours:
        """It spills only what it cannot hold."""
        level, spills, levels = self.start_mwh, [], []
        for output, inflow in zip(mw, per_hour(self.inflow_mw, len(mw)), strict=True):
            level += inflow - (output if output > 0 else output * (self.efficiency or 1))
            spills.append(min(max(level - self.capacity_mwh, 0.0), inflow))
            level -= spills[-1]
            levels.append(level)
        return StoreHours(mw=mw, level_mwh=levels, spill_mw=spills)

    def remnant(self, day: "Scenario") -> Self | None:
        """A store with inflow keeps its turbine and loses its pumps, unless the turbine is all that it is."""
        if any(per_hour(self.inflow_mw, 1)) and (self.max_charge_mw or self.kind == "pumped_storage"):
            return self.model_copy(update={"charge_mw": 0.0})
        return None

    def obligation(self, day: "Scenario") -> str | None:
        if self.remnant(day):
            return None
        if self.target_mwh > self.start_mwh + sum(per_hour(self.inflow_mw, day.hours)):
            return "the day must end with more energy stored than it began with"
        return "it has a required output" if any(per_hour(self.min_mw, 1)) else None

    def state_after(self, yesterday: "EnergyStore", hours: StoreHours) -> State:
        return {"initial_mwh": min(max(hours.level_mwh[-1], self.min_mwh), self.capacity_mwh)}
