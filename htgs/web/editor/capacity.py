"""Load plus reserve against available capacity, kept in step with the inputs."""

from typing import Any

from dash import Dash, Input, Output, html
from dash.development.base_component import Component
from dash.exceptions import PreventUpdate

from htgs.charts.capacity import capacity_chart
from htgs.errors import InputError
from htgs.scenario.capacity import Capacity, capacity
from htgs.text import amount
from htgs.web import ids
from htgs.web.components import bullet_list, chart_card, chart_theme, icon, notice
from htgs.web.question import adjusted

_PANEL, _VERDICT, _BODY = "capacity", "capacity-verdict", "capacity-body"
_NOTE = "The most that each source could give. Only Run also counts the water and the minimum times."


def capacity_panel() -> Component:
    parts = [html.Summary("Capacity", id=_VERDICT), html.Div(id=_BODY, className="fold-body")]
    return html.Details(parts, id=_PANEL, className="fold capacity")


def _verdict(found: Capacity) -> list[Any]:
    if found.warnings:
        return [html.Span([icon("warning"), " The fleet cannot serve these inputs"], className="worse")]
    hour, spare = found.tightest
    size = f"{amount(abs(spare))} MW {'short' if spare < 0 else 'to spare'}"
    margin = html.Span(f"{size} in hour {hour}, the tightest", className="note worse" if found.priced else "note")
    return [html.Span(["Capacity ", margin])]


def register(app: Dash) -> None:
    @app.callback(
        Output(_VERDICT, "children"),
        Output(_BODY, "children"),
        Output(_PANEL, "open"),
        Input(ids.SCENARIO, "data"),
        Input(ids.ADJUSTMENTS, "data"),
        Input(ids.RUN, "data"),
        Input(ids.WINDOW_SIZE, "data"),
        prevent_initial_call=False,
    )
    def show_capacity(scenario_data: Any, adjustments_data: Any, run_id: Any, _size: Any) -> tuple[Any, ...]:
        try:
            found = capacity(adjusted(scenario_data, adjustments_data), sized=False)
        except InputError:
            raise PreventUpdate from None
        figure = capacity_chart(found, chart_theme(beside_inputs=True))
        body = [
            notice("warning", "No schedule can exist", bullet_list(found.warnings)) if found.warnings else None,
            notice("warning", "Some shortage must be paid for", bullet_list(found.priced)) if found.priced else None,
            chart_card("Load plus reserve against available capacity", figure, name="capacity-chart", note=_NOTE),
        ]
        return _verdict(found), body, not run_id or bool(found.warnings)
