"""The control that replays an earlier day."""

from datetime import date
from typing import Any

from dash import ALL, Dash, Input, State, dcc, html
from dash.development.base_component import Component

import tocsin
from tocsin.monitoring.replay import replay
from tocsin_app.dashboard.analysis.selection import Selection
from tocsin_app.dashboard.page import View
from tocsin_app.dashboard.sections import choices
from tocsin_app.dashboard.widgets import components as ui
from tocsin_app.dashboard.widgets.edits import SELECTION, SELECTION_OUT, pressed


def days(result: tocsin.Result) -> list[date]:
    return list(result.periods["date"].dt.date)


def result_shown(view: View) -> tocsin.Result:
    assert view.analysis.result is not None
    try:
        day = date.fromisoformat(str(view.choices["as_of"]))
    except ValueError:
        return view.analysis.result
    return replay(view.analysis.result, day)


def control(view: View, shown: tocsin.Result) -> Component:
    assert view.analysis.result is not None
    known, at, unit = days(view.analysis.result), len(shown.periods) - 1, shown.frequency.unit
    last = len(known) - 1
    steps = {"first": 0, "previous": max(at - 1, 0), "next": min(at + 1, last), "latest": last}
    # The latest is no date, so that the page keeps up as counts are added.
    targets = {name: str(known[row]) if row < last else None for name, row in steps.items()}

    def button(name: str, label: str) -> Component:
        return ui.button(label, id={"as_of": name}, disabled=steps[name] == at)

    return html.Div(
        [
            choices.day(view, "as_of", "As of", str(known[0]), str(known[-1])),
            button("first", "First"),
            button("previous", f"Previous {unit}"),
            button("next", f"Next {unit}"),
            button("latest", "Latest"),
            dcc.Store(id={"as_of_targets": "page"}, data=targets),
        ],
        className="as-of",
    )


def register(app: Dash) -> None:
    @app.callback(
        SELECTION_OUT,
        Input({"as_of": ALL}, "n_clicks"),
        State({"as_of_targets": ALL}, "data"),
        SELECTION,
        prevent_initial_call=True,
    )
    def step(_clicks: object, targets: list[dict[str, Any]], stored: object) -> dict[str, Any]:
        name, selection = pressed()["as_of"], Selection.load(stored)
        chosen = selection.choices.get("/", {}) | {"as_of": targets[0][name]}
        kept = {name: value for name, value in chosen.items() if value is not None}
        return selection.dump(choices=selection.choices | {"/": kept})
