"""The background callback. A page writes a job's ticket to one store, and hears in another that the job has ended."""

from collections.abc import Callable
from typing import Any

from dash import ClientsideFunction, Dash, Input, Output, dcc, set_props
from flask import has_request_context, request

from htgs.web.jobs.manager import JobManager

SOLVE = "solve-asked"
SOLVED = "solve-ended"
POLL_MS = 3000  # for the job's end only: progress is in its row, where a reloaded page or a colleague's finds it too


def stores() -> list[dcc.Store]:
    return [dcc.Store(id=SOLVE), dcc.Store(id=SOLVED)]


def in_callback() -> bool:
    return has_request_context() and request.path == "/_dash-update-component"


def fire(ticket: str) -> None:
    set_props(SOLVE, {"data": ticket})


def register(app: Dash, manager: JobManager, solve: Callable[[str], Any]) -> None:
    app.callback(
        Output(SOLVED, "data"),
        Input(SOLVE, "data"),
        background=True,
        manager=manager,
        interval=POLL_MS,
        prevent_initial_call=True,
    )(solve)
    manager.job_fn = manager.func_registry[manager.hash_function(solve, f"{SOLVED}.data")]
    app.clientside_callback(
        ClientsideFunction("htgs", "noteJobEnded"), Input(SOLVED, "data"), prevent_initial_call=True
    )
