"""The pages. Each is a module with a `render` function, and a line in `PAGES`."""

from collections.abc import Callable
from dataclasses import dataclass

from dash import html
from dash.development.base_component import Component

import tocsin
from tocsin_app.analysis import Analysis, Dataset
from tocsin_app.pages import baseline, messages, monitor


@dataclass(frozen=True)
class Page:
    path: str
    title: str
    render: Callable[[tocsin.Result, Dataset], list[Component | None]]


PAGES = (
    Page("/", "Monitor", monitor.render),
    Page("/baseline", "Baseline", baseline.render),
)


def find(path: str) -> Page | None:
    return next((page for page in PAGES if page.path.rstrip("/") == path.rstrip("/")), None)


def render(page: Page | None, analysis: Analysis) -> list[Component | None]:
    """The page under the name of its data, or what stands in its way."""
    if page is None:
        return [messages.not_found()]
    dataset = analysis.dataset
    if analysis.result is None:
        return [_heading(dataset), messages.problems(analysis)]
    credit = html.P(f"Source: {dataset.credit}", className="help") if dataset.credit else None
    return [_heading(dataset), *page.render(analysis.result, dataset), credit]


def _heading(dataset: Dataset) -> Component:
    description = html.P(dataset.description, className="help") if dataset.description else None
    return html.Div([html.H1(dataset.title), description], className="page-head")
