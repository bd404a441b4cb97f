"""The checks before every route. A route that is not named here is closed to strangers."""

from dataclasses import replace
from datetime import timedelta
from http import HTTPStatus
from urllib.parse import urlencode

from flask import Flask, Request, abort, redirect, render_template, request
from flask.sessions import SecureCookieSessionInterface
from flask.typing import ResponseReturnValue
from flask_login import LoginManager
from werkzeug.exceptions import HTTPException

from tocsin_app import theme
from tocsin_app.config import Config
from tocsin_app.dashboard.access.prefix import link
from tocsin_app.dashboard.access.rights import Account, allowed, current_account, require
from tocsin_app.server.accounts import account_pages, sign_in_pages
from tocsin_app.server.accounts.accounts import SHORTEST_PASSWORD, Accounts
from tocsin_app.server.accounts.tokens import Tokens
from tocsin_app.server.origins import TRUSTED, behind_proxy, refuse_outsiders
from tocsin_app.store.database import Database, StoreError

SESSION_HOURS = 12
STYLES = ("/assets/shell.css", "/assets/pages.css", "/assets/access.css")
OPEN_FILES = (*STYLES, "/assets/icons/logo.svg", "/assets/icons/bell.svg")
_OPEN_ROUTES = ("tocsin.health", "entry.sign_in", "entry.set_up")
# All else that is not a GET needs an analyst. Callbacks that change anything `require` more.
_VIEWERS_MAY_POST = ("/_dash-update-component", "entry.sign_out", "account.own")
_FORM_BYTES = 16_000


class _Sessions(SecureCookieSessionInterface):
    def get_cookie_secure(self, app: Flask) -> bool:
        return request.is_secure


def install(server: Flask, config: Config, database: Database) -> None:
    server.config.update(
        TOCSIN_MODE=config.mode,
        SECRET_KEY=Accounts(database).cookie_secret(),
        SESSION_COOKIE_NAME="tocsin_session",
        SESSION_COOKIE_PATH=config.url_prefix or "/",
        SESSION_COOKIE_SAMESITE="Lax",
        PERMANENT_SESSION_LIFETIME=timedelta(hours=SESSION_HOURS),
    )
    server.session_interface = _Sessions()
    server.wsgi_app = behind_proxy(server.wsgi_app, config)  # type: ignore[method-assign,assignment]
    _recognise_users(server, config, database)
    server.register_blueprint(sign_in_pages.blueprint(database))
    server.register_blueprint(account_pages.blueprint(config, database))
    server.jinja_env.globals.update(
        link=link,
        allowed=allowed,
        current_account=current_account,
        styles=STYLES,
        palette=theme.css_variables(),
        shortest_password=SHORTEST_PASSWORD,
    )
    for status in (HTTPStatus.BAD_REQUEST, HTTPStatus.FORBIDDEN):
        server.register_error_handler(status, _refusal)
    server.register_error_handler(StoreError, _store_failure)
    server.before_request(lambda: _check(config))


def _recognise_users(server: Flask, config: Config, database: Database) -> None:
    accounts, tokens = Accounts(database), Tokens(database)

    def of_request(request: Request) -> Account | None:
        if (given := request.authorization) and given.type == "bearer":
            holder = tokens.holder(given.token or "")
            if holder or not _named_by_proxy(config):  # a proxy may pass on a token of its own
                return holder
        account = accounts.named(name) if (name := _named_by_proxy(config)) else None
        return replace(account, via="proxy") if account else None

    def of_session(key: str) -> Account | None:
        # The proxy's word outranks a cookie that the browser's last user left.
        return None if _named_by_proxy(config) else accounts.of_session(key)

    manager = LoginManager(server, add_context_processor=False)
    manager.session_protection = None  # it only marks sessions as stale, which nothing here asks
    manager.user_loader(of_session)
    manager.request_loader(of_request)


def _named_by_proxy(config: Config) -> str:
    if not (config.user_header and request.environ.get(TRUSTED)):
        return ""
    # WSGI hands over a header's bytes as Latin-1.
    return request.headers.get(config.user_header, "").encode("latin-1").decode(errors="replace")


def _check(config: Config) -> ResponseReturnValue | None:
    refuse_outsiders(config)
    if request.blueprint in ("entry", "account"):
        request.max_content_length = _FORM_BYTES
    reads = request.method in ("GET", "HEAD")
    if request.endpoint in _OPEN_ROUTES or (reads and request.path in OPEN_FILES):
        return None
    if config.mode == "accounts" and current_account() is None:
        return _turn_away(config)
    if not reads and request.endpoint not in _VIEWERS_MAY_POST:
        require("analyse")
    return None


def _turn_away(config: Config) -> ResponseReturnValue:
    if name := _named_by_proxy(config):
        abort(HTTPStatus.FORBIDDEN, f"{name} has no account here. Ask an administrator for one.")
    if request.method == "GET" and _wants_page():
        wanted = request.full_path.removesuffix("?")
        return redirect(
            link("/sign-in" + ("" if wanted == "/" else f"?{urlencode({'next': wanted})}"))
        )
    problem = "Sign in, or send a valid token in the header Authorization: Bearer TOKEN."
    return {"problem": problem}, HTTPStatus.UNAUTHORIZED, {"WWW-Authenticate": "Bearer"}


def _refusal(error: HTTPException) -> ResponseReturnValue:
    return _problem("Not allowed", str(error.description), error.code or HTTPStatus.FORBIDDEN)


def _store_failure(error: StoreError) -> ResponseReturnValue:
    return _problem("Not available", str(error), HTTPStatus.SERVICE_UNAVAILABLE)


def _problem(title: str, problem: str, status: int) -> ResponseReturnValue:
    if _wants_page():
        return render_template("refused.html", title=title, reason=problem), status
    return {"problem": problem}, status


def _wants_page() -> bool:
    return "text/html" in request.headers.get("Accept", "")
