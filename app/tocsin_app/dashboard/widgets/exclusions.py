"""Leaves dates out of the baseline from a chart, and puts them back. exclude.js does the drag."""

import datetime as dt
from typing import Any

from dash import ALL, Dash, html
from dash.development.base_component import Component

import tocsin
from tocsin_app.dashboard import ids
from tocsin_app.dashboard.analysis.selection import Selection
from tocsin_app.dashboard.widgets import components as ui
from tocsin_app.dashboard.widgets.edits import on_change, on_press
from tocsin_app.reports.formatting import period_span

DRAGGED = "dragged-dates"


def button() -> Component:
    """Makes a drag on its card's chart choose dates, where it would zoom."""
    return ui.button("Leave dates out", **ui.aria(pressed="false"), **ui.data(exclude=DRAGGED))


def hint() -> Component:
    text = "Drag across the dates to leave out of the baseline. Esc cancels. To type them, see "
    return html.P(f"{text}Advanced, Baseline.", className="exclude-hint")


def listing(result: tocsin.Result) -> Component | None:
    items = []
    for start, end in dict.fromkeys(result.settings.exclude):
        name = period_span(start, end, result.frequency)
        undo = html.Button(
            "Put back",
            id=_put_back(str(start), str(end)),
            className="link",
            **ui.aria(label=f"Put back {name}"),
        )
        items.append(html.Li([f"Left out: {name}", undo]))
    return html.Ul(items, className="exclusions") if items else None


def with_range(selection: Selection, start: str, end: str) -> dict[str, Any]:
    """Ranges that overlap become one. Dates are ISO text, which sorts as time does."""
    merged: list[list[str]] = []
    for first, last in sorted([*map(list, selection.options.get("exclude", ())), [start, end]]):
        if merged and first <= merged[-1][1]:
            merged[-1][1] = max(merged[-1][1], last)
        else:
            merged.append([first, last])
    return _with_ranges(selection, merged)


def without_range(selection: Selection, start: str, end: str) -> dict[str, Any]:
    ranges = map(list, selection.options.get("exclude", ()))
    return _with_ranges(selection, [each for each in ranges if each != [start, end]])


def register(app: Dash) -> None:
    @on_change(app, DRAGGED)
    def leave_out(selection: Selection, dragged: dict[str, Any]) -> dict[str, Any]:
        start, end = (str(dt.date.fromisoformat(dragged[name])) for name in ("start", "end"))
        return with_range(selection, start, end)

    @on_press(app, _put_back(ALL, ALL))
    def put_back(selection: Selection, button: ids.Pattern) -> dict[str, Any]:
        return without_range(selection, button["put_back"], button["to"])


def _put_back(start: object, end: object) -> ids.Pattern:
    return {"put_back": start, "to": end}


def _with_ranges(selection: Selection, ranges: list[list[str]]) -> dict[str, Any]:
    options = selection.options | {"exclude": ranges}
    return selection.dump(options=options, revision=selection.revision + 1)
