"""How far the runs of a comparison have got, while any is unfinished."""

from typing import Any

import dash_mantine_components as dmc
from dash import Dash, Input, Output, State, ctx, dcc, html, no_update
from dash.development.base_component import Component

from htgs.store import Refusal, Run, UnknownRun
from htgs.studies.comparison import FEWEST_RUNS, MOST_RUNS
from htgs.web.components import card, notice, poller, polling, progress_state
from htgs.web.hosting import current_jobs, current_owner
from htgs.web.jobs import Status
from htgs.web.links import run_href
from htgs.web.sent import texts

READY = "compare-ready"  # empty until there is a comparison to draw; it changes when that needs drawing again

Named = list[tuple[str, str, Status]]  # each run's id, name and status


def panel(runs: list[Run]) -> Component:
    if all(run.complete for run in runs):
        return dcc.Store(id=READY, data="complete")
    buttons = [
        html.Div(dmc.Button("Retry", id="compare-retry"), id="compare-stopped", hidden=True),
        html.Div(dmc.Button("Cancel", id="compare-cancel", variant="default"), id="compare-busy", hidden=True),
    ]
    unfinished = card(
        "Not every run is finished",
        html.Div(id="compare-progress", className="run-progress"),
        html.Div(buttons, className="row", hidden=not any(run.owned_by(current_owner()) for run in runs)),
        html.Div(id="compare-refusal"),
        note="The comparison appears as soon as the schedules are in. You may close this page and come back to it.",
    )
    return html.Div(
        [
            dcc.Store(id=READY),
            dcc.Store(id="compare-names", data={"ids": [run.id for run in runs], "names": [run.name for run in runs]}),
            poller("compare", every_ms=500),
            html.Div(unfinished, id="compare-unfinished"),
        ],
        className="contents",
    )


def _listed(names: Any) -> list[tuple[str, str]]:
    sent = names if isinstance(names, dict) else {}
    return list(zip(texts(sent.get("ids")), texts(sent.get("names")), strict=False))[:MOST_RUNS]


def _statuses(names: Any) -> Named:
    """A run that has been deleted meanwhile is passed over."""
    found = []
    for run_id, name in _listed(names):
        try:
            found.append((run_id, name, current_jobs().status(run_id)))
        except UnknownRun:
            continue
    return found


def _ready(statuses: list[Status]) -> str | None:
    """The comparison is drawn when the last schedule is in, and again when the last saving is."""
    solved = sum(status.has_schedule for status in statuses)
    if solved < FEWEST_RUNS or any(status.active and not status.has_schedule for status in statuses):
        return None
    return f"{solved} solved, {'saving' if any(status.active for status in statuses) else 'at rest'}"


def _row(run_id: str, name: str, status: Status) -> Component:
    if status.state in ("waiting", "running"):
        state = progress_state(status.message, status.fraction)
    elif status.state == "done":
        state = html.Div("Finished", className="better")
    else:
        left_out = "" if status.has_schedule else " It is left out of the comparison."
        state = html.Div(status.message + left_out, className="worse", role="status")
    return html.Div([dcc.Link(name, href=run_href(run_id)), state])


def _retry_or_cancel(names: Any, *, cancel: bool) -> Component | str:
    """Acts on every run that it can, and gives the first refusal."""
    refusals = []
    for run_id, _, _ in _statuses(names):
        try:
            status = current_jobs().status(run_id)  # afresh: what is done to one chained day moves the next
            if cancel and status.active:
                current_jobs().cancel(current_owner(), run_id)
            elif not cancel and status.can_retry:
                current_jobs().retry(current_owner(), run_id)
        except Refusal as refusal:
            refusals.append(str(refusal))
    return notice("error", refusals[0]) if refusals else ""


def register(app: Dash) -> None:
    poll = polling("compare")

    @app.callback(
        Output("compare-refusal", "children"),
        Input("compare-retry", "n_clicks"),
        Input("compare-cancel", "n_clicks"),
        State("compare-names", "data"),
        prevent_initial_call=True,
    )
    def retry_or_cancel(retries: int | None, cancels: int | None, names: Any) -> Any:
        return _retry_or_cancel(names, cancel=ctx.triggered_id == "compare-cancel") if retries or cancels else no_update

    @app.callback(
        Output("compare-progress", "children"),
        Output("compare-unfinished", "hidden"),
        Output("compare-stopped", "hidden"),
        Output("compare-busy", "hidden"),
        Output(READY, "data"),
        poll.stopped,
        poll.answered,
        poll.asked,
        Input("compare-refusal", "children"),
        State("compare-names", "data"),
        State(READY, "data"),
    )
    def follow(asked: int, _refusal: Any, names: Any, drawn: Any) -> tuple:
        runs = _statuses(names)
        statuses = [status for _, _, status in runs]
        ready, busy = _ready(statuses) or drawn, any(status.active for status in statuses)
        rows = [_row(*run) for run in runs]
        if len(runs) < len(_listed(names)):
            rows.append(notice("warning", "A run has been deleted, and is left out."))
        finished = len(runs) == len(_listed(names)) and all(status.state == "done" for status in statuses)
        stopped = any(status.can_retry for status in statuses)
        return rows, finished, not stopped, not busy, no_update if ready == drawn else ready, not busy, asked
