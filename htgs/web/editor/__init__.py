"""Making and changing a scenario in the browser: a new system, another load, edited tables, the check of capacity."""

from dash import Dash, html
from dash.development.base_component import Component

from htgs.web.editor import capacity, load_dialog, new_system, problems, tables_dialog
from htgs.web.editor.capacity import capacity_panel
from htgs.web.editor.load_import import imported_id, imported_profiles, load_import, register_import
from htgs.web.editor.problems import unsettled_notice


def editor_buttons() -> Component:
    return html.Div([*load_dialog.layout(), *tables_dialog.layout()], className="editor-buttons")


def register(app: Dash) -> None:
    for part in (load_dialog, tables_dialog, new_system, problems, capacity):
        part.register(app)
