"""Wires the panel's controls to the selection."""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any

from dash import ALL, ClientsideFunction, Dash, Input, Output, State, ctx, no_update
from dash.exceptions import PreventUpdate

import tocsin
from tocsin_app.dashboard import ids
from tocsin_app.dashboard.analysis.selection import Selection, Upload
from tocsin_app.dashboard.panel import form
from tocsin_app.dashboard.widgets import exclusions, notes, overrules
from tocsin_app.dashboard.widgets.edits import SELECTION, SELECTION_OUT, on_change, on_press
from tocsin_app.examples import EXAMPLES


def register(app: Dash) -> None:
    exclusions.register(app)
    overrules.register(app)
    notes.register(app)

    @on_change(app, ids.source(ALL), "value")
    def choose_example(selection: Selection, chosen: list[str]) -> dict[str, Any]:
        if not chosen or chosen[0] not in EXAMPLES or chosen[0] == selection.source:
            raise PreventUpdate
        return Selection.of_example(chosen[0]).dump()

    @on_change(app, ids.UPLOADED)
    def use_upload(selection: Selection, sent: dict[str, Any]) -> dict[str, Any]:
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

    presets: dict[str, Mapping[str, Any]] = {
        ids.PAPER_PRESET: tocsin.PAPER_PRESET,
        ids.RARE_PRESET: tocsin.RARE_EVENTS_PRESET,
        ids.DEFAULT_PRESET: {},
    }
    for button in presets:
        on_press(app, button)(lambda chosen, id: form.with_preset(chosen, presets[id]))

    @app.callback(
        SELECTION_OUT,
        Output(ids.FORM_VALUES, "data"),
        Output(ids.FORM_PROBLEM, "children"),
        Input(ids.control(ALL, ALL), "value"),
        State(ids.FORM_KEY, "data"),
        State(ids.FORM_VALUES, "data"),
        SELECTION,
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
