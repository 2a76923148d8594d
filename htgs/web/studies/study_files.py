"""The workbooks and reports of studies, as plain links."""

from collections.abc import Callable

from dash import Dash
from flask import Blueprint, Response, abort, request

from htgs.charts.studies import Study, findings_of
from htgs.files.recorded import recorded_template
from htgs.files.study_exports import STUDY_SUFFIXES, export_study
from htgs.web.downloads import attachment
from htgs.web.hosting import current_store
from htgs.web.studies.review import saved_review
from htgs.web.studies.surprise import saved_surprise
from htgs.web.studies.week_ahead import saved_week
from htgs.web.studies.year_question import saved_year

_SAVED: dict[str, Callable[[dict[str, str]], Study]] = {
    "week": saved_week,
    "surprise": saved_surprise,
    "year": saved_year,
    "review": saved_review,
}


def _study_file(kind: str, suffix: str) -> Response:
    if (kind, suffix) == ("record", "csv"):
        run = current_store().get(request.args.get("run"))
        return attachment(recorded_template(run.scenario), run.name, "recorded.csv")
    if kind not in _SAVED or f".{suffix}" not in STUDY_SUFFIXES:
        abort(404)
    study = _SAVED[kind](request.args.to_dict())
    return attachment(export_study(study, f".{suffix}"), findings_of(study).title, f"{kind}.{suffix}")


def register(app: Dash) -> None:
    routes = Blueprint("study_downloads", __name__, url_prefix="/download/study")
    routes.add_url_rule("/<kind>.<suffix>", view_func=_study_file)
    app.server.register_blueprint(routes)
