"""Sends notices in the background: after a change, and as time passes."""

import os
import threading

from tocsin_app.faults import log_fault
from tocsin_app.monitors import Notices
from tocsin_app.store.database import Database

_PAUSE_SECONDS = 15


def send_soon(database: Database) -> None:
    threading.Thread(target=_send, args=[database], name="notices", daemon=True).start()


def keep_sending(database: Database) -> threading.Event:
    """Until the event is set. Under `gunicorn --preload` this runs in the workers' parent."""
    busy, stop = threading.Lock(), threading.Event()
    if hasattr(os, "register_at_fork"):  # a child must not inherit an open SQLite connection
        os.register_at_fork(
            before=busy.acquire, after_in_parent=busy.release, after_in_child=busy.release
        )

    def run() -> None:
        while not stop.wait(_PAUSE_SECONDS):
            with busy:
                _send(database)

    threading.Thread(target=run, name="notice timer", daemon=True).start()
    return stop


def _send(database: Database) -> None:
    try:
        Notices(database).send_due()
    except Exception as error:
        log_fault("Notices could not be sent", error)
