"""Sliders for the terms on which plants run: prices and limits."""

from collections.abc import Iterator
from functools import partial
from statistics import median

from htgs.scenario.fields import per_hour
from htgs.scenario.model import Scenario
from htgs.scenario.rows.thermal import CostPoint, ThermalUnit
from htgs.scenario.sliders.slider import Slider, changed, percent_slider, round_range, scaled, scaling
from htgs.text import kind_label

_price_slider = partial(percent_slider, group="Prices", min=-50, max=150)


def _fuel_prices(scenario: Scenario) -> Iterator[Slider]:
    burnt = {unit.fuel for unit in scenario.thermal}
    for fuel in scenario.fuels:
        if fuel.name in burnt and any(per_hour(fuel.price, 1)):
            yield _price_slider(
                key=f"fuel_price:{fuel.name}",
                label=f"{fuel.name} price",
                subject=f"{fuel.name} price",
                help="Changes what this fuel costs in every hour. Other running costs and starts stay as they are.",
                change=scaling("fuels", fuel.name, "price"),
            )
    yield from map(_running_cost, dict.fromkeys(unit.kind for unit in scenario.thermal if unit.fuel is None))


def _running_cost(kind: str) -> Slider:
    """For units that name no fuel, so that their cost curve is their fuel bill."""

    def change(day: Scenario, percent: float) -> Scenario:
        units = [
            _repriced(unit, 1 + percent / 100) if unit.kind == kind and unit.fuel is None else unit
            for unit in day.thermal
        ]
        return changed(day, thermal=units)

    words = kind.replace("_", " ")
    subject = f"{words} price" if kind in ("coal", "oil", "gas") else f"{words} fuel price"
    return _price_slider(
        key=f"fuel:{kind}",
        label=kind_label(subject),
        subject=subject,
        help=f"Changes the running cost of every {words} unit. Start and stop costs stay as they are.",
        change=change,
    )


def _co2_price(scenario: Scenario) -> Iterator[Slider]:
    """It reaches the price that would double a typical unit's running cost, whatever the currency."""
    content = {fuel.name: fuel.co2_t_per_unit for fuel in scenario.fuels}
    doubling = []
    for unit in scenario.thermal:
        if tonnes := unit.co2_t_per_mwh + unit.heat_rate * content.get(unit.fuel or "", 0):
            doubling.append(scenario.full_load_cost(unit) / tonnes)
    if doubling:
        most, step = round_range(max(median(doubling), 2 * scenario.co2_price))
        yield Slider(
            key="co2_price",
            group="Prices",
            label="CO₂ price",
            subject="CO₂ price",
            unit=f"{scenario.currency}/t" if scenario.currency else "per t",
            help="What each tonne emitted costs.",
            min=0,
            max=most,
            step=step,
            default=scenario.co2_price,
            change=lambda day, price: changed(day, co2_price=price),
        )


def _trade_prices(scenario: Scenario) -> Iterator[Slider]:
    for link in scenario.trade:
        if any(per_hour(link.price, 1)):
            yield _price_slider(
                key=f"trade_price:{link.name}",
                label=f"{link.name} price",
                subject=f"{link.name} price",
                help="Changes the price of buying and selling in every hour. A negative price grows by this share too.",
                change=scaling("trade", link.name, "price"),
            )


def _limits(scenario: Scenario) -> Iterator[Slider]:
    bounds = ("min_total", "max_total", "min_hourly", "max_hourly")
    for limit in scenario.limits:
        if any(any(per_hour(getattr(limit, bound) or 0, 1)) for bound in bounds):
            yield percent_slider(
                key=f"limit:{limit.name}",
                group="Limits",
                label=limit.name,
                subject=limit.name,
                help="Moves each minimum and maximum of this limit by this share.",
                min=-50,
                max=50,
                step=0.5,
                change=scaling("limits", limit.name, *bounds),
            )


def _repriced(unit: ThermalUnit, factor: float) -> ThermalUnit:
    if unit.cost_points:
        return changed(unit, cost_points=_convex([scaled(point, factor, "cost") for point in unit.cost_points]))
    return scaled(unit, factor, "cost_fixed", "cost_linear", "cost_quadratic")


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


DECLARATIONS = (_fuel_prices, _co2_price, _trade_prices, _limits)
