"""Twenty signed-in users open saved monitors at once, on gunicorn as the container runs it."""

import gzip
import http.client
import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import tocsin
from benchmarks.report import table
from tests.dashboard.series import usual
from tests.install.serving import free_port, serving
from tocsin_app.dashboard import ids
from tocsin_app.dashboard.analysis.selection import Saved, Selection
from tocsin_app.dashboard.callbacks import OUTPUTS
from tocsin_app.monitors import Monitors
from tocsin_app.server.accounts.accounts import Accounts
from tocsin_app.server.accounts.tokens import Tokens
from tocsin_app.store.database import Database

USERS, MONITORS, OPENINGS = 20, 10, 10  # the last for each user
DAYS = 6 * 365


@contextmanager
def production_server(folder: str, mode: str) -> Iterator[int]:
    """gunicorn as the Dockerfile runs it, but on loopback. Gives its port."""
    port = free_port()
    command = [sys.executable, "-m", "gunicorn", "--workers=2", "--threads=4", "--preload"]
    command += ["--no-control-socket", "--log-level=warning", f"--bind=127.0.0.1:{port}"]
    command.append("tocsin_app.wsgi:application")
    chosen = {"TOCSIN_DATA_DIR": folder, "TOCSIN_MODE": mode, "OPENBLAS_NUM_THREADS": "1"}
    with serving(command, port, env=os.environ | chosen, stdout=subprocess.DEVNULL):
        yield port


def fill(database: Database) -> list[str]:
    """Saves simulated monitors, and returns a token for each user."""
    for number in range(MONITORS):
        values = usual(DAYS, mean=5 + 10 * number)
        values[-10:] *= 2
        dates = pd.date_range("2018-01-01", periods=DAYS)
        counts = tocsin.read(pd.DataFrame({"date": dates, "count": values}))
        result = tocsin.monitor(counts)
        Monitors(database).save(f"Ward {number}", counts, result, by="benchmark", simulated=True)
    accounts = [Accounts(database).add(f"user {n}", "analyst", None) for n in range(USERS)]
    return [Tokens(database).create(account, "benchmark") for account in accounts]


def call(port: int, token: str, path: str, body: object = None) -> tuple[int, bytes]:
    headers = {
        "Authorization": f"Bearer {token}",
        "Content-Type": "application/json",
        "Accept-Encoding": "gzip" if body else "identity",
    }
    with closing(http.client.HTTPConnection("127.0.0.1", port, timeout=120)) as connection:
        verb, content = ("POST", json.dumps(body)) if body else ("GET", None)
        connection.request(verb, path, content, headers)
        response = connection.getresponse()
        answer = response.read()
    zipped = response.getheader("Content-Encoding") == "gzip"
    return response.status, gzip.decompress(answer) if zipped else answer


def page_request(callback: dict[str, Any], name: str) -> dict[str, Any]:
    """What the browser sends to have a monitor's page drawn."""
    values = {ids.SELECTION: Selection(source=Saved(monitor=name)).dump(), ids.URL: "/"}
    return {
        "output": callback["output"],
        "outputs": [
            {"id": each.component_id, "property": each.component_property}
            for each in OUTPUTS.values()
        ],
        "changedPropIds": [f"{ids.SELECTION}.data"],
        **{
            kind: [each | {"value": values.get(each["id"])} for each in callback[kind]]
            for kind in ("inputs", "state")
        },
    }


def measure(port: int, tokens: list[str]) -> list[tuple[float, bool]]:
    """The seconds that each opening took, and whether it brought the monitor's page."""
    callbacks = json.loads(call(port, tokens[0], "/_dash-dependencies")[1])
    show = next(each for each in callbacks if f"..{ids.PAGE}.children" in each["output"])

    def open_monitor(user: int, turn: int) -> tuple[float, bool]:
        name, start = f"Ward {(user + turn) % MONITORS}", time.perf_counter()
        try:
            status, answer = call(
                port, tokens[user], "/_dash-update-component", page_request(show, name)
            )
        except (OSError, http.client.HTTPException):
            status, answer = 0, b""
        drawn = status == 200 and name.encode() in answer and b"Observed and expected" in answer
        return time.perf_counter() - start, drawn

    with ThreadPoolExecutor(USERS) as pool:
        visits = pool.map(
            lambda user: [open_monitor(user, n) for n in range(OPENINGS)], range(USERS)
        )
        return [opening for visit in visits for opening in visit]


def run() -> str:
    with tempfile.TemporaryDirectory() as folder:
        (store := Path(folder) / "store").mkdir()
        tokens = fill(Database(store / "tocsin.sqlite"))
        with production_server(folder, "accounts") as port:
            openings = measure(port, tokens)
    times, errors = [took for took, _ in openings], sum(not drawn for _, drawn in openings)
    spread = [f"{took:.2f} s" for took in np.percentile(times, [50, 95, 100])]
    header = ("Users", "Openings", "Errors", "Median", "95th percentile", "Slowest")
    setting = (
        f"Each user opens {OPENINGS} monitors without a pause, on a server that has just started. "
        f"There are {MONITORS}, each of six years of simulated daily counts and seven charts. "
        "The time is the server's answer, without the browser's drawing."
    )
    return f"{table(header, [(USERS, len(times), errors, *spread)])}\n\n{setting}"
