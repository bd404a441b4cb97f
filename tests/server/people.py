"""A store, servers on it, and the people who call them."""

import sqlite3
from contextlib import closing

import pytest

from tocsin_app.config import Config
from tocsin_app.dashboard import pages
from tocsin_app.dashboard.access.rights import ROLES
from tocsin_app.server import app
from tocsin_app.server.accounts.accounts import Accounts
from tocsin_app.server.accounts.tokens import Tokens
from tocsin_app.store.database import Database

MONITOR = "Zanzibar ward"
RECIPIENT = "quillon@example.invalid"
PASSWORD = "correct horse battery"
PAGE = {"Accept": "text/html"}


class Site:
    def __init__(self, folder):
        (folder / "store").mkdir(exist_ok=True)
        self.database = Database(folder / "store" / "tocsin.sqlite")
        self.accounts, self.tokens = Accounts(self.database), Tokens(self.database)

    def add_people(self):
        """Each is named after their role."""
        for role in ROLES:
            self.accounts.add(role, role, PASSWORD)

    def start(self, **settings):
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(pages, "render", lambda *_: None)  # the warm-up, which is slow
            self.app = app.create_app(Config(**settings), compress=False)
        return self.app.server.test_client()

    def signed_in(self, name):
        client = self.app.server.test_client()
        assert sign_in(client, name).status_code == 303
        return client

    def bearer(self, name):
        return {"Authorization": f"Bearer {self.tokens.create(self.accounts.named(name), 'cron')}"}

    def dump(self, without=()):
        with closing(sqlite3.connect(self.database.path)) as file:
            names = [row[0] for row in file.execute("SELECT tbl_name FROM sqlite_master")]
            kept = set(names) - {"sign_in_failures", *without}
            return {name: file.execute(f"SELECT * FROM {name}").fetchall() for name in kept}


def sign_in(client, name, password=PASSWORD, path="/sign-in", **request):
    return client.post(path, data={"name": name, "password": password}, **request)


def is_let_in(client, **request):
    return client.get("/_dash-layout", **request).status_code == 200


def peer(address):
    return {"environ_overrides": {"REMOTE_ADDR": address}}
