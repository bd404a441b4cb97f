"""Wires the decisions to the selection."""

from collections.abc import Mapping
from typing import Any

from dash import ALL, Dash, Input, Output, State, ctx
from dash.exceptions import PreventUpdate

from tocsin_app.dashboard import ids
from tocsin_app.dashboard.analysis.selection import Selection
from tocsin_app.dashboard.pages.data import catalogue as names
from tocsin_app.dashboard.widgets.edits import SELECTION, SELECTION_OUT, on_change, on_press


def register(app: Dash) -> None:
    @app.callback(
        SELECTION_OUT,
        Output(ids.drawn_decisions(ALL), "data"),
        Input(ids.decision(ALL), "value"),
        State(ids.drawn_decisions(ALL), "data"),
        SELECTION,
        prevent_initial_call=True,
    )
    def decide(_values: object, drawn: list[dict[str, Any]], stored: object) -> tuple[Any, Any]:
        now = {control["id"]["decision"]: control.get("value") for control in ctx.inputs_list[0]}
        if not drawn or now == drawn[0]:
            raise PreventUpdate
        selection = Selection.load(stored)
        chosen = selection.reading
        for name, value in now.items():
            if value != drawn[0].get(name):
                chosen = edited(chosen, name, value)
        return selection.with_reading(chosen), [now]

    @on_press(app, ids.reset_decisions(ALL))
    def reset(selection: Selection, _: object) -> dict[str, Any]:
        return selection.with_reading({})

    @on_change(app, ids.POPULATION)
    def use_population(selection: Selection, yearly: object) -> dict[str, Any]:
        return selection.with_reading(selection.reading | {"population": yearly})


def edited(chosen: Mapping[str, Any], control: str, value: Any) -> dict[str, Any]:
    """The read options after one control has changed."""
    options, where = dict(chosen), chosen.get("where", {})
    if control in names.CHOICES:
        options[control] = {str(each): each for each in names.CHOICES[control][1]}.get(value)
    elif control in names.COLUMNS:
        options[control] = value or None
    elif control == "sheet":  # another sheet has other columns
        options = {name: each for name, each in chosen.items() if name in names.CHOICES}
        options |= {"sheet": _name(value), "layout": None}
    elif control == "reported":
        options[control] = _name(value)
    elif control == "population":
        special = {names.NO_POPULATION: False, names.GIVEN_POPULATION: chosen.get(control)}
        options[control] = special.get(value, _name(value))
    elif control == names.CONSTANT:
        options["population"] = value if isinstance(value, int | float) and value else None
    elif control == names.FILTERS:
        options["where"] = {column: where.get(column, []) for column in value} or None
    else:
        options["where"] = {
            column: value if names.filter_of(column) == control else kept
            for column, kept in where.items()
        } or None
    return {name: each for name, each in options.items() if each is not None}


def _name(value: str | None) -> str | None:
    prefix = names.named("")
    return value.removeprefix(prefix) if value and value.startswith(prefix) else None
