"""Another load over the plan page's fleet."""

from typing import Any

import dash_mantine_components as dmc
from dash import ClientsideFunction, Dash, Input, Output, State, html, no_update
from dash.development.base_component import Component

from htgs.errors import InputError
from htgs.files.load import lay_over
from htgs.scenario import parse_scenario
from htgs.web import ids
from htgs.web.components import fault_list, icon
from htgs.web.editor.load_import import imported_id, imported_profiles, load_import, register_import

_NAME, _OPEN, _DIALOG, _PROBLEM = "plan", "change-load", "load-dialog", "load-problem"


def layout() -> list[Component]:
    lead = html.P("The fleet stays as it is. Only the hourly load is replaced.", className="note")
    body = html.Div([lead, html.Div(id=_PROBLEM), load_import(_NAME)], className="stack tight load-dialog")
    return [
        dmc.Button("Change load", id=_OPEN, variant="default", size="xs", leftSection=icon("chart")),
        dmc.Modal(body, id=_DIALOG, title="Change the load", size=800, closeOnClickOutside=False),
    ]


def register(app: Dash) -> None:
    register_import(app, _NAME, fleet=ids.SCENARIO)
    app.clientside_callback(
        ClientsideFunction("editor", "isPressed"), Output(_DIALOG, "opened"), Input(_OPEN, "n_clicks")
    )

    @app.callback(
        Output(ids.SCENARIO, "data", allow_duplicate=True),
        Output(_DIALOG, "opened", allow_duplicate=True),
        Output(_PROBLEM, "children"),
        Input(imported_id(_NAME), "data"),
        State(ids.SCENARIO, "data"),
    )
    def use_load(imported: Any, scenario_data: Any) -> tuple[Any, ...]:
        try:
            scenario, _ = lay_over(parse_scenario(scenario_data), imported_profiles(imported)[0])
        except InputError as error:
            return no_update, no_update, fault_list(error, "That load does not fit. Your inputs are as they were.")
        return scenario.to_dict(), False, None
