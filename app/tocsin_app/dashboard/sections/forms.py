"""Forms that saved.js sends to a route of `server.api`."""

import json
from collections.abc import Mapping
from typing import Any, Literal
from urllib.parse import quote

import dash_mantine_components as dmc
from dash import html
from dash.development.base_component import Component

from tocsin_app.dashboard import access
from tocsin_app.dashboard.widgets import components as ui


def monitor_route(name: str, part: str = "") -> str:
    return f"/api/monitors/{quote(name, safe='')}{part}"


def form(
    verb: str,
    route: str,
    *controls: Any,
    fields: Mapping[str, object] | None = None,
    takes: Literal["file", "selection", "signals", ""] = "",
    confirm: str = "",
    key: str = "",
    **extra: Any,
) -> Component:
    """Sends `fields` and its controls' values, with whatever else it `takes`."""
    target = {"verb": verb, "route": access.link(route), "fields": json.dumps(fields or {})}
    return html.Form(
        [*controls, html.P(className="problem", role="alert")],
        className="saved-form",
        # With a new key, React forgets what was typed into the form that stood here before.
        key=json.dumps([target, key]),
        **ui.data(**target, takes=takes, confirm=confirm),
        **extra,
    )


def text(name: str, label: str, value: str = "", **extra: Any) -> Any:
    return dmc.TextInput(name=name, label=label, value=value, autoComplete="off", **extra)


def select(name: str, label: str, options: Mapping[str, str], chosen: str = "") -> Component:
    """The browser's own, which sends its value with the form and stays quick with thousands."""
    first = sorted(options, key=lambda value: value != chosen)
    control = html.Select([html.Option(options[value], value=value) for value in first], name=name)
    return html.Div(html.Label([label, control], className="native-select"))


def whole_number(name: str, label: str, value: int) -> Any:
    return dmc.NumberInput(
        name=name, label=label, value=value, allowNegative=False, allowDecimal=False
    )
