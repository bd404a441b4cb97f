"""A tenth and a hundredth of Brazil's number of municipalities."""

import threading
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import numpy as np
import psutil

from benchmarks.report import table

SIZES = (56, 557)


def measure(size: int) -> tuple[float, float]:
    from joblib.externals.loky import get_reusable_executor

    import tocsin
    from tests.simulated_regions import as_counts, region_means

    rng = np.random.default_rng(1)
    means = region_means(rng.lognormal(np.log(0.5), 1.3, size))
    counts = as_counts(rng.poisson(means * rng.gamma(70, 1 / 70, means.shape)))
    del means
    peaks, done, me = [], threading.Event(), psutil.Process()

    def watch() -> None:
        while not done.wait(1):
            peaks.append(sum(each.memory_info().rss for each in [me, *me.children(recursive=True)]))

    threading.Thread(target=watch, daemon=True).start()
    start = time.perf_counter()
    regions = tocsin.monitor_groups(counts, workers=2)
    assert len(regions.to_frame()) == len(regions) == size + 1
    took = time.perf_counter() - start
    done.set()
    get_reusable_executor().shutdown()
    return took, max(peaks) / 1e9


def measure_apart(size: int) -> tuple[float, float]:
    # Spawned: a forked child skips the exit handlers, in which joblib gives up its folder.
    with ProcessPoolExecutor(1, mp_context=get_context("spawn")) as pool:
        return pool.submit(measure, size).result()


def run() -> str:
    found = [measure_apart(size) for size in SIZES]
    rows = [
        (f"{size:,}", f"{took:.0f} s", f"{peak:.1f} GB")
        for size, (took, peak) in zip(SIZES, found, strict=True)
    ]
    growth = f"Ten times the series take {found[1][0] / found[0][0]:.1f} times as long."
    return f"{table(('Series', 'Time', 'Peak memory'), rows)}\n\n{growth}"
