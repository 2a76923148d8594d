"""The dashboard as a WSGI application, for the Procfile."""

from htgs.web.app import create_app

app = create_app()
server = app.server
