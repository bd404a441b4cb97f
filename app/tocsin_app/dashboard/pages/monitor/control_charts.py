"""The Monitor page's control charts, each with the promise that its threshold keeps."""

from dash import html
from dash.development.base_component import Component

import tocsin
from tocsin.periods import Frequency
from tocsin.wording import counted, run_length
from tocsin_app.dashboard.analysis.result import Dataset
from tocsin_app.dashboard.pages.monitor import chart_figures
from tocsin_app.dashboard.widgets import components as ui
from tocsin_app.reports.formatting import decimal, percent, period


def card(result: tocsin.Result, dataset: Dataset) -> Component:
    settings = result.settings
    explanation = (
        "Each adds up the evidence of a rise, and alarms (▲) when the sum passes its dashed "
        "threshold h. "
    )
    if settings.warning_run:
        explanation += (
            "Above the dotted limit it warns (◇), and "
            f"{counted(settings.warning_run, result.frequency.unit)} there in a row also alarm. "
        )
    explanation += (
        "The allowance k is taken off the sum at every step. Delay is the mean time "
        f"to catch a lasting rise of {settings.rise:g}%."
    )
    if result.refits:
        since = period(result.refits[-1], result.frequency)
        explanation += f" The figures are those in force since the refit of {since}."
    panels = [_chart(result, dataset, run) for run in chart_figures.lead_first(result)]
    return ui.card("Control charts", explanation, html.Div(panels, className="charts"))


def _if_independent(design: tocsin.Design, frequency: Frequency, *, is_lead: bool) -> str:
    """What ignoring the correlation would do and, for the lead chart, the price of honesty."""
    if (naive := design.if_independent) is None:
        return ""
    assuming = f"Assuming independent {frequency.units}"
    if naive.h >= design.h:
        return f"{assuming} would not lower this threshold."
    effect = (
        f"{assuming} (h = {decimal(naive.h)}), it would false-alarm every "
        f"{run_length(naive.arl0, frequency)}."
    )
    if not is_lead:
        return effect
    cost = round(round(design.delay, 1) - round(naive.delay, 1), 1)  # of the delays as shown
    price = f"{counted(cost, frequency.unit)} of" if cost > 0 else "almost no"
    return f"{effect} The honest threshold costs {price} delay."


def _chart(result: tocsin.Result, dataset: Dataset, run: tocsin.ChartRun) -> Component:
    chart, design, is_lead = run.chart, run.designs[-1], run is result.lead
    title: list[Component | str] = [html.Span(chart.code, className="code"), chart.name]
    if is_lead:
        title.append(html.Span("Lead chart", className="badge"))
    figure = chart_figures.control_chart(result, run, height=220 if is_lead else 180)
    promise = run_length(design.arl0, result.frequency)
    if design.arl0_error >= 0.0005:
        promise += f" ± {design.arl0_error:.1%}"
    figures = [
        ("Alarms", f"{int(run.alarms.sum()):,}"),
        ("k", decimal(design.k)),
        ("h", decimal(design.h)),
        ("False alarm every", promise),
        ("Delay", run_length(design.delay, result.frequency)),
    ]
    if not chart.tunable and design.k == 0:
        del figures[1]
    if run.rises is not None and run.alarms.any():
        last = int(run.alarms.nonzero()[0][-1])
        start = period(result.periods["date"].iloc[run.onsets[last]].date(), result.frequency)
        figures.append(("Rise at the last alarm", f"{percent(run.rises[last])} since {start}"))
    comparison = _if_independent(design, result.frequency, is_lead=is_lead)
    if comparison and is_lead and design.arl0_error >= 0.0005:
        comparison += " ± is the standard error of the simulation."
    return html.Article(
        [
            html.H3(title),
            html.P(chart.help, className="help"),
            ui.graph(figure, dataset, f"chart-{chart.code}", f"{chart.name} chart"),
            ui.facts(figures, "inline-facts"),
            html.P(comparison or None, className="if-independent"),
        ],
        className="chart chart-lead" if is_lead else "chart",
    )
