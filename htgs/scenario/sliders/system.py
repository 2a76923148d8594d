"""Sliders for the demand and the weather."""

from collections.abc import Iterator
from itertools import count
from math import pi, sin

from htgs.scenario.fields import MAX_ROWS, per_hour
from htgs.scenario.model import Scenario
from htgs.scenario.rows.prescheduled import Prescheduled
from htgs.scenario.sliders.slider import Slider, changed, percent_slider, round_range, scaled
from htgs.text import kind_label

SUNRISE_H, SUNSET_H = 6, 18


def _load(scenario: Scenario) -> Iterator[Slider]:
    yield percent_slider(
        key="load",
        group="Demand",
        label="Load level",
        subject="load",
        help="Raises or lowers the load of every hour by this share.",
        min=-30,
        max=30,
        step=0.5,
        change=lambda day, percent: scaled(day, 1 + percent / 100, "load_mw"),
    )


def _reserve(scenario: Scenario) -> Iterator[Slider]:
    required = per_hour(scenario.reserve_mw, scenario.hours)
    highest = max(required)
    most, step = round_range(max(2 * highest, 0.1 * max(scenario.load_mw)))

    def change(day: Scenario, mw: float) -> Scenario:
        hourly = isinstance(day.reserve_mw, list) and highest > 0
        return changed(day, reserve_mw=[hour_mw / highest * mw for hour_mw in required] if hourly else mw)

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
        hydro = [scaled(plant, 1 + percent / 100, "inflow_m3s") for plant in day.hydro]
        stores = [scaled(store, 1 + percent / 100, "inflow_mw") for store in day.energy_storage]
        return changed(day, hydro=hydro, energy_storage=stores)

    inflows = [plant.inflow_m3s for plant in scenario.hydro] + [store.inflow_mw for store in scenario.energy_storage]
    if any(any(per_hour(inflow, 1)) for inflow in inflows):
        yield percent_slider(
            key="inflow",
            group="Water and weather",
            label="River inflow",
            subject="inflow",
            help="Changes the natural inflow to every reservoir. Prescheduled run-of-river output stays as planned.",
            min=-100,
            max=300,
            change=change,
        )


def _weather(scenario: Scenario) -> Iterator[Slider]:
    kinds = {source.kind.lower() for source in scenario.prescheduled if any(per_hour(source.mw, 1))}
    return (_output(kind) for kind in ("wind", "solar") if kind in kinds)


def _output(kind: str) -> Slider:
    def change(day: Scenario, percent: float) -> Scenario:
        sources = [
            scaled(source, 1 + percent / 100, "mw", "min_mw") if source.kind.lower() == kind else source
            for source in day.prescheduled
        ]
        return changed(day, prescheduled=sources)

    return percent_slider(
        key=f"output:{kind}",
        group="Water and weather",
        label=f"{kind_label(kind)} output",
        subject=kind,
        help=f"Changes the scenario's own {kind} output in every hour by this share.",
        min=-100,
        max=100,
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
    most, step = round_range(0.5 * max(scenario.load_mw))

    def change(day: Scenario, mw: float) -> Scenario:
        output = [share / brightest * mw for share in shape]
        added = Prescheduled(name=_unused(name, day), kind="solar", mw=output, min_mw=0)
        return changed(day, prescheduled=[*day.prescheduled, added])

    if brightest > 0 and len(scenario.prescheduled) < MAX_ROWS:
        yield Slider(
            key="solar",
            group="Water and weather",
            label="Added solar",
            subject="added solar",
            unit="MW",
            help=f"More solar output at the sunniest hour. It follows {follows}, and can be curtailed.",
            min=0,
            max=most,
            step=step,
            change=change,
        )


def _clear_sky(clock_h: float) -> float:
    return sin(pi * (clock_h - SUNRISE_H) / (SUNSET_H - SUNRISE_H)) if SUNRISE_H < clock_h < SUNSET_H else 0.0


def _unused(name: str, day: Scenario) -> str:
    taken = {source.name for source in day.prescheduled}
    names = (f"{name} {number}" if number > 1 else name for number in count(1))
    return next(candidate for candidate in names if candidate not in taken)


DECLARATIONS = (_load, _reserve, _inflow, _weather, _solar)
