"""Whose runs are whose: a person's where a proxy signs people on, and otherwise a browser's.

A browser holds a random token in a cookie, and the database holds only its hash.
"""

import hashlib
import re
import secrets

from flask import Flask, Response, g, request

COOKIE = "htgs_owner"
_TOKEN = re.compile(r"[\w-]{43}", re.ASCII)
_LONGEST_A_BROWSER_KEEPS_S = 400 * 24 * 3600
_PERSON = "person:"  # no hash begins so


def current_person() -> str | None:
    """Who the proxy says this is. None without company sign-on."""
    return g.get("person")


def current_owner() -> str:
    return _PERSON + person if (person := current_person()) else _hashed(_token())


def browser_owner() -> str | None:
    """None unless the browser has brought a token."""
    sent = request.cookies.get(COOKIE, "")
    return _hashed(sent) if _TOKEN.fullmatch(sent) else None


def name_of(owner: str | None) -> str | None:
    """Told only to people who are signed on themselves."""
    return owner.removeprefix(_PERSON) if current_person() and owner and owner.startswith(_PERSON) else None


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
            set_cookie(response, COOKIE, _token(), _LONGEST_A_BROWSER_KEEPS_S)
        return response


def _token() -> str:
    return request.cookies[COOKIE] if browser_owner() else g.setdefault("owner_token", secrets.token_urlsafe(32))


def _hashed(token: str) -> str:
    return hashlib.sha256(token.encode()).hexdigest()
