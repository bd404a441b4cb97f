"""Signing in and out, and the one-time page that creates the administrator."""

import re
from http import HTTPStatus

from flask import Blueprint, abort, redirect, render_template, request, session
from flask.typing import ResponseReturnValue
from flask_login import login_user

from tocsin import InputError
from tocsin_app.dashboard.access.prefix import link
from tocsin_app.dashboard.access.rights import Account, current_account, current_mode
from tocsin_app.server.accounts.accounts import Accounts, same_secret
from tocsin_app.server.accounts.forms import check_password, field, new_password, status_of
from tocsin_app.store.database import Database

_OWN_PATH = re.compile(r"/(?!/)[\w/.~%?&=+-]*", re.ASCII)


def blueprint(database: Database) -> Blueprint:
    pages, accounts = Blueprint("entry", __name__, template_folder="templates"), Accounts(database)

    @pages.before_request
    def only_with_accounts() -> ResponseReturnValue | None:
        return None if current_mode() == "accounts" else _go_to("/")

    @pages.route("/sign-in", methods=["GET", "POST"])
    def sign_in() -> ResponseReturnValue:
        problem = None
        if request.method == "POST":
            try:
                if account := check_password(database, field("name"), field("password")):
                    return _enter(account)
                problem = InputError("The name or the password is wrong.")
            except InputError as error:
                problem = error
        is_new = accounts.set_up_key() is not None
        page = render_template("sign_in.html", title="Sign in", problem=problem, is_new=is_new)
        return page, status_of(problem)

    @pages.route("/set-up", methods=["GET", "POST"])
    def set_up() -> ResponseReturnValue:
        key, problem = request.args.get("key", ""), None
        if not same_secret(key, accounts.set_up_key()):
            abort(HTTPStatus.FORBIDDEN, "This link has been used, or was not copied whole.")
        if request.method == "POST":
            try:
                return _enter(accounts.set_up(key, field("name"), new_password()))
            except InputError as error:
                problem = error
        page = render_template("set_up.html", title="Create the administrator", problem=problem)
        return page, status_of(problem)

    @pages.post("/sign-out")
    def sign_out() -> ResponseReturnValue:
        if (account := current_account()) and account.via == "password":
            accounts.sign_out(account.name)
        session.clear()
        return _go_to("/sign-in")

    return pages


def _enter(account: Account) -> ResponseReturnValue:
    session.clear()
    login_user(account)
    wanted = request.args.get("next", "")
    return _go_to(wanted if _OWN_PATH.fullmatch(wanted) else "/")


def _go_to(path: str) -> ResponseReturnValue:
    return redirect(link(path), HTTPStatus.SEE_OTHER)
