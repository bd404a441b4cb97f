"""One server, run as the container runs it, and a fresh browser profile for each test."""

import os
import socket
import subprocess
import sys
import urllib.request
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import pytest
from playwright.sync_api import Browser, sync_playwright

from tests import receivers
from tests.browser.accessibility import barriers
from tests.browser.driver import Dashboard
from tests.dashboard import series
from tests.install.serving import free_port, serving
from tests.support import chromium
from tocsin_app.monitors import Monitors
from tocsin_app.server.accounts.accounts import Accounts
from tocsin_app.store.database import Database

PASSWORD = "correct horse battery"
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


@pytest.fixture
def mail():
    with receivers.mail_server() as server:
        yield server


@pytest.fixture
def site(tmp_path, browser, mail):
    """A closed server of the test's own, under a URL prefix, which no link may forget."""
    pytest.importorskip("gunicorn", reason="needs gunicorn, which does not run on Windows")
    (tmp_path / "state" / "store").mkdir(parents=True)
    database = Database(tmp_path / "state" / "store" / "tocsin.sqlite")
    Accounts(database).add("Ana", "administrator", PASSWORD)
    Accounts(database).add("Vic", "viewer", PASSWORD)
    port, visitors = free_port(), []
    environment = os.environ | {
        "TOCSIN_DATA_DIR": str(tmp_path / "state"),
        "TOCSIN_MODE": "accounts",
        "TOCSIN_URL_PREFIX": "/tocsin",
        "TOCSIN_SMTP_URL": mail.url,
        "TOCSIN_PUBLIC_URL": f"http://127.0.0.1:{port}/tocsin",
    }
    command = [sys.executable, "-m", "gunicorn", "--workers=2", "--preload", "--timeout=120"]
    command += ["--no-control-socket", f"--bind=127.0.0.1:{port}", "tocsin_app.wsgi:application"]

    @contextmanager
    def running():
        with serving(command, port, env=environment):  # which ends by killing it
            yield
            for visitor in visitors:
                visitor.page.context.close()

    def sign_in(name, path="/"):
        page = browser.new_context(viewport=LAPTOP).new_page()
        visitors.append(visitor := Dashboard(page, f"http://127.0.0.1:{port}/tocsin"))
        page.goto(visitor.url + path)
        if len(visitors) == 1:
            assert barriers(page) == []
        page.get_by_label("Name").fill(name)
        page.get_by_label("Password").fill(PASSWORD)
        visitor.button("Sign in").click()
        page.wait_for_url(lambda url: "sign-in" not in url)
        return visitor.open(page.url.removeprefix(visitor.url))

    yield SimpleNamespace(running=running, sign_in=sign_in, monitors=Monitors(database))
    assert [fault for visitor in visitors for fault in visitor.faults] == []
