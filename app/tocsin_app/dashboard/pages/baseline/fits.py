"""The Baseline page's account of the fit, and of each refit."""

from collections import defaultdict

from dash import html
from dash.development.base_component import Component

import tocsin
from tocsin.system.eras import eras_in
from tocsin.wording import listed, run_length
from tocsin_app.dashboard.analysis.result import Dataset
from tocsin_app.dashboard.figures import counts
from tocsin_app.dashboard.widgets import components as ui
from tocsin_app.dashboard.widgets import exclusions, overrules
from tocsin_app.reports.formatting import decimal, period, period_span


def first(result: tocsin.Result, dataset: Dataset) -> Component:
    baseline, frequency = result.baseline, result.frequency
    dispersion = "None (Poisson)"
    if baseline.phi is not None:
        error = "" if baseline.phi_se is None else f" ± {decimal(baseline.phi_se, 1)}"
        dispersion = decimal(baseline.phi, 1) + error
    if baseline.variance_ratio:
        dispersion += " at the average count"
    measures = [
        (
            f"{frequency.units.capitalize()} fitted",
            f"{int(result.history['fitted'].sum()):,}",
            f"From {period_span(baseline.start, baseline.end, frequency)}, "
            "less any unknown or left out.",
        ),
        (
            "Dispersion φ",
            dispersion,
            "The smaller it is, the more counts vary beyond chance."
            + " ± is one standard error." * (baseline.phi_se is not None),
        ),
        (
            "Deviance",
            decimal(baseline.deviance, 1),
            f"A model that fits has a deviance near its {baseline.df:,} degrees of freedom.",
        ),
    ]
    if baseline.overdispersion is not None:
        meaning = "χ² over its degrees of freedom. Above 1, standard errors grow by its root."
        measures[2] = ("Overdispersion", decimal(baseline.overdispersion), meaning)
    tiles = [
        html.Div([html.Dt(name), html.Dd(value), html.Dd(meaning, className="help")])
        for name, value, meaning in measures
    ]
    return ui.card(
        "The first baseline" if result.refits else "The fitted baseline",
        account(result, baseline),
        html.Dl(tiles, className="figures measures"),
        exclusions.hint(),
        ui.graph(counts.baseline_fit(result), dataset, "baseline", "The baseline and its fit"),
        exclusions.listing(result),
        overrules.eras(result),
        actions=[exclusions.button(), ui.download_button("Fitted values (CSV)", "baseline")],
    )


def account(result: tocsin.Result, baseline: tocsin.Baseline) -> str:
    """The model, why it was chosen, and what it left out."""
    sentences = [f"{baseline.description.rstrip('.')}.", baseline.choice]
    spans = defaultdict(list)
    for era in eras_in(result, baseline):
        kind = "high" if era.high else "low"
        if era.found_in:
            kind += f" in {era.found_in}"
        spans[kind].append(period_span(era.start, era.end, result.frequency))
    sentences += [
        f"Left out as abnormally {kind}: {listed(own, 5)}." for kind, own in spans.items()
    ]
    return " ".join(filter(None, sentences))


def names(result: tocsin.Result) -> list[str]:
    """Each fit by the period in which it took over."""
    starts = [result.periods["date"].iloc[0].date(), *result.refits]
    return [period(start, result.frequency) for start in starts]


def table(result: tocsin.Result) -> Component:
    headings = ["In force from", "Fitted on", "Terms", "φ", "Abnormal eras"]
    rows = [
        ui.row(
            name,
            period_span(fit.start, fit.end, result.frequency),
            str(len(fit.terms)),
            "Poisson" if fit.phi is None else decimal(fit.phi, 1),
            _era_count(result, fit),
            decimal(design.k),
            decimal(design.h),
            run_length(design.delay, result.frequency),
        )
        for name, fit, design in zip(
            names(result), result.baselines, result.lead.designs, strict=True
        )
    ]
    return ui.table("Fits", [*headings, f"k of {result.lead.chart.code}", "h", "Delay"], rows)


def _era_count(result: tocsin.Result, baseline: tocsin.Baseline) -> str:
    eras = eras_in(result, baseline)
    borrowed = sum(bool(era.found_in) for era in eras)
    return f"{len(eras) - borrowed}, and {borrowed} borrowed" if borrowed else str(len(eras))
