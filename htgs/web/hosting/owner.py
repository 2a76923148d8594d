"""Whose runs are whose. A browser holds a random token in a cookie, and the database holds only its hash."""

import hashlib
import re
import secrets

from flask import Flask, Response, g, request

_COOKIE = "htgs_owner"
_TOKEN = re.compile(r"[\w-]{43}", re.ASCII)
_LONGEST_A_BROWSER_KEEPS_S = 400 * 24 * 3600


def current_owner() -> str:
    return hashlib.sha256(_token().encode()).hexdigest()


def set_cookie(response: Response, name: str, value: str, lasts_s: int) -> None:
    """Out of reach of scripts and of other sites, and under TLS never sent without it."""
    path = request.script_root or "/"
    response.set_cookie(name, value, lasts_s, path=path, secure=request.is_secure, httponly=True, samesite="Lax")


def install(server: Flask) -> None:
    @server.after_request
    def remember_owner(response: Response) -> Response:
        # Every page renews it. A script or an image never sets it, so that it cannot race with the page.
        is_page = request.method == "GET" and response.mimetype == "text/html" and response.status_code == 200
        if is_page or g.get("owner_token"):
            set_cookie(response, _COOKIE, _token(), _LONGEST_A_BROWSER_KEEPS_S)
        return response


def _token() -> str:
    sent = request.cookies.get(_COOKIE, "")
    return sent if _TOKEN.fullmatch(sent) else g.setdefault("owner_token", secrets.token_urlsafe(32))
