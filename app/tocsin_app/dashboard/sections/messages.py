"""What is shown in place of a page."""

from collections.abc import Sequence

from dash import dcc, html
from dash.development.base_component import Component

from tocsin_app.dashboard.access import link
from tocsin_app.dashboard.analysis.result import Analysis
from tocsin_app.dashboard.panel.fields import as_labelled
from tocsin_app.dashboard.widgets.components import button, data, icon


def problems(analysis: Analysis, *, on_data_page: bool = False) -> Component:
    if analysis.wanted is not None:
        again = button("Choose the file", symbol="upload", **data(replaces=analysis.wanted.token))
        return failure("The file is needed again", analysis.problems, again)
    if analysis.unopened:
        way_out = dcc.Link("Go to the overview", href=link("/overview"))
        return failure("This monitor cannot be opened", analysis.problems, way_out)
    to_regions = dcc.Link("Go to the Regions page", href=link("/regions"))
    if analysis.regions is not None:
        reason = analysis.regions.skipped[analysis.region]
        what = "The total" if analysis.region == analysis.total else "This series"
        others = html.Span([f"{analysis.regions.headline}. ", to_regions])
        return failure(f"{what} cannot be monitored", [reason], others)
    if analysis.counts is not None and analysis.counts.groups:
        change = html.Span(["Change the periods or the settings, or the map. ", to_regions])
        return failure("These counts cannot be monitored as set", analysis.problems, change)
    if analysis.counts is not None:
        advice = "The file was read. Change the periods or the settings, or use another file."
        return failure("These counts cannot be monitored as set", analysis.problems, advice)
    if analysis.reading is None:
        return failure("The file is not here", analysis.problems)
    where = "below" if on_data_page else dcc.Link("on the Data page", href=link("/data"))
    remedy = html.Span(["Change how it is read ", where, ", or correct it and upload it again."])
    return failure("The file could not be read as it is", analysis.problems, remedy)


def no_total() -> Component:
    reason = "This page studies one series, and these groups are unlike things with no total."
    where = dcc.Link("on the Data page", href=link("/data"))
    return failure("There is no total", [reason], html.Span(["Filter the rows ", where, "."]))


def failure(title: str, reasons: Sequence[str], advice: Component | str = "") -> Component:
    return html.Section(
        [
            html.H2([icon("info"), title]),
            html.Ul([html.Li(as_labelled(reason)) for reason in reasons]),
            html.P(advice, className="help"),
        ],
        className="card failure",
        role="alert",
    )


def not_found() -> Component:
    way_back = html.P(dcc.Link("Go to the monitor", href=link("/")))
    return html.Div([html.H1("There is no such page"), way_back], className="page-head")
