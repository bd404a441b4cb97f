"""Which places, ages or other values carry an episode's excess."""

from dataclasses import replace

from dash import html
from dash.development.base_component import Component

import tocsin
from tocsin.wording import listed, quoted
from tocsin_app.dashboard.page import View
from tocsin_app.dashboard.sections import choices
from tocsin_app.dashboard.widgets import components as ui
from tocsin_app.reports import carriers
from tocsin_app.reports.formatting import period_span

LATEST = "latest"
_UNFOLDED = 3  # columns


def card(view: View, result: tocsin.Result) -> Component | None:
    if not result.episodes:
        return None
    *earlier, latest = result.episodes
    episodes = {LATEST: latest} | {str(each.onset): each for each in reversed(earlier)}
    key = view.choices["carriers"] if view.choices["carriers"] in episodes else LATEST
    found = carriers.of_episode(view.analysis.counts, result, episodes[key])
    if found is None:
        return None
    names = {
        name: period_span(each.onset, each.end, result.frequency) for name, each in episodes.items()
    }
    shown = replace(view, choices={"carriers": key})
    chooser = choices.select(shown, "carriers", "Episode to break down", names)
    panels = carriers.panels(found)
    simulated = " Simulated data." * view.analysis.dataset.simulated
    card = ui.card(
        "What carries the excess",
        f"Shares of the excess of {names[key]}, against those of ordinary times.{simulated}",
        html.P(f"{found.headline}.", className="carriers-answer"),
        _key(panels) if panels else None,
        *_panels(panels),
        html.P(" ".join(carriers.notes(found)), className="help"),
        actions=[choices.bar(chooser)] if earlier else [],
    )
    return html.Div(card, className="carriers")


def _key(panels: dict[str, list[carriers.Row]]) -> Component:
    entries = [("share-bar", "Share of the excess"), ("share-mark", "Usual share")]
    if any(row.concentrated for rows in panels.values() for row in rows):
        entries.append(("share-bar concentrated", "▲ More than chance gives"))
    items = [html.Span([html.I(className=look), words]) for look, words in entries]
    return html.P(items, className="carriers-key help")


def _panels(panels: dict[str, list[carriers.Row]]) -> list[Component]:
    tables = [_panel(*each) for each in panels.items()]
    shown: list[Component] = [html.Div(tables[:_UNFOLDED], className="carriers-panels")]
    if folded := list(panels)[_UNFOLDED:]:
        more = html.Div(tables[_UNFOLDED:], className="carriers-panels")
        title = f"By {listed(list(map(quoted, folded)))}"
        shown.append(html.Details([html.Summary(title), more], className="fold"))
    return shown


def _panel(column: str, rows: list[carriers.Row]) -> Component:
    headings = [column, "Of the excess", "Usual", "Observed", "Expected"]
    return ui.table(f"The excess by {column}", headings, list(map(_row, rows)))


def _row(row: carriers.Row) -> Component:
    flag = html.Span("▲", role="img", **ui.aria(label="More than chance gives:"))
    bar = html.I(className="share-bar", style={"width": f"{row.bar}%"})
    mark = html.I(className="share-mark", style={"left": f"{row.mark}%"})
    figure = [
        html.Span([bar, mark], className="share-track"),
        html.Span([flag if row.concentrated else None, row.of_excess], className="share-number"),
    ]
    return ui.row(
        row.value,
        html.Span(figure, className="share"),
        row.usual,
        row.observed,
        row.expected,
        className="concentrated" if row.concentrated else "",
    )
