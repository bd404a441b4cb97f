"""Response headers, and the cookie that tells one browser from another."""

import base64
import hashlib
import secrets
from collections.abc import Iterable

from flask import Flask, Response, g, request

from tocsin_app.access import current_account

COOKIE = "tocsin_browser"
_CODE = ("/assets/", "/_dash-component-suites/")  # all else may hold data


def owner() -> str:
    """The secret that this request's uploads are filed under."""
    # With the account, so that the next person at the same browser does not find them.
    account = current_account()
    return f"{account.id}/{_browser()}" if account else _browser()


def script_hash(script: str) -> str:
    return f"'sha256-{base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()}'"


def _browser() -> str:
    if "browser" not in g:
        g.browser = request.cookies.get(COOKIE) or secrets.token_urlsafe(32)
    return str(g.browser)


def protect(server: Flask, script_hashes: Iterable[str]) -> None:
    policy = "; ".join(
        [
            "default-src 'self'",
            " ".join(["script-src 'self'", *script_hashes]),
            "style-src 'self' 'unsafe-inline'",
            "img-src 'self' data: blob:",
            "base-uri 'none'",
            "form-action 'self'",
            "frame-ancestors 'none'",
        ]
    )

    @server.after_request
    def add_headers(response: Response) -> Response:
        response.headers["Content-Security-Policy"] = policy
        response.headers["X-Content-Type-Options"] = "nosniff"
        response.headers["Referrer-Policy"] = "same-origin"
        is_personal = response.mimetype == "text/html" or request.method != "GET"
        if is_personal or not request.path.startswith(_CODE):
            response.headers["Cache-Control"] = "no-store"
        # Only on responses that no proxy may keep and hand to somebody else.
        if is_personal and not request.cookies.get(COOKIE):
            response.set_cookie(
                COOKIE, _browser(), httponly=True, samesite="Lax", secure=request.is_secure
            )
        return response
