"""The buttons that start and stop solves: Run, Cancel, Retry, Stop, and Prove it tighter."""

from collections.abc import Callable
from typing import Any

from dash import ClientsideFunction, Dash, Input, Output, State, no_update
from dash.exceptions import PreventUpdate

from htgs.errors import InputError
from htgs.files.examples import TODAY_EXAMPLE, read_example
from htgs.store import Refusal
from htgs.web import ids
from htgs.web.components import fault_list
from htgs.web.hosting import current_jobs, current_owner
from htgs.web.links import run_href
from htgs.web.plan import baseline, settings
from htgs.web.question import read_question
from htgs.web.sent import pressed

PROBLEM = "plan-problem"
RESULTS = "results"
RETRY = "retry"
PROVE_TIGHTER = "check-exactly"
STOP_PROVING = "stop-proving"
RUN_TODAY = "run-2026"
RUN_ASKED = "run-asked"  # follows a press of Run, once any file that is on its way has been read


def showing_outputs() -> dict[str, Output]:
    """What a callback sets to show another run, or a problem."""
    targets = {
        "run": (ids.RUN, "data"),
        "address": (ids.URL, "pathname"),
        "query": (ids.URL, "search"),
        "own_address": (ids.OWN_ADDRESS, "data"),
        "baseline": (baseline.CHOICE, "value"),
        "outdated": (RESULTS, "hidden"),
        "problem": (PROBLEM, "children"),
    }
    return {name: Output(*target, allow_duplicate=True) for name, target in targets.items()}


def showing(run_id: str | None, address: str) -> dict[str, Any]:
    """The old results are hidden as the address changes, so that no figure is ever seen under another run's link.

    With no run the baseline goes too, at once: a Run that follows must not be set against another system.
    """
    place = {"address": address, "query": "", "own_address": address}
    return place | {"run": run_id, "baseline": no_update if run_id else None, "outdated": True}


def _solving_outputs() -> dict[str, Output]:
    return showing_outputs() | {"no_cancel": Output("cancel", "disabled", allow_duplicate=True)}


def _start(submit: Callable[[], str]) -> dict[str, Any]:
    if not pressed():
        raise PreventUpdate
    unchanged = dict.fromkeys(_solving_outputs(), no_update)
    try:
        run_id = submit()
    except (InputError, Refusal) as error:
        return unchanged | {"problem": fault_list(error, "The run was not started")}
    return {**showing(run_id, run_href(run_id)), "no_cancel": False, "problem": None}


def opening_outputs() -> list[Output]:
    return [Output(ids.URL, "href", allow_duplicate=True), Output(PROBLEM, "children", allow_duplicate=True)]


def opening(submit: Callable[[], str]) -> tuple[Any, Any]:
    """For a run of other inputs than those on the page, which is therefore drawn afresh."""
    started = _start(submit)
    return started["address"], started["problem"]


def register(app: Dash) -> None:
    _register_run(app)
    _register_buttons_of_a_run(app)
    app.clientside_callback(
        ClientsideFunction("plan", "showResults"), Input(ids.OWN_ADDRESS, "data"), Input(PROBLEM, "children")
    )


def _register_run(app: Dash) -> None:
    app.clientside_callback(
        ClientsideFunction("plan", "afterReading"), Output(RUN_ASKED, "data"), Input("run", "n_clicks")
    )

    @app.callback(
        output=_solving_outputs(),
        inputs=[
            Input(RUN_ASKED, "data"),
            State(ids.SCENARIO, "data"),
            State(ids.ADJUSTMENTS, "data"),
            State(settings.FIELDS, "value"),
            State(settings.START_FROM_SHOWN, "checked"),
            State(ids.RUN, "data"),
            State(baseline.CHOICE, "value"),
        ],
        running=[(Output(RESULTS, "className"), "stack leaving", "stack")],
    )
    def run(
        _asked: int, scenario: Any, adjustments: Any, fields: list[Any], from_shown: bool, shown: Any, against: Any
    ) -> Any:
        def submit() -> str:
            question = (*read_question(scenario, adjustments), settings.read(fields))
            start = shown if from_shown else None
            return current_jobs().submit(current_owner(), *question, start, baseline.for_question(against, *question))

        return _start(submit)


def _register_buttons_of_a_run(app: Dash) -> None:
    def on_click(button: str) -> Callable[..., Any]:
        inputs = [Input(button, "n_clicks"), State(ids.RUN, "data")]
        return app.callback(output=_solving_outputs(), inputs=inputs)

    @on_click(PROVE_TIGHTER)
    def prove_tighter(_clicks: int, run_id: Any) -> dict[str, Any]:
        return _start(lambda: current_jobs().prove_tighter(current_owner(), run_id))

    @on_click(RETRY)
    def retry(_clicks: int, run_id: Any) -> dict[str, Any]:
        def again() -> str:
            current_jobs().retry(current_owner(), run_id)
            return run_id

        return _start(again)

    @app.callback(*opening_outputs(), Input(RUN_TODAY, "n_clicks"))
    def run_today(_clicks: int | None) -> tuple[Any, Any]:
        return opening(lambda: current_jobs().submit(current_owner(), read_example(TODAY_EXAMPLE)))

    @app.callback(
        Output(PROBLEM, "children"),
        Input("cancel", "n_clicks"),
        Input(STOP_PROVING, "n_clicks", allow_optional=True),
        State(ids.RUN, "data"),
    )
    def cancel(_cancels: int, _stops: int, run_id: Any) -> Any:
        if not pressed():
            raise PreventUpdate
        try:
            current_jobs().cancel(current_owner(), run_id)
        except Refusal as refusal:
            return fault_list(refusal, "The run could not be cancelled")
        return None
