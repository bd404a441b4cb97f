"""One's own password and tokens, and the administrator's list of accounts."""

from collections.abc import Callable
from http import HTTPStatus
from typing import Any

from flask import Blueprint, abort, redirect, render_template, request
from flask.typing import ResponseReturnValue
from flask_login import login_user

from tocsin import InputError
from tocsin_app.config import Config
from tocsin_app.dashboard.access.prefix import link
from tocsin_app.dashboard.access.rights import ROLES, Account, current_account, require
from tocsin_app.server.accounts.accounts import Accounts
from tocsin_app.server.accounts.forms import check_password, field, new_password, status_of
from tocsin_app.server.accounts.tokens import Tokens
from tocsin_app.store.database import Database

TemplateValues = dict[str, Any]
_NO_ACTION = "The form was not understood. Load the page again."


def blueprint(config: Config, database: Database) -> Blueprint:
    pages = Blueprint("account", __name__, template_folder="templates")
    accounts, tokens = Accounts(database), Tokens(database)

    @pages.before_request
    def not_by_token() -> None:
        # Or else a leaked token could make itself a successor, and outlive being revoked.
        if (account := current_account()) and account.via == "token":
            abort(HTTPStatus.FORBIDDEN, "A token cannot manage accounts or tokens. Sign in.")

    @pages.route("/account", methods=["GET", "POST"])
    def own() -> ResponseReturnValue:
        if (account := current_account()) is None:
            abort(HTTPStatus.FORBIDDEN, "This Tocsin runs without accounts.")
        outcome = _submit(lambda: _change_own(database, account))
        page = render_template(
            "account.html", title="Your account", tokens=tokens.listed(account), **outcome
        )
        return page, status_of(outcome.get("problem"))

    @pages.route("/accounts", methods=["GET", "POST"])
    def everybody() -> ResponseReturnValue:
        require("administer")
        outcome = _submit(lambda: _administer(accounts, has_proxy=bool(config.user_header)))
        if (own := current_account()) and not _still_administers(accounts, own):
            return redirect(link("/"), HTTPStatus.SEE_OTHER)
        page = render_template(
            "accounts.html",
            title="Accounts",
            accounts=accounts.listed(),
            roles=ROLES,
            has_proxy=bool(config.user_header),
            **outcome,
        )
        return page, status_of(outcome.get("problem"))

    return pages


def _submit(change: Callable[[], TemplateValues]) -> TemplateValues:
    try:
        return change() if request.method == "POST" else {}
    except InputError as error:
        return {"problem": error}


def _still_administers(accounts: Accounts, own: Account) -> bool:
    now = accounts.of_session(own.session_key)
    return now is not None and now.role == own.role


def _change_own(database: Database, account: Account) -> TemplateValues:
    accounts, tokens = Accounts(database), Tokens(database)
    match field("action"):
        case "password":
            password = new_password()
            if not check_password(database, account.name, field("current")):
                raise InputError("The current password is wrong.")
            accounts.set_password(account.name, password, keep_tokens=True)
            login_user(accounts.named(account.name))
            return {"done": "Your password is changed, and your other browsers are signed out."}
        case "create":
            return {"new_token": tokens.create(account, field("name"))}
        case "revoke" if field("token").isdecimal() and len(field("token")) < 18:
            tokens.revoke(account, int(field("token")))
            return {"done": "The token is revoked."}
    raise InputError(_NO_ACTION)


def _administer(accounts: Accounts, *, has_proxy: bool) -> TemplateValues:
    name, password = field("name"), field("password")
    match field("action"):
        case "add":
            accounts.add(name, field("role"), None if has_proxy and not password else password)
            return {"done": f"{name} can now sign in."}
        case "role":
            accounts.set_role(name, field("role"))
            return {"done": f"{name} now has the role of {field('role')}."}
        case "reset":
            accounts.set_password(name, password)
            return {"done": f"{name} has a new password, is signed out, and has no tokens."}
        case "remove":
            accounts.remove(name)
            return {"done": f"The account {name} is removed."}
    raise InputError(_NO_ACTION)
