"""Starts an installed dashboard on loopback, and looks at it in a browser."""

import contextlib
import http.client
import os
import signal
import socket
import subprocess
import time
from collections.abc import Iterator
from typing import Any

from playwright.sync_api import expect, sync_playwright

from tests.support import chromium

PATIENCE_SECONDS = 180  # a new install compiles its kernels first


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def _is_healthy(port: int) -> bool:
    connection = http.client.HTTPConnection("127.0.0.1", port, timeout=5)
    with contextlib.closing(connection), contextlib.suppress(OSError):
        connection.request("GET", "/healthz")
        return connection.getresponse().status == 200
    return False


@contextlib.contextmanager
def serving(command: list[str], port: int, **options: Any) -> Iterator[None]:
    """Runs a server for the length of the block, which begins once it is healthy."""
    server = subprocess.Popen(command, start_new_session=True, **options)
    try:
        deadline = time.monotonic() + PATIENCE_SECONDS
        while not _is_healthy(port):
            assert server.poll() is None, "the server stopped as it started"
            assert time.monotonic() < deadline, "the server never became healthy"
            time.sleep(0.25)
        yield
    finally:
        with contextlib.suppress(ProcessLookupError):
            os.killpg(server.pid, signal.SIGKILL)
        server.wait()


def assert_example_is_drawn(port: int, set_up_path: str | None = None) -> None:
    """The opening page draws the simulated example, and finds every file it asks for."""
    faults: list[str] = []
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=chromium()).new_page()
        page.on("pageerror", lambda error: faults.append(error.message))
        page.on("response", lambda reply: faults.append(reply.url) if reply.status >= 400 else None)
        page.goto(f"http://127.0.0.1:{port}{set_up_path or '/'}")
        if set_up_path:
            page.get_by_label("Name").fill("Ana")
            for label in ("Password", "Repeat it"):
                page.get_by_label(label).fill("correct horse battery")
            page.get_by_role("button", name="Create the administrator").click()
        drawn = page.locator(".js-plotly-plot:has(.scatterlayer .trace path)")
        # The fit, and at least one chart below it.
        expect(drawn.nth(1)).to_be_visible(timeout=PATIENCE_SECONDS * 1000)
        expect(page.locator("body")).to_contain_text("simulated", ignore_case=True)
    assert faults == []
