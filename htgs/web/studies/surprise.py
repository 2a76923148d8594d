"""On the page of a trip: what it costs if nobody saw it coming, beside its cost with notice."""

from collections.abc import Mapping
from typing import Any

from dash import Dash
from dash.development.base_component import Component

from htgs.errors import InputError
from htgs.scenario import Scenario
from htgs.schedule import Schedule
from htgs.store import Run
from htgs.studies.surprise import Surprise, trip_hour, unforeseen
from htgs.studies.surprise_findings import surprise_findings
from htgs.text import clock_time
from htgs.web.components import card, chart_theme, fold
from htgs.web.hosting import current_jobs, current_store
from htgs.web.saved import title_of
from htgs.web.studies import study_view
from htgs.web.studies.following import Following, Needed, Question

KEY = "surprise"


def surprise_card(run: Run) -> Component | None:
    """None unless the run adds an outage that begins during the day."""
    before = unforeseen(run.base, run.adjustments, run.baseline)
    hour = run.schedule and trip_hour(before, run.scenario)
    if not hour or hour == 1:
        return None
    question = {"run": run.id, "wanted": any(trip.surprise for trip in run.adjustments.trips)}
    plan = "the baseline's plan" if _baselines_plan(run, before) else "this day's plan without the trip"
    return card(
        "What if the trip is a surprise?",
        _FOLLOWING.layout(question, "Cost it as a surprise"),
        note=f"The run above knew of it all day. A surprise follows {plan} until {clock_time(hour - 1)}, and replans "
        "only the rest.",
    )


def saved_surprise(query: Mapping[str, Any]) -> Surprise:
    """Raises InputError until it is worked out."""
    run = current_store().get(query.get("run"))
    saved = current_store().study(run.id, KEY)
    if not (saved and saved.result and run.schedule):
        raise InputError("This trip has not been costed as a surprise yet.")
    before, result = Scenario.model_validate(saved.asked["baseline"]), saved.result
    planned = Schedule.model_validate(saved.asked["planned"] or result["baseline_result"])
    named = run.scenario.model_copy(update={"name": title_of(run)})
    schedule = Schedule.model_validate(result["result"])
    return Surprise(before, planned, named, run.schedule, result["first_hour"], schedule, result["lower_bound"])


def _baselines_plan(run: Run, before: Scenario) -> Schedule | None:
    """None where other inputs changed too, so that the day must first be planned with them."""
    baseline = run.baseline
    return baseline.schedule if baseline and baseline.scenario == before and baseline.schedule.feasible else None


def _needs(question: Question) -> list[Needed]:
    def asked() -> dict[str, Any]:
        run = current_store().get(question.get("run"))
        before = unforeseen(run.base, run.adjustments, run.baseline)
        planned = _baselines_plan(run, before)
        return {"baseline": before.to_dict(), "planned": planned and planned.to_dict()}

    return [Needed("Replanning the rest of the day", question.get("run"), KEY, asked, not question.get("wanted"))]


def _draw(question: Question) -> list[Component] | None:
    if current_jobs().status(question.get("run"), KEY).state != "done":
        return None
    surprise, query = saved_surprise(question), {"run": question["run"]}
    found = surprise_findings(surprise)
    more = [*study_view.charts(surprise, KEY, chart_theme(beside_inputs=True)), *study_view.detail(found, KEY)]
    return [*study_view.summing_up(found, KEY, query, large=False), fold("Hour by hour", *more)]


_FOLLOWING = Following(KEY, _needs, _draw)


def register(app: Dash) -> None:
    _FOLLOWING.register(app)
    study_view.serve(app, KEY, saved_surprise)
