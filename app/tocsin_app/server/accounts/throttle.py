"""Limits guesses at passwords. The count is in the store, so all workers share it."""

import hashlib
from collections.abc import Callable
from datetime import timedelta

from sqlalchemy import delete, func, insert, select

from tocsin import InputError
from tocsin_app.dashboard.access.rights import Account
from tocsin_app.store.database import Database, now
from tocsin_app.store.tables import sign_in_failures as failures

WINDOW_MINUTES = 15
# One address cannot use up a name's tries, so it cannot lock the name's owner out.
PER_NAME_AND_ADDRESS, PER_ADDRESS, PER_NAME = 5, 20, 50


class ThrottledError(InputError):
    """The password was not looked at."""


def throttled(
    database: Database, name: str, address: str, check: Callable[[], Account | None]
) -> Account | None:
    """Counts a failure before the check, so that guesses made at the same moment count too."""
    name = name.strip().lower()
    pair = _key(name, address)
    limits = {
        pair: PER_NAME_AND_ADDRESS,
        _key(None, address): PER_ADDRESS,
        _key(name, None): PER_NAME,
    }
    with database.writing() as connection:
        oldest = now() - timedelta(minutes=WINDOW_MINUTES)
        connection.execute(delete(failures).where(failures.c.at < oldest))
        for key, limit in limits.items():
            count = select(func.count()).where(failures.c.key == key)
            if connection.execute(count).scalar_one() >= limit:
                raise ThrottledError(
                    f"Too many wrong passwords. Try again in {WINDOW_MINUTES} minutes."
                )
        rows = [{"key": key, "at": now()} for key in limits]
        counted = connection.scalars(insert(failures).returning(failures.c.id), rows).all()
    if account := check():
        forgiven = failures.c.id.in_(counted) | (failures.c.key == pair)
        with database.writing() as connection:
            connection.execute(delete(failures).where(forgiven))
    return account


def _key(name: str | None, address: str | None) -> str:
    # Hashed, because people type their password in place of their name.
    return hashlib.sha256(repr((name, address)).encode()).hexdigest()
