"""Plants stated in flows and volumes: hydro cascades and pumped storage. Equation numbers are Chang and Chen's."""

from itertools import pairwise
from typing import TYPE_CHECKING, Annotated, Any, Literal, Self

from htgs.scenario.fields import Amount, Count, Hourly, Name, Number, Record, described, per_hour
from htgs.scenario.rows.base import Findings, Range, ReserveCap, State, Supplier, in_order, or_unlimited
from htgs.schedule import HydroHours

if TYPE_CHECKING:
    from htgs.scenario.model import Scenario

VOLUME = "1000 m³"
FLOW = "m³/s"
MAX_PUMPS = 100


class Curve(Record):
    """Output = alpha × discharge² + beta × discharge + gamma, at one volume (10)."""

    volume_1000m3: Annotated[Number, described("Volume", "The volume at which this curve holds.", unit=VOLUME)]
    alpha: Annotated[Number, described("Alpha", "Multiplies the square of the discharge.", unit="MW/(m³/s)²")]
    beta: Annotated[Number, described("Beta", "Multiplies the discharge.", unit="MW/(m³/s)")]
    gamma: Annotated[Number, described("Gamma", "The constant term.", unit="MW")]


class Plant(Supplier):
    """A turbine and its reservoir."""

    min_mw: Annotated[Amount, described("Minimum output", "Least output while generating.", unit="MW")] = 0
    max_mw: Annotated[Amount, described("Maximum output", "Most output while generating.", unit="MW")]
    min_discharge_m3s: Annotated[Amount, described("Minimum discharge", "Least flow while generating.", unit=FLOW)] = 0
    max_discharge_m3s: Annotated[Amount, described("Maximum discharge", "Most flow through the turbines.", unit=FLOW)]
    must_run: Annotated[bool, described("Must run", "Generates in every hour.", "yes_no")] = False
    curves: Annotated[
        list[Curve] | None,
        described("Curves", "Output against discharge, by rising volume. Empty: in proportion to discharge.", "rows"),
    ] = None
    min_volume_1000m3: Annotated[Amount, described("Minimum volume", "The reservoir's lower limit.", unit=VOLUME)]
    max_volume_1000m3: Annotated[Amount, described("Maximum volume", "The reservoir's upper limit.", unit=VOLUME)]
    initial_volume_1000m3: Annotated[Amount, described("Initial volume", "Volume before hour 1.", unit=VOLUME)]
    final_volume_1000m3: Annotated[
        Amount | None,
        described("Final volume", "The day ends with at least this much stored. Empty: as it began.", unit=VOLUME),
    ] = None
    max_reserve_mw: ReserveCap = None

    @property
    def target_volume_1000m3(self) -> float:
        return self.initial_volume_1000m3 if self.final_volume_1000m3 is None else self.final_volume_1000m3

    @property
    def output_curves(self) -> list[Curve]:
        """Its curves, or else the line that reaches `max_mw` at `max_discharge_m3s`."""
        slope = self.max_mw / self.max_discharge_m3s if self.max_discharge_m3s else 0.0
        return self.curves or [Curve.model_construct(volume_1000m3=0.0, alpha=0.0, beta=slope, gamma=0.0)]

    def pumping_mw(self, available_mw: float) -> float:
        """The most that it can draw, with this much of its output available."""
        return 0.0

    def ranges(self, day: "Scenario") -> list[Range]:
        highest = max(0, *(_highest_output(self, curve) for curve in self.output_curves))
        found = []
        for available, out in zip(day.available_mw(self), day.hours_out(self), strict=True):
            most, pumping = 0 if out else min(available, highest), self.pumping_mw(available)
            reserve = min(max(most - self.min_mw, pumping), or_unlimited(self.max_reserve_mw))
            found.append(Range(self.min_mw if self.must_run and not out else -pumping, most, reserve, most))
        return found

    @property
    def must_fill(self) -> bool:
        return self.target_volume_1000m3 > self.initial_volume_1000m3

    def obligation(self, day: "Scenario") -> str | None:
        if self.must_fill:
            return "the day must end with more water stored than it began with"
        return "it must generate in every hour" if self.must_run else None

    def state_after(self, yesterday: Any, hours: Any) -> State:
        """Held within the limits, which a solver's rounding may pass by a hair."""
        volume = min(max(hours.volume_1000m3[-1], self.min_volume_1000m3), self.max_volume_1000m3)
        return {"initial_volume_1000m3": volume}


class HydroPlant(Plant):
    inflow_m3s: Annotated[Hourly, described("Inflow", "Natural inflow to the reservoir.", "hourly", FLOW)] = 0
    downstream: Annotated[
        Name | None,
        described("Downstream plant", "The plant that receives its discharge and spill.", "text", refers_to="hydro"),
    ] = None
    travel_h: Annotated[Count, described("Travel time", "Hours for water to reach that plant.", "whole", "h")] = 0
    prior_release_m3s: Annotated[
        Hourly,
        described("Water on its way", "One flow, or one for each hour of travel, earliest first.", "series", FLOW),
    ] = 0
    max_spill_m3s: Annotated[
        Amount | None, described("Maximum spill", "Most flow past the turbines. Empty: no limit.", unit=FLOW)
    ] = None
    min_release_m3s: Annotated[
        Hourly, described("Minimum release", "The river's minimum flow: discharge plus spill.", "hourly", FLOW)
    ] = 0

    def faults(self, hours: int | None) -> Findings:
        yield from _plant_limits(self)
        prior = self.prior_release_m3s
        if isinstance(prior, list) and len(prior) != self.travel_h:
            yield "prior_release_m3s", f"has {len(prior)} values, but travel_h is {self.travel_h}"

    def remnant(self, day: "Scenario") -> Self | None:
        """Within a cascade the river flows on, past no turbine and no reservoir."""
        if not (self.downstream or any(above.downstream == self.name for above in day.hydro)):
            return None
        river = {
            key: getattr(self, key) for key in ("name", "inflow_m3s", "downstream", "travel_h", "prior_release_m3s")
        }
        sizes = [key for key, field in Plant.model_fields.items() if field.is_required() and key != "name"]
        return self.model_validate(river | dict.fromkeys(sizes, 0))

    def obligation(self, day: "Scenario") -> str | None:
        bound = self.max_spill_m3s is not None or any(per_hour(self.min_release_m3s, 1))
        return super().obligation(day) or ("its river's flow is bound by rules" if bound else None)

    def state_after(self, yesterday: "HydroPlant", hours: HydroHours) -> State:
        """With the last `travel_h` releases, earliest first. A journey longer than the day holds older water still."""
        released = [max(flow + spill, 0.0) for flow, spill in zip(hours.discharge_m3s, hours.spill_m3s, strict=True)]
        history = [0.0] * self.travel_h + per_hour(yesterday.prior_release_m3s, yesterday.travel_h) + released
        on_its_way = {"prior_release_m3s": history[-self.travel_h :]} if self.travel_h else {}
        return super().state_after(yesterday, hours) | on_its_way


class StoragePlant(Plant):
    units: Annotated[Count, described("Pumps", "How many pumps it has.", "whole")]
    pump_mw: Annotated[Amount, described("Pump power", "Power that one running pump draws.", unit="MW")]
    pump_m3s: Annotated[Amount, described("Pump flow", "Water that one running pump lifts.", unit=FLOW)]
    reservoir: Annotated[
        Literal["upper", "lower"],
        described("Reservoir", "Which one the volumes describe. Pumping fills the upper, drains the lower.", "choice"),
    ] = "upper"

    def faults(self, hours: int | None) -> Findings:
        yield from _plant_limits(self)
        if self.units > MAX_PUMPS:
            yield "units", f"is {self.units}; the most is {MAX_PUMPS}"

    @property
    def must_fill(self) -> bool:
        return (
            super().must_fill if self.reservoir == "upper" else self.target_volume_1000m3 < self.initial_volume_1000m3
        )

    def pumping_mw(self, available_mw: float) -> float:
        return self.pump_mw * int(self.units * (available_mw / self.max_mw if self.max_mw else 1) + 1e-6)


def _highest_output(plant: Plant, curve: Curve) -> float:
    flows = [plant.min_discharge_m3s, plant.max_discharge_m3s]
    if curve.alpha < 0:
        flows.append(min(max(-curve.beta / (2 * curve.alpha), flows[0]), flows[1]))
    return max(curve.alpha * flow**2 + curve.beta * flow + curve.gamma for flow in flows)


def _plant_limits(plant: Plant) -> Findings:
    yield from in_order(plant, "min_mw", "max_mw")
    yield from in_order(plant, "min_discharge_m3s", "max_discharge_m3s")
    least, most = plant.min_volume_1000m3, plant.max_volume_1000m3
    if least > most:
        yield from in_order(plant, "min_volume_1000m3", "max_volume_1000m3")
    else:
        if not least <= plant.initial_volume_1000m3 <= most:
            limits = f"min_volume_1000m3 ({least:.10g}) to max_volume_1000m3 ({most:.10g})"
            yield "initial_volume_1000m3", f"{plant.initial_volume_1000m3:.10g} is outside {limits}"
        if isinstance(plant, StoragePlant) and plant.reservoir == "lower":
            if plant.final_volume_1000m3 is not None and plant.final_volume_1000m3 < least:
                yield (
                    "final_volume_1000m3",
                    f"{plant.final_volume_1000m3:.10g} is below min_volume_1000m3 ({least:.10g})",
                )
        else:
            yield from in_order(plant, "final_volume_1000m3", "max_volume_1000m3")
    if plant.curves == []:
        yield "curves", "needs at least one curve; leave it out for output in proportion to discharge"
    if any(low.volume_1000m3 >= high.volume_1000m3 for low, high in pairwise(plant.output_curves)):
        yield "curves", "must be in order of rising volume_1000m3"
    if plant.must_run and plant.max_discharge_m3s == 0:
        yield "must_run", "is set, but max_discharge_m3s is 0"
