"""Makes a design the monitor's."""

from typing import Any

from dash import ALL, Dash, Input, Output

from tocsin_app.dashboard import access, ids
from tocsin_app.dashboard.analysis.selection import Selection
from tocsin_app.dashboard.widgets.edits import SELECTION, SELECTION_OUT, pressed


def register(app: Dash) -> None:
    @app.callback(
        SELECTION_OUT,
        Output(ids.URL, "pathname"),
        Input(ids.use_design(ALL, ALL, ALL, ALL), "n_clicks"),
        SELECTION,
        prevent_initial_call=True,
    )
    def use_design(_clicks: object, stored: object) -> tuple[dict[str, Any], str]:
        selection, row = Selection.load(stored), pressed()
        designed = selection.with_design(row["chart"], float(row["rise"]), float(row["k"]))
        return designed, access.link("/")
