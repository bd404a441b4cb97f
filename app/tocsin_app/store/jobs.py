"""Long work in background threads, with its progress and result visible to every worker.

A job runs only while somebody keeps asking for it. Cancelling, changing a setting and closing the
tab therefore all stop it in the same way, and none of them stops a job that a colleague awaits.
Each person has one job running at a time, so nobody can take all the threads.
"""

import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Generic, TypeVar, cast

import diskcache

T = TypeVar("T")
Report = Callable[[float, str], None]

RESULT_SECONDS = 3600
SILENCE_SECONDS = 60  # a job that reports nothing for this long is taken to have died


@dataclass(frozen=True)
class Progress:
    done: float
    message: str


STARTING = Progress(0, "Starting")
QUEUED = Progress(0, "Waiting for your other analysis to finish")


class Abandoned(BaseException):
    """Unwinds a job that nobody awaits. Not an Exception, so that the work cannot swallow it."""


class Jobs(Generic[T]):
    def __init__(
        self,
        folder: Path,
        *,
        threads: int = 2,
        lease_seconds: float = 4,
        asker: Callable[[], str | None] = lambda: None,
    ) -> None:
        """`asker` names who is polling, or gives None for somebody who need not take turns."""
        self._asker = asker
        self._cache = diskcache.Cache(folder, size_limit=4_000_000_000)
        self._pool = ThreadPoolExecutor(threads, thread_name_prefix="job")
        self._lease_seconds = lease_seconds

    def poll(
        self,
        key: str,
        work: Callable[[Report], T],
        wait: float = 0.3,
        kept: Callable[[], T | None] | None = None,
    ) -> T | Progress:
        """The result if it comes within `wait` seconds, or else the progress. Starts the work.

        Work that stores its own result gives `kept` to find it, and stays out of the cache.
        """
        find = kept or partial(self._result, key)
        if (result := find()) is not None:
            return result
        self._cache.set(("wanted", key), True, expire=self._lease_seconds)
        started = self._start(key, work, kept)
        deadline = time.monotonic() + wait
        while time.monotonic() < deadline:
            time.sleep(0.02)
            if (result := find()) is not None:
                return result
            started = started or self._start(key, work, kept)
        return cast(Progress, self._cache.get(("progress", key), STARTING if started else QUEUED))

    def compute(self, key: str, work: Callable[[Report], T]) -> T:
        """The result, worked out in this thread if need be. Safe before a fork."""
        if (result := self._result(key)) is None:
            result = work(lambda done, message: None)
            self._cache.set(("result", key), result, expire=RESULT_SECONDS)
        self._cache.close()  # an SQLite connection must not cross a fork; it reopens on use
        return result

    def sweep(self) -> None:
        self._cache.expire()

    def _result(self, key: str) -> T | None:
        return cast(T | None, self._cache.get(("result", key)))

    def _start(
        self, key: str, work: Callable[[Report], T], kept: Callable[[], T | None] | None
    ) -> bool:
        """Whether the job is under way. It is not while its asker has another."""
        turn = ("turn", self._asker() or key)
        with self._cache.transact():
            if ("progress", key) in self._cache:
                return True
            if not self._cache.add(turn, key, expire=SILENCE_SECONDS):
                return False
            self._cache.set(("progress", key), STARTING, expire=SILENCE_SECONDS)
        self._pool.submit(self._run, key, work, kept, turn)
        return True

    def _run(
        self,
        key: str,
        work: Callable[[Report], T],
        kept: Callable[[], T | None] | None,
        turn: tuple[str, str],
    ) -> None:
        def report(done: float, message: str) -> None:
            if ("wanted", key) not in self._cache:
                raise Abandoned
            self._cache.set(("progress", key), Progress(done, message), expire=SILENCE_SECONDS)
            self._cache.set(turn, key, expire=SILENCE_SECONDS)

        try:
            report(0, "Starting")
            if kept is not None:
                if kept() is None:
                    work(report)
            elif self._result(key) is None:
                self._cache.set(("result", key), work(report), expire=RESULT_SECONDS)
        except Abandoned:
            pass
        finally:
            with self._cache.transact(retry=True):
                self._cache.delete(("progress", key))
                if self._cache.get(turn) == key:
                    self._cache.delete(turn)
