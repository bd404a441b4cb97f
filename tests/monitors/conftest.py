import pytest

import tocsin
from tests.monitors.desk import Desk
from tests.simulated import seasonal_frame
from tocsin_app.monitors import Monitors
from tocsin_app.store.database import Database

FRAME = seasonal_frame(seed=2, days=800)  # to 10 March 2020, with no false alarm
BASELINE = ("2018-01-01", "2019-12-31")


def days(first, *counts):
    rows = [f"2020-03-{first + n:02},{count}" for n, count in enumerate(counts)]
    return "\n".join(["date,count", *rows]).encode()


@pytest.fixture
def desk(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("TOCSIN_DATA_DIR", str(tmp_path / "data"))
    return Desk()


@pytest.fixture
def empty(tmp_path):
    return Monitors(Database(tmp_path / "store.sqlite"))


@pytest.fixture
def monitors(empty):
    counts = tocsin.read(FRAME)
    empty.save("Ward", counts, tocsin.monitor(counts, baseline=BASELINE, charts="LR"), by="tester")
    return empty
