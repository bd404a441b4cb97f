"""Spread the series over this machine's cores, or over a Dask cluster."""

from collections.abc import Callable, Iterator, Sequence

from tocsin.errors import InputError
from tocsin.regions.member import Outcome, monitor_members
from tocsin.regions.task import Task
from tocsin.wording import quoted

_BATCH = 10
_WORTH_PROCESSES = 40  # series; fewer are done before the processes have started
_CONNECT_SECONDS = 15

Batches = Iterator[list[Task]]
Results = Iterator[list[Outcome | str]]


def outcomes(
    names: Sequence[str], task: Callable[[str], Task], workers: int | None, scheduler: str | None
) -> Iterator[Outcome | str]:
    """In the order of `names`. Tasks are made as they are needed, which bounds the memory."""
    size = _BATCH if len(names) >= _WORTH_PROCESSES else 1
    batches = (list(map(task, names[at : at + size])) for at in range(0, len(names), size))
    if scheduler:
        results = _on_dask(batches, scheduler)
    elif workers == 1 or (workers is None and len(names) < _WORTH_PROCESSES):
        results = map(monitor_members, batches)
    else:
        from joblib import Parallel, delayed

        parallel = Parallel(workers or -1, return_as="generator", max_nbytes=None)
        results = parallel(delayed(monitor_members)(batch) for batch in batches)
    for batch in results:
        yield from batch


def _on_dask(batches: Batches, scheduler: str) -> Results:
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
        # The counts go in the task itself, so the scheduler can rerun it if its worker dies.
        for future in [client.submit(monitor_members, batch, pure=False) for batch in batches]:
            yield future.result()
