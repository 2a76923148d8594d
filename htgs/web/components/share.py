"""A page's address, to send to a colleague."""

import dash_mantine_components as dmc
from dash import ClientsideFunction, Dash, Input, Output, dcc, html
from dash.development.base_component import Component

from htgs.web.components.layout import icon


def share_box(path: str) -> Component:
    """`path` includes any prefix. The browser adds its own origin, which the server cannot know behind a proxy."""
    return html.Div(
        [
            dcc.Store(id="share-path", data=path),
            icon("link"),
            html.A(id="share-link", href=path),
            dmc.Button("Copy link", id="share-copy", size="xs", variant="light"),
        ],
        className="share-box",
    )


def register(app: Dash) -> None:
    app.clientside_callback(
        ClientsideFunction("htgs", "fullAddress"),
        Output("share-link", "children"),
        Input("share-path", "data"),
        prevent_initial_call=False,
    )
    app.clientside_callback(
        ClientsideFunction("htgs", "copyLink"), Output("share-copy", "children"), Input("share-copy", "n_clicks")
    )
