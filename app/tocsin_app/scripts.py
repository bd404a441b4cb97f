"""Plotly's script. Loading it is the largest part of the wait for the first page."""

from http import HTTPStatus

from flask import Response, request

PLOTLY = "/_dash-component-suites/plotly/package_data/plotly.min.js"

_REWRITES = {
    b'this, () => {\n"use strict";var Plotly=(()=>{': (
        b'this, (function(){\n"use strict";var Plotly=(function(){'
    ),
    b"\nreturn Plotly;\n}": b"\nreturn Plotly;\n})",
}


def compile_plotly_early(response: Response) -> Response:
    """Browsers compile a `(function` while it downloads, off the page's own thread.

    All of Plotly is inside two arrow functions, and is parsed again for each while the page stands
    still. A Plotly that is wrapped in another way is sent as it is.
    """
    if request.path != PLOTLY or response.status_code != HTTPStatus.OK:
        return response
    script = response.get_data()
    if all(script.count(old) == 1 for old in _REWRITES):
        for old, new in _REWRITES.items():
            script = script.replace(old, new)
        response.set_data(script)
    return response
