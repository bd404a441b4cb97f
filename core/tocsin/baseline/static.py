"""A baseline with a fixed level: discount outbreaks, choose the terms, fit."""

from dataclasses import replace
from functools import partial

import numpy as np

from tocsin.arrays import Flags
from tocsin.baseline.choosing import choose_terms
from tocsin.baseline.fitting import SHORTEST_BASELINE, fit_baseline
from tocsin.baseline.model import Baseline
from tocsin.baseline.outbreaks import date_ranges, outbreak_weights
from tocsin.baseline.recipe import Recipe
from tocsin.baseline.series import Series

_MOST_ROUNDS = 4
_MOST_DISCOUNTED = 0.35  # beyond this share, "outbreaks" are how the series behaves


def fit_static(series: Series, recipe: Recipe, usable: Flags, *, choose: bool) -> Baseline:
    usable = usable & series.known
    if not (choose or recipe.discount_outbreaks):
        return fit_baseline(series, recipe.terms, usable)
    fit = partial(fit_baseline, series, choose_variance=choose)

    # A flexible model, so that a sharp season or a trend is not mistaken for outbreaks.
    years = len(series) / series.frequency.per_year
    flexible = replace(recipe.terms, harmonics=int(np.clip(years, 1, 3)), trend=years > 2.5)
    probe = fit(flexible, usable)
    fewest = max((1 - _MOST_DISCOUNTED) * usable.sum(), SHORTEST_BASELINE[series.frequency])
    weights = probe.weights
    for _ in range(_MOST_ROUNDS * recipe.discount_outbreaks):
        found = np.where(
            series.within(recipe.ordinary), usable, outbreak_weights(probe, usable, static=True)
        )
        if (found == 1).sum() < fewest:
            break
        weights = found
        if ((found == 1) == probe.fitted).all():
            break
        probe = fit(flexible, found == 1)

    terms, choice = recipe.terms, ""
    if choose:
        start = terms.supported_by(series[probe.fitted])[0]
        chosen, choice = choose_terms(probe, start, recipe.fixed)
        if chosen != start:  # otherwise they are asked for in full, and the fit says what it drops
            terms = chosen
    baseline = fit(terms, probe.fitted)
    outbreaks = date_ranges(series, usable & ~probe.fitted)
    return replace(baseline, weights=weights, choice=choice, outbreaks=outbreaks)
