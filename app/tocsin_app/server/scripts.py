"""Serves scripts as their makers publish them: typed right, packed once, and cached."""

import gzip
import mimetypes
from functools import lru_cache
from http import HTTPStatus
from typing import Any

from dash import Dash
from flask import Flask, Response, request

_SCRIPTS = ("/_dash-component-suites/", "/assets/vendor/")
_UNVERSIONED_SECONDS = 86_400  # Plotly's address has no version. Dash's own are kept for a year
_TYPES = {".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}


class LeanDash(Dash):
    """Without the polyfill for Internet Explorer, which slows every other browser's strings.

    All that Dash needs of it is the generator runtime, which is in assets/vendor.
    """

    def interpolate_index(self, *parts: Any, **named: Any) -> str:
        lines = str(super().interpolate_index(*parts, **named)).splitlines()  # type: ignore[no-untyped-call]
        return "\n".join(line for line in lines if "/dash/deps/polyfill@" not in line)


def serve_scripts(server: Flask, *, compress: bool) -> None:
    # Some Windows registries call these text/plain, which `nosniff` makes a browser refuse.
    for ending, kind in _TYPES.items():
        mimetypes.add_type(kind, ending)

    @server.after_request
    def finish(response: Response) -> Response:
        if not request.path.startswith(_SCRIPTS) or response.status_code >= HTTPStatus.BAD_REQUEST:
            return response
        response.cache_control.max_age = response.cache_control.max_age or _UNVERSIONED_SECONDS
        response.cache_control.no_cache, response.direct_passthrough = None, False
        if compress and response.status_code == HTTPStatus.OK and request.accept_encodings["gzip"]:
            response.set_data(_packed(response.get_data()))
            response.content_encoding = "gzip"
            response.vary.add("Accept-Encoding")
        return response


@lru_cache(maxsize=32)
def _packed(script: bytes) -> bytes:
    """Flask-Compress would pack the same eight megabytes afresh for each new visitor."""
    return gzip.compress(script, compresslevel=6, mtime=0)
