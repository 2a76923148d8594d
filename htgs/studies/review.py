"""What really happened, priced as it stands and set beside the best schedule."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from htgs import solver
from htgs.audit import COST_PARTS, SHORTAGE_PARTS, AuditReport, Violation, audit
from htgs.audit.report import hourly_sum
from htgs.scenario import SUPPLY, Prescheduled, Scenario, per_hour, supplies
from htgs.scenario.registry import with_rows
from htgs.schedule import Schedule
from htgs.solver.settings import OnProgress, Settings
from htgs.studies.hours import renamed
from htgs.studies.next_day import without_answers
from htgs.studies.progress import part_of
from htgs.studies.proof import Gain, difference
from htgs.studies.record import Recorded, as_schedule, missing_rows
from htgs.studies.removal import has_storage, removed_rows, storage_flows_mw, without_storage
from htgs.studies.saving import StorageSaving, storage_saving

SPENT = tuple(part for part in COST_PARTS if part not in SHORTAGE_PARTS)
_NOT_RULES = ("cost", "balance", "reserve", "reported")  # the record claims nothing, and these two stand apart


@dataclass(frozen=True)
class Review:
    scenario: Scenario
    record: Schedule  # it breaks rules, so it is never shown as a feasible schedule
    best: Schedule
    notices: Sequence[str] = ()
    saving: StorageSaving | None = None  # of the best schedule
    as_pumped: Schedule | None = None  # of `pumping_as_recorded`

    @cached_property
    def audited(self) -> AuditReport:
        return audit(self.scenario, self.record)

    @cached_property
    def best_audited(self) -> AuditReport | None:
        return audit(self.scenario, self.best) if self.best.feasible else None

    @property
    def recorded_cost(self) -> float:
        """Imbalance and reserve are not priced."""
        return self.audited.operating_cost

    @property
    def total_cost(self) -> float | None:
        """Of the best schedule."""
        return self.best.total_cost

    @property
    def imbalance_mw(self) -> list[float]:
        """Recorded supply less load and losses."""
        supply = hourly_sum((hours.mw for _, _, hours in supplies(self.scenario, self.record)), self.scenario.hours)
        return [given - demand for given, demand in zip(supply, self.scenario.demand_mw, strict=True)]

    @property
    def broken_rules(self) -> list[Violation]:
        return [each for each in self.audited.violations if each.rule.split()[0] not in _NOT_RULES]

    @cached_property
    def pumping_gain(self) -> Gain:
        """The day without pumped storage, less the day with its recorded hours and all else at its best."""
        if not (self.saving and self.as_pumped and (found := difference(self.as_pumped, self.saving.without_storage))):
            return Gain()
        plants = _pumped_storage(self.scenario)
        wear = sum(account.total_cost for account in self.audited.ledger if (account.table, account.name) in plants)
        lacking = audit(without_storage(self.scenario), self.saving.without_storage).shortage_cost
        left = audit(pumping_as_recorded(self.scenario, self.record), self.as_pumped).shortage_cost
        figures = {key: None if value is None else value - wear for key, value in vars(found).items()}
        return Gain(**figures, shortage=lacking - left)

    @property
    def recorded_saving(self) -> float | None:
        return self.pumping_gain.amount

    def to_dict(self) -> dict[str, Any]:
        best = self.best_audited
        return {
            "format": 1,
            "recorded_cost": self.recorded_cost,
            "total_cost": self.total_cost,
            "lower_bound": self.best.lower_bound,
            "recorded_saving": self.recorded_saving,
            "saving": self.saving.saving if self.saving else None,
            "recorded_cost_by_hour": self.audited.cost_by_hour(*SPENT),
            "cost_by_hour": best.cost_by_hour() if best else None,
            "imbalance_mw": self.imbalance_mw,
            "reserve_short_mw": self.audited.reserve_short_mw,
            "broken_rules": [str(each) for each in self.broken_rules],
            "notices": list(self.notices),
            "recorded": self.record.model_dump(mode="json", include={table.key for table in SUPPLY}, exclude_none=True),
            "result": self.best.to_dict(),
        }


def review_day(
    scenario: Scenario,
    recorded: Recorded,
    settings: Settings | None = None,
    progress: OnProgress | None = None,
    notices: Sequence[str] = (),
) -> Review:
    """Schedules the day at its best, then with no pumped storage, then with the pumping that was recorded."""
    record = as_schedule(scenario, recorded)
    notices = [*notices, *missing_rows(scenario, recorded)]
    if not has_storage(scenario):
        return Review(scenario, record, solver.solve(scenario, settings, progress), notices)
    saving = storage_saving(scenario, settings, part_of(progress, 0, 0.7, "The best schedule"))
    step = part_of(progress, 0.7, 1, "With the recorded pumping")
    fixed = solve_as_pumped(scenario, record, settings, step, saving.with_storage)
    return Review(scenario, record, saving.with_storage, notices, saving, fixed)


def _pumped_storage(scenario: Scenario) -> set[tuple[str, str]]:
    return {(table.key, row.name) for table, row in removed_rows(scenario)}


def solve_as_pumped(
    scenario: Scenario, record: Schedule, settings: Settings | None, progress: OnProgress | None, best: Schedule
) -> Schedule:
    start = best if best.feasible else None
    return solver.solve(pumping_as_recorded(scenario, record), settings, without_answers(progress), start)


def pumping_as_recorded(scenario: Scenario, record: Schedule) -> Scenario:
    """The day with pumped storage as a given: its pumps are load, its output is planned, and its reserve counts."""
    plants, hours = _pumped_storage(scenario), scenario.hours
    others = with_rows(scenario, dict.fromkeys(plants))
    rest = {(table.key, row.name): None for table in SUPPLY for row in table.rows(others)}
    own = with_rows(scenario, rest).model_copy(update={"limits": []})
    held = audit(own, renamed(record, lambda key, name: name if (key, name) in plants else None)).reserve_held_mw
    taken, given = storage_flows_mw(scenario, record)
    name = max((row.name for row in scenario.prescheduled), key=len, default="") + " and recorded pumped storage"
    source = Prescheduled.model_construct(name=name, kind="pumped_storage", mw=given)
    load = zip(scenario.load_mw, taken, per_hour(scenario.loss_fraction, hours), strict=True)
    reserve = zip(per_hour(scenario.reserve_mw, hours), held, strict=True)
    update = {
        "load_mw": [mw + pumped / (1 + loss) for mw, pumped, loss in load],
        "reserve_mw": [max(required - mw, 0.0) for required, mw in reserve],
        "prescheduled": [*scenario.prescheduled, source],
    }
    return others.model_copy(update=update)
