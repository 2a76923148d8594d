"""What pumped storage, or any other plant, saves: the day scheduled afresh without it, less the day with it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from math import inf
from time import monotonic
from typing import Any, Self

from pydantic import BaseModel, ConfigDict, Field

from htgs import solver
from htgs.audit import audit
from htgs.scenario import Scenario
from htgs.schedule import Schedule
from htgs.solver.settings import OnProgress, Progress, Settings
from htgs.studies.findings import avoided_shortage, bracketed, proven, shortfall_phrase
from htgs.studies.next_day import quickly
from htgs.studies.progress import part_of
from htgs.studies.proof import Side, difference, rounding, tighten_difference
from htgs.studies.removal import has_storage, obligation, storage_name, without_storage
from htgs.text import NEGLIGIBLE_MONEY, amount, because, money

_SEARCH_SHARE = 0.4  # of the progress bar, where a proof follows


class StorageSaving(BaseModel):
    """The three figures are None unless the day is served both ways; a limit is None too if its bound is unknown."""

    model_config = ConfigDict(frozen=True, validate_by_name=True, defer_build=True)

    saving: float | None = None
    saving_low: float | None = None
    saving_high: float | None = None
    of: list[str] = []  # the names and kinds that were taken away; empty for pumped storage
    shortage: float | None = None  # where shortage is priced: the part of the saving that is its price
    with_storage: Schedule = Field(validation_alias="with", serialization_alias="with")
    without_storage: Schedule = Field(validation_alias="without", serialization_alias="without")

    @property
    def storage_needed(self) -> bool:
        """The day was served with pumped storage, and not without it."""
        return self.with_storage.feasible and not self.without_storage.feasible

    def to_dict(self) -> dict[str, Any]:
        unused = {key for key in ("of", "shortage") if getattr(self, key) in (None, [])}
        return self.model_dump(mode="json", by_alias=True, exclude=unused)

    @classmethod
    def from_dict(cls, data: dict[str, Any]) -> Self:
        return cls.model_validate(data)


@dataclass(frozen=True)
class SavingProgress(Progress):
    """A step that brings a whole saving, better proven than the last."""

    saving: StorageSaving | None = None


def storage_saving(
    scenario: Scenario,
    settings: Settings | None = None,
    progress: OnProgress | None = None,
    solved: Schedule | None = None,
    of: str | Sequence[str] = (),
    start: Schedule | None = None,
) -> StorageSaving:
    """Schedules the day with and without pumped storage, or the plants, stores and kinds in `of`, all together.

    `solved` is a schedule of `scenario` that people have already seen: it is kept as it is, and only the other is made.
    `start` is one to search from. With the hybrid method the GA answers both sides first, and a proof follows.
    """
    settings, of = settings or Settings(), [of] if isinstance(of, str) else list(of)
    if not has_storage(scenario, of):
        only = solved or solver.solve(scenario, settings, progress, start)
        return saving_between(scenario, only, only)
    if settings.method != "hybrid":
        return _searched(scenario, of, settings, progress, solved, start, 1)[0]
    saving, seconds = _searched(scenario, of, quickly(settings), progress, solved, start, _SEARCH_SHARE)
    sides = {
        "with_storage": solved or _as_hybrid(saving.with_storage),
        "without_storage": _as_hybrid(saving.without_storage),
    }
    saving, last = saving.model_copy(update=sides), Progress(f"{_titles(scenario, of)[1]}: done", _SEARCH_SHARE)

    def show(step: Progress) -> None:
        nonlocal last
        last = Progress(step.stage, _SEARCH_SHARE + (1 - _SEARCH_SHARE) * step.fraction, step.best_cost)
        if progress:
            progress(last)

    def report(better: StorageSaving) -> None:
        if progress:
            progress(SavingProgress(last.stage, last.fraction, better.with_storage.total_cost, saving=better))

    report(saving)
    left = settings.seconds and settings.seconds - seconds
    if left is None or left > 0:
        proving = settings.model_copy(update={"seconds": left})
        saving = tighten_saving(scenario, saving, proving, show, report, fixed=bool(solved))
    return saving.model_copy(update={"with_storage": solved}) if solved else saving


def _searched(
    scenario: Scenario,
    of: Sequence[str],
    settings: Settings,
    progress: OnProgress | None,
    solved: Schedule | None,
    start: Schedule | None,
    share: float,
) -> tuple[StorageSaving, float]:
    """Each side from the other's answer, where that helps; and the seconds that the slower one took."""
    (with_it, without_it), middle, began = _titles(scenario, of), 0 if solved else 0.6 * share, monotonic()
    kept = solved or solver.solve(scenario, settings, part_of(progress, 0, middle, with_it), start)
    between = monotonic()
    without = solver.solve(without_storage(scenario, of), settings, part_of(progress, middle, share, without_it), kept)
    seconds = max(between - began, monotonic() - between)
    if not solved and _cost(without) < _cost(kept) and not obligation(scenario, of):
        again = solver.solve(scenario, settings, part_of(progress, share, share, f"{with_it}, again"), start=without)
        kept = min(kept, again, key=_cost)
    return saving_between(scenario, kept, without, of), seconds


def tighten_saving(
    scenario: Scenario,
    saving: StorageSaving,
    settings: Settings | None = None,
    progress: OnProgress | None = None,
    report: Callable[[StorageSaving], None] | None = None,
    *,
    fixed: bool = False,
) -> StorageSaving:
    """Proves a saving by its own size. `report` hears each better one. If `fixed`, the schedule with it stays."""
    if not has_storage(scenario, saving.of):
        only = solver.tighten(scenario, saving.with_storage, settings, progress)
        return saving_between(scenario, only, only)
    with_it, without_it = _titles(scenario, saving.of)
    proven = tighten_difference(
        Side(scenario, saving.with_storage, with_it, fixed),
        Side(without_storage(scenario, saving.of), saving.without_storage, without_it),
        settings,
        progress,
        (lambda kept, without: report(saving_between(scenario, kept, without, saving.of))) if report else None,
    )
    return saving_between(scenario, *proven, saving.of)


def saving_between(scenario: Scenario, kept: Schedule, without: Schedule, of: Sequence[str] = ()) -> StorageSaving:
    """The saving and its proven limits, from a schedule with the plant and one without."""
    unmeasured = StorageSaving(with_storage=kept, without_storage=without, of=list(of))
    if (found := difference(kept, without)) is None:
        return unmeasured
    if not has_storage(scenario, of):
        return unmeasured.model_copy(update=dict.fromkeys(("saving", "saving_low", "saving_high"), 0.0))
    floor = -inf if obligation(scenario, of) else 0.0
    # A plant that may stay idle cannot save less than nothing, so a bound that says otherwise is false.
    high = None if found.high is None or found.high < floor - rounding(_cost(kept)) else found.high
    limits = {"saving": found.amount, "saving_low": found.low, "saving_high": high}
    figures = {key: None if value is None else max(floor, value) for key, value in limits.items()}
    if scenario.unserved_price is not None or scenario.reserve_shortage_price is not None:
        lacking = audit(without_storage(scenario, of), without).shortage_cost
        figures["shortage"] = lacking - audit(scenario, kept).shortage_cost
    return unmeasured.model_copy(update=figures)


def _cost(schedule: Schedule) -> float:
    return inf if schedule.total_cost is None else schedule.total_cost


def _as_hybrid(schedule: Schedule) -> Schedule:
    return schedule.model_copy(update={"method": "hybrid"})


def subject(scenario: Scenario, of: Sequence[str]) -> str:
    """What headings call it, which for pumped storage is never a plant's name."""
    return storage_name(scenario, of) if of else "pumped storage"


def _titles(scenario: Scenario, of: Sequence[str]) -> tuple[str, str]:
    return f"With {subject(scenario, of)}", f"Without {subject(scenario, of)}"


def saving_sentence(scenario: Scenario, saving: StorageSaving) -> str:
    """The finding, whichever it is, for a reader with no time for more."""
    if not has_storage(scenario, saving.of):
        return "This scenario has no pumped storage in service, so there is no saving to measure."
    if saving.saving is None:
        return _unserved_sentence(scenario, saving)
    name, currency = storage_name(scenario, saving.of, opening=True), scenario.currency
    when = "today" if scenario.hours <= 25 else f"over these {scenario.hours} hours"
    size = "nothing" if abs(saving.saving) < NEGLIGIBLE_MONEY else money(saving.saving, currency)
    why = f": a net cost, because {obligation(scenario, saving.of)}" * (saving.saving <= -NEGLIGIBLE_MONEY)
    return f"{name} saved {size} {when}{_proof(saving, currency)}{why}.{_shortage_note(scenario, saving)}"


def _proof(saving: StorageSaving, currency: str | None) -> str:
    if saving.saving_low is None or saving.saving_high is None:
        bounded = None not in (saving.with_storage.lower_bound, saving.without_storage.lower_bound)
        return " (not proven: a lower bound turned out false)" * bounded
    return bracketed(proven(saving.saving_low, saving.saving_high, currency))


def _shortage_note(scenario: Scenario, saving: StorageSaving) -> str:
    """How much of the saving is no money spent, but the price put on what would have been lacking."""
    if not saving.shortage or abs(saving.shortage) < rounding(_cost(saving.with_storage)):
        return ""
    shed_mwh = sum(saving.without_storage.unserved_mw or ()) - sum(saving.with_storage.unserved_mw or ())
    reserve_cost = saving.shortage - shed_mwh * (scenario.unserved_price or 0)
    lacks = [f"{amount(shed_mwh)} MWh of load"] * (shed_mwh > 1e-3) + ["reserve"] * (reserve_cost > 0.01)
    priced, rest = money(saving.shortage, scenario.currency), (saving.saving or 0) - saving.shortage
    if saving.shortage < 0:
        return avoided_shortage(saving.shortage, scenario.currency)
    others = f"{money(abs(rest), scenario.currency)} {'lower' if rest >= 0 else 'higher'}"
    return f" That counts {priced} for {' and '.join(lacks)} that would have been lacking; other costs are {others}."


def _unserved_sentence(scenario: Scenario, saving: StorageSaving) -> str:
    name = storage_name(scenario, saving.of)
    if saving.storage_needed:
        unserved, how = saving.without_storage, f"without {name}"
    else:
        unserved, how = saving.with_storage, f"with {name}"
        if not saving.without_storage.feasible:
            how = f"with or without {name}"
    certain = all(side.feasible or side.proven_infeasible for side in (saving.with_storage, saving.without_storage))
    finding = f"This day cannot be served {how}" if certain else f"No schedule was found that serves this day {how}"
    doubt = "" if certain else " It is not proven that none exists."
    return f"{because(finding, shortfall_phrase(unserved.shortfalls))}.{doubt}"
