"""Where a what-if changes several inputs: what each would cost alone, and what they add by acting together."""

from collections.abc import Iterator, Sequence

from htgs import solver
from htgs.scenario import Scenario
from htgs.scenario.adjust import Adjustments, apply, describe
from htgs.schedule import Schedule
from htgs.solver.settings import OnProgress, Settings
from htgs.studies.baseline import Baseline, in_brief
from htgs.studies.differences import input_differences
from htgs.studies.ledger import Line
from htgs.studies.progress import part_of

MOST_CHANGES = 8  # each takes a solve


def single_changes(baseline: Baseline, base: Scenario, adjustments: Adjustments) -> list[tuple[str, Scenario]]:
    """Each change in words, with the baseline's day after that change alone. Edited tables count as one."""
    edited = input_differences(baseline.base, base)
    days = [(in_brief(edited), apply(base, baseline.adjustments))] if edited else []
    for step in _steps(baseline.adjustments, adjustments):
        if words := describe(baseline.base, step, since=baseline.adjustments):
            days.append((words[0], apply(baseline.base, step)))
    return days


def _steps(before: Adjustments, after: Adjustments) -> Iterator[Adjustments]:
    for key in before.sliders | after.sliders:
        rest = {other: value for other, value in before.sliders.items() if other != key}
        yield before.model_copy(update={"sliders": rest | {key: after.sliders[key]} if key in after.sliders else rest})
    for field in ("units_out", "units_back", "trips"):
        old, new = getattr(before, field), getattr(after, field)
        yield from (before.model_copy(update={field: [*old, each]}) for each in new if each not in old)
        for gone in (each for each in old if each not in new):
            yield before.model_copy(update={field: [each for each in old if each != gone]})


def costs_alone(
    days: Sequence[Scenario], start: Schedule, settings: Settings, progress: OnProgress | None = None
) -> list[float | None]:
    """None for a day that is not served. Each search starts from the baseline's schedule."""
    costs = []
    for place, day in enumerate(days):
        part = part_of(progress, place / len(days), (place + 1) / len(days), f"Change {place + 1} of {len(days)}")
        costs.append(solver.solve(day, settings, part, None if settings.method == "paper" else start).total_cost)
    return costs


def share_lines(labels: Sequence[str], costs: Sequence[float | None], before: float, after: float) -> list[Line]:
    """They add up to `after` less `before`."""
    alone = [Line(label, cost - before) for label, cost in zip(labels, costs, strict=True) if cost is not None]
    rest = "Acting together" if len(alone) == len(labels) else "Acting together, and changes not served alone"
    return [*alone, Line(rest, after - before - sum(line.amount for line in alone))]
