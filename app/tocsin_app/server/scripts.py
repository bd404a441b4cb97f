"""Makes Dash's scripts quick to send and to start, which is most of a visitor's first wait.

Only the versions named here are lightened. Any other works as it is, but starts later.
"""

import gzip
import re
from functools import lru_cache
from http import HTTPStatus

from flask import Response, request

from tocsin_app.dashboard.shell import PLOTLY

_SCRIPTS = "/_dash-component-suites/"
POLYFILL = f"{_SCRIPTS}dash/deps/polyfill@7"

_PLOTLY_VERSION = b"/**\n* plotly.js v4.1.1\n"
# Scatter is built in. These are the other traces that figures/ draws, by place in Plotly's list.
_TRACES = {"bar": 0, "heatmap": 2, "scattergeo": 24, "choropleth": 25}
_TRACE_LIST = re.compile(rb"\.register\(\[((?:[\w$]+\(\),){40,}[\w$]+\(\))\]\)")
# A browser compiles `(function` while it downloads, but parses an arrow function again later.
_WRAPPERS = {
    b'this, () => {\n"use strict";var Plotly=(()=>{': (
        b'this, (function(){\n"use strict";var Plotly=(function(){'
    ),
    b"\nreturn Plotly;\n}": b"\nreturn Plotly;\n})",
}


def compress_once(response: Response) -> Response:
    """Flask-Compress would pack the same eight megabytes afresh for each new visitor."""
    is_script = request.path.startswith(_SCRIPTS) and response.status_code == HTTPStatus.OK
    if is_script and request.accept_encodings["gzip"]:
        response.set_data(_packed(response.get_data()))
        response.content_encoding = "gzip"
        response.vary.add("Accept-Encoding")
    return response


@lru_cache(maxsize=32)
def _packed(script: bytes) -> bytes:
    return gzip.compress(script, compresslevel=6, mtime=0)


def lighten(response: Response) -> Response:
    if response.status_code == HTTPStatus.OK:
        if request.path == PLOTLY:
            response.set_data(_plotly(response.get_data()))
        elif request.path.startswith(POLYFILL) and request.path.endswith(".12.1.min.js"):
            response.set_data(_polyfill(response.get_data()))
    return response


@lru_cache(maxsize=1)
def _plotly(script: bytes) -> bytes:
    """Starts only the kinds of trace that are drawn, and none of the 3D and WebGL ones."""
    if not script.startswith(_PLOTLY_VERSION) or not (listed := _TRACE_LIST.search(script)):
        return script
    calls = listed[1].split(b",")
    script = script.replace(listed[1], b",".join(calls[place] for place in _TRACES.values()))
    for old, new in _WRAPPERS.items():
        script = script.replace(old, new)
    return script


def _polyfill(script: bytes) -> bytes:
    """Starts only the generator runtime, which Dash needs.

    The rest is for Internet Explorer, and slows down the string methods of every other browser.
    """
    runtime = script.rfind(b":[function(", 0, script.find(b"regeneratorRuntime="))
    module = script[script.rfind(b",", 0, runtime) + 1 : runtime]
    return re.sub(rb"\{\},\[\d+\]\);?\s*$", b"{},[%b]);" % module, script)
