"""Servers that are called in this process: no request here reaches a socket."""

import pytest
from argon2 import PasswordHasher, profiles

import tocsin
from tests.dashboard import series
from tests.server.people import MONITOR, RECIPIENT, Site
from tocsin_app.monitors import Monitors, Recipients
from tocsin_app.server.accounts import accounts
from tocsin_app.store import backups


@pytest.fixture(scope="package", autouse=True)
def cheap_hashes():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(accounts, "_hasher", PasswordHasher.from_parameters(profiles.CHEAPEST))
        yield


@pytest.fixture(scope="package")
def first_store(tmp_path_factory):
    """A backup with an account of each role, a recipient, and a monitor that is in alarm."""
    folder = tmp_path_factory.mktemp("access")
    site = Site(folder)
    site.add_people()
    counts = tocsin.read(series.write(folder / "ward.csv", series.with_outbreak()))
    result = tocsin.monitor(counts, baseline=series.BASELINE, model="static")  # to be upgraded
    Monitors(site.database).save(MONITOR, counts, result, by="analyst")
    Recipients(site.database).add(RECIPIENT)
    backups.back_up(site.database.path, folder / "first.sqlite")
    return folder / "first.sqlite"


@pytest.fixture
def empty_site(first_store, monkeypatch):
    """In one folder for all tests, which then share the example's analysis."""
    monkeypatch.setenv("TOCSIN_DATA_DIR", str(first_store.parent))
    monkeypatch.delenv("TOCSIN_SMTP_URL", raising=False)
    for file in (first_store.parent / "store").iterdir():
        file.unlink()
    return Site(first_store.parent)


@pytest.fixture
def site(empty_site, first_store):
    backups.restore(empty_site.database.path, first_store)
    return empty_site
