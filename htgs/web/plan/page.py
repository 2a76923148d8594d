"""The layout of `/` and `/s/<id>`."""

import dash_mantine_components as dmc
from dash import Dash, dcc, html
from dash.development.base_component import Component

from htgs.files.examples import read_example
from htgs.scenario import Scenario
from htgs.scenario.adjust import Adjustments
from htgs.solver.settings import Settings
from htgs.store import Run
from htgs.web import ids
from htgs.web.components import aria_label, icon, jumps_to
from htgs.web.editor import capacity_panel, unsettled_notice
from htgs.web.hosting import current_jobs, current_owner, current_store
from htgs.web.plan import (
    actions,
    baseline,
    changes,
    difference,
    estimate,
    inputs,
    settings,
    shortage,
    trips,
    watch,
    what_if,
)


def example_page() -> Component:
    example_id = current_jobs().example_id()
    if example_id is None:
        return _layout(read_example(), Adjustments(), Settings())
    run = current_store().get(example_id)
    return _layout(run.base, run.adjustments, run.settings, run)


def run_page(run_id: str, *, as_baseline: bool = False) -> Component:
    run = current_store().get(run_id)
    copy = not run.owned_by(current_owner())
    return _layout(run.base, run.adjustments, settings.for_form(run), run, copy=copy, as_baseline=as_baseline)


def _layout(
    base: Scenario,
    adjustments: Adjustments,
    chosen: Settings,
    run: Run | None = None,
    copy: bool = False,
    as_baseline: bool = False,
) -> Component:
    stores = [
        dcc.Store(id=ids.SCENARIO, data=base.to_dict()),
        dcc.Store(id=ids.ADJUSTMENTS, data=adjustments.to_dict()),
        dcc.Store(id=ids.RUN, data=run.id if run else None),
        dcc.Store(id=ids.OWN_ADDRESS),
        dcc.Store(id=actions.RUN_ASKED),
    ]
    sections = [
        inputs.scenario_section(base, copy),
        html.Div(what_if.controls(base, adjustments), id=what_if.CONTROLS, className="contents"),
        baseline.section(run, as_baseline=as_baseline),
        settings.section(chosen),
    ]
    left = html.Section(
        [html.Div(sections, className="input-sections"), _run_bar()], className="inputs", **aria_label("Inputs")
    )
    right = [
        html.Div(id=actions.PROBLEM),
        html.Div(changes.made_baseline() if as_baseline else None, id=changes.NOTICE, className="changes"),
        unsettled_notice(base),
        capacity_panel(),
        watch.results_area(),
    ]
    skip = html.Button("Skip to the results", className="link-button skip", **jumps_to("#results"))
    return html.Div([*stores, skip, left, html.Div(right, className="stack results")], className="plan")


def _run_bar() -> Component:
    return html.Div(
        [
            estimate.layout(),
            dmc.Button("Inputs", variant="default", className="one-column-only", **jumps_to(".inputs")),
            dmc.Button("Run", id="run", leftSection=icon("play"), flex=1),
            dmc.Button("Cancel", id="cancel", variant="default", disabled=True),
        ],
        className="run-bar",
    )


def register(app: Dash) -> None:
    for part in (inputs, what_if, trips, baseline, changes, actions, watch, difference, shortage, estimate):
        part.register(app)
