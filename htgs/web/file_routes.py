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
from htgs.scenario.adjust import apply, describe
from htgs.store import Run
from htgs.studies.baseline import in_brief
from htgs.studies.comparison import ComparedRun, compare
from htgs.web import ids
from htgs.web.downloads import DIFFERENCE_FILES, RUN_FILES, SCENARIO_BUTTONS, SCENARIO_FILE, attachment
from htgs.web.hosting import current_store
from htgs.web.question import read_question
from htgs.web.saved import as_compared, title_of, what_ifs
from htgs.web.studies.selection import Selection

_LONGEST_TITLE, _LONGEST_CHANGES, _SHORTEST_NAME = 58, 34, 12


def _run_file(run_id: str, file: str) -> Response:
    if file not in RUN_FILES | DIFFERENCE_FILES:
        abort(404)
    run, (what, suffix) = current_store().get(run_id), file.split(".")
    if what == "scenario":
        return attachment(export_scenario(run.scenario, f".{suffix}"), _file_title(run), file)
    solved = as_compared(run)
    if what == "difference":
        if not (kept := run.baseline):
            abort(404)
        before = ComparedRun(kept.name, kept.scenario, kept.schedule, settings=kept.settings)
        comparison = compare([before, replace(solved, label=title_of(run))])
        return attachment(export_comparison(comparison, f".{suffix}"), _file_title(run), file)
    # The JSON is a result, as `htgs solve` writes one, whether or not the saving is in.
    return attachment(
        export_run(replace(solved, saving=None) if suffix == "json" else solved, f".{suffix}"), _file_title(run), file
    )


def _file_title(run: Run) -> str:
    return _with_changes(run.name, what_ifs(run))


def _with_changes(name: str, changes: list[str]) -> str:
    """A file's name is short, and the what-if is what tells it from its neighbours, so the name gives way."""
    if not changes:
        return name
    words = in_brief(changes, _LONGEST_CHANGES).replace(":00", "h")
    return f"{name[: max(_SHORTEST_NAME, _LONGEST_TITLE - len(words))].rstrip()}, {words}"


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
    )
    def send_scenario(clicks: list[Any], question: list[Any]) -> dict[str, Any]:
        suffix = SCENARIO_BUTTONS.get(str(ctx.triggered_id))
        if not (suffix and any(clicks)):
            raise PreventUpdate
        try:
            base, adjustments = read_question(*question)
            name = download_name(_with_changes(base.name, describe(base, adjustments)), suffix)
            return dcc.send_bytes(export_scenario(apply(base, adjustments), suffix), name)
        except InputError:
            raise PreventUpdate from None
