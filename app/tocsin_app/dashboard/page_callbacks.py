"""Wires the controls that pages draw to the selection."""

from typing import Any

from dash import ALL, Dash, Input, Output, State, ctx
from dash.exceptions import PreventUpdate

from tocsin_app import access
from tocsin_app.analysis.selection import Selection
from tocsin_app.dashboard import ids


def register(app: Dash) -> None:
    @app.callback(
        Output(ids.SELECTION, "data", allow_duplicate=True),
        Input(ids.choice(ALL), "value"),
        State(ids.drawn_choices(ALL), "data"),
        State(ids.SELECTION, "data"),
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

    @app.callback(
        Output(ids.SELECTION, "data", allow_duplicate=True),
        Output(ids.URL, "pathname"),
        Input(ids.use_design(ALL, ALL, ALL, ALL), "n_clicks"),
        State(ids.SELECTION, "data"),
        prevent_initial_call=True,
    )
    def use_design(clicks: list[int | None], stored: object) -> tuple[dict[str, Any], str]:
        if not any(clicks) or (row := ctx.triggered_id) is None:
            raise PreventUpdate
        selection = Selection.load(stored)
        designed = selection.with_design(row["chart"], float(row["rise"]), float(row["k"]))
        return designed, access.link("/")
