"""A run's results, as the contents of the page's slots."""

from typing import Any

from dash import html
from dash.development.base_component import Component

from htgs.audit import audit
from htgs.charts.run import run_charts
from htgs.scenario.adjust import describe
from htgs.store import Refusal, Run
from htgs.studies.saving import has_storage, saving_sentence
from htgs.studies.summary import summarise
from htgs.web.components import (
    chart_cards,
    chart_theme,
    chips,
    icon,
    infeasible_state,
    jumps_to,
    link_button,
    local_time,
    paired_cards,
    paired_theme,
    section_heading,
    share_box,
)
from htgs.web.downloads import run_downloads
from htgs.web.hosting import current_jobs, current_store
from htgs.web.links import compare_href, run_href
from htgs.web.plan import answer, detail
from htgs.web.studies import saving_panel

_MAIN_CHARTS = {
    "system": "system-chart",
    "hydro": "hydro-chart",
    "thermal": "thermal-heatmap",
    "reservoirs": "reservoir-chart",
}
_COSTS = "Costs and prices"


def heading(run: Run, mine: bool) -> Component:
    whose = "Your run" if mine else "Example" if run.id == current_jobs().example_id() else "Shared with you"
    source = "" if run.name == run.base.name else f" · {run.base.name}"
    changes = describe(run.base, run.adjustments)
    return html.Div(
        [
            html.Div([f"{whose}{source} · ", local_time(run.created_at)], className="note"),
            html.H1(run.name, id="run-name"),
            chips(changes) if changes else None,
            html.P(run.note, id="run-note", className="muted notes") if run.note else None,
        ],
        className="run-heading",
    )


def actions(run: Run, mine: bool) -> Component:
    """The link works from the moment the run starts."""
    buttons = []
    if run.schedule:
        buttons = [link_button("Compare with…", compare_href([run.id])), run_downloads(run.id)]
    if not mine:
        words: list[Any] = [icon("edit"), "Adjust a copy"]
        buttons.insert(0, html.Button(words, id="adjust-copy", className="link-button", **jumps_to("[role=slider]")))
    return html.Div([share_box(run_href(run.id)), html.Div(buttons, className="row run-actions")], className="row")


def schedule_slots(run: Run, before_id: str | None) -> dict[str, Any]:
    """`before_id` is the run that the page showed before this one."""
    scenario, schedule, theme = run.scenario, run.schedule, chart_theme(beside_inputs=True)
    assert schedule is not None
    if not schedule.feasible:
        shortfalls = chart_cards(run_charts(scenario, schedule, theme=theme), "{}-chart")
        title = "This day cannot be served" if schedule.proven_infeasible else "No way to serve this day was found"
        check = None if schedule.proven_infeasible else html.Div(detail.check_button())
        return {"finding": [html.Div(infeasible_state(schedule, title), id="infeasible"), check], "charts": shortfalls}
    report = audit(scenario, schedule)
    if not report.passed:
        return {"finding": detail.failed_audit(report)}
    summary = summarise(scenario, schedule, report)
    charts = run_charts(scenario, schedule, report, theme, paired_theme(theme))
    main = chart_cards({name: charts.pop(key) for key, name in _MAIN_CHARTS.items()}, "{}")
    convergence = chart_cards({key: charts.pop(key) for key in charts.keys() & {"convergence"}}, "{}-chart")
    costs = [detail.cost_parts(scenario, summary), paired_cards(charts, "{}-chart", theme)]
    # Until the saving is in, the costs stand where it will.
    jumps = {"Pumped storage": "#saving-panel, #results-detail"} if has_storage(scenario) else {}
    first = section_heading("The schedule", jumps | {_COSTS: "#results-detail"})
    return {
        "cost": answer.cost_sentence(scenario, schedule),
        "cost_tile": answer.cost_tile(scenario, summary),
        "tiles": answer.other_tiles(scenario, summary),
        "finding": None if run.checks else answer.difference(_stored(before_id), run),
        "charts": [detail.proof(run, _stored(run.checks)), first, *main],
        "detail": [section_heading(_COSTS), *costs, detail.search_fold(run, convergence)],
    }


def saving_slots(run: Run) -> dict[str, Any]:
    """What waits for the day without pumped storage."""
    if not (run.schedule and run.schedule.feasible):
        return {}
    return {
        "saving": saving_sentence(run.scenario, run.saving) if run.saving else None,
        "saving_tile": answer.saving_tile(run.scenario, run.saving),
        "study": saving_panel(run),
    }


def _stored(run_id: str | None) -> Run | None:
    try:
        return current_store().get(run_id) if run_id else None
    except Refusal:
        return None
