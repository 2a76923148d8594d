"""The sliders, and the units taken out of service or put back. assets/plan.js gathers them into one store."""

from itertools import groupby
from typing import Any

import dash_mantine_components as dmc
from dash import ALL, MATCH, ClientsideFunction, Dash, Input, Output, State, dcc, html
from dash.development.base_component import Component
from pydantic import ValidationError

from htgs.scenario import Scenario, ThermalUnit
from htgs.scenario.adjust import Adjustments, is_possible, parse_adjustments
from htgs.scenario.sliders import Slider, sliders_for
from htgs.text import amount
from htgs.web import ids
from htgs.web.components import attributes, explained, fold, icon
from htgs.web.plan import trips

CONTROLS = "what-if"

_MOST_LISTED_UNITS = 200
_MOST_IN_SIGHT = 8  # of a group's rows
_LETTER_PX, _LONGEST_UNIT = 7, 7


def controls(base: Scenario, adjustments: Adjustments) -> list[Component]:
    groups = [
        _group(title, [_slider_row(slider, index, adjustments) for index, slider in members])
        for title, members in groupby(enumerate(sliders_for(base)), lambda pair: pair[1].group)
    ]
    if outages := [*trips.controls(base, adjustments), *_unit_choices(base, adjustments)]:
        groups.insert(1, _group("Outages", outages))
    return groups


def still_possible(adjustments_data: Any, base: Scenario) -> Adjustments:
    """The adjustments after an edit of the scenario: without what it no longer has, and within its new ranges."""
    try:
        before = Adjustments.model_validate(adjustments_data)
    except ValidationError:
        return Adjustments()
    names = {unit.name for unit in base.thermal}
    moved = (slider for slider in sliders_for(base) if slider.key in before.sliders)
    kept = {
        "sliders": {slider.key: min(slider.max, max(slider.min, before.sliders[slider.key])) for slider in moved},
        "units_out": list(names.intersection(before.units_out)),
        "units_back": list(names.intersection(before.units_back)),
        "trips": [trip for trip in before.trips if is_possible(trip, base)],
    }
    return parse_adjustments(kept, base)


def _group(title: str, rows: list[Component]) -> Component:
    if len(rows) > _MOST_IN_SIGHT + 1:
        rows = [*rows[:_MOST_IN_SIGHT], fold(f"{len(rows) - _MOST_IN_SIGHT} more", *rows[_MOST_IN_SIGHT:])]
    return html.Div([html.H2(title, className="group-title"), *rows], className="input-group stack tight")


def _part(kind: str, index: Any) -> dict[str, Any]:
    # By position, since a slider's key holds the user's text.
    return {"what_if": kind, "index": index}


def _slider_row(slider: Slider, index: int, adjustments: Adjustments) -> Component:
    value = adjustments.sliders.get(slider.key, slider.default)
    span: dict[str, Any] = {"value": value, "min": slider.min, "max": slider.max, "step": slider.step}
    field = dmc.NumberInput(
        id=_part("field", index),
        size="xs",
        hideControls=True,
        allowDecimal=slider.unit != "units",
        decimalScale=2,
        rightSection=slider.unit,
        rightSectionPointerEvents="none",
        rightSectionWidth=16 + _LETTER_PX * min(len(slider.unit), _LONGEST_UNIT),
        className="slider-field",
        **span | {"aria-label": f"{slider.label}, in {slider.unit}"},
    )
    words: dict[str, Any] = {"aria-label": f"Reset {slider.label}", "title": f"Reset to {slider.show(slider.default)}"}
    reset = html.Button(icon("reset"), id=_part("reset", index), className="quiet-button", **words)
    track = dmc.Slider(
        id=_part("slider", index),
        size="sm",
        thumbSize=16,
        thumbLabel=slider.label,
        startPointValue=slider.default,
        updatemode="drag",  # or the thumb stays put until it is let go
        marks=[{"value": slider.default}],
        **span,
    )
    facts = {key: getattr(slider, key) for key in ("key", "min", "max", "default", "signed")}
    label = html.Div(explained(slider.label, slider.help), className="slider-label")
    return html.Div(
        [dcc.Store(id=_part("facts", index), data=facts), label, field, reset, track],
        className="slider wide" if len(slider.unit) > 2 else "slider",
        **attributes(data_slider=slider.key),
    )


def _unit_choices(base: Scenario, adjustments: Adjustments) -> list[Component]:
    working = [unit for unit in base.thermal if unit.status != "unavailable"]
    resting = [unit for unit in base.thermal if unit.status == "unavailable"]
    choices = [
        ("units_out", "Take out of service all day", working, adjustments.units_out),
        ("units_back", "Put back in service", resting, adjustments.units_back),
    ]
    return [_unit_choice(*choice) for choice in choices if choice[2]]


def _unit_choice(key: str, label: str, units: list[ThermalUnit], chosen: list[str]) -> Component:
    state = "in service" if key == "units_out" else "out of service"
    choice = dmc.MultiSelect(
        id={"units": key},
        label=label,
        placeholder=f"Choose from {len(units):,} {state}",
        data=[{"value": unit.name, "label": f"{unit.name} ({amount(unit.max_mw)} MW)"} for unit in units],
        value=chosen,
        searchable=True,
        limit=_MOST_LISTED_UNITS,
        nothingFoundMessage="No unit has that name",
        comboboxProps={"position": "top", "shadow": "md"},  # it stays open after a choice, and must not cover Run
    )
    return html.Div(choice, id=key.replace("_", "-"))


def register(app: Dash) -> None:
    app.clientside_callback(
        ClientsideFunction("plan", "moveSlider"),
        Output(_part("slider", MATCH), "value"),
        Output(_part("field", MATCH), "value"),
        Output(_part("field", MATCH), "prefix"),
        Output(_part("reset", MATCH), "disabled"),
        Input(_part("slider", MATCH), "value"),
        Input(_part("field", MATCH), "value"),
        Input(_part("reset", MATCH), "n_clicks"),
        State(_part("facts", MATCH), "data"),
        prevent_initial_call=False,
    )
    app.clientside_callback(
        ClientsideFunction("plan", "gatherAdjustments"),
        Output(ids.ADJUSTMENTS, "data"),
        Input(_part("slider", ALL), "value"),
        Input({"units": ALL}, "value"),
        State(_part("facts", ALL), "data"),
        State({"units": ALL}, "id"),
        State(ids.ADJUSTMENTS, "data"),
    )
