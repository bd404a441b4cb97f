"""Sends notices in the background. Requests drive it, so no thread runs before a fork."""

import threading
import time

from tocsin_app.faults import log_fault
from tocsin_app.monitors import Notices

_PAUSE_SECONDS = 60


class NoticeSender:
    def __init__(self, notices: Notices) -> None:
        self.notices = notices
        self._next = 0.0

    def send_now_and_then(self) -> None:
        if time.monotonic() >= self._next:
            self.send()

    def send(self) -> None:
        self._next = time.monotonic() + _PAUSE_SECONDS
        threading.Thread(target=self._send, name="notices", daemon=True).start()

    def _send(self) -> None:
        try:
            self.notices.send_due()
        except Exception as error:
            log_fault("Notices could not be sent", error)
