"""A what-if against its baseline: by how much it differs, why, and each changed input's share."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from dash import Dash, dcc, html
from dash.development.base_component import Component

from htgs.audit import audit
from htgs.charts.comparison import cost_waterfall
from htgs.charts.studies import charts_of
from htgs.errors import InputError
from htgs.store import Run
from htgs.studies.baseline import Baseline, changes_from
from htgs.studies.comparison import ComparedRun, Comparison, compare
from htgs.studies.measures import TOTAL_COST
from htgs.studies.shares import MOST_CHANGES, Shares, share_findings, single_changes
from htgs.text import capitalised
from htgs.web.components import chart_cards, chart_theme, chips, jumps_to, section_heading
from htgs.web.hosting import current_store
from htgs.web.links import compare_href
from htgs.web.plan import settings
from htgs.web.plan.baseline import MAKE_BASELINE
from htgs.web.saved import result_of, stored, title_of
from htgs.web.studies import study_view
from htgs.web.studies.following import Following, Needed, Question

_SHARES = "shares"


def against_baseline(run: Run) -> Comparison | None:
    if not (run.baseline and run.schedule):
        return None
    before = ComparedRun(f"baseline “{run.baseline.name}”", run.baseline.scenario, run.baseline.schedule)
    return compare([before, ComparedRun("This run", run.scenario, run.schedule)])


def strip(run: Run, comparison: Comparison) -> Component:
    baseline, contrast, cost = run.baseline, comparison.contrast(1), comparison.measure(TOTAL_COST)
    assert baseline is not None
    changed = changes_from(baseline, run.base, run.adjustments)
    changed = changed or settings.differences(baseline.settings, settings.for_form(run))
    words: list[Any] = [html.B(capitalised(contrast.verdict))]
    if contrast.why and not contrast.within_margin:
        words.append(html.Span(f" {contrast.why}", id="why"))
    ways: list[Any] = [chips(changed, most=6) if changed else None]
    if cost.differs(1):
        ways.append(html.Button("Why it differs ↓", className="quiet-button", **jumps_to("#results-why")))
    if stored(baseline.run_id):
        ways.append(dcc.Link("Compare in full", href=compare_href([baseline.run_id, run.id]), className="quiet-button"))
    ways.append(html.Button("Make this the baseline", id=MAKE_BASELINE, className="quiet-button"))
    text = html.Div([html.P([*words, *(f" {caveat}" for caveat in contrast.caveats)]), html.Div(ways, className="row")])
    if (rise := cost.differences[1]) is None:
        return html.Div(text, id="difference")
    figure = html.Div(cost.written(rise, 1, signed=True), id="cost-difference", className=cost.tone(1))
    remark = "Too close to tell" if contrast.within_margin else "On the baseline"
    return html.Div([html.Div([figure, html.Div(remark, className="note")]), text], id="difference")


def why(comparison: Comparison) -> list[Component]:
    if not comparison.measure(TOTAL_COST).differs(1):
        return []
    before, after = comparison.runs
    titled = replace(comparison, runs=[replace(before, label=capitalised(before.label)), after])
    chart = cost_waterfall(titled, 1, chart_theme(beside_inputs=True))
    return [section_heading("Against the baseline"), *chart_cards(chart, "why-{}")]


def _changes(run: Run) -> tuple[Baseline, list[Any]]:
    """Raises InputError unless there is a difference to share out."""
    baseline = run.baseline
    if baseline and baseline.cost_beside(run.scenario) is not None and run.schedule and run.schedule.feasible:
        changes = single_changes(baseline, run.base, run.adjustments)
        if 1 < len(changes) <= MOST_CHANGES:
            return baseline, changes
    raise InputError(f"Shares are worked out for a what-if with 2 to {MOST_CHANGES} changes.")


def shares(run: Run) -> Component | None:
    try:
        _, changes = _changes(run)
    except InputError:
        return None
    return _FOLLOWING.layout({"run": run.id}, f"Work out the share of each of the {len(changes)} changes")


def _needs(question: Question) -> list[Needed]:
    def asked() -> dict[str, Any]:
        baseline, changes = _changes(current_store().get(question.get("run")))
        return {"days": [day.to_dict() for _, day in changes], "start": baseline.schedule.to_dict()}

    return [Needed("Scheduling the day with each change alone", question.get("run"), _SHARES, asked, on_request=True)]


def saved_shares(query: Mapping[str, Any]) -> Shares:
    """Raises InputError until they are worked out."""
    run = current_store().get(query.get("run"))
    baseline, changes = _changes(run)
    if not ((result := result_of(run, _SHARES)) and run.schedule):
        raise InputError("The shares of this run have not been worked out yet.")
    alone = [(words, cost) for (words, _), cost in zip(changes, result["costs"], strict=True)]
    costs = baseline.schedule.total_cost or 0, run.schedule.total_cost or 0
    shortage = (
        audit(run.scenario, run.schedule).shortage_cost - audit(baseline.scenario, baseline.schedule).shortage_cost
    )
    return Shares(title_of(run), baseline.name, run.scenario.currency, *costs, alone, shortage)


def _draw(question: Question) -> list[Component]:
    found = saved_shares(question)
    lead = study_view.summing_up(share_findings(found), _SHARES, {"run": question["run"]}, large=False)
    return [*lead, *chart_cards(charts_of(found, chart_theme(beside_inputs=True)), "{}-chart")]


_FOLLOWING = Following(_SHARES, _needs, _draw)


def register(app: Dash) -> None:
    _FOLLOWING.register(app)
    study_view.serve(app, _SHARES, saved_shares)
