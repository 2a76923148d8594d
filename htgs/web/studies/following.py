"""The part of a page that sees jobs through: it starts them, shows their progress, and draws the answer as it comes."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import dash_mantine_components as dmc
from dash import Dash, Input, Output, State, ctx, dcc, html, no_update
from dash.development.base_component import Component

from htgs.errors import InputError
from htgs.store import Refusal
from htgs.web import ids
from htgs.web.components import notice, poller, polling, progress_state
from htgs.web.hosting import current_jobs, current_owner
from htgs.web.jobs import Status
from htgs.web.sent import fields, pressed

Question = dict[str, Any]  # what the page has put in the store `question`; the browser may have changed it
_BUTTONS = ("start", "retry", "cancel")


@dataclass(frozen=True)
class Needed:
    """A run, or with a `key` a study of it, which is started as soon as the run has a schedule."""

    label: str
    run_id: Any
    key: str | None = None
    asked: Callable[[], dict[str, Any]] | None = dict  # None for a sensitivity, whose key says it all
    on_request: bool = False  # it waits for a press of the button that `layout` offers

    def status(self) -> Status:
        status = current_jobs().status(self.run_id, self.key)
        if status.state == "absent" and status.has_schedule and not self.on_request:
            self.start()
            return current_jobs().status(self.run_id, self.key)
        return status

    def start(self) -> None:
        if self.key is None:
            current_jobs().retry(current_owner(), self.run_id)
        elif self.asked is None:
            current_jobs().start_sensitivity(current_owner(), self.run_id, self.key)
        else:
            current_jobs().start_study(current_owner(), self.run_id, self.key, self.asked())


Jobs = list[tuple[Needed, Status]]


@dataclass(frozen=True)
class Following:
    """Both functions may raise InputError or Refusal."""

    name: str
    needs: Callable[[Question], list[Needed]]
    draw: Callable[[Question], Any]

    @property
    def question(self) -> str:
        return f"{self.name}-question"

    def layout(self, question: Question, offer: str = "", *beside: Component) -> Component:
        """`offer` is the words on the button for a study that is made on request."""
        name = self.name
        start = self._button("start", offer, variant="light")
        buttons = [
            self._button("retry", "Retry", size="xs"),
            self._button("cancel", "Cancel", size="xs", variant="default"),
        ]
        waiting = [html.Div(id=f"{name}-progress", className="stack tight"), html.Div(buttons, className="row")]
        parts = [
            dcc.Store(id=self.question, data=question),
            dcc.Store(id=f"{name}-drawn"),
            poller(name, every_ms=500),
            html.Div([*beside, start], className="row study-controls"),
            html.Div(self.frame(*waiting), id=f"{name}-waiting", hidden=True),
            html.Div(id=f"{name}-refusal"),
            html.Div(id=f"{name}-answer", className="stack"),
        ]
        return html.Div(parts, className="stack following")

    def frame(self, *waiting: Component) -> Component:
        return html.Div(list(waiting), className="card")

    def rows(self, question: Question, jobs: Jobs) -> list[Component]:
        """Shown while there are any."""
        return [_row(needed, status) for needed, status in jobs if status.state not in ("done", "absent")]

    def mark(self, question: Question, jobs: Jobs, drawn: Any) -> Any:
        """The answer is drawn again whenever this changes, and there is none while it is None."""
        if any(needed.on_request and status.state != "done" for needed, status in jobs):
            return None
        return [str(question)[:2000], [[status.state == "done", status.revision] for _, status in jobs]]

    def allows(self, button: str, needed: Needed, status: Status) -> bool:
        """A run is not cancelled for a study's sake."""
        if button == "start":
            return needed.on_request and status.state == "absent"
        return status.can_retry if button == "retry" else status.active and needed.key is not None

    def register(self, app: Dash) -> None:
        name, poll = self.name, polling(self.name)
        app.callback(
            Output(f"{name}-refusal", "children"),
            *(Input(f"{name}-{button}", "n_clicks") for button in _BUTTONS),
            State(self.question, "data"),
        )(self._press)
        app.callback(
            Output(f"{name}-progress", "children"),
            Output(f"{name}-waiting", "hidden"),
            *(Output(f"{name}-{button}-offer", "hidden") for button in _BUTTONS),
            Output(f"{name}-drawn", "data"),
            poll.stopped,
            poll.answered,
            poll.asked,
            Input(self.question, "data"),
            Input(f"{name}-refusal", "children"),
            State(f"{name}-drawn", "data"),
            prevent_initial_call=False,
        )(self._follow)
        app.callback(
            Output(f"{name}-answer", "children"),
            Input(f"{name}-drawn", "data"),
            Input(ids.WINDOW_SIZE, "data"),
            State(self.question, "data"),
        )(self._draw)

    def _button(self, button: str, words: str, **look: Any) -> Component:
        return html.Div(
            dmc.Button(words, id=f"{self.name}-{button}", **look), id=f"{self.name}-{button}-offer", hidden=True
        )

    def _press(self, _start: Any, _retry: Any, _cancel: Any, question: Any) -> Any:
        """Acts on every job that it can, and gives the first refusal."""
        if not pressed():
            return no_update
        button, refusals = str(ctx.triggered_id).rpartition("-")[2], []
        try:
            needs = self.needs(fields(question))
        except (InputError, Refusal) as error:
            return notice("error", str(error))
        for needed in needs:
            try:
                if not self.allows(button, needed, needed.status()):  # afresh: one chained day moves the next
                    continue
                if button == "cancel":
                    current_jobs().cancel(current_owner(), needed.run_id, needed.key)
                else:
                    needed.start()
            except (InputError, Refusal) as error:
                refusals.append(notice("error", str(error)))
        return next(iter(refusals), "")

    def _follow(self, asked: int, question: Any, _refusal: Any, drawn: Any) -> tuple:
        question, refused = fields(question), []
        try:
            jobs = [(needed, needed.status()) for needed in self.needs(question)]
        except InputError:  # the answer's place says what is wrong
            jobs = []
        except Refusal as refusal:
            jobs, refused = [], [notice("error", str(refusal))]
        rows, mark = refused or self.rows(question, jobs), self.mark(question, jobs, drawn)
        start, retry, cancel = (any(self.allows(button, *job) for job in jobs) for button in _BUTTONS)
        hidden = not rows, not start, not (retry or refused), not cancel
        at_rest = not any(status.active for _, status in jobs)
        return rows, *hidden, no_update if mark == drawn else mark, at_rest, asked

    def _draw(self, drawn: Any, _width: Any, question: Any) -> Any:
        try:
            return self.draw(fields(question)) if drawn else None
        except (InputError, Refusal) as error:
            return notice("error", "This cannot be worked out", str(error))


def _row(needed: Needed, status: Status) -> Component:
    if status.state not in ("waiting", "running"):
        return notice("warning", needed.label, status.message)
    detail = "The figures are in, and their proven limits may still narrow." if status.proving else status.message
    return progress_state(needed.label, status.fraction, detail)
