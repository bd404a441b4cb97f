"""The Design page: which chart, k and h suit this baseline?"""

from collections.abc import Mapping
from typing import Any

from dash import html
from dash.development.base_component import Component

import tocsin
from tocsin.studies.design_result import CONVENTIONS
from tocsin.wording import number, run_length
from tocsin_app.dashboard import ids
from tocsin_app.dashboard.analysis.result import Analysis, Dataset, PageTask, TaskFailure
from tocsin_app.dashboard.page import Body, Page, View
from tocsin_app.dashboard.pages.design import callbacks, figures, what_if
from tocsin_app.dashboard.sections import choices
from tocsin_app.dashboard.sections.messages import failure
from tocsin_app.dashboard.widgets import components as ui
from tocsin_app.dashboard.widgets import notes
from tocsin_app.reports.formatting import decimal
from tocsin_app.store.jobs import Report

_AS_QUICK = 1.03  # closer delays differ by no more than the simulation's error
CONVENTION_NAMES = {"any-day": "Any time of year", "first-day": "The start, as in the paper"}

_FOR_SURGES = " LR also watches for sudden rises, which makes it a little slower here."


def _study(analysis: Analysis, chosen: Mapping[str, Any], report: Report) -> tocsin.DesignStudy:
    assert analysis.counts is not None
    return tocsin.design(analysis.counts, settings=analysis.settings, progress=report, **chosen)


def render(view: View) -> Body:
    study, dataset = view.outcomes["design"], view.analysis.dataset
    if isinstance(study, TaskFailure):
        return [failure("The charts cannot be compared", study.problems)]
    return [
        _best(view, study),
        _over_k(study, dataset),
        _false_alarms(study, dataset),
        _formulas(study),
        what_if.card(view),
        notes.listing(study.notes),
    ]


def _best(view: View, study: tocsin.DesignStudy) -> Component:
    delay, best = CONVENTIONS[study.convention], study.best
    least = best.groupby("rise")[delay.column].min()

    def cell(row: Mapping[Any, Any]) -> Component:
        quickest = row[delay.column] <= _AS_QUICK * least[row["rise"]]
        words = [
            (html.B if quickest else html.Span)(decimal(row[delay.column], 1)),
            html.Small(f"k {_exact(row['k'])}, h {_exact(row['h'])}"),
        ]
        return html.Div([html.Div(words), _use(row, "best")], className="design-cell")

    rows = [
        ui.row(_name(str(code)), *map(cell, designs.to_dict("records")))
        for code, designs in best.groupby("chart", sort=False)
    ]
    figure = figures.delay_by_chart(study)
    with_surges = "LR" in study.settings.charts and study.settings.watches_surges()
    return ui.card(
        "The best k and h for each chart",
        f"Mean {study.frequency.units} to catch a lasting rise {delay.meaning}, at one false "
        f"alarm every {_target(study)}. Bold is within 3% of the quickest. “Use” makes a "
        f"design the monitor's lead chart.{_FOR_SURGES * with_surges}",
        choices.bar(choices.select(view, "convention", "The rise begins at", CONVENTION_NAMES)),
        ui.table("Best designs", ["Chart", *(f"Rise of {x:g}%" for x in least.index)], rows),
        ui.graph(figure, view.analysis.dataset, "delays", "Delay of each chart"),
        actions=[ui.download_button("Designs (CSV)", "design")],
    )


def _over_k(study: tocsin.DesignStudy, dataset: Dataset) -> Component:
    headings = [
        "k",
        "h",
        "False alarm every",
        "Median run",
        "Delay, any time",
        "Delay, start",
        "Use",
    ]
    rows = [
        ui.row(
            html.Span([_exact(row["k"]), _best_mark(study, row["k"])]),
            _exact(row["h"]),
            *(run_length(row[name], study.frequency) for name in ("arl0", "median_run_length")),
            *(decimal(row[delay.column]) for delay in CONVENTIONS.values()),
            _use(row, "over-k"),
        )
        for row in study.over_k.to_dict("records")
    ]
    return ui.card(
        f"How k matters to the {_lead(study)} chart",
        f"For a rise of {study.settings.rise:g}%. Each k has the h that keeps the false-alarm "
        "rate, so only the delay differs. The search ignores gains of a per cent or two. An LR "
        "chart that also watches for surges keeps the monitor's k, for the sake of smaller rises: "
        "0, or just enough to let ordinary variation pass. To see another chart, make it the lead "
        "under Advanced.",
        ui.graph(figures.delay_over_k(study), dataset, "over-k", "Delay over k"),
        ui.table("Designs over k", headings, rows),
    )


def _false_alarms(study: tocsin.DesignStudy, dataset: Dataset) -> Component:
    lengths = ui.card(
        "Time to the first false alarm",
        f"One every {_target(study)} is an average, and the first often comes much sooner. "
        f"For the best design of the {_lead(study)} chart.",
        ui.graph(figures.run_lengths(study), dataset, "run-lengths", "Run-length distribution"),
    )
    months = ui.card(
        "False alarms by month",
        "Bars far from the dashed line mean that this design is more easily set off in "
        "some seasons than in others.",
        ui.graph(figures.by_month(study), dataset, "by-month", "False alarms by month"),
    )
    return html.Div([lengths, months], className="pair")


def _formulas(study: tocsin.DesignStudy) -> Component:
    rows = []
    for _, same in study.formulas.groupby(["formula", "rise"], sort=False):
        first = same.iloc[0]
        real = [run_length(round(arl0), study.frequency) for arl0 in same["arl0"]]
        cells = [f"{number(first['rise'])}%", decimal(first["k"]), decimal(first["h"]), *real]
        rows.append(ui.row(first["formula"], *cells))
    charts = [f"Really, on {code}" for code in study.formulas["chart"].unique()]
    return ui.card(
        "What the textbook formulas would give",
        f"Each promises one false alarm every {_target(study)}, but assumes independent normal "
        "scores. The last columns show how often it would really come on your counts. "
        "Equations 14 and 15 are the paper's, aimed at the lead chart's delay.",
        ui.table("Textbook designs", ["Formula", "Rise", "k", "h", *charts], rows),
    )


def _use(row: Mapping[Any, Any], place: str) -> Component:
    label = f"Use {row['chart']} with k = {row['k']:g} for a rise of {row['rise']:g}%"
    id = ids.use_design(place, row["chart"], f"{row['rise']:g}", f"{row['k']:g}")
    return html.Button("Use", id=id, className="link changes-settings", **ui.aria(label=label))


def _best_mark(study: tocsin.DesignStudy, k: float) -> Component | None:
    return html.Span("Chosen", className="badge") if k == figures.chosen(study)["k"] else None


def _exact(value: float) -> str:
    return f"{value:g}".replace("-", "−")


def _name(code: str) -> Component:
    name = html.Span(tocsin.ALL_CHARTS[code].name, className="chart-name")
    return html.Span([html.Span(code, className="code"), name])


def _lead(study: tocsin.DesignStudy) -> str:
    return tocsin.ALL_CHARTS[str(study.settings.lead)].name


def _target(study: tocsin.DesignStudy) -> str:
    return run_length(study.settings.arl0 or 0, study.frequency)


PAGE = Page(
    "/design",
    "Design",
    render,
    defaults=lambda analysis: {"convention": "any-day", **what_if.defaults(analysis)},
    tasks={"design": PageTask(_study, ("convention",)), "what-if": what_if.TASK},
    register=callbacks.register,
)
