web: gunicorn --config python:htgs.web.hosting.gunicorn_settings app:server
worker: htgs worker
release: htgs migrate
