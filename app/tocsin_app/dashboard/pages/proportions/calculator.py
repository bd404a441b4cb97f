"""The design calculator for Poisson and negative binomial counts."""

from collections.abc import Mapping
from typing import Any

from dash import html
from dash.development.base_component import Component

import tocsin
from tocsin.proportions.count_design import STARTS
from tocsin_app.dashboard.analysis.result import Analysis, PageTask, TaskFailure
from tocsin_app.dashboard.page import View
from tocsin_app.dashboard.sections import choices
from tocsin_app.dashboard.sections.messages import failure
from tocsin_app.dashboard.widgets import components as ui
from tocsin_app.reports.formatting import decimal
from tocsin_app.store.jobs import Report

NAME = "calculator"
DEFAULTS = {
    "family": "poisson",
    "mean": 4,
    "changed_mean": 6,
    "variance": 8,
    "count_start": "zero",
    "count_arl0": 500,
    "k_from": "best",
    "k": 5,
    "count_h_from": "arl0",
    "count_h": 10,
}
THRESHOLDS = {"arl0": "From ARL0", "own": "My own"}


def _design(analysis: Analysis, chosen: Mapping[str, Any], report: Report) -> tocsin.CountDesign:
    threshold = {"arl0": chosen["count_arl0"]}
    return tocsin.design_cusum(
        chosen["mean"],
        chosen["changed_mean"],
        variance=chosen["variance"] if chosen["family"] == "nb" else None,
        start=chosen["count_start"],
        k=chosen["k"] if chosen["k_from"] == "own" else None,
        **({"h": chosen["count_h"]} if chosen["count_h_from"] == "own" else threshold),
    )


TASK = PageTask(_design, tuple(DEFAULTS))


def card(view: View) -> Component:
    design = view.outcomes[NAME]
    failed = isinstance(design, TaskFailure)
    return ui.card(
        "Design calculator for counts",
        "k, h and exact average run lengths (ARL) of a CUSUM for counts with a constant mean, "
        "such as infections per month. It does not use the values above.",
        choices.bar(
            choices.select(
                view, "family", "Counts", {"poisson": "Poisson", "nb": "Negative binomial"}
            ),
            choices.number(view, "mean", "Usual mean"),
            choices.number(view, "changed_mean", "Mean to catch"),
            choices.number_if(view, "family", "nb", "variance", "Usual variance"),
            choices.select(view, "count_start", "Design for a start at", dict(STARTS.items())),
        ),
        choices.bar(
            choices.select(view, "count_h_from", "Threshold for counts", THRESHOLDS),
            choices.number_if(view, "count_h_from", "arl0", "count_arl0", "ARL0, periods"),
            choices.number_if(view, "count_h_from", "own", "count_h", "h for counts"),
            choices.select(view, "k_from", "Reference value", {"best": "Best", "own": "My own"}),
            choices.number_if(view, "k_from", "own", "k", "k"),
        ),
        *([failure("No design for these settings", design.problems)] if failed else _shown(design)),
        actions=[] if failed else [ui.download_button("Design (CSV)", NAME)],
    )


def _shown(design: tocsin.CountDesign) -> list[Component]:
    figures = {"k": design.k, "Unrounded k": design.k_unrounded, "h": design.h}
    pairs = [(name, f"{value:,.6g}") for name, value in figures.items()]
    rows = [
        ui.row(
            name,
            *(decimal(getattr(arls, start)) for arls in (design.in_control, design.out_of_control)),
        )
        for start, name in STARTS.items()
    ]
    headings = ["Start", "Periods to a false alarm", "Periods to catch the change"]
    return [
        ui.facts([*pairs, ("ARL0", decimal(design.arl0, 1))], "figures measures"),
        html.P(design.rule),
        ui.table("Average run lengths", headings, rows),
        html.P(" ".join(design.notes), className="help skipped"),
    ]
