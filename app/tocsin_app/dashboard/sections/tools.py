"""Beside a page's heading: save the analysis, and take it away as a report."""

from dash import html
from dash.development.base_component import Component

from tocsin_app.dashboard import access, ids
from tocsin_app.dashboard.analysis.result import Analysis
from tocsin_app.dashboard.sections import forms
from tocsin_app.dashboard.widgets import components as ui


def beside(heading: Component, analysis: Analysis) -> Component:
    tools = [
        ui.button("Report (HTML)", symbol="download", id=ids.report("html")),
        ui.button("Workbook (Excel)", symbol="download", id=ids.report("xlsx")),
    ]
    if analysis.record is None and access.allowed("edit"):
        tools.append(_save(analysis))
    return html.Div([heading, html.Div(tools, className="actions")], className="with-tools")


def _save(analysis: Analysis) -> Component:
    explanation = (
        "Keeps the counts, settings, baseline and thresholds on this server, for everyone who may "
        "see its monitors. Monitoring runs to the last count, and on as you add more."
    )
    name = analysis.dataset.title.removesuffix(".csv")
    form = forms.form(
        "POST",
        "/api/monitors",
        forms.text("name", "Name of the monitor", name),
        ui.button("Save"),
        takes="selection",
    )
    return html.Details(
        [
            html.Summary([ui.icon("bell"), "Save as a monitor"], className="button"),
            html.Div([html.P(explanation, className="help"), form], className="card"),
        ],
        className="save",
    )
