"""One more day for a saved monitor of 5,570 series."""

import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

import tocsin
from benchmarks.report import seconds, table
from tests.simulated_regions import as_counts, names, region_means
from tocsin.updates.state import fits_of, method_of, resume
from tocsin_app.monitors import Monitors
from tocsin_app.store.database import Database

SERIES, FITTED = 5570, 50


def run() -> str:
    rng = np.random.default_rng(1)
    means = region_means(rng.lognormal(np.log(0.5), 1.3, FITTED))
    few = tocsin.monitor_groups(as_counts(rng.poisson(means)), workers=2)
    fitted, means = fits_of(few), means[np.arange(SERIES) % FITTED]
    fits = {name: fitted[f"Region {n % FITTED}"] for n, name in enumerate(names(SERIES))}
    counts = as_counts(rng.poisson(means))
    regions = resume(counts, method_of(few), fits, lambda *_: None)
    day = {"date": "2012-01-01", "group": names(SERIES), "count": rng.poisson(means[:, -1])}
    file = pd.DataFrame(day).to_csv(index=False).encode()
    with tempfile.TemporaryDirectory() as folder:
        monitors = Monitors(Database(path := Path(folder) / "store.sqlite"))
        monitors.save("Country", counts, regions, by="benchmark")
        took = seconds(lambda: monitors.update("Country", file, by="benchmark"), repeats=1)
        assert monitors.history("Country").updates["added"][0] == SERIES
        row = (f"{SERIES:,}", f"{took:.0f} s", f"{path.stat().st_size / 1e6:.0f} MB")
    return table(("Series", "Time", "Store"), [row])
