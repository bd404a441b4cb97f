"""One server, run as the container runs it, and a fresh browser profile for each test."""

import os
import socket
import subprocess
import sys
import urllib.request
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import pytest
from playwright.sync_api import Browser, sync_playwright

from tests.browser.driver import Dashboard
from tests.dashboard import series
from tests.support import chromium

LAPTOP = {"width": 1440, "height": 900}


@pytest.fixture(scope="session")
def server_url(tmp_path_factory: pytest.TempPathFactory) -> Iterator[str]:
    """gunicorn with two workers, so that any request may reach either."""
    pytest.importorskip("gunicorn", reason="needs gunicorn, which does not run on Windows")
    state = str(tmp_path_factory.mktemp("state"))
    environment = os.environ | {"TOCSIN_DATA_DIR": state, "TOCSIN_MODE": "local"}
    with socket.create_server(("127.0.0.1", 0)) as listener:
        url = f"http://127.0.0.1:{listener.getsockname()[1]}"
        command = [sys.executable, "-m", "gunicorn", "--workers=2", "--preload", "--timeout=120"]
        command += ["--no-control-socket", f"--bind=fd://{listener.fileno()}"]
        command += ["tocsin_app.wsgi:application"]
        process = subprocess.Popen(command, env=environment, pass_fds=[listener.fileno()])
    try:
        # The socket is already listening, so this waits for the first worker.
        direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        direct.open(f"{url}/healthz", timeout=300).close()
        yield url
    finally:
        process.terminate()
        process.wait()


@pytest.fixture(scope="package")
def browser() -> Iterator[Browser]:
    program = chromium()
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program)


@pytest.fixture
def visit(browser: Browser, server_url: str) -> Iterator[Callable[..., Dashboard]]:
    """Opens the dashboard as a new visitor. A console error or a foreign request fails the test."""
    visitors: list[Dashboard] = []

    def open_dashboard(path: str = "/", **context: Any) -> Dashboard:
        page = browser.new_context(**{"viewport": LAPTOP} | context).new_page()
        visitors.append(Dashboard(page, server_url))
        return visitors[-1].open(path)

    yield open_dashboard
    for visitor in visitors:
        visitor.page.context.close()
    assert [fault for visitor in visitors for fault in visitor.faults] == []


@pytest.fixture
def dashboard(visit: Callable[..., Dashboard]) -> Dashboard:
    return visit()


@pytest.fixture
def outbreak_file(tmp_path: Path) -> Path:
    return series.write(tmp_path / "ward.csv", series.with_outbreak())
