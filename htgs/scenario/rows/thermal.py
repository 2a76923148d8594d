"""Thermal units, whose commitment is the hard part of the day."""

from itertools import pairwise, takewhile
from math import isclose
from typing import TYPE_CHECKING, Annotated, Literal, Self

from htgs.scenario.fields import LARGEST_WHOLE, Amount, Count, Name, Number, Record, Whole, described
from htgs.scenario.rows.base import Findings, Range, ReserveCap, State, Supplier, in_order, or_unlimited
from htgs.schedule import ThermalHours

if TYPE_CHECKING:
    from htgs.scenario.model import Scenario


class CostPoint(Record):
    mw: Annotated[Amount, described("Output", "Output at this point of the cost curve.", unit="MW")]
    cost: Annotated[Number, described("Cost", "Cost of an hour at this output.", unit="money/h")]


class ThermalUnit(Supplier):
    kind: Annotated[
        Name, described("Kind", "coal, oil, combined_cycle, gas_turbine or any other text. Groups the units.", "text")
    ] = "thermal"
    status: Annotated[
        Literal["available", "must_run", "unavailable"],
        described("Status", "must_run is on all day; unavailable is off all day.", "choice"),
    ] = "available"
    min_mw: Annotated[Amount, described("Minimum output", "Least output while on.", unit="MW")]
    max_mw: Annotated[Amount, described("Maximum output", "Most output while on.", unit="MW")]
    cost_fixed: Annotated[Number, described("No-load cost", "Cost of an hour on, at any output.", unit="money/h")] = 0
    cost_linear: Annotated[Number, described("Incremental cost", "Multiplies the output.", unit="money/MWh")] = 0
    cost_quadratic: Annotated[
        Amount, described("Quadratic cost", "Multiplies the square of the output.", unit="money/MW²h")
    ] = 0
    cost_points: Annotated[
        list[CostPoint] | None,
        described("Cost points", "A convex curve from minimum to maximum output, in place of the three costs.", "rows"),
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
    min_up_h: Annotated[Count, described("Minimum up time", "Hours it stays on once started.", "whole", "h")] = 1
    min_down_h: Annotated[Count, described("Minimum down time", "Hours it stays off once stopped.", "whole", "h")] = 1
    ramp_up_mw: Annotated[
        Amount | None, described("Ramp-up rate", "Most rise between two hours on. Empty: no limit.", unit="MW/h")
    ] = None
    ramp_down_mw: Annotated[
        Amount | None, described("Ramp-down rate", "Most fall between two hours on. Empty: no limit.", unit="MW/h")
    ] = None
    start_mw: Annotated[
        Amount | None,
        described(
            "Start-up limit", "Most output on starting. Empty: minimum output or ramp up, the larger.", unit="MW"
        ),
    ] = None
    stop_mw: Annotated[
        Amount | None,
        described(
            "Shut-down limit", "Most output before a stop. Empty: minimum output or ramp down, the larger.", unit="MW"
        ),
    ] = None
    initial_h: Annotated[
        Whole | None,
        described(
            "Initial state",
            "Hours on (positive) or off (negative) before hour 1. Empty: as suits the day.",
            "whole",
            "h",
        ),
    ] = None
    initial_mw: Annotated[
        Amount | None,
        described("Initial output", "Output before hour 1. Empty: hour 1 has no ramp or stop limit.", unit="MW"),
    ] = None
    max_reserve_mw: ReserveCap = None
    fuel: Annotated[
        Name | None,
        described("Fuel", "A row of the fuels table. Its cost adds to the costs above.", "text", refers_to="fuels"),
    ] = None
    heat_rate: Annotated[Amount, described("Heat rate", "Units of its fuel for one more MWh.", unit="fuel/MWh")] = 0
    no_load_fuel: Annotated[
        Number, described("No-load fuel", "Units of its fuel for an hour on, at any output.", unit="fuel/h")
    ] = 0
    co2_t_per_mwh: Annotated[
        Amount, described("CO₂ rate", "Emitted for each MWh, beyond what its fuel emits.", unit="t/MWh")
    ] = 0

    def faults(self, hours: int | None) -> Findings:
        for check in (_thermal_limits, _initial_state, _start_tiers, _cost_points):
            yield from check(self)

    def ranges(self, day: "Scenario") -> list[Range]:
        out, state = day.hours_out(self), self.initial_h
        first_hour = max(self.min_down_h + state, 0) if state and state < 0 and self.status != "must_run" else 0
        owed_h = min(self.min_up_h - state, [*out, True].index(True)) if state and state > 0 else 0
        ramp = min(or_unlimited(self.ramp_up_mw), self.max_mw)
        first_mw = max(self.min_mw, ramp) if self.start_mw is None else self.start_mw
        found = []
        for hour, available in enumerate(day.available_mw(self)):
            most = first_mw + ramp * (hour - first_hour)
            if state is None or state > 0:
                most = max(most, or_unlimited(self.initial_mw) + ramp * (hour + 1))
            most, reserve = min(most, available), min(available - self.min_mw, or_unlimited(self.max_reserve_mw))
            least = self.min_mw * (self.status == "must_run" or hour < owed_h)
            idle = self.status == "unavailable" or hour < first_hour or out[hour]
            found.append(Range() if idle else Range(least, most, reserve, min(available, most + reserve)))
        return found

    def as_recorded(self, mw: list[float]) -> ThermalHours:
        return ThermalHours(on=[output > 0 for output in mw], mw=mw)

    def remnant(self, day: "Scenario") -> Self:
        """It stays a member of its limits."""
        return self.model_copy(update={"status": "unavailable"})

    def obligation(self, day: "Scenario") -> str | None:
        if self.status == "must_run":
            return "it must run"
        return "it begins the day running" if self.status == "available" and (self.initial_h or 0) > 0 else None

    def state_after(self, yesterday: "ThermalUnit", hours: ThermalHours) -> State:
        """A unit whose state was not known counts as having been as in hour 1 for ever."""
        on = hours.on[-1]
        spell = sum(1 for _ in takewhile(lambda state: state == on, reversed(hours.on)))
        if spell == len(hours.on) and (yesterday.initial_h is None or on == (yesterday.initial_h > 0)):
            spell = min(spell + abs(yesterday.initial_h or LARGEST_WHOLE), LARGEST_WHOLE)
        if not on:
            return {"initial_h": -spell, "initial_mw": None}
        return {"initial_h": spell, "initial_mw": min(max(hours.mw[-1], 0.0), self.max_mw)}


def _thermal_limits(unit: ThermalUnit) -> Findings:
    yield from in_order(unit, "min_mw", "max_mw")
    yield from in_order(unit, "min_mw", "start_mw", ", so the unit could never start")
    yield from in_order(unit, "min_mw", "stop_mw", ", so the unit could never stop")
    if unit.no_load_fuel + unit.heat_rate * unit.min_mw < 0:
        yield "no_load_fuel", f"is {unit.no_load_fuel:g}, so at min_mw the unit would burn less than nothing"


def _initial_state(unit: ThermalUnit) -> Findings:
    if unit.initial_h is None:
        if unit.initial_mw is not None:
            yield "initial_mw", "needs initial_h, the hours for which the unit has been on or off"
        return
    if unit.initial_h == 0:
        yield "initial_h", "cannot be 0; give the hours on as a positive number, or the hours off as a negative one"
    if unit.status == "unavailable":
        return
    yield from in_order(unit, "initial_mw", "max_mw")
    if unit.initial_h < 0 and unit.initial_mw:
        yield "initial_mw", f"is {unit.initial_mw:g}, but initial_h says that the unit was off"


def _start_tiers(unit: ThermalUnit) -> Findings:
    for tier in ("warm", "cold"):
        after, cost = f"{tier}_after_h", f"{tier}_start_cost"
        for given, needed in ((after, cost), (cost, after)):
            if getattr(unit, given) is not None and getattr(unit, needed) is None:
                yield needed, f"is required when {given} is given"
    yield from in_order(unit, "warm_after_h", "cold_after_h")


def _cost_points(unit: ThermalUnit) -> Findings:
    points = unit.cost_points
    if not points:
        return
    if unit.cost_fixed or unit.cost_linear or unit.cost_quadratic:
        yield "cost_points", "take the place of cost_fixed, cost_linear and cost_quadratic; give one form only"
    if any(left.mw >= right.mw for left, right in pairwise(points)):
        yield "cost_points", "must be in order of rising mw"
        return
    if not (isclose(points[0].mw, unit.min_mw, abs_tol=1e-4) and isclose(points[-1].mw, unit.max_mw, abs_tol=1e-4)):
        span = f"{points[0].mw:g} to {points[-1].mw:g} MW"
        yield "cost_points", f"run from {span}, but must run from min_mw ({unit.min_mw:g}) to max_mw ({unit.max_mw:g})"
    for left, middle, right in zip(points, points[1:], points[2:], strict=False):
        chord = left.cost + (right.cost - left.cost) * (middle.mw - left.mw) / (right.mw - left.mw)
        # Published curves are rounded to a cent, which can bend a straight one.
        if middle.cost > chord + 0.01 + 1e-9 * abs(chord):
            yield "cost_points", f"are not convex: the cost of one more MW falls at {middle.mw:g} MW"
