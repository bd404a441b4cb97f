"""What the chart of a proportion and the calculator share."""

from typing import Any

import dash_mantine_components as dmc

from tocsin_app import ids
from tocsin_app.pages.page import View

TYPING_PAUSE = 900  # the page is redrawn around the control


def decimal_input(view: View, name: str, label: str) -> Any:
    return dmc.NumberInput(
        id=ids.choice(name),
        label=label,
        value=view.choices[name],
        allowNegative=False,
        hideControls=True,
        debounce=TYPING_PAUSE,
    )


def input_if(view: View, switch: str, setting: str, name: str, label: str) -> Any:
    """A number that matters only while the choice `switch` has this `setting`."""
    return decimal_input(view, name, label) if view.choices[switch] == setting else None
