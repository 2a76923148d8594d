"""Choosing a day for a study: one of the person's runs, or an example or a file, which is then run."""

from collections.abc import Callable
from typing import Any

import dash_mantine_components as dmc
from dash import Dash, Input, Output, State, ctx, html, no_update
from dash.development.base_component import Component

from htgs.errors import InputError
from htgs.files.examples import read_example
from htgs.store import Refusal
from htgs.web import ids
from htgs.web.components import fault_list, upload_box
from htgs.web.hosting import current_jobs, current_owner, current_store
from htgs.web.studies.week_days import read_upload
from htgs.web.studies.week_fleet import day_options


def day_choice(name: str, label: str, *, upload: bool) -> list[Component]:
    box = upload_box(f"{name}-day-upload", "Or upload its scenario", "Excel, JSON or pglib-uc.")
    return [
        dmc.Select(id=f"{name}-day", label=label, data=day_options(), placeholder="One of my runs, or an example"),
        html.Div(box, hidden=not upload),
        html.Div(id=f"{name}-day-refusal"),
    ]


def register_choice(app: Dash, name: str, question: str, address: Callable[[str, Any], str]) -> None:
    """`address` takes the chosen day's run and the data of the store `question`, and gives the page to go to."""

    @app.callback(
        Output(ids.URL, "href", allow_duplicate=True),
        Output(f"{name}-day-refusal", "children"),
        Output(f"{name}-day-upload", "contents"),
        Input(f"{name}-day", "value"),
        Input(f"{name}-day-upload", "contents"),
        State(f"{name}-day-upload", "filename"),
        State(question, "data", allow_optional=True),
    )
    def choose(choice: Any, contents: Any, file_name: Any, asked: Any) -> Any:
        uploaded = ctx.triggered_id == f"{name}-day-upload"
        if not (contents if uploaded else choice):
            return no_update
        kind, _, key = str(choice).partition(":")
        try:
            if kind == "run" and not uploaded:
                return address(current_store().get(key).id, asked), None, None
            day = read_upload(contents, str(file_name)).scenario if uploaded else read_example(key)
            return address(current_jobs().submit(current_owner(), day), asked), None, None
        except (InputError, Refusal) as error:
            return no_update, fault_list(error), None
