"""Cards, tiles, tables and other containers. Their look is in assets/components.css."""

from collections.abc import Iterable, Sequence
from datetime import datetime
from typing import Any

import dash_mantine_components as dmc
from dash import dcc, html
from dash.development.base_component import Component

from htgs.charts.theme import DARK_COLOURS, Theme


def attributes(**values: Any) -> dict[str, Any]:
    """Keyword arguments for HTML attributes with hyphens: `data_run` gives data-run. None is left out."""
    return {name.replace("_", "-"): value for name, value in values.items() if value is not None}


def aria_label(text: str) -> dict[str, Any]:
    """Names a control which has no words of its own."""
    return attributes(aria_label=text)


def jumps_to(selector: str) -> dict[str, Any]:
    """For a button that scrolls to a part of the page and puts the focus there."""
    return attributes(data_jump=selector)


def icon(name: str) -> Component:
    """One of the drawings in assets/icons.css. It is decoration: the control needs words of its own."""
    return html.Span(className=f"icon icon-{name}")


def page_heading(title: Any, lead: Any = None, *actions: Component) -> Component:
    words = html.Div([html.H1(title), html.Div(lead, className="muted") if lead else None], className="heading-words")
    return html.Div([words, html.Div(list(actions), className="row")], className="page-heading")


def section_heading(title: str, jumps: dict[str, str] | None = None) -> Component:
    """`jumps` gives the selectors of sections further down, by their titles."""
    buttons = [html.Button(f"{text} ↓", className="quiet-button", **jumps_to(to)) for text, to in (jumps or {}).items()]
    return html.Div([html.H2(title), *buttons], className="section-heading")


def card_heading(title: Any, note: Any = None, action: Component | None = None) -> Component:
    return html.Div(
        [html.H2(title), action, html.Div(note, className="note") if note else None], className="card-heading"
    )


def card(title: Any, *children: Any, note: Any = None, action: Component | None = None) -> Component:
    return html.Section([card_heading(title, note, action), *children], className="card")


def fold(title: Any, *children: Any, open: bool = False) -> Component:
    """Detail that most readers do not need."""
    return html.Details(
        [html.Summary(title), html.Div(list(children), className="fold-body")], open=open, className="fold"
    )


def tile(label: Any, value: Any, note: Any = None, *, id: str | None = None, tone: str | None = None) -> Component:
    """One headline figure. `id` goes on the figure itself, and `tone` is "better" or "worse"."""
    figure = html.Div(value, className=f"tile-value {tone or ''}", **attributes(id=id))
    return html.Div(
        [html.Div(label, className="tile-label"), figure, html.Div(note, className="note")], className="tile"
    )


def tiles(*figures: Component) -> Component:
    return html.Div(list(figures), className="tiles")


def chips(phrases: Iterable[str], most: int = 12) -> Component:
    """Short phrases side by side, such as what was changed."""
    listed = list(phrases)
    if len(listed) > most:
        listed[most:] = [f"and {len(listed) - most:,} more"]
    return html.Ul([html.Li(phrase) for phrase in listed], className="chips")


def run_dot(place: int) -> Component:
    """Ties a run's name to its lines in the charts."""
    return colour_dot(Theme().series(place))


def colour_dot(colour: str) -> Component:
    return html.Span(className="run-dot", style={"--light": colour, "--dark": DARK_COLOURS[colour]})


def local_time(moment: datetime) -> Component:
    """A time in UTC, which assets/components.js turns into the reader's own."""
    return html.Time(f"{moment:%d %b %Y, %H:%M} UTC", dateTime=moment.isoformat())


def data_table(head: Sequence[str], rows: Iterable[Sequence[str]], caption: str, words: int = 1) -> Component:
    """A table of text as a single component, so that thousands of cells stay quick. It scrolls inside itself.

    The first `words` columns are aligned left, and the numbers after them right.
    """
    table = dmc.Table(data={"head": list(head), "body": [list(row) for row in rows]}, tabularNums=True)
    return html.Div(table, className=f"data-table words-{words}", tabIndex=0, role="group", **aria_label(caption))


def link_button(text: str, href: str) -> Component:
    """A link to another page that looks like a button."""
    return dcc.Link(text, href=href, className="link-button")


def reload_button() -> Component:
    """An empty address is the page's own."""
    return html.A([icon("reset"), "Retry"], href="", className="link-button")
