"""The level of a series: a factor on the GLM's mean that follows the counts from the past alone.

Each count moves the log level by its score, φ·ln((x + φ) / (μ + φ)), over the information
gathered so far, which fades with a half-life. That is an exponential average: of the counts where
they are small, and of their logarithms where they are large. A count is used only when it is four
weeks old, so that an outbreak has time to alarm, and hold the level, before it can raise it.
"""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from tocsin.arrays import Flags, Floats, Ints, compiled
from tocsin.counts.periods import Frequency

LAG_DAYS = 28
_LEARNING_DAYS, _FEWEST_LEARNING = 14, 3
_TRACKING_DAYS = 28  # the half-life of the tracking signal
_SHIFT_Z = 3.5
_PRIOR_CASES = 20.0  # so that a few cases, or their absence, cannot carry the level away
_LARGEST_PHI = 1e9


@dataclass(frozen=True)
class Level:
    """How a baseline's level moves. Rows count from the baseline's first."""

    half_life: float  # in periods
    phi: float  # of the counts around their level; finite
    start: float = 0.0  # the log level in the first period
    lift: float = 0.0  # from the typical count, which the filter follows, to the mean
    swing: float = 1e9  # the usual size of the tracking signal
    wander: float = 0.0  # the usual change of the log level in a year
    before_dip: float | None = None  # the log level before a recent dip
    skipped: tuple[tuple[int, int], ...] = ()  # ranges of rows that it does not learn from
    shifts: tuple[int, ...] = ()  # rows from which it was found to start afresh

    def follow(
        self,
        counts: Floats,
        calendar: Floats,
        frequency: Frequency,
        held: Flags | None = None,
        accepted: Ints | None = None,
    ) -> tuple[Floats, Floats]:
        """The log level for each period, and the tracking signal.

        `calendar` is the GLM's mean. The level does not rise with counts that are `held`, and
        starts afresh at the `accepted` rows.
        """
        counts = np.array(counts, dtype=np.float64)
        for first, stop in self.skipped:
            counts[first:stop] = np.nan
        fresh = np.zeros(len(counts), dtype=bool)
        rows = np.array([*self.shifts, *(() if accepted is None else accepted)], dtype=np.int64)
        fresh[rows[(rows >= 0) & (rows < len(counts))]] = True
        levels, signal = _follow(
            counts,
            np.array(calendar, dtype=np.float64),
            np.zeros(len(counts), dtype=bool) if held is None else np.array(held),
            fresh,
            lag_of(frequency),
            learning_periods(frequency),
            0.5 ** (1 / self.half_life),
            0.5 ** (frequency.days / _TRACKING_DAYS),
            float(self.phi),
            float(self.start),
            _SHIFT_Z * self.swing,
            -math.inf if self.before_dip is None else self.before_dip,
        )
        return levels + self.lift, signal


def lag_of(frequency: Frequency) -> int:
    return max(frequency.periods_in(LAG_DAYS), 2)


def learning_periods(frequency: Frequency) -> int:
    """How long a new level takes to learn. The charts rest meanwhile."""
    return max(frequency.periods_in(_LEARNING_DAYS), _FEWEST_LEARNING)


def finite_phi(phi: float) -> float:
    return min(max(phi, 0.5), _LARGEST_PHI)


@compiled
def _follow(
    counts: Floats, calendar: Floats, held: Flags, fresh: Flags, lag: int, learning: int,
    keep: float, keep_tracked: float, phi: float, start: float, bar: float, before_dip: float,
) -> tuple[Floats, Floats]:  # fmt: skip
    size = len(counts)
    levels, signal = np.empty(size), np.zeros(size)
    typical = calendar[:lag].mean() * math.exp(start)
    level, drift, tracked = start, 0.0, 0.0
    information = min(1 / (1 - keep), 26.0 * lag) * typical * phi / (typical + phi)
    used, began, seen, wanted = 0, -size - lag, 0.0, 0.0
    for t in range(size):
        if t and fresh[t - 1]:
            used, began, information, drift, tracked, seen, wanted = t - 1, t - 1, 0, 0, 0, 0, 0
        while used <= max(t - lag, min(t, began + learning) - 1):
            row, count = used, counts[used]
            used += 1
            information *= keep
            if np.isnan(count):
                continue
            if row < began + learning:
                seen, wanted = seen + count, wanted + calendar[row]
                level = math.log(max(seen, 0.5) / wanted)
                mean = calendar[row] * math.exp(level)
                information += mean * phi / (mean + phi)
                continue
            mean = calendar[row] * math.exp(level)
            # A return from a dip is no outbreak to guard against.
            if held[row] and (count < mean or level >= before_dip):
                continue
            weight = mean * phi / (mean + phi)
            score = phi * math.log1p((count - mean) / (mean + phi))
            reach = 3 * math.sqrt(weight) + 2
            score = min(max(score, -reach), reach)
            drift, tracked = keep_tracked * drift + score, keep_tracked * tracked + weight
            signal[row] = drift / math.sqrt(tracked + 1)
            information += weight
            if abs(signal[row]) > bar:  # the level has shifted: forget faster
                information = min(information, tracked)
            level += score / (information + _PRIOR_CASES)
        levels[t] = level
    return levels, signal


def centred_level(
    counts: Floats, calendar: Floats, used: Flags, phi: float, year: int, shifts: tuple[int, ...]
) -> Floats:
    """The log level with hindsight: over the year around each period, but not across a shift."""
    weights = np.where(used, calendar * phi / (calendar + phi), 0)
    ratios = np.where(used, counts, 0) / calendar * weights
    levels = np.zeros(len(counts))
    edges = sorted({0, *shifts, len(counts)})
    for first, stop in pairwise(edges):
        length = stop - first
        # A whole year even at the ends, where less of one would take up the season.
        low = np.clip(np.arange(length) - year // 2, 0, max(length - year, 0))
        high = np.minimum(low + year, length)
        above, below = (np.append(0, np.cumsum(each[first:stop])) for each in (ratios, weights))
        overall = (above[-1] + 0.5) / (below[-1] + 0.5)
        prior = max(_PRIOR_CASES, 0.01 * below[-1] * year / length)
        local = (above[high] - above[low] + prior * overall) / (below[high] - below[low] + prior)
        levels[first:stop] = np.log(local)
    return np.asarray(levels - levels[used].mean())
