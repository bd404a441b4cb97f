"""Dates that are high or low every year, such as Christmas, learnt with no country named."""

from dataclasses import replace

import numpy as np

from tocsin.arrays import MAD_TO_SD, Flags, Floats, Ints
from tocsin.baseline.model import Baseline
from tocsin.baseline.terms import Terms, dates_of_year, weekdays_of
from tocsin.constants import FITTING
from tocsin.counts.periods import Frequency
from tocsin.distribution import deviance_residual


def with_special_dates(terms: Terms, probe: Baseline) -> Terms:
    series = probe.series
    if series.frequency is not Frequency.DAILY or series.season is not None:
        return terms
    residuals, dates = _against_the_month(probe), dates_of_year(series)
    high = _always_above(residuals, dates, probe.fitted)
    low = _always_above(-residuals, dates, probe.fitted & (weekdays_of(series) < 5))
    return replace(terms, high_dates=tuple(sorted(high)), low_dates=tuple(sorted(low - high)))


def _against_the_month(probe: Baseline) -> Floats:
    """Residuals from the level of the weeks around each day, so that no epidemic counts."""
    series, used = probe.series, probe.fitted
    counts, calendar = np.where(used, series.counts, 0), probe.calendar(series)
    month = np.ones(min(FITTING.block_days + 1, len(series)))
    seen, wanted = (np.convolve(each, month, "same") + 0.5 for each in (counts, calendar * used))
    means = calendar * seen / wanted
    residuals = deviance_residual(counts, means, np.inf) / np.sqrt(1 + means / probe.glm.phi)
    spread = MAD_TO_SD * np.median(np.abs(residuals[used]))
    return np.asarray(residuals / np.maximum(spread, (1 + means / probe.glm.phi) ** -0.5))


def _always_above(residuals: Floats, dates: Ints, used: Flags) -> set[int]:
    clipped = residuals[used].clip(-FITTING.date_clip_z, FITTING.date_clip_z)
    totals, years = np.bincount(dates[used], clipped), np.bincount(dates[used])
    return set(np.flatnonzero(totals > FITTING.date_z * np.sqrt(years)).tolist())
