"""The baseline seen with hindsight: its abnormal eras, and the season around its moving level."""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from tocsin.arrays import Flags, Floats, Ints
from tocsin.baseline.eras import long_eras
from tocsin.baseline.fitting import SHORTEST_BASELINE, fit_baseline
from tocsin.baseline.level import finite_phi
from tocsin.baseline.model import Baseline
from tocsin.baseline.outbreaks import outbreak_weights, row_ranges
from tocsin.baseline.recipe import Recipe
from tocsin.baseline.series import Series
from tocsin.baseline.special_dates import with_special_dates
from tocsin.baseline.terms import Terms
from tocsin.constants import FITTING, LATEST


@dataclass(frozen=True, eq=False)
class Eras:
    signs: Ints  # by period: 1 among high counts, −1 in a dip, otherwise 0
    weights: Floats  # as a baseline's


def find_eras(series: Series, recipe: Recipe, terms: Terms, usable: Flags) -> tuple[Baseline, Eras]:
    """Fit these terms and set aside what they cannot explain, until nothing changes.

    Returns the last fit too, whose terms have any special dates.
    """
    accepted = tuple(series.rows_of(recipe.new_levels).tolist())
    eras = Eras(np.zeros(len(series), dtype=np.int64), usable.astype(np.float64))
    probe = fit_baseline(series, terms, usable)
    terms = with_special_dates(terms, probe)
    probe = around_its_level(probe, terms, usable, accepted)
    doubted, long = usable & ~series.within(recipe.ordinary), eras.signs
    fewest = max((1 - FITTING.most_left_out) * usable.sum(), SHORTEST_BASELINE[series.frequency])
    for _ in range(FITTING.rounds * recipe.discount_outbreaks):
        calendar = probe.calendar(series) * _steps_at(probe, accepted)
        found = _overruled(long_eras(series, calendar, usable), series, recipe) * usable
        rest = usable & (found == 0)
        if rest.sum() < fewest:
            break
        if moved := (found != long).any():
            probe = around_its_level(probe, terms, rest & (probe.fitted | (long != 0)), accepted)
        # With what the user calls ordinary, which widens the spread; and without, for its fringe.
        views = (rest, rest & doubted) if recipe.ordinary else (rest,)
        high, low = (
            np.max([outbreak_weights(probe, view, way) for view in views], axis=0)
            for way in (1, -1)
        )
        weights = np.where(doubted, np.minimum(high, low), usable)
        if (weights == 1).sum() < fewest:
            weights = rest.astype(np.float64)
        brief = np.where(rest & (weights < 1), np.where(high < low, 1, -1), 0)
        long, eras = found, Eras(found + brief, weights)
        if ((weights == 1) != probe.fitted).any():
            probe = around_its_level(probe, terms, weights == 1, accepted)
        elif not moved:
            break
    return probe, eras


def around_its_level(
    earlier: Baseline, terms: Terms, fitted: Flags, accepted: tuple[int, ...]
) -> Baseline:
    """These terms, with the level that an `earlier` fit without a trend implies as an offset."""
    series = earlier.series
    level = _centred_level(earlier, fitted, accepted)
    if terms.trend:
        rows = np.arange(len(series))
        level = level - np.polyval(np.polyfit(rows[fitted], level[fitted], 1), rows)
    return fit_baseline(replace(series, level=level), terms, fitted, choose_variance=True)


def _centred_level(fit: Baseline, used: Flags, accepted: tuple[int, ...]) -> Floats:
    """The log level over the year around each period, but not across an `accepted` new one."""
    series, phi = fit.series, finite_phi(fit.glm.phi)
    year, calendar = series.frequency.per_year, fit.calendar(series)
    weights = np.where(used, calendar * phi / (calendar + phi), 0)
    ratios = np.where(used, series.counts, 0) / calendar * weights
    levels = np.zeros(len(series))
    for first, stop in pairwise(sorted({0, *accepted, len(series)})):
        length = stop - first
        # A whole year even at the ends, where less of one would take up the season.
        low = np.clip(np.arange(length) - year // 2, 0, max(length - year, 0))
        high = np.minimum(low + year, length)
        above, below = (np.append(0, np.cumsum(each[first:stop])) for each in (ratios, weights))
        overall = (above[-1] + 0.5) / (below[-1] + 0.5)
        prior = max(LATEST.prior_cases, 0.01 * below[-1] * year / length)
        local = (above[high] - above[low] + prior * overall) / (below[high] - below[low] + prior)
        levels[first:stop] = np.log(local)
    return np.asarray(levels - levels[used].mean())


def _overruled(signs: Ints, series: Series, recipe: Recipe) -> Ints:
    """Without what the user calls ordinary, and any short fringe of an era that this leaves."""
    ordinary = series.within(recipe.ordinary)
    left = signs * ~ordinary
    for first, stop in row_ranges(left != 0):
        beside = ordinary[max(first - 1, 0) : stop + 1].any()
        if beside and stop - first <= series.frequency.periods_in(FITTING.block_days):
            left[first:stop] = 0
    return np.asarray(left)


def _steps_at(probe: Baseline, accepted: tuple[int, ...]) -> Floats:
    """The mean level between the dates from which the user has accepted a new one."""
    part = np.searchsorted(sorted(accepted), np.arange(len(probe.series)), side="right")
    totals = np.bincount(part, probe.series.level)
    return np.asarray(np.exp(totals / np.maximum(np.bincount(part), 1))[part])
