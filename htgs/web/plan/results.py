"""A run's results, as the contents of the page's slots."""

from typing import Any

from dash import html
from dash.development.base_component import Component

from htgs.audit import audit
from htgs.charts.run import Chart, run_charts
from htgs.scenario.adjust import describe
from htgs.store import Refusal, Run
from htgs.studies.saving import saving_sentence
from htgs.studies.summary import summarise
from htgs.web.components import (
    chart_card,
    chart_theme,
    chips,
    icon,
    infeasible_state,
    link_button,
    local_time,
    share_box,
)
from htgs.web.downloads import run_downloads
from htgs.web.hosting import current_jobs, current_store
from htgs.web.links import compare_href, run_href
from htgs.web.plan import answer, detail
from htgs.web.plan.actions import ADJUST_COPY
from htgs.web.studies import saving_panel

_CHART_IDS = {"thermal": "thermal-heatmap", "reservoirs": "reservoir-chart"}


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
        buttons.insert(0, html.Button([icon("edit"), "Adjust a copy"], id=ADJUST_COPY, className="link-button"))
    return html.Div([share_box(run_href(run.id)), html.Div(buttons, className="row")], className="row")


def schedule_slots(run: Run, before_id: str | None) -> dict[str, Any]:
    """`before_id` is the run that the page showed before this one."""
    scenario, schedule, theme = run.scenario, run.schedule, chart_theme(beside_inputs=True)
    assert schedule is not None
    if not schedule.feasible:
        shortfalls = [_chart(*item) for item in run_charts(scenario, schedule, theme=theme).items()]
        title = "This day cannot be served" if schedule.proven_infeasible else "No way to serve this day was found"
        check = None if schedule.proven_infeasible else html.Div(detail.check_button())
        return {"finding": [html.Div(infeasible_state(schedule, title), id="infeasible"), check], "charts": shortfalls}
    report = audit(scenario, schedule)
    if not report.passed:
        return {"finding": detail.failed_audit(report)}
    summary = summarise(scenario, schedule, report)
    charts = {key: _chart(key, chart) for key, chart in run_charts(scenario, schedule, report, theme).items()}
    main = [charts.pop(key) for key in ("system", "hydro", "thermal", "reservoirs")]
    search = detail.search_fold(run, charts.pop("convergence", None))
    return {
        "cost": answer.cost_sentence(scenario, schedule),
        "cost_tile": answer.cost_tile(scenario, summary),
        "tiles": answer.other_tiles(scenario, summary),
        "finding": None if run.checks else answer.difference(_stored(before_id), run),
        "charts": [detail.proof(run, _stored(run.checks)), *main],
        "detail": [detail.cost_parts(scenario, summary), *charts.values(), search],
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


def _chart(key: str, chart: Chart) -> Component:
    name = _CHART_IDS.get(key, f"{key.replace('_', '-')}-chart")
    return chart_card(chart.title, chart.figure, name=name, note=chart.caption)


def _stored(run_id: str | None) -> Run | None:
    try:
        return current_store().get(run_id) if run_id else None
    except Refusal:
        return None
