"""Which pages the user may see, the links to them, and opening a monitor or a region."""

from typing import Any

from dash import (
    ClientsideFunction,
    Dash,
    Input,
    Output,
    State,
    dcc,
    html,
    no_update,
)
from dash.development.base_component import Component

from tocsin_app.dashboard import access, ids, pages
from tocsin_app.dashboard.analysis.analyses import Analyses
from tocsin_app.dashboard.analysis.selection import REGIONS_PATH, Saved, Selection
from tocsin_app.dashboard.pages import OVERVIEW, PAGES, Page
from tocsin_app.dashboard.widgets.components import aria, data
from tocsin_app.dashboard.widgets.edits import SELECTION, SELECTION_OUT
from tocsin_app.monitors import Monitors

_TABS = ("Overview", "Monitor", "Regions", "Data")  # the statisticians' tools share a menu


def may_see(page: Page | None, selection: Selection) -> bool:
    if page is OVERVIEW:
        return access.allowed("view")
    if not isinstance(selection.source, Saved):
        return access.allowed("analyse")
    only_shows = page is None or not (page.tasks or page.needs == "nothing")
    return access.allowed("view") and (only_shows or access.allowed("analyse"))


def links(current: Page | None, selection: Selection) -> list[Component]:
    shown = [page for page in (OVERVIEW, *PAGES) if may_see(page, selection)]
    tabs = [_link(page, current) for page in shown if page.title in _TABS]
    tools = [_link(page, current) for page in shown if page.title not in _TABS]
    which = html.Small(f": {current.title}") if current and current.title not in _TABS else None
    menu = html.Details([html.Summary(["Tools", which]), html.Div(tools)], className="menu")
    return [*tabs, menu] if tools else tabs


def _link(page: Page, current: Page | None) -> Component:
    state = aria(current="page" if page is current else "false") | data(needs=page.needs)
    return dcc.Link(html.Span(page.title, **state), href=access.link(page.path))


def register(app: Dash, analyses: Analyses) -> None:
    app.clientside_callback(  # type: ignore[no-untyped-call]
        ClientsideFunction("address", "update"),
        Input(ids.NAVIGATION, "children"),
        SELECTION,
        State(ids.URL, "pathname"),
    )

    @app.callback(
        SELECTION_OUT,
        Output(ids.URL, "pathname", allow_duplicate=True),
        Input(ids.SAVED_EVENT, "data"),
        SELECTION,
        prevent_initial_call=True,
    )
    def follow(event: dict[str, Any], stored: object) -> tuple[Any, Any]:
        access.require("view")
        selection = Selection.load(stored)
        if event.get("deleted"):
            return Selection.of_example().dump(), access.link(pages.OVERVIEW.path)
        if (name := event.get("open")) is None:
            return selection.dump(revision=selection.revision + 1), no_update
        listed = Monitors(analyses.database).overview()
        grouped = any(each.name == name and each.series > 1 for each in listed)
        series = str(event.get("series") or "") or None
        opened = Selection(
            source=Saved(monitor=name), region=series, revision=selection.revision + 1
        )
        return opened.dump(), access.link(REGIONS_PATH if grouped and not series else "/")

    @app.callback(
        SELECTION_OUT,
        Output(ids.URL, "pathname", allow_duplicate=True),
        Input(ids.REGION, "data"),
        SELECTION,
        State(ids.URL, "pathname"),
        prevent_initial_call=True,
    )
    def open_region(clicked: dict[str, Any], stored: object, path: str) -> tuple[Any, Any]:
        page = pages.find(access.local_path(path))
        selection = Selection.load(stored).dump(region=str(clicked["name"]))
        return selection, no_update if page and page.by_region else access.link("/")
