"""A day that falls short: when, by how many MWh, and what was found to serve it."""

from collections.abc import Mapping
from typing import Any

import dash_mantine_components as dmc
from dash import ALL, Dash, Input, State, ctx, html
from dash.development.base_component import Component
from dash.exceptions import PreventUpdate

from htgs.charts.run import run_charts
from htgs.charts.studies import charts_of
from htgs.errors import InputError
from htgs.scenario.adjust import parse_adjustments
from htgs.schedule import Schedule
from htgs.store import Run
from htgs.studies.findings import lack_phrase
from htgs.studies.remedies import Remedy, Shortage, shed_in
from htgs.studies.shortage_findings import CHECKED, NO_REMEDY, headline, outcome, unserved_words
from htgs.web import ids
from htgs.web.components import bullet_list, card, chart_cards, chart_theme, chips, notice
from htgs.web.hosting import current_jobs, current_owner, current_store
from htgs.web.plan import baseline, settings
from htgs.web.plan.actions import opening, opening_outputs
from htgs.web.saved import result_of, title_of
from htgs.web.studies import study_view
from htgs.web.studies.following import Following, Needed, Question

_SHORTAGE, _UNSERVED, _REMEDIES = "shortage", "unserved", "remedies"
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


def _needs(question: Question) -> list[Needed]:
    run_id = question.get("run")

    def asked() -> dict[str, Any]:
        run = current_store().get(run_id)
        return {"base": run.base.to_dict(), "adjustments": run.adjustments.to_dict()}

    remedies = Needed("Looking for a remedy", run_id, _REMEDIES, asked)
    return [remedies] if question.get("priced") else [Needed("Measuring the shortfall", run_id, _UNSERVED), remedies]


def _shortage(run: Run, schedule: Schedule) -> Shortage:
    """As much of it as is worked out."""
    unserved_mw = shed_in(run.scenario, schedule) or result_of(run, _UNSERVED).get("mw")
    remedies = map(Remedy.from_dict, result_of(run, _REMEDIES).get("remedies", []))
    return Shortage(title_of(run), run.scenario, schedule, unserved_mw, list(remedies))


def _is_worked_out(run: Run, schedule: Schedule) -> bool:
    return bool(result_of(run, _REMEDIES) and (schedule.feasible or result_of(run, _UNSERVED)))


def saved_shortage(query: Mapping[str, Any]) -> Shortage:
    """Raises InputError until it is worked out."""
    run = current_store().get(query.get("run"))
    if not (run.schedule and _is_worked_out(run, run.schedule)):
        raise InputError("No shortfall of this run has been worked out yet.")
    return _shortage(run, run.schedule)


def _draw(question: Question) -> list[Component | None]:
    run = current_store().get(question.get("run"))
    if run.schedule is None:
        return []
    shortage, theme = _shortage(run, run.schedule), chart_theme(beside_inputs=True)
    what_to_do = _remedies(run, shortage) if result_of(run, _REMEDIES) else None
    if not result_of(run, _UNSERVED):
        return [what_to_do]
    if shortage.unserved_mwh is None:
        return [what_to_do, *chart_cards(run_charts(run.scenario, run.schedule, theme=theme), "{}-chart")]
    if not shortage.hours:
        return [
            notice("info", f"{headline(shortage)} Press Prove it tighter, or run it with another seed."),
            what_to_do,
        ]
    energy, rest = unserved_words(shortage)
    finding = html.P([html.B(energy, id="unserved-energy", className="worse"), rest], className="finding large")
    return [finding, what_to_do, *chart_cards(charts_of(shortage, theme), "{}-chart")]


def _remedies(run: Run, shortage: Shortage) -> Component:
    rows: list[Component] = []
    for place, remedy in enumerate(shortage.remedies):
        words = html.Span(outcome(remedy, run.scenario.currency), className="muted")
        button = dmc.Button("Run this", id={"remedy": place}, variant="light", size="xs")
        rows.append(
            html.Div(
                [html.Div([chips([" and ".join(remedy.changes)]), words], className="row"), button], className="remedy"
            )
        )
    note = CHECKED if rows else None
    rows = rows or [html.P(f"{NO_REMEDY} Not checked: {unchecked_ideas(shortage.schedule)}.")]
    files = study_view.downloads(_SHORTAGE, {"run": run.id}) if _is_worked_out(run, shortage.schedule) else None
    return html.Div(card("What to do", *rows, note=note, action=files), id="remedies")


_FOLLOWING = Following(_SHORTAGE, _needs, _draw)


def register(app: Dash) -> None:
    _FOLLOWING.register(app)
    study_view.serve(app, _SHORTAGE, saved_shortage)

    @app.callback(
        *opening_outputs(), Input({"remedy": ALL}, "n_clicks"), State(ids.RUN, "data"), State(baseline.CHOICE, "value")
    )
    def run_remedy(_clicks: list[Any], run_id: Any, choice: Any) -> tuple[Any, Any]:
        def submit() -> str:
            run = current_store().get(run_id)
            offered = dict(enumerate(result_of(run, _REMEDIES).get("remedies", [])))
            if (remedy := offered.get(ctx.triggered_id["remedy"])) is None:
                raise PreventUpdate
            question = run.base, parse_adjustments(remedy["adjustments"], run.base), settings.for_form(run)
            return current_jobs().submit(current_owner(), *question, baseline=baseline.for_question(choice, *question))

        return opening(submit)
