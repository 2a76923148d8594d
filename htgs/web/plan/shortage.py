"""A day that falls short: when, by how many MWh, and what was found to serve it."""

from typing import Any

import dash_mantine_components as dmc
from dash import ALL, Dash, Input, Output, State, ctx, html, no_update
from dash.development.base_component import Component
from dash.exceptions import PreventUpdate

from htgs.charts.run import run_charts
from htgs.charts.system import unserved_chart
from htgs.errors import InputError
from htgs.scenario.adjust import parse_adjustments
from htgs.schedule import Schedule
from htgs.store import Refusal, Run
from htgs.studies.comparison import lack_phrase
from htgs.text import amount, hour_ranges, money
from htgs.web import ids
from htgs.web.components import bullet_list, card, chart_card, chart_cards, chart_theme, chips, notice
from htgs.web.hosting import current_jobs, current_owner, current_store
from htgs.web.links import run_href
from htgs.web.plan import baseline, settings
from htgs.web.plan.actions import PROBLEM
from htgs.web.studies.following import Following, Needed

_UNSERVED, _REMEDIES = "unserved", "remedies"
_VISIBLE_MW = 1e-3
_IDEAS = {
    "supply": ["lower the load", "put units back in service"],
    "reserve": ["lower the reserve", "lower the load", "put units back in service"],
    "surplus": ["raise the load", "let solar or wind be curtailed", "free a unit that must run"],
    "water": ["raise the inflow", "lower the reservoir's final volume"],
    "flood": ["lower the inflow", "let the plant spill more"],
    "unit": ["change that unit's status or initial state"],
    "limit": ["ease that limit"],
    "outage": ["move or shorten that outage"],
    "energy": ["lower that store's final level or required output"],
}


def infeasible_notice(schedule: Schedule) -> Component:
    title = "This day cannot be served" if schedule.proven_infeasible else "No way to serve this day was found"
    short = [each for each in schedule.shortfalls if each.kind in ("supply", "reserve")]
    reasons, when = schedule.shortfalls, None
    if len({each.hour for each in short}) > 1:
        # Hidden once the unserved load is measured, since that may place it in other hours.
        when = html.P(f"It is {lack_phrase(short)}.", className="first-finding")
        reasons = [each for each in reasons if each not in short]
    return notice("error", title, html.P(schedule.infeasible_verdict), when, bullet_list(reasons) if reasons else None)


def unchecked_ideas(schedule: Schedule) -> str:
    ideas = dict.fromkeys(idea for each in schedule.shortfalls for idea in _IDEAS[each.kind])
    return ", or ".join(ideas or _IDEAS["supply"])


def findings(run: Run) -> Component:
    """They are worked out when the page is first seen."""
    return _FOLLOWING.layout({"run": run.id, "priced": bool(run.schedule and run.schedule.feasible)})


def _needs(question: Any) -> list[Needed]:
    if not isinstance(question, dict):
        return []
    run_id = str(question.get("run"))

    def asked() -> dict[str, Any]:
        run = current_store().get(run_id)
        return {"base": run.base.to_dict(), "adjustments": run.adjustments.to_dict()}

    remedies = Needed("Looking for a remedy", run_id, _REMEDIES, asked)
    return [remedies] if question.get("priced") else [Needed("Measuring the shortfall", run_id, _UNSERVED), remedies]


def _result(run: Run, key: str) -> dict[str, Any] | None:
    saved = current_store().study(run.id, key)
    return saved.result if saved else None


def _draw(question: Any) -> list[Component | None]:
    run = current_store().get(question.get("run") if isinstance(question, dict) else None)
    if run.schedule is None:
        return []
    unserved, remedies = _result(run, _UNSERVED), _result(run, _REMEDIES)
    what_to_do = None if remedies is None else _remedies(run, run.schedule, remedies["remedies"])
    if unserved is None:
        return [what_to_do]
    theme, mw = chart_theme(beside_inputs=True), unserved["mw"]
    if mw is None:
        return [what_to_do, *chart_cards(run_charts(run.scenario, run.schedule, theme=theme), "{}-chart")]
    hours = [hour for hour, shed in enumerate(mw, 1) if shed > _VISIBLE_MW]
    if not hours:
        words = "A second search served this day in full. Press Prove it tighter, or run it with another seed."
        return [notice("info", words), what_to_do]
    figure = html.B(f"{amount(sum(mw))} MWh", id="unserved-energy", className="worse")
    finding: list[Any] = [figure, f" of load would go unserved, in {hour_ranges(hours)}."]
    note = (
        "The least shedding found that keeps every other rule, the reserve included. "
        "Hydro and storage could move some of it between hours."
    )
    chart = chart_card("Unserved load", unserved_chart(mw, theme), name="shortfall-chart", note=note)
    return [html.P(finding, className="finding large"), what_to_do, chart]


def _remedies(run: Run, schedule: Schedule, remedies: list[dict[str, Any]]) -> Component:
    if not remedies:
        ideas = f"No single change that was tried serves this day. Not checked: {unchecked_ideas(schedule)}."
        return html.Div(card("What to do", html.P(ideas)), id="remedies")
    rows = []
    for place, remedy in enumerate(remedies):
        outcome = "All load is served, with reserve still short," if remedy["reserve_short"] else "The day is served"
        words = html.Span(f"{outcome} for about {money(remedy['cost'], run.scenario.currency)}.", className="muted")
        button = dmc.Button("Run this", id={"remedy": place}, variant="light", size="xs")
        rows.append(
            html.Div([html.Div([chips(remedy["changes"]), words], className="row"), button], className="remedy")
        )
    note = "Any one of these will do. Each was checked by scheduling the day with it."
    return html.Div(card("What to do", *rows, note=note), id="remedies")


_FOLLOWING = Following("shortage", _needs, _draw)


def register(app: Dash) -> None:
    _FOLLOWING.register(app)

    @app.callback(
        Output(ids.URL, "href", allow_duplicate=True),
        Output(PROBLEM, "children", allow_duplicate=True),
        Input({"remedy": ALL}, "n_clicks"),
        State(ids.RUN, "data"),
        State(baseline.CHOICE, "value"),
        prevent_initial_call=True,
    )
    def run_remedy(clicks: list[Any], run_id: Any, choice: Any) -> tuple[Any, Any]:
        if not any(clicks):
            raise PreventUpdate
        try:
            run = current_store().get(run_id)
            offered = dict(enumerate((_result(run, _REMEDIES) or {}).get("remedies", [])))
            if (remedy := offered.get(ctx.triggered_id["remedy"])) is None:
                raise PreventUpdate
            question = run.base, parse_adjustments(remedy["adjustments"], run.base), settings.for_form(run)
            new_id = current_jobs().submit(
                current_owner(), *question, baseline=baseline.for_question(choice, *question)
            )
        except (InputError, Refusal) as error:
            return no_update, notice("error", "The run was not started", str(error))
        return run_href(new_id), no_update
