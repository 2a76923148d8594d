"""What a page shows in place of results: nothing yet, on its way, or failed. Each says what to do next."""

from collections.abc import Iterable
from typing import Any, Literal

import dash_mantine_components as dmc
from dash import html
from dash.development.base_component import Component

from htgs.errors import InputError
from htgs.store import Refusal
from htgs.text import number
from htgs.web.components.layout import aria_label, icon

MOST_LISTED = 200


def notice(kind: Literal["info", "good", "warning", "error"], title: Any, *children: Any) -> Component:
    words = html.Div([html.Div(title, className="notice-title"), *children], className="notice-words")
    role = "alert" if kind == "error" else "status"
    return html.Div([icon(kind), words], className=f"notice notice-{kind}", role=role)


def bullet_list(lines: Iterable[object]) -> Component:
    """A list that scrolls once it is long, and counts what it leaves out."""
    texts = [str(line) for line in lines]
    if len(texts) > MOST_LISTED:
        texts[MOST_LISTED:] = [f"… and {number(len(texts) - MOST_LISTED)} more."]
    return html.Ul([html.Li(text) for text in texts], className="bullets", tabIndex=0)


def fault_list(error: InputError | Refusal, title: str = "That could not be used") -> Component:
    return notice("error", title, bullet_list(error.faults) if isinstance(error, InputError) else str(error))


def _state(picture: str, title: str, text: Any, actions: Iterable[Component]) -> Component:
    return html.Section(
        [icon(picture), html.H2(title), html.Div(text, className="muted"), html.Div(list(actions), className="row")],
        className="card state",
    )


def empty_state(title: str, text: Any, *actions: Component) -> Component:
    return _state("chart", title, text, actions)


def failed_state(title: str, text: Any, *actions: Component) -> Component:
    return html.Div(_state("warning", title, text, actions), role="alert")


def progress_state(title: str, fraction: float | None, detail: Any = None) -> Component:
    """With no fraction the work has not begun, and the bar is striped."""
    waiting = fraction is None
    bar = dmc.Progress(
        value=100 if fraction is None else round(100 * fraction), striped=waiting, animated=waiting, **aria_label(title)
    )
    return html.Div(
        [html.Div(title, className="progress-title", role="status"), bar, html.Div(detail, className="note")],
        className="progress",
    )
