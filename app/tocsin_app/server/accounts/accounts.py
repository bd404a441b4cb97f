"""Accounts and their passwords, and the key that creates the first administrator."""

import re
import secrets
from functools import cache
from typing import Any

from argon2 import PasswordHasher
from argon2.exceptions import VerificationError
from sqlalchemy import ColumnElement, Connection, Row, delete, func, insert, select, update

from tocsin import InputError
from tocsin.wording import quoted
from tocsin_app.dashboard.access.rights import ROLES, Account
from tocsin_app.store.database import Database
from tocsin_app.store.tables import server_secrets, tokens, users

SHORTEST_PASSWORD = 12
_NAME = re.compile(r"\w[\w.@+\\' -]{0,63}")
_SET_UP = "set-up key"
_hasher = PasswordHasher()


class Accounts:
    def __init__(self, database: Database) -> None:
        self._database = database

    def listed(self) -> list[Account]:
        with self._database.reading() as connection:
            rows = connection.execute(select(users).order_by(func.lower(users.c.name)))
            return [as_account(row) for row in rows]

    def named(self, name: str) -> Account | None:
        row = self._row(_is_named(name))
        return as_account(row) if row else None

    def of_session(self, key: str) -> Account | None:
        row = self._row(users.c.session_key == key)
        return as_account(row) if row else None

    def check(self, name: str, password: str) -> Account | None:
        """Takes as long for an unknown name, so that the time does not tell which names exist."""
        row = self._row(_is_named(name))
        try:
            _hasher.verify((row and row.password_hash) or _decoy(), password)
        except VerificationError:
            return None
        return as_account(row) if row else None

    def add(self, name: str, role: str, password: str | None) -> Account:
        """With no password, the account can be reached only through the proxy."""
        hashed = None if password is None else _hash(password)
        with self._database.writing() as connection:
            return _insert(connection, name, role, hashed)

    def set_password(self, name: str, password: str, *, keep_tokens: bool = False) -> None:
        """Signs the account out everywhere."""
        changes = {"password_hash": _hash(password), "session_key": _new_key()}
        with self._database.writing() as connection:
            user = _existing(connection, name)
            connection.execute(update(users).where(users.c.id == user).values(changes))
            if not keep_tokens:
                connection.execute(delete(tokens).where(tokens.c.user_id == user))

    def set_role(self, name: str, role: str) -> None:
        _require_role(role)
        with self._database.writing() as connection:
            user = _existing(connection, name)
            if role != "administrator":
                _require_other_administrator(connection, user)
            connection.execute(update(users).where(users.c.id == user).values(role=role))

    def remove(self, name: str) -> None:
        with self._database.writing() as connection:
            user = _existing(connection, name)
            _require_other_administrator(connection, user)
            connection.execute(delete(users).where(users.c.id == user))

    def sign_out(self, name: str) -> None:
        """Everywhere, so that a copy of the cookie is of no use either."""
        with self._database.writing() as connection:
            connection.execute(update(users).where(_is_named(name)).values(session_key=_new_key()))

    def cookie_secret(self) -> str:
        return self._secret("cookie secret")

    def set_up_key(self) -> str | None:
        """There is one only until there is an administrator."""
        with self._database.reading() as connection:
            if _administrators(connection):
                return None
        return self._secret(_SET_UP)

    def set_up(self, key: str, name: str, password: str) -> Account:
        hashed = _hash(password)
        with self._database.writing() as connection:
            if _administrators(connection) or not same_secret(key, _kept(connection, _SET_UP)):
                raise InputError("This link has been used. Sign in instead.")
            return _insert(connection, name, "administrator", hashed)

    def _secret(self, name: str) -> str:
        with self._database.reading() as connection:  # a server must start on a full disk too
            if value := _kept(connection, name):
                return value
        with self._database.writing() as connection:
            if not (value := _kept(connection, name)):
                connection.execute(
                    insert(server_secrets).values(name=name, value=(value := _new_key()))
                )
            return value

    def _row(self, condition: ColumnElement[bool]) -> Row[Any] | None:
        with self._database.reading() as connection:
            return connection.execute(select(users).where(condition)).first()


def as_account(row: Row[Any]) -> Account:
    return Account(row.id, row.name, row.role, row.session_key, row.password_hash is not None)


def same_secret(given: str, kept: str | None) -> bool:
    return kept is not None and secrets.compare_digest(given.encode(), kept.encode())


def _insert(connection: Connection, name: str, role: str, hashed: str | None) -> Account:
    _require_role(role)
    if not _NAME.fullmatch(name := name.strip()):
        raise InputError(
            f"The name {quoted(name)} cannot be used. "
            "Use up to 64 letters, digits, spaces and the signs . @ + - _"
        )
    if connection.scalar(select(users.c.id).where(_is_named(name))):
        raise InputError(f"There is already an account {quoted(name)}. Choose another name.")
    if role == "administrator":
        connection.execute(delete(server_secrets).where(server_secrets.c.name == _SET_UP))
    values = {"name": name, "role": role, "password_hash": hashed, "session_key": _new_key()}
    return as_account(connection.execute(insert(users).values(values).returning(users)).one())


def _existing(connection: Connection, name: str) -> int:
    if (user := connection.scalar(select(users.c.id).where(_is_named(name)))) is None:
        raise InputError(f"There is no account {quoted(name)}. Check the list of accounts.")
    return int(user)


def _administrators(connection: Connection) -> list[int]:
    return list(connection.scalars(select(users.c.id).where(users.c.role == "administrator")))


def _require_other_administrator(connection: Connection, user: int) -> None:
    if _administrators(connection) == [user]:
        raise InputError("This is the only administrator. Make another one first.")


def _require_role(role: str) -> None:
    if role not in ROLES:
        raise InputError(f"There is no role {quoted(role)}. Choose from {', '.join(ROLES)}.")


def _is_named(name: str) -> ColumnElement[bool]:
    return func.lower(users.c.name) == func.lower(name.strip())


def _kept(connection: Connection, name: str) -> str | None:
    value = connection.scalar(select(server_secrets.c.value).where(server_secrets.c.name == name))
    return None if value is None else str(value)


def _hash(password: str) -> str:
    if len(password) < SHORTEST_PASSWORD:
        raise InputError(f"The password is too short. Use at least {SHORTEST_PASSWORD} characters.")
    return _hasher.hash(password)


def _new_key() -> str:
    return secrets.token_urlsafe(32)


@cache
def _decoy() -> str:
    return _hasher.hash(_new_key())
