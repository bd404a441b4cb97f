"""The Regions page, drawn for a country's 5,570 series and for 40 syndromes in 20 districts."""

import statistics
import tempfile
import time
from dataclasses import replace
from pathlib import Path
from urllib.parse import urlencode

import numpy as np
import pandas as pd
from playwright.sync_api import Page, sync_playwright

import tocsin
from benchmarks.report import table
from benchmarks.server_load import production_server
from tests.simulated_regions import as_counts, names, places, region_means
from tests.support import chromium
from tocsin.regions.geography import Geography
from tocsin.regions.matrix import Matrix
from tocsin.updates.state import fits_of, method_of, resume
from tocsin_app.monitors import Monitors
from tocsin_app.store.database import Database

SERIES, FITTED, SYNDROMES, DISTRICTS = 5570, 10, 40, 20
DAYS = pd.date_range(end=pd.Timestamp.today().normalize(), periods=3 * 365)
COUNTRY, MATRIX = f"{SERIES:,} regions", f"{SYNDROMES} syndromes in {DISTRICTS} districts"
_DRAWN = """() => document.querySelector('.region-table .ag-row')
    && [...document.querySelectorAll('.graph')].every(g => g.querySelector('.xtick, .point'))"""
_OPENING_MS = 900_000


def fill(database: Database) -> None:
    """A few series are fitted, and the others take their fits, since only drawing is timed."""
    rng = np.random.default_rng(1)
    means = region_means(rng.lognormal(np.log(4), 0.7, FITTED), DAYS)
    few = tocsin.monitor_groups(as_counts(rng.poisson(means), DAYS), charts=["LR"])
    fitted, method = fits_of(few), method_of(few)

    def save(title: str, groups: list[str], kinds: list[int], geography: Geography) -> None:
        grid = rng.poisson(means[kinds]).astype(float)
        grid[rng.choice(len(groups), 12), -3:] *= rng.uniform(2, 8, (12, 1)).round()
        grid[rng.choice(len(groups), 2), -10:] = np.nan
        counts = tocsin.Counts.from_grids(DAYS, tocsin.Frequency.DAILY, groups, {"count": grid})
        fits = {name: fitted[f"Region {kind}"] for name, kind in zip(groups, kinds, strict=True)}
        own = method | {"coordinates": geography.coordinates}
        if title == MATRIX:
            counts = replace(counts, reading=tocsin.Reading(group=("syndrome", "district")))
            own["matrix"] = Matrix.of(counts).plain()
        regions = resume(counts, own, fits, lambda *_: None)
        Monitors(database).save(title, counts, regions, by="benchmark", simulated=True)

    save(COUNTRY, names(SERIES), [n % FITTED for n in range(SERIES)], Geography(places(SERIES)))
    cells = {
        f"Syndrome {syndrome + 1} / District {district + 1}": place
        for syndrome in range(SYNDROMES)
        for district, place in enumerate(places(DISTRICTS).values())
    }
    kinds = [n // DISTRICTS % FITTED for n in range(len(cells))]
    save(MATRIX, list(cells), kinds, Geography(cells))


def seconds_to_draw(page: Page, port: int, monitor: str) -> float:
    """From a click on Regions. The median leaves out each worker's opening of the monitor."""
    page.set_default_timeout(_OPENING_MS)
    page.goto(f"http://127.0.0.1:{port}/baseline?{urlencode({'monitor': monitor})}")
    times = []
    for _ in range(7):
        page.locator(".ways-back").wait_for()
        page.locator("#page .xtick").first.wait_for(state="attached")
        start = time.perf_counter()
        page.get_by_role("link", name="Regions", exact=True).click()
        page.wait_for_function(_DRAWN)
        times.append(time.perf_counter() - start)
        page.go_back()
    return statistics.median(times)


def run() -> str:
    with tempfile.TemporaryDirectory() as folder:
        (store := Path(folder, "store")).mkdir()
        fill(Database(store / "tocsin.sqlite"))
        with production_server(folder, "local") as port, sync_playwright() as playwright:
            browser = playwright.chromium.launch(executable_path=chromium())
            rows = [
                (monitor, f"{seconds_to_draw(browser.new_page(), port, monitor):.1f} s")
                for monitor in (COUNTRY, MATRIX)
            ]
    return table(("Series", "Time"), rows)
