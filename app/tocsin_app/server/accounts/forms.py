"""What the account pages' forms share."""

from http import HTTPStatus

from flask import request

from tocsin import InputError
from tocsin_app.dashboard.access.rights import Account
from tocsin_app.server.accounts.accounts import Accounts
from tocsin_app.server.accounts.throttle import ThrottledError, throttled
from tocsin_app.store.database import Database, StoreError


def field(name: str) -> str:
    return request.form.get(name, "")


def new_password() -> str:
    if field("password") != field("again"):
        raise InputError("The two passwords differ. Type them again.")
    return field("password")


def check_password(database: Database, name: str, password: str) -> Account | None:
    accounts, address = Accounts(database), request.remote_addr or ""
    return throttled(database, name, address, lambda: accounts.check(name, password))


def status_of(problem: InputError | None) -> HTTPStatus:
    if isinstance(problem, ThrottledError):
        return HTTPStatus.TOO_MANY_REQUESTS
    if isinstance(problem, StoreError):
        return HTTPStatus.SERVICE_UNAVAILABLE
    return HTTPStatus.UNPROCESSABLE_ENTITY if problem else HTTPStatus.OK
