"""The headers of every response."""

import base64
import hashlib
from collections.abc import Iterable

from flask import Flask, Response, request

from tocsin_app.dashboard.access.browser import COOKIE, browser_key

_CODE = ("/assets/", "/_dash-component-suites/")  # all else may hold data


def script_hash(script: str) -> str:
    return f"'sha256-{base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()}'"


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
                COOKIE, browser_key(), httponly=True, samesite="Lax", secure=request.is_secure
            )
        return response
