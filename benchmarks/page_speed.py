"""How long a visitor waits for the figures, in Chromium, on gunicorn as the container runs it."""

import statistics
import tempfile
import time

from playwright.sync_api import Browser, Page, sync_playwright

import tocsin
from benchmarks.server_load import production_server
from tests.support import chromium

RISES = (30, 35, 40, 45, 50)  # one for each visit, so that the server has none of them cached
FIGURES = 3 + len(tocsin.CHARTS)  # the counts, the excess, the seasons, and each chart
LAPTOP = {"width": 1366, "height": 768}

# Every figure has its axes and its traces, and none is the one that was there before.
_DRAWN = """([figures, rise]) => {
    const plots = [...document.querySelectorAll('#page .js-plotly-plot')];
    return plots.length === figures
        && plots.every(p => p.data !== p.outdated && p.querySelector('.xtick')
            && p.querySelector('.scatterlayer .trace'))
        && document.querySelector('#page').textContent.includes(`rise of ${rise}%`);
}"""
_OUTDATE = "document.querySelectorAll('#page .js-plotly-plot').forEach(p => p.outdated = p.data)"
_PAINTED = "() => new Promise(done => requestAnimationFrame(() => setTimeout(done)))"


def measure() -> tuple[float, float]:
    """The median seconds until the figures are drawn: after opening, and after a new setting."""
    with (
        tempfile.TemporaryDirectory() as folder,
        production_server(folder, "local") as port,
        sync_playwright() as playwright,
    ):
        browser = playwright.chromium.launch(executable_path=chromium())
        visits = [_visit(browser, f"http://127.0.0.1:{port}/", rise) for rise in RISES]
    openings, changes = zip(*visits, strict=True)
    return statistics.median(openings), statistics.median(changes)


def _visit(browser: Browser, url: str, rise: int) -> tuple[float, float]:
    with browser.new_context(viewport=LAPTOP) as context:  # whose cache is empty
        page = context.new_page()
        page.wait_for_timeout(1000)  # the browser's own start is not the page's
        start = time.perf_counter()
        page.goto(url, wait_until="commit")
        opening = _drawn_at(page, tocsin.Settings().rise) - start

        page.evaluate(_OUTDATE)
        field = page.get_by_role("textbox", name="Rise to catch")
        field.focus()
        start = time.perf_counter()
        field.fill(str(rise))  # the pause that waits for more typing is counted
        return opening, _drawn_at(page, rise) - start


def _drawn_at(page: Page, rise: float) -> float:
    page.wait_for_function(_DRAWN, arg=[FIGURES, f"{rise:g}"], timeout=60_000)
    page.evaluate(_PAINTED)
    return time.perf_counter()
