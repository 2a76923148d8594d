"""The page at /review?run=<id>: a day's recorded output against that run's schedule."""

import hashlib
import json
import re
from collections.abc import Mapping
from typing import Any

from dash import Dash, Input, Output, State, dcc, html, no_update
from dash.development.base_component import Component
from flask import Response, request

from htgs.errors import InputError
from htgs.files.recorded import read_recorded, recorded_template
from htgs.schedule import Schedule
from htgs.store import Refusal
from htgs.studies.record import as_schedule, missing_rows
from htgs.studies.review import Review
from htgs.web import ids
from htgs.web.components import card, fault_list, page_heading, upload_box, uploaded_bytes
from htgs.web.downloads import attachment
from htgs.web.hosting import current_store
from htgs.web.links import href, review_href, run_href
from htgs.web.saved import title_of
from htgs.web.sent import fields
from htgs.web.studies.day_choice import day_choice, register_choice
from htgs.web.studies.following import Following, Needed, Question
from htgs.web.studies.study_view import serve, study_view

_TITLE = "Review what really happened"
_NO_RECORD = "This link leads to no recorded output. Upload the file again."
_RECORD = re.compile(r"[0-9a-f]{32}")


def review_page(query: dict[str, str]) -> Component:
    if not query.get("run"):
        lead = "Set a day's recorded output beside its best schedule, by hour and by plant."
        choice = card("First, which day?", *day_choice("review", "The day", upload=True))
        return html.Div([page_heading(_TITLE, lead), choice], className="stack narrow-page")
    run = current_store().get(query["run"])
    hint = f"CSV or Excel: a row for each unit, with its name and its MW in hours 1 to {run.scenario.hours}."
    sample = html.A("Download a file to fill in", href=href(f"/download/study/record.csv?run={run.id}"))
    upload = [
        upload_box("review-upload", "Upload the recorded output", hint),
        html.P(["Pumping, charging and exports are negative. ", sample], className="note"),
        html.Div(id="review-file-refusal"),
    ]
    question = {"run": run.id, "record": query.get("record", "")}
    return html.Div(
        [
            page_heading(_TITLE, ["Against the best schedule of ", dcc.Link(title_of(run), href=run_href(run.id))]),
            dcc.Store(id=ids.STUDY_ADDRESS),
            html.Details(
                [html.Summary("The recorded output"), html.Div(upload, className="fold-body")],
                id="review-file",
                open=not question["record"],
                className="fold",
            ),
            _FOLLOWING.layout(question),
        ],
        className="stack",
    )


def saved_review(query: Mapping[str, Any]) -> Review:
    """Raises InputError until the run has a schedule and the record is stored."""
    run = current_store().get(query.get("run"))
    saved = current_store().study(run.id, _key(query))
    if not (saved and run.schedule):
        raise InputError(_NO_RECORD)
    mw, as_pumped = saved.asked["mw"], (saved.result or {}).get("as_pumped")
    notices = [*saved.asked["notices"], *missing_rows(run.scenario, mw)]
    fixed = Schedule.model_validate(as_pumped) if as_pumped else None
    return Review(run.scenario, as_schedule(run.scenario, mw), run.schedule, notices, run.saving, fixed)


def _key(query: Mapping[str, Any]) -> str:
    if not _RECORD.fullmatch(record := str(query.get("record"))):
        raise InputError(_NO_RECORD)
    return f"review:{record}"


def _digest(asked: Any) -> str:
    return hashlib.sha256(json.dumps(asked, sort_keys=True).encode()).hexdigest()[:32]


def _needs(question: Question) -> list[Needed]:
    """Until the run has a schedule, the page holds the record itself."""
    run = Needed("The best schedule", str(question.get("run")))
    if not question.get("record"):
        return [run]
    key = _key(question)

    def asked() -> dict[str, Any]:
        if saved := current_store().study(run.run_id, key):
            return saved.asked
        return _checked(run.run_id, question)

    return [run, Needed("What the recorded pumping saved", run.run_id, key, asked)]


def _checked(run_id: str, question: dict[str, Any]) -> dict[str, Any]:
    """The record as it came back from the browser."""
    held = fields(question.get("held"))
    try:
        asked: Any = {
            "mw": {str(name): [float(mw) for mw in hours] for name, hours in held["mw"].items()},
            "notices": [str(each) for each in held["notices"]],
        }
    except (AttributeError, LookupError, TypeError, ValueError, OverflowError):
        asked = {}
    if _digest(asked) != question["record"] or not asked:
        raise InputError(_NO_RECORD)
    as_schedule(current_store().get(run_id).scenario, asked["mw"])
    return asked


def _draw(question: Question) -> list[Component] | None:
    if len(_needs(question)) == 1 or current_store().state(question.get("run")).status is None:
        return None
    return study_view(saved_review(question), "review", {key: question[key] for key in ("run", "record")})


_FOLLOWING = Following("review", _needs, _draw)


def _record_template() -> Response:
    run = current_store().get(request.args.get("run"))
    return attachment(recorded_template(run.scenario), run.name, "recorded.csv")


def register(app: Dash) -> None:
    _FOLLOWING.register(app)
    register_choice(app, "review", _FOLLOWING.question, lambda run_id, _: review_href(run_id))
    serve(app, "review", saved_review)
    app.server.add_url_rule("/download/study/record.csv", view_func=_record_template)

    @app.callback(
        Output(_FOLLOWING.question, "data"),
        Output(ids.STUDY_ADDRESS, "data", allow_duplicate=True),
        Output("review-file", "open"),
        Output("review-file-refusal", "children"),
        Output("review-upload", "contents"),
        Input("review-upload", "contents"),
        State(_FOLLOWING.question, "data"),
    )
    def take_record(contents: Any, question: Any) -> Any:
        if not contents:
            return no_update
        try:
            run = current_store().get(fields(question).get("run"))
            file = read_recorded(uploaded_bytes(contents), run.scenario)
        except (InputError, Refusal) as error:
            return no_update, no_update, True, fault_list(error, "The file could not be used"), None
        held = {"mw": {name: [mw + 0.0 for mw in hours] for name, hours in file.mw.items()}, "notices": file.notices}
        asked = {"record": _digest(held), "run": run.id, "held": held}
        return asked, f"{review_href(run.id)}&record={asked['record']}", False, None, None
