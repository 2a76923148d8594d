"""Run as a background callback: a page writes a run's id to SOLVE, and the manager solves it when its turn comes."""

from dash import Dash, Input, Output, dcc

from htgs.web.jobs.manager import QueueManager

SOLVE = "solve-asked"
_SOLVED = "solve-ended"  # pages read `Jobs.status` instead, which also works after a reload or a lost poll


def stores() -> list[dcc.Store]:
    return [dcc.Store(id=SOLVE), dcc.Store(id=_SOLVED)]


def register(app: Dash, manager: QueueManager) -> None:
    app.callback(
        Output(_SOLVED, "data"),
        Input(SOLVE, "data"),
        background=True,
        manager=manager,
        prevent_initial_call=True,
    )(manager.work)
