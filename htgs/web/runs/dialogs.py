"""Renaming a run, writing its note, and deleting it. The store checks who owns it."""

from typing import Any

import dash_mantine_components as dmc
from dash import ALL, Dash, Input, Output, State, ctx, dcc, html, no_update
from dash.development.base_component import Component
from dash.exceptions import PreventUpdate

from htgs.errors import InputError
from htgs.store import Refusal, RunEntry
from htgs.web.components import attributes, icon, notice
from htgs.web.hosting import current_owner, current_store
from htgs.web.sent import pressed

CHANGED = "runs-changed"

_DIALOG = "run-dialog"
_SUBJECT = "run-dialog-subject"
_PROBLEM = "run-dialog-problem"
_NAME, _NOTE, _SAVE, _DELETE, _KEEP = "new-name", "new-note", "save-run", "confirm-delete", "close-dialog"


def layout() -> list[Component]:
    return [dcc.Store(id=CHANGED), dcc.Store(id=_SUBJECT), dmc.Modal(id=_DIALOG, centered=True)]


def buttons(entry: RunEntry) -> list[Component]:
    def button(action: str, picture: str, text: str) -> Component:
        label: dict[str, Any] = {"aria-label": f"{text}: {entry.name}", "data-action": action}
        return html.Button(
            [icon(picture), text], id={"action": action, "run": entry.id}, className="quiet-button", **label
        )

    return [button("edit", "edit", "Rename or note"), button("delete", "trash", "Delete")]


def _edit_form(name: str, note: str) -> Component:
    return _form(
        dmc.TextInput(id=_NAME, label="Name", value=name, **attributes(data_autofocus="true")),
        dmc.Textarea(
            id=_NOTE,
            label="Note",
            description="Shown to everyone who has the link.",
            value=note,
            autosize=True,
            minRows=3,
        ),
        confirm=dmc.Button("Save", id=_SAVE),
    )


def _delete_form(name: str) -> Component:
    warning = html.P([html.B(name), " will be gone for good, and its link will stop working for everyone."])
    return _form(warning, confirm=dmc.Button("Delete", id=_DELETE, color="red.9"))


def _form(*fields: Component, confirm: Component) -> Component:
    choices = dmc.Group([dmc.Button("Cancel", id=_KEEP, variant="default"), confirm], justify="flex-end", gap="xs")
    return html.Div([*fields, html.Div(id=_PROBLEM), choices], className="stack")


def register(app: Dash) -> None:
    @app.callback(
        Output(_DIALOG, "opened"),
        Output(_DIALOG, "title"),
        Output(_DIALOG, "children"),
        Output(_SUBJECT, "data"),
        Input({"action": ALL, "run": ALL}, "n_clicks"),
    )
    def open_dialog(_clicks: list[int]) -> tuple[Any, ...]:
        if not pressed():
            raise PreventUpdate
        button: Any = ctx.triggered_id
        try:
            run = current_store().get(button["run"])
        except Refusal as refusal:
            return True, "That cannot be done", str(refusal), None
        if button["action"] == "delete":
            return True, "Delete this run?", _delete_form(run.name), run.id
        return True, "Rename or note", _edit_form(run.name, run.note), run.id

    @app.callback(
        Output(_DIALOG, "opened", allow_duplicate=True),
        Output(CHANGED, "data"),
        Output(_PROBLEM, "children"),
        Input(_KEEP, "n_clicks"),
        Input(_SAVE, "n_clicks", allow_optional=True),
        Input(_NAME, "n_submit", allow_optional=True),
        Input(_DELETE, "n_clicks", allow_optional=True),
        State(_SUBJECT, "data"),
        State(_NAME, "value", allow_optional=True),
        State(_NOTE, "value", allow_optional=True),
    )
    def close_dialog(_keep: Any, _save: Any, _enter: Any, _delete: Any, run_id: Any, name: Any, note: Any) -> Any:
        if not pressed():
            raise PreventUpdate
        if ctx.triggered_id == _KEEP:
            return False, no_update, None
        store, owner = current_store(), current_owner()
        try:
            if ctx.triggered_id == _DELETE:
                store.delete(run_id, owner)
                return False, {"deleted": run_id}, None
            store.rename(run_id, owner, name)
            store.set_note(run_id, owner, note)
        except (InputError, Refusal) as error:
            return no_update, no_update, notice("error", str(error))
        return False, {"edited": run_id}, None
