"""Puts the dashboard together, and serves it."""

import logging
import threading
import webbrowser

import waitress
from dash import Dash
from werkzeug.exceptions import HTTPException

from tocsin.monitoring import warm_up
from tocsin.reading.limits import FILE_BYTES, MEGABYTE
from tocsin_app.config import Config
from tocsin_app.dashboard import callbacks, pages, shell
from tocsin_app.dashboard.access.rights import queue_name
from tocsin_app.dashboard.analysis.analyses import Analyses
from tocsin_app.dashboard.analysis.selection import Selection
from tocsin_app.monitors import Monitors
from tocsin_app.resources import resource_dir
from tocsin_app.server import api, gate
from tocsin_app.server.accounts.accounts import Accounts
from tocsin_app.server.file_routes import routes
from tocsin_app.server.headers import protect, script_hash
from tocsin_app.server.notice_sender import keep_sending
from tocsin_app.server.scripts import LeanDash, serve_scripts
from tocsin_app.store.database import Database
from tocsin_app.store.jobs import Jobs
from tocsin_app.store.location import private_dir
from tocsin_app.store.uploads import Uploads


def create_app(config: Config | None = None, *, compress: bool = True) -> Dash:
    """The dashboard, with its opening example worked out. Starts no thread, so it can be forked."""
    config = config or Config.load()
    # A demonstration never opens the real store, so no slip in a check could show it.
    database = Database(private_dir("demo") / "empty.sqlite" if config.mode == "demo" else None)
    uploads = Uploads(
        private_dir("uploads"), config.upload_mb * MEGABYTE, config.uploads_total_mb * MEGABYTE
    )
    jobs: Jobs[object] = Jobs(private_dir("analyses"), threads=4, asker=queue_name)
    analyses = Analyses(uploads, jobs, database=database)
    analyses.sweep()
    warm_up()
    opening = analyses.compute(Selection.of_example())
    for page in pages.PAGES:
        pages.render(page, opening)  # loads what the library imports late, before a visitor waits

    app = LeanDash(
        __name__,
        title="Tocsin",
        update_title=None,
        index_string=shell.index(),
        routes_pathname_prefix="/",  # the gate takes the prefix off
        requests_pathname_prefix=f"{config.url_prefix}/",
        assets_folder=str(resource_dir("assets")),
        compress=compress,
        suppress_callback_exceptions=True,  # pages and controls are drawn by callbacks
        on_error=_on_callback_error,
        enable_mcp=False,
        shared_storage=None,
    )
    gate.install(app.server, config, database)
    app.layout = shell.layout  # drawn for each visitor, whose name is in it
    callbacks.register(app, analyses)
    app.server.register_blueprint(api.routes(analyses, Monitors(database)))
    app.server.register_blueprint(routes(analyses))
    serve_scripts(app.server, compress=compress)
    protect(app.server, [*app.csp_hashes(), script_hash(shell.ON_SIGNED_OUT)])
    return app


def start_notices(config: Config) -> None:
    if config.mode != "demo":
        keep_sending(Database())


def announce_set_up(config: Config, url: str) -> None:
    """Print the link that creates the administrator, if there is none yet."""
    if config.mode == "accounts" and (key := Accounts(Database()).set_up_key()):
        print("To create the administrator, open this link. It works once.")
        print(f"  {config.public_url or url}/set-up?key={key}", flush=True)
        if not config.public_url:
            print("If you reach the server by another name or port, use that.", flush=True)


def serve(host: str, port: int, open_browser: bool = False) -> None:
    """Serve the dashboard until interrupted."""
    config = Config.load().listening_on(host)
    # Compressing the scripts takes longer than sending them, unless there is a network between.
    app = create_app(config, compress=config.mode != "local")
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)  # every page load queues a little
    server = waitress.create_server(
        app.server,
        host=host,
        port=port,
        threads=8,
        max_request_body_size=FILE_BYTES + MEGABYTE,
        clear_untrusted_proxy_headers=False,  # the gate judges them
    )
    address = f"[{host}]" if ":" in host else host
    url = f"http://{address}:{getattr(server, 'effective_port', port)}{config.url_prefix}/"
    print(f"Tocsin is at {url} (Ctrl+C stops it)", flush=True)
    start_notices(config)
    announce_set_up(config, url.rstrip("/"))
    if open_browser:  # in a thread, since some browsers return only when they are closed
        threading.Thread(target=webbrowser.open, args=[url], daemon=True).start()
    server.run()


def _on_callback_error(error: Exception) -> None:
    if isinstance(error, HTTPException):  # a refusal, which Flask turns into its status
        raise error
    callbacks.show_failure(error)
