"""What the fleet can give at most, and must give at least, against what the day asks.

Every limit is generous, so a warning is a proof. No warning proves nothing: water and minimum times may still fail.
"""

from dataclasses import dataclass

from htgs.scenario.fields import per_hour
from htgs.scenario.model import Scenario
from htgs.scenario.registry import SUPPLY
from htgs.scenario.rows.base import Range
from htgs.text import amount, hour_ranges

_TOLERANCE_MW = 0.01


@dataclass(frozen=True)
class Capacity:
    demand_mw: list[float]  # load plus losses
    needed_mw: list[float]  # plus reserve
    by_source_mw: dict[str, list[float]]  # by table, as output or reserve
    warnings: list[str]  # each proves that no schedule exists
    priced: list[str]  # shortages that are as certain, but that the scenario allows at a price

    @property
    def available_mw(self) -> list[float]:
        return [sum(mw[hour] for mw in self.by_source_mw.values()) for hour in range(len(self.needed_mw))]

    @property
    def tightest(self) -> tuple[int, float]:
        """The hour, from 1, with the least to spare, and those MW."""
        spare = [has - needs for has, needs in zip(self.available_mw, self.needed_mw, strict=True)]
        return spare.index(min(spare)) + 1, min(spare)


def capacity(scenario: Scenario, *, sized: bool = True) -> Capacity:
    """Unless `sized`, a warning about several hours gives no MW: a run may find far more than this floor."""
    hours = range(scenario.hours)
    ranges = {table.key: [row.ranges(scenario) for row in rows] for table in SUPPLY if (rows := table.rows(scenario))}
    every = [by_hour for rows in ranges.values() for by_hour in rows]

    def total(limit: str, rows: list[list[Range]]) -> list[float]:
        return [sum(getattr(by_hour[hour], limit) for by_hour in rows) for hour in hours]

    demand, reserve = scenario.demand_mw, per_hour(scenario.reserve_mw, scenario.hours)
    needed = [load + spare for load, spare in zip(demand, reserve, strict=True)]
    short = _excess(demand, total("most_mw", every))
    tight = _excess(needed, total("most_together_mw", every))
    sheds, skimps = scenario.unserved_price is not None, scenario.reserve_shortage_price is not None
    findings = (
        ("The load is above all that the fleet can give", short, sheds),
        (
            "Load plus reserve is above the available capacity",
            {h: mw for h, mw in tight.items() if h not in short},
            sheds or skimps,
        ),
        (
            "The reserve asked for is more than the plants may hold",
            _excess(reserve, total("most_reserve_mw", every)),
            skimps,
        ),
        (
            "Output that cannot be turned down is above the load, pumping included,",
            _excess(total("least_mw", every), demand),
            False,
        ),
    )
    warnings: list[str] = []
    priced: list[str] = []
    for finding, by_hour, has_a_price in findings:
        if by_hour:
            size = f", by {'up to ' * (len(by_hour) > 1)}{amount(max(by_hour.values()))} MW"
            size *= sized or len(by_hour) == 1
            (priced if has_a_price else warnings).append(f"{finding} in {hour_ranges(by_hour)}{size}.")
    by_source = {key: total("most_together_mw", rows) for key, rows in ranges.items()}
    return Capacity(demand, needed, by_source, warnings, priced)


def _excess(asked: list[float], limit: list[float]) -> dict[int, float]:
    pairs = enumerate(zip(asked, limit, strict=True), 1)
    return {hour: mw - most for hour, (mw, most) in pairs if mw > most + _TOLERANCE_MW}
