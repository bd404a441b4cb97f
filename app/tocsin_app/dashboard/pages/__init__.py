"""The pages. Each is a module, and a line in `PAGES`."""

from collections.abc import Callable
from dataclasses import replace

from dash import dcc, html
from dash.development.base_component import Component

import tocsin
from tocsin_app.dashboard import ids
from tocsin_app.dashboard.analysis.result import Analysis, Dataset
from tocsin_app.dashboard.page import Body, Page, View
from tocsin_app.dashboard.pages import (
    backtest,
    baseline,
    classic,
    data,
    design,
    monitor,
    overview,
    proportions,
    regions,
)
from tocsin_app.dashboard.sections import messages, method, record, region_heading, tools

__all__ = ["DATA", "OVERVIEW", "PAGES", "Page", "find", "render"]


def _of_result(draw: Callable[[tocsin.Result, Dataset], Body]) -> Callable[[View], Body]:
    def from_view(view: View) -> Body:
        assert view.analysis.result is not None
        return draw(view.analysis.result, view.analysis.dataset)

    return from_view


DATA = data.PAGE
OVERVIEW = overview.PAGE  # of the store, where `PAGES` are of one analysis
PAGES = (
    Page("/", "Monitor", _of_result(monitor.render), by_region=True),
    regions.PAGE,
    DATA,
    baseline.PAGE,
    design.PAGE,
    backtest.PAGE,
    proportions.PAGE,
    classic.PAGE,
)


def find(path: str) -> Page | None:
    """`path` is without the URL prefix."""
    known = (OVERVIEW, *PAGES)
    return next((page for page in known if page.path.rstrip("/") == path.rstrip("/")), None)


def render(page: Page | None, analysis: Analysis, view: View | None = None) -> Body:
    """The page under the name of its data, or what stands in its way.

    A page with tasks shows only its heading until there is a view of their outcomes.
    """
    if page is None:
        return [messages.not_found()]
    dataset = Dataset(page.title) if page.needs == "nothing" else analysis.dataset
    heading = _heading(dataset)
    if analysis.regions is not None and page.by_region:
        heading = region_heading.of_series(analysis)
    elif analysis.regions is not None and page not in (DATA, regions.PAGE):
        heading = _heading(replace(dataset, description=region_heading.OF_TOTAL))
    if not page.can_show(analysis):
        return [heading, messages.problems(analysis)]
    if view is None and page.tasks:
        return [heading]
    view = view or View(analysis, page.choices(analysis, {}), {})
    drawn = dcc.Store(id=ids.drawn_choices(), data={"path": page.path, "choices": view.choices})
    credit = html.P(f"Source: {dataset.credit}", className="help") if dataset.credit else None
    body = page.render(view)
    if (page is PAGES[0]) or (page is regions.PAGE and analysis.regions is not None):
        heading = tools.beside(heading, analysis)
        seen_first = 3 if page.by_region else 2  # up to the counts, or the table of series
        if page.by_region:
            body.insert(seen_first, method.held_level(analysis))
        if analysis.record is not None:
            routine, last = record.cards(analysis, analysis.region if page.by_region else "")
            body = [*body[:seen_first], *routine, *body[seen_first:], last]
    # saved.css hides whatever would change a saved monitor's settings.
    marker = html.Div(className="is-saved", hidden=True) if analysis.record else None
    return [heading, *body, credit, drawn, marker]


def _heading(dataset: Dataset) -> Component:
    description = html.P(dataset.description, className="help") if dataset.description else None
    return html.Div([html.H1(dataset.title), description], className="page-head")
