"""Response headers, and the cookie that tells one browser from another."""

import secrets
from collections.abc import Iterable

from flask import Flask, Response, g, request

COOKIE = "tocsin_browser"


def owner() -> str:
    """The secret that this request's uploads are filed under."""
    if "owner" not in g:
        g.owner = request.cookies.get(COOKIE) or secrets.token_urlsafe(32)
    return str(g.owner)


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
        if response.mimetype == "text/html" or request.method != "GET":
            response.headers["Cache-Control"] = "no-store"
            # Only on responses that no proxy may keep and hand to somebody else.
            if not request.cookies.get(COOKIE):
                response.set_cookie(
                    COOKIE, owner(), httponly=True, samesite="Lax", secure=request.is_secure
                )
        return response
