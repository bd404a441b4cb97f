"""Drives the dashboard as a user would: by labels, roles and visible text."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import pandas as pd
from playwright.sync_api import Locator, Page, expect

_DRAWN = """() => document.querySelector('#page h1')
    && !document.querySelector('#page[data-dash-is-loading], .dash-graph--pending')
    && document.querySelector('#progress').hidden
    && [...document.querySelectorAll('#page .graph')].every(g => g.querySelector('.xtick, .geo'))"""
_NEXT_FRAME = "() => new Promise(done => requestAnimationFrame(() => setTimeout(done)))"
# Counted in the page: Chromium may have dropped a response's body before Playwright asks for it.
_COUNT_PAGES = """{
    const send = window.fetch;
    window.fetch = async (...request) => {
        const response = await send(...request);
        const text = response.url.includes('_dash-update') ? await response.clone().text() : '';
        const brought = text.includes('"page":{"children"');
        sessionStorage.pages = +(sessionStorage.pages ?? 0) + brought;
        return response;
    };
}"""
_PAGES = "+(sessionStorage.pages ?? 0)"


class Dashboard:
    def __init__(self, page: Page, url: str) -> None:
        self.page, self.url = page, url
        self.faults: list[str] = []
        page.set_default_timeout(60_000)
        page.add_init_script(_COUNT_PAGES)
        page.on("pageerror", lambda error: self.faults.append(str(error)))
        page.on("console", self._note_console)
        page.on("request", self._note_request)

    def open(self, path: str = "/") -> "Dashboard":
        self.page.goto(self.url + path)
        self._wait_until_drawn()
        return self

    @contextmanager
    def redrawing(self) -> Iterator[None]:
        """Waits, after the block, for the page that its actions bring."""
        before = self.page.evaluate(_PAGES)
        yield
        self.page.wait_for_function(f"before => {_PAGES} > before", arg=before)
        self._wait_until_drawn()

    @contextmanager
    def zooming(self, figure: str) -> Iterator[None]:
        """Waits, after the block, until a figure has taken a new range."""
        self.plot(figure).evaluate(
            "p => { p.zoomed = new Promise(done => p.once('plotly_relayout', done)) }"
        )
        yield
        self.plot(figure).evaluate("plot => plot.zoomed")

    def upload(self, path: Path, button: str = "Upload your counts") -> None:
        with self.redrawing():
            with self.page.expect_file_chooser() as chooser:
                self.button(button).click()
            chooser.value.set_files(path)

    def fill(self, values: dict[str, str]) -> None:
        for label, value in values.items():
            if self.field(label).input_value() == value:
                continue
            with self.redrawing():
                self.field(label).fill(value)
                self.field(label).blur()

    def set_baseline(self, start: str, end: str) -> None:
        self.fill({"Baseline from": start, "Baseline to": end})

    def choose(self, label: str, option: str) -> None:
        with self.redrawing():
            self.field(label).click()
            self.page.get_by_role("option", name=option).click()

    def press(self, name: str) -> None:
        with self.redrawing():
            self.button(name).click()

    def go_to(self, title: str) -> None:
        link = self.page.get_by_role("link", name=title, exact=True)
        if not link.is_visible():
            self.page.locator(".menu > summary").click()
        with self.redrawing():
            link.click()

    def unfold(self, title: str) -> None:
        self.page.locator("summary").get_by_text(title, exact=True).click()

    def drag(self, figure: str, start: float, end: float) -> None:
        """Drags across a figure, between two fractions of its width."""
        self.plot(figure).hover()
        box, mouse = self.plot(figure).bounding_box(), self.page.mouse
        middle = box["y"] + box["height"] / 2
        mouse.move(box["x"] + box["width"] * start, middle)
        mouse.down()
        mouse.move(box["x"] + box["width"] * end, middle, steps=3)
        mouse.up()

    def download(self, name: str) -> tuple[str, pd.DataFrame]:
        with self.page.expect_download() as download:
            self.button(name).click()
        return download.value.suggested_filename, pd.read_csv(download.value.path())

    def button(self, name: str) -> Locator:
        return self.page.get_by_role("button", name=name)

    def field(self, label: str) -> Locator:
        return self.page.get_by_role("textbox", name=label, exact=True)

    def text(self, selector: str = "main") -> str:
        return self.page.locator(selector).inner_text()

    def expect_text(self, text: str) -> None:
        expect(self.page.locator("body")).to_contain_text(text, timeout=60_000)

    def traces(self, figure: str) -> dict[str, dict[str, Any]]:
        """The first trace of each name in a drawn figure."""
        traces = self.plot(figure).evaluate("plot => plot.data")
        return {trace.get("name"): trace for trace in reversed(traces)}

    def plot(self, figure: str) -> Locator:
        return self.page.locator(f'[data-figure="{figure}"] .js-plotly-plot')

    def time_ranges(self) -> set[tuple[str, ...]]:
        plots = self.page.locator(".timeline .js-plotly-plot")
        return set(map(tuple, plots.evaluate_all("all => all.map(p => p.layout.xaxis.range)")))

    def selection(self) -> dict[str, Any]:
        return json.loads(self.page.evaluate("sessionStorage.getItem('selection')"))

    def _wait_until_drawn(self) -> None:
        self.page.wait_for_function(_DRAWN)
        self.page.evaluate(_NEXT_FRAME)  # Plotly starts to draw after React has finished
        self.page.wait_for_function(_DRAWN)

    def _note_console(self, message: Any) -> None:
        if message.type == "error":
            self.faults.append(message.text)

    def _note_request(self, request: Any) -> None:
        if not request.url.startswith((self.url + "/", "blob:", "data:")):
            self.faults.append(f"request to {request.url}")
