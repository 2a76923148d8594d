"""The dashboard."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from dash import Dash

    from htgs.web.hosting import Host


def create_app(host: "Host | None" = None) -> "Dash":
    """Imports the pages only now, since a process that solves uses this package without them."""
    from htgs.web import app

    return app.create_app(host)
