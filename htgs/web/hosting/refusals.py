"""Requests that are turned away, each with a sentence and a fitting status in place of a server error."""

from dash import Dash
from dash.exceptions import DependencyException
from flask import Response, request

from htgs.errors import InputError
from htgs.store import NotOwner, QueueFull, Refusal, StoreUnavailable, UnknownRun

_HTTP_STATUS = {UnknownRun: 404, DependencyException: 404, NotOwner: 403, QueueFull: 429, StoreUnavailable: 503}


def refusal(sentence: str, status: int) -> Response:
    return Response(sentence, status, mimetype="text/plain")


def install(app: Dash) -> None:
    @app.server.before_request
    def check_sender() -> Response | None:
        if request.method != "POST":
            return None
        if request.headers.get("Sec-Fetch-Site") in ("cross-site", "same-site"):
            return refusal("Another site cannot send requests here.", 403)
        if request.path == "/_dash-update-component":
            body = request.get_json()
            if not (isinstance(body, dict) and str(body.get("output")) in app.callback_map):
                return refusal("This page is from another version of htgs. Reload it.", 400)
        return None

    for kind in (Refusal, InputError, DependencyException):
        app.server.register_error_handler(kind, lambda error: refusal(str(error), _HTTP_STATUS.get(type(error), 400)))
