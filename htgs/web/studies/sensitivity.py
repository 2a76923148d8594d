"""Studies of a run that are made on request: the saving by units in service, and a sensitivity of any slider."""

from functools import partial

import dash_mantine_components as dmc
from dash import Dash, Input, Output, State, html
from dash.development.base_component import Component

from htgs.charts.sensitivity import sensitivity_charts
from htgs.scenario.sliders import Slider, sliders_for
from htgs.store import Run
from htgs.studies.sensitivity import counts_units
from htgs.studies.sensitivity_words import sensitivity_rows, sensitivity_sentence
from htgs.web.components import (
    card,
    chart_theme,
    data_table,
    paired_cards,
    paired_theme,
)
from htgs.web.hosting import current_jobs, current_store
from htgs.web.sent import fields
from htgs.web.studies.following import Following, Needed, Question


def sensitivity_cards(run: Run) -> list[Component]:
    sliders = sliders_for(run.base)
    units = [slider for slider in sliders if counts_units(slider)]
    others = [slider for slider in sliders if not counts_units(slider)]
    by_slider = card(
        "Sensitivity to one input",
        _study(_BY_SLIDER, run, others, "Input to vary"),
        note="Schedules the day at several positions of one slider, from end to end. The other inputs stay put.",
    )
    if not units:
        return [by_slider]
    by_units = card(
        "What is each pumped-storage unit worth?",
        _study(_BY_UNITS, run, units, "Plant"),
        note="Schedules the day again with none to all of the plant's units in service.",
    )
    return [by_units, by_slider]


def _study(following: Following, run: Run, sliders: list[Slider], choice: str) -> Component:
    """It opens on a study that has been asked for, so that a reload or a colleague finds it."""
    asked = (slider for slider in sliders if current_jobs().status(run.id, slider.key).state != "absent")
    key, options = next(asked, sliders[0]).key, [{"value": slider.key, "label": slider.label} for slider in sliders]
    select = dmc.Select(id=f"{following.name}-choice", label=choice, data=options, value=key, allowDeselect=False)
    chooser = html.Div(select, hidden=len(sliders) == 1, className="study-choice")
    return html.Div(following.layout({"run": run.id, "key": key}, "Work it out", chooser), id=following.name)


def _needs(question: Question) -> list[Needed]:
    label = "Scheduling the day at each position"
    return [Needed(label, question.get("run"), str(question.get("key")), asked=None, on_request=True)]


def _draw(name: str, question: Question) -> list[Component]:
    if not (study := current_store().sensitivity(question.get("run"), question.get("key"))):
        return []
    theme, (head, *rows) = chart_theme(beside_inputs=True), sensitivity_rows(study)
    findings = [html.Li(f"{point.shown}: {point.finding}.") for point in study.points if point.finding]
    return [
        html.P(sensitivity_sentence(study), className="finding"),
        paired_cards(sensitivity_charts(study, paired_theme(theme)), name + "-{}", theme),
        data_table(head, rows, f"Cost at each position of {study.label}"),
        *([html.Ul(findings, className="plain-list note")] if findings else []),
    ]


_BY_UNITS, _BY_SLIDER = (Following(name, _needs, partial(_draw, name)) for name in ("units-study", "slider-study"))


def register(app: Dash) -> None:
    for following in (_BY_UNITS, _BY_SLIDER):
        following.register(app)
        app.callback(
            Output(following.question, "data"),
            Input(f"{following.name}-choice", "value"),
            State(following.question, "data"),
        )(lambda key, question: fields(question) | {"key": key})
