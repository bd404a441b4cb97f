"""What the sender of the current request may do."""

import getpass
from dataclasses import dataclass
from http import HTTPStatus
from typing import Literal

from flask import abort, current_app, has_request_context, request
from flask_login import current_user

from tocsin_app.config import Mode

Right = Literal["view", "analyse", "edit", "administer"]

ROLES: dict[str, tuple[Right, ...]] = {
    "viewer": ("view",),
    "analyst": ("view", "analyse", "edit"),
    "administrator": ("view", "analyse", "edit", "administer"),
}
_WITHOUT_ACCOUNT: dict[Mode, tuple[Right, ...]] = {
    "local": ROLES["administrator"],
    "demo": ("analyse",),
    "accounts": (),
}


@dataclass(frozen=True)
class Account:
    id: int
    name: str
    role: str
    session_key: str
    has_password: bool
    via: Literal["password", "token", "proxy"] = "password"

    # What Flask-Login asks of a user.
    is_active = is_authenticated = True
    is_anonymous = False

    def get_id(self) -> str:
        return self.session_key


def current_mode() -> Mode:
    mode: Mode = current_app.config["TOCSIN_MODE"] if has_request_context() else "accounts"
    return mode


def current_account() -> Account | None:
    if not has_request_context() or current_mode() != "accounts":
        return None
    account = current_user._get_current_object()
    return account if isinstance(account, Account) else None


def current_name() -> str:
    """For the record of who did what. On loopback, the user who runs the server."""
    if account := current_account():
        return account.name
    if current_mode() != "local":
        return "visitor"
    try:
        return getpass.getuser()
    except (KeyError, OSError):  # a user id with no name
        return "local user"


def allowed(right: Right) -> bool:
    """Outside a request nothing is allowed."""
    account = current_account()
    return right in (ROLES[account.role] if account else _WITHOUT_ACCOUNT[current_mode()])


def require(right: Right) -> None:
    if allowed(right):
        return
    if current_mode() == "demo":
        abort(HTTPStatus.FORBIDDEN, "This demonstration has no saved monitors and no accounts.")
    role = next(role for role, rights in ROLES.items() if right in rights)
    abort(HTTPStatus.FORBIDDEN, f"This needs the role of {role}. Ask an administrator.")


def queue_name() -> str | None:
    """Whose turn heavy work takes. Not the browser's cookie, which anybody can throw away."""
    if account := current_account():
        return f"account {account.id}"
    return f"address {request.remote_addr}" if current_mode() == "demo" else None
