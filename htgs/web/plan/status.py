"""What the page shows while a run waits, works, or has stopped short."""

from typing import Any

import dash_mantine_components as dmc
from dash import html
from dash.development.base_component import Component

from htgs.text import money
from htgs.web.components import failed_state, icon, notice, page_heading, progress_state
from htgs.web.jobs import Status
from htgs.web.plan import answer
from htgs.web.plan.actions import RETRY
from htgs.web.plan.results import today_button


def ready_state(*, first_visit: bool) -> Component:
    advice = "Move any sliders you like, then press Run to see the schedule and what it costs."
    offer = html.Div(today_button(), className="note") if first_visit else None
    return html.Div([page_heading("Not run yet", advice), offer], id="ready-to-run")


def status_slots(status: Status, currency: str | None, may_retry: bool) -> dict[str, Any]:
    """Once the schedule is in, what runs or fails is the saving."""
    if status.state == "done" or status.proving:
        return {"status": None}
    working = status.state in ("waiting", "running")
    if status.has_schedule:
        stopped = notice("warning", "The saving was not worked out", status.message, html.Div(_way_on(may_retry)))
        return {"status": None if working else stopped, "saving_tile": answer.pending_saving_tile(status, working)}
    if working:
        return {"status": _progress(status, currency)}
    titles = {"cancelled": "This run was cancelled", "interrupted": "This run is held up"}
    title = titles.get(status.state, "This run did not finish")
    return {"status": failed_state(title, f"{status.message} Your inputs are as they were.", _way_on(may_retry))}


def _progress(status: Status, currency: str | None) -> Component:
    best = status.best_cost
    detail = [
        None if best is None else html.Div(["Best cost so far: ", html.B(money(best, currency, exact=True))]),
        "You may close this page: the run goes on, and its link stays the same.",
    ]
    return html.Div(progress_state(status.message, status.fraction, detail), id="progress", className="card")


def _way_on(may_retry: bool) -> Component:
    if may_retry:
        return dmc.Button("Retry", id=RETRY, variant="default", leftSection=icon("reset"))
    return html.Span("Press Run to solve a copy of your own.")
