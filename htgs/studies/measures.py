"""The rows of a comparison: one figure for each run, and its signed difference from the baseline's."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Literal

from htgs.scenario import Scenario
from htgs.schedule import Schedule
from htgs.solver.settings import Settings
from htgs.studies.removal import has_storage
from htgs.studies.saving import StorageSaving
from htgs.studies.summary import SWITCHING, RunSummary
from htgs.text import NEGLIGIBLE_MONEY, kind_label, money, number

Better = Literal["lower", "higher"] | None
Read = Callable[["ComparedRun"], "Bounded"]
Tone = Literal["better", "worse", "neutral"]
MONEY, MONEY_PER_MWH = "money", "money/MWh"
TOTAL_COST, COST_PER_MWH, STORAGE_SAVING = "Total cost", "Cost per MWh of load", "Pumped-storage saving"
COST_BY_FUEL, RESERVE_SURPLUS, STORES_SPILL = "Cost by fuel", "Minimum reserve surplus", "Spill from stores"
NO_VALUE = "–"

_NEGLIGIBLE = 1e-3
_WHERE_ANY = (
    (STORES_SPILL, "MWh", "spill_mwh"),
    ("CO₂ emitted", "t", "co2_t"),
    ("Unserved energy", "MWh", "unserved_mwh"),
    ("Reserve shortage", "MW·h", "reserve_short_mwh"),
)
_TAKING = {"pumped_storage": "Pumping", "hydro": "Hydro pumping", "trade": "Exports"}


def flow_label(kind: str, *, taking: bool = False) -> str:
    """What a kind of plant is called while it gives power, or while it takes power in."""
    if taking:
        return _TAKING.get(kind, f"{kind_label(kind)} charging")
    return "Imports, demand response" if kind == "trade" else kind_label(kind)


@dataclass(frozen=True)
class ComparedRun:
    label: str
    scenario: Scenario  # as it was solved, adjustments included
    schedule: Schedule
    saving: StorageSaving | None = None
    settings: Settings | None = None
    what_ifs: Sequence[str] = ()  # its adjustments in words, which tell it from another run of its name

    @cached_property
    def summary(self) -> RunSummary | None:
        return RunSummary(self.scenario, self.schedule) if self.schedule.feasible else None

    @property
    def costs(self) -> dict[str, float]:
        return self.summary.costs if self.summary else {}

    @property
    def mwh_by_fuel(self) -> dict[str, float]:
        return self.summary.mwh_by_fuel if self.summary else {}

    @cached_property
    def mwh_by_source(self) -> dict[str, float]:
        """Under the labels of the dispatch stack."""
        if not self.summary:
            return {}
        output = self.summary.output
        flows = [(flow_label(kind), mw) for kind, mw in output.giving.items()]
        flows += [(flow_label(kind, taking=True), mw) for kind, mw in output.taking.items()]
        mwh: dict[str, float] = defaultdict(float)
        for label, mw in flows:
            mwh[label] += sum(mw)
        return dict(mwh)


@dataclass(frozen=True)
class Bounded:
    """A run's figure, and the limits within which that of a perfect schedule is proven to lie."""

    value: float | None
    low: float | None = None
    high: float | None = None
    instead: str = NO_VALUE  # shown where there is no value

    def too_close_to(self, other: "Bounded") -> bool:
        """Whether the two differ, but by so little that perfect schedules might reverse it."""
        if self.value is None or other.value is None or abs(self.value - other.value) < NEGLIGIBLE_MONEY:
            return False
        lower, higher = (self, other) if self.value < other.value else (other, self)
        return higher.low is not None and lower.high is not None and higher.low <= lower.high


@dataclass(frozen=True)
class Measure:
    """Lists have one entry for each run. Money is in each run's own currency."""

    group: str
    label: str
    unit: str
    better: Better
    figures: list[Bounded]
    currencies: list[str | None]
    comparable: list[bool]  # with the baseline
    baseline: int

    @property
    def values(self) -> list[float | None]:
        return [figure.value for figure in self.figures]

    @property
    def differences(self) -> list[float | None]:
        """None for the baseline itself, and where the two do not compare."""
        base = self.figures[self.baseline].value
        return [
            value - base if comparable and value is not None and base is not None and run != self.baseline else None
            for run, (value, comparable) in enumerate(zip(self.values, self.comparable, strict=True))
        ]

    def proven_difference(self, run: int) -> tuple[float, float] | None:
        """The limits of the difference between perfect schedules of this run and of the baseline."""
        own, base = self.figures[run], self.figures[self.baseline]
        if own.low is None or own.high is None or base.low is None or base.high is None:
            return None
        return None if self.differences[run] is None else (own.low - base.high, own.high - base.low)

    def within_margin(self, run: int) -> bool:
        return self.differs(run) and self.figures[run].too_close_to(self.figures[self.baseline])

    def differs(self, run: int) -> bool:
        """Whether the difference shows at the precision that it is written with."""
        difference = self.differences[run]
        return difference is not None and self.written(abs(difference), run) != self.written(0, run)

    def tone(self, run: int) -> Tone:
        if self.better is None or not self.differs(run) or self.within_margin(run):
            return "neutral"
        return "better" if ((self.differences[run] or 0) < 0) == (self.better == "lower") else "worse"

    def text(self, run: int) -> str:
        figure = self.figures[run]
        return figure.instead if figure.value is None else self.written(figure.value, run)

    def difference_text(self, run: int) -> str:
        difference = self.differences[run]
        if difference is None:
            both_known = self.figures[run].value is not None and self.figures[self.baseline].value is not None
            return "not comparable" if both_known and run != self.baseline else ""
        return self.written(difference, run, signed=True) if self.differs(run) else "no change"

    def written(self, value: float, run: int, *, signed: bool = False) -> str:
        if self.unit in (MONEY, MONEY_PER_MWH):
            return money(value, self.currencies[run], signed=signed)
        return f"{number(value, signed=signed)} {self.unit}".rstrip()


def measure(runs: Sequence[ComparedRun], baseline: int) -> Iterator[Measure]:
    """Money compares only in one currency, and totals only over one number of hours."""
    days, base = [run.scenario for run in runs], runs[baseline].scenario

    def row(group: str, label: str, unit: str, better: Better, read: Read, *, is_total: bool = True) -> Measure:
        same_money = (day.currency == base.currency or unit not in (MONEY, MONEY_PER_MWH) for day in days)
        comparable = [
            same and (day.hours == base.hours or not is_total) for same, day in zip(same_money, days, strict=True)
        ]
        figures, currencies = [read(run) for run in runs], [day.currency for day in days]
        return Measure(group, label, unit, better, figures, currencies, comparable, baseline)

    yield row("Cost", TOTAL_COST, MONEY, "lower", _cost)
    yield row("Cost", COST_PER_MWH, MONEY_PER_MWH, "lower", _cost_per_mwh, is_total=False)
    if any(map(has_storage, days)):
        yield row("Cost", STORAGE_SAVING, MONEY, "higher", _saving)
    for label in cost_labels(runs):
        yield row(COST_BY_FUEL, label, MONEY, "lower", partial(_entry, "costs", label))
    yield row("Energy", "Load", "MWh", None, lambda run: Bounded(sum(run.scenario.load_mw)))
    for label in dict.fromkeys(label for run in runs for label in run.mwh_by_source):
        yield row("Energy", label, "MWh", None, partial(_entry, "mwh_by_source", label))
    for name, unit in dict.fromkeys((fuel.name, fuel.unit) for day in days for fuel in day.fuels):
        yield row("Fuel burnt", name, f"{'× ' * unit[0].isdigit()}{unit}", None, partial(_burnt, name, unit))
    yield row("Operation", "Peak load", "MW", None, lambda run: Bounded(max(run.scenario.load_mw)), is_total=False)
    reserve = _of_summary("min_reserve_surplus_mw")
    yield row("Operation", RESERVE_SURPLUS, "MW", "higher", reserve, is_total=False)
    yield row("Operation", "Starts", "", "lower", _of_summary("starts"))
    if any(day.hydro for day in days):
        yield row("Operation", "Spill", "thousand m³", "lower", _of_summary("spill_1000m3"))
    yield row("Operation", "Curtailment", "MWh", "lower", _of_summary("curtailed_mwh"))
    for label, unit, key in _WHERE_ANY:
        if any(run.summary and getattr(run.summary, key) > _NEGLIGIBLE for run in runs):
            yield row("Operation", label, unit, "lower", _of_summary(key))


def cost_labels(runs: Sequence[ComparedRun]) -> list[str]:
    """The fuels of any of the runs, then the other parts of their costs."""
    fuels = dict.fromkeys(label for run in runs for label in run.mwh_by_fuel)
    switching = [SWITCHING] * bool(fuels)
    return list(dict.fromkeys([*fuels, *switching, *(label for run in runs for label in run.costs)]))


def _of_summary(key: str) -> Read:
    return lambda run: Bounded(getattr(run.summary, key) if run.summary else None)


def _entry(figures: str, label: str, run: ComparedRun) -> Bounded:
    return Bounded(getattr(run, figures).get(label, 0.0) if run.summary else None)


def _burnt(name: str, unit: str, run: ComparedRun) -> Bounded:
    """A fuel of the same name in another unit is no figure of this row."""
    measured = any((fuel.name, fuel.unit) == (name, unit) for fuel in run.scenario.fuels)
    return Bounded(run.summary.fuel_burnt.get(name, 0.0) if run.summary and measured else None)


def _cost(run: ComparedRun) -> Bounded:
    return Bounded(run.schedule.total_cost, run.schedule.lower_bound, run.schedule.total_cost, "Not served")


def _cost_per_mwh(run: ComparedRun) -> Bounded:
    cost, bound, load_mwh = run.schedule.total_cost, run.schedule.lower_bound, sum(run.scenario.load_mw)
    if cost is None or not load_mwh:
        return Bounded(None)
    return Bounded(cost / load_mwh, None if bound is None else bound / load_mwh, cost / load_mwh)


def _saving(run: ComparedRun) -> Bounded:
    if not run.schedule.feasible:
        return Bounded(None)
    if not has_storage(run.scenario):
        return Bounded(0, 0, 0)
    if run.saving is None or run.saving.of:
        return Bounded(None, instead="Not worked out")
    finding = (
        "Needed to serve the day" if run.saving.without_storage.proven_infeasible else "No schedule found without it"
    )
    return Bounded(run.saving.saving, run.saving.saving_low, run.saving.saving_high, finding)
