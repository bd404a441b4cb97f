"""Puts the dashboard together, and serves it."""

import logging
import threading
import webbrowser

import waitress
from dash import Dash

from tocsin.monitoring import warm_up
from tocsin.reading.limits import FILE_BYTES, MEGABYTE
from tocsin_app import callbacks, pages, shell
from tocsin_app.analysis import Analyses
from tocsin_app.decisions import callbacks as decision_callbacks
from tocsin_app.panel import callbacks as panel_callbacks
from tocsin_app.resources import resource_dir
from tocsin_app.selection import Selection
from tocsin_app.store.jobs import Jobs
from tocsin_app.store.location import private_dir
from tocsin_app.store.uploads import Uploads
from tocsin_app.web.routes import routes
from tocsin_app.web.security import protect

LOOPBACK = {"127.0.0.1", "::1", "localhost"}


def create_app(*, compress: bool = True) -> Dash:
    """The dashboard, with its opening example worked out. Starts no thread, so it can be forked."""
    analyses = Analyses(Uploads(private_dir("uploads")), Jobs(private_dir("analyses")))
    analyses.sweep()
    warm_up()
    opening = analyses.compute(Selection.of_example())
    for page in pages.PAGES:
        pages.render(page, opening)  # loads what the library imports late, before a visitor waits

    app = Dash(
        __name__,
        title="Tocsin",
        update_title=None,
        index_string=shell.INDEX,
        assets_folder=str(resource_dir("assets")),
        compress=compress,
        suppress_callback_exceptions=True,  # pages and controls are drawn by callbacks
        on_error=callbacks.show_failure,
        enable_mcp=False,
        shared_storage=None,
    )
    app.layout = shell.layout()
    callbacks.register(app, analyses)
    panel_callbacks.register(app)
    decision_callbacks.register(app)
    app.server.register_blueprint(routes(analyses))
    protect(app.server, app.csp_hashes())
    return app


def serve(host: str, port: int, open_browser: bool = False) -> None:
    """Serve the dashboard until interrupted."""
    # Compressing the scripts takes longer than sending them, unless there is a network between.
    app = create_app(compress=host not in LOOPBACK)
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)  # every page load queues a little
    server = waitress.create_server(
        app.server,
        host=host,
        port=port,
        threads=8,
        max_request_body_size=FILE_BYTES + MEGABYTE,
    )
    address = f"[{host}]" if ":" in host else host
    url = f"http://{address}:{getattr(server, 'effective_port', port)}/"
    print(f"Tocsin is at {url} (Ctrl+C stops it)", flush=True)
    if open_browser:  # in a thread, since some browsers return only when they are closed
        threading.Thread(target=webbrowser.open, args=[url], daemon=True).start()
    server.run()
