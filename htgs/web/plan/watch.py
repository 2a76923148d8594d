"""Follows the run that the page shows, and draws each part of its results as soon as it exists.

Everything is read from the store, so a reload, a lost request or a colleague's browser all see the same.
"""

from typing import Any

from dash import Dash, Input, Output, State, ctx, dcc, html, no_update
from dash.development.base_component import Component
from pydantic import BaseModel, ValidationError

from htgs.store import Refusal, UnknownRun
from htgs.web import ids
from htgs.web.components import failed_state, poller, polling
from htgs.web.hosting import current_jobs, current_owner, current_store
from htgs.web.jobs import Status
from htgs.web.plan import results
from htgs.web.plan.actions import RESULTS
from htgs.web.plan.status import ready_state, status_slots

_POLL = "run"
_SHOWN = "results-shown"
_SENTENCE = ("cost", "saving")
_TILES = ("cost_tile", "saving_tile", "tiles")
_BELOW = ("finding", "actions", "charts", "study", "detail")
_SLOTS = ("heading", "status", *_SENTENCE, *_TILES, *_BELOW)


class Shown(BaseModel):
    """What the slots hold, kept in the browser so that a poll sends only what is new. It grants no rights."""

    run_id: str | None = None
    has_schedule: bool = False
    done: bool = False
    status: str = ""
    mine: bool = False
    may_retry: bool = False
    currency: str | None = None
    feasible: bool = False
    before: str | None = None  # the last run with a cost that this page showed

    def emptied_for(self, run_id: str) -> "Shown":
        return Shown(before=self.run_id if self.feasible and run_id != self.run_id else self.before)


def results_area() -> Component:
    sentence = [html.Span(id=f"results-{name}") for name in _SENTENCE]
    tiles = [html.Div(id=f"results-{name}", className="contents") for name in _TILES]
    parts = [
        html.Div(id="results-heading"),
        html.Div(id="results-status"),
        html.P(sentence, id="answer", className="answer"),
        html.Div(tiles, className="tiles headline"),
        *(html.Div(id=f"results-{name}", className="stack") for name in _BELOW),
    ]
    area = html.Div(parts, id=RESULTS, className="stack", hidden=True, tabIndex=-1)
    return html.Div([area, html.Div("Loading…", className="loading"), poller(_POLL), dcc.Store(id=_SHOWN)])


def news(run_id: str, shown: Shown) -> dict[str, Any]:
    """The slots that differ from what is `shown`, and the state of the controls. Raises Refusal."""
    status = current_jobs().status(run_id)
    slots: dict[str, Any] = {}
    if run_id != shown.run_id:
        slots, shown = dict.fromkeys(_SLOTS), shown.emptied_for(run_id)
    if (run_id, status.has_schedule, status.state == "done") != (shown.run_id, shown.has_schedule, shown.done):
        arrived, shown = _next_stage(run_id, status, shown)
        slots |= arrived
    if repr(status) != shown.status:
        slots |= status_slots(status, shown.currency, shown.may_retry)
    return slots | {
        "shown": shown.model_dump() | {"status": repr(status)},
        "stopped": not status.active,
        "no_cancel": not (status.active and shown.mine),
    }


def _next_stage(run_id: str, status: Status, shown: Shown) -> tuple[dict[str, Any], Shown]:
    run = current_store().get(run_id)
    mine = run.owned_by(current_owner())
    slots: dict[str, Any] = {}
    if (run_id, status.has_schedule) != (shown.run_id, shown.has_schedule) or status.revision > 2:
        slots |= {"heading": results.heading(run, mine), "actions": results.actions(run, mine)}
        slots |= results.schedule_slots(run, shown.before) if status.has_schedule else {}
    if status.state == "done":
        slots |= results.saving_slots(run)
    return slots, Shown(
        run_id=run_id,
        has_schedule=status.has_schedule,
        done=status.state == "done",
        mine=mine,
        may_retry=mine or run_id == current_jobs().example_id(),
        currency=run.scenario.currency,
        feasible=bool(run.schedule and run.schedule.feasible),
        before=shown.before,
    )


def _read_shown(data: Any) -> Shown:
    try:
        return Shown.model_validate(data)
    except ValidationError:
        return Shown()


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
    def watch(asked: Any, run_id: Any, _width: Any, shown_data: Any) -> dict[str, Any]:
        always = dict.fromkeys(outputs, no_update) | {"answered": asked, "outdated": False}
        if not run_id:
            return always | _only(ready_state())
        shown = _read_shown(shown_data)
        try:
            return always | news(run_id, shown.emptied_for(run_id) if ctx.triggered_id == ids.WINDOW_SIZE else shown)
        except UnknownRun as gone:
            return always | _only(failed_state("This run is gone", f"{gone} Press Run to solve its inputs again."))
        except Refusal as refusal:
            trying = failed_state("The results cannot be read just now", f"{refusal} This page keeps trying.")
            return always | _only(trying) | {"stopped": False}
