"""The outbreaks of a rare disease that has most of its cases in them, such as measles.

Fitted as they stand, they pass for ordinary variation, and then hide in it. So they are set aside
before any fit, by medians alone: weeks on end with far more cases than that time of year
usually has.
"""

import warnings

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from tocsin.arrays import Flags, Floats
from tocsin.baseline.outbreaks import row_ranges
from tocsin.baseline.series import Series
from tocsin.constants import FITTING


def outbreaks_of_rare_disease(series: Series, usable: Flags) -> Flags:
    """By period. None is flagged unless the disease is of that kind."""
    frequency, none = series.frequency, np.zeros(len(series), dtype=bool)
    week = np.arange(len(series)) // frequency.periods_in(7)
    known, totals = (
        np.bincount(week, usable),
        np.bincount(week, np.where(usable, series.spread(), 0)),
    )
    seen = np.flatnonzero(known > 0)
    weekly = totals[seen] / known[seen] * frequency.periods_in(7)
    if not len(seen) or np.median(weekly) > FITTING.rare_cases * max(frequency.days / 7, 1):
        return none
    days = max(frequency.days, 7)
    lasting = np.full(len(known), np.nan)
    run, season = (
        round(d / days) | 1 for d in (FITTING.rare_median_days, FITTING.rare_season_days)
    )
    lasting[seen] = np.median(_around_each(weekly, max(run, 3)), axis=1)
    usual = _usual_for_the_season(lasting, round(365.25 / days), season)
    flagged = np.zeros(len(known), dtype=bool)
    for first, stop in row_ranges(lasting > FITTING.rare_extent * usual):
        peaks = (lasting > FITTING.rare_peak * usual + FITTING.rare_peak_cases)[first:stop].any()
        may_stay = stop > seen[-1] and (stop - first) * days > FITTING.new_level_days
        flagged[first:stop] = peaks and not may_stay
    # Otherwise the quiet years may be the odd ones, as a pandemic's were for other viruses.
    if flagged[seen[-round(730 / days) :]].mean() > FITTING.rare_recent_share:
        return none
    holds_most = totals[flagged].sum() > FITTING.rare_share * totals.sum()
    return flagged[week] & usable if holds_most else none


def _usual_for_the_season(values: Floats, year: int, width: int) -> Floats:
    """What most years reach around each time of year, and at least the median of all."""
    overall = np.nanmedian(values)
    if len(values) < 2 * year:  # with one year, a season and an outbreak look alike
        return np.full(len(values), np.inf)
    nearby = _around_each(np.nan_to_num(values), width).max(axis=1) + 0 * values
    by_year = np.pad(nearby, (0, -len(values) % year), constant_values=np.nan).reshape(-1, year)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", RuntimeWarning)  # a time of year that was never observed
        seasonal = np.nanquantile(by_year, 0.5, axis=0, method="lower")
    return np.asarray(np.fmax(np.resize(seasonal, len(values)), overall))


def _around_each(values: Floats, width: int) -> Floats:
    """A row for each value: the window of odd width around it, mirrored at the ends."""
    return sliding_window_view(np.pad(values, width // 2, "symmetric"), width)
