"""The Baseline page: what counts as usual, and how well the model describes it."""

from dash import html
from dash.development.base_component import Component

import tocsin
from tocsin_app.dashboard import ids
from tocsin_app.dashboard.analysis.result import Dataset
from tocsin_app.dashboard.page import Body, Page, View
from tocsin_app.dashboard.pages.baseline import figures, fits
from tocsin_app.dashboard.panel.controls import select
from tocsin_app.dashboard.widgets import components as ui
from tocsin_app.dashboard.widgets import notes
from tocsin_app.reports.formatting import MISSING, decimal, p_value


def render(view: View) -> Body:
    result, dataset = view.analysis.result, view.analysis.dataset
    assert result is not None
    # The choice may date from settings that gave more fits.
    numbered = {str(number): number for number in range(len(result.baselines))}
    fit = numbered.get(view.choices["fit"], 0)
    diagnostics = result.diagnostics(fit)
    return [
        fits.first(result, dataset),
        _refits(result, fit),
        _coefficients(result, fit),
        ui.card(
            "Residuals over time",
            "About 19 in 20 should lie between the dashed lines, with no pattern; a wave or a "
            "drift is something the model has missed.",
            ui.graph(
                figures.residuals(result, diagnostics, fit), dataset, "residuals", "Residuals"
            ),
        ),
        html.Div(
            [_quantiles(diagnostics, dataset), _autocorrelation(result, diagnostics, dataset)],
            className="pair",
        ),
        _normality(diagnostics),
        notes.listing(result.notes),
    ]


PAGE = Page("/baseline", "Baseline", render, defaults=lambda analysis: {"fit": "0"}, by_region=True)


def _refits(result: tocsin.Result, fit: int) -> Component | None:
    if not result.refits:
        return None
    options = {str(n): f"In force from {name}" for n, name in enumerate(fits.names(result))}
    chooser = select(ids.choice("fit"), "Fit to examine below", options, str(fit))
    # The card above gives the account of the first.
    account = html.P(fits.account(result, result.baselines[fit]), className="help") if fit else None
    return ui.card(
        "Refits",
        "Each uses only the counts before it, and brings its own thresholds.",
        fits.table(result),
        html.Div([chooser, account], className="fit-choice"),
    )


def _coefficients(result: tocsin.Result, fit: int) -> Component:
    ratio = "Rate ratio"
    meaning = (
        "A rate ratio multiplies the expected count: 0.85 means 15% fewer cases. The intercept's "
        "is the rate that the others multiply, per 100,000 people if there is a population."
    )
    if result.baselines[fit].overdispersion is not None:
        ratio = "Odds ratio"
        meaning = (
            "An odds ratio multiplies a person's odds of a visit, against a weekday in the months "
            "not listed. For rare events, 0.85 means 15% fewer cases."
        )
    headings = ["Term", "Estimate", "Standard error", "p", ratio, "95% interval"]
    rows = []
    for term in result.baselines[fit].terms:
        lower, upper = decimal(term.lower, 3), decimal(term.upper, 3)
        rows.append(
            ui.row(
                term.name,
                decimal(term.estimate, 3),
                decimal(term.se, 3),
                p_value(term.p),
                decimal(term.rate_ratio, 3),
                MISSING if MISSING in (lower, upper) else f"{lower} to {upper}",
            )
        )
    return ui.card(
        "Coefficients",
        meaning,
        ui.table("Coefficients", headings, rows),
        actions=[
            ui.download_button(
                f"Coefficients{' of the first fit' if fit else ''} (CSV)", "coefficients"
            )
        ],
    )


def _quantiles(diagnostics: tocsin.Diagnostics, dataset: Dataset) -> Component:
    return ui.card(
        "Shape of the residuals",
        "Points along the dashed line mean that the model has the spread right; a tail that "
        "curls upwards means more very high counts than it expects.",
        ui.graph(figures.quantiles(diagnostics), dataset, "qq", "Normal quantile plot"),
    )


def _autocorrelation(
    result: tocsin.Result, diagnostics: tocsin.Diagnostics, dataset: Dataset
) -> Component:
    units = result.frequency.units
    figure = figures.autocorrelation(result, diagnostics)
    return ui.card(
        "Autocorrelation",
        f"Bars above the dashed line mean that high {units} come in runs, so a threshold that "
        f"assumes independent {units} gives more false alarms than it states.",
        ui.graph(figure, dataset, "autocorrelation", "Autocorrelation of the residuals"),
    )


def _normality(diagnostics: tocsin.Diagnostics) -> Component:
    frame = diagnostics.normality
    rows = [
        ui.row(f"{tocsin.ALL_CHARTS[code].name} ({code})", decimal(w, 4), p_value(p))
        for code, w, p in zip(frame["chart"], frame["w"], frame["p"], strict=True)
    ]
    return ui.card(
        "Normality of each chart's statistic",
        "A small Shapiro–Wilk p means that the statistic is not normal, so a threshold from a "
        "textbook table would mislead; Tocsin's thresholds do not assume normality.",
        ui.table("Shapiro–Wilk tests", ["Chart", "W", "p"], rows),
    )
