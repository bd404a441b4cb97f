"""The Classic page: the chart of R's algo.cusum, and the false alarms that it really gives."""

from collections.abc import Mapping
from typing import Any

from dash.development.base_component import Component

import tocsin
from tocsin import ClassicResult, monitor_classic
from tocsin.classic.chart import DEFAULT_ALPHA, DEFAULT_H, DEFAULT_K
from tocsin.classic.transforms import TRANSFORMS
from tocsin_app.dashboard.analysis.result import Analysis, PageTask, TaskFailure
from tocsin_app.dashboard.page import Body, Page, View
from tocsin_app.dashboard.pages.classic import figures
from tocsin_app.dashboard.sections import choices
from tocsin_app.dashboard.sections.messages import failure
from tocsin_app.dashboard.widgets import components as ui
from tocsin_app.dashboard.widgets import notes
from tocsin_app.store.jobs import Report

_MEANS = {"mean": "Average of the baseline", "glm": "Poisson regression", "given": "A number"}
_TRANSFORMS = {code: transform.name for code, transform in TRANSFORMS.items()}
_TRENDS = {"no": "No trend", "yes": "Log-linear trend"}
_RESTARTS = {"no": "Carry on, as in R", "yes": "Restart at 0"}
_DEFAULTS = {
    "expected": "mean",
    "number": 1,
    "harmonics": 1,
    "trend": "no",
    "transform": "standard",
    "alpha": DEFAULT_ALPHA,
    "k": DEFAULT_K,
    "h": DEFAULT_H,
    "restart": "no",
}


def _defaults(analysis: Analysis) -> dict[str, Any]:
    if analysis.result is None:
        return dict(_DEFAULTS)
    return _DEFAULTS | {"number": round(float(analysis.result.periods["expected"].mean()), 2)}


def _uses_alpha(chosen: Mapping[str, Any]) -> bool:
    transform = TRANSFORMS.get(str(chosen["transform"]))
    return transform is not None and transform.uses_alpha


def _run(analysis: Analysis, chosen: Mapping[str, Any], report: Report) -> ClassicResult:
    assert analysis.counts is not None
    if analysis.settings is None:
        raise tocsin.InputError(*analysis.problems)
    options = {name: chosen[name] for name in ("expected", "transform", "k", "h", "restart")}
    if chosen["expected"] == "given":
        options["expected"] = [chosen["number"]]
    elif chosen["expected"] == "glm":
        options |= {name: chosen[name] for name in ("harmonics", "trend")}
    if _uses_alpha(chosen):
        options["alpha"] = chosen["alpha"]
    return monitor_classic(analysis.counts, settings=analysis.settings, progress=report, **options)


def render(view: View) -> Body:
    result, dataset = view.outcomes["classic"], view.analysis.dataset
    controls = ui.card(
        "The classic CUSUM",
        "The chart of algo.cusum in R's surveillance package. It takes k and h as given, "
        "whatever false alarms they bring. The periods are those in your settings.",
        _controls(view),
    )
    if isinstance(result, TaskFailure):
        return [controls, failure("The classic chart cannot run as set", result.problems)]
    return [
        controls,
        ui.card(result.verdict, result.basis),
        ui.card(
            result.headline,
            result.description,
            ui.graph(
                figures.counts(result, view.analysis.noun),
                dataset,
                "classic-counts",
                "Counts and alarms",
            ),
            ui.graph(figures.statistic(result), dataset, "classic", "The CUSUM and its threshold"),
            actions=[ui.download_button("Classic chart (CSV)", "classic")],
        ),
        notes.listing(result.notes),
    ]


def _controls(view: View) -> Component:
    inputs = [choices.select(view, "expected", "Mean", _MEANS)]
    if view.choices["expected"] == "given":
        inputs.append(choices.number(view, "number", "Expected count"))
    elif view.choices["expected"] == "glm":
        inputs.append(choices.number(view, "harmonics", "Yearly waves", whole=True))
        inputs.append(choices.select(view, "trend", "Long-term change", _TRENDS))
    inputs.append(choices.select(view, "transform", "Transform", _TRANSFORMS))
    if _uses_alpha(view.choices):
        inputs.append(choices.number(view, "alpha", "Dispersion α"))
    return choices.bar(
        *inputs,
        choices.number(view, "k", "Reference k"),
        choices.number(view, "h", "Threshold h"),
        choices.select(view, "restart", "After an alarm", _RESTARTS),
    )


PAGE = Page(
    "/classic",
    "Classic",
    render,
    needs="counts",
    defaults=_defaults,
    tasks={"classic": PageTask(_run, tuple(_DEFAULTS))},
)
