"""A curve's direction, as an arrow and words."""

from dash import html
from dash.development.base_component import Component

import tocsin
from tocsin.status.direction import signed_percent
from tocsin_app.dashboard.widgets import components as ui

ICONS = {"rising": "rising", "falling": "falling", "steady": "steady", "unknown": "question"}


def label(direction: str, words: str = "") -> Component:
    return html.Span(
        [ui.icon(ICONS[direction]), words or direction.capitalize()],
        className=f"direction is-{direction}",
    )


def sentence(status: tocsin.Status) -> Component:
    arrow = ui.icon(ICONS[status.direction])
    return html.P([arrow, status.trend], className=f"direction is-{status.direction}")


def cell(direction: str, growth: float | None) -> Component:
    pace = None if growth is None else html.Small(f"{signed_percent(growth)} a week")
    return html.Span([label(direction), pace], className="two-lines")
