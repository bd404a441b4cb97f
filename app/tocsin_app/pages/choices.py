"""Controls that belong to one page."""

from collections.abc import Mapping
from typing import Any

import dash_mantine_components as dmc
from dash import html
from dash.development.base_component import Component

from tocsin_app.dashboard import ids
from tocsin_app.pages.page import View
from tocsin_app.panel import controls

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
