"""Controls that belong to one page."""

from collections.abc import Mapping
from typing import Any

import dash_mantine_components as dmc
from dash import ALL, Dash, Input, State, ctx, html
from dash.development.base_component import Component
from dash.exceptions import PreventUpdate

from tocsin_app.dashboard import ids
from tocsin_app.dashboard.analysis.selection import Selection
from tocsin_app.dashboard.page import View
from tocsin_app.dashboard.panel import controls
from tocsin_app.dashboard.widgets.edits import SELECTION, SELECTION_OUT

TYPING_PAUSE = 900  # longer than the panel's, since the page is redrawn around the control


def bar(*inputs: Any) -> Component:
    return html.Div(inputs, className="choices")


def select(view: View, name: str, label: str, options: Mapping[str, str]) -> Any:
    return controls.select(ids.choice(name), label, options, view.choices[name], className="wide")


def number(view: View, name: str, label: str, *, whole: bool = False) -> Any:
    return dmc.NumberInput(
        id=ids.choice(name),
        label=label,
        value=view.choices[name],
        allowNegative=False,
        allowDecimal=not whole,
        hideControls=True,
        debounce=TYPING_PAUSE,
    )


def number_if(view: View, switch: str, setting: str, name: str, label: str) -> Any:
    """A number that matters only while the choice `switch` has this `setting`."""
    return number(view, name, label) if view.choices[switch] == setting else None


def day(view: View, name: str, label: str, first: str, last: str) -> Any:
    return dmc.DateInput(
        id=ids.choice(name),
        label=label,
        value=view.choices[name],
        valueFormat="YYYY-MM-DD",
        minDate=first,
        maxDate=last,
        weekendDays=[],
        debounce=TYPING_PAUSE,
    )


def register(app: Dash) -> None:
    @app.callback(
        SELECTION_OUT,
        Input(ids.choice(ALL), "value"),
        State(ids.drawn_choices(ALL), "data"),
        SELECTION,
        prevent_initial_call=True,
    )
    def choose(_values: object, drawn: list[dict[str, Any]], stored: object) -> dict[str, Any]:
        if not drawn:
            raise PreventUpdate
        selection, path = Selection.load(stored), drawn[0]["path"]
        chosen = selection.choices.get(path, {})
        before = drawn[0]["choices"] | chosen
        now = {control["id"]["choice"]: control.get("value") for control in ctx.inputs_list[0]}
        edits = {
            name: value for name, value in now.items() if value not in (before.get(name), "", None)
        }
        if not edits:  # drawn, or emptied on the way to a new value
            raise PreventUpdate
        return selection.dump(choices=selection.choices | {path: chosen | edits})
