"""Which page an address shows."""

import secrets
from collections.abc import Callable
from typing import Any
from urllib.parse import parse_qsl

from dash import Dash, Input, Output, State, html, no_update, strip_relative_path
from dash.development.base_component import Component

from htgs.store import Refusal, UnknownRun
from htgs.web import ids, plan, studies
from htgs.web.components import empty_state, failed_state, link_button, reload_button
from htgs.web.links import href
from htgs.web.runs import page as my_runs

PAGES: dict[str, Callable[[dict[str, str]], Component]] = {
    "": lambda query: plan.example_page(),
    "runs": lambda query: my_runs.layout(),
    "compare": studies.compare_page,
    "week": studies.week_page,
    "year": studies.year_page,
    "review": studies.review_page,
}


def page_at(path: str, query: dict[str, str]) -> Component:
    """`path` has no prefix, and no slash at either end."""
    try:
        if path.startswith("s/"):
            return plan.run_page(path.removeprefix("s/"), as_baseline="baseline" in query)
        if path in PAGES:
            return PAGES[path](query)
    except UnknownRun:
        return _nothing_here(
            "This link leads to no run",
            "The run was deleted by its owner, or part of the link was lost on its way. Ask the sender for it again.",
        )
    except Refusal as refusal:
        return failed_state("This page cannot be shown just now", str(refusal), reload_button())
    return _nothing_here("There is no page at this address", "Check the address, or start from one of these.")


def _nothing_here(title: str, text: str) -> Component:
    return empty_state(title, text, link_button("Plan a day", href("/")), link_button("My runs", href("/runs")))


def register(app: Dash) -> None:
    @app.callback(
        Output(ids.PAGE, "children"),
        Input(ids.URL, "pathname"),
        Input(ids.URL, "search"),
        State(ids.OWN_ADDRESS, "data", allow_optional=True),
        prevent_initial_call=False,
    )
    def show_page(pathname: Any, search: Any, own_address: Any) -> Any:
        if pathname == own_address:
            return no_update
        inside = isinstance(pathname, str) and f"{pathname}/".startswith(href("/"))
        path = strip_relative_path(pathname) if inside else "?"
        page = page_at(path, dict(parse_qsl(str(search or "").removeprefix("?"))))
        # Without a new key, React keeps the last page's stores, and a press of Run that they hold is made again.
        return html.Div(page, key=secrets.token_hex(4))
