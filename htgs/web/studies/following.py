"""The part of a page that sees a study's jobs through, and draws the answer whenever more of it is in."""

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


@dataclass(frozen=True)
class Needed:
    """A run, or with a `key` a study of it, which is started as soon as the run has a schedule."""

    label: str
    run_id: str
    key: str | None = None
    asked: Callable[[], dict[str, Any]] = dict

    def status(self) -> Status:
        status = current_jobs().status(self.run_id, self.key)
        if status.state == "absent" and status.has_schedule:
            self.start()
            return current_jobs().status(self.run_id, self.key)
        return status

    def start(self) -> None:
        if self.key is None:
            current_jobs().retry(current_owner(), self.run_id)
        else:
            current_jobs().start_study(current_owner(), self.run_id, self.key, self.asked())


@dataclass(frozen=True)
class Following:
    """Both functions take what the page has put in the store `question`, and may raise InputError or Refusal."""

    name: str
    needs: Callable[[Any], list[Needed]]
    draw: Callable[[Any], Any]

    @property
    def question(self) -> str:
        return f"{self.name}-question"

    def layout(self, question: Any) -> Component:
        name = self.name
        buttons = [
            html.Div(dmc.Button("Retry", id=f"{name}-retry", size="xs"), id=f"{name}-stopped", hidden=True),
            html.Div(
                dmc.Button("Cancel", id=f"{name}-cancel", size="xs", variant="default"), id=f"{name}-busy", hidden=True
            ),
        ]
        waiting = [html.Div(id=f"{name}-progress", className="stack tight"), html.Div(buttons, className="row")]
        return html.Div(
            [
                dcc.Store(id=self.question, data=question),
                dcc.Store(id=f"{name}-drawn"),
                poller(name, every_ms=500),
                html.Div(html.Div(waiting, className="card"), id=f"{name}-waiting", hidden=True),
                html.Div(id=f"{name}-refusal"),
                html.Div(id=f"{name}-answer", className="stack"),
            ],
            className="stack following",
        )

    def register(self, app: Dash) -> None:
        name, poll = self.name, polling(self.name)
        app.callback(
            Output(f"{name}-refusal", "children"),
            Input(f"{name}-retry", "n_clicks"),
            Input(f"{name}-cancel", "n_clicks"),
            State(self.question, "data"),
            prevent_initial_call=True,
        )(self._retry_or_cancel)
        app.callback(
            Output(f"{name}-progress", "children"),
            Output(f"{name}-waiting", "hidden"),
            Output(f"{name}-stopped", "hidden"),
            Output(f"{name}-busy", "hidden"),
            Output(f"{name}-drawn", "data"),
            poll.stopped,
            poll.answered,
            poll.asked,
            Input(self.question, "data"),
            Input(f"{name}-refusal", "children"),
            State(f"{name}-drawn", "data"),
        )(self._follow)
        app.callback(
            Output(f"{name}-answer", "children"),
            Input(f"{name}-drawn", "data"),
            Input(ids.WINDOW_SIZE, "data"),
            State(self.question, "data"),
        )(self._draw)

    def _retry_or_cancel(self, retries: int | None, cancels: int | None, question: Any) -> Any:
        if not (retries or cancels):
            return no_update
        try:
            for needed in self.needs(question):
                status = needed.status()
                if ctx.triggered_id == f"{self.name}-retry" and status.can_retry:
                    needed.start()
                elif ctx.triggered_id == f"{self.name}-cancel" and status.active and needed.key:
                    current_jobs().cancel(current_owner(), needed.run_id, needed.key)
        except (InputError, Refusal) as error:
            return notice("error", str(error))
        return ""

    def _follow(self, asked: int, question: Any, _refusal: Any, drawn: Any) -> tuple:
        rows: list[Component] = []
        try:
            jobs = [(needed, needed.status()) for needed in self.needs(question)]
        except InputError:  # the answer's place says what is wrong
            jobs = []
        except Refusal as refusal:
            jobs, rows = [], [notice("error", str(refusal))]
        stopped = bool(rows) or any(status.can_retry for _, status in jobs)
        rows += [_row(needed, status) for needed, status in jobs if status.state not in ("done", "absent")]
        active = [needed for needed, status in jobs if status.active]
        # The question is part of it, so that a change of the inputs draws the answer again.
        mark = [str(question)[:2000], [[status.state == "done", status.revision] for _, status in jobs]]
        can_cancel = any(needed.key for needed in active)
        return rows, not rows, not stopped, not can_cancel, no_update if mark == drawn else mark, not active, asked

    def _draw(self, drawn: Any, _width: Any, question: Any) -> Any:
        try:
            return self.draw(question) if drawn else None
        except (InputError, Refusal) as error:
            return notice("error", "This cannot be worked out", str(error))


def _row(needed: Needed, status: Status) -> Component:
    if status.state not in ("waiting", "running"):
        return notice("warning", needed.label, status.message)
    detail = "The figures are in, and their proven limits may still narrow." if status.proving else status.message
    return progress_state(needed.label, status.fraction, detail)
