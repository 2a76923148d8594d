"""Changing a scenario in the browser: another load, edited tables, and the check of capacity before Run."""

from dash import Dash, html
from dash.development.base_component import Component

from htgs.web.editor import capacity, load_dialog, tables_dialog
from htgs.web.editor.capacity import capacity_panel
from htgs.web.editor.load_import import imported_id, imported_profiles, load_import, register_import

__all__ = [
    "capacity_panel",
    "editor_buttons",
    "imported_id",
    "imported_profiles",
    "load_import",
    "register",
    "register_import",
]


def editor_buttons() -> Component:
    return html.Div([*load_dialog.layout(), *tables_dialog.layout()], className="editor-buttons")


def register(app: Dash) -> None:
    for part in (load_dialog, tables_dialog, capacity):
        part.register(app)
