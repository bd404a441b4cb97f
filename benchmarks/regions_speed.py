"""Brazil's number of municipalities, and a tenth of it."""

import threading
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import numpy as np
import psutil
from joblib.externals.loky import get_reusable_executor

import tocsin
from benchmarks.report import table
from tests.simulated_regions import as_counts, region_means
from tocsin.monitoring import warm_up

SIZES = (557, 5570)


def measure(size: int) -> tuple[float, float]:
    warm_up()  # compiling is not what is timed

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


def run() -> str:
    found = []
    for size in SIZES:  # each in a process of its own, for its memory
        with ProcessPoolExecutor(1, mp_context=get_context("spawn")) as pool:
            found.append(pool.submit(measure, size).result())
    rows = [
        (f"{size:,}", f"{took:.0f} s", f"{peak:.1f} GB")
        for size, (took, peak) in zip(SIZES, found, strict=True)
    ]
    few, many = (took for took, _ in found)
    return (
        f"{table(('Series', 'Time', 'Peak memory'), rows)}\n\n"
        f"Ten times the series take {many / few:.1f} times as long."
    )
