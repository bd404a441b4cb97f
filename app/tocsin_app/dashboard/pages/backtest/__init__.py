"""The Backtest page: would these settings have kept their promise in past years?"""

from collections.abc import Mapping
from typing import Any

from dash import html
from dash.development.base_component import Component

import tocsin
from tocsin.studies.backtest_result import not_run
from tocsin.wording import listed
from tocsin_app.dashboard.analysis.result import Analysis, PageTask, TaskFailure
from tocsin_app.dashboard.page import Body, Page, View
from tocsin_app.dashboard.pages.backtest import figures
from tocsin_app.dashboard.panel.fields import CHART_NAMES
from tocsin_app.dashboard.sections import choices
from tocsin_app.dashboard.sections.messages import failure
from tocsin_app.dashboard.widgets import components as ui
from tocsin_app.dashboard.widgets import notes
from tocsin_app.reports.formatting import MISSING, decimal, short_date, span
from tocsin_app.store.jobs import Report


def _defaults(analysis: Analysis) -> dict[str, Any]:
    return {"chart": analysis.result.lead.chart.code if analysis.result else "LR"}


def _run(analysis: Analysis, chosen: Mapping[str, Any], report: Report) -> tocsin.Backtest:
    assert analysis.counts is not None
    if (settings := analysis.settings) is None:
        raise tocsin.InputError(*analysis.problems)
    settings = settings.with_only(chosen["chart"]).changed(baseline=None)
    return tocsin.backtest(analysis.counts, settings=settings, progress=report)


def render(view: View) -> Body:
    backtest, dataset = view.outcomes["backtest"], view.analysis.dataset
    if isinstance(backtest, TaskFailure):
        return [failure("These counts cannot be backtested", backtest.problems)]
    return [
        ui.card(
            backtest.headline,
            "Each year is monitored with your settings, from a baseline of up to five years "
            "before it, as if its counts were still to come.",
            choices.bar(choices.select(view, "chart", "Chart", CHART_NAMES)),
            ui.graph(figures.past_years(backtest), dataset, "backtest", "Past counts and alarms"),
        ),
        ui.card(
            "Year by year",
            "A known outbreak is one that you left out of the baseline, or that stands out from "
            "the years around it. Compare the other alarms with those promised.",
            ui.graph(figures.seen_and_promised(backtest), dataset, "years", "Alarms by year"),
            _years(backtest),
            *(html.P(text, className="help skipped") for text in not_run(backtest.skipped)),
            actions=[ui.download_button("Backtest (CSV)", "backtest")],
        ),
        notes.listing(backtest.notes),
    ]


def _years(backtest: tocsin.Backtest) -> Component:
    rows = []
    for row in backtest.to_frame().to_dict("records"):
        result = backtest.years[row["year"]]
        episodes = [
            span(each.first_alarm, each.last_alarm).replace(f" {row['year']}", "")
            for each in result.episodes
        ]
        rows.append(
            ui.row(
                str(row["year"]),
                short_date(row["baseline_start"]),
                decimal(row["periods"], 0),
                decimal(row["in_outbreaks"], 0),
                decimal(row["alarms"] - row["in_outbreaks"], 0),
                decimal(row["promised"]),
                html.Span(listed(episodes, 12) or MISSING, className="dates"),
            )
        )
    units = backtest.years[max(backtest.years)].frequency.units.capitalize()
    headings = ["Year", "Baseline from", units, "Alarms in known outbreaks", "Other alarms"]
    headings += ["Promised", "Episodes"]
    return ui.table("Alarms by year", headings, rows)


PAGE = Page(
    "/backtest",
    "Backtest",
    render,
    needs="counts",
    defaults=_defaults,
    tasks={"backtest": PageTask(_run, ("chart",))},
)
