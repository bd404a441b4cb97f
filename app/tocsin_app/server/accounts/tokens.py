"""Tokens for scripts. Each acts as its account, and only its hash is kept."""

import hashlib
import secrets
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from sqlalchemy import Row, delete, insert, select

from tocsin import InputError
from tocsin_app.dashboard.access.rights import Account
from tocsin_app.server.accounts.accounts import as_account
from tocsin_app.store.database import Database, now
from tocsin_app.store.tables import tokens, users

LONGEST_NAME = 64


class Tokens:
    def __init__(self, database: Database) -> None:
        self._database = database

    def create(self, account: Account, name: str) -> str:
        if not 0 < len(name := name.strip()) <= LONGEST_NAME:
            raise InputError(f"Say what the token is for, in up to {LONGEST_NAME} characters.")
        token = f"tocsin_{secrets.token_urlsafe(32)}"
        values = {"user_id": account.id, "name": name, "hash": _hash(token), "created_at": now()}
        with self._database.writing() as connection:
            connection.execute(insert(tokens).values(values))
        return token

    def listed(self, account: Account) -> Sequence[Row[Any, Any, Any]]:
        query = select(tokens.c.id, tokens.c.name, tokens.c.created_at).order_by(tokens.c.id)
        with self._database.reading() as connection:
            return connection.execute(query.where(tokens.c.user_id == account.id)).all()

    def revoke(self, account: Account, token_id: int) -> None:
        own = delete(tokens).where(tokens.c.id == token_id, tokens.c.user_id == account.id)
        with self._database.writing() as connection:
            if not connection.execute(own).rowcount:
                raise InputError("You have no such token. It may have been revoked already.")

    def holder(self, token: str) -> Account | None:
        query = select(users).join(tokens).where(tokens.c.hash == _hash(token))
        with self._database.reading() as connection:
            row = connection.execute(query).first()
        return replace(as_account(row), via="token") if row else None


def _hash(token: str) -> str:
    # A token is too random to guess, so it needs no slow hash.
    return hashlib.sha256(token.encode()).hexdigest()
