"""The what-if sliders. Each is declared once: the page, the range checks and the sweeps all read this list."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from itertools import count
from math import ceil, floor, log10, pi, sin
from typing import Any, TypeVar

from htgs.scenario.fields import LARGEST_NUMBER, MAX_ROWS, Record, per_hour
from htgs.scenario.model import CostPoint, Prescheduled, Scenario, StoragePlant, ThermalUnit
from htgs.scenario.storage import round_trip_efficiency, with_units
from htgs.text import amount, kind_label

R = TypeVar("R", bound=Record)

SUNRISE_H, SUNSET_H = 6, 18


@dataclass(frozen=True, kw_only=True)
class Slider:
    """One what-if, with its range for one scenario. Saved runs hold `key`, so a key's meaning never changes."""

    key: str
    group: str
    label: str
    subject: str  # the label within a sentence
    unit: str
    help: str
    min: float
    max: float
    step: float
    default: float = 0  # the scenario as it stands
    signed: bool = False  # the value is a change from the scenario, not a level
    change: Callable[[Scenario, float], Scenario] = field(repr=False, compare=False)

    def show(self, value: float) -> str:
        """+4%, 300 MW or 3 units."""
        unit = "unit" if self.unit == "units" and value == 1 else self.unit
        return f"{'+' * (self.signed and value > 0)}{amount(value)}{' ' * (unit != '%')}{unit}"

    def phrase(self, value: float) -> str:
        return f"{self.subject} {self.show(value)}"

    def positions(self, count: int) -> list[float]:
        """About `count` positions from end to end, the default among them."""
        steps = round((self.max - self.min) / self.step)
        stride = max(1, ceil(steps / max(1, count - 1)))
        spread = (round(self.min + step * self.step, 9) for step in range(0, steps, stride))
        apart = {value for value in spread if abs(value - self.default) >= stride * self.step / 2}
        return sorted(apart | {self.min, self.default, self.max})


def sliders_for(scenario: Scenario) -> list[Slider]:
    """The sliders that can change this scenario, in the order of the page."""
    declarations = (_load, _reserve, _inflow, _solar, _fuel_prices, _storage)
    return [slider for declare in declarations for slider in declare(scenario)]


def _load(scenario: Scenario) -> Iterator[Slider]:
    yield Slider(
        key="load",
        group="Demand",
        label="Load level",
        subject="load",
        unit="%",
        help="Raises or lowers the load of every hour by this share.",
        min=-30,
        max=30,
        step=0.5,
        signed=True,
        change=lambda day, percent: _scaled(day, 1 + percent / 100, "load_mw"),
    )


def _reserve(scenario: Scenario) -> Iterator[Slider]:
    required = per_hour(scenario.reserve_mw, scenario.hours)
    highest = max(required)
    most, step = _round_range(max(2 * highest, 0.1 * max(scenario.load_mw)))

    def change(day: Scenario, mw: float) -> Scenario:
        hourly = isinstance(day.reserve_mw, list) and highest > 0
        return _with(day, reserve_mw=[hour_mw / highest * mw for hour_mw in required] if hourly else mw)

    varies = " This is the highest hour; the others move in proportion." if min(required) < highest else ""
    yield Slider(
        key="reserve",
        group="Demand",
        label="Spinning reserve",
        subject="reserve",
        unit="MW",
        help=f"Spare output that running plants must hold in case one trips.{varies}",
        min=0,
        max=most,
        step=step,
        default=highest,
        change=change,
    )


def _inflow(scenario: Scenario) -> Iterator[Slider]:
    def change(day: Scenario, percent: float) -> Scenario:
        return _with(day, hydro=[_scaled(plant, 1 + percent / 100, "inflow_m3s") for plant in day.hydro])

    if any(any(per_hour(plant.inflow_m3s, 1)) for plant in scenario.hydro):
        yield Slider(
            key="inflow",
            group="Water and sun",
            label="River inflow",
            subject="inflow",
            unit="%",
            help="Changes the natural inflow to every reservoir. Prescheduled run-of-river output stays as planned.",
            min=-100,
            max=300,
            step=5,
            signed=True,
            change=change,
        )


def _solar(scenario: Scenario) -> Iterator[Slider]:
    own = [per_hour(source.mw, scenario.hours) for source in scenario.prescheduled if source.kind.lower() == "solar"]
    shape = [sum(hour) for hour in zip(*own, strict=True)]
    name, follows = "Added solar", "the scenario's own solar output"
    if not any(shape):
        shape = [_clear_sky(hour % 24 + 0.5) for hour in range(scenario.hours)]
        name = "Added solar (assumed clear sky)"
        follows = f"an assumed clear day, with sun from {SUNRISE_H}:00 to {SUNSET_H}:00"
    brightest = max(shape)
    most, step = _round_range(0.5 * max(scenario.load_mw))

    def change(day: Scenario, mw: float) -> Scenario:
        output = [share / brightest * mw for share in shape]
        added = Prescheduled(name=_unused(name, day), kind="solar", mw=output, min_mw=0)
        return _with(day, prescheduled=[*day.prescheduled, added])

    if brightest > 0 and len(scenario.prescheduled) < MAX_ROWS:
        yield Slider(
            key="solar",
            group="Water and sun",
            label="Added solar",
            subject="added solar",
            unit="MW",
            help=f"More solar output at the sunniest hour. It follows {follows}, and can be curtailed.",
            min=0,
            max=most,
            step=step,
            change=change,
        )


def _fuel_prices(scenario: Scenario) -> Iterator[Slider]:
    return (_fuel_price(kind) for kind in dict.fromkeys(unit.kind for unit in scenario.thermal))


def _fuel_price(kind: str) -> Slider:
    def change(day: Scenario, percent: float) -> Scenario:
        factor = 1 + percent / 100
        return _with(day, thermal=[_repriced(unit, factor) if unit.kind == kind else unit for unit in day.thermal])

    words = kind.replace("_", " ")
    subject = f"{words} price" if kind in ("coal", "oil", "gas") else f"{words} fuel price"
    return Slider(
        key=f"fuel:{kind}",
        group="Fuel prices",
        label=kind_label(subject),
        subject=subject,
        unit="%",
        help=f"Changes the running cost of every {words} unit. Start and stop costs stay as they are.",
        min=-50,
        max=150,
        step=5,
        signed=True,
        change=change,
    )


def _storage(scenario: Scenario) -> Iterator[Slider]:
    for plant in scenario.pumped_storage:
        if plant.units:
            yield _storage_units(plant)
        if rated := round_trip_efficiency(plant):
            yield _storage_efficiency(plant.name, 100 * rated)


def _storage_units(plant: StoragePlant) -> Slider:
    def change(day: Scenario, units: float) -> Scenario:
        return _with_storage(day, plant.name, lambda same: with_units(same, round(units)) if units else None)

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
        return _with_storage(day, name, lambda plant: _scaled(plant, percent / rated_percent, "pump_m3s"))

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


def _with(record: R, **values: Any) -> R:
    return record.model_copy(update=values)


def _with_storage(day: Scenario, name: str, change: Callable[[StoragePlant], StoragePlant | None]) -> Scenario:
    plants = (change(plant) if plant.name == name else plant for plant in day.pumped_storage)
    return _with(day, pumped_storage=[plant for plant in plants if plant])


def _scaled(record: R, factor: float, *keys: str) -> R:
    def times(value: Any) -> Any:
        if isinstance(value, list):
            return [times(hour) for hour in value]
        return max(-LARGEST_NUMBER, min(LARGEST_NUMBER, value * factor))

    return _with(record, **{key: times(getattr(record, key)) for key in keys})


def _repriced(unit: ThermalUnit, factor: float) -> ThermalUnit:
    if unit.cost_points:
        return _with(unit, cost_points=_convex([_scaled(point, factor, "cost") for point in unit.cost_points]))
    return _scaled(unit, factor, "cost_fixed", "cost_linear", "cost_quadratic")


def _convex(points: list[CostPoint]) -> list[CostPoint]:
    """A curve that rounding bent by under a cent is accepted, but would not be once a price rise enlarged the bend."""
    kept: list[CostPoint] = []
    for point in points:
        while len(kept) > 1 and _slope(kept[-2], kept[-1]) > _slope(kept[-1], point):
            kept.pop()
        kept.append(point)
    return kept


def _slope(left: CostPoint, right: CostPoint) -> float:
    return (right.cost - left.cost) / (right.mw - left.mw)


def _clear_sky(clock_h: float) -> float:
    return sin(pi * (clock_h - SUNRISE_H) / (SUNSET_H - SUNRISE_H)) if SUNRISE_H < clock_h < SUNSET_H else 0.0


def _unused(name: str, day: Scenario) -> str:
    taken = {source.name for source in day.prescheduled}
    names = (f"{name} {number}" if number > 1 else name for number in count(1))
    return next(candidate for candidate in names if candidate not in taken)


def _round_range(at_least: float) -> tuple[float, float]:
    """A round upper end, and a round step that gives 20 to 200 positions."""
    at_least = min(max(at_least, 2.0), LARGEST_NUMBER)
    step = 10.0 ** floor(log10(at_least / 20))
    return round(ceil(at_least / step / 10) * 10 * step, 9), step
