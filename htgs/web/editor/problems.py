"""A draft's faults and gaps, as links to their cells. And the same gaps above a scenario's results."""

from itertools import groupby
from typing import Any

import dash_mantine_components as dmc
from dash import Dash, Input, Output, State, html, no_update
from dash.development.base_component import Component
from dash.exceptions import PreventUpdate

from htgs.errors import InputError
from htgs.scenario import Scenario, parse_scenario
from htgs.scenario.unsettled import FLAG, accepted, unsettled
from htgs.text import number, some_names
from htgs.web import ids
from htgs.web.components import attributes, bullet_list, notice
from htgs.web.editor.checking import CellFault, Checked
from htgs.web.sent import fields, texts

_NOTICE, _KEEP = "unsettled", "keep-unsettled"
_TITLE = "To settle before you rely on the cost"
_MOST_LISTED = 30


def action(name: str, **more: Any) -> dict[str, Any]:
    """Keyword arguments for a button that assets/editor_grid.js answers."""
    return attributes(data_editor=name, **{f"data_{key}": value for key, value in more.items()})


def due(found: Checked, pressed: Any) -> tuple[list[CellFault], list[CellFault]]:
    """Its faults and gaps, less the empty cells of rows that were added since the last press of Apply or Run."""
    judged = set(texts(pressed.get("rows"))) if isinstance(pressed, dict) else None

    def is_being_typed(fault: CellFault) -> bool:
        if fault.row is None:
            return judged is None
        rows = (str(fault.row), (fault.column or "").partition("/")[0])
        return any(row.startswith("new-") and row not in (judged or ()) for row in rows)

    faults = [fault for fault in found.faults if not (fault.unfilled and is_being_typed(fault))]
    return faults, [gap for gap in found.gaps if not is_being_typed(gap)]


def _link(text: str, fault: CellFault) -> Component:
    return html.Li(html.Button(text, **action("show", sheet=fault.sheet, row=fault.row, column=fault.column)))


def problems(faults: list[CellFault], gaps: list[CellFault]) -> list[Component]:
    shown = []
    if faults:
        links = [_link(f"{fault.where}: {fault.cause}", fault) for fault in faults[:_MOST_LISTED]]
        title = f"{number(len(faults))} errors. Press one" if faults[1:] else "1 error. Press it"
        title += " to go to its cell"
        shown.append(notice("error", title, html.Ul(links, className="bullets")))
    if gaps:
        kinds = [list(same) for _, same in groupby(gaps, key=lambda gap: gap.cause)]
        links = [_link(f"{some_names([gap.where for gap in same], 4)}: {same[0].cause}", same[0]) for same in kinds]
        keep = html.Button("Keep as they are", className="editor-keep", **action("keep"))
        shown.append(notice("warning", [_TITLE, keep], html.Ul(links, className="bullets")))
    return shown


def _unsettled(scenario: Scenario) -> Component | None:
    if not (gaps := unsettled(scenario)):
        return None
    keep = dmc.Button("Keep as they are", id=_KEEP, variant="default", size="xs")
    advice = html.Div([html.Span("Edit tables marks their cells."), keep], className="row")
    return notice("warning", _TITLE, bullet_list(gaps), advice)


def unsettled_notice(scenario: Scenario) -> Component:
    return html.Div(_unsettled(scenario), id=_NOTICE)


def register(app: Dash) -> None:
    @app.callback(Output(_NOTICE, "children"), Input(ids.SCENARIO, "data"))
    def follow(data: Any) -> Component | None:
        try:
            return _unsettled(parse_scenario(data)) if FLAG in str(fields(data).get("notes")) else None
        except InputError:
            raise PreventUpdate from None

    @app.callback(
        Output(ids.SCENARIO, "data", allow_duplicate=True), Input(_KEEP, "n_clicks"), State(ids.SCENARIO, "data")
    )
    def keep(clicks: Any, data: Any) -> Any:
        try:
            return accepted(parse_scenario(data)).to_dict() if clicks else no_update
        except InputError:
            return no_update
