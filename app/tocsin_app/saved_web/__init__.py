"""Saved monitors in the dashboard and over HTTP."""

from dash import Dash

from tocsin_app.analysis.analyses import Analyses
from tocsin_app.saved import Monitors, Notices
from tocsin_app.saved_web import callbacks
from tocsin_app.saved_web.courier import Courier
from tocsin_app.saved_web.routes import routes
from tocsin_app.store.database import Database

__all__ = ["register"]


def register(app: Dash, analyses: Analyses, database: Database) -> None:
    courier = Courier(Notices(database))
    app.server.before_request(courier.send_now_and_then)
    app.server.register_blueprint(routes(analyses, Monitors(database), courier))
    callbacks.register(app, analyses)
