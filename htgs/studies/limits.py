"""How much of each limit a schedule uses, and what easing it would be worth."""

from dataclasses import dataclass

from htgs.audit import AuditReport
from htgs.scenario import Limit, Scenario, per_hour
from htgs.schedule import Schedule
from htgs.text import NEGLIGIBLE_MONEY, hour_ranges, money, quantity

_SINGULAR = {"t": "tonne"}
_ROUNDING = 1e-5


@dataclass(frozen=True)
class LimitSummary:
    name: str
    unit: str
    total: float  # over the hours that count
    binds: bool
    shadow_price: float | None  # the largest in size of any hour: positive at a maximum, negative at a minimum
    sentence: str


def summarise_limits(scenario: Scenario, schedule: Schedule, report: AuditReport) -> list[LimitSummary]:
    return [_summary(scenario, schedule, report, limit) for limit in scenario.limits]


def _summary(scenario: Scenario, schedule: Schedule, report: AuditReport, limit: Limit) -> LimitSummary:
    unit, total = scenario.unit_of(limit), report.limit_totals[limit.name]
    prices = getattr(schedule.limits.get(limit.name), "shadow_price", None)
    price = max(prices, key=abs) if prices else None
    reached = _reached(limit, report.limit_amounts[limit.name], total, unit)
    sentence = f"{limit.name} does not bind: it comes to {quantity(total, unit)}."
    if reached:
        sentence = f"{limit.name} is at its {' and its '.join(reached)}."
        if prices and price and abs(price) >= NEGLIGIBLE_MONEY:
            varies = any(each and not _near(each, price) for each in prices)
            worth = f"{'up to ' * varies}{money(abs(price), scenario.currency)}"
            change = "Allowing {} more" if price > 0 else "Requiring {} less"
            one = unit if unit[0].isdigit() else f"one {_SINGULAR.get(unit, unit)}"
            sentence += f" {change.format(one)} would save {worth}."
    return LimitSummary(limit.name, unit, total, bool(reached), price, sentence)


def _reached(limit: Limit, amounts: list[float], total: float, unit: str) -> list[str]:
    """A minimum of 0 is no limit."""
    found = []
    for word, bound in (("maximum", limit.max_total), ("minimum", limit.min_total or None)):
        if bound is not None and _near(total, bound):
            found.append(f"{word} of {quantity(bound, unit)}")
    for word, bounds in (("maximum", limit.max_hourly), ("minimum", limit.min_hourly)):
        pairs = zip(amounts, per_hour(bounds, len(amounts)), strict=True) if bounds is not None else ()
        if hours := [
            t for t, (used, bound) in enumerate(pairs, 1) if _near(used, bound) and (bound or word == "maximum")
        ]:
            found.append(f"hourly {word} in {hour_ranges(hours)}")
    return found


def _near(value: float, bound: float) -> bool:
    return abs(value - bound) <= 0.01 + _ROUNDING * abs(bound)
