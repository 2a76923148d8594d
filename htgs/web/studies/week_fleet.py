"""The fleet that a week's load profiles are laid over: an example's, a saved run's, or one from a file."""

from typing import Any

import dash_mantine_components as dmc
from dash import Dash, Input, Output, State, dcc, html, no_update
from dash.development.base_component import Component

from htgs.errors import InputError
from htgs.files.examples import DEFAULT_EXAMPLE, list_examples, read_example
from htgs.scenario import Scenario, parse_scenario
from htgs.web.components import bullet_list, fault_list, notice, upload_box
from htgs.web.hosting import current_owner, current_store
from htgs.web.studies.week_days import read_upload

CHOICE, OWN_FILE = "week-fleet", "week-fleet-file"

_MOST_RUNS_OFFERED = 20


def fleet_choice() -> list[Component]:
    select = dmc.Select(
        id=CHOICE, label="Fleet", data=day_options(), value=f"example:{DEFAULT_EXAMPLE}", allowDeselect=False
    )
    return [
        dcc.Store(id=OWN_FILE),
        select,
        upload_box("week-fleet-upload", "Or upload your own fleet", "A scenario file. Its load is replaced."),
        html.Div(id="week-fleet-notice"),
    ]


def chosen_fleet(choice: Any, own_file: Any) -> Scenario:
    """Raises InputError, or Refusal for a run that is gone."""
    kind, _, key = str(choice).partition(":")
    if kind == "run":
        return current_store().get(key).scenario
    return read_example(key) if kind == "example" else parse_scenario(own_file)


def day_options(own_name: str | None = None) -> Any:
    entries = current_store().entries(current_owner(), limit=_MOST_RUNS_OFFERED)
    groups = {
        "Your file": {"file": own_name} if own_name else {},
        "Examples": {f"example:{example.key}": example.name for example in list_examples()},
        "My runs": {f"run:{entry.id}": ", ".join([entry.name, *entry.changes]) for entry in entries},
    }
    return [
        {"group": group, "items": [{"value": value, "label": label} for value, label in items.items()]}
        for group, items in groups.items()
        if items
    ]


def register(app: Dash) -> None:
    @app.callback(
        Output(OWN_FILE, "data"),
        Output(CHOICE, "data"),
        Output(CHOICE, "value"),
        Output("week-fleet-notice", "children"),
        Output("week-fleet-upload", "contents"),
        Input("week-fleet-upload", "contents"),
        State("week-fleet-upload", "filename"),
    )
    def take_fleet(contents: str | None, file_name: str) -> Any:
        if not contents:
            return no_update
        try:
            file = read_upload(contents, str(file_name))
        except InputError as error:
            return no_update, no_update, no_update, fault_list(error), None
        remark = notice("info", "About this file", bullet_list(file.notices)) if file.notices else None
        return file.scenario.to_dict(), day_options(file.scenario.name), "file", remark, None
