"""The workbooks and reports of studies, as plain links."""

from collections.abc import Callable

from dash import Dash
from flask import Response, abort, request

from htgs.charts.studies import Study, findings_of
from htgs.files.recorded import recorded_template
from htgs.files.study_exports import STUDY_SUFFIXES, export_study
from htgs.web.downloads import attachment
from htgs.web.hosting import current_store
from htgs.web.studies.review import saved_review
from htgs.web.studies.surprise import saved_surprise
from htgs.web.studies.week_ahead import saved_week
from htgs.web.studies.year_question import saved_year

Saved = Callable[[dict[str, str]], Study]


def serve(app: Dash, kind: str, saved: Saved) -> None:
    """`saved` finds the study that an address's query names, or raises InputError."""

    def file(suffix: str) -> Response:
        if f".{suffix}" not in STUDY_SUFFIXES:
            abort(404)
        study = saved(request.args.to_dict())
        return attachment(export_study(study, f".{suffix}"), findings_of(study).title, f"{kind}.{suffix}")

    app.server.add_url_rule(f"/download/study/{kind}.<suffix>", f"{kind}_file", file)


def _record_template() -> Response:
    run = current_store().get(request.args.get("run"))
    return attachment(recorded_template(run.scenario), run.name, "recorded.csv")


def register(app: Dash) -> None:
    app.server.add_url_rule("/download/study/record.csv", "record_template", _record_template)
    saved: dict[str, Saved] = {
        "week": saved_week,
        "surprise": saved_surprise,
        "year": saved_year,
        "review": saved_review,
    }
    for kind, find in saved.items():
        serve(app, kind, find)
