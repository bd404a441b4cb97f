"""Wires the Regions page. Searching and the map's slider never ask the server: see regions.js."""

from typing import Any

from dash import ALL, ClientsideFunction, Dash, Input, Output, State

from tocsin_app.dashboard import ids
from tocsin_app.dashboard.analysis.selection import Selection, Upload
from tocsin_app.dashboard.widgets.edits import on_change, on_press
from tocsin_app.examples import GROUPED_EXAMPLE


def register(app: Dash) -> None:
    @on_change(app, ids.MAP_FILE)
    def use_map(selection: Selection, sent: dict[str, Any]) -> dict[str, Any]:
        upload = Upload.model_validate(sent).model_dump() if "token" in sent else None
        return selection.dump(map=upload)

    @on_press(app, ids.grouped_example(ALL))
    def open_example(*_: object) -> dict[str, Any]:
        return Selection.of_example(GROUPED_EXAMPLE).dump()

    in_browser: list[tuple[Any, ...]] = [
        (
            "search",
            Output(ids.REGION_TABLE, "dashGridOptions"),
            Input(ids.REGION_SEARCH, "value"),
            State(ids.REGION_TABLE, "dashGridOptions"),
        ),
        (
            "slide",
            Output(ids.MAP, "figure"),
            Input(ids.MAP_SLIDER, "value"),
            State(ids.MAP_FRAMES, "data"),
            State(ids.MAP, "figure"),
        ),
        ("openPlace", Input(ids.MAP, "clickData"), State(ids.MAP_FRAMES, "data")),
        ("openRow", Input(ids.HEAT_MAP, "clickData"), State(ids.HEAT_MAP, "figure")),
    ]
    for name, *wires in in_browser:
        app.clientside_callback(  # type: ignore[no-untyped-call]
            ClientsideFunction("regions", name), *wires, prevent_initial_call=True
        )
