"""With HTGS_USER_HEADER, a proxy signs people on and names them in that header. Nobody else is served."""

import unicodedata
from contextlib import suppress

from flask import Flask, Response, g, request

from htgs.store import Store, StoreUnavailable
from htgs.web.hosting import owner
from htgs.web.hosting.refusals import refusal

_LONGEST_NAME = 254  # of an e-mail address


def install(server: Flask, header: str, store: Store) -> None:
    def guard() -> Response | None:
        if request.path == "/healthz":
            return None
        g.person = _person(request.headers.get(header, ""))
        if g.person is None:
            return refusal("Open htgs through your company's sign-on.", 401)
        if browser := owner.browser_owner():
            with suppress(StoreUnavailable):  # the cookie stays, and the next request tries again
                store.pass_on(browser, owner.current_owner())
                g.passed_on = True
        return None

    server.before_request_funcs.setdefault(None, []).insert(0, guard)

    @server.after_request
    def forget_browser(response: Response) -> Response:
        if g.get("passed_on"):
            owner.set_cookie(response, owner.COOKIE, "", 0)
        return response


def _person(sent: str) -> str | None:
    """A comma means that the header came twice: the proxy has passed on the visitor's own beside its."""
    with suppress(UnicodeError):
        sent = sent.encode("latin-1").decode()  # WSGI hands UTF-8 over as Latin-1
    name = unicodedata.normalize("NFC", sent).strip().lower()
    return name if 0 < len(name) <= _LONGEST_NAME and name.isprintable() and "," not in name else None
