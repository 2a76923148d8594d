"""Every table of the scenario in a grid. The browser holds the draft (assets/editor*.js); the server checks it."""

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
from htgs.text import number
from htgs.web import ids
from htgs.web.components import fault_list, icon, notice
from htgs.web.editor.checking import CellFault, check_draft
from htgs.web.editor.sheets import describe_sheets, draft_of, sheets

_OPEN, _DIALOG, _APPLY = "edit-tables", "tables-dialog", "editor-apply"
_SCRIPT, _LOADED, _OPENED = "editor-script", "editor-loaded", "editor-opened"
_DRAFT, _FAULTS, _PROBLEMS = "editor-draft", "editor-faults", "editor-problems"
_GRID_SCRIPT = "dash_ag_grid.min.js"
_MOST_LISTED, _MOST_MARKED = 30, 5000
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
    "localeText": {"noRowsToShow": "No rows yet. Add one, or paste from Excel."},
}


def layout() -> list[Component]:
    script = build_fingerprint(_GRID_SCRIPT, dag.__version__, 0)
    return [
        dmc.Button("Edit tables", id=_OPEN, variant="default", size="xs", leftSection=icon("edit")),
        dcc.Store(id=_SCRIPT, data=get_relative_path(f"/_dash-component-suites/dash_ag_grid/{script}")),
        dcc.Store(id=_LOADED),
        dmc.Modal(
            id=_DIALOG, title="Edit the scenario", fullScreen=True, closeOnEscape=False, className="editor-dialog"
        ),
    ]


def _action(action: str, **more: Any) -> dict[str, Any]:
    return {"data-editor": action} | {f"data-{key}": value for key, value in more.items() if value is not None}


def _body(scenario_data: Any) -> Component:
    scenario = parse_scenario(scenario_data)
    tabs = [
        html.Button(
            [sheet.title, html.Span(id={"editor-count": sheet.key}, className="editor-count")],
            className="editor-tab",
            **_action("sheet", sheet=sheet.key),
        )
        for sheet in sheets()
    ]
    tools = {"add": "Add row", "remove": "Remove rows", "fill": "Fill down", "undo": "Undo"}
    buttons = [dmc.Button(text, variant="default", size="xs", **_action(action)) for action, text in tools.items()]
    keys = "Type to change a cell. Ctrl+V pastes from Excel, Space ticks a row, Tab leaves the grid."
    endings = [
        dmc.Button("Discard changes", variant="default", **_action("discard")),
        dmc.Button("Apply", id=_APPLY, **_action("apply")),
    ]
    return html.Div(
        [
            dcc.Store(id=_OPENED, data={"sheets": describe_sheets(scenario.currency), "draft": draft_of(scenario)}),
            dcc.Store(id=_DRAFT),
            dcc.Store(id=_FAULTS),
            html.Div(tabs, className="editor-tabs"),
            html.Div([*buttons, html.Span(keys, className="note editor-keys")], className="row"),
            dag.AgGrid(
                id="editor-grid", getRowId="params.data.id", dashGridOptions=_GRID_OPTIONS, style={"height": None}
            ),
            html.Div(id="editor-hint", className="note", role="status"),
            html.Div(id=_PROBLEMS),
            html.Div(endings, className="row editor-endings"),
        ],
        className="editor",
    )


def _problems(faults: list[CellFault]) -> Component | None:
    if not faults:
        return None
    links = [
        html.Li(
            html.Button(
                f"{fault.where}: {fault.cause}",
                **_action("show", sheet=fault.sheet, row=fault.row, column=fault.column),
            )
        )
        for fault in faults[:_MOST_LISTED]
    ]
    title = f"{number(len(faults))} {'thing' if len(faults) == 1 else 'things'} to mend before this can be applied"
    return notice("error", title, html.Ul(links, className="bullets"))


def register(app: Dash) -> None:
    # Dash would send the grid's script with every first page. The editor fetches it when it is opened.
    next(each for each in dag._js_dist if each["relative_package_path"] == _GRID_SCRIPT)["dynamic"] = True
    app.clientside_callback(
        ClientsideFunction("editor", "loadGrid"),
        Output(_LOADED, "data"),
        Input(_OPEN, "n_clicks"),
        State(_SCRIPT, "data"),
        prevent_initial_call=True,
    )
    app.clientside_callback(ClientsideFunction("editor", "open"), Output(_DRAFT, "data"), Input(_OPENED, "data"))
    app.clientside_callback(ClientsideFunction("editor", "markFaults"), Input(_FAULTS, "data"))
    app.callback(
        Output(_DIALOG, "children"),
        Output(_DIALOG, "opened"),
        Input(_LOADED, "data"),
        State(ids.SCENARIO, "data"),
        running=[(Output(_OPEN, "loading"), True, False)],
        prevent_initial_call=True,
    )(_open)
    app.callback(
        Output(_FAULTS, "data"),
        Output(_PROBLEMS, "children"),
        Output({"editor-count": ALL}, "children"),
        Input(_DRAFT, "data"),
        prevent_initial_call=True,
    )(_check)
    app.callback(
        Output(ids.SCENARIO, "data", allow_duplicate=True),
        Output(_DIALOG, "opened", allow_duplicate=True),
        Input(_APPLY, "n_clicks"),
        State(_DRAFT, "data"),
        State(_OPENED, "data"),
        prevent_initial_call=True,
    )(_apply)


def _open(loaded: Any, scenario_data: Any) -> tuple[Component, bool]:
    try:
        if not loaded:
            raise InputError("The grid could not be fetched from the server. Close this and try again.")
        return _body(scenario_data), True
    except InputError as error:
        return fault_list(error, "The editor could not be opened"), True


def _check(draft: Any) -> tuple[Any, ...]:
    try:
        _, faults = check_draft(draft)
    except InputError:
        raise PreventUpdate from None
    counts = [sum(fault.sheet == sheet.key for fault in faults) or None for sheet in sheets()]
    return [asdict(fault) for fault in faults[:_MOST_MARKED]], _problems(faults), counts


def _apply(clicks: Any, draft: Any, opened: Any) -> tuple[Any, bool]:
    if not clicks:
        raise PreventUpdate
    if isinstance(opened, dict) and draft == opened.get("draft"):
        return no_update, False
    try:
        scenario, _ = check_draft(draft)
    except InputError:
        scenario = None
    if scenario is None:
        raise PreventUpdate
    return scenario.to_dict(), False
