"""The Baseline page: what counts as usual, and how well the model describes it."""

from dash import html
from dash.development.base_component import Component

import tocsin
from tocsin_app import components as ui
from tocsin_app.analysis import Dataset
from tocsin_app.figures import counts
from tocsin_app.figures import diagnostics as figures
from tocsin_app.formatting import MISSING, decimal, p_value, span


def render(result: tocsin.Result, dataset: Dataset) -> list[Component | None]:
    diagnostics = result.diagnostics()
    return [
        _fit(result, dataset),
        _coefficients(result),
        ui.card(
            "Residuals over time",
            "About 19 in 20 should lie between the dashed lines, with no pattern; a wave or a "
            "drift is something the model has missed.",
            ui.graph(figures.residuals(result, diagnostics), dataset, "residuals", "Residuals"),
        ),
        html.Div(
            [_quantiles(diagnostics, dataset), _autocorrelation(result, diagnostics, dataset)],
            className="pair",
        ),
        _normality(diagnostics),
        ui.notes(result.notes),
    ]


def _fit(result: tocsin.Result, dataset: Dataset) -> Component:
    baseline, units = result.baseline, result.frequency.units
    dispersion = "None (Poisson)"
    if baseline.phi is not None:
        dispersion = f"{decimal(baseline.phi, 1)} ± {decimal(baseline.phi_se, 1)}"
    measures = [
        (
            f"{units.capitalize()} fitted",
            f"{int(result.history['fitted'].sum()):,}",
            f"From {span(baseline.start, baseline.end)}, less any unknown or left out.",
        ),
        (
            "Dispersion φ",
            dispersion,
            "The smaller it is, the more counts vary beyond chance. ± is one standard error.",
        ),
        (
            "Deviance",
            decimal(baseline.deviance, 1),
            f"A model that fits has a deviance near its {baseline.df:,} degrees of freedom.",
        ),
    ]
    tiles = [
        html.Div([html.Dt(name), html.Dd(value), html.Dd(meaning, className="help")])
        for name, value, meaning in measures
    ]
    return ui.card(
        "The fitted baseline",
        f"{baseline.description.rstrip('.')}.",
        html.Dl(tiles, className="figures measures"),
        ui.graph(counts.baseline_fit(result), dataset, "baseline", "The baseline and its fit"),
        actions=[ui.download_button("Fitted values (CSV)", "baseline")],
    )


def _coefficients(result: tocsin.Result) -> Component:
    headings = ["Term", "Estimate", "Standard error", "p", "Rate ratio", "95% interval"]
    rows = []
    for term in result.baseline.terms:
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
        "A rate ratio multiplies the expected count: 0.85 means 15% fewer cases. The intercept's "
        "is the rate that the others multiply, per 100,000 people if there is a population.",
        ui.table("Coefficients", headings, rows),
        actions=[ui.download_button("Coefficients (CSV)", "coefficients")],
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
        ui.row(f"{tocsin.CHARTS[code].name} ({code})", decimal(w, 4), p_value(p))
        for code, w, p in zip(frame["chart"], frame["w"], frame["p"], strict=True)
    ]
    return ui.card(
        "Normality of each chart's statistic",
        "A small Shapiro–Wilk p means that the statistic is not normal, so a threshold from a "
        "textbook table would mislead; Tocsin's thresholds do not assume normality.",
        ui.table("Shapiro–Wilk tests", ["Chart", "W", "p"], rows),
    )
