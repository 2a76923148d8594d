"""The scenario's fields, each declared once. Equation numbers are those of Chang and Chen (1998)."""

from typing import Annotated, Any, Literal

from pydantic import Field

from htgs.scenario.fields import Amount, Count, Hourly, Name, Number, Record, Whole, described, per_hour

VOLUME = "1000 m³"
FLOW = "m³/s"


class Row(Record):
    name: Annotated[Name, described("Name", "Unique within its table.", "text")]


class Prescheduled(Row):
    kind: Annotated[
        Name, described("Kind", "nuclear, run_of_river, solar, wind or any other text. Chooses the colour.", "text")
    ] = "other"
    mw: Annotated[Hourly, described("Output", "Planned output. It costs nothing and gives no reserve.", "hourly", "MW")]
    min_mw: Annotated[
        Hourly | None, described("Least output", "How far it may be curtailed. Empty: not at all.", "hourly", "MW")
    ] = None


class CostPoint(Record):
    mw: Annotated[Amount, described("Output", "Output at this point of the cost curve.", unit="MW")]
    cost: Annotated[Number, described("Cost", "Cost of an hour at this output.", unit="money/h")]


class ThermalUnit(Row):
    kind: Annotated[
        Name, described("Fuel", "coal, oil, combined_cycle, gas_turbine or any other text. Groups the units.", "text")
    ] = "thermal"
    status: Annotated[
        Literal["available", "must_run", "unavailable"],
        described("Status", "must_run is on all day; unavailable is off all day.", "choice"),
    ] = "available"
    min_mw: Annotated[Amount, described("Least output", "Least output while on.", unit="MW")]
    max_mw: Annotated[Amount, described("Most output", "Most output while on.", unit="MW")]
    cost_fixed: Annotated[Number, described("Fixed cost", "Cost of an hour on, at any output.", unit="money/h")] = 0
    cost_linear: Annotated[Number, described("Linear cost", "Multiplies the output.", unit="money/MWh")] = 0
    cost_quadratic: Annotated[
        Amount, described("Quadratic cost", "Multiplies the square of the output.", unit="money/MW²h")
    ] = 0
    cost_points: Annotated[
        list[CostPoint] | None,
        described("Cost points", "A convex curve from least to most output, in place of the three costs.", "rows"),
    ] = None
    start_cost: Annotated[Amount, described("Start cost", "Cost of a start while still hot.", unit="money")] = 0
    stop_cost: Annotated[Amount, described("Stop cost", "Cost of a stop.", unit="money")] = 0
    warm_after_h: Annotated[
        Count | None, described("Warm after", "A start after this many hours off, or more, is warm.", "whole", "h")
    ] = None
    warm_start_cost: Annotated[Amount | None, described("Warm start cost", "Cost of a warm start.", unit="money")] = (
        None
    )
    cold_after_h: Annotated[
        Count | None, described("Cold after", "A start after this many hours off, or more, is cold.", "whole", "h")
    ] = None
    cold_start_cost: Annotated[Amount | None, described("Cold start cost", "Cost of a cold start.", unit="money")] = (
        None
    )
    min_up_h: Annotated[Count, described("Least time on", "Hours it stays on once started.", "whole", "h")] = 1
    min_down_h: Annotated[Count, described("Least time off", "Hours it stays off once stopped.", "whole", "h")] = 1
    ramp_up_mw: Annotated[
        Amount | None, described("Ramp up", "Most rise between two hours on. Empty: no limit.", unit="MW")
    ] = None
    ramp_down_mw: Annotated[
        Amount | None, described("Ramp down", "Most fall between two hours on. Empty: no limit.", unit="MW")
    ] = None
    start_mw: Annotated[
        Amount | None,
        described(
            "First hour limit", "Most output on starting. Empty: least output or ramp up, the larger.", unit="MW"
        ),
    ] = None
    stop_mw: Annotated[
        Amount | None,
        described(
            "Last hour limit", "Most output before a stop. Empty: least output or ramp down, the larger.", unit="MW"
        ),
    ] = None
    initial_h: Annotated[
        Whole, described("Initial state", "Hours on (positive) or off (negative) before hour 1. Never 0.", "whole", "h")
    ]
    initial_mw: Annotated[
        Amount | None,
        described("Initial output", "Output before hour 1. Empty: hour 1 has no ramp or stop limit.", unit="MW"),
    ] = None
    max_reserve_mw: Annotated[
        Amount | None, described("Most reserve", "Most spare output that counts as reserve. Empty: all.", unit="MW")
    ] = None


class Curve(Record):
    """Output = alpha × discharge² + beta × discharge + gamma, at one volume (10)."""

    volume_1000m3: Annotated[Number, described("Volume", "The volume at which this curve holds.", unit=VOLUME)]
    alpha: Annotated[Number, described("Alpha", "Multiplies the square of the discharge.", unit="MW/(m³/s)²")]
    beta: Annotated[Number, described("Beta", "Multiplies the discharge.", unit="MW/(m³/s)")]
    gamma: Annotated[Number, described("Gamma", "The constant term.", unit="MW")]


class Plant(Row):
    """A turbine and its reservoir."""

    min_mw: Annotated[Amount, described("Least output", "Least output while generating.", unit="MW")] = 0
    max_mw: Annotated[Amount, described("Most output", "Most output while generating.", unit="MW")]
    min_discharge_m3s: Annotated[Amount, described("Least discharge", "Least flow while generating.", unit=FLOW)] = 0
    max_discharge_m3s: Annotated[Amount, described("Most discharge", "Most flow through the turbines.", unit=FLOW)]
    must_run: Annotated[bool, described("Must run", "Generates in every hour.", "yes_no")] = False
    curves: Annotated[list[Curve], described("Curves", "Output against discharge, by rising volume.", "rows")]
    min_volume_1000m3: Annotated[Amount, described("Least volume", "The reservoir's lower limit.", unit=VOLUME)]
    max_volume_1000m3: Annotated[Amount, described("Most volume", "The reservoir's upper limit.", unit=VOLUME)]
    initial_volume_1000m3: Annotated[Amount, described("Initial volume", "Volume before hour 1.", unit=VOLUME)]
    final_volume_1000m3: Annotated[
        Amount | None,
        described("Final volume", "The day ends with at least this much stored. Empty: as it began.", unit=VOLUME),
    ] = None
    max_reserve_mw: Annotated[
        Amount | None, described("Most reserve", "Most spare output that counts as reserve. Empty: all.", unit="MW")
    ] = None

    @property
    def target_volume_1000m3(self) -> float:
        return self.initial_volume_1000m3 if self.final_volume_1000m3 is None else self.final_volume_1000m3


class HydroPlant(Plant):
    inflow_m3s: Annotated[Hourly, described("Inflow", "Natural inflow to the reservoir.", "hourly", FLOW)] = 0
    downstream: Annotated[
        Name | None, described("Downstream plant", "The plant that receives its discharge and spill.", "text")
    ] = None
    travel_h: Annotated[Count, described("Travel time", "Hours for water to reach that plant.", "whole", "h")] = 0
    prior_release_m3s: Annotated[
        Hourly,
        described("Water on its way", "One flow, or one for each hour of travel, earliest first.", "series", FLOW),
    ] = 0
    max_spill_m3s: Annotated[
        Amount | None, described("Most spill", "Most flow past the turbines. Empty: no limit.", unit=FLOW)
    ] = None


class StoragePlant(Plant):
    units: Annotated[Count, described("Pumps", "How many pumps it has.", "whole")]
    pump_mw: Annotated[Amount, described("Pump power", "Power that one running pump draws.", unit="MW")]
    pump_m3s: Annotated[Amount, described("Pump flow", "Water that one running pump lifts.", unit=FLOW)]
    reservoir: Annotated[
        Literal["upper", "lower"],
        described("Reservoir", "Which one the volumes describe. Pumping fills the upper, drains the lower.", "choice"),
    ] = "upper"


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
    prescheduled: list[Prescheduled] = []
    thermal: list[ThermalUnit] = []
    hydro: list[HydroPlant] = []
    pumped_storage: list[StoragePlant] = []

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

    def to_dict(self) -> dict[str, Any]:
        """The scenario as its JSON file holds it, without the values that are defaults."""
        return {"format": self.format, "name": self.name, **self.model_dump(exclude_defaults=True)}


TABLES: dict[str, type[Row]] = {
    "prescheduled": Prescheduled,
    "thermal": ThermalUnit,
    "hydro": HydroPlant,
    "pumped_storage": StoragePlant,
}
NESTED_ROWS: dict[str, type[Record]] = {"cost_points": CostPoint, "curves": Curve}
