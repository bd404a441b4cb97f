"""Measuring and tabulating."""

import json
import resource
import statistics
import subprocess
import time
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from typing import Any, TypeVar

CHECKOUT = Path(__file__).resolve().parents[1]
DOCS = CHECKOUT / "docs"
SHARED = CHECKOUT.parent / "shared"

T = TypeVar("T")


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    rule = ["---", *["---:"] * (len(header) - 1)]
    return "\n".join("| " + " | ".join(map(str, row)) + " |" for row in [header, rule, *rows])


def seconds(work: Callable[[], object], repeats: int = 5) -> float:
    """The median over several runs."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def in_r(code: str, given: dict[str, Any]) -> list[float]:
    """The numbers that the code prints. It finds its input in the list `given`."""
    command = ["Rscript", "-e", f'given <- jsonlite::fromJSON(file("stdin"))\n{code}']
    answer = subprocess.run(command, input=json.dumps(given), capture_output=True, text=True)
    if answer.returncode:
        raise RuntimeError(f"R failed:\n{answer.stderr}")
    return list(map(float, answer.stdout.split()))


def in_fresh_process(work: Callable[..., T], *arguments: Any) -> tuple[T, float]:
    """The result, and the process's peak memory in MB with its imports."""
    # A child of this process would start from its peak; a child of the fork server does not.
    with ProcessPoolExecutor(1, mp_context=get_context("forkserver")) as pool:
        return pool.submit(_with_peak, work, *arguments).result()


def _with_peak(work: Callable[..., T], *arguments: Any) -> tuple[T, float]:
    return work(*arguments), resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
