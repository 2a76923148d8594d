"""A run's findings and headline figures, for the terminal, the workbook and the report alike."""

from dataclasses import dataclass, replace

from htgs.audit import BURNING_PARTS, COST_PARTS
from htgs.scenario import Scenario
from htgs.schedule import Schedule
from htgs.studies.comparison import ComparedRun, Comparison
from htgs.studies.ledger import as_written
from htgs.studies.measures import STORES_SPILL
from htgs.studies.removal import has_storage
from htgs.studies.saving import saving_sentence, subject
from htgs.studies.saving_breakdown import explain_saving
from htgs.studies.summary import RunSummary, shortage_sentence
from htgs.text import margin, money, number, quantity


@dataclass(frozen=True)
class Fact:
    label: str
    value: float  # unrounded
    unit: str
    text: str  # rounded, with its unit


Groups = dict[str, list[Fact]]  # by heading


def findings(run: ComparedRun) -> list[str]:
    """Sentences, the answer first. A feasible schedule must have passed the audit."""
    schedule = run.schedule
    if schedule.total_cost is None or not schedule.feasible:
        causes_first = sorted(schedule.shortfalls, key=lambda shortfall: shortfall.plant is None)
        return [schedule.infeasible_verdict, *map(str, causes_first)]
    summary, shortage = run.summary, run.summary and shortage_sentence(run.scenario, run.summary.report)
    cost, proof = money(schedule.total_cost, run.scenario.currency), _proof(schedule)
    if shortage:
        answer = f"{shortage} That total is {proof}." if proof else shortage
    else:
        answer = (
            f"The schedule costs {cost}, {'which is ' * (schedule.gap == 0)}{proof}."
            if proof
            else f"The schedule costs {cost}."
        )
    return [
        answer,
        f"It keeps every {'other ' * bool(shortage)}rule: an audit has recomputed each rule and the cost.",
        *([*(limit.sentence for limit in summary.limits if limit.binds), *summary.warnings] if summary else []),
        *(["The time limit ended the search, so the seed may not repeat it."] if schedule.stopped_early else []),
    ]


def saving_findings(run: ComparedRun) -> list[str]:
    if run.saving is None:
        return []
    unserved = run.saving.without_storage.shortfalls if run.saving.storage_needed else []
    return [saving_sentence(run.scenario, run.saving), *(f"Without {saving_subject(run)}: {each}" for each in unserved)]


def saving_subject(run: ComparedRun) -> str | None:
    """'pumped storage', or what else was taken away. None if no saving was worked out, or nothing could be."""
    return subject(run.scenario, run.saving.of) if run.saving and has_storage(run.scenario, run.saving.of) else None


def _proof(schedule: Schedule) -> str | None:
    if schedule.gap is None:
        return None
    return (
        f"at most {margin(schedule.gap)} above the cheapest possible"
        if schedule.gap
        else "proven to be the cheapest possible"
    )


def schedule_facts(run: ComparedRun) -> Groups:
    """Nothing for a day that cannot be served."""
    if run.summary is None:
        return {}
    currency = run.scenario.currency
    lines = run.summary.cost_lines
    fuels = lines[: len(lines) - len(_other_costs(run.summary))]
    groups = {
        "Cost": _cost(run.summary, run.schedule, currency),
        "Fuel cost": [_money(line.label, line.amount, currency) for line in fuels],
        "Energy": _energy(run.summary),
        "Fuel burnt and CO₂": _burnt(run.scenario, run.summary),
        "Limits": [_quantity(limit.name, limit.total, limit.unit) for limit in run.summary.limits],
        "Operation": _operation(run.summary),
    }
    return {heading: facts for heading, facts in groups.items() if facts}


def saving_facts(run: ComparedRun) -> Groups:
    """Nothing unless the day has the plant, and is served both with and without it."""
    saving, currency = run.saving, run.scenario.currency
    if saving is None or (breakdown := explain_saving(run.scenario, saving)) is None:
        return {}
    what = saving_subject(run)
    sums = {
        f"Cost without {what}": saving.without_storage.total_cost,
        f"Cost with {what}": saving.with_storage.total_cost,
        "Saving": saving.saving,
        "Of which priced shortage": saving.shortage or None,
        "Proven to be at least": saving.saving_low,
        "Proven to be at most": saving.saving_high,
    }
    taken, taking = ("Charged", "charging") if breakdown.charges else ("Pumped", "pumping")
    prices = {f"Price while {taking}": breakdown.pumping_price, "Price while generating": breakdown.generating_price}
    round_trip = [
        _quantity(taken, breakdown.pumped_mwh, "MWh"),
        _quantity("Generated", breakdown.generated_mwh, "MWh"),
        *(_money(label, price, currency, "/MWh") for label, price in prices.items() if price is not None),
    ]
    if (efficiency := breakdown.round_trip_efficiency) and (ratio := breakdown.break_even_ratio):
        round_trip.append(Fact("Round-trip efficiency", 100 * efficiency, "%", f"{efficiency:.0%}"))
        round_trip.append(Fact("Break-even price ratio", ratio, "", number(ratio, 2)))
    sources = [
        replace(_money(shown.label, shown.amount, currency, signed=True), value=line.amount)
        for line, shown in zip(breakdown.lines, as_written(breakdown.lines), strict=True)
    ]
    groups = {
        f"Saving from {what}" if saving.of else "Pumped-storage saving": [
            _money(label, value, currency) for label, value in sums.items() if value is not None
        ],
        "Where it comes from": sources,
        "The round trip": round_trip if breakdown.round_trip_efficiency else [],
    }
    return {heading: facts for heading, facts in groups.items() if facts}


def about(run: ComparedRun) -> dict[str, str]:
    """Where the run's inputs come from, and how it was solved."""
    unmeasured = run.schedule.feasible and has_storage(run.scenario) and run.saving is None
    lines = {
        "Inputs": run.scenario.notes,
        "Adjustments": f"Changed from the scenario: {', '.join(run.what_ifs)}." if run.what_ifs else None,
        "Solver": _how_solved(run),
        "Pumped storage": "The storage saving was not worked out for this file." if unmeasured else None,
    }
    return {label: words for label, words in lines.items() if words}


def comparison_title(comparison: Comparison) -> str:
    others = comparison.contrasts
    rest = others[0].label if len(others) == 1 else f"{len(others)} other runs"
    return f"{comparison.runs[comparison.baseline].label} and {rest}"


def _how_solved(run: ComparedRun) -> str:
    chosen = run.settings.model_dump(exclude_defaults=True) if run.settings else {}
    if chosen.pop("hydro_profile_mw", None):
        chosen["hydro profile"] = "recorded"
    settings = {"method": run.schedule.method, "seed": run.schedule.seed} | chosen
    words = [f"{key} {value}".replace("_", " ") for key, value in settings.items() if value is not None]
    return f"Solved with {', '.join(words)}." if words else ""


def _money(label: str, value: float, currency: str | None, per: str = "", *, signed: bool = False) -> Fact:
    unit = f"{currency}{per}" if currency else per.replace("/", "per ")
    return Fact(label, value, unit, money(value, currency, exact=True, signed=signed) + per)


def _quantity(label: str, value: float, unit: str) -> Fact:
    return Fact(label, value, unit, quantity(value, unit))


def _other_costs(summary: RunSummary) -> dict[str, float]:
    return {
        label: cost
        for part, label in COST_PARTS.items()
        if part not in BURNING_PARTS and (cost := summary.report.cost(part))
    }


def _cost(summary: RunSummary, schedule: Schedule, currency: str | None) -> list[Fact]:
    sums = {
        "Total cost": summary.total_cost,
        "Fuel": summary.report.cost(*BURNING_PARTS),
        "Starts": summary.report.cost("starts"),
        **_other_costs(summary),
        "No schedule can cost less than": schedule.lower_bound,
    }
    facts = [_money(label, value, currency) for label, value in sums.items() if value is not None]
    if summary.cost_per_mwh is not None:
        facts.append(_money("Cost per MWh of load", summary.cost_per_mwh, currency, "/MWh"))
    return facts


def _energy(summary: RunSummary) -> list[Fact]:
    sources = ((label, sum(mw)) for label, mw in summary.output.labelled())
    load = _quantity("Load", summary.load_mwh, "MWh")
    return [load, *(_quantity(label, mwh, "MWh") for label, mwh in sources if mwh)]


def _burnt(scenario: Scenario, summary: RunSummary) -> list[Fact]:
    burnt = [_quantity(fuel.name, summary.fuel_burnt[fuel.name], fuel.unit) for fuel in scenario.fuels]
    return burnt + [_quantity("CO₂", summary.co2_t, "t")] * bool(summary.co2_t)


def _operation(summary: RunSummary) -> list[Fact]:
    return [
        _quantity("Peak load", summary.peak_load_mw, "MW"),
        _quantity(f"Minimum reserve surplus (hour {summary.min_reserve_hour})", summary.min_reserve_surplus_mw, "MW"),
        _quantity("Unit starts", summary.starts, ""),
        _quantity("Spill", summary.spill_1000m3, "thousand m³"),
        *[_quantity(STORES_SPILL, summary.spill_mwh, "MWh")] * bool(summary.spill_mwh),
        _quantity("Curtailed", summary.curtailed_mwh, "MWh"),
    ]
