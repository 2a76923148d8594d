"""What stands behind the answer: the audit, the bound, the parts of the cost and how it was found."""

import dash_mantine_components as dmc
from dash import html
from dash.development.base_component import Component

from htgs.audit import AuditReport
from htgs.charts.water import volume_words
from htgs.scenario import Scenario
from htgs.schedule import Schedule
from htgs.solver.settings import Settings
from htgs.store import Run
from htgs.studies.summary import FuelSummary, RunSummary
from htgs.text import amount, kind_label, margin, money, number
from htgs.web.components import bullet_list, card, data_table, fold, notice, term
from htgs.web.plan import settings
from htgs.web.plan.actions import CHECK_EXACTLY


def check_button() -> Component:
    return dmc.Button("Check with the exact solver", id=CHECK_EXACTLY, variant="default", size="xs")


def proof(run: Run, checked: Run | None) -> Component:
    """The audit's verdict and the bound, for a schedule that passed. `checked` is the run that this one checks."""
    schedule, currency = run.schedule, run.scenario.currency
    assert schedule is not None
    words = []
    if schedule.lower_bound is not None:
        words.append(f"No schedule can cost less than {money(schedule.lower_bound, currency, exact=True)}.")
    if checked and checked.schedule:
        words.append(_check_finding(checked.schedule, schedule, currency))
    if schedule.stopped_early:
        words.append("The search was ended by its time limit.")
    verdict = notice("good", ["The ", term("audit"), " found every rule kept"], " ".join(words))
    settled = schedule.gap == 0 or run.checks
    return html.Div([verdict, None if settled else check_button()], id="audit", className="proof")


def _check_finding(before: Schedule, after: Schedule, currency: str | None) -> str:
    if before.total_cost is None:
        return "The exact solver found this schedule, where the first search had found none."
    gain = before.total_cost - (after.total_cost or 0)
    found = f"a schedule {money(gain, currency)} cheaper" if gain >= 0.005 else "no cheaper schedule"
    if before.gap and after.gap is not None and margin(after.gap) != margin(before.gap):
        return (
            f"The exact solver found {found}, and narrowed the margin from {margin(before.gap)} to {margin(after.gap)}."
        )
    return f"The exact solver found {found}."


def failed_audit(report: AuditReport) -> Component:
    advice = html.P("Its cost is not shown. Press Run with another seed, and tell whoever looks after this program.")
    return notice("error", "The audit finds broken rules in this schedule", bullet_list(report.violations), advice)


def cost_parts(scenario: Scenario, summary: RunSummary) -> Component:
    def row(label: str, fuel: FuelSummary) -> list[str]:
        costs = (fuel.total_cost, fuel.fuel_cost, fuel.start_cost, fuel.stop_cost)
        share = f"{number(100 * fuel.total_cost / summary.total_cost, 1)}%" if summary.total_cost > 0 else "–"
        total, *parts = (money(cost, scenario.currency, exact=True) for cost in costs)
        return [label, total, share, *parts, number(fuel.starts), number(fuel.energy_mwh, 1 if energy < 1000 else 0)]

    energy = sum(fuel.energy_mwh for fuel in summary.fuels.values())
    whole = FuelSummary(energy, summary.fuel_cost, summary.start_cost, summary.stop_cost, summary.starts)
    rows = [*(row(kind_label(kind), fuel) for kind, fuel in summary.fuels.items()), row("All thermal units", whole)]
    head = ["Fuel", "Total", "Share", "Running cost", "Start cost", "Stop cost", "Starts", "Energy (MWh)"]
    spill = f": {volume_words(summary.spill_1000m3)}. " if summary.spill_1000m3 >= 0.01 else ": none. "
    curtailed = f": {amount(summary.curtailed_mwh)} MWh." if summary.curtailed_mwh >= 0.01 else ": none."
    unused = html.Div([term("spill", "Spill"), spill, term("curtailment", "Curtailment"), curtailed], className="note")
    table = html.Div(data_table(head, rows, "The parts of the cost"), id="cost-parts", className="with-total")
    return card("Where the money goes", table, unused, note="Water and prescheduled output cost nothing.")


def search_fold(run: Run, convergence: list[Component]) -> Component:
    unusual = settings.differences(Settings(method=run.settings.method, seed=run.settings.seed), run.settings)
    how = ", ".join([settings.METHODS[run.settings.method], f"seed {run.settings.seed}", *unusual])
    return fold(
        "How this schedule was found", html.P(f"{how}. Solved by htgs {run.version}.", className="note"), *convergence
    )
