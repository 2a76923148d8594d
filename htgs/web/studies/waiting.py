"""How far the runs of a comparison have got, while any is unfinished."""

from contextlib import suppress
from typing import Any

from dash import dcc, html
from dash.development.base_component import Component

from htgs.store import UnknownRun
from htgs.studies.comparison import FEWEST_RUNS
from htgs.web.components import card, notice, progress_state
from htgs.web.hosting import current_owner, current_store
from htgs.web.jobs import Status
from htgs.web.links import run_href
from htgs.web.sent import texts
from htgs.web.studies.following import Following, Jobs, Needed, Question
from htgs.web.studies.selection import Selection


def compared_runs(question: Question) -> list[Needed]:
    """A run that has been deleted meanwhile is passed over."""
    needs = []
    for run_id, name in zip(Selection.from_query(question).run_ids, texts(question.get("names")), strict=False):
        with suppress(UnknownRun):
            current_store().state(run_id)
            needs.append(Needed(name, run_id))
    return needs


class FollowingRuns(Following):
    def frame(self, *waiting: Component) -> Component:
        note = "The comparison appears as soon as the schedules are in. You may close this page and come back to it."
        return card("Not every run is finished", *waiting, note=note)

    def rows(self, question: Question, jobs: Jobs) -> list[Component]:
        deleted = len(jobs) < len(texts(question.get("names")))
        if not deleted and all(status.state == "done" for _, status in jobs):
            return []
        rows = html.Div([_row(*job) for job in jobs], className="run-progress")
        return [rows, *[notice("warning", "A run has been deleted, and is left out.")] * deleted]

    def mark(self, question: Question, jobs: Jobs, drawn: Any) -> Any:
        """The comparison is drawn when the last schedule is in, and again when the last saving is."""
        solved, active = sum(status.has_schedule for _, status in jobs), [status for _, status in jobs if status.active]
        is_ready = solved >= FEWEST_RUNS and all(status.has_schedule for status in active)
        return [solved, bool(active)] if is_ready else drawn

    def allows(self, button: str, needed: Needed, status: Status) -> bool:
        """Here the runs themselves can be cancelled, by their owner."""
        is_due = status.active if button == "cancel" else super().allows(button, needed, status)
        return is_due and current_store().state(needed.run_id).owner == current_owner()


def _row(needed: Needed, status: Status) -> Component:
    if status.state in ("waiting", "running"):
        state = progress_state(status.message, status.fraction)
    elif status.state == "done":
        state = html.Div("Finished", className="better")
    else:
        left_out = "" if status.has_schedule else " It is left out of the comparison."
        state = html.Div(status.message + left_out, className="worse", role="status")
    return html.Div([dcc.Link(needed.label, href=run_href(needed.run_id)), state])
