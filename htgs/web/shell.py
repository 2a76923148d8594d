"""What surrounds every page: the header, the navigation and the colour scheme."""

from typing import Any

import dash_mantine_components as dmc
from dash import ALL, ClientsideFunction, Dash, Input, Output, State, dcc, html
from dash.development.base_component import Component

from htgs.charts.theme import FONT
from htgs.web import ids
from htgs.web.components import aria_label, charts, icon, notice
from htgs.web.jobs import background
from htgs.web.links import href

NAVIGATION = {
    "/": "Plan a day",
    "/week": "Week",
    "/year": "Year",
    "/review": "Review",
    "/compare": "Compare",
    "/runs": "My runs",
}

RENDERER_HOOKS: Any = {
    "request_pre": "payload => { payload.window_width = window.innerWidth; }",
    "callback_resolved": "(callback, outcome) => dash_clientside.htgs.noteAnswer(callback, outcome)",
}
INDEX_PAGE = """<!DOCTYPE html>
<html lang="en">
<head>
{%metas%}
<title>{%title%}</title>
<link rel="icon" href="FAVICON">
{%css%}
</head>
<body>
<noscript>This dashboard needs JavaScript.</noscript>
{%app_entry%}
{%config%}
{%scripts%}
{%renderer%}
</body>
</html>"""

_BLUES = ["#eaf3fc", "#d5e6f7", "#a8cbef", "#74b3f2", "#539ae0", "#3b87d4", "#2173c0", "#1864ab", "#145591", "#0f4577"]
_NIGHT = ["#e8ecf2", "#c3cad6", "#a3adbd", "#98a2b3", "#414c5d", "#313a48", "#212834", "#1b212b", "#151a22", "#10141a"]
_GREYS = ["#f5f7fa", "#eef1f5", "#e4e8ee", "#d8dde5", "#c3cad4", "#687384", "#5a6575", "#48525f", "#313a48", "#1c2430"]
# The list of choices scrolls by itself: a scroll area round it is a region that the keyboard cannot reach.
_PLAIN_LIST = {"defaultProps": {"withScrollArea": False, "comboboxProps": {"shadow": "md"}}}
_THEME: Any = {
    "fontFamily": FONT,
    "colors": {"blue": _BLUES, "dark": _NIGHT, "gray": _GREYS},
    "primaryShade": {"light": 7, "dark": 6},
    "defaultRadius": "md",
    "respectReducedMotion": True,
    "components": {
        "Modal": {"defaultProps": {"closeButtonProps": {"aria-label": "Close"}}},
        "Menu": {"defaultProps": {"withInitialFocusPlaceholder": False}},  # a menu may hold nothing but its items
        "Select": _PLAIN_LIST,
        "MultiSelect": _PLAIN_LIST,
    },
}


def layout() -> Component:
    no_answer = notice("warning", "The server did not answer", "Saved runs are safe. Try again in a moment, or reload.")
    return dmc.MantineProvider(
        [
            dcc.Location(id=ids.URL, refresh="callback-nav"),
            charts.style_store(),
            dcc.Store(id=ids.WINDOW_SIZE),
            *background.stores(),
            _header(),
            html.Div(no_answer, id="no-answer", className="toast", hidden=True),
            html.Main(html.Div("Loading…", className="loading"), id=ids.PAGE),
        ],
        theme=_THEME,
        defaultColorScheme="auto",
    )


def _header() -> Component:
    links = [
        dcc.Link(text, href=href(path), id={"navigation": index}, className="nav-link")
        for index, (path, text) in enumerate(NAVIGATION.items())
    ]
    scheme = dmc.ColorSchemeToggle(
        id=ids.COLOUR_SCHEME,
        lightIcon=icon("moon"),
        darkIcon=icon("sun"),
        variant="default",
        size="lg",
        **aria_label("Switch between light and dark"),
    )
    brand = html.Div(
        [html.Span(className="logo"), html.B("htgs"), html.Span("Hydro-thermal scheduling", className="tagline")],
        className="brand",
    )
    return html.Header(html.Div([brand, html.Nav(links), scheme], className="header-row"), className="header")


def register(app: Dash) -> None:
    app.clientside_callback(
        ClientsideFunction("htgs", "markNavigation"),
        Output({"navigation": ALL}, "className"),
        Input(ids.URL, "pathname"),
        State({"navigation": ALL}, "href"),
        prevent_initial_call=False,
    )
