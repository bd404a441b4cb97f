"""Most callbacks only edit the selection. These decorators wire such a function to a control."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from dash import Dash, Input, Output, State, ctx
from dash.exceptions import PreventUpdate

from tocsin_app.dashboard import ids
from tocsin_app.dashboard.analysis.selection import Selection

Edit = Callable[[Selection, Any], dict[str, Any]]
SELECTION_OUT = Output(ids.SELECTION, "data", allow_duplicate=True)
SELECTION = State(ids.SELECTION, "data")


def on_change(app: Dash, id: ids.Pattern | str, name: str = "data") -> Callable[[Edit], Any]:
    """The function is given the selection and the property's new value."""
    return _wire(app, Input(id, name), lambda value: value)


def on_press(app: Dash, id: ids.Pattern | str) -> Callable[[Edit], Any]:
    """The function is given the selection and the id of the button."""
    return _wire(app, Input(id, "n_clicks"), lambda _: pressed())


def _wire(app: Dash, trigger: Input, given: Callable[[Any], Any]) -> Callable[[Edit], Any]:
    callback = app.callback(SELECTION_OUT, trigger, SELECTION, prevent_initial_call=True)
    return lambda edit: callback(
        wraps(edit)(lambda value, stored: edit(Selection.load(stored), given(value)))
    )


def pressed() -> Any:
    if not ctx.triggered_id or not all(each["value"] for each in ctx.triggered):  # only drawn
        raise PreventUpdate
    return ctx.triggered_id
