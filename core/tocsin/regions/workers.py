"""Spread work over this machine's cores, or over a Dask cluster."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import islice
from typing import TYPE_CHECKING, TypeVar

from tocsin.errors import InputError
from tocsin.wording import quoted

if TYPE_CHECKING:
    from distributed import Client

Job = TypeVar("Job")
Done = TypeVar("Done")

_LARGEST_BATCH, _FEWEST_BATCHES = 40, 24
_WORTH_PROCESSES = 100  # series; fewer are done before the processes have started
_CONNECT_SECONDS = 15


@dataclass(frozen=True)
class Workers:
    processes: int  # −1 for one a core
    cluster: "Client | None" = None

    def map(self, work: Callable[[Job], Done], jobs: Iterable[Job], size: int) -> Iterator[Done]:
        """In order. Jobs are taken as they are needed, which bounds the memory."""
        rest, length = iter(jobs), min(size // _FEWEST_BATCHES + 1, _LARGEST_BATCH)
        batches = iter(lambda: list(islice(rest, length)), [])
        results: Iterable[list[Done]]
        if self.cluster:
            # The counts go in the task itself, so the scheduler can rerun it if its worker dies.
            futures = [self.cluster.submit(_each, work, batch, pure=False) for batch in batches]
            results = (future.result() for future in futures)
        elif self.processes == 1 or not size:
            results = (_each(work, batch) for batch in batches)
        else:
            from joblib import Parallel, delayed

            parallel = Parallel(self.processes, return_as="generator", max_nbytes=None)
            results = parallel(delayed(_each)(work, batch) for batch in batches)
        for batch in results:
            yield from batch


def _each(work: Callable[[Job], Done], batch: list[Job]) -> list[Done]:
    return list(map(work, batch))


@contextmanager
def workers_for(series: int, processes: int | None, scheduler: str | None) -> Iterator[Workers]:
    if not scheduler:
        yield Workers(processes or (-1 if series >= _WORTH_PROCESSES else 1))
        return
    try:
        from distributed import Client
    except ImportError:
        raise InputError("A scheduler needs Dask. Install tocsin[cluster].") from None
    try:
        client = Client(scheduler, timeout=_CONNECT_SECONDS, set_as_default=False)  # type: ignore[no-untyped-call]
    except (OSError, ValueError):
        raise InputError(
            f"No Dask scheduler answers at {quoted(scheduler)}. Check its address."
        ) from None
    with client:
        try:
            client.wait_for_workers(1, timeout=_CONNECT_SECONDS)
        except TimeoutError:
            raise InputError(
                f"The Dask scheduler at {quoted(scheduler)} has no workers. Start one."
            ) from None
        yield Workers(1, client)
