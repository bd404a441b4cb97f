"""The Proportions page: has a rate moved from its usual level?"""

from dash import html
from dash.development.base_component import Component

import tocsin
from tocsin.proportions.result import arl_text
from tocsin.proportions.settings import percent
from tocsin.wording import number
from tocsin_app.dashboard.analysis.result import Dataset, TaskFailure
from tocsin_app.dashboard.page import Body, Page, View
from tocsin_app.dashboard.pages.proportions import calculator, figures, inputs
from tocsin_app.dashboard.sections.messages import failure
from tocsin_app.dashboard.widgets import components as ui
from tocsin_app.dashboard.widgets import notes
from tocsin_app.reports.formatting import decimal

_NAME = "proportions"


def render(view: View) -> Body:
    chart, simulated = view.outcomes[_NAME], inputs.is_simulated(view)
    if isinstance(chart, TaskFailure):
        answer: Body = [failure("These values cannot be charted as set", chart.problems)]
    else:
        dataset = Dataset("Simulated" if simulated else "Chart", simulated=simulated)
        answer = [_status(chart, dataset), _chart(chart, dataset), notes.listing(chart.notes)]
    # One child, so that the controls keep their place, and the focus, whatever the answer.
    return [inputs.card(view), html.Div(answer, className="proportions"), calculator.card(view)]


def _status(chart: tocsin.ProportionChart, dataset: Dataset) -> Component:
    detail = ("Simulated data. " if dataset.simulated else "") + chart.detail
    words = [html.H2(chart.headline), html.P(detail), html.P(html.B(chart.promise))]
    return ui.status("quiet" if chart.first_alarm is None else "alarm", words)


def _chart(chart: tocsin.ProportionChart, dataset: Dataset) -> Component:
    given, design = chart.settings, chart.design
    measure = "its negatives" if design.nominal_arl0 is None else "its odds"
    adds_k = given.upward == (design.nominal_arl0 is None)
    facts = [
        ("k", f"{design.k:,.4f}".rstrip("0").rstrip(".")),
        ("h", decimal(design.h)),
        ("Last value", decimal(chart.last_value)),
        ("True ARL0, sets", arl_text(design.arl0)),
    ]
    if design.nominal_arl0 is not None:
        facts.append(("Nominal ARL0", number(design.nominal_arl0)))
    return ui.card(
        f"From {percent(given.usual)} to {percent(given.changed_to)}?",
        f"Each set adds {f'k less {measure}' if adds_k else f'{measure} less k'}. The chart never "
        "goes below zero, and alarms on reaching h. ARL0 is the mean run to a false alarm.",
        ui.facts(facts, "figures measures"),
        ui.graph(figures.cusum(chart), dataset, _NAME, "CUSUM of the proportion"),
        actions=[ui.download_button("Chart (CSV)", _NAME)],
    )


PAGE = Page(
    "/proportions",
    "Proportions",
    render,
    needs="nothing",
    defaults=lambda analysis: inputs.DEFAULTS | calculator.DEFAULTS,
    tasks={_NAME: inputs.TASK, calculator.NAME: calculator.TASK},
)
