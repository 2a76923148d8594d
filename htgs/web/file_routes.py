"""The files that the dashboard gives back. Those of saved runs are plain links, which need no callback."""

from dataclasses import replace
from typing import Any

from dash import Dash, Input, Output, State, ctx, dcc
from dash.exceptions import PreventUpdate
from flask import Blueprint, Response, abort, request

from htgs.errors import InputError
from htgs.files.exports import COMPARISON_SUFFIXES, export_comparison, export_run, export_scenario
from htgs.files.facts import comparison_title
from htgs.files.names import download_name
from htgs.web import ids
from htgs.web.downloads import RUN_FILES, SCENARIO_BUTTONS, SCENARIO_FILE, attachment
from htgs.web.hosting import current_store
from htgs.web.question import adjusted
from htgs.web.saved import as_compared
from htgs.web.studies.selection import Selection


def _run_file(run_id: str, file: str) -> Response:
    if file not in RUN_FILES:
        abort(404)
    run, (what, suffix) = current_store().get(run_id), file.split(".")
    if what == "scenario":
        return attachment(export_scenario(run.scenario, f".{suffix}"), run.name, file)
    solved = as_compared(run)
    # The JSON is a result, as `htgs solve` writes one, whether or not the saving is in.
    return attachment(
        export_run(replace(solved, saving=None) if suffix == "json" else solved, f".{suffix}"), run.name, file
    )


def _comparison_file(suffix: str) -> Response:
    if f".{suffix}" not in COMPARISON_SUFFIXES:
        abort(404)
    selection = Selection.from_query(request.args.to_dict())
    comparison = selection.compared([current_store().get(run_id) for run_id in selection.run_ids])
    return attachment(export_comparison(comparison, f".{suffix}"), comparison_title(comparison), f"comparison.{suffix}")


def register(app: Dash) -> None:
    routes = Blueprint("downloads", __name__, url_prefix="/download")
    routes.add_url_rule("/<run_id>/<file>", view_func=_run_file)
    routes.add_url_rule("/comparison.<suffix>", view_func=_comparison_file)
    app.server.register_blueprint(routes)

    @app.callback(
        Output(SCENARIO_FILE, "data"),
        inputs={"clicks": [Input(button, "n_clicks") for button in SCENARIO_BUTTONS]},
        state={"question": [State(ids.SCENARIO, "data"), State(ids.ADJUSTMENTS, "data")]},
        prevent_initial_call=True,
    )
    def send_scenario(clicks: list[Any], question: list[Any]) -> dict[str, Any]:
        suffix = SCENARIO_BUTTONS.get(str(ctx.triggered_id))
        if not (suffix and any(clicks)):
            raise PreventUpdate
        try:
            scenario = adjusted(*question)
            return dcc.send_bytes(export_scenario(scenario, suffix), download_name(scenario.name, suffix))
        except InputError:
            raise PreventUpdate from None
