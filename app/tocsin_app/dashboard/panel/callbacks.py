"""Wires the panel's controls to the selection."""

from collections import defaultdict
from typing import Any

from dash import ALL, ClientsideFunction, Dash, Input, Output, State, ctx, no_update
from dash.exceptions import PreventUpdate

import tocsin
from tocsin_app.dashboard import ids
from tocsin_app.dashboard.analysis.selection import Selection, Upload
from tocsin_app.dashboard.panel import form
from tocsin_app.dashboard.widgets import exclusions, overrules
from tocsin_app.examples import EXAMPLES


def register(app: Dash) -> None:
    exclusions.register(app)
    overrules.register(app)
    selection_out = Output(ids.SELECTION, "data", allow_duplicate=True)
    selection_in = State(ids.SELECTION, "data")

    @app.callback(
        selection_out, Input(ids.source(ALL), "value"), selection_in, prevent_initial_call=True
    )
    def choose_example(chosen: list[str], stored: object) -> dict[str, Any]:
        if not chosen or chosen[0] not in EXAMPLES or chosen[0] == Selection.load(stored).source:
            raise PreventUpdate
        return Selection.of_example(chosen[0]).dump()

    @app.callback(
        selection_out, Input(ids.UPLOADED, "data"), selection_in, prevent_initial_call=True
    )
    def use_upload(sent: dict[str, Any], stored: object) -> dict[str, Any]:
        selection = Selection.load(stored)
        if "token" not in sent:  # it could not be sent again, so the page must ask for it
            return selection.dump(revision=selection.revision + 1)
        upload, before = Upload.model_validate(sent), selection.source
        if "replaces" in sent:
            if not isinstance(before, Upload) or before.token != sent["replaces"]:
                raise PreventUpdate  # the user has moved on meanwhile
            return selection.dump(source=upload.model_dump(), cancelled=selection.cancelled)
        return Selection(source=upload).dump()

    app.clientside_callback(  # type: ignore[no-untyped-call]
        ClientsideFunction("tocsin", "resend"), Input(ids.RESEND, "data"), prevent_initial_call=True
    )

    @app.callback(
        selection_out,
        Input(ids.PAPER_PRESET, "n_clicks"),
        Input(ids.DEFAULT_PRESET, "n_clicks"),
        selection_in,
        prevent_initial_call=True,
    )
    def apply_preset(_paper: int, _default: int, stored: object) -> dict[str, Any]:
        preset = tocsin.PAPER_PRESET if ctx.triggered_id == ids.PAPER_PRESET else {}
        return form.with_preset(Selection.load(stored), preset)

    @app.callback(
        selection_out,
        Input(ids.rare_preset(ALL), "n_clicks"),
        selection_in,
        prevent_initial_call=True,
    )
    def use_rare_events(clicks: list[int | None], stored: object) -> dict[str, Any]:
        if not ctx.triggered_id or not all(each["value"] for each in ctx.triggered):  # only drawn
            raise PreventUpdate
        preset = dict(tocsin.RARE_EVENTS_PRESET)
        if ctx.triggered_id["rare_preset"] == "weeks-or-months":
            del preset["model"]  # the logit model is of days
        return form.with_preset(Selection.load(stored), preset)

    @app.callback(
        selection_out,
        Output(ids.FORM_VALUES, "data"),
        Output(ids.FORM_PROBLEM, "children"),
        Input(ids.control(ALL, ALL), "value"),
        State(ids.FORM_KEY, "data"),
        State(ids.FORM_VALUES, "data"),
        selection_in,
        prevent_initial_call=True,
    )
    def edit(_values: object, key: str, seen: Any, stored: object) -> tuple[Any, Any, Any]:
        values: dict[str, dict[str, Any]] = defaultdict(dict)
        for control in ctx.inputs_list[0]:
            values[control["id"]["control"]][control["id"]["part"]] = control.get("value")
        now = {"key": key, "values": values}
        if seen is None or seen["key"] != key or seen == now:  # drawn, not edited
            return no_update, now, None
        try:
            return form.read(Selection.load(stored), values, seen["values"]), now, None
        except tocsin.InputError as error:
            return no_update, no_update, f"Not applied. {' '.join(error.problems)}"
