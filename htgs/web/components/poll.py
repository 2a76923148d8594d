"""A timer that waits for each answer before it asks again.

Dash discards a callback's answer once the next request has left, so a bare Interval shows nothing on a slow server.
"""

from typing import Any, NamedTuple

from dash import MATCH, ClientsideFunction, Dash, Input, Output, State, dcc, html
from dash.development.base_component import Component


class Polling(NamedTuple):
    """A polling callback takes `asked`, returns that same value to `answered`, and sets `stopped` when it is done."""

    asked: Input
    answered: Output
    stopped: Output
    every_ms: Output  # for one that slows down


def _part(kind: str, name: Any) -> dict[str, Any]:
    return {"poll": kind, "name": name}


def poller(name: str, every_ms: int = 300) -> Component:
    """The first request is the polling callback's own initial call."""
    timer = dcc.Interval(id=_part("timer", name), interval=every_ms)
    return html.Div([timer, dcc.Store(id=_part("asked", name), data=[0, 0]), dcc.Store(id=_part("answered", name))])


def polling(name: str) -> Polling:
    return Polling(
        Input(_part("asked", name), "data"),
        Output(_part("answered", name), "data"),
        Output(_part("timer", name), "disabled"),
        Output(_part("timer", name), "interval"),
    )


def register(app: Dash) -> None:
    app.clientside_callback(
        ClientsideFunction("htgs", "askAgain"),
        Output(_part("asked", MATCH), "data"),
        Input(_part("timer", MATCH), "n_intervals"),
        State(_part("timer", MATCH), "interval"),
        State(_part("asked", MATCH), "data"),
        State(_part("answered", MATCH), "data"),
    )
