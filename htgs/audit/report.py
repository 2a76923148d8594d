"""What the audit finds. Every cost, tonne and MW of reserve that people are shown comes from here."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from math import fsum

from htgs.scenario import SUPPLY

SHORTAGE_PARTS = {"unserved": "Unserved load", "reserve_shortage": "Reserve shortage"}
COST_PARTS = {part: label for table in SUPPLY for part, label in table.costs} | SHORTAGE_PARTS
BURNING_PARTS = ("running", "fuel")  # of thermal units alone: their own cost keys, and what they buy


def hourly_sum(series: Iterable[Iterable[float]], hours: int) -> list[float]:
    return [fsum(hour) for hour in zip([0.0] * hours, *series, strict=True)]


@dataclass(frozen=True)
class Violation:
    rule: str
    message: str
    hour: int | None = None  # from 1
    name: str | None = None

    def __str__(self) -> str:
        where = ", ".join(part for part in (self.hour and f"Hour {self.hour}", self.name) if part)
        return f"{where}: {self.message}" if where else self.message


@dataclass
class Account:
    """What one row cost, burnt and emitted, by hour. Shortage belongs to no row, and has an account with no table."""

    table: str | None
    name: str
    kind: str
    hours: int
    costs: dict[str, list[float]] = field(default_factory=dict)  # by part
    fuel_burnt: list[float] = field(default_factory=list)  # thermal units only, as are the next two
    co2_t: list[float] = field(default_factory=list)
    starts: int = 0

    def by_hour(self, *parts: str) -> list[float]:
        """The cost of these parts, or of all."""
        return hourly_sum((cost for part, cost in self.costs.items() if part in parts or not parts), self.hours)

    def cost(self, *parts: str) -> float:
        return fsum(fsum(cost) for part, cost in self.costs.items() if part in parts or not parts)

    @property
    def total_cost(self) -> float:
        return self.cost()

    @property
    def fuel_cost(self) -> list[float]:
        """With the other running costs, since a unit with no `fuel` has its fuel among those."""
        return self.by_hour(*BURNING_PARTS)

    @property
    def start_cost(self) -> float:
        return self.cost("starts")

    @property
    def stop_cost(self) -> float:
        return self.cost("stops")


@dataclass
class AuditReport:
    """Each list of numbers has one an hour."""

    violations: list[Violation] = field(default_factory=list)
    hours: int = 0
    ledger: list[Account] = field(default_factory=list)
    accounts: dict[str, Account] = field(default_factory=dict)  # those of the thermal units, by name
    fuel_burnt: dict[str, list[float]] = field(default_factory=dict)  # by fuel, in its own unit
    limit_amounts: dict[str, list[float]] = field(default_factory=dict)
    limit_totals: dict[str, float] = field(default_factory=dict)  # over the hours that count
    reserve_mw: dict[str, list[float]] = field(default_factory=dict)  # by table
    reserve_short_mw: list[float] = field(default_factory=list)
    unserved_mw: list[float] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)  # within the rules, but worth knowing

    @property
    def passed(self) -> bool:
        return not self.violations

    def cost(self, *parts: str) -> float:
        """The cost of these `COST_PARTS`, or of all."""
        return fsum(account.cost(*parts) for account in self.ledger)

    def cost_by_hour(self, *parts: str) -> list[float]:
        return hourly_sum((account.by_hour(*parts) for account in self.ledger), self.hours)

    @property
    def total_cost(self) -> float:
        return self.cost()

    @property
    def shortage_cost(self) -> float:
        return self.cost(*SHORTAGE_PARTS)

    @property
    def operating_cost(self) -> float:
        """The money that is really spent: all but the price put on shortage."""
        return self.cost(*(part for part in COST_PARTS if part not in SHORTAGE_PARTS))

    @property
    def co2_t(self) -> list[float]:
        return hourly_sum((account.co2_t for account in self.accounts.values()), self.hours)

    @property
    def reserve_held_mw(self) -> list[float]:
        return hourly_sum(self.reserve_mw.values(), self.hours)
