"""The baseline seen with hindsight: its abnormal eras, and the season around its moving level."""

from dataclasses import dataclass, replace

import numpy as np

from tocsin.arrays import Flags, Floats, Ints
from tocsin.baseline.eras import long_eras
from tocsin.baseline.fitting import SHORTEST_BASELINE, fit_baseline
from tocsin.baseline.level import centred_level, finite_phi
from tocsin.baseline.model import Baseline
from tocsin.baseline.outbreaks import outbreak_weights, row_ranges
from tocsin.baseline.recipe import Recipe
from tocsin.baseline.series import Series
from tocsin.baseline.terms import LEVEL, Terms

_MOST_ROUNDS = 3
_MOST_LEFT_OUT = 0.6
_FRINGE_DAYS = 28


@dataclass(frozen=True, eq=False)
class Eras:
    signs: Ints  # by period: 1 among high counts, −1 in a dip, otherwise 0
    weights: Floats  # as a baseline's
    shifts: tuple[int, ...]  # rows in which a new level began


def find_eras(series: Series, recipe: Recipe, usable: Flags) -> tuple[Baseline, Eras]:
    """With a flexible model, which is returned too, so that a sharp season is not an outbreak."""
    frequency = series.frequency
    years = len(series) / frequency.per_year
    flexible = replace(recipe.terms, harmonics=int(np.clip(years + 0.01, 1, 3)), trend=False)
    accepted = tuple(series.rows_of(recipe.new_levels).tolist())
    eras = Eras(np.zeros(len(series), dtype=np.int64), usable.astype(np.float64), accepted)
    probe = around_its_level(fit_baseline(series, flexible, usable), flexible, usable, accepted)
    doubted, long = usable & ~series.within(recipe.ordinary), eras.signs
    fewest = max((1 - _MOST_LEFT_OUT) * usable.sum(), SHORTEST_BASELINE[frequency])
    for _ in range(_MOST_ROUNDS * recipe.discount_outbreaks):
        calendar = probe.calendar(series) * _steps_at(probe, accepted)
        found, shifts = _overruled(long_eras(series, calendar, usable), series, recipe), accepted
        found *= usable
        began = open_since(found > 0, usable)
        if began is not None and len(series) - began > frequency.per_year:
            found[began:], shifts = 0, (*accepted, began)
        rest = usable & (found == 0)
        if rest.sum() < fewest:
            break
        if moved := (found != long).any() or shifts != eras.shifts:
            probe = around_its_level(probe, flexible, rest & (probe.fitted | (long != 0)), shifts)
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
        long, eras = found, Eras(found + brief, weights, shifts)
        if ((weights == 1) != probe.fitted).any():
            probe = around_its_level(probe, flexible, weights == 1, shifts)
        elif not moved:
            break
    return probe, eras


def around_its_level(
    earlier: Baseline, terms: Terms, fitted: Flags, shifts: tuple[int, ...]
) -> Baseline:
    """These terms, with the level that an `earlier` fit without a trend implies as an offset."""
    series, phi = earlier.series, finite_phi(earlier.glm.phi)
    year, calendar = series.frequency.per_year, earlier.calendar(series)
    level = centred_level(series.counts, calendar, fitted, phi, year, shifts)
    if terms.trend:
        rows = np.arange(len(series))
        level = level - np.polyval(np.polyfit(rows[fitted], level[fitted], 1), rows)
    levelled = replace(series, covariates={**series.covariates, LEVEL: level})
    return fit_baseline(levelled, terms, fitted, choose_variance=True)


def open_since(flagged: Flags, known: Flags) -> int | None:
    """The first row of the stretch that the last known period is in, if it is in one."""
    rows = np.flatnonzero(known)
    if not len(rows) or not flagged[rows[-1]]:
        return None
    return int(rows[np.flatnonzero(np.append(True, ~flagged[rows]))[-1]])


def _overruled(signs: Ints, series: Series, recipe: Recipe) -> Ints:
    """Without what the user calls ordinary, and any short fringe of an era that this leaves."""
    ordinary = series.within(recipe.ordinary)
    left = signs * ~ordinary
    for first, stop in row_ranges(left != 0):
        beside = ordinary[max(first - 1, 0) : stop + 1].any()
        if beside and stop - first <= series.frequency.periods_in(_FRINGE_DAYS):
            left[first:stop] = 0
    return np.asarray(left)


def _steps_at(probe: Baseline, accepted: tuple[int, ...]) -> Floats:
    """The mean level between the dates from which the user has accepted a new one."""
    part = np.searchsorted(sorted(accepted), np.arange(len(probe.series)), side="right")
    totals = np.bincount(part, probe.series.covariates[LEVEL])
    return np.asarray(np.exp(totals / np.maximum(np.bincount(part), 1))[part])
