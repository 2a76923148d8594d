"""The rows of a comparison: one figure for each run, and its signed difference from the baseline's."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Literal

from htgs.audit import COST_PARTS
from htgs.scenario import Scenario
from htgs.schedule import Schedule
from htgs.solver.settings import Settings
from htgs.studies.removal import has_storage
from htgs.studies.saving import StorageSaving
from htgs.studies.summary import RunSummary, hourly, summarise
from htgs.text import kind_label, money, number

Tone = Literal["better", "worse", "neutral"]
MONEY, MONEY_PER_MWH = "money", "money/MWh"
TOTAL_COST, COST_PER_MWH, STORAGE_SAVING = "Total cost", "Cost per MWh of load", "Pumped-storage saving"
COST_BY_FUEL, SWITCHING, RESERVE_SURPLUS = "Cost by fuel", "Starts and stops", "Minimum reserve surplus"
NO_VALUE = "–"

_NEGLIGIBLE = 1e-3
_WHERE_ANY = (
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


def cost_parts(summary: RunSummary) -> dict[str, float]:
    """The one breakdown of the cost that every page shows. It adds up to the total."""
    parts: dict[str, float] = defaultdict(float)
    for line in summary.cost_lines:
        parts[SWITCHING if line.label in (COST_PARTS["starts"], COST_PARTS["stops"]) else line.label] += line.amount
    return dict(parts)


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
        return summarise(self.scenario, self.schedule) if self.schedule.feasible else None

    @cached_property
    def costs(self) -> dict[str, float]:
        return cost_parts(self.summary) if self.summary else {}

    @cached_property
    def mwh_by_fuel(self) -> dict[str, float]:
        """Under the labels of `costs`."""
        mwh: dict[str, float] = defaultdict(float)
        for unit in self.scenario.thermal if self.summary else []:
            mwh[unit.fuel or kind_label(unit.kind)] += sum(self.schedule.thermal[unit.name].mw)
        return dict(mwh)

    @cached_property
    def mwh_by_source(self) -> dict[str, float]:
        """Under the labels of the dispatch stack."""
        if not self.summary:
            return {}
        output = hourly(self.scenario, self.schedule)
        flows = [(flow_label(kind), mw) for kind, mw in output.giving.items()]
        flows += [(flow_label(kind, taking=True), mw) for kind, mw in output.taking.items()]
        mwh: dict[str, float] = defaultdict(float)
        for label, mw in flows:
            mwh[label] += sum(mw)
        return dict(mwh)


@dataclass(frozen=True)
class Figure:
    """A run's figure, and the limits within which that of a perfect schedule is proven to lie."""

    value: float | None
    low: float | None = None
    high: float | None = None
    instead: str = NO_VALUE  # shown where there is no value


@dataclass(frozen=True)
class Measure:
    """Lists have one entry for each run. Money is in each run's own currency."""

    group: str
    label: str
    unit: str
    better: Literal["lower", "higher"] | None
    figures: list[Figure]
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
        if (
            self.differences[run] is None
            or own.low is None
            or own.high is None
            or base.low is None
            or base.high is None
        ):
            return None
        return own.low - base.high, own.high - base.low

    def within_margin(self, run: int) -> bool:
        """Whether there is a difference, but so small that perfect schedules might reverse it."""
        limits = self.proven_difference(run)
        return limits is not None and limits[0] <= 0 <= limits[1] and self.differs(run)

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


@dataclass(frozen=True)
class _Declared:
    group: str
    label: str
    unit: str
    better: Literal["lower", "higher"] | None
    read: Callable[[ComparedRun], Figure]
    grows_with_hours: bool = True


def measure(runs: Sequence[ComparedRun], baseline: int) -> list[Measure]:
    """Money compares only in one currency, and totals only over one number of hours."""
    base = runs[baseline].scenario

    def comparable(row: _Declared, day: Scenario) -> bool:
        same_money = day.currency == base.currency or row.unit not in (MONEY, MONEY_PER_MWH)
        return same_money and (day.hours == base.hours or not row.grows_with_hours)

    return [
        Measure(
            group=row.group,
            label=row.label,
            unit=row.unit,
            better=row.better,
            figures=[row.read(run) for run in runs],
            currencies=[run.scenario.currency for run in runs],
            comparable=[comparable(row, run.scenario) for run in runs],
            baseline=baseline,
        )
        for row in _declarations(runs)
    ]


def _declarations(runs: Sequence[ComparedRun]) -> Iterator[_Declared]:
    days = [run.scenario for run in runs]
    yield _Declared("Cost", TOTAL_COST, MONEY, "lower", _cost)
    yield _Declared("Cost", COST_PER_MWH, MONEY_PER_MWH, "lower", _cost_per_mwh, grows_with_hours=False)
    if any(map(has_storage, days)):
        yield _Declared("Cost", STORAGE_SAVING, MONEY, "higher", _saving)
    for label in cost_labels(runs):
        yield _Declared(COST_BY_FUEL, label, MONEY, "lower", partial(_entry, "costs", label))
    yield _Declared("Energy", "Load", "MWh", None, lambda run: Figure(sum(run.scenario.load_mw)))
    for label in dict.fromkeys(label for run in runs for label in run.mwh_by_source):
        yield _Declared("Energy", label, "MWh", None, partial(_entry, "mwh_by_source", label))
    for name, unit in dict.fromkeys((fuel.name, fuel.unit) for day in days for fuel in day.fuels):
        yield _Declared("Fuel burnt", name, f"{'× ' * unit[0].isdigit()}{unit}", None, partial(_burnt, name, unit))
    yield _Declared("Operation", "Peak load", "MW", None, _peak_load, grows_with_hours=False)
    reserve = _of_summary("min_reserve_surplus_mw")
    yield _Declared("Operation", RESERVE_SURPLUS, "MW", "higher", reserve, grows_with_hours=False)
    yield _Declared("Operation", "Starts", "", "lower", _of_summary("starts"))
    if any(day.hydro for day in days):
        yield _Declared("Operation", "Spill", "thousand m³", "lower", _of_summary("spill_1000m3"))
    yield _Declared("Operation", "Curtailment", "MWh", "lower", _of_summary("curtailed_mwh"))
    for label, unit, key in _WHERE_ANY:
        if any(run.summary and getattr(run.summary, key) > _NEGLIGIBLE for run in runs):
            yield _Declared("Operation", label, unit, "lower", _of_summary(key))


def cost_labels(runs: Sequence[ComparedRun]) -> list[str]:
    """The fuels of any of the runs, then the other parts of their costs."""
    fuels = dict.fromkeys(label for run in runs for label in run.mwh_by_fuel)
    switching = [SWITCHING] * bool(fuels)
    return list(dict.fromkeys([*fuels, *switching, *(label for run in runs for label in run.costs)]))


def _of_summary(key: str) -> Callable[[ComparedRun], Figure]:
    return lambda run: Figure(getattr(run.summary, key) if run.summary else None)


def _entry(figures: str, label: str, run: ComparedRun) -> Figure:
    return Figure(getattr(run, figures).get(label, 0.0) if run.summary else None)


def _burnt(name: str, unit: str, run: ComparedRun) -> Figure:
    """A fuel of the same name in another unit is no figure of this row."""
    measured = any((fuel.name, fuel.unit) == (name, unit) for fuel in run.scenario.fuels)
    return Figure(run.summary.fuel_burnt.get(name, 0.0) if run.summary and measured else None)


def _peak_load(run: ComparedRun) -> Figure:
    return Figure(max(run.scenario.load_mw))


def _cost(run: ComparedRun) -> Figure:
    return Figure(run.schedule.total_cost, run.schedule.lower_bound, run.schedule.total_cost, "Not served")


def _cost_per_mwh(run: ComparedRun) -> Figure:
    cost, bound, load_mwh = run.schedule.total_cost, run.schedule.lower_bound, sum(run.scenario.load_mw)
    if cost is None or not load_mwh:
        return Figure(None)
    return Figure(cost / load_mwh, None if bound is None else bound / load_mwh, cost / load_mwh)


def _saving(run: ComparedRun) -> Figure:
    if not run.schedule.feasible:
        return Figure(None)
    if not has_storage(run.scenario):
        return Figure(0, 0, 0)
    if run.saving is None or run.saving.of:
        return Figure(None, instead="Not worked out")
    finding = (
        "Needed to serve the day" if run.saving.without_storage.proven_infeasible else "No schedule found without it"
    )
    return Figure(run.saving.saving, run.saving.saving_low, run.saving.saving_high, finding)
