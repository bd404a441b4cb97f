"""The entry point for gunicorn: `gunicorn --preload tocsin_app.wsgi:application`."""

from tocsin_app.server import create_app

application = create_app().server
