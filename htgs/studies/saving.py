"""What pumped storage saves: the day scheduled afresh without any, less the day with it."""

from typing import Any, Self

from pydantic import BaseModel, ConfigDict, Field

from htgs import solver
from htgs.scenario import Scenario, StoragePlant
from htgs.schedule import Schedule, Shortfall
from htgs.solver.settings import OnProgress, Settings
from htgs.studies.progress import part_of
from htgs.text import amount, hour_ranges, money

_MOST_NAMES = 2  # more plants than this go by "pumped storage"
_NEGLIGIBLE_MONEY = 0.005


class StorageSaving(BaseModel):
    """The three figures are None unless the day is served both ways; a limit is None too if its bound is unknown."""

    model_config = ConfigDict(frozen=True, validate_by_name=True, defer_build=True)

    saving: float | None = None
    saving_low: float | None = None
    saving_high: float | None = None
    with_storage: Schedule = Field(validation_alias="with", serialization_alias="with")
    without_storage: Schedule = Field(validation_alias="without", serialization_alias="without")

    @property
    def storage_needed(self) -> bool:
        """The day was served with pumped storage, and not without it."""
        return self.with_storage.feasible and not self.without_storage.feasible

    def to_dict(self) -> dict[str, Any]:
        return self.model_dump(mode="json", by_alias=True)

    @classmethod
    def from_dict(cls, data: dict[str, Any]) -> Self:
        return cls.model_validate(data)


def has_storage(scenario: Scenario) -> bool:
    return bool(scenario.pumped_storage)


def without_storage(scenario: Scenario) -> Scenario:
    return scenario.model_copy(update={"pumped_storage": []})


def may_stay_idle(scenario: Scenario) -> bool:
    """Whether every schedule without pumped storage is also allowed with it, so that the saving cannot be negative."""
    return not any(plant.must_run or stored_change(plant) > 0 for plant in scenario.pumped_storage)


def stored_change(plant: StoragePlant, end_volume_1000m3: float | None = None) -> float:
    """The water that the day adds to the store by ending at this volume, or else at the plant's target."""
    end = plant.target_volume_1000m3 if end_volume_1000m3 is None else end_volume_1000m3
    rise = end - plant.initial_volume_1000m3
    return rise if plant.reservoir == "upper" else -rise


def storage_saving(
    scenario: Scenario,
    settings: Settings | None = None,
    progress: OnProgress | None = None,
    solved: Schedule | None = None,
) -> StorageSaving:
    """Schedules the day with and without pumped storage.

    `solved` is a schedule of `scenario` that people have already seen: it is kept as it is, and only the other is made.
    """
    if not has_storage(scenario):
        only = solved or solver.solve(scenario, settings, progress)
        return saving_between(scenario, only, only)
    kept = solved or solver.solve(scenario, settings, part_of(progress, 0, 0.6, "With pumped storage"))
    without_progress = part_of(progress, 0 if solved else 0.6, 1, "Without pumped storage")
    without = solver.solve(without_storage(scenario), settings, without_progress, start=kept)
    if not solved and may_stay_idle(scenario) and _cost(without) < _cost(kept):
        kept = solver.solve(scenario, settings, part_of(progress, 1, 1, "With pumped storage, again"), start=without)
    return saving_between(scenario, kept, without)


def saving_between(scenario: Scenario, kept: Schedule, without: Schedule) -> StorageSaving:
    """The saving and its proven limits, from a schedule with pumped storage and one without."""
    if kept.total_cost is None or without.total_cost is None:
        return StorageSaving(with_storage=kept, without_storage=without)
    if not has_storage(scenario):
        return StorageSaving(saving=0, saving_low=0, saving_high=0, with_storage=kept, without_storage=without)
    floor = 0.0 if may_stay_idle(scenario) else -float("inf")
    saving = max(floor, without.total_cost - kept.total_cost)
    low = None if without.lower_bound is None else min(saving, max(floor, without.lower_bound - kept.total_cost))
    high = None if kept.lower_bound is None else max(saving, without.total_cost - kept.lower_bound)
    return StorageSaving(saving=saving, saving_low=low, saving_high=high, with_storage=kept, without_storage=without)


def _cost(schedule: Schedule) -> float:
    return float("inf") if schedule.total_cost is None else schedule.total_cost


def storage_name(scenario: Scenario, *, opening: bool = False) -> str:
    """'Ming-Hu', 'North and South', or 'pumped storage', with a capital if it is `opening` a sentence."""
    names = [plant.name for plant in scenario.pumped_storage]
    if 1 <= len(names) <= _MOST_NAMES:
        return " and ".join(names)
    return "Pumped storage" if opening else "pumped storage"


def saving_sentence(scenario: Scenario, saving: StorageSaving) -> str:
    """The finding, whichever it is, for a reader with no time for more."""
    if not has_storage(scenario):
        return "This scenario has no pumped storage in service, so there is no saving to measure."
    if saving.saving is None:
        return _unserved_sentence(scenario, saving)
    name, currency = storage_name(scenario, opening=True), scenario.currency
    when = "today" if scenario.hours <= 25 else f"over these {scenario.hours} hours"
    proof = _proof(saving, currency)
    if saving.saving >= _NEGLIGIBLE_MONEY:
        return f"{name} saved {money(saving.saving, currency)} {when}{proof}."
    if saving.saving > -_NEGLIGIBLE_MONEY:
        return f"{name} saved nothing {when}{proof}."
    must_fill = any(stored_change(plant) > 0 for plant in scenario.pumped_storage)
    why = (
        "the day must end with more water stored than it began with" if must_fill else "it must generate in every hour"
    )
    return f"{name} saved {money(saving.saving, currency)} {when}{proof}: a net cost, because {why}."


def _proof(saving: StorageSaving, currency: str | None) -> str:
    if saving.saving_low is None or saving.saving_high is None:
        return ""
    low, high = money(saving.saving_low, currency), money(saving.saving_high, currency)
    return " (proven)" if low == high else f" (proven between {low} and {high})"


def _unserved_sentence(scenario: Scenario, saving: StorageSaving) -> str:
    name = storage_name(scenario)
    if saving.storage_needed:
        unserved, how = saving.without_storage, f"without {name}"
    else:
        unserved, how = saving.with_storage, f"with {name}"
        if not saving.without_storage.feasible:
            how = f"with or without {name}"
    proven = all(side.feasible or side.proven_infeasible for side in (saving.with_storage, saving.without_storage))
    finding = f"This day cannot be served {how}" if proven else f"No schedule was found that serves this day {how}"
    reasons = shortfall_phrase(unserved.shortfalls)
    doubt = "" if proven else " It is not proven that none exists."
    return f"{finding}: {reasons}.{doubt}" if reasons else f"{finding}.{doubt}"


def shortfall_phrase(shortfalls: list[Shortfall]) -> str:
    """'up to 410 MW short of supply in hours 14–16', with one such clause for each thing that is lacking."""
    clauses = []
    for kind, lack in (("supply", "short of supply"), ("reserve", "short of reserve"), ("surplus", "too much supply")):
        if hours := [shortfall for shortfall in shortfalls if shortfall.kind == kind]:
            sizes = {amount(shortfall.mw or 0) for shortfall in hours}
            worst = amount(max(shortfall.mw or 0 for shortfall in hours))
            when = hour_ranges(shortfall.hour for shortfall in hours)
            clauses.append(f"{'up to ' * (len(sizes) > 1)}{worst} MW {lack} in {when}")
    others = [str(shortfall).rstrip(".") for shortfall in shortfalls if shortfall.mw is None]
    return "; ".join(clauses + others[:1])
