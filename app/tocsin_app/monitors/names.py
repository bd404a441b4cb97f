"""Monitors' names."""

import unicodedata
from typing import Any

from sqlalchemy import Connection, Row, select

from tocsin import InputError
from tocsin.wording import quoted
from tocsin_app.store import tables as t

LONGEST_NAME = 100


def find(connection: Connection, name: str) -> Row[Any]:
    row = connection.execute(select(t.monitors).where(t.monitors.c.name == _tidied(name))).first()
    if row is None:
        raise InputError(
            f"There is no monitor {quoted(name)}. The dashboard's overview and the command "
            "`tocsin monitors` list them all."
        )
    return row


def free_name(connection: Connection, name: str) -> str:
    name = _tidied(name)
    # A name is part of a URL, in which a slash or dots alone would mean something else.
    if (
        not (len(name.strip(".")) > 0 and len(name) <= LONGEST_NAME and name.isprintable())
        or "/" in name
    ):
        raise InputError(
            f"A monitor cannot be called {quoted(name)}. Use 1 to {LONGEST_NAME} characters, "
            "with no slash."
        )
    if name.casefold() in map(str.casefold, connection.scalars(select(t.monitors.c.name))):
        raise InputError(f"There is already a monitor {quoted(name)}. Choose another name.")
    return name


def _tidied(name: str) -> str:
    return unicodedata.normalize("NFC", " ".join(name.encode(errors="replace").decode().split()))
