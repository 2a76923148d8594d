"""Two to seven runs side by side, each set against one baseline."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain, count

from htgs.errors import InputError
from htgs.scenario import Scenario
from htgs.solver.settings import Settings
from htgs.studies.differences import input_differences
from htgs.studies.findings import counted_shortage, lack_phrase
from htgs.studies.ledger import Line
from htgs.studies.measures import COST_BY_FUEL, COST_PER_MWH, TOTAL_COST, ComparedRun, Measure, measure
from htgs.text import NEGLIGIBLE_MONEY, amount, because, money, number

__all__ = ["FEWEST_RUNS", "MOST_RUNS", "ComparedRun", "Comparison", "Contrast", "Measure", "compare"]

FEWEST_RUNS, MOST_RUNS = 2, 7
_LONGEST_QUALIFIER = 40  # characters of input differences that may tell two runs of one name apart
_MOST_CAUSES = 3
_METHODS = {
    "hybrid": "the hybrid method",
    "ga": "the genetic algorithm",
    "paper": "the paper's algorithm",
    "exact": "the exact solver",
}


@dataclass(frozen=True)
class Contrast:
    """One run against the baseline."""

    index: int  # of the run
    label: str
    inputs: list[str]
    verdict: str
    within_margin: bool
    caveats: list[str]  # where the two do not compare
    cost_steps: list[Line] | None  # from the baseline's cost to this run's; None where costs do not compare
    why: str | None  # the largest of those steps, in a sentence


@dataclass(frozen=True)
class Comparison:
    runs: list[ComparedRun]
    baseline: int
    headline: str
    contrasts: list[Contrast]
    measures: list[Measure]

    def measure(self, label: str) -> Measure:
        return _row(self.measures, label)

    def contrast(self, index: int) -> Contrast:
        return next(contrast for contrast in self.contrasts if contrast.index == index)


def compare(runs: Sequence[ComparedRun], baseline: int = 0) -> Comparison:
    """Raises InputError unless there are two to seven runs, the baseline among them."""
    if not FEWEST_RUNS <= len(runs) <= MOST_RUNS:
        raise InputError(f"A comparison takes {FEWEST_RUNS} to {MOST_RUNS} runs, not {len(runs)}.")
    if not 0 <= baseline < len(runs):
        raise InputError("The baseline must be one of the runs that are compared.")
    labelled = _distinctly_labelled(runs)
    measures = list(measure(labelled, baseline))
    contrasts = [_contrast(labelled, index, measures) for index in range(len(runs)) if index != baseline]
    headline = contrasts[0].verdict if len(contrasts) == 1 else _range_headline(labelled, measures)
    return Comparison(labelled, baseline, headline + _priced_shortage(labelled), contrasts, measures)


def _distinctly_labelled(runs: Sequence[ComparedRun]) -> list[ComparedRun]:
    """Runs of one name are told apart by their what-ifs, then by how they differ from the first, then by a number."""
    names = [run.label for run in runs]
    labels = [_qualified(run.label, run.what_ifs) if names.count(run.label) > 1 else run.label for run in runs]
    for place, run in enumerate(runs):
        if (first := labels.index(labels[place])) != place:
            in_words = _qualified(run.label, [*run.what_ifs, *_differences(runs[first], run)])
            numbered = (f"{labels[place]} ({serial})" for serial in count(2))
            labels[place] = next(label for label in chain([in_words], numbered) if label not in labels)
    return [replace(run, label=label) for run, label in zip(runs, labels, strict=True)]


def _qualified(label: str, phrases: Sequence[str]) -> str:
    words = ", ".join(phrases)
    if len(words) > _LONGEST_QUALIFIER:
        words = f"{phrases[0]} and {len(phrases) - 1} more" if len(phrases[0]) <= _LONGEST_QUALIFIER else ""
    return f"{label} ({words})" if words else label


def _differences(base: ComparedRun, run: ComparedRun) -> list[str]:
    return [*input_differences(base.scenario, run.scenario), *_settings_differences(base.settings, run.settings)]


def _settings_differences(before: Settings | None, after: Settings | None) -> Iterator[str]:
    if before is None or after is None:
        return
    if before.method != after.method:
        yield f"solved by {_METHODS[after.method]}"
    if before.seed != after.seed:
        yield f"seed {after.seed} in place of {before.seed}"
    if before.model_dump(exclude={"method", "seed"}) != after.model_dump(exclude={"method", "seed"}):
        yield "other solver settings"


def _row(measures: list[Measure], label: str) -> Measure:
    return next(row for row in measures if row.label == label)


def _contrast(runs: list[ComparedRun], index: int, measures: list[Measure]) -> Contrast:
    total = _row(measures, TOTAL_COST)
    base, run = runs[total.baseline], runs[index]
    cost = total if base.scenario.hours == run.scenario.hours else _row(measures, COST_PER_MWH)
    steps = [Line(row.label, row.differences[index] or 0.0) for row in measures if row.group == COST_BY_FUEL]
    return Contrast(
        index=index,
        label=run.label,
        inputs=_differences(base, run),
        verdict=_verdict(base, run, cost, index),
        within_margin=cost.within_margin(index),
        caveats=list(_caveats(base.scenario, run.scenario)),
        cost_steps=None if total.differences[index] is None else steps,
        why=_why(base, run, steps) if total.differs(index) else None,
    )


def _why(base: ComparedRun, run: ComparedRun, steps: list[Line]) -> str:
    """Steps under a twentieth of the largest go into 'the rest', so that the sentence still adds up."""
    currency, ranked = run.scenario.currency, sorted(steps, key=lambda step: -abs(step.amount))
    named = [step for step in ranked[:_MOST_CAUSES] if abs(step.amount) >= abs(ranked[0].amount) / 20]
    clauses = []
    for step in named:
        mwh = run.mwh_by_fuel.get(step.label, 0) - base.mwh_by_fuel.get(step.label, 0)
        energy = f" ({amount(abs(mwh))} MWh {'more' if mwh > 0 else 'less'})" * (abs(mwh) >= 0.5)
        clauses.append(f"{step.label} {money(step.amount, currency, signed=True)}{energy}")
    if abs(rest := sum(step.amount for step in ranked[len(named) :])) >= NEGLIGIBLE_MONEY:
        clauses.append(f"the rest {money(rest, currency, signed=True)}")
    return f"It comes from {', '.join(clauses[:-1])}{' and ' * (len(clauses) > 1)}{clauses[-1]}."


def _unserved(run: ComparedRun) -> str:
    proven = run.schedule.proven_infeasible
    finding = f"{run.label} cannot be served" if proven else f"No schedule was found for {run.label}"
    return f"{because(finding, lack_phrase(run.schedule.shortfalls))}."


def _priced_shortage(runs: Sequence[ComparedRun]) -> str:
    return "".join(
        counted_shortage(run.label, run.summary.shortage_cost, run.scenario.currency) for run in runs if run.summary
    )


def _verdict(base: ComparedRun, run: ComparedRun, cost: Measure, index: int) -> str:
    per = " per MWh" * (cost.label == COST_PER_MWH)
    if not (base.schedule.feasible and run.schedule.feasible):
        served = [(side, at) for side, at in ((run, index), (base, cost.baseline)) if side.schedule.feasible]
        costs = [f"{side.label} costs {cost.text(at)}{per}." for side, at in served if cost.values[at] is not None]
        return " ".join([*(_unserved(side) for side in (run, base) if not side.schedule.feasible), *costs])
    difference, base_cost = cost.differences[index], cost.values[cost.baseline]
    if difference is None:
        own, other = (money(side.schedule.total_cost or 0, side.scenario.currency) for side in (run, base))
        return f"{run.label} costs {own} and {base.label} {other}; the two do not compare."
    if not cost.differs(index):
        return f"{run.label} costs the same{per} as {base.label}."
    size, way = cost.written(abs(difference), index), "more" if difference > 0 else "less"
    share = f" ({percent_change(difference / abs(base_cost))})" if base_cost else ""
    return f"{run.label} costs {size} {way}{per} than {base.label}{share}.{_margin_note(cost, index)}"


def percent_change(fraction: float) -> str:
    decimals = 1 if abs(fraction) >= 0.01 else 2 if abs(fraction) >= 1e-4 else 4
    return f"{number(100 * fraction, decimals, signed=True)}%"


def _margin_note(cost: Measure, index: int) -> str:
    limits = cost.proven_difference(index)
    if limits is None:
        return " No margin is proven for this difference."
    if not cost.within_margin(index):
        return ""
    low, high = (cost.written(limit, index, signed=True) for limit in limits)
    return (
        " That is too close to tell, being smaller than the solver's proven margin: "
        f"the true difference lies between {low} and {high}."
    )


def _caveats(base: Scenario, day: Scenario) -> Iterator[str]:
    if base.currency != day.currency:
        own, other = (side.currency or "no named currency" for side in (day, base))
        yield f"Its money is in {own} and the baseline's in {other}, so costs are shown but not subtracted."
    if base.hours != day.hours:
        yield (
            f"It covers {day.hours} h and the baseline {base.hours} h, so totals are shown but not subtracted, "
            "and hourly differences cover the hours that both have."
        )
    base_units, units = ({unit.name for unit in side.thermal} for side in (base, day))
    if base_units != units:
        yield (
            "The fleets differ. A thermal unit that only one of them has counts as off in the other."
            if base_units & units
            else "The fleets share no thermal unit, so they compare by fuel but not unit by unit."
        )


def _range_headline(runs: list[ComparedRun], measures: list[Measure]) -> str:
    one_horizon = len({run.scenario.hours for run in runs}) == 1
    cost, per = (_row(measures, TOTAL_COST), "") if one_horizon else (_row(measures, COST_PER_MWH), " per MWh")
    costs = {index: value for index, value in enumerate(cost.values) if value is not None}
    sentences = [_unserved(run) for run in runs if not run.schedule.feasible]
    if len({cost.currencies[index] for index in costs}) > 1:
        sentences.insert(0, "These runs are not all in one currency, so they cannot be ranked by cost.")
    elif costs:
        cheapest, dearest = min(costs, key=costs.__getitem__), max(costs, key=costs.__getitem__)
        spread = replace(cost, baseline=cheapest, comparable=[True] * len(runs))
        if not spread.differs(dearest):
            ranking = f"Every run that is served costs {cost.text(cheapest)}{per}."
        else:
            ranking = (
                f"{runs[dearest].label} costs most, {cost.text(dearest)}{per}, "
                f"and {runs[cheapest].label} least, {cost.text(cheapest)}{per}."
            ) + " That spread is smaller than the solver's proven margin." * spread.within_margin(dearest)
        sentences.insert(0, ranking)
    return " ".join(sentences) or "These runs cover different hours and have no load, so their costs do not compare."
