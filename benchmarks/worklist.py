"""Overview, for 40 monitors of 20 districts on a bad morning."""

import statistics
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd
from playwright.sync_api import sync_playwright

import tocsin
from benchmarks.report import table
from benchmarks.server_load import production_server
from tests.simulated_regions import as_counts, names, region_means
from tests.support import chromium
from tocsin_app.monitors import Monitors, worklist
from tocsin_app.store.database import Database

MONITORS, DISTRICTS, IN_ALARM = 40, 20, 3


def fill(database: Database) -> int:
    rng, monitors = np.random.default_rng(1), Monitors(database)
    dates = pd.date_range(end=pd.Timestamp.today().normalize(), periods=6 * 365)
    means = region_means(rng.lognormal(np.log(8), 1, DISTRICTS), dates)
    counts = as_counts(rng.poisson(means[:, :-1]), dates[:-1])
    result = tocsin.monitor_groups(counts)
    for number in range(MONITORS):
        monitors.save(name := f"Syndrome {number}", counts, result, by="benchmark", simulated=True)
        today = rng.poisson(means[:, -1])
        today[rng.choice(DISTRICTS, IN_ALARM, replace=False)] += 200
        day = {"date": dates[-1], "group": names(DISTRICTS), "count": today}
        monitors.update(name, pd.DataFrame(day), by="benchmark")
    return len(worklist.signals(database, monitors.overview()))


def run() -> str:
    with tempfile.TemporaryDirectory() as folder:
        (store := Path(folder, "store")).mkdir()
        signals, times = fill(Database(store / "tocsin.sqlite")), []
        with production_server(folder, "local") as port, sync_playwright() as playwright:
            page = playwright.chromium.launch(executable_path=chromium()).new_page()
            for _ in range(5):
                page.goto(f"http://127.0.0.1:{port}/proportions")
                page.locator("#page .xtick").first.wait_for()
                start = time.perf_counter()
                page.get_by_role("link", name="Overview").click()
                page.locator(".worklist tbody tr").last.wait_for()
                times.append(time.perf_counter() - start)
    row = (f"{MONITORS} of {DISTRICTS}", f"{signals}", f"{statistics.median(times):.1f} s")
    return table(("Monitors of districts", "Signals", "Time"), [row])
