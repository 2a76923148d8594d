"""The choice of the run that the next one is measured against. It is an input, so it is never a guess."""

from typing import Any

import dash_mantine_components as dmc
from dash import Dash, Input, Output, State, html, no_update
from dash.development.base_component import Component

from htgs.scenario import Scenario
from htgs.scenario.adjust import Adjustments
from htgs.solver.settings import Settings
from htgs.store import Run
from htgs.studies.baseline import Baseline, changes_from, title
from htgs.text import money
from htgs.web import ids
from htgs.web.components import term
from htgs.web.hosting import current_owner, current_store
from htgs.web.plan import settings
from htgs.web.saved import as_baseline, stored, title_of

CHOICE = "baseline"
MAKE_BASELINE = "make-baseline"

_KEPT_BY = "kept:"  # before a run's id: the copy of its baseline that this run holds
_MOST_LISTED = 50


def section(run: Run | None, *, as_baseline: bool = False) -> Component:
    """With `as_baseline`, the run shown is chosen even if it has a baseline of its own."""
    select = dmc.Select(
        id=CHOICE,
        label=["The next run's ", term("baseline")],
        placeholder="None",
        data=_options(run),
        value=run.id if run and as_baseline else usual_choice(run),
        clearable=True,
        clearButtonProps={"aria-label": "No baseline"},
        comboboxProps={"position": "top", "shadow": "md"},
    )
    return html.Div([html.H2("Baseline", className="group-title"), select], className="input-group stack tight")


def usual_choice(run: Run | None) -> str | None:
    """What-ifs that follow each other keep one baseline. Another scenario starts with none."""
    return _KEPT_BY * bool(run.baseline) + run.id if run else None


def _options(run: Run | None) -> list[Any]:
    labels = {_KEPT_BY + run.id: run.baseline.name} if run and run.baseline else {}
    labels |= {run.id: title_of(run)} if run else {}
    kept_id = run and run.baseline and run.baseline.run_id
    for entry in current_store().entries(current_owner(), limit=_MOST_LISTED):
        if entry.total_cost is not None and entry.id != kept_id:
            name = title(entry.name, entry.scenario_name, entry.changes)
            labels.setdefault(entry.id, f"{name} · {money(entry.total_cost, entry.currency)}")
    return [{"value": value, "label": label} for value, label in labels.items()]


def read(choice: Any) -> Baseline | None:
    """None too for a run that has no schedule yet, or is gone."""
    run = stored(str(choice).removeprefix(_KEPT_BY)) if choice else None
    if run is None:
        return None
    return run.baseline if str(choice).startswith(_KEPT_BY) else as_baseline(run)


def for_question(choice: Any, base: Scenario, adjustments: Adjustments, chosen: Settings) -> Baseline | None:
    """To ask the baseline's own question is to ask for that run again, with whatever baseline it had."""
    baseline = read(choice)
    if baseline is None or changes_from(baseline, base, adjustments):
        return baseline
    run = stored(baseline.run_id)
    if chosen != (settings.for_form(run) if run else baseline.settings):
        return baseline
    return run.baseline if run else None


def register(app: Dash) -> None:
    @app.callback(Output(CHOICE, "data"), Output(CHOICE, "value"), Input(ids.RUN, "data"))
    def follow_run(run_id: Any) -> tuple[list[Any], str | None]:
        run = stored(run_id)
        return _options(run), usual_choice(run)

    @app.callback(
        Output(CHOICE, "value", allow_duplicate=True), Input(MAKE_BASELINE, "n_clicks"), State(ids.RUN, "data")
    )
    def make_baseline(clicks: Any, run_id: Any) -> Any:
        return run_id if clicks else no_update
