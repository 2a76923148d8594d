"""Choosing the scenario: an example, or a file."""

from typing import Any

import dash_mantine_components as dmc
from dash import Dash, Input, Output, State, ctx, html, no_update
from dash.development.base_component import Component
from dash.exceptions import PreventUpdate

from htgs.errors import InputError
from htgs.files.examples import list_examples, read_example
from htgs.files.scenarios import ScenarioFile, read_scenario_upload
from htgs.scenario import SUPPLY, Scenario, parse_scenario
from htgs.scenario.adjust import Adjustments
from htgs.scenario.registry import row_counts
from htgs.store import Refusal
from htgs.text import amount, counted
from htgs.web import ids
from htgs.web.components import aria_label, bullet_list, fault_list, fold, notice, upload_box, uploaded_bytes
from htgs.web.downloads import scenario_downloads
from htgs.web.editor import editor_buttons
from htgs.web.hosting import current_owner, current_store
from htgs.web.links import href
from htgs.web.plan import actions, what_if
from htgs.web.sent import fields

_UPLOAD = "scenario-upload"
_EXAMPLE = "example"
_SUMMARY = "scenario-summary"
_FROM_RUN = "run:"
_RUNS_LOOKED_AT, _MOST_RECENT = 40, 3


def scenario_section(base: Scenario, copy: bool) -> Component:
    """With `copy`, the run shown is someone else's."""
    own_copy = "Change anything and press Run. The copy is yours; this run stays as it is."
    return html.Div(
        [
            html.H2("Adjust a copy" if copy else "Scenario", className="group-title"),
            html.Div(own_copy if copy else None, className="note"),
            html.Div(summary(base), id=_SUMMARY),
            _picker(),
            upload_box(_UPLOAD, "Upload a scenario", "Excel workbook or JSON"),
            editor_buttons(),
            scenario_downloads(),
        ],
        className="input-group stack tight",
    )


def _picker() -> Component:
    """The examples, after the scenarios that this browser ran last."""
    examples = [{"value": example.key, "label": example.name} for example in list_examples()]
    latest: dict[str, str] = {}
    for entry in current_store().entries(current_owner(), limit=_RUNS_LOOKED_AT):
        latest.setdefault(entry.scenario_name, entry.id)
    own = [{"value": _FROM_RUN + run_id, "label": name} for name, run_id in latest.items()][:_MOST_RECENT]
    groups: Any = [{"group": "Recent", "items": own}, {"group": "Examples", "items": examples}]
    prompt = "Examples and recent days" if own else "Open an example"
    return dmc.Select(id=_EXAMPLE, placeholder=prompt, data=groups if own else examples, **aria_label(prompt))


def _picked(choice: str) -> Scenario:
    if choice.startswith(_FROM_RUN):
        return current_store().get(choice.removeprefix(_FROM_RUN)).base
    return read_example(choice)


def summary(scenario: Scenario) -> list[Component | None]:
    plants = row_counts(scenario, (table for table in SUPPLY if table.key != "prescheduled"))
    facts = [counted(scenario.hours, "hour"), f"peak {amount(max(scenario.load_mw))} MW"]
    facts += [count.replace("pumped-", "") for count in plants]
    return [
        html.Div(scenario.name, id="scenario-name", className="scenario-name"),
        html.Div(" · ".join(fact.replace(" ", "\N{NO-BREAK SPACE}") for fact in facts), className="note"),
        fold("Sources and assumptions", html.P(scenario.notes, className="note notes")) if scenario.notes else None,
    ]


def _opened(file: ScenarioFile) -> dict[str, Any]:
    """A new scenario starts with its sliders at rest and no results."""
    remarks = notice("info", "About this file", bullet_list(file.notices)) if file.notices else None
    return {
        "scenario": file.scenario.to_dict(),
        "adjustments": Adjustments().to_dict(),
        "problem": remarks,
        **actions.showing(None, href("/")),
    }


def register(app: Dash) -> None:
    _register_opening(app)
    _register_new_system(app)
    _register_following(app)


def _opened_outputs() -> dict[str, Output]:
    stores = {"scenario": ids.SCENARIO, "adjustments": ids.ADJUSTMENTS}
    return {
        name: Output(store, "data", allow_duplicate=True) for name, store in stores.items()
    } | actions.showing_outputs()


def _register_opening(app: Dash) -> None:
    outputs = _opened_outputs() | {"upload": Output(_UPLOAD, "contents"), "example": Output(_EXAMPLE, "value")}

    @app.callback(
        output=outputs,
        inputs=[Input(_UPLOAD, "contents"), Input(_EXAMPLE, "value"), State(_UPLOAD, "filename")],
        running=[(Output(_UPLOAD, "className"), "dropzone reading", "dropzone")],
    )
    def open_scenario(contents: Any, example: Any, file_name: Any) -> dict[str, Any]:
        if not (contents or example):
            raise PreventUpdate
        cleared = dict.fromkeys(outputs, no_update) | {"upload": None, "example": None}
        try:
            if ctx.triggered_id == _EXAMPLE:
                return cleared | _opened(ScenarioFile(_picked(str(example))))
            return cleared | _opened(read_scenario_upload(uploaded_bytes(contents), str(file_name)))
        except (InputError, Refusal) as error:
            title = f"{str(file_name)[:120] if contents else 'That'} could not be used. Your inputs are as they were."
            return cleared | {"problem": fault_list(error, title)}


def _register_new_system(app: Dash) -> None:
    outputs = _opened_outputs() | {"asked": Output(actions.RUN_ASKED, "data", allow_duplicate=True)}

    @app.callback(output=outputs, inputs=[Input(ids.NEW_SYSTEM, "data")])
    def open_new_system(made: Any) -> dict[str, Any]:
        try:
            scenario = parse_scenario(fields(made).get("scenario"))
        except InputError:
            raise PreventUpdate from None
        return _opened(ScenarioFile(scenario)) | {"asked": made.get("run") or no_update}


def _register_following(app: Dash) -> None:
    @app.callback(
        Output(_SUMMARY, "children"),
        Output(what_if.CONTROLS, "children"),
        Output(ids.ADJUSTMENTS, "data", allow_duplicate=True),
        Input(ids.SCENARIO, "data"),
        State(ids.ADJUSTMENTS, "data"),
    )
    def follow_scenario(scenario_data: Any, adjustments_data: Any) -> tuple[Any, ...]:
        try:
            base = parse_scenario(scenario_data)
        except InputError:
            raise PreventUpdate from None
        kept = what_if.still_possible(adjustments_data, base)
        return summary(base), what_if.controls(base, kept), kept.to_dict()
