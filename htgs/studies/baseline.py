"""What a what-if is measured against. It is a copy, so the difference outlives the run that it was taken from."""

from typing import Any, Self

from pydantic import BaseModel, ConfigDict

from htgs.scenario import Scenario
from htgs.scenario.adjust import Adjustments, apply, describe
from htgs.schedule import Schedule
from htgs.solver.settings import Settings
from htgs.studies.differences import input_differences

_LONGEST_CHANGES = 70  # characters in a title


class Baseline(BaseModel):
    model_config = ConfigDict(frozen=True, defer_build=True)

    run_id: str
    name: str  # with its own changes, as `title` gives it
    base: Scenario
    adjustments: Adjustments
    scenario: Scenario  # the base, adjusted
    settings: Settings
    schedule: Schedule

    def cost_beside(self, scenario: Scenario) -> float | None:
        """Its cost, where that can be taken from the cost of `scenario`."""
        alike = (self.scenario.currency, self.scenario.hours) == (scenario.currency, scenario.hours)
        return self.schedule.total_cost if alike else None

    def to_dict(self) -> dict[str, Any]:
        days = {"base": self.base.to_dict(), "scenario": self.scenario.to_dict()}
        return self.model_dump(mode="json", exclude=set(days)) | days

    @classmethod
    def from_dict(cls, data: dict[str, Any]) -> Self:
        return cls.model_validate(data)


def changes(base: Scenario, adjustments: Adjustments, baseline: Baseline | None = None) -> list[str]:
    """What tells a run from others of its scenario: tables edited since the baseline, then its adjustments."""
    edited = input_differences(baseline.base, base) if baseline and baseline.base.name == base.name else []
    return [*edited, *describe(base, adjustments)]


def changes_from(baseline: Baseline, base: Scenario, adjustments: Adjustments) -> list[str]:
    """Every input that differs from the baseline's."""
    if input_differences(baseline.base, base):
        return input_differences(baseline.scenario, apply(base, adjustments))
    return describe(base, adjustments, since=baseline.adjustments)


def in_brief(phrases: list[str], longest: int = _LONGEST_CHANGES) -> str:
    """'load +4%, unit 18 out and 3 more': as many as fit, and always the first."""
    shown = max(1, sum(len(", ".join(phrases[:count])) <= longest for count in range(1, len(phrases) + 1)))
    rest = len(phrases) - shown
    return ", ".join(phrases[:shown]) + f" and {rest} more" * (rest > 0)


def title(name: str, scenario_name: str, phrases: list[str]) -> str:
    """'Monday, load +4%'. A name that someone gave the run stands alone."""
    return f"{name}, {in_brief(phrases)}" if phrases and name == scenario_name else name
