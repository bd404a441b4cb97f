"""Makes a design the monitor's."""

from typing import Any

from dash import ALL, Dash, Input, Output, State, ctx
from dash.exceptions import PreventUpdate

from tocsin_app.dashboard import access, ids
from tocsin_app.dashboard.analysis.selection import Selection


def register(app: Dash) -> None:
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
