"""What is shown in place of a page."""

from collections.abc import Sequence

from dash import dcc, html
from dash.development.base_component import Component

from tocsin_app.analysis import Analysis
from tocsin_app.components import icon
from tocsin_app.panel.fields import as_labelled


def problems(analysis: Analysis) -> Component:
    if analysis.counts is not None:
        advice = "The file was read. Change the periods or the settings, or use another file."
        return failure("These counts cannot be monitored as set", analysis.problems, advice)
    advice = "Tocsin needs a column of dates and a column of counts, as in the template file."
    if analysis.columns:
        advice = "Correct the file and upload it again, or choose other columns under Data."
    return failure("The file could not be read", analysis.problems, advice)


def failure(title: str, reasons: Sequence[str], advice: str = "") -> Component:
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
    way_back = html.P(dcc.Link("Go to the monitor", href="/"))
    return html.Div([html.H1("There is no such page"), way_back], className="page-head")
