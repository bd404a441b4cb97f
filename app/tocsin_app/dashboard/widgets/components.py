"""Small pieces that every page uses. Their looks are in assets/."""

from collections.abc import Iterable, Sequence
from typing import Any

from dash import dcc, html
from dash.development.base_component import Component

from tocsin_app.dashboard import ids
from tocsin_app.dashboard.analysis.result import Dataset, file_stem
from tocsin_app.dashboard.figures.style import Figure, mark_simulated

MARK_ICONS = {
    "alarm": "alarm",
    "warning": "warning",
    "elevated": "up",
    "too-low": "down",
    "cannot-tell": "question",
    "unassessed": "question",
    "skipped": "info",
    "stale": "clock",
    "found": "alarm",  # past episodes
    "usual": "check",
    "quiet": "info",  # no alarm, of a chart that is not assessed
}


def aria(**attributes: str) -> dict[str, Any]:
    return {f"aria-{name}": value for name, value in attributes.items()}


def data(**attributes: object) -> dict[str, Any]:
    return {f"data-{name}": str(value) for name, value in attributes.items()}


def icon(name: str) -> Component:
    return html.Span(className=f"icon icon-{name}", **aria(hidden="true"))


def button(label: str, *, symbol: str | None = None, **properties: Any) -> Component:
    return html.Button([icon(symbol) if symbol else None, label], className="button", **properties)


def download_button(label: str, table: str) -> Component:
    """Downloads one of `exports.TABLES`."""
    return button(label, symbol="download", id=ids.export(table))


def card(
    title: str, explanation: str, *body: Component | None, actions: Sequence[Component] = ()
) -> Component:
    heading = html.Div([html.H2(title), html.P(explanation, className="help")])
    head = html.Div([heading, html.Div(actions, className="actions")], className="card-head")
    return html.Section([head, *body], className="card")


def facts(pairs: Iterable[tuple[str, str]], class_name: str = "facts") -> Component:
    items = [html.Div([html.Dt(name), html.Dd(value)]) for name, value in pairs]
    return html.Dl(items, className=class_name)


def status(
    mark: str, words: Sequence[Component | None], figures: Sequence[tuple[str, str]] = ()
) -> Component:
    """The answer at the top of a page. `mark` is a key of `MARK_ICONS`."""
    return html.Section(
        [
            html.Div(icon(MARK_ICONS[mark]), className="status-mark"),
            html.Div(words, className="status-words", role="status"),
            facts(figures, "figures") if figures else None,
        ],
        className=f"status status-{mark}",
    )


def row(*cells: Component | str, **properties: Any) -> Component:
    first, *others = cells
    return html.Tr([html.Th(first, scope="row"), *map(html.Td, others)], **properties)


def table(name: str, headings: Sequence[Component | str], rows: Sequence[Component]) -> Component:
    """A table that scrolls, by keyboard too, where it does not fit."""
    head = html.Thead(html.Tr([html.Th(heading, scope="col") for heading in headings]))
    return html.Div(
        html.Table([head, html.Tbody(rows)]),
        className="table",
        role="region",
        tabIndex=0,
        **aria(label=name),
    )


def zoom(window: tuple[str, str]) -> dict[str, Any]:
    """Attributes that make timeline.js show a stretch of time when the element is clicked."""
    return data(start=window[0], end=window[1])


def graph(
    figure: Figure,
    dataset: Dataset,
    name: str,
    description: str,
    *,
    linked: bool = True,
    **properties: Any,
) -> Component:
    """The only way a figure reaches a page, so that none can offer to send data elsewhere.

    A time axis that is `linked` zooms with the page's others.
    """
    config: Any = {
        "showSendToCloud": False,
        "displaylogo": False,
        "modeBarButtons": [["toImage"]],
        "toImageButtonOptions": {"filename": file_stem(dataset, name), "scale": 2},
        "doubleClick": "reset",
        "topojsonURL": "assets/maps/",  # an empty world, which Plotly would ask a CDN for
        "showTips": False,
        "showAxisRangeEntryBoxes": False,
    }
    is_timeline = linked and figure["layout"].get("xaxis", {}).get("type") == "date"
    return html.Figure(
        dcc.Graph(
            figure=mark_simulated(figure) if dataset.simulated else figure,
            config=config,
            responsive=True,
            style={"height": figure["layout"]["height"]},
            **properties,
        ),
        className="graph timeline" if is_timeline else "graph",
        **aria(label=description),
        **data(figure=name),
    )
