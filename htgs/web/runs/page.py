"""The list, its search, and the choice of runs to compare."""

from typing import Any

import dash_mantine_components as dmc
from dash import Dash, Input, Output, State, dcc, html, no_update
from dash.development.base_component import Component

from htgs.solver.settings import Settings
from htgs.store import Refusal, RunEntry
from htgs.studies.comparison import FEWEST_RUNS, MOST_RUNS
from htgs.text import NEGLIGIBLE_MONEY, amount, money
from htgs.web import ids
from htgs.web.components import (
    aria_label,
    attributes,
    chips,
    empty_state,
    failed_state,
    icon,
    link_button,
    local_time,
    page_heading,
    poller,
    polling,
    reload_button,
)
from htgs.web.hosting import current_owner, current_person, current_store
from htgs.web.links import compare_href, href, run_href
from htgs.web.plan.settings import METHODS
from htgs.web.runs import dialogs
from htgs.web.saved import STATE_WORDS
from htgs.web.sent import fields, texts

_SEARCH = "run-search"
_PICKED = "picked-runs"
_LIST = "run-list"
_COMPARE = "compare-picked"
_HINT = "compare-hint"
_MORE = "more-runs"
_SHOWN_MWH = 0.01  # less is rounding

_PAGE_ROWS = 30
_POLL, _POLL_MS = "my-runs", 2000


def layout() -> Component:
    search = dmc.TextInput(
        id=_SEARCH,
        placeholder="Search names, notes and changes",
        leftSection=icon("search"),
        debounce=250,
        **aria_label("Search my runs"),
    )
    tools = [search, html.Div(_hint(0), id=_HINT, className="note"), dmc.Button("Compare", id=_COMPARE, disabled=True)]
    whose = f"of {person}" if (person := current_person()) else "made in this browser"
    lead = f"The runs {whose}. Nobody else sees this list, but anyone with a run's link can open that run."
    return html.Div(
        [
            page_heading("My runs", lead),
            html.Div(tools, className="run-tools"),
            dmc.CheckboxGroup(html.Div(id=_LIST), id=_PICKED, value=[]),
            html.Div(dmc.Button("Show older runs", id=_MORE, variant="default", display="none")),
            *dialogs.layout(),
            poller(_POLL, _POLL_MS),
        ],
        className="stack narrow-page",
    )


def _listing(entries: list[RunEntry], search: str) -> Component:
    if entries:
        return html.Ul([_row(entry) for entry in entries], className="run-rows")
    if search:
        return empty_state("No run matches", "Try fewer or other words.")
    return empty_state("No runs yet", "Every run you make is saved here.", link_button("Plan a day", href("/")))


def _row(entry: RunEntry) -> Component:
    facts = [] if entry.scenario_name == entry.name else [entry.scenario_name]
    if entry.method != Settings().method:
        facts.append(METHODS[entry.method])
    words = [
        dcc.Link(entry.name, href=run_href(entry.id), className="run-link"),
        html.Div([local_time(entry.created_at), *(f" · {fact}" for fact in facts)], className="note"),
        chips(entry.changes, most=6) if entry.changes else None,
        html.P(entry.note, className="note notes") if entry.note else None,
    ]
    unsolved = entry.state in ("unfinished", "stopped")
    cells = [
        dmc.Checkbox(value=entry.id, disabled=unsolved, **aria_label(f"Compare {entry.name}")),
        html.Div(words, className="run-words"),
        html.Div(_figures(entry), className="run-figures"),
        html.Div([_make_baseline(entry), *dialogs.buttons(entry)], className="run-buttons"),
    ]
    return html.Li(cells, **attributes(data_run=entry.id))


def _figures(entry: RunEntry) -> list[Component]:
    if entry.total_cost is None:
        return [html.Div(STATE_WORDS.get(entry.state), className="worse" if entry.state == "infeasible" else "muted")]
    figures: list[Component] = [html.B(money(entry.total_cost, entry.currency))]
    if entry.unserved_mwh >= _SHOWN_MWH:
        figures.append(html.Div(f"with {amount(entry.unserved_mwh)} MWh unserved", className="note worse"))
    if entry.baseline_cost is not None:
        rise, in_doubt = entry.total_cost - entry.baseline_cost, entry.too_close_to_tell
        tone = None if in_doubt or abs(rise) < NEGLIGIBLE_MONEY else "worse" if rise > 0 else "better"
        size = html.Span(money(rise, entry.currency, signed=True), className=tone)
        words = f" on {entry.baseline_name}{', too close to tell' * in_doubt}"
        figures.append(html.Div([size, words], className="note run-difference"))
    if entry.saving is not None:
        lacking = ", counting priced shortage" * (abs(entry.saving_shortage) >= NEGLIGIBLE_MONEY)
        figures.append(
            html.Div(f"pumped storage saved {money(entry.saving, entry.currency)}{lacking}", className="note")
        )
    return figures


def _make_baseline(entry: RunEntry) -> Component | None:
    if entry.total_cost is None:
        return None
    link = dcc.Link([icon("flag"), "Make baseline"], href=f"{run_href(entry.id)}?baseline=1", className="quiet-button")
    return html.Span(link, **attributes(data_action="baseline"))


def _hint(count: int) -> str:
    if count > MOST_RUNS:
        return f"{count} ticked: at most {MOST_RUNS} can be compared."
    if count < FEWEST_RUNS:
        return f"Tick {FEWEST_RUNS} to {MOST_RUNS} runs. The first is the baseline."
    return f"{count} ticked. The first you ticked is the baseline."


def register(app: Dash) -> None:
    dialogs.register(app)
    _register_list(app)
    _register_comparing(app)


def _register_list(app: Dash) -> None:
    poll = polling(_POLL)

    @app.callback(
        Output(_LIST, "children"),
        Output(_MORE, "display"),
        Output(_PICKED, "value"),
        poll.stopped,
        poll.answered,
        poll.asked,
        Input(_SEARCH, "value"),
        Input(_MORE, "n_clicks"),
        Input(dialogs.CHANGED, "data"),
        State(_PICKED, "value"),
        prevent_initial_call=False,
    )
    def list_runs(asked: Any, search: Any, more: Any, changed: Any, ticked: Any) -> tuple[Any, ...]:
        words, picked = str(search or "").strip(), texts(ticked)
        rows = _PAGE_ROWS * (1 + (max(more, 0) if isinstance(more, int) else 0))
        try:
            entries = current_store().entries(current_owner(), words, limit=rows + 1)
        except Refusal as refusal:
            failed = failed_state("Your runs cannot be listed just now", str(refusal), reload_button())
            return failed, "none", no_update, True, asked
        deleted = fields(changed).get("deleted")
        still_picked = [run_id for run_id in picked if run_id != deleted] if deleted in picked else no_update
        at_rest = all(entry.state != "unfinished" for entry in entries)
        return _listing(entries[:rows], words), "block" if len(entries) > rows else "none", still_picked, at_rest, asked


def _register_comparing(app: Dash) -> None:
    @app.callback(
        Output(_COMPARE, "disabled"), Output(_HINT, "children"), Input(_PICKED, "value"), prevent_initial_call=False
    )
    def count_picked(ticked: Any) -> tuple[bool, str]:
        count = len(texts(ticked))
        return not FEWEST_RUNS <= count <= MOST_RUNS, _hint(count)

    @app.callback(Output(ids.URL, "href", allow_duplicate=True), Input(_COMPARE, "n_clicks"), State(_PICKED, "value"))
    def compare(clicks: int | None, ticked: Any) -> Any:
        return compare_href(texts(ticked)) if clicks else no_update
