"""Follows the run that the page shows, and draws each part of its results as soon as it exists.

Everything is read from the store, so a reload, a lost request or a colleague's browser all see the same.
"""

from typing import Any

import dash_mantine_components as dmc
from dash import Dash, Input, Output, State, ctx, dcc, html, no_update
from dash.development.base_component import Component

from htgs.store import Refusal, UnknownRun
from htgs.text import money
from htgs.web import ids
from htgs.web.components import empty_state, failed_state, icon, notice, poller, polling, progress_state
from htgs.web.hosting import current_jobs, current_owner, current_store
from htgs.web.jobs import Status
from htgs.web.plan import answer, results
from htgs.web.plan.actions import RESULTS, RETRY

_POLL = "run"
_SHOWN = "results-shown"  # what the slots hold now, so that a poll sends only what is new
_SLOTS = (
    "heading",
    "status",
    "cost",
    "saving",
    "cost_tile",
    "saving_tile",
    "tiles",
    "actions",
    "charts",
    "study",
    "detail",
)


def results_area() -> Component:
    def slot(name: str, **style: Any) -> Component:
        return html.Div(id=f"results-{name}", **style)

    sentence = html.P([html.Span(id="results-cost"), html.Span(id="results-saving")], id="answer", className="answer")
    figures = [slot(name, className="contents") for name in ("cost_tile", "saving_tile", "tiles")]
    parts = [
        slot("heading"),
        slot("status"),
        sentence,
        html.Div(figures, className="tiles headline"),
        *(slot(name, className="stack") for name in ("actions", "charts", "study", "detail")),
    ]
    loading = html.Div("Loading…", className="loading")
    return html.Div(
        [html.Div(parts, id=RESULTS, className="stack", hidden=True), loading, poller(_POLL), dcc.Store(id=_SHOWN)]
    )


def news(run_id: Any, shown: dict[str, Any]) -> dict[str, Any]:
    """The slots that differ from what is `shown`, and the state of the controls. Raises Refusal."""
    status = current_jobs().status(run_id)
    stage = [run_id, status.has_schedule, status.state == "done"]
    slots: dict[str, Any] = {} if shown.get("stage", [None])[0] == run_id else dict.fromkeys(_SLOTS)
    now = shown | {"stage": stage, "status": repr(status)}
    if stage != shown.get("stage"):
        run = current_store().get(run_id)
        mine = run.owned_by(current_owner())
        now |= {"mine": mine, "may_retry": mine or run_id == current_jobs().example_id()}
        now |= {"currency": run.scenario.currency, "has_storage": bool(run.scenario.pumped_storage)}
        if stage[:2] != shown.get("stage", [])[:2]:
            slots |= {"heading": results.heading(run, mine), "actions": results.actions(run)}
            slots |= results.schedule_slots(run) if status.has_schedule else {}
        if status.state == "done":
            slots |= results.saving_slots(run)
    if now != shown:
        slots |= _status_slots(status, now)
    return slots | {"shown": now, "stopped": not status.active, "no_cancel": not (status.active and now.get("mine"))}


def _status_slots(status: Status, shown: dict[str, Any]) -> dict[str, Any]:
    """Once the schedule is in, what runs or fails is the saving."""
    if status.state == "done":
        return {"status": None}
    working = status.state in ("waiting", "running")
    if status.has_schedule:
        stopped = notice("warning", "The saving was not worked out", status.message, html.Div(_retry(status, shown)))
        return {"status": None if working else stopped, "saving_tile": answer.pending_saving_tile(status, working)}
    if working:
        best = status.best_cost
        so_far = "" if best is None else f"Best cost so far: {money(best, shown.get('currency'), exact=True)}. "
        detail = f"{so_far}You may close this page: the run goes on, and its link stays the same."
        return {
            "status": html.Div(progress_state(status.message, status.fraction, detail), id="progress", className="card")
        }
    title = "This run was cancelled" if status.state == "cancelled" else "This run did not finish"
    return {"status": failed_state(title, [status.message, " Your inputs are as they were."], _retry(status, shown))}


def _retry(status: Status, shown: dict[str, Any]) -> Component:
    if status.can_retry and shown.get("may_retry"):
        return dmc.Button("Retry", id=RETRY, variant="default", leftSection=icon("reset"))
    return html.Span("Press Run to solve a copy of your own.")


def _only(state: Component) -> dict[str, Any]:
    return dict.fromkeys(_SLOTS) | {"status": state, "shown": None, "stopped": True, "no_cancel": True}


def register(app: Dash) -> None:
    poll = polling(_POLL)
    outputs = {
        **{name: Output(f"results-{name}", "children") for name in _SLOTS},
        "shown": Output(_SHOWN, "data"),
        "outdated": Output(RESULTS, "hidden"),
        "no_cancel": Output("cancel", "disabled"),
        "answered": poll.answered,
        "stopped": poll.stopped,
    }
    inputs = [poll.asked, Input(ids.RUN, "data"), Input(ids.WINDOW_SIZE, "data"), State(_SHOWN, "data")]

    @app.callback(output=outputs, inputs=inputs)
    def watch(asked: Any, run_id: Any, _width: Any, shown: Any) -> dict[str, Any]:
        always = dict.fromkeys(outputs, no_update) | {"answered": asked, "outdated": False}
        if not run_id:
            ready = "Move any sliders you like, then press Run to see the schedule and what it costs."
            return always | _only(html.Div(empty_state("Ready to run", ready), id="ready-to-run"))
        afresh = ctx.triggered_id == ids.WINDOW_SIZE or not isinstance(shown, dict)
        try:
            return always | news(run_id, {} if afresh else shown)
        except UnknownRun as gone:
            return always | _only(failed_state("This run is gone", f"{gone} Press Run to solve its inputs again."))
        except Refusal as refusal:
            trying = failed_state("The results cannot be read just now", f"{refusal} This page keeps trying.")
            return always | _only(trying) | {"stopped": False}
