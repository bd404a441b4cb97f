"""Long work that answers its own request, and so cannot wait in the job queue."""

import threading
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from http import HTTPStatus

from flask import abort, make_response

from tocsin_app.dashboard.access.rights import queue_name

_AT_ONCE = 2  # of a worker's four threads, so that others are still served
_running: Counter[str | None] = Counter()
_lock = threading.Lock()


@contextmanager
def limit_long_requests() -> Iterator[None]:
    """Also a decorator. Waiting would hold a thread too, so one too many is refused."""
    name = queue_name()
    with _lock:
        if name is not None and _running[name] >= _AT_ONCE:
            problem = {"problem": "Your earlier requests are still running. Try again after them."}
            abort(make_response(problem, HTTPStatus.TOO_MANY_REQUESTS, {"Retry-After": "10"}))
        _running[name] += 1
    try:
        yield
    finally:
        with _lock:
            _running[name] -= 1
            if not _running[name]:
                del _running[name]
