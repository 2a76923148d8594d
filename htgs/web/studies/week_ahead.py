"""On a week's comparison: why its dearest day is dearest, and what looking ahead gained."""

from collections.abc import Mapping, Sequence
from typing import Any

from dash import Dash, html
from dash.development.base_component import Component

from htgs.errors import InputError
from htgs.store import Run
from htgs.studies.comparison import Comparison
from htgs.studies.week import Day, Week
from htgs.studies.week_findings import dearest_sentence, energy_sentence, week_findings
from htgs.web.components import card, chart_theme, fold, jumps_to
from htgs.web.hosting import current_store
from htgs.web.jobs.attempt import WEEK
from htgs.web.studies import study_view
from htgs.web.studies.selection import Selection


def week_of(runs: Sequence[Run]) -> Week | None:
    """None unless these are all the days of one week that looked ahead."""
    saved = current_store().study(runs[0].id, WEEK) if runs else None
    if not (saved and saved.result and saved.asked["days"] == [run.id for run in runs]):
        return None
    days = [Day(run.scenario, run.schedule) for run in runs if run.schedule]
    return Week(days, saved.result["chained_costs"], *map(saved.result.get, ("lower_bound", "chained_shortage_cost")))


def saved_week(query: Mapping[str, Any]) -> Week:
    if (week := week_of(Selection.from_query(query).runs())) is None:
        raise InputError("These runs are not a finished week that looks ahead.")
    return week


def why_dearest(comparison: Comparison, index: int) -> list[Component]:
    more = html.Button("See the waterfall ↓", className="quiet-button", **jumps_to("#compare-contrast"))
    words = html.P(dearest_sentence(comparison, index), id="week-dearest")
    energy = energy_sentence(comparison, index)
    cause = html.P(energy, id="week-dearest-energy") if energy else None
    return [card(f"Why {comparison.runs[index].label} is dearest", words, cause, html.Div(more))]


def looking_ahead(runs: Sequence[Run]) -> list[Component]:
    if (week := week_of(runs)) is None:
        return []
    found, query = week_findings(week), {"runs": ",".join(run.id for run in runs)}
    words = html.P(" ".join(found.remarks), id="week-gain-sentence", className="finding")
    more = fold("Day by day", *study_view.charts(week, WEEK, chart_theme()), *study_view.detail(found, WEEK))
    lead = html.Div([words, study_view.downloads(WEEK, query)], className="study-lead")
    return [card("Looking ahead", lead, *study_view.figures(found), more, note=found.headline)]


def register(app: Dash) -> None:
    study_view.serve(app, WEEK, saved_week)
