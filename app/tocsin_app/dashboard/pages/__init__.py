"""The pages. Each is a module, and a line in `PAGES`."""

from dataclasses import replace

from dash import dcc, html
from dash.development.base_component import Component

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
from tocsin_app.dashboard.sections import messages, region_heading, tools

__all__ = ["DATA", "MONITOR", "OVERVIEW", "PAGES", "REGIONS", "Page", "find", "render"]


DATA, MONITOR, REGIONS = data.PAGE, monitor.PAGE, regions.PAGE
OVERVIEW = overview.PAGE  # of the store, where `PAGES` are of one analysis
PAGES = tuple(
    each.PAGE for each in (monitor, regions, data, baseline, design, backtest, proportions, classic)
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
    elif analysis.total and page not in (DATA, REGIONS):
        heading = _heading(replace(dataset, description=region_heading.OF_TOTAL))
    if not page.can_show(analysis):
        return [
            heading,
            messages.no_total() if page.lacks_total(analysis) else messages.problems(analysis),
        ]
    if view is None and page.tasks:
        return [heading]
    view = view or View(analysis, page.choices(analysis, {}), {})
    drawn = dcc.Store(id=ids.drawn_choices(), data={"path": page.path, "choices": view.choices})
    credit = html.P(f"Source: {dataset.credit}", className="help") if dataset.credit else None
    body = page.render(view)
    if page is MONITOR or (page is REGIONS and analysis.regions is not None):
        heading = tools.beside(heading, analysis)
    # saved.css hides whatever would change a saved monitor's settings.
    marker = html.Div(className="is-saved", hidden=True) if analysis.record else None
    return [heading, *body, credit, drawn, marker]


def _heading(dataset: Dataset) -> Component:
    description = html.P(dataset.description, className="help") if dataset.description else None
    return html.Div([html.H1(dataset.title), description], className="page-head")
