"""The cookie that tells one browser from another."""

import secrets

from flask import g, request

from tocsin_app.dashboard.access.rights import current_account

COOKIE = "tocsin_browser"


def owner() -> str:
    """The secret that this request's uploads are filed under."""
    # With the account, so that the next person at the same browser does not find them.
    account = current_account()
    return f"{account.id}/{browser_key()}" if account else browser_key()


def browser_key() -> str:
    if "browser" not in g:
        g.browser = request.cookies.get(COOKIE) or secrets.token_urlsafe(32)
    return str(g.browser)
