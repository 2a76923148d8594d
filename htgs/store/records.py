"""What the store takes and gives, and how each part is written as text."""

import hashlib
import json
from dataclasses import dataclass, field
from datetime import UTC, datetime
from functools import cached_property
from importlib.metadata import version
from typing import Any, Literal, NamedTuple, Self

from sqlalchemy import Row

from htgs.scenario import Scenario
from htgs.scenario.adjust import Adjustments, apply
from htgs.schedule import Schedule
from htgs.solver.settings import Settings
from htgs.studies.baseline import Baseline, changes
from htgs.studies.measures import Bounded
from htgs.studies.saving import StorageSaving

VERSION = version("htgs")


def as_text(document: Any) -> str:
    return json.dumps(document, separators=(",", ":"), allow_nan=False)


@dataclass(frozen=True)
class Question:
    """All that a run is asked."""

    base: Scenario
    adjustments: Adjustments = field(default_factory=Adjustments)
    settings: Settings = field(default_factory=Settings)
    starts: dict[str, Schedule] = field(default_factory=dict)  # "with" and "without" storage: where a search begins
    checks: str | None = None  # the run whose answer the starts are, so that their bounds hold here too
    baseline: Baseline | None = None

    @cached_property
    def scenario(self) -> Scenario:
        return apply(self.base, self.adjustments)

    @cached_property
    def columns(self) -> dict[str, Any]:
        scenario, settings = self.scenario.to_dict(), self.settings.model_dump(mode="json")
        starts = {side: schedule.to_dict() for side, schedule in self.starts.items()}
        figures = {key: value for key, value in scenario.items() if key not in ("name", "notes")}
        deciding = as_text([VERSION, figures, settings, starts, self.checks is not None])
        caption: dict[str, Any] = {
            "scenario_name": self.base.name,
            "changes": changes(self.base, self.adjustments, self.baseline),
            "currency": self.base.currency,
            "method": self.settings.method,
        }
        if baseline := self.baseline:
            cost = baseline.cost_beside(self.scenario)
            caption |= {"baseline_id": baseline.run_id, "baseline_name": baseline.name, "baseline_cost": cost}
            caption["baseline_bound"] = baseline.schedule.lower_bound
        return {
            "version": VERSION,
            "fingerprint": hashlib.sha256(deciding.encode()).hexdigest(),
            "checks": self.checks,
            "caption": as_text(caption),
            "settings": as_text(settings),
            "adjustments": as_text(self.adjustments.to_dict()),
            "base": as_text(self.base.to_dict()),
            "scenario": as_text(scenario),
            "starts": as_text(starts),
            "baseline": self.baseline and as_text(self.baseline.to_dict()),
        }


@dataclass(frozen=True)
class Run:
    """A question and as much of its answer as is in. Better figures may replace these until it is complete."""

    id: str
    owner: str | None = field(repr=False)
    name: str
    note: str
    created_at: datetime
    version: str
    base: Scenario
    adjustments: Adjustments
    settings: Settings
    scenario: Scenario  # the base, adjusted
    starts: dict[str, Schedule]
    checks: str | None
    follows: str | None
    schedule: Schedule | None
    saving: StorageSaving | None
    complete: bool
    answered: bool  # the schedule is in, and the saving if one is due
    baseline: Baseline | None

    def owned_by(self, owner: str | None) -> bool:
        return owner is not None and owner == self.owner

    @classmethod
    def from_row(cls, row: Row) -> Self:
        """Scenarios skip the checks of `parse_scenario`, so that a check added later cannot close an old link."""
        schedule = row.schedule and Schedule.model_validate_json(row.schedule)
        return cls(
            id=row.id,
            owner=row.owner,
            name=row.name,
            note=row.note,
            created_at=datetime.fromtimestamp(row.created_at, UTC),
            version=row.version,
            base=Scenario.model_validate(json.loads(row.base)),
            adjustments=Adjustments.model_validate(json.loads(row.adjustments)),
            settings=Settings.model_validate(json.loads(row.settings)),
            scenario=Scenario.model_validate(json.loads(row.scenario)),
            starts={side: Schedule.model_validate(start) for side, start in json.loads(row.starts or "{}").items()},
            checks=row.checks,
            follows=row.follows,
            schedule=schedule,
            saving=row.saving and StorageSaving.from_dict({**json.loads(row.saving), "with": schedule}),
            complete=row.complete,
            answered=row.answered,
            baseline=row.baseline and Baseline.from_dict(json.loads(row.baseline)),
        )


class SavedStudy(NamedTuple):
    asked: Any  # None for a sensitivity
    result: dict[str, Any] | None


@dataclass(frozen=True)
class RunEntry:
    """A line in a list of runs."""

    id: str
    name: str
    note: str
    created_at: datetime
    scenario_name: str
    changes: list[str]
    currency: str | None
    method: str
    total_cost: float | None
    saving: float | None
    state: Literal["unfinished", "stopped", "feasible", "infeasible"]
    baseline_id: str | None = None
    baseline_name: str | None = None
    baseline_cost: float | None = None  # None too where it is in another currency, or for other hours
    baseline_bound: float | None = None
    bound: float | None = None
    unserved_mwh: float = 0  # at its price
    saving_shortage: float = 0  # the part of the saving that is such a price

    @property
    def too_close_to_tell(self) -> bool:
        before = Bounded(self.baseline_cost, self.baseline_bound, self.baseline_cost)
        return Bounded(self.total_cost, self.bound, self.total_cost).too_close_to(before)

    def mentions(self, words: str) -> bool:
        text = " ".join((self.name, self.note, self.scenario_name, *self.changes)).casefold()
        return all(word in text for word in words.casefold().split())

    @classmethod
    def from_row(cls, row: Row) -> Self:
        return cls(
            id=row.id,
            name=row.name,
            note=row.note,
            created_at=datetime.fromtimestamp(row.created_at, UTC),
            total_cost=row.total_cost,
            saving=row.saved_cost,
            state=row.status or ("unfinished" if row.under_way else "stopped"),
            **json.loads(row.caption),
        )
