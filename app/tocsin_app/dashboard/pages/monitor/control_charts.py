"""The Monitor page's control charts, and the promise that each threshold keeps."""

from dash import html
from dash.development.base_component import Component

import tocsin
from tocsin.wording import counted, number, run_length
from tocsin_app.dashboard.analysis.result import Dataset
from tocsin_app.dashboard.figures.timeline import Window
from tocsin_app.dashboard.pages.monitor import chart_figures
from tocsin_app.dashboard.widgets import components as ui
from tocsin_app.reports.formatting import MISSING, decimal, percent, period


def card(result: tocsin.Result, dataset: Dataset, window: Window) -> Component:
    explanation = (
        "Each adds up the evidence of a rise, and alarms (▲) when it passes its dashed threshold."
    )
    if run := result.settings.warning_run:
        explanation += (
            " Above the dotted limit it warns (◇), and "
            f"{counted(run, result.frequency.unit)} there in a row also alarm."
        )
    if len(result.charts) > 1:
        explanation += (
            " The lead chart sets the status. The others are second opinions: acting on any one "
            "of them would bring more false alarms."
        )
    runs = sorted(result.charts.values(), key=lambda run: run is not result.lead)
    panels = html.Div([_chart(result, dataset, run, window) for run in runs], className="charts")
    return ui.card("Control charts", explanation, panels, _designs(result, runs))


def _chart(
    result: tocsin.Result, dataset: Dataset, run: tocsin.ChartRun, window: Window
) -> Component:
    chart, is_lead = run.chart, run is result.lead
    title: list[Component | str] = [html.Span(chart.code, className="code"), chart.name]
    if is_lead:
        title.append(html.Span("Lead chart", className="badge"))
    found = f"h = {decimal(run.designs[-1].h)}, {counted(int(run.alarms.sum()), 'alarm')} in all"
    if run.rises is not None and run.alarms.any():
        last = int(run.alarms.nonzero()[0][-1])
        start = period(result.periods["date"].iloc[run.onsets[last]].date(), result.frequency)
        found += f". Rise at the last alarm: {percent(run.rises[last])} since {start}"
    figure = chart_figures.control_chart(result, run, window)
    return html.Article(
        [
            html.H3(title),
            html.P(found, className="help"),
            ui.graph(figure, dataset, f"chart-{chart.code}", f"{chart.name} chart"),
        ],
        className="chart chart-lead" if is_lead else "chart",
    )


def _designs(result: tocsin.Result, runs: list[tocsin.ChartRun]) -> Component:
    frequency, glm = result.frequency, result.baselines[-1].glm
    explanation = (
        "The allowance k is taken off the sum at every step, and h is the threshold. Delay is the "
        f"mean time to catch a lasting rise of {result.settings.rise:g}%, and ± a simulation's "
        "standard error. "
    )
    if glm.variance_ratio:
        explanation += f"The variance is {number(glm.variance_ratio)} times the mean."
    else:
        explanation += f"The dispersion φ is {decimal(glm.phi).replace(MISSING, '∞')}."
    if result.refits:
        explanation += f" These hold since the refit of {period(result.refits[-1], frequency)}."
    headings = ["Chart", "k", "h", "False alarm every", "Delay"]
    headings += [f"h for independent {frequency.units}", "Its false alarm every"]
    return html.Details(
        [
            html.Summary("k, h, φ and what each chart promises"),
            html.P(explanation, className="help"),
            ui.table("Designs", headings, [_design(run, frequency) for run in runs]),
            *(
                html.P([html.B(f"{run.chart.code}: "), run.chart.help], className="help")
                for run in runs
            ),
        ],
        className="fold designs",
    )


def _design(run: tocsin.ChartRun, frequency: tocsin.Frequency) -> Component:
    design = run.designs[-1]
    promise, naive = run_length(design.arl0, frequency), design.if_independent
    if design.arl0_error >= 0.0005:
        promise += f" ± {design.arl0_error:.1%}"
    return ui.row(
        run.chart.name,
        decimal(design.k if run.chart.tunable or design.k else None),
        decimal(design.h),
        promise,
        run_length(design.delay, frequency),
        decimal(naive.h if naive else None),
        run_length(naive.arl0, frequency) if naive else MISSING,
    )
