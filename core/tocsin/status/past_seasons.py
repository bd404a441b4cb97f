"""Whether a series' past shows an epidemic at about the same time of most years."""

import math
from typing import NamedTuple

import numpy as np

from tocsin.arrays import Floats, Ints
from tocsin.baseline.series import Days
from tocsin.counts.periods import DAYS_PER_YEAR, Frequency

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
    peak_rows: list[int]  # of each epidemic

    def before(self, onset: int) -> "PastSeasons":
        """An epidemic that runs on from last season is no yardstick for itself."""
        earlier = max(sum(row < onset for row in self.peak_rows), 1)
        return self._replace(epidemics=self.epidemics[:earlier], peak_rows=self.peak_rows[:earlier])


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
            found.append((int((seasons < season).sum() + np.nanargmax(own)), own))
            peak_at = into[seasons == season][np.nanargmax(own)]
            on_time.append(abs(peak_at - _LEAD_DAYS) <= _ON_TIME_DAYS)
    if len(found) < _FEWEST:
        return None
    had_one = np.array([_is_epidemic(own, frequency) for _, own in found])
    if (had_one & on_time).sum() < max(_MOST * len(found), _FEWEST):
        return None
    epidemics = [each for each, had in zip(found, had_one, strict=True) if had]
    least = _EMPTY * np.median([totals[peak] for peak, _ in epidemics[-_COMPARED:]])
    epidemics = [(peak, own) for peak, own in epidemics if totals[peak] >= least][-_COMPARED:]
    this_begins = int((seasons < seasons[-1]).sum())
    return PastSeasons(
        [own for _, own in epidemics], this_begins, frequency, [peak for peak, _ in epidemics]
    )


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
    return stands_out(known[-frequency.periods_in(21)], float(np.quantile(known, 0.25)))


def stands_out(high: float, floor: float) -> bool:
    return bool(math.sqrt(high) - math.sqrt(floor) >= _ROOTS and high >= _OVER_THE_FLOOR * floor)
