"""A run's results, as the contents of the page's slots."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from dash import dcc, html
from dash.development.base_component import Component

from htgs.audit import AuditReport, audit
from htgs.charts.run import run_charts
from htgs.scenario.adjust import can_trip
from htgs.schedule import Schedule
from htgs.store import Run
from htgs.studies.baseline import changes, in_brief
from htgs.studies.comparison import Comparison
from htgs.studies.removal import has_storage
from htgs.studies.summary import RunSummary, shortage_phrase
from htgs.web.components import (
    chart_cards,
    chart_theme,
    chips,
    icon,
    jumps_to,
    link_button,
    local_time,
    paired_cards,
    paired_theme,
    section_heading,
    share_box,
)
from htgs.web.downloads import run_downloads
from htgs.web.hosting import current_jobs, current_owner, name_of
from htgs.web.links import compare_href, review_href, run_href, year_href
from htgs.web.plan import answer, detail, difference, shortage
from htgs.web.plan.actions import RUN_TODAY
from htgs.web.plan.trips import trip_button
from htgs.web.saved import stored, title_of
from htgs.web.studies import saving_panel, surprise_card
from htgs.web.studies.sensitivity import sensitivity_cards

Slots = dict[str, Any]

_MAIN_CHARTS = {
    "system": "system-chart",
    "hydro": "hydro-chart",
    "thermal": "thermal-heatmap",
    "reservoirs": "reservoir-chart",
}
_COSTS = "Costs and prices"


@dataclass(frozen=True)
class Results:
    run: Run
    active: bool  # its job is still at work

    def parts(self) -> dict[str, tuple[Any, Callable[[], Slots]]]:
        """Each part that can be drawn now, after what it depends on. While a margin closes, most stay as they are."""
        run, schedule = self.run, self.run.schedule
        parts: dict[str, tuple[Any, Callable[[], Slots]]] = {"heading": (schedule is None, self._heading)}
        if schedule is None:
            return parts
        if not schedule.feasible:
            return parts | {"unserved": (True, self._unserved)}
        if not self.report.passed:
            return parts | {"refused": (True, lambda: {"finding": detail.failed_audit(self.report)})}
        saving, before = run.saving, run.baseline and run.baseline.schedule
        limits = saving and (saving.saving, saving.saving_low, saving.saving_high)
        proven = (schedule.lower_bound, before and (before.total_cost, before.lower_bound), limits)
        parts |= {
            "answer": ((schedule.total_cost, proven, run.answered, self.active), self._answer),
            "schedule": (schedule.total_cost, self._schedule),
            "why": ((schedule.total_cost, before and before.total_cost), self._why),
            "shortage": (bool(shortage_phrase(self.report)), self._shortage),
        }
        if run.answered:
            parts |= {
                "saving": ((schedule.total_cost, saving and saving.saving, self.active), self._saving),
                "studies": (True, lambda: {"sensitivities": sensitivity_cards(run), "surprise": surprise_card(run)}),
                "shares": (True, lambda: {"shares": difference.shares(run)}),
            }
        return parts

    @cached_property
    def mine(self) -> bool:
        return self.run.owned_by(current_owner())

    @cached_property
    def schedule(self) -> Schedule:
        assert self.run.schedule is not None
        return self.run.schedule

    @cached_property
    def report(self) -> AuditReport:
        return audit(self.run.scenario, self.schedule)

    @cached_property
    def summary(self) -> RunSummary:
        return RunSummary(self.run.scenario, self.schedule, self.report)

    @cached_property
    def comparison(self) -> Comparison | None:
        return difference.against_baseline(self.run)

    def _heading(self) -> Slots:
        return {"heading": _heading(self.run, self.mine), "actions": _actions(self.run, self.mine)}

    def _unserved(self) -> Slots:
        check = None if self.schedule.proven_infeasible else html.Div(detail.prove_button())
        parts = [shortage.infeasible_notice(self.schedule), check, shortage.findings(self.run)]
        baseline = self.run.baseline and html.P(f"Baseline: {self.run.baseline.name}", className="note")
        return {"difference": baseline, "finding": html.Div(parts, id="infeasible", className="stack")}

    def _answer(self) -> Slots:
        run, scenario = self.run, self.run.scenario
        slots = {
            "cost": answer.cost_sentence(scenario, self.schedule, self.report),
            "cost_tile": answer.cost_tile(scenario, self.summary),
            "tiles": answer.other_tiles(scenario, self.summary),
            "fuels": answer.cost_by_fuel(scenario, self.summary),
            "difference": self.comparison and difference.strip(run, self.comparison),
            "proof": detail.proof(run, stored(run.checks), self.summary.warnings, self.active, self.mine),
        }
        if run.answered:
            slots["saving"] = run.saving and answer.saving_words(scenario, run.saving)
            slots["saving_tile"] = answer.saving_tile(scenario, run.saving)
        return slots

    def _why(self) -> Slots:
        return {"why": self.comparison and difference.why(self.comparison)}

    def _shortage(self) -> Slots:
        return {"finding": shortage.findings(self.run) if shortage_phrase(self.report) else None}

    def _saving(self) -> Slots:
        return {"study": saving_panel(self.run)}

    def _schedule(self) -> Slots:
        scenario, theme = self.run.scenario, chart_theme(beside_inputs=True)
        charts = run_charts(scenario, self.schedule, self.report, theme, paired_theme(theme))
        charts["thermal"] = charts["thermal"].with_caption("Click a cell to trip that unit then.")
        system, *main = chart_cards({name: charts.pop(key) for key, name in _MAIN_CHARTS.items()}, "{}")
        convergence = chart_cards({key: charts.pop(key) for key in charts.keys() & {"convergence"}}, "{}-chart")
        costs = [detail.cost_table(self.run, self.summary), paired_cards(charts, "{}-chart", theme)]
        # Until the saving is in, the costs stand where it will.
        jumps = {"Pumped storage": "#saving-panel, #results-detail"} if has_storage(scenario) else {}
        first = section_heading("The schedule", jumps | {_COSTS: "#results-detail"})
        return {
            "charts": [first, system, _next_steps(self.run), detail.limits(self.summary), *main],
            "detail": [section_heading(_COSTS), *costs, detail.search_fold(self.run, convergence)],
        }


def _heading(run: Run, mine: bool) -> Component:
    example = run.id == current_jobs().example_id()
    shared = f"Shared by {name}" if (name := name_of(run.owner)) else "Shared with you"
    whose = "Your run" if mine else "Example: the grid of 1998" if example else shared
    source = "" if run.name == run.base.name else f" · {run.base.name}"
    changed = changes(run.base, run.adjustments, run.baseline)
    all_in_title = not source and in_brief(changed) == ", ".join(changed)
    origin = today_button() if example else local_time(run.created_at)
    return html.Div(
        [
            html.Div([f"{whose}{source} · ", origin], className="note"),
            html.H1(title_of(run), id="run-name"),
            chips(changed) if changed and not all_in_title else None,
            html.P(run.note, id="run-note", className="muted notes") if run.note else None,
        ],
        className="run-heading",
    )


def today_button() -> Component:
    return html.Button("Run a day of 2026, with solar, gas and batteries →", id=RUN_TODAY, className="text-button")


def _actions(run: Run, mine: bool) -> Component:
    """The link works from the moment the run starts."""
    buttons = []
    if run.schedule:
        buttons = [
            link_button("Compare with…", compare_href([run.id])),
            run_downloads(run.id, has_baseline=bool(run.baseline)),
        ]
    if not mine:
        words: list[Any] = [icon("edit"), "Adjust a copy"]
        buttons.insert(0, html.Button(words, id="adjust-copy", className="link-button", **jumps_to("[role=slider]")))
    return html.Div([share_box(run_href(run.id)), html.Div(buttons, className="row run-actions")], className="row")


def _next_steps(run: Run) -> Component:
    steps = [
        trip_button(className="link-button") if can_trip(run.scenario) else None,
        dcc.Link("Over a year, or with more storage…", href=year_href(run.id), id="to-year", className="link-button"),
        dcc.Link("Review what really happened…", href=review_href(run.id), id="to-review", className="link-button"),
    ]
    return html.Div([html.B("Ask next"), *steps], id="next-steps", className="row")
