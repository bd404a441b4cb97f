"""Whether a series' past shows an epidemic at about the same time of most years."""

import math
from typing import NamedTuple

import numpy as np

from tocsin.arrays import Floats, Ints
from tocsin.baseline.series import Days
from tocsin.periods import DAYS_PER_YEAR, Frequency

_YEARS, _FEWEST, _COMPARED = 10, 3, 5
_MOSTLY_KNOWN = 0.7
_OVER_THE_FLOOR, _ROOTS = 3.0, 3.0  # an epidemic's peak: a ratio, and a gap between square roots
_EMPTY = 0.15  # of the latest epidemics' median peak: such a season is no yardstick
_ON_TIME_DAYS, _MOST = 75, 0.6
_LEAD_DAYS = 183  # a season starts this long before the usual peak


class PastSeasons(NamedTuple):
    epidemics: list[Floats]  # the totals of the latest seasons that had one
    this_begins: int  # a row
    frequency: Frequency


def past_seasons(dates: Days, totals: Floats, frequency: Frequency) -> PastSeasons | None:
    """`totals` are by week, or month. Only whole seasons before the present one are used."""
    days = dates.astype(np.int64)
    if (peak_day := _usual_peak(days, totals, frequency)) is None:
        return None
    seasons, into = np.divmod(days - peak_day + _LEAD_DAYS, DAYS_PER_YEAR)
    found, on_time = [], []
    for season in seasons[-1] - np.arange(_YEARS, 0, -1):
        own = totals[seasons == season]
        if np.count_nonzero(~np.isnan(own)) >= _MOSTLY_KNOWN * frequency.per_year:
            found.append(own)
            peak_at = into[seasons == season][np.nanargmax(own)]
            on_time.append(abs(peak_at - _LEAD_DAYS) <= _ON_TIME_DAYS)
    if len(found) < _FEWEST:
        return None
    had_one = np.array([_is_epidemic(own, frequency) for own in found])
    if (had_one & on_time).sum() < max(_MOST * len(found), _FEWEST):
        return None
    epidemics = [own for own, had in zip(found, had_one, strict=True) if had]
    least = _EMPTY * np.median([np.nanmax(own) for own in epidemics[-_COMPARED:]])
    epidemics = [own for own in epidemics if np.nanmax(own) >= least]
    return PastSeasons(epidemics[-_COMPARED:], int((seasons < seasons[-1]).sum()), frequency)


def _usual_peak(days: Ints, totals: Floats, frequency: Frequency) -> float | None:
    """As a day of the year: the circular mean of whole calendar years' cases, each year alike."""
    years, into = np.divmod(days, DAYS_PER_YEAR)
    pull = 0j
    for year in years[-1] - np.arange(1, _YEARS + 1):
        rows = (years == year) & ~np.isnan(totals)
        if rows.sum() >= _MOSTLY_KNOWN * frequency.per_year:
            excess = np.maximum(totals[rows] - np.median(totals[rows]), 0)
            pull += excess @ np.exp(2j * np.pi * into[rows] / DAYS_PER_YEAR) / (excess.sum() + 1)
    return float(np.angle(pull) / (2 * np.pi) * DAYS_PER_YEAR) if pull else None


def _is_epidemic(totals: Floats, frequency: Frequency) -> bool:
    known = np.sort(totals[~np.isnan(totals)])
    # The third highest week, since a single one may be a backlog.
    high, floor = known[-frequency.periods_in(21)], float(np.quantile(known, 0.25))
    clear = math.sqrt(high) - math.sqrt(floor) >= _ROOTS
    return bool(clear and high >= _OVER_THE_FLOOR * floor)
