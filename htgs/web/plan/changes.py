"""Says at once when the inputs no longer match the results shown, and how."""

from typing import Any

from dash import Dash, Input, Output
from dash.development.base_component import Component

from htgs.errors import InputError
from htgs.scenario import Scenario
from htgs.scenario.adjust import Adjustments, describe
from htgs.solver.settings import Settings
from htgs.store import Refusal, Run
from htgs.studies.differences import input_differences
from htgs.web import ids
from htgs.web.components import chips, notice
from htgs.web.hosting import current_store
from htgs.web.plan import settings
from htgs.web.question import read_question

NOTICE = "inputs-changed"


def changes_since(run: Run, base: Scenario, adjustments: Adjustments, chosen: Settings) -> list[str]:
    return [
        *input_differences(run.base, base),
        *describe(base, adjustments, since=run.adjustments),
        *settings.differences(settings.for_form(run), chosen),
    ]


def register(app: Dash) -> None:
    @app.callback(
        Output(NOTICE, "children"),
        Input(ids.RUN, "data"),
        Input(ids.SCENARIO, "data"),
        Input(ids.ADJUSTMENTS, "data"),
        Input(settings.FIELDS, "value"),
        prevent_initial_call=True,
    )
    def list_changes(run_id: Any, scenario_data: Any, adjustments_data: Any, fields: list[Any]) -> Component | None:
        if not run_id:
            return None
        try:
            run = current_store().get(run_id)
            phrases = changes_since(run, *read_question(scenario_data, adjustments_data), settings.read(fields))
        except InputError as error:
            phrases = [str(fault) for fault in error.faults]
        except Refusal:
            return None
        title = "The inputs have changed since these results. Press Run to bring them up to date."
        return notice("warning", title, chips(phrases, most=8)) if phrases else None
