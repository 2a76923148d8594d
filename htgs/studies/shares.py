"""Where a what-if changes several inputs: what each would cost alone, and what they add by acting together."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from htgs import solver
from htgs.audit import audit
from htgs.errors import InputError
from htgs.scenario import Scenario, parse_scenario
from htgs.scenario.adjust import Adjustments, apply, describe
from htgs.schedule import Schedule
from htgs.solver.settings import OnProgress, Settings
from htgs.studies.baseline import Baseline, in_brief
from htgs.studies.differences import input_differences
from htgs.studies.findings import Cell, Findings, Listing, in_money
from htgs.studies.ledger import Line
from htgs.studies.progress import part_of
from htgs.text import NEGLIGIBLE_MONEY, capitalised, money

MOST_CHANGES = 8  # each takes a solve
METHOD = (
    "Each change is made alone to the baseline, and the day scheduled again. Acting together is what remains; it "
    "also takes up the solver's margins."
)


@dataclass(frozen=True)
class Shares:
    name: str
    baseline_name: str
    currency: str | None
    baseline_cost: float
    total_cost: float
    alone: list[tuple[str, float | None]]  # each change, and the day's cost with it alone; None if that is not served
    shortage: float = 0  # the part of the whole difference that is the price of shortage

    @property
    def lines(self) -> list[Line]:
        """They add up to the difference from the baseline."""
        served = [(words, cost) for words, cost in self.alone if cost is not None]
        lines = [Line(capitalised(words), cost - self.baseline_cost) for words, cost in served]
        rest = "Acting together" if served == self.alone else "Acting together, and changes not served alone"
        return [*lines, Line(rest, self.total_cost - self.baseline_cost - sum(line.amount for line in lines))]

    def to_dict(self) -> dict[str, Any]:
        shares = [{"change": line.label, "amount": line.amount} for line in self.lines]
        return {"format": 1, "baseline_cost": self.baseline_cost, "total_cost": self.total_cost, "shares": shares}


def cost_shares(
    baseline: Scenario, scenario: Scenario, settings: Settings | None = None, progress: OnProgress | None = None
) -> Shares:
    """Each key or table in which `scenario` differs from `baseline` counts as one change."""
    if (baseline.currency, baseline.hours) != (scenario.currency, scenario.hours):
        raise InputError("Shares need two days with the same hours and the same currency.")
    changes = list(_by_key(baseline, scenario))
    settings, share = settings or Settings(), 1 / (len(changes) + 2)
    planned = solver.solve(baseline, settings, part_of(progress, 0, share, "The baseline"))
    if planned.total_cost is None:
        raise InputError("The baseline is not served, so there is no difference to share out.")
    costs = costs_alone([day for _, day in changes], planned, settings, part_of(progress, share, 1 - share, "Alone"))
    start = None if settings.method == "paper" else planned
    together = solver.solve(scenario, settings, part_of(progress, 1 - share, 1, "The what-if"), start)
    if together.total_cost is None:
        raise InputError("The what-if is not served, so there is no difference to share out.")
    alone = [(words, cost) for (words, _), cost in zip(changes, costs, strict=True)]
    shortage = audit(scenario, together).shortage_cost - audit(baseline, planned).shortage_cost
    return Shares(
        scenario.name, baseline.name, scenario.currency, planned.total_cost, together.total_cost, alone, shortage
    )


def _by_key(baseline: Scenario, scenario: Scenario) -> Iterator[tuple[str, Scenario]]:
    for key in Scenario.model_fields:
        day = baseline.model_copy(update={key: getattr(scenario, key)})
        if day == baseline:
            continue
        try:
            day = parse_scenario(day.to_dict())
        except InputError as error:
            raise InputError(f"The change of {key} cannot be made alone, so it has no share. {error}") from None
        if words := input_differences(baseline, day):
            yield in_brief(words), day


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


def share_findings(shares: Shares) -> Findings:
    currency, lines, rise = shares.currency, shares.lines, shares.total_cost - shares.baseline_cost
    largest = max(lines, key=lambda line: abs(line.amount))
    headline = (
        f"The cost differs by {money(rise, currency, signed=True)} from baseline “{shares.baseline_name}”. "
        f"{largest.label} has the largest share: {money(largest.amount, currency, signed=True)}."
    )
    remarks = [
        f"The day is not served with this change alone: {words}." for words, cost in shares.alone if cost is None
    ]
    if abs(shares.shortage) >= NEGLIGIBLE_MONEY:
        remarks.append(f"Of the difference, {money(shares.shortage, currency, signed=True)} is priced shortage.")
    costs = [cost for _, cost in shares.alone if cost is not None]
    rows: list[list[Cell]] = [
        ["Baseline", None, shares.baseline_cost],
        *([line.label, line.amount, cost] for line, cost in zip(lines, [*costs, None], strict=True)),
        ["All the changes", rise, shares.total_cost],
    ]
    headings = ["Change", in_money("Difference", currency), in_money("The day's cost", currency)]
    listing = Listing("The shares", headings, rows, METHOD)
    return Findings("Each change's share", shares.name, headline, remarks, listings=[listing])
