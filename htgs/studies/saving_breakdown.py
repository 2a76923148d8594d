"""Where the saving from pumped storage, or from any other plant, comes from."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from math import fsum

from htgs.audit import BURNING_PARTS, COST_PARTS, AuditReport, audit
from htgs.audit.report import hourly_sum
from htgs.scenario import Scenario, StoragePlant
from htgs.scenario.storage import round_trip_efficiency
from htgs.schedule import Schedule
from htgs.studies.ledger import Line
from htgs.studies.removal import has_storage, removed_rows, storage_flows_mw, without_storage
from htgs.studies.saving import StorageSaving
from htgs.text import NEGLIGIBLE_MONEY, kind_label


@dataclass(frozen=True)
class SavingBreakdown:
    """`lines` add up to `saving`. A price is None where the plant did not pump or did not generate."""

    saving: float
    lines: list[Line]  # a positive amount adds to the saving
    pumped_mwh: float
    generated_mwh: float
    round_trip_efficiency: float | None  # MWh that a volume of water gave, over the MWh that it took to lift it
    pumping_price: float | None  # the hourly price, weighted by the MWh pumped
    generating_price: float | None
    charges: bool = False  # the words for it are "charge" and "charging", as it has no pumps

    @property
    def break_even_ratio(self) -> float | None:
        """How many times dearer power must be when generating than when pumping, for the round trip to pay."""
        return 1 / self.round_trip_efficiency if self.round_trip_efficiency else None

    @property
    def price_ratio(self) -> float | None:
        if self.generating_price is None or self.pumping_price is None or self.pumping_price <= 0:
            return None
        return self.generating_price / self.pumping_price


def explain_saving(scenario: Scenario, saving: StorageSaving) -> SavingBreakdown | None:
    """None when there is no saving to explain: no pumped storage, or a day that is not served both ways."""
    if saving.saving is None or not has_storage(scenario, saving.of):
        return None
    schedule = saving.with_storage
    pumped, generated = storage_flows_mw(scenario, schedule, saving.of)
    kept, without = audit(scenario, schedule), audit(without_storage(scenario, saving.of), saving.without_storage)
    rows = removed_rows(scenario, saving.of)
    stores, charges = all(table.level for table, _ in rows), any(t.kind_of(row) != "pumped_storage" for t, row in rows)
    fuel_lines = _fuel_lines(scenario, kept, without, pumped if stores else [0.0] * scenario.hours, charges)
    return SavingBreakdown(
        saving=saving.saving,
        lines=_closed(fuel_lines + _other_lines(kept, without), saving.saving, without.total_cost - kept.total_cost),
        pumped_mwh=sum(pumped),
        generated_mwh=sum(generated),
        round_trip_efficiency=_round_trip(scenario, schedule, saving.of),
        pumping_price=_weighted(schedule.price_per_mwh, pumped),
        generating_price=_weighted(schedule.price_per_mwh, generated),
        charges=charges,
    )


def thermal_mw_either_way(scenario: Scenario, saving: StorageSaving) -> list[list[float]]:
    """The output of all thermal units in each hour: with the plant, then without."""
    sides = saving.with_storage, saving.without_storage
    return [hourly_sum((unit.mw for unit in side.thermal.values()), scenario.hours) for side in sides]


def _fuel_lines(
    scenario: Scenario, kept: AuditReport, without: AuditReport, pumped_mw: list[float], charges: bool
) -> list[Line]:
    """Every hour's change in fuel goes to one line: to pumping if the pumps ran, and else to its fuel."""
    pumping = 0.0
    by_kind: dict[str, float] = defaultdict(float)
    for unit in scenario.thermal:
        hours = zip(without.accounts[unit.name].fuel_cost, kept.accounts[unit.name].fuel_cost, pumped_mw, strict=True)
        for cost_without, cost_with, pumped in hours:
            if pumped:
                pumping += cost_without - cost_with
            else:
                by_kind[unit.kind] += cost_without - cost_with
    verb, doing = ("charge", "charging") if charges else ("pump", "pumping")
    lines = [Line(f"Fuel bought to {verb}" if pumping <= 0 else f"Fuel avoided while {doing}", pumping)]
    for kind, avoided in sorted(by_kind.items(), key=lambda pair: -pair[1]):
        lines.append(Line(f"{kind_label(kind)} fuel {'avoided' if avoided >= 0 else 'added'}", avoided))
    return lines


def _other_lines(kept: AuditReport, without: AuditReport) -> list[Line]:
    lines = []
    for part, label in COST_PARTS.items():
        if part not in BURNING_PARTS:
            avoided = without.cost(part) - kept.cost(part)
            what = f"{label} cost" if part in ("co2", "trade") else label
            lines.append(Line(f"{what} {'avoided' if avoided >= 0 else 'added'}", avoided))
    return lines


def _closed(lines: list[Line], saving: float, difference: float) -> list[Line]:
    """The lines that matter, with what separates the schedules' difference from the saving, so that they add up."""
    if saving == 0 and difference < 0:
        # The schedule shown came out dearer than the one without storage, which the idle plant could have matched.
        lines = [*lines, Line("Avoidable by leaving the plant idle", -difference)]
    lines = [line for line in lines if abs(line.amount) >= NEGLIGIBLE_MONEY]
    if not lines:
        return []
    rounding = saving - fsum(line.amount for line in lines)
    largest = max(lines, key=lambda line: abs(line.amount))
    return [Line(line.label, line.amount + rounding) if line is largest else line for line in lines]


def _round_trip(scenario: Scenario, schedule: Schedule, of: Sequence[str]) -> float | None:
    """Measured on what came out, since the day need not end with as much in store as it began with.

    If nothing did, it is the best plant's rating.
    """
    generated = lifting = 0.0
    ratings = []
    for table, row in removed_rows(scenario, of):
        hours, by_water = table.results(schedule)[row.name], isinstance(row, StoragePlant)
        if rating := round_trip_efficiency(row) if by_water else getattr(row, "efficiency", None):
            given = sum(mw for mw in hours.mw if mw > 0)
            generated += given
            lifting += sum(hours.discharge_m3s) * row.pump_mw / row.pump_m3s if by_water else given / rating
            ratings.append(rating)
    return generated / lifting if lifting else max(ratings, default=None)


def _weighted(prices: list[float] | None, mwh: list[float]) -> float | None:
    if prices is None or not sum(mwh):
        return None
    return sum(price * energy for price, energy in zip(prices, mwh, strict=True)) / sum(mwh)
