"""Tripping a unit: a dialog that a button or a heatmap cell opens, and the list of trips. See assets/trips.js."""

from typing import Any

import dash_mantine_components as dmc
from dash import ALL, ClientsideFunction, Dash, Input, Output, State, dcc, html
from dash.development.base_component import Component
from pydantic import ValidationError

from htgs.scenario import Scenario
from htgs.scenario.adjust import Adjustments, can_trip
from htgs.text import amount, capitalised, clock_time
from htgs.web import ids
from htgs.web.components import aria_label, attributes, icon
from htgs.web.plan.actions import RUN_ASKED

_DIALOG, _LIST, _FACTS = "trip-dialog", "trips", "trip-facts"
_UNIT, _START, _END, _LEFT, _SURPRISE = "trip-unit", "trip-start", "trip-end", "trip-left", "trip-surprise"
_ADD, _RUN, _FAULT = "trip-add", "trip-run", "trip-fault"
_USUAL_START_H = 14
_MOST_LISTED = 200


def trip_button(**look: Any) -> Component:
    return html.Button([icon("bolt"), "Trip a unit…"], **attributes(data_trip="true") | look)


def controls(base: Scenario, adjustments: Adjustments) -> list[Component]:
    plants = {name: row for name, row in can_trip(base).items() if row.max_mw}
    if not plants:
        return []
    return [
        trip_button(id="trip", className="link-button"),
        html.Ul(_listed(adjustments), id=_LIST),
        dcc.Store(id=_FACTS, data={name: row.max_mw for name, row in plants.items()}),
        dmc.Modal(_form(base, plants), id=_DIALOG, title="Trip a unit", centered=True, size=520, keepMounted=False),
    ]


def _form(base: Scenario, plants: dict[str, Any]) -> Component:
    unit = dmc.Select(
        id=_UNIT,
        label="Unit",
        placeholder="Choose or type a name",
        data=[{"value": name, "label": f"{name} ({amount(row.max_mw)} MW)"} for name, row in plants.items()],
        searchable=True,
        limit=_MOST_LISTED,
        nothingFoundMessage="No unit has that name",
    )
    times = [dmc.Chip(clock_time(gone), value=str(gone), size="xs", radius="sm") for gone in range(base.hours)]
    start = dmc.ChipGroup(times, id=_START, value=str(_USUAL_START_H if base.hours > _USUAL_START_H else 0))
    end = dmc.Select(
        id=_END,
        label="Back at",
        placeholder="Not before the end",
        data=[{"value": str(gone), "label": clock_time(gone)} for gone in range(1, base.hours)],
        clearable=True,
        clearButtonProps={"aria-label": "Not back before the end"},
    )
    left = dmc.NumberInput(id=_LEFT, label="MW it can still give", value=0, min=0, hideControls=True)
    surprise = dmc.Checkbox(
        id=_SURPRISE,
        label="Also cost it as a surprise",
        description="The hours before it stay as they were planned without it.",
        checked=True,
    )
    buttons = [dmc.Button("Add, and run later", id=_ADD, variant="default"), dmc.Button("Trip it and run", id=_RUN)]
    parts = [
        unit,
        html.Fieldset([html.Legend("Trips at"), html.Div(start, className="trip-times")]),
        html.Div([end, left], className="setting-grid"),
        surprise,
        html.Div(id=_FAULT, className="worse", role="alert"),
        dmc.Group(buttons, justify="flex-end", gap="xs"),
    ]
    return html.Div(parts, className="stack trip-form")


def _listed(adjustments: Adjustments) -> list[Component]:
    def remove(place: int, words: str) -> Component:
        label = aria_label(f"Remove: {words}")
        return html.Button(icon("trash"), id={"untrip": place}, className="quiet-button", **label)

    phrases = (str(trip) for trip in adjustments.trips)
    return [html.Li([capitalised(words), remove(place, words)]) for place, words in enumerate(phrases)]


def register(app: Dash) -> None:
    app.clientside_callback(
        ClientsideFunction("trips", "add"),
        Output(ids.ADJUSTMENTS, "data", allow_duplicate=True),
        Output(RUN_ASKED, "data", allow_duplicate=True),
        Output(_DIALOG, "opened"),
        Output(_FAULT, "children"),
        Input(_ADD, "n_clicks"),
        Input(_RUN, "n_clicks"),
        *(State(field, "value") for field in (_UNIT, _START, _END, _LEFT)),
        State(_SURPRISE, "checked"),
        State(_FACTS, "data"),
        State(ids.ADJUSTMENTS, "data"),
    )
    app.clientside_callback(
        ClientsideFunction("trips", "remove"),
        Output(ids.ADJUSTMENTS, "data", allow_duplicate=True),
        Input({"untrip": ALL}, "n_clicks"),
        State(ids.ADJUSTMENTS, "data"),
    )

    @app.callback(Output(_LIST, "children"), Input(ids.ADJUSTMENTS, "data"))
    def list_trips(adjustments_data: Any) -> list[Component]:
        try:
            return _listed(Adjustments.model_validate(adjustments_data))
        except ValidationError:
            return []
