"""Every table of a scenario in a grid. The browser holds the draft (assets/editor*.js); the server checks it.

The same dialog edits the open scenario, or starts a new system from nothing.
"""

from dataclasses import asdict
from typing import Any

import dash_ag_grid as dag
import dash_mantine_components as dmc
from dash import ALL, ClientsideFunction, Dash, Input, Output, State, dcc, get_relative_path, html, no_update
from dash.development.base_component import Component
from dash.exceptions import PreventUpdate
from dash.fingerprint import build_fingerprint

from htgs.errors import InputError
from htgs.scenario import parse_scenario
from htgs.scenario.unsettled import FLAG
from htgs.web import ids
from htgs.web.components import fault_list, icon
from htgs.web.editor import new_system
from htgs.web.editor.checking import check_draft, checked
from htgs.web.editor.problems import action, due, problems
from htgs.web.editor.sheets import Draft, blank_draft, describe_sheets, draft_of, sheets
from htgs.web.sent import fields

_OPEN, _NEW, _DIALOG, _APPLY = "edit-tables", "new-system", "tables-dialog", "editor-apply"
_SCRIPT, _LOADED, _OPENED, _PRESSED = "editor-script", "editor-loaded", "editor-opened", "editor-pressed"
_DRAFT, _FAULTS, _PROBLEMS = "editor-draft", "editor-faults", "editor-problems"
_GRID_SCRIPT = "dash_ag_grid.min.js"
_MOST_MARKED = 5000
_GRID_OPTIONS: Any = {
    "stopEditingWhenCellsLoseFocus": True,
    "enterNavigatesVerticallyAfterEdit": True,
    "suppressFieldDotNotation": True,
    "suppressMovableColumns": True,
    "suppressHeaderFocus": True,
    "suppressScrollOnNewData": True,
    "animateRows": False,
    "rowHeight": 32,
    "tooltipShowDelay": 400,
    "rowSelection": {"mode": "multiRow", "headerCheckbox": True},
    "selectionColumnDef": {"pinned": "left", "width": 36},
}
_TOOLS = {
    "add": "Add row",
    "remove": "Remove rows",
    "fill": "Fill down",
    "hourly": "By the hour",
    "columns": "More columns",
    "undo": "Undo",
}


def layout() -> list[Component]:
    script = build_fingerprint(_GRID_SCRIPT, dag.__version__, 0)
    return [
        dmc.Button("Edit tables", id=_OPEN, variant="default", size="xs", leftSection=icon("edit")),
        dmc.Button("New system, from your own units", id=_NEW, variant="default", size="xs", leftSection=icon("table")),
        dcc.Store(id=_SCRIPT, data=get_relative_path(f"/_dash-component-suites/dash_ag_grid/{script}")),
        dcc.Store(id=_LOADED),
        dcc.Store(id=ids.NEW_SYSTEM),
        dmc.Modal(id=_DIALOG, fullScreen=True, closeOnEscape=False, className="editor-dialog"),
    ]


def _tables(fresh: bool) -> list[Component]:
    first = ("thermal", "energy_storage") if fresh else ()
    tabs = [
        html.Button(
            [sheet.title, html.Span(id={"editor-count": sheet.key}, className="editor-count")],
            className="editor-tab",
            hidden=True,
            **action("sheet", sheet=sheet.key),
        )
        for sheet in sorted(sheets(), key=lambda sheet: sheet.key not in first)
    ]
    more = html.Button("More tables…", className="editor-tab editor-more", **action("tables"))
    buttons = [dmc.Button(text, variant="default", size="xs", **action(name)) for name, text in _TOOLS.items()]
    keys = html.Span("Type, or paste from Excel with Ctrl+V.", className="note editor-keys")
    return [
        html.Div([*tabs, more], className="editor-tabs"),
        html.Div([*buttons, keys], className="row editor-tools"),
        dag.AgGrid(id="editor-grid", getRowId="params.data.id", dashGridOptions=_GRID_OPTIONS, style={"height": None}),
        html.Div(id="editor-hint", className="note", role="status"),
        html.Div(id=_PROBLEMS, className="stack tight"),
    ]


def _body(draft: Draft, currency: str | None, fresh: bool) -> Component:
    opened = {"sheets": describe_sheets(currency, fresh), "draft": draft, "fresh": fresh, "flag": FLAG}
    stores = [dcc.Store(id=_OPENED, data=opened), *(dcc.Store(id=each) for each in (_DRAFT, _FAULTS, _PRESSED))]
    endings = [dmc.Button("Discard" if fresh else "Discard changes", variant="default", **action("discard"))]
    if fresh:
        endings += [
            dmc.Button("Open only", variant="default", **action("apply")),
            dmc.Button("Run", id=_APPLY, leftSection=icon("play"), **action("apply", run="yes")),
        ]
    else:
        endings.append(dmc.Button("Apply", id=_APPLY, **action("apply")))
    parts = [new_system.layout(_tables(fresh))] if fresh else _tables(fresh)
    ending = html.Div([html.Span(id="editor-summary", className="note"), *endings], className="row editor-endings")
    return html.Div([*stores, *parts, ending], className="editor")


def register(app: Dash) -> None:
    # Dash would send the grid's script with every first page. The editor fetches it when it is opened.
    next(each for each in dag._js_dist if each["relative_package_path"] == _GRID_SCRIPT)["dynamic"] = True
    app.clientside_callback(
        ClientsideFunction("editor", "loadGrid"),
        Output(_LOADED, "data"),
        Input(_OPEN, "n_clicks"),
        Input(_NEW, "n_clicks"),
        State(_SCRIPT, "data"),
    )
    app.clientside_callback(
        ClientsideFunction("editor", "open"), Output(_DRAFT, "data"), Input(_OPENED, "data"), prevent_initial_call=False
    )
    app.clientside_callback(
        ClientsideFunction("editor", "markFaults"), Input(_FAULTS, "data"), prevent_initial_call=False
    )
    app.clientside_callback(
        ClientsideFunction("editor", "forgetNew"), Input(ids.NEW_SYSTEM, "data"), prevent_initial_call=False
    )
    app.callback(
        Output(_DIALOG, "children"),
        Output(_DIALOG, "title"),
        Output(_DIALOG, "opened"),
        Input(_LOADED, "data"),
        State(ids.SCENARIO, "data"),
        running=[(Output(_OPEN, "disabled"), True, False), (Output(_NEW, "disabled"), True, False)],
    )(_open)
    app.callback(
        Output(_FAULTS, "data"),
        Output(_PROBLEMS, "children"),
        Output("editor-summary", "children"),
        Output({"editor-count": ALL}, "children"),
        Input(_DRAFT, "data"),
        Input(_PRESSED, "data"),
        State({"editor-count": ALL}, "id"),
    )(_check)
    app.callback(
        Output(ids.SCENARIO, "data", allow_duplicate=True),
        Output(ids.NEW_SYSTEM, "data"),
        Output(_DIALOG, "opened", allow_duplicate=True),
        Input(_PRESSED, "data"),
        State(_DRAFT, "data"),
        State(_OPENED, "data"),
    )(_apply)


def _open(loaded: Any, scenario_data: Any) -> tuple[Component, str, bool]:
    if not isinstance(loaded, dict):
        raise PreventUpdate
    title = "New system" if loaded.get("fresh") else "Edit the scenario"
    try:
        if loaded.get("failed"):
            raise InputError("The grid could not be fetched from the server. Close this and try again.")
        if loaded.get("fresh"):
            return _body(blank_draft(), None, fresh=True), title, True
        scenario = parse_scenario(scenario_data)
        return _body(draft_of(scenario), scenario.currency, fresh=False), title, True
    except InputError as error:
        return fault_list(error, "The editor could not be opened"), title, True


def _check(draft: Any, pressed: Any, tabs: list[Any]) -> tuple[Any, ...]:
    try:
        found = checked(draft)
    except InputError:
        raise PreventUpdate from None
    faults, gaps = due(found, pressed)
    marks = {
        "faults": [asdict(fault) for fault in faults[:_MOST_MARKED]],
        "gaps": [asdict(gap) for gap in gaps[:_MOST_MARKED]],
        "press": fields(pressed).get("at"),
    }
    counts = [sum(fault.sheet == tab["editor-count"] for fault in faults) or None for tab in tabs]
    summary = new_system.contents(found.scenario) if found.scenario else None
    return marks, problems(faults, gaps), summary, counts


def _apply(pressed: Any, draft: Any, opened: Any) -> tuple[Any, Any, bool]:
    if not (isinstance(pressed, dict) and isinstance(opened, dict)):
        raise PreventUpdate
    if not opened.get("fresh") and draft == opened.get("draft"):
        return no_update, no_update, False
    try:
        scenario, _ = check_draft(draft)
    except InputError:
        scenario = None
    if scenario is None:
        raise PreventUpdate
    if opened.get("fresh"):
        return no_update, {"scenario": scenario.to_dict(), "run": pressed.get("run") and pressed.get("at")}, False
    return scenario.to_dict(), no_update, False
