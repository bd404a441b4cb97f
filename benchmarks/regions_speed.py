"""Brazil's number of municipalities, and a tenth of it."""

import threading
import time

import numpy as np
import psutil

from benchmarks.release import call, libraries
from benchmarks.report import table

SIZES = (557, 5570)


def measure(size: int) -> tuple[float, float]:
    from joblib.externals.loky import get_reusable_executor

    import tocsin
    from tests.simulated_regions import as_counts, region_means
    from tocsin.monitoring import warm_up

    warm_up()  # or one library would pay for compiling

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
    with libraries() as folders:
        ours, release = folders.items()
        runs = [(*ours, SIZES[0]), (*ours, SIZES[1]), (*release, SIZES[1])]
        found = [call(folder, __name__, "measure", size) for _, folder, size in runs]
    rows = [
        (name, f"{size:,}", f"{took:.0f} s", f"{peak:.1f} GB")
        for (name, _, size), (took, peak) in zip(runs, found, strict=True)
    ]
    few, many, released = (took for took, _ in found)
    return (
        f"{table(('Library', 'Series', 'Time', 'Peak memory'), rows)}\n\n"
        f"That is {many / released:.2f} of the release's time. "
        f"Ten times the series take {many / few:.1f} times as long."
    )
