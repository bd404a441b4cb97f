"""Keep as much of each yearly wave, and of the week, as repeats from one year to the next.

The model is fitted again with each year left out in turn, which gives the jackknife's variance of
every coefficient. A group of terms keeps the share 1 − variance / size² of its effect, as in James
and Stein's estimator. A wave that one outbreak made is thus dropped, and a sharp season is kept.
"""

from dataclasses import replace

import numpy as np

from tocsin.arrays import Floats
from tocsin.baseline.fitting import fit_baseline, fitting_offset
from tocsin.baseline.glm import fit_coefficients
from tocsin.baseline.model import Baseline
from tocsin.baseline.recipe import Recipe
from tocsin.baseline.terms import HOLIDAY, WEEKDAYS, wave_names
from tocsin.wording import counted

_WEAK_RIDGE = 0.01  # a year left out may take a term's only cases with it
_LEAST_KEPT = 1e-3


def shrunk(rich: Baseline, recipe: Recipe) -> Baseline:
    """Waves and weekdays that the user has set are left whole."""
    terms, groups = rich.columns.terms, _groups(rich, recipe)
    if not groups or rich.glm.shrunk:
        return rich
    kept, precisions, years = _shares_kept(rich, groups)
    dropped = {name for name, share in kept.items() if share == 0}
    while terms.harmonics and wave_names(terms.harmonics)[0] in dropped:
        terms = replace(terms, harmonics=terms.harmonics - 1)
    terms = replace(terms, weekdays="none") if dropped & {*WEEKDAYS} else terms
    terms = replace(terms, holidays=None) if HOLIDAY in dropped else terms

    fit = fit_baseline(rich.series, terms, rich.fitted, choose_variance=True)
    used = fit.series[fit.fitted]
    ridge = np.array(
        [
            precisions[name] * (1 / max(kept[name], _LEAST_KEPT) - 1) if name in kept else 0.0
            for name in fit.names[1:]
        ]
    )
    coefficients = fit_coefficients(
        fit.design(used),
        used.counts,
        fitting_offset(used),
        fit.glm.phi_at(fit.expected(used)),
        start=fit.glm.coefficients,
        ridge=ridge + _WEAK_RIDGE,
        tolerance=1e-4,
    )
    choice = "The baseline is too short to compare years, so terms were shrunk by their errors."
    if years:
        choice = f"Each term was shrunk as far as {counted(years, 'baseline year')} disagree on it."
    return replace(fit, glm=replace(fit.glm, coefficients=coefficients), choice=choice)


def _groups(fit: Baseline, recipe: Recipe) -> list[list[str]]:
    """The names of the columns that are shrunk together, the plainest group first."""
    groups: list[tuple[str, ...]] = [() if "weekdays" in recipe.fixed else WEEKDAYS, (HOLIDAY,)]
    if "harmonics" not in recipe.fixed:
        groups += map(wave_names, range(1, fit.columns.terms.harmonics + 1))
    present = ([name for name in group if name in fit.names] for group in groups)
    return [group for group in present if group]


def _shares_kept(
    fit: Baseline, groups: list[list[str]]
) -> tuple[dict[str, float], dict[str, float], int]:
    """By column: the share kept, and its precision. Also how many years were compared.

    Each group is judged by what it adds to those before it, since in a series of summers alone
    one wave can stand in for another.
    """
    grouped = [name for group in groups for name in group]
    names = [*(name for name in fit.names if name not in grouped), *grouped]
    order = [fit.names.index(name) for name in names]
    root = np.linalg.cholesky(np.linalg.inv(fit.glm.covariance)[np.ix_(order, order)])
    effects = fit.glm.coefficients[order] @ root  # each with a variance of 1, by the model
    variances, others = np.ones(len(names)), _without_each_year(fit)
    if len(others):
        variances = np.maximum((len(others) - 1) * (others[:, order] @ root).var(axis=0), 1)
    kept: dict[str, float] = {}
    for group in groups:
        columns = [names.index(name) for name in group]
        size = max((effects[columns] ** 2).sum(), 1e-12)
        share = 1 - variances[columns].sum() / size
        kept |= dict.fromkeys(group, max(float(share), 0))
    return kept, dict(zip(names, (np.diag(root) ** 2).tolist(), strict=True)), len(others)


def _without_each_year(fit: Baseline) -> Floats:
    """The coefficients, a row for each year left out; no row if there are too few years."""
    used, year = fit.series[fit.fitted], fit.series.frequency.per_year
    years = (np.arange(len(fit.series))[::-1] // year)[fit.fitted]
    design, offset = fit.design(used), fitting_offset(used)
    means = fit.expected(used)
    rows = [
        fit_coefficients(
            design[rest], used.counts[rest], offset[rest], fit.glm.phi_at(means[rest]),
            start=fit.glm.coefficients, ridge=_WEAK_RIDGE, tolerance=1e-2,
        )
        for number in np.unique(years)
        if year / 4 <= (~(rest := years != number)).sum() and rest.sum() >= year / 4
    ]  # fmt: skip
    return np.array(rows if len(rows) > 1 else [])
