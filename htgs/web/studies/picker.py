"""Choosing the runs to compare: from this browser's own, and from colleagues' links."""

import re
from typing import Any

import dash_mantine_components as dmc
from dash import Dash, Input, Output, State, html, no_update
from dash.development.base_component import Component

from htgs.errors import InputError
from htgs.store import Refusal, Run, RunEntry, UnknownRun
from htgs.studies.comparison import FEWEST_RUNS, MOST_RUNS
from htgs.text import money
from htgs.web import ids
from htgs.web.components import card, link_button, local_time, notice
from htgs.web.hosting import current_jobs, current_owner, current_store
from htgs.web.links import compare_href, href
from htgs.web.saved import STATE_WORDS, what_ifs
from htgs.web.sent import texts

_RUN_LINK = re.compile(r"/s/([\w-]+)")


def picker(chosen: list[Run]) -> Component:
    """`chosen` are ticked already, whoever owns them."""
    listed = {run.id: _run_choice(run) for run in chosen}
    for entry in current_store().entries(current_owner()):
        listed.setdefault(entry.id, _entry_choice(entry))
    if (example := current_jobs().example_id()) and example not in listed:
        listed[example] = _run_choice(current_store().get(example))
    choices = dmc.CheckboxGroup(
        html.Div(list(listed.values()), className="run-choices"),
        id="compare-choices",
        label="Runs",
        description="The first that you tick is the baseline. It can be changed afterwards.",
        value=[run.id for run in chosen],
    )
    links = dmc.Textarea(
        id="compare-links",
        label="A colleague's runs",
        description="Paste their links, one to a line.",
        autosize=True,
        minRows=1,
        maxRows=MOST_RUNS,
    )
    return card(
        "Which runs?",
        *([_too_few()] if len(listed) < FEWEST_RUNS else []),
        html.Div(choices, hidden=not listed),
        links,
        html.Div(id="compare-fault"),
        html.Div(dmc.Button("Compare", id="compare-chosen"), className="row"),
    )


def _too_few() -> Component:
    ways = html.Div([link_button("Plan a day", href("/")), link_button("Run a week", href("/week"))], className="row")
    return notice(
        "info", "This browser has too few runs to compare", html.P("Every run is saved, and listed here."), ways
    )


def _choice(run: Run | RunEntry, outcome: str, changes: list[str]) -> Component:
    facts = [f"{fact} · " for fact in (outcome, ", ".join(changes)) if fact]
    return dmc.Checkbox(value=run.id, label=run.name, description=html.Span([*facts, local_time(run.created_at)]))


def _entry_choice(entry: RunEntry) -> Component:
    return _choice(entry, STATE_WORDS.get(entry.state) or money(entry.total_cost or 0, entry.currency), entry.changes)


def _run_choice(run: Run) -> Component:
    if run.schedule and run.schedule.total_cost is not None:
        outcome = money(run.schedule.total_cost, run.scenario.currency)
    else:
        state = "unfinished" if current_jobs().status(run.id).active else "stopped"
        outcome = STATE_WORDS["infeasible" if run.schedule else state]
    whose = "the example" if run.owner is None else "" if run.owned_by(current_owner()) else "shared with you"
    return _choice(run, " · ".join(filter(None, [outcome, whose])), what_ifs(run))


def _chosen_ids(ticked: Any, links: Any) -> list[str]:
    """Raises InputError for a line that is no run's link, and for too few runs or too many."""
    run_ids = texts(ticked)
    for number, line in enumerate(str(links or "").splitlines()[: 2 * MOST_RUNS], 1):
        found = _RUN_LINK.findall(line)[:MOST_RUNS]
        if line.strip() and not found:
            raise InputError(f"Line {number} is not a run's link, which ends in /s/ and a code.")
        try:
            run_ids += [current_store().get(run_id).id for run_id in found]
        except UnknownRun:
            raise InputError(f"The run on line {number} was not found. Its owner may have deleted it.") from None
    run_ids = list(dict.fromkeys(run_ids))
    if not FEWEST_RUNS <= len(run_ids) <= MOST_RUNS:
        raise InputError(f"Choose {FEWEST_RUNS} to {MOST_RUNS} runs. You have chosen {len(run_ids)}.")
    return run_ids


def register(app: Dash) -> None:
    @app.callback(
        Output(ids.URL, "href", allow_duplicate=True),
        Output("compare-fault", "children"),
        Input("compare-chosen", "n_clicks"),
        State("compare-choices", "value"),
        State("compare-links", "value"),
    )
    def go(clicks: int | None, ticked: Any, links: Any) -> tuple:
        if not clicks:
            return no_update, no_update
        try:
            return compare_href(_chosen_ids(ticked, links)), None
        except (InputError, Refusal) as error:
            return no_update, notice("error", str(error))
