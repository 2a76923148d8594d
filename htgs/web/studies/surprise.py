"""On the page of a trip: what it costs if nobody saw it coming, beside its cost with notice."""

from collections.abc import Mapping
from typing import Any

import dash_mantine_components as dmc
from dash import Dash, Input, Output, State, html, no_update
from dash.development.base_component import Component

from htgs.errors import InputError
from htgs.schedule import Schedule
from htgs.store import Run
from htgs.studies.surprise import Surprise, trip_hour
from htgs.studies.surprise_findings import surprise_findings
from htgs.text import clock_time
from htgs.web.components import card, chart_theme, fold
from htgs.web.hosting import current_jobs, current_store
from htgs.web.studies import study_view
from htgs.web.studies.following import Following, Needed

KEY = "surprise"


def surprise_card(run: Run) -> Component | None:
    """None unless the run is its baseline with an outage that begins during the day."""
    baseline = run.baseline
    hour = baseline and run.schedule and baseline.schedule.feasible and trip_hour(baseline.scenario, run.scenario)
    if not hour or hour == 1:
        return None
    wanted = (
        any(trip.surprise for trip in run.adjustments.trips) or current_jobs().status(run.id, KEY).state != "absent"
    )
    offer = dmc.Button("Cost it as a surprise", id="surprise-start", variant="light")
    return card(
        "What if the trip is a surprise?",
        html.Div(offer, id="surprise-offer", hidden=wanted),
        _FOLLOWING.layout({"run": run.id, "wanted": wanted}),
        note=f"The run above knew of it all day. A surprise keeps the baseline's plan until {clock_time(hour - 1)}, "
        "and replans only the rest.",
    )


def saved_surprise(query: Mapping[str, Any]) -> Surprise:
    """Raises InputError until it is worked out."""
    run = current_store().get(query.get("run"))
    saved = current_store().study(run.id, KEY)
    if not (saved and saved.result and run.baseline and run.schedule):
        raise InputError("This trip has not been costed as a surprise yet.")
    planned, result = Schedule.model_validate(saved.asked["planned"]), saved.result
    schedule = Schedule.model_validate(result["result"])
    return Surprise(
        run.baseline.scenario,
        planned,
        run.scenario,
        run.schedule,
        result["first_hour"],
        schedule,
        result["lower_bound"],
    )


def _needs(question: Any) -> list[Needed]:
    if not (isinstance(question, dict) and question.get("wanted")):
        return []
    run_id = str(question.get("run"))

    def asked() -> dict[str, Any]:
        baseline = current_store().get(run_id).baseline
        if baseline is None:
            raise InputError("This run has no baseline.")
        return {"baseline": baseline.scenario.to_dict(), "planned": baseline.schedule.to_dict()}

    return [Needed("Replanning the rest of the day", run_id, KEY, asked)]


def _draw(question: Any) -> list[Component] | None:
    if not _needs(question) or current_jobs().status(question.get("run"), KEY).state != "done":
        return None
    surprise, query = saved_surprise(question), {"run": question["run"]}
    found = surprise_findings(surprise)
    more = [*study_view.charts(surprise, KEY, chart_theme(beside_inputs=True)), *study_view.detail(found, KEY)]
    return [study_view.lead(found, KEY, query), *study_view.figures(found), fold("Hour by hour", *more)]


_FOLLOWING = Following(KEY, _needs, _draw)


def register(app: Dash) -> None:
    _FOLLOWING.register(app)

    @app.callback(
        Output(_FOLLOWING.question, "data"),
        Output("surprise-offer", "hidden"),
        Input("surprise-start", "n_clicks"),
        State(_FOLLOWING.question, "data"),
        prevent_initial_call=True,
    )
    def ask(clicks: int | None, question: Any) -> Any:
        return (question | {"wanted": True}, True) if clicks and isinstance(question, dict) else no_update
