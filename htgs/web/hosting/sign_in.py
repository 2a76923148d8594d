"""With HTGS_PASSWORD, nothing but the health check is served to a browser that has not given it."""

import hmac
import ipaddress
import logging
import math
import unicodedata
from contextlib import suppress
from pathlib import Path
from urllib.parse import quote, urlencode

from flask import Flask, Response, make_response, redirect, render_template_string, request
from itsdangerous import BadSignature, TimestampSigner

from htgs.store import Database, StoreUnavailable
from htgs.store.guesses import count_guess, take_back_guess
from htgs.web.hosting.owner import set_cookie
from htgs.web.hosting.refusals import refusal

log = logging.getLogger(__name__)

PATH = "/sign-in"
_OPEN_PATHS = (PATH, "/healthz")
_COOKIE = "htgs_pass"
_LASTS_S = 30 * 24 * 3600
_LONGEST_FORM = 10_000


class SignIn:
    def __init__(self, password: str, secret: bytes, database: Database) -> None:
        self._secret = secret
        self._password = self._digest(password)
        self._signer = TimestampSigner(self._password, salt="pass")  # so a new password signs everyone out
        self._database = database
        self._template = Path(__file__).with_name("sign_in.html").read_text(encoding="utf-8")

    def install(self, server: Flask) -> None:
        server.before_request_funcs.setdefault(None, []).insert(0, self._guard)
        server.add_url_rule(PATH, "sign_in", self._page, methods=["GET", "POST"])

    def _guard(self) -> Response | None:
        if request.path in _OPEN_PATHS or self._signed_in():
            return None
        if request.method != "GET" or request.path.startswith("/_"):
            return refusal("Sign in first: reload the page.", 401)
        wanted = quote(request.path) + (f"?{request.query_string.decode('latin-1')}" if request.query_string else "")
        return make_response(redirect(f"{request.script_root}{PATH}?{urlencode({'next': wanted})}"))

    def _signed_in(self) -> bool:
        with suppress(BadSignature):
            return bool(self._signer.unsign(request.cookies.get(_COOKIE, ""), max_age=_LASTS_S))
        return False

    def _page(self) -> Response:
        if request.method != "POST":
            return _onward() if self._signed_in() else self._form()
        request.max_content_length = _LONGEST_FORM
        guess, source = request.form.get("password", ""), self._digest(_network(request.remote_addr)).hex()
        try:
            if wait_s := count_guess(self._database, source):
                minutes = math.ceil(wait_s / 60)
                response = self._form(f"Too many wrong passwords. Try again in {minutes} min.", 429)
                response.headers["Retry-After"] = str(math.ceil(wait_s))
                return response
            if not hmac.compare_digest(self._digest(guess), self._password):
                log.warning("A wrong password came from %s.", _network(request.remote_addr))
                return self._form("That is not the password.", 401)
            take_back_guess(self._database, source)
        except StoreUnavailable as error:
            return self._form(str(error), 503)
        response = _onward()
        set_cookie(response, _COOKIE, self._signer.sign("in").decode(), _LASTS_S)
        return response

    def _form(self, problem: str | None = None, status: int = 200) -> Response:
        return make_response(render_template_string(self._template, problem=problem), status)

    def _digest(self, text: str) -> bytes:
        typed = unicodedata.normalize("NFC", text).encode(errors="replace")
        return hmac.digest(self._secret, typed, "sha256")


def _onward() -> Response:
    """To the page that was asked for, if it is one of ours."""
    wanted = request.args.get("next", "")
    ours = wanted.startswith("/") and not wanted.startswith("//") and "\\" not in wanted and wanted.isprintable()
    return make_response(redirect(request.script_root + (wanted if ours else "/"), 303))


def _network(address: str | None) -> str:
    """One subscriber has a whole /64 of IPv6 addresses to guess from."""
    try:
        ip = ipaddress.ip_address(address or "")
    except ValueError:
        return "an unknown address"
    if isinstance(ip, ipaddress.IPv6Address):
        return str(ip.ipv4_mapped or ipaddress.ip_network((int(ip), 64), strict=False))
    return str(ip)
