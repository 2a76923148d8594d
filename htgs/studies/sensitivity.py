"""Cost and storage saving across the range of one slider. The saving by units in service is one such sensitivity."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal, Self

from pydantic import BaseModel, ConfigDict

from htgs.audit import audit
from htgs.errors import InputError
from htgs.scenario import Scenario
from htgs.scenario.adjust import Adjustments, apply
from htgs.scenario.sliders import Slider, sliders_for
from htgs.schedule import Schedule
from htgs.studies.findings import shortfall_phrase
from htgs.studies.removal import has_storage, without_storage
from htgs.studies.saving import StorageSaving, saving_between
from htgs.studies.summary import shortage_phrase
from htgs.text import because, capitalised

CANNOT_BE_SERVED = "Cannot be served"  # a finding begins so only where that is proven
POSITIONS = 7
MOST_UNIT_POSITIONS = 13  # a plant of up to 12 units is tried with every number of them


class SensitivityPoint(BaseModel):
    model_config = ConfigDict(frozen=True, defer_build=True)

    value: float
    shown: str  # the value with its unit
    cost: float | None = None  # None where the day was not served
    lower_bound: float | None = None
    saving: float | None = None  # None too where the day was served only with pumped storage
    saving_low: float | None = None
    saving_high: float | None = None
    finding: str | None = None  # why a figure is missing, or what goes lacking at a price
    shortage_cost: float = 0  # the part of the cost that is that price
    saving_shortage: float = 0  # the part of the saving that is such a price
    co2_t: float = 0


class Sensitivity(BaseModel):
    """Stored with its run, so it holds its own labels."""

    model_config = ConfigDict(frozen=True, defer_build=True)

    format: Literal[1] = 1
    slider_key: str
    label: str
    unit: str
    currency: str | None = None
    current: float  # where the run itself stands
    has_storage: bool
    points: list[SensitivityPoint]

    def to_dict(self) -> dict[str, Any]:
        return self.model_dump(mode="json")

    @classmethod
    def from_dict(cls, data: dict[str, Any]) -> Self:
        return cls.model_validate(data)


def counts_units(varied: Slider | Sensitivity) -> bool:
    """Whether it is a pumped-storage plant's units in service that move."""
    return varied.unit == "units"


@dataclass(frozen=True)
class SensitivityPlan:
    """The solves that a sensitivity needs. None depends on another, so they may run anywhere and in any order."""

    slider: Slider
    current: float
    days: dict[float, Scenario]  # by slider position
    known: list[tuple[Scenario, Schedule]]

    @property
    def scenarios(self) -> list[Scenario]:
        """Each once: the day without pumped storage is the same at every position of a storage slider."""
        wanted: list[Scenario] = []
        for day in self.days.values():
            for side in (day, without_storage(day)):
                if side not in wanted and all(side != solved for solved, _ in self.known):
                    wanted.append(side)
        return wanted

    def combine(self, schedules: Sequence[Schedule]) -> Sensitivity:
        """`schedules` answer `scenarios`, in their order."""
        answers = [*self.known, *zip(self.scenarios, schedules, strict=True)]

        def answer(day: Scenario) -> Schedule:
            return next(schedule for solved, schedule in answers if solved == day)

        savings = {at: saving_between(day, answer(day), answer(without_storage(day))) for at, day in self.days.items()}
        return Sensitivity(
            slider_key=self.slider.key,
            label=self.slider.label,
            unit=self.slider.unit,
            currency=self.days[self.current].currency,
            current=self.current,
            has_storage=any(map(has_storage, self.days.values())),
            points=[_point(at, self.slider.show(at), self.days[at], saving) for at, saving in savings.items()],
        )


def plan_sensitivity(
    base: Scenario, adjustments: Adjustments, slider_key: str, known: StorageSaving | Schedule | None = None
) -> SensitivityPlan:
    """Moves one slider from end to end while the other adjustments stay.

    `known` is the run's own answer. It is used where the slider stands, so that the sensitivity agrees with the run.
    """
    slider = next((slider for slider in sliders_for(base) if slider.key == slider_key), None)
    if slider is None:
        raise InputError("This scenario has no such slider to study.")
    current = adjustments.sliders.get(slider.key, slider.default)
    positions = sorted({*slider.positions(MOST_UNIT_POSITIONS if counts_units(slider) else POSITIONS), current})
    days = {value: apply(base, adjustments.with_slider(slider.key, value)) for value in positions}
    day = days[current]
    if isinstance(known, StorageSaving):
        solved = [(day, known.with_storage), (without_storage(day), known.without_storage)]
    else:
        solved = [(day, known)] if known else []
    return SensitivityPlan(slider, current, days, solved)


def _point(value: float, shown: str, day: Scenario, saving: StorageSaving) -> SensitivityPoint:
    report = audit(day, saving.with_storage)
    lacking = shortage_phrase(report)
    return SensitivityPoint(
        value=value,
        shown=shown,
        cost=saving.with_storage.total_cost,
        lower_bound=saving.with_storage.lower_bound,
        saving=saving.saving,
        saving_low=saving.saving_low,
        saving_high=saving.saving_high,
        finding=_finding(saving) or capitalised(lacking) or None,
        shortage_cost=report.shortage_cost if lacking else 0,
        saving_shortage=saving.shortage or 0,
        co2_t=sum(report.co2_t),
    )


def _finding(saving: StorageSaving) -> str | None:
    if saving.saving is not None:
        return None
    unserved = saving.without_storage if saving.storage_needed else saving.with_storage
    verdict = CANNOT_BE_SERVED if unserved.proven_infeasible else "No schedule found"
    if saving.storage_needed:
        verdict += " without pumped storage"
    return because(verdict, shortfall_phrase(unserved.shortfalls))
