"""A card for any figure: it follows the colour scheme, and gives its numbers as a table and itself as a PNG."""

from typing import Any

import flask
import pandas as pd
import plotly.graph_objects as go
from dash import MATCH, ClientsideFunction, Dash, Input, Output, State, dcc, html
from dash.development.base_component import Component

from htgs.charts.table import figure_table
from htgs.charts.theme import DARK_COLOURS, GRAPH_CONFIG, Theme
from htgs.errors import InputError
from htgs.text import number
from htgs.web import ids
from htgs.web.components.layout import attributes, card_heading, data_table, icon

# These follow assets/shell.css and assets/plan.css.
_ONE_COLUMN_BELOW_PX = 900
_WIDEST_PAGE_PX = 1600
_INPUTS_PX = 340
_MARGINS_PX = 80
_DEFAULT_HEIGHT_PX = 320
_STYLE = "chart-style"


def chart_theme(*, beside_inputs: bool = False) -> Theme:
    """The theme for a full-width card in the window that made this request, whose width the shell sends along."""
    body = flask.request.get_json(silent=True) if flask.has_request_context() else None
    window = body.get("window_width") if isinstance(body, dict) else None
    if not isinstance(window, int):
        return Theme()
    taken = _INPUTS_PX if beside_inputs and window >= _ONE_COLUMN_BELOW_PX else 0
    return Theme(width_px=max(280, min(window, _WIDEST_PAGE_PX) - taken - _MARGINS_PX))


def style_store() -> Component:
    """What assets/charts.js needs to draw any figure. Every page holds it once."""
    return dcc.Store(id=_STYLE, data={"config": GRAPH_CONFIG, "darkColours": DARK_COLOURS})


def _part(kind: str, name: Any) -> dict[str, Any]:
    return {"chart": kind, "name": name}


def chart_card(title: Any, figure: go.Figure, *, name: str, note: Any = None) -> Component:
    """`name` is the id of the element that holds the chart, and is unique in the page."""
    height = {"height": f"{figure.layout.height or _DEFAULT_HEIGHT_PX}px"}
    closed = attributes(aria_expanded="false")
    toggle = html.Button([icon("table"), "Table"], id=_part("toggle", name), className="quiet-button", **closed)
    picture = html.Button([icon("download"), "PNG"], id=_part("png", name), className="quiet-button png")
    buttons = html.Div([toggle, picture], className="chart-buttons", hidden=not figure.data)
    return html.Section(
        [
            card_heading(title, note if figure.data else None, buttons),
            dcc.Store(id=_part("figure", name), data=figure),
            html.Div(id=name, className="chart", style=height),
            html.Div(id=_part("table", name)),
        ],
        className="card",
    )


def _numbers_table(figure: Any) -> Component:
    try:
        frame = figure_table(figure)
    except (AttributeError, LookupError, TypeError, ValueError):
        raise InputError("The chart did not arrive whole. Please reload the page.") from None
    rows = ([_cell(value) for value in row] for row in frame.itertuples(index=False))
    return data_table([str(column) for column in frame.columns], rows, "The chart's numbers")


def _cell(value: Any) -> str:
    if isinstance(value, str):
        return value
    if pd.isna(value):
        return ""
    decimals = f"{value:.6f}".rstrip("0").partition(".")[2]
    return number(value, len(decimals))


def register(app: Dash) -> None:
    app.clientside_callback(
        ClientsideFunction("charts", "draw"),
        Output(_part("toggle", MATCH), "hidden"),
        Input(_part("figure", MATCH), "data"),
        Input(ids.COLOUR_SCHEME, "computedColorScheme"),
        State(_part("figure", MATCH), "id"),
        State(_STYLE, "data"),
        prevent_initial_call=False,
    )
    app.clientside_callback(
        ClientsideFunction("charts", "savePicture"),
        Output(_part("png", MATCH), "title"),
        Input(_part("png", MATCH), "n_clicks"),
        State(_part("figure", MATCH), "data"),
        State(_part("figure", MATCH), "id"),
    )

    @app.callback(
        Output(_part("table", MATCH), "children"),
        Output(_part("toggle", MATCH), "aria-expanded"),
        Input(_part("toggle", MATCH), "n_clicks"),
        State(_part("figure", MATCH), "data"),
    )
    def toggle_table(clicks: Any, figure: Any) -> tuple[Component | None, str]:
        return (_numbers_table(figure), "true") if isinstance(clicks, int) and clicks % 2 else (None, "false")
