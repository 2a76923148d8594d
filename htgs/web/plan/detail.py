"""What stands behind the answer: the audit, the bound, the parts of the cost and how it was found."""

from typing import Any

import dash_mantine_components as dmc
from dash import html
from dash.development.base_component import Component

from htgs.audit import AuditReport
from htgs.charts.water import volume_words
from htgs.schedule import Schedule
from htgs.solver.settings import Settings
from htgs.store import Run
from htgs.studies.ledger import Line, as_written
from htgs.studies.summary import RunSummary
from htgs.text import NEGLIGIBLE_MONEY, amount, margin, money, number, quantity
from htgs.web.components import bullet_list, card, data_table, fold, icon, notice, term
from htgs.web.plan import settings
from htgs.web.plan.actions import PROVE_TIGHTER, STOP_PROVING

_MOST_WARNINGS = 2  # more are folded away


def prove_button() -> Component:
    return html.Button("Prove it tighter", id=PROVE_TIGHTER, className="quiet-button")


def proof(run: Run, checked: Run | None, warnings: list[str], active: bool, mine: bool) -> list[Component]:
    """The audit's verdict, the bound and any doubts. `checked` is the run that this one proves tighter."""
    schedule, currency = run.schedule, run.scenario.currency
    assert schedule is not None
    words: list[Any] = [html.B(["The ", term("audit"), " found every rule kept."])]
    if schedule.lower_bound is not None:
        words.append(f" No schedule can cost less than {money(schedule.lower_bound, currency, exact=True)}.")
    if checked and checked.schedule and not active:
        words.append(f" {_check_finding(checked.schedule, schedule, currency)}")
    if schedule.stopped_early:
        words.append(" The search was ended by its time limit.")
    lines = [html.Div([icon("good"), html.Span(words), _way_on(run, active, mine)], id="audit", className="proof")]
    doubts: list[Component] = [
        html.Div([icon("warning"), html.Span(text)], className="proof doubt") for text in warnings
    ]
    if rest := warnings[_MOST_WARNINGS:]:
        doubts[_MOST_WARNINGS:] = [fold(f"{len(rest)} more to know", bullet_list(rest))]
    return [*lines, html.Div(doubts, id="warnings", className="stack tight")]


def _way_on(run: Run, active: bool, mine: bool) -> Component | None:
    if not active:
        schedules = [run.schedule, run.saving and run.saving.without_storage]
        settled = all(each.gap == 0 for each in schedules if each and each.feasible)
        return None if settled or run.checks else prove_button()
    if not (run.answered and run.settings.method == "hybrid"):
        return None
    stop = html.Button("Stop and keep this", id=STOP_PROVING, className="quiet-button") if mine else None
    return html.Span([dmc.Loader(size=12), "Closing the margin", stop], id="proving")


def _check_finding(before: Schedule, after: Schedule, currency: str | None) -> str:
    if before.total_cost is None:
        return "The exact solver found this schedule, where the first search had found none."
    gain = before.total_cost - (after.total_cost or 0)
    found = f"a schedule {money(gain, currency)} cheaper" if gain >= NEGLIGIBLE_MONEY else "no cheaper schedule"
    if before.gap and after.gap is not None and margin(after.gap) != margin(before.gap):
        return (
            f"The exact solver found {found}, and narrowed the margin from {margin(before.gap)} to {margin(after.gap)}."
        )
    return f"The exact solver found {found}."


def failed_audit(report: AuditReport) -> Component:
    advice = html.P("Its cost is not shown. Press Run with another seed, and tell whoever looks after this program.")
    return notice("error", "The audit finds broken rules in this schedule", bullet_list(report.violations), advice)


def limits(summary: RunSummary) -> Component | None:
    if not summary.limits:
        return None
    sentences = bullet_list(limit.sentence for limit in sorted(summary.limits, key=lambda limit: not limit.binds))
    note = "The worth of easing one is its shadow price: it holds for a small step, with the same units running."
    return html.Div(card("Limits", sentences, note=note), id="limits")


def cost_table(run: Run, summary: RunSummary) -> Component:
    scenario, energy = run.scenario, summary.mwh_by_fuel
    burnt = {fuel.name: quantity(summary.fuel_burnt.get(fuel.name, 0), fuel.unit) for fuel in scenario.fuels}
    lines = as_written([Line(label, cost) for label, cost in summary.costs.items()])
    has_shares = summary.total_cost > 0 and all(line.amount >= 0 for line in lines)

    def row(label: str, cost: float, mwh: float | None, fuel: str) -> list[str]:
        share = f"{number(100 * cost / summary.total_cost, 1)}%" if has_shares else "–"
        cells = [label, money(cost, scenario.currency, exact=True), share, "" if mwh is None else amount(mwh)]
        return cells + [fuel] * bool(burnt)

    rows = [row(line.label, line.amount, energy.get(line.label), burnt.get(line.label, "")) for line in lines]
    rows.append(row("Total cost", summary.total_cost, sum(energy.values()), ""))
    head = ["Part", "Cost", "Share", "Energy (MWh)"] + ["Fuel burnt"] * bool(burnt)
    spilt = [
        (summary.spill_1000m3, volume_words(summary.spill_1000m3)),
        (summary.spill_mwh, quantity(summary.spill_mwh, "MWh")),
    ]
    spill = f": {' and '.join(words for size, words in spilt if size >= 0.01) or 'none'}. "
    curtailed = f": {amount(summary.curtailed_mwh)} MWh." if summary.curtailed_mwh >= 0.01 else ": none."
    unused = html.Div(
        [f"Starts: {summary.starts}. ", term("spill", "Spill"), spill, term("curtailment", "Curtailment"), curtailed],
        className="note",
    )
    table = html.Div(data_table(head, rows, "The parts of the cost"), id="cost-parts", className="with-total")
    return card(
        "Where the money goes",
        table,
        unused,
        note="A fuel's line holds all the running costs of its units. "
        "Water and prescheduled output, such as nuclear, count as free.",
    )


def search_fold(run: Run, convergence: list[Component]) -> Component:
    unusual = settings.differences(Settings(method=run.settings.method, seed=run.settings.seed), run.settings)
    how = ", ".join([settings.METHODS[run.settings.method], f"seed {run.settings.seed}", *unusual])
    return fold(
        "How this schedule was found", html.P(f"{how}. Solved by htgs {run.version}.", className="note"), *convergence
    )
