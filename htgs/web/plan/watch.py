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
from htgs.web.hosting import current_jobs, current_store
from htgs.web.jobs import Status
from htgs.web.plan.actions import RESULTS
from htgs.web.plan.results import Results
from htgs.web.plan.status import ready_state, status_slots

_POLL = "run"
_SHOWN = "results-shown"
_SENTENCE = ("cost", "saving")
_TILES = ("cost_tile", "saving_tile", "tiles")
_SUMMING_UP = ("fuels", "actions", "proof")
_BELOW = ("finding", "surprise", "why", "shares", "charts", "study", "sensitivities", "detail")
_SLOTS = ("heading", "status", "difference", *_SENTENCE, *_TILES, *_SUMMING_UP, *_BELOW)


class Shown(BaseModel):
    """What the slots hold, kept in the browser so that a poll sends only what is new. It grants no rights."""

    run_id: str | None = None
    stage: str = ""  # the run is read again only when this changes
    parts: dict[str, str] = {}  # what each was drawn from
    status: str = ""
    mine: bool = False
    may_retry: bool = False
    currency: str | None = None


def results_area() -> Component:
    def slots(names: tuple[str, ...], look: str) -> list[Component]:
        return [html.Div(id=f"results-{name}", className=look) for name in names]

    first = [
        *slots(("heading", "status"), ""),
        html.P([html.Span(id=f"results-{name}") for name in _SENTENCE], id="answer", className="answer"),
        html.Div(id="results-difference"),
        html.Div(slots(_TILES, "contents"), className="tiles headline"),
        *slots(_SUMMING_UP, "stack tight"),
    ]
    parts = [html.Div(first, className="stack summing-up"), *slots(_BELOW, "stack")]
    area = html.Div(parts, id=RESULTS, className="stack", hidden=True, tabIndex=-1)
    return html.Div([area, html.Div("Loading…", className="loading"), poller(_POLL), dcc.Store(id=_SHOWN)])


def news(run_id: str, shown: Shown) -> dict[str, Any]:
    """The slots that differ from what is `shown`, and the state of the controls. Raises Refusal."""
    status = current_jobs().status(run_id)
    slots: dict[str, Any] = {}
    if run_id != shown.run_id:
        slots, shown = dict.fromkeys(_SLOTS), Shown()
    if repr(status) != shown.status:
        stage = repr((status.revision, status.has_schedule, status.proving, status.active))
        arrived, shown = _next_stage(run_id, status, shown, stage) if stage != shown.stage else ({}, shown)
        slots |= status_slots(status, shown.currency, shown.may_retry) | arrived
    return slots | {
        "shown": shown.model_dump() | {"status": repr(status)},
        "stopped": not status.active,
        "every_ms": status.look_again_ms,
        "no_cancel": not (status.active and shown.mine),
        "cancel": "Stop" if status.proving and status.active else "Cancel",
    }


def _next_stage(run_id: str, status: Status, shown: Shown, stage: str) -> tuple[dict[str, Any], Shown]:
    results = Results(current_store().get(run_id), status.active)
    slots: dict[str, Any] = {}
    drawn_from = {}
    for name, (source, draw) in results.parts().items():
        drawn_from[name] = repr(source)
        if drawn_from[name] != shown.parts.get(name):
            slots |= draw()
    return slots, Shown(
        run_id=run_id,
        stage=stage,
        parts=drawn_from,
        mine=results.mine,
        may_retry=results.mine or run_id == current_jobs().example_id(),
        currency=results.run.scenario.currency,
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
        "cancel": Output("cancel", "children"),
        "answered": poll.answered,
        "stopped": poll.stopped,
        "every_ms": poll.every_ms,
    }
    inputs = [poll.asked, Input(ids.RUN, "data"), Input(ids.WINDOW_SIZE, "data"), State(_SHOWN, "data")]
    inputs.append(State(ids.OWN_ADDRESS, "data"))

    @app.callback(output=outputs, inputs=inputs, prevent_initial_call=False)
    def watch(asked: Any, run_id: Any, _width: Any, shown_data: Any, opened: Any) -> dict[str, Any]:
        always = dict.fromkeys(outputs, no_update) | {"answered": asked, "outdated": False}
        if not run_id:
            return always | _only(ready_state(first_visit=opened is None))
        shown = _read_shown(shown_data)
        try:
            return always | news(run_id, Shown() if ctx.triggered_id == ids.WINDOW_SIZE else shown)
        except UnknownRun as gone:
            return always | _only(failed_state("This run is gone", f"{gone} Press Run to solve its inputs again."))
        except Refusal as refusal:
            trying = failed_state("The results cannot be read just now", f"{refusal} This page keeps trying.")
            return always | _only(trying) | {"stopped": False}
