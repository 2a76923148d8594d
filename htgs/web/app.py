"""Puts the dashboard together."""

from dash import Dash, _dash_renderer

from htgs.resources import ASSETS_DIR
from htgs.web import editor, file_routes, plan, router, shell, studies
from htgs.web.components import charts, poll, share
from htgs.web.hosting import Host
from htgs.web.runs import page as my_runs

PARTS = (shell, router, charts, poll, share, plan, editor, file_routes, my_runs, studies)

_REACT_VERSION = "19.2.4"  # dash-mantine-components needs 19, and Dash starts with 18


def create_app(host: Host | None = None) -> Dash:
    """The dashboard, hosted as the environment's settings say unless a `host` is given."""
    host = host or Host.from_environment()
    _dash_renderer._set_react_version(_REACT_VERSION)
    app = Dash(
        __name__,
        title="htgs",
        update_title=None,
        assets_folder=str(ASSETS_DIR),
        compress=True,
        hooks=shell.RENDERER_HOOKS,
        suppress_callback_exceptions=True,
        prevent_initial_callbacks=True,  # most callbacks answer a press, and the few that draw a page say so
        **host.dash_options(),
    )
    app.index_string = shell.INDEX_PAGE.replace("FAVICON", app.get_asset_url("favicon.svg"))
    app.layout = shell.layout()
    for part in PARTS:
        part.register(app)
    host.attach(app)
    return app
