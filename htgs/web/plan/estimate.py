"""What the inputs would cost as they stand, before Run. assets/estimate.js asks one question at a time."""

from typing import Any

from dash import ClientsideFunction, Dash, Input, Output, State, dcc, html
from dash.development.base_component import Component

from htgs.errors import InputError
from htgs.scenario import Scenario
from htgs.store import Run
from htgs.text import money
from htgs.web import ids
from htgs.web.hosting import current_estimator
from htgs.web.jobs.estimator import Estimate, Reference
from htgs.web.question import adjusted
from htgs.web.saved import stored

ESTIMATE = "cost-estimate"
_ASKED, _ANSWERED = "estimate-asked", "estimate-answered"

_OWN_ERROR = 1e-3  # of the cost
_LUMPY = 0.1  # of the peak load: with a larger unit, one start or stop can move the cost by percents
_ROUGH = "Rough: with units this large for the load, a run can differ by several percent."
_SHEDS_LOAD = "Some load will go unserved."
_UNSERVABLE = "This day cannot be served. Run it to see when, and what would help."


def layout() -> Component:
    """Empty while the inputs match the results."""
    shown = html.Div(id=ESTIMATE, className="estimate", role="status")
    return html.Div([shown, dcc.Store(id=_ASKED), dcc.Store(id=_ANSWERED)], className="contents")


def reference_for(day: Scenario, run: Run | None) -> Reference | None:
    """The run on the page, or else its baseline, if it is a served day of the same system."""
    if run is None:
        return None
    solved = [(run.id, run.scenario, run.schedule)]
    if run.baseline:
        solved.append((run.baseline.run_id, run.baseline.scenario, run.baseline.schedule))
    for key, other, schedule in solved:
        alike = (other.name, other.hours, other.currency) == (day.name, day.hours, day.currency)
        if alike and schedule and schedule.total_cost is not None:
            return Reference(key, other, schedule.total_cost)
    return None


def _is_lumpy(day: Scenario) -> bool:
    """The relaxation may run part of a unit or a pump, which matters little only where each is small."""
    sizes = [unit.max_mw for unit in day.thermal if unit.status != "unavailable"]
    sizes += [plant.max_mw for plant in day.hydro]
    sizes += [plant.pump_mw for plant in day.pumped_storage]
    return max(sizes, default=0) > _LUMPY * max(day.load_mw)


def _view(estimate: Estimate, day: Scenario, against: float | None) -> list[Any]:
    """`against` is the cost on the page."""
    label = html.Span("Estimate", className="estimate-label")
    if estimate.kind == "unservable":
        return [label, html.Span(_UNSERVABLE, className="estimate-warning worse")]
    if estimate.cost is None:
        return [label, html.Span("None for this day. Press Run for its cost.", className="note")]
    rough = estimate.kind == "about" and _is_lumpy(day)
    cost = float(f"{estimate.cost:.3g}") if rough else estimate.cost
    parts = [label, html.B(f"{estimate.kind} {money(cost, day.currency)}")]
    if against is not None and estimate.kind == "about":
        rise = estimate.cost - against
        parts.append(_difference(float(f"{rise:.2g}") if rough else rise, against, day.currency))
    if rough:
        parts.append(html.Span(_ROUGH, className="note"))
    if estimate.sheds_load:
        parts.append(html.Span(_SHEDS_LOAD, className="estimate-warning worse"))
    return parts


def _difference(rise: float, against: float, currency: str | None) -> Component:
    if abs(rise) <= _OWN_ERROR * abs(against):
        return html.Span("close to the run shown", className="note")
    words = f"{money(rise, currency, signed=True)} on the run shown"
    return html.Span(words, className="worse" if rise > 0 else "better")


def register(app: Dash) -> None:
    app.clientside_callback(
        ClientsideFunction("estimate", "inputsChanged"),
        Input(ids.SCENARIO, "data"),
        Input(ids.ADJUSTMENTS, "data"),
        Input(ids.RUN, "data"),
    )
    app.clientside_callback(
        ClientsideFunction("estimate", "show"), Output(ESTIMATE, "children"), Input(_ANSWERED, "data")
    )

    @app.callback(
        Output(_ANSWERED, "data"),
        Input(_ASKED, "data"),
        State(ids.SCENARIO, "data"),
        State(ids.ADJUSTMENTS, "data"),
        State(ids.RUN, "data"),
    )
    def estimate(asked: Any, scenario_data: Any, adjustments_data: Any, run_id: Any) -> dict[str, Any]:
        try:
            day = adjusted(scenario_data, adjustments_data)
        except InputError:
            return {"asked": asked}
        run = stored(run_id)
        if run and run.scenario == day:
            return {"asked": asked}
        reference = reference_for(day, run)
        found = current_estimator().estimate(day, reference)
        against = reference.cost if reference and reference.key == run_id else None
        return {"asked": asked, "busy": found.kind == "busy", "view": _view(found, day, against)}
