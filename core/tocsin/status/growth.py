"""The slope of log counts over the latest periods, with an error that allows for overdispersion.

The fit is a negative binomial regression on time. Its variance is a sandwich of three parts:
counting, autocorrelated overdispersion, and the error in the shares reported so far.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from tocsin.arrays import Flags, Floats, compiled
from tocsin.baseline.calendar import is_holiday
from tocsin.baseline.series import Series
from tocsin.counts.periods import Frequency

_HISTORY = {Frequency.DAILY: 728, Frequency.WEEKLY: 156, Frequency.MONTHLY: 96}
_BEND_PERIODS = {Frequency.DAILY: 14, Frequency.WEEKLY: 4, Frequency.MONTHLY: 4}
# The lag-1 correlation of overdispersion, and of errors in the share reported.
_AUTOCORRELATION = {Frequency.DAILY: 0.85, Frequency.WEEKLY: 0.6, Frequency.MONTHLY: 0.5}
_SHARE_ERRORS = {Frequency.DAILY: 0.9, Frequency.WEEKLY: 0.6, Frequency.MONTHLY: 0.5}
_FLEETING = 0.1  # of the dispersion, the share that is independent
_PRIOR_DISPERSION, _PRIOR_WINDOWS = 0.03, 1.0  # a variance, for a short history
_OUTLYING = 6.0  # squared standard deviations: an epidemic's turn is no ordinary variation
_WEEKDAY_DAYS, _WEEKDAY_PRIOR_CASES = 182, 10
_FEW_A_DAY = 20  # above it, every week says as much about the weekdays
_LEAST_SHARE, _SETTLED = 0.1, 0.8
_LAPSE_DAYS, _LAPSE_SHARE, _LAPSE_ROOTS = 14, 0.4, 3.0


class Slope(NamedTuple):
    """Of the logarithm, a period."""

    estimate: float
    error: float
    periods: int

    def limit(self, errors: float) -> float:
        return self.estimate + errors * self.error


@dataclass(frozen=True, eq=False)
class LatestCounts:
    """The latest periods, up to the last that says something."""

    counts: Floats
    exposures: Floats  # what a level curve would give, in proportion; 0 if left out
    share_errors: Floats  # relative standard deviations
    dispersion: float  # 1/φ: the relative variance beyond counting
    frequency: Frequency
    behind: int  # the series' periods after its last

    @classmethod
    def of(cls, series: Series, holidays: str | None = None, distrusted: int = 0) -> Self:
        """Public holidays are left out, and so many of the latest periods as are `distrusted`."""
        frequency = series.frequency
        series = series[-_HISTORY[frequency] :]
        shares, variances = series.shares_in()
        used = series.known & (shares >= _LEAST_SHARE)
        used[max(len(used) - distrusted, 0) :] = False
        if holidays and frequency is Frequency.DAILY:
            used &= ~is_holiday(series.dates, holidays)
        counts, settled = np.where(used, series.counts, 0.0), used & (shares >= _SETTLED)
        if series.exposure is not None:
            shares = shares * series.exposure
        exposures = used * shares * _calendar(series, counts / shares, settled)
        lapsed = _lapses(counts, exposures, frequency.periods_in(_LAPSE_DAYS))
        counts, exposures = counts * ~lapsed, exposures * ~lapsed
        dispersion = _estimate_dispersion(
            counts, exposures * settled, _BEND_PERIODS[frequency], _AUTOCORRELATION[frequency]
        )
        end = int(np.flatnonzero(used).max(initial=-1)) + 1
        errors = np.sqrt(variances[:end])
        return cls(counts[:end], exposures[:end], errors, dispersion, frequency, len(series) - end)

    def slope(self, periods: int, earlier: int = 0) -> Slope | None:
        """Over so many periods, ending `earlier` than the last. None if most are left out."""
        end = max(len(self.counts) - earlier, 0)
        rows = slice(max(end - periods, 0), end)
        counts, exposures = self.counts[rows], self.exposures[rows]
        if np.count_nonzero(exposures) <= periods / 2:
            return None
        estimate, variance = _fit(
            counts, exposures, self.share_errors[rows], self.dispersion,
            _AUTOCORRELATION[self.frequency], _SHARE_ERRORS[self.frequency],
        )  # fmt: skip
        return Slope(estimate, math.sqrt(variance), len(counts))


def _calendar(series: Series, counts: Floats, settled: Flags) -> Floats:
    """The weekdays' effects, or the months' lengths."""
    if series.frequency is Frequency.MONTHLY:
        following = (series.dates.astype("datetime64[M]") + 1).astype("datetime64[D]")
        return np.asarray((following - series.dates).astype(np.float64) / Frequency.MONTHLY.days)
    if series.frequency is Frequency.WEEKLY or len(series) < 7:
        return np.ones(len(series))
    # From the latest weeks and not the baseline, since habits of reporting change.
    weekdays, recent = series.dates.astype(np.int64) % 7, slice(-_WEEKDAY_DAYS, None)
    around = np.convolve(np.where(settled, counts, np.nan)[recent], np.full(7, 1 / 7), "valid")
    whole = ~np.isnan(around)
    around, own, days = around[whole], counts[recent][3:-3][whole], weekdays[recent][3:-3][whole]
    if not len(around):
        return np.ones(len(series))
    seen, wanted = (np.bincount(days, each / (around + _FEW_A_DAY), 7) for each in (own, around))
    prior = _WEEKDAY_PRIOR_CASES / (around.mean() + _FEW_A_DAY) + (7 / len(around)) ** 2
    return np.asarray(((seen + prior) / (wanted + prior))[weekdays])


@compiled
def _lapses(counts: Floats, exposures: Floats, reach: int) -> Flags:
    """Counts far below both the periods before them and after. The return from one is no growth."""
    lapsed = np.zeros(len(counts), dtype=np.bool_)
    for row in range(max(len(counts) - 5 * reach, 1), len(counts) - 1):
        before, after = slice(max(row - reach, 0), row), slice(row + 1, row + 1 + reach)
        if exposures[before].sum() > 0 and exposures[after].sum() > 0:
            due = exposures[row] * min(
                counts[before].sum() / exposures[before].sum(),
                counts[after].sum() / exposures[after].sum(),
            )
            far = math.sqrt(due) - math.sqrt(counts[row]) > _LAPSE_ROOTS
            lapsed[row] = far and counts[row] < _LAPSE_SHARE * due
    return lapsed


@compiled
def _bend(counts: Floats, exposures: Floats, correlation: float) -> tuple[float, float]:
    """The squared curvature about an exponential, and the part that counting explains, both as
    the dispersion that would cause them."""
    size, half = len(counts), len(counts) // 2
    early = (counts[:half].sum() + 0.5) / (exposures[:half].sum() + 1e-3)
    late = (counts[half:].sum() + 0.5) / (exposures[half:].sum() + 1e-3)
    means, factor, step = exposures.copy(), 1.0, (late / early) ** (1 / half)
    moments = np.zeros(4)
    for row in range(size):
        means[row], factor = means[row] * factor, factor * step
        for power in range(4):
            moments[power] += means[row] * row**power
    total, first, second, third = moments[0], moments[1], moments[2], moments[3]
    tilt = (third - second * first / total) / (second - first**2 / total)
    scale = counts.sum() / total
    bend = counting = unit = before = 0.0
    for row in range(size):
        contrast = row**2 - second / total - tilt * (row - first / total)
        pull = contrast * means[row] * scale
        bend, counting = bend + contrast * counts[row], counting + contrast * pull
        unit += pull * (pull + 2 * (1 - _FLEETING) * before)
        before = correlation * (before + pull)
    return bend**2 / unit, counting / unit


@compiled
def _estimate_dispersion(counts: Floats, exposures: Floats, size: int, correlation: float) -> float:
    """From how much past windows bent. Their slopes would count every epidemic as noise."""
    bends, counting, found = np.zeros(len(counts)), np.zeros(len(counts)), 0
    # The latest periods are being judged, so a take-off in them must not widen its own error.
    for first in range(len(counts) - size - size // 2, -1, -max(size // 4, 1)):
        used = exposures[first : first + size]
        own = counts[first : first + size] * (used > 0)
        if own.sum() >= size and np.count_nonzero(used) > 0.6 * size:
            bends[found], counting[found] = _bend(own, used, correlation)
            found += 1
    dispersion, overlap = _PRIOR_DISPERSION, size / max(size // 4, 1)
    for _ in range(8):
        total = _PRIOR_WINDOWS * overlap / (dispersion + _PRIOR_DISPERSION) ** 2
        excess = total * _PRIOR_DISPERSION
        for window in range(found):
            variance = dispersion + counting[window]
            weight = 1 / (variance + _PRIOR_DISPERSION) ** 2
            excess += weight * (min(bends[window], _OUTLYING * variance) - counting[window])
            total += weight
        # One standard error more, since too little costs more false calls than too much saves.
        error = math.sqrt(overlap / total) * dispersion / (dispersion + _PRIOR_DISPERSION)
        dispersion = max(excess / total, 0.0) + error + 1e-5
    # A short history may be all one outbreak.
    return min(dispersion, _PRIOR_DISPERSION * (1 + found / overlap))


@compiled
def _fit(
    counts: Floats, exposures: Floats, share_errors: Floats, dispersion: float, correlation: float,
    shared: float,
) -> tuple[float, float]:  # fmt: skip
    """The slope and its variance, by Fisher scoring."""
    size, exposure = len(counts), exposures.sum()
    level, slope = math.log((counts.sum() + 1) / exposure), 0.0
    means, weights, centre, spread = np.zeros(size), np.zeros(size), 0.0, 1.0
    for _ in range(50):
        total = moment = square = score = tilt = 0.0
        for row in range(size):
            time = row - (size - 1) / 2
            means[row] = exposures[row] * math.exp(level + slope * time)
            damping = 1 / (1 + means[row] * (dispersion + share_errors[row] ** 2))
            weights[row] = means[row] * damping
            # One case spread over the window keeps the slope finite.
            residual = (counts[row] + exposures[row] / exposure - means[row]) * damping
            total, score, tilt = total + weights[row], score + residual, tilt + residual * time
            moment, square = moment + weights[row] * time, square + weights[row] * time**2
        centre = moment / total
        spread = max(square - moment * centre, 1e-12)
        step = (tilt - centre * score) / spread
        shift = score / total - centre * step
        caution = max(1.0, abs(shift) + abs(step) * size / 2)
        level, slope = level + shift / caution, slope + step / caution
        if abs(step) + abs(shift) < 1e-6:
            break
    variance = pulls_before = errors_before = 0.0
    for row in range(size):
        pull = weights[row] * (row - (size - 1) / 2 - centre) / spread
        error = pull * share_errors[row]
        variance += pull**2 / max(means[row], 1e-300) + error * (error + 2 * errors_before)
        variance += dispersion * pull * (pull + 2 * (1 - _FLEETING) * pulls_before)
        pulls_before, errors_before = (
            correlation * (pulls_before + pull),
            shared * (errors_before + error),
        )
    return slope, variance
