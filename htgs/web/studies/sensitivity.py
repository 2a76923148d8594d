"""Studies of a run that are made on request: the saving by units in service, and a sensitivity of any slider."""

from typing import Any

import dash_mantine_components as dmc
from dash import Dash, Input, Output, State, ctx, dcc, html
from dash.development.base_component import Component

from htgs.charts.sensitivity import sensitivity_charts
from htgs.errors import InputError
from htgs.scenario.sliders import Slider, sliders_for
from htgs.store import Refusal, Run
from htgs.studies.sensitivity import Sensitivity, counts_units
from htgs.studies.sensitivity_words import sensitivity_rows, sensitivity_sentence
from htgs.web import ids
from htgs.web.components import (
    card,
    chart_theme,
    data_table,
    notice,
    paired_cards,
    paired_theme,
    poller,
    polling,
    progress_state,
)
from htgs.web.hosting import current_jobs, current_owner, current_store

UNITS, SLIDER = "units-study", "slider-study"


def sensitivity_cards(run: Run) -> list[Component]:
    sliders = sliders_for(run.base)
    units = [slider for slider in sliders if counts_units(slider)]
    others = [slider for slider in sliders if not counts_units(slider)]
    by_slider = card(
        "Sensitivity to one input",
        *_study(SLIDER, run, others, "Input to vary", "Work it out"),
        note="Schedules the day at several positions of one slider, from end to end. The other inputs stay put.",
    )
    if not units:
        return [by_slider]
    by_units = card(
        "What is each pumped-storage unit worth?",
        *_study(UNITS, run, units, "Plant", "Work it out"),
        note="Schedules the day again with none to all of the plant's units in service.",
    )
    return [by_units, by_slider]


def _study(name: str, run: Run, sliders: list[Slider], choice: str, action: str) -> list[Component]:
    """It opens on a sensitivity that has been asked for, so that a reload or a colleague finds it."""
    asked = (slider for slider in sliders if current_jobs().status(run.id, slider.key).state != "absent")
    select = dmc.Select(
        id=f"{name}-choice",
        label=choice,
        data=[{"value": slider.key, "label": slider.label} for slider in sliders],
        value=next(asked, sliders[0]).key,
        allowDeselect=False,
    )
    controls = [
        html.Div(select, hidden=len(sliders) == 1, className="study-choice"),
        html.Div(dmc.Button(action, id=f"{name}-start", variant="light"), id=f"{name}-idle", hidden=True),
        html.Div(dmc.Button("Cancel", id=f"{name}-cancel", variant="default"), id=f"{name}-busy", hidden=True),
    ]
    return [
        dcc.Store(id=f"{name}-run", data=run.id),
        html.Div(controls, className="row study-controls"),
        html.Div(id=f"{name}-refusal"),
        html.Div(id=name, className="stack"),
        poller(name, every_ms=500),
    ]


def _finished(name: str, sensitivity: Sensitivity) -> list[Component]:
    theme = chart_theme(beside_inputs=True)
    head, *rows = sensitivity_rows(sensitivity)
    findings = [html.Li(f"{point.shown}: {point.finding}.") for point in sensitivity.points if point.finding]
    return [
        html.P(sensitivity_sentence(sensitivity), className="finding"),
        paired_cards(sensitivity_charts(sensitivity, paired_theme(theme)), name + "-{}", theme),
        data_table(head, rows, f"Cost at each position of {sensitivity.label}"),
        *([html.Ul(findings, className="plain-list note")] if findings else []),
    ]


def _view(name: str, run_id: Any, key: Any) -> tuple[Any, bool, bool]:
    """What to show, whether the sensitivity can be started, and whether it is under way."""
    try:
        status = current_jobs().status(run_id, str(key))
        if status.state == "done" and (sensitivity := current_store().sensitivity(run_id, str(key))):
            return _finished(name, sensitivity), False, False
    except Refusal as refusal:
        return notice("error", str(refusal)), True, False
    if status.state in ("waiting", "running"):
        return (
            progress_state(status.message, status.fraction, "You may leave this page. The study goes on."),
            False,
            True,
        )
    return None if status.state == "absent" else notice("warning", status.message), True, status.active


def _register_study(app: Dash, name: str) -> None:
    poll = polling(name)

    @app.callback(
        Output(f"{name}-refusal", "children"),
        Input(f"{name}-start", "n_clicks"),
        Input(f"{name}-cancel", "n_clicks"),
        State(f"{name}-run", "data"),
        State(f"{name}-choice", "value"),
        prevent_initial_call=True,
    )
    def start_or_cancel(starts: int | None, cancels: int | None, run_id: Any, key: Any) -> Component | str:
        try:
            if cancels and ctx.triggered_id == f"{name}-cancel":
                current_jobs().cancel(current_owner(), run_id, str(key))
            elif starts:
                current_jobs().start_sensitivity(current_owner(), run_id, str(key))
        except (Refusal, InputError) as refusal:
            return notice("error", str(refusal))
        return ""

    @app.callback(
        Output(name, "children"),
        Output(f"{name}-idle", "hidden"),
        Output(f"{name}-busy", "hidden"),
        poll.stopped,
        poll.answered,
        poll.asked,
        Input(f"{name}-choice", "value"),
        Input(f"{name}-refusal", "children"),
        Input(ids.WINDOW_SIZE, "data"),
        State(f"{name}-run", "data"),
    )
    def show(asked: int, key: Any, _refusal: Any, _width: Any, run_id: Any) -> tuple:
        view, idle, busy = _view(name, run_id, key)
        return view, not idle, not busy, not busy, asked


def register(app: Dash) -> None:
    for name in (UNITS, SLIDER):
        _register_study(app, name)
