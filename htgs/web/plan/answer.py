"""The answer in one sentence and a row of figures."""

import dash_mantine_components as dmc
from dash import dcc, html
from dash.development.base_component import Component

from htgs.scenario import Scenario
from htgs.schedule import Schedule
from htgs.store import Run
from htgs.studies.comparison import ComparedRun, compare
from htgs.studies.saving import StorageSaving
from htgs.studies.summary import RunSummary
from htgs.text import amount, margin, money
from htgs.web.components import aria_label, chips, term, tile
from htgs.web.jobs import Status
from htgs.web.links import compare_href


def cost_sentence(scenario: Scenario, schedule: Schedule) -> list[str | Component]:
    subject = "This day costs" if 23 <= scenario.hours <= 25 else "This schedule costs"
    opening: list[str | Component] = [f"{subject} ", html.B(money(schedule.total_cost or 0, scenario.currency))]
    if schedule.lower_bound is None:
        return [*opening, ". "]
    if schedule.gap is None:
        above = money((schedule.total_cost or 0) - schedule.lower_bound, scenario.currency)
    else:
        above = margin(schedule.gap)
    proof = ", proven to be the " if schedule.gap == 0 else f", at most {above} above the "
    return [*opening, proof, term("cheapest possible"), ". "]


def cost_tile(scenario: Scenario, summary: RunSummary) -> Component:
    rounded, exact = (money(summary.total_cost, scenario.currency, exact=exact) for exact in (False, True))
    return tile(
        term("total cost", "Total cost"),
        rounded,
        "Fuel, starts and stops" if exact == rounded else exact,
        id="total-cost",
    )


def saving_tile(scenario: Scenario, saving: StorageSaving | None) -> Component:
    label = _saving_label()
    if saving is None:
        return tile(label, "None", "No pumped storage in service", id="storage-saving")
    if saving.saving is None:
        proven = saving.without_storage.proven_infeasible
        finding = "The day is not served without it" if proven else "No schedule was found without it"
        return tile(label, "Needed" if proven else "Likely needed", finding, id="storage-saving")
    note = "Against the day without it"
    if saving.saving_low is not None and saving.saving_high is not None:
        low, high = (money(limit, scenario.currency) for limit in (saving.saving_low, saving.saving_high))
        note = note if low == high else f"{low} to {high}"
    tone = "better" if saving.saving > 0 else "worse" if saving.saving < 0 else None
    return tile(label, money(saving.saving, scenario.currency), note, id="storage-saving", tone=tone)


def pending_saving_tile(status: Status, working: bool) -> Component:
    if not working:
        return tile(_saving_label(), "–", "Not worked out")
    bar = dmc.Progress(value=round(100 * (status.fraction or 0)), **aria_label("Working out the saving"))
    note = status.message if status.state == "waiting" else "Scheduling the day without it…"
    return tile(_saving_label(), html.Div(bar, className="tile-progress"), note)


def _saving_label() -> Component:
    return term("saving", "Storage saving")


def other_tiles(scenario: Scenario, summary: RunSummary) -> list[Component]:
    per_mwh = "–" if summary.cost_per_mwh is None else money(summary.cost_per_mwh, scenario.currency)
    spare = f"{amount(summary.least_reserve_margin_mw)} MW"
    return [
        tile("Cost per MWh", per_mwh, f"For {amount(summary.load_mwh)} MWh of load"),
        tile(
            term("reserve surplus", "Reserve surplus"),
            spare,
            f"At its least, in hour\N{NO-BREAK SPACE}{summary.least_reserve_hour}",
        ),
    ]


def difference(before: Run | None, run: Run) -> Component | None:
    """What a what-if did to the cost."""
    if not (before and before.schedule and run.schedule) or before.id == run.id:
        return None
    sides = [
        ComparedRun("the run before it", before.scenario, before.schedule, settings=before.settings),
        ComparedRun("This run", run.scenario, run.schedule, settings=run.settings),
    ]
    contrast = compare(sides).contrasts[0]
    if not contrast.inputs and run.schedule.total_cost == before.schedule.total_cost:
        return None
    rise = (run.schedule.total_cost or 0) - (before.schedule.total_cost or 0)
    unclear = contrast.within_margin or contrast.caveats or not rise
    tone = "" if unclear else "worse" if rise > 0 else "better"
    words = html.Div([html.B(contrast.verdict, className=tone), chips(contrast.inputs, most=6)], className="row")
    return html.Div([words, dcc.Link("See what differs", href=compare_href([before.id, run.id]))], id="difference")
