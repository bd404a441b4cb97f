"""The Data page: what was understood of the file, and the means to change it."""

from dataclasses import replace

import pandas as pd
from dash import dcc, html
from dash.development.base_component import Component

import tocsin
from tocsin.delays.lateness import Lateness
from tocsin.studies.past_nowcasts import WINDOW
from tocsin.system.curve import incomplete_tail
from tocsin.wording import quoted
from tocsin_app.dashboard import access
from tocsin_app.dashboard.analysis.result import Analysis, has_no_total
from tocsin_app.dashboard.page import Body, Page, View
from tocsin_app.dashboard.pages.data import callbacks, controls, late
from tocsin_app.dashboard.pages.data.figures import as_read
from tocsin_app.dashboard.sections import messages
from tocsin_app.dashboard.widgets import components as ui
from tocsin_app.dashboard.widgets import notes
from tocsin_app.reports import preview
from tocsin_app.reports.formatting import decimal, period

FIRST_ROWS = 6


def render(view: View) -> Body:
    analysis = view.analysis
    body: Body = [messages.problems(analysis, on_data_page=True)] if analysis.problems else []
    if (counts := analysis.counts) is not None:
        body += _of_counts(analysis, counts)
    if analysis.reading is not None:
        body.append(controls.card(analysis.decisions, analysis.reading))
    return body


def _of_counts(analysis: Analysis, counts: tocsin.Counts) -> Body:
    drawn = _drawn(analysis, counts)
    whole = drawn.combined() if counts.arrivals else counts
    if (lateness := Lateness.of(whole)) is None:
        return [_understood(analysis, counts), notes.listing(counts.notes)]
    tail = incomplete_tail(tocsin.nowcast(whole).to_frame(), lateness)
    nowcast = tocsin.nowcast(whole, window=WINDOW[counts.frequency])
    headline = f"{nowcast.headline}." if lateness.estimate else ""
    return [
        _understood(analysis, counts, tail, headline),
        *late.cards(analysis, whole, lateness),
        notes.listing(nowcast.notes),
    ]


def _alone(analysis: Analysis) -> str:
    """Of unlike groups, which are never added up: the one that is drawn. Otherwise ""."""
    if analysis.counts is None or not has_no_total(analysis):
        return ""
    groups = analysis.counts.groups
    return analysis.region if analysis.region in groups else groups[0]


def _drawn(analysis: Analysis, counts: tocsin.Counts) -> tocsin.Counts:
    if not (name := _alone(analysis)):
        return counts
    return replace(counts, apart=tuple(each for each in counts.groups if each != name))


def _understood(
    analysis: Analysis, counts: tocsin.Counts, tail: pd.DataFrame | None = None, nowcast: str = ""
) -> Component:
    explanation = "Check the period and the total against your source."
    extent = preview.extent(counts, analysis.noun)
    if name := _alone(analysis):
        explanation = (
            "Check the period and the groups against your source. They are unlike things, so the "
            f"charts are of {quoted(name)} alone."
        )
        extent = [fact for fact in extent if fact[0] != "Total"]
    elif counts.groups:
        explanation += " The chart adds up the groups' known counts"
        explanation += ", but not those that overlap." if counts.apart else "."
    if counts.reading.layout == "cases":
        explanation += " Only the counts are kept: the file was deleted once it was read."
    actions = [ui.download_button("Counts (CSV)", "counts")]
    if nowcast:
        actions.append(ui.download_button("Nowcast (CSV)", "nowcast"))
    if counts.groups and not analysis.problems:
        actions.append(
            dcc.Link(
                "Monitor these groups", href=access.link("/regions"), className="button primary"
            )
        )
    elif analysis.result is not None:
        actions.append(
            dcc.Link("Monitor these counts", href=access.link("/"), className="button primary")
        )
    understood = ui.facts(preview.understood(counts), "understood")
    figure = as_read(_drawn(analysis, counts), analysis.noun, tail)
    return ui.card(
        "The saved counts" if analysis.record else "What was understood",
        explanation,
        ui.facts(extent, "figures measures extent"),
        ui.graph(figure, analysis.dataset, "as-read", "The counts as read"),
        html.P(nowcast, className="help") if nowcast else None,
        html.Div(
            [None if analysis.record else understood, _first_rows(counts)],
            className="pair preview",
        ),
        actions=actions,
    )


def _first_rows(counts: tocsin.Counts) -> Component:
    frame = counts.frame[:FIRST_ROWS]
    columns = {
        f"First {counts.frequency.units}": [period(day, counts.frequency) for day in frame["date"]],
        "Group": list(map(str, frame["group"])) if counts.groups else [],
        "Count": [decimal(n, 0) if n >= 0 else "Unknown" for n in frame["count"]],
        "Population": [decimal(n, 0) for n in frame.get("population", [])],
    }
    shown = {heading: cells for heading, cells in columns.items() if cells}
    rows = [ui.row(*cells) for cells in zip(*shown.values(), strict=True)]
    return ui.table("The first rows of the counts", list(shown), rows)


PAGE = Page("/data", "Data", render, needs="dataset", register=callbacks.register)
