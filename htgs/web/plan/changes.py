"""Says at once when the inputs no longer match the results shown, and how."""

from typing import Any

from dash import Dash, Input, Output
from dash.development.base_component import Component

from htgs.errors import InputError
from htgs.scenario import Scenario
from htgs.scenario.adjust import Adjustments, describe
from htgs.solver.settings import Settings
from htgs.store import Run
from htgs.studies.differences import input_differences
from htgs.web import ids
from htgs.web.components import chips, notice
from htgs.web.plan import baseline, settings
from htgs.web.question import read_question
from htgs.web.saved import stored

NOTICE = "inputs-changed"


def changes_since(run: Run, base: Scenario, adjustments: Adjustments, chosen: Settings) -> list[str]:
    return [
        *input_differences(run.base, base),
        *describe(base, adjustments, since=run.adjustments),
        *settings.differences(settings.for_form(run), chosen),
    ]


def about(run: Run, phrases: list[str], against: Any) -> Component | None:
    """`against` is the choice of baseline."""
    if against != baseline.usual_choice(run):
        if against == run.id and not phrases:
            return made_baseline()
        chosen = baseline.read(against)
        if chosen or run.baseline:
            phrases = [*phrases, f"baseline: {chosen.name if chosen else 'none'}"]
    return _outdated(phrases) if phrases else None


def made_baseline() -> Component:
    return notice("info", "This run is now the baseline. Change an input and press Run to see the difference.")


def _outdated(phrases: list[str]) -> Component:
    title = "The inputs have changed since these results. Press Run to bring them up to date."
    return notice("warning", title, chips(phrases, most=8))


def register(app: Dash) -> None:
    @app.callback(
        Output(NOTICE, "children"),
        Input(ids.RUN, "data"),
        Input(ids.SCENARIO, "data"),
        Input(ids.ADJUSTMENTS, "data"),
        Input(settings.FIELDS, "value"),
        Input(baseline.CHOICE, "value"),
    )
    def list_changes(
        run_id: Any, scenario_data: Any, adjustments_data: Any, fields: list[Any], against: Any
    ) -> Component | None:
        if not (run := stored(run_id)):
            return None
        try:
            phrases = changes_since(run, *read_question(scenario_data, adjustments_data), settings.read(fields))
        except InputError as error:
            return _outdated([str(fault) for fault in error.faults])
        return about(run, phrases, against)
