"""Buttons that overrule the method: take an abnormal era for normal, or accept a new level."""

import datetime as dt
from typing import Any

from dash import ALL, Dash, html
from dash.development.base_component import Component

import tocsin
from tocsin.system.eras import eras_of
from tocsin.wording import long_date
from tocsin_app.dashboard import ids
from tocsin_app.dashboard.analysis.selection import Selection
from tocsin_app.dashboard.widgets import components as ui
from tocsin_app.dashboard.widgets.edits import on_press
from tocsin_app.reports.formatting import period_span


def eras(result: tocsin.Result) -> Component | None:
    """The eras that were found, and what the user has overruled, each with its way back."""
    items = []
    for era in eras_of(result):
        name = period_span(era.start, era.end, result.frequency)
        what = f"Abnormally {'high' if era.high else 'low'}"
        if era.found_in:
            what += f" in {era.found_in}, whose model this series borrows"
        items.append(_item(what, name, "Treat as normal", _id("include", f"{era.start}:{era.end}")))
    explanation = html.P(
        "Abnormal eras are left out of the season and the usual variation.", className="help"
    )
    parts: list[Component] = [explanation] if items else []
    for start, end in dict.fromkeys(result.settings.include):
        name = period_span(start, end, result.frequency)
        items.append(
            _item("Treated as normal", name, "Undo", _id("include", f"{start}:{end}", False))
        )
    for day in result.settings.new_levels:
        items.append(
            _item("New level from", long_date(day), "Undo", _id("new_levels", str(day), False))
        )
    if not items:
        return None
    return html.Div([*parts, html.Ul(items, className="exclusions")], className="eras")


def accept_button(day: dt.date) -> Component:
    return ui.button(f"Accept a new level from {long_date(day)}", id=_id("new_levels", str(day)))


def overruled(selection: Selection, setting: str, text: str, *, add: bool) -> dict[str, Any]:
    value = text.split(":") if setting == "include" else text
    others = [each for each in selection.dump()["options"].get(setting, ()) if each != value]
    options = selection.options | {setting: sorted([*others, value]) if add else others}
    return selection.dump(options=options, revision=selection.revision + 1)


def register(app: Dash) -> None:
    @on_press(app, _id(ALL, ALL, ALL))
    def overrule(selection: Selection, button: ids.Pattern) -> dict[str, Any]:
        return overruled(selection, button["overrule"], button["dates"], add=button["add"])


def _item(what: str, name: str, action: str, id: ids.Pattern) -> Component:
    button = html.Button(action, id=id, className="link", **ui.aria(label=f"{action}: {name}"))
    return html.Li([f"{what}: {name}", button])


def _id(setting: object, dates: object, add: object = True) -> ids.Pattern:
    return {"overrule": setting, "dates": dates, "add": add}
