"""The dashboard as a WSGI application, for the Procfile."""

from htgs.errors import InputError
from htgs.store import Refusal
from htgs.web.app import create_app

try:
    app = create_app()
except (InputError, Refusal) as error:
    raise SystemExit(f"htgs cannot start. {error}") from None
server = app.server
