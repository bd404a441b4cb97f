"""The last few large results, kept in this process so that each request need not unpickle them."""

import threading
import time
from typing import Any

from tocsin_app.store.jobs import RESULT_SECONDS


class Recent:
    def __init__(self, size: int = 4, seconds: float = RESULT_SECONDS) -> None:
        self._size, self._seconds = size, seconds
        self._kept: dict[str, tuple[float, Any]] = {}  # the least recently used first
        self._lock = threading.Lock()

    def get(self, key: str) -> Any:
        self.sweep()
        return self._kept.get(key, (0, None))[1]

    def keep(self, key: str, value: object) -> None:
        with self._lock:
            expires, _ = self._kept.pop(key, (time.monotonic() + self._seconds, None))
            self._kept[key] = (expires, value)
            self._kept = dict(list(self._kept.items())[-self._size :])

    def sweep(self) -> None:
        with self._lock:
            now = time.monotonic()
            self._kept = {key: each for key, each in self._kept.items() if each[0] > now}
