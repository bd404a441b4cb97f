"""Which pages the current user may see of a selection, and the links to them."""

from dash import dcc, html
from dash.development.base_component import Component

from tocsin_app import access
from tocsin_app.analysis.selection import Saved, Selection
from tocsin_app.dashboard.components import aria, data
from tocsin_app.pages import OVERVIEW, PAGES, Page

# The store, this analysis, trials of its settings, and other methods.
_GROUP_STARTS = ("Monitor", "Design", "Proportions")


def may_see(page: Page | None, selection: Selection) -> bool:
    if page is OVERVIEW:
        return access.allowed("view")
    if not isinstance(selection.source, Saved):
        return access.allowed("analyse")
    only_shows = page is None or not (page.tasks or page.needs == "nothing")
    return access.allowed("view") and (only_shows or access.allowed("analyse"))


def links(current: Page | None, selection: Selection) -> list[Component]:
    shown = [page for page in (OVERVIEW, *PAGES) if may_see(page, selection)]
    return [
        dcc.Link(
            html.Span(
                page.title,
                **aria(current="page" if page is current else "false"),
                **data(needs=page.needs),
            ),
            href=access.link(page.path),
            className="opens-group" if position and page.title in _GROUP_STARTS else "",
        )
        for position, page in enumerate(shown)
    ]
