"""What surrounds the grid in a new system: the load on one side, and unit tables to upload on the other."""

from io import BytesIO

from dash import ClientsideFunction, Dash, Input, html
from dash.development.base_component import Component
from flask import Response, send_file

from htgs.files.workbook.blank import blank_workbook
from htgs.scenario import Scenario
from htgs.scenario.registry import row_counts
from htgs.text import amount
from htgs.web.components import icon
from htgs.web.editor import fleet_import
from htgs.web.editor.load_import import imported_id, load_import, register_import
from htgs.web.links import href

_NAME, _BLANK = "new", "/download/blank.xlsx"


def _step(number: int, title: str, lead: str, *more: Component) -> Component:
    heading = html.H3([html.Span(number, className="step-number"), title])
    return html.Div([heading, html.Span(lead, className="note"), *more], className="step-heading")


def layout(tables: list[Component]) -> Component:
    blank = html.A(
        [icon("download"), "Blank workbook"], href=href(_BLANK), id="blank-workbook", className="quiet-button"
    )
    load = [_step(1, "Load", "MW for each hour."), load_import(_NAME, at_once=True)]
    units = [
        _step(2, "Units and storage", "A name, MW and a cost are enough.", blank),
        *fleet_import.layout(),
        html.Div(tables, className="new-tables"),
    ]
    return html.Div(
        [html.Section(load, className="stack tight new-load"), html.Section(units, className="new-units")],
        className="new-system",
    )


def contents(scenario: Scenario) -> str:
    peak = max(scenario.load_mw)
    load = [f"{scenario.hours} h of load, peak {amount(peak)} MW"] if peak else []
    return " · ".join([*load, *row_counts(scenario)])


def _blank_workbook() -> Response:
    return send_file(BytesIO(blank_workbook()), as_attachment=True, download_name="My system.xlsx")


def register(app: Dash) -> None:
    register_import(app, _NAME, at_once=True)
    fleet_import.register(app)
    app.clientside_callback(
        ClientsideFunction("editor", "takeLoad"), Input(imported_id(_NAME), "data"), prevent_initial_call=False
    )
    app.server.add_url_rule(_BLANK, view_func=_blank_workbook)
