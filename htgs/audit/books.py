"""The audit's working papers, and the arithmetic that its checks share."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import partial
from math import inf
from typing import Any

from htgs.audit.report import BURNING_PARTS, Account, AuditReport, Violation
from htgs.scenario import REGISTRY, Outage, Scenario
from htgs.schedule import Schedule

# How far a figure may stray, by its unit. The system's balance, reserve and limits sum many figures, so they get more.
SLACK = {"MW": 1e-3, "m³/s": 1e-3, "thousand m³": 1e-2, "MWh": 1e-2, "h": 0.0}
SYSTEM_SLACK = 1e-2
USUAL_RESERVE_MINUTES = 15

Check = Callable[["Books", Any, Any], None]  # takes one row and its result
CHECKS: dict[str, Check] = {}  # by table


def checks(table: str) -> Callable[[Check], Check]:
    """Marks the check of a table's rows. Every table with a result needs one."""
    return lambda check: CHECKS.setdefault(table, check)


class Books:
    """Hours count from 0 here, and from 1 in the report."""

    def __init__(self, scenario: Scenario, schedule: Schedule) -> None:
        self.scenario, self.schedule, self.hours = scenario, schedule, scenario.hours
        self.report = AuditReport(
            hours=self.hours,
            reserve_mw=defaultdict(partial(list, [0.0] * self.hours)),
            fuel_burnt={fuel.name: [0.0] * self.hours for fuel in scenario.fuels},
        )
        # By hour and plant: reserve that the rules count, but that its water could not keep up.
        self.dry_reserve_mw: dict[int, dict[str, float]] = defaultdict(dict)
        self.fuels = {fuel.name: fuel for fuel in scenario.fuels}
        self._outages: dict[str, list[Outage]] = defaultdict(list)
        for outage in scenario.outages:
            self._outages[outage.unit].append(outage)

    def account(self, table: str, row: Any, **costs: list[float]) -> Account:
        """Breakdowns find running and fuel costs by thermal unit, so they would lose those of another table."""
        own = {part for part, _ in REGISTRY[table].costs if table == "thermal" or part not in BURNING_PARTS}
        if stray := costs.keys() - own:
            raise ValueError(f"{table} needs a cost of its own in the registry, in place of {', '.join(sorted(stray))}")
        self.report.ledger.append(Account(table, row.name, REGISTRY[table].kind_of(row), self.hours, costs))
        return self.report.ledger[-1]

    def fail(self, rule: str, message: str, t: int | None = None, name: str | None = None) -> None:
        self.report.violations.append(Violation(rule, message, None if t is None else t + 1, name))

    def within(
        self, rule: str, name: str | None, t: int, value: float, unit: str, low: float, high: float, slack: float = 0
    ) -> None:
        slack = slack or SLACK[unit]
        if not low - slack <= value <= high + slack:
            broken = f"should be {low:,.3f}" if low == high else f"is under {low:,.3f}"
            if low != high and value > high:
                broken = f"is over {high:,.3f}"
            self.fail(rule, f"{rule} of {value:,.3f} {unit} {broken}", t, name)

    def ceilings(self, plant: Any) -> list[float]:
        """Its maximum output in each hour, or the lowest that an outage leaves."""
        outages = self._outages.get(plant.name, ())
        return [
            min([plant.max_mw, *(o.available_mw for o in outages if o.from_hour <= hour <= (o.to_hour or hour))])
            for hour in range(1, self.hours + 1)
        ]


def is_out(plant: Any, ceiling: float) -> bool:
    """For a thermal unit or a turbine."""
    return ceiling != plant.max_mw and not (ceiling > 0 and ceiling >= plant.min_mw)


def share_left(plant: Any, ceiling: float) -> float:
    return 1.0 if ceiling == plant.max_mw else ceiling / plant.max_mw


def kept_up_mw(mwh: float, minutes: float) -> float:
    """The output that this much energy can keep up for so long."""
    return 60 * max(mwh, 0.0) / minutes if minutes else inf


def or_unlimited(limit: float | None) -> float:
    return inf if limit is None else limit


def between(x: float, xs: Sequence[float], ys: Sequence[float]) -> float:
    """Past either end, the nearest value holds."""
    right = bisect_right(xs, x)
    if right in (0, len(xs)):
        return ys[0] if right == 0 else ys[-1]
    share = (x - xs[right - 1]) / (xs[right] - xs[right - 1])
    return (1 - share) * ys[right - 1] + share * ys[right]
