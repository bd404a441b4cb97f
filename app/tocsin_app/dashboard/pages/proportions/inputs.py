"""The values and the settings of the chart of a proportion."""

from collections.abc import Mapping
from typing import Any

import dash_mantine_components as dmc
from dash import html
from dash.development.base_component import Component

import tocsin
from tocsin.proportions import example
from tocsin.proportions.result import METHODS
from tocsin.proportions.text import KINDS, column_names, monitor_text
from tocsin.proportions.values import as_number
from tocsin.wording import quoted
from tocsin_app.dashboard import ids
from tocsin_app.dashboard.analysis.result import Analysis, PageTask
from tocsin_app.dashboard.page import View
from tocsin_app.dashboard.pages.proportions.calculator import THRESHOLDS
from tocsin_app.dashboard.sections import choices
from tocsin_app.dashboard.widgets import components as ui
from tocsin_app.store.jobs import Report

LIMIT = 200_000  # the text travels with every request, and stays in the browser's session
DEFAULTS = {
    "values": example.simulated_text(),
    "kind": "auto",
    "column": " ",  # no column's name, since names are stripped
    "usual": round(100 * example.USUAL),
    "changed": round(100 * example.CHANGED),
    "positives": example.POSITIVES,
    "method": "likelihood-ratio",
    "start": "fast",
    "previous": 0,
    "h_from": "arl0",
    "arl0": 100,
    "h": 20,
    "after_alarm": "continue",
}
_STARTS = {"fast": "h/2 (fast)", "zero": "Zero", "previous": "A previous value"}
_AFTER_ALARM = {"continue": "Carry on", "restart": "Restart at zero"}


def _chart(analysis: Analysis, chosen: Mapping[str, Any], report: Report) -> tocsin.ProportionChart:
    text = str(chosen["values"])
    if len(text) > LIMIT:
        raise tocsin.InputError(
            f"The text is longer than {LIMIT:,} characters. Keep only the column to chart."
        )
    columns = _columns(text)
    return monitor_text(
        text,
        kind=chosen["kind"],
        column=chosen["column"] if chosen["column"] in columns else None,
        usual=_share(chosen["usual"]),
        changed=_share(chosen["changed"]),
        positives=chosen["positives"],
        method=chosen["method"],
        start=chosen["previous"] if chosen["start"] == "previous" else chosen["start"],
        restart=chosen["after_alarm"] == "restart",
        **({"h": chosen["h"]} if chosen["h_from"] == "own" else {"arl0": chosen["arl0"]}),
    )


TASK = PageTask(_chart, tuple(DEFAULTS))


def is_simulated(view: View) -> bool:
    return str(view.choices["values"]).startswith(example.HEADER)


def card(view: View) -> Component:
    columns = _columns(str(view.choices["values"]))
    options = {str(DEFAULTS["column"]): "Tell from the names"} | {name: name for name in columns}
    if view.choices["column"] not in options:
        view = View(view.analysis, {**view.choices, "column": DEFAULTS["column"]}, view.outcomes)
    values = dmc.Textarea(
        id=ids.choice("values"),
        label="Values",
        description=(
            "A simulated example: other births per 3 caesareans. Replace it with your own."
            if is_simulated(view)
            else "In time order: a list, or a table with column names."
        ),
        value=view.choices["values"],
        autosize=True,
        minRows=3,
        maxRows=6,
        spellCheck=False,
        debounce=choices.TYPING_PAUSE,
    )
    return ui.card(
        "Your values and your question",
        "A set ends once it has a fixed number of positives, the outcome that you watch. Type, "
        "paste or open the negatives of each set, or one outcome a case (1 or 0, yes or no). "
        f"A file may be CSV or text, up to {LIMIT // 1000} kB.",
        html.P(className="proportions-problem", role="alert"),
        values,
        choices.bar(
            choices.select(view, "kind", "The values are", KINDS),
            choices.select(view, "column", "Column", options) if columns else None,
            choices.number(view, "usual", "Usual, %"),
            choices.number(view, "changed", "To catch, %"),
            choices.number(view, "positives", "Positives per set", whole=True),
        ),
        choices.bar(
            choices.select(view, "h_from", "Threshold", THRESHOLDS),
            choices.number_if(view, "h_from", "arl0", "arl0", "ARL0, sets"),
            choices.number_if(view, "h_from", "own", "h", "h"),
            choices.select(view, "method", "Chart", METHODS),
            choices.select(view, "start", "Start at", _STARTS),
            choices.number_if(view, "start", "previous", "previous", "Last value"),
            choices.select(view, "after_alarm", "After an alarm", _AFTER_ALARM),
        ),
        actions=[ui.button("Open a file", symbol="upload", **ui.data(proportions=LIMIT))],
    )


def _columns(text: str) -> list[str]:
    """Those to choose among. The chart's task reports a header that cannot be read."""
    try:
        names = column_names(text)
    except tocsin.InputError:
        return []
    return list(filter(None, names)) if len(names) > 1 else []


def _share(percent: object) -> float:
    if (value := as_number(percent)) is None:
        raise tocsin.InputError(f"{quoted(percent)} is not a percentage. Give a number.")
    return value / 100
