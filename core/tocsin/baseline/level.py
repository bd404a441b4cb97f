"""The level of a series: a factor on the GLM's mean that follows the counts from the past alone.

Each count moves the log level by its score, φ·ln((x + φ) / (μ + φ)), over the information
gathered so far, which fades with a half-life. That is an exponential average: of the counts where
they are small, and of their logarithms where they are large. A count is used only when it is four
weeks old, so that an outbreak has time to alarm, and hold the level, before it can raise it.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from tocsin.arrays import Flags, Floats, Ints, compiled
from tocsin.constants import LATEST, Running
from tocsin.counts.periods import Frequency

_LARGEST_PHI = 1e9


@dataclass(frozen=True)
class Level:
    """How a baseline's level moves. Rows count from the baseline's first."""

    half_life: float  # in periods
    phi: float  # of the counts around their level; finite
    start: float = 0.0  # the log level in the first period
    lift: float = 0.0  # from the typical count, which the filter follows, to the mean
    signal_sd: float = 1e9  # the usual size of the tracking signal
    allowance: float = 1.0  # how far an episode may raise the lead chart's reference, as a factor
    skipped: tuple[tuple[int, int], ...] = ()  # ranges of rows that it does not learn from
    shifts: tuple[int, ...] = ()  # rows from which it starts afresh
    before_dip: float | None = None  # fits of version 1: no hold stops a return to this log level
    constants: Running = LATEST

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
        constants, lag = self.constants, lag_of(frequency, self.constants)
        keep = 0.5 ** (1 / self.half_life)
        rules = _Rules(
            lag=lag,
            learning=learning_periods(frequency, constants),
            keep=keep,
            remembered=float(min(1 / (1 - keep), constants.most_remembered_lags * lag)),
            keep_tracked=0.5 ** (frequency.days / constants.tracking_days),
            bar=float(constants.shift_z * self.signal_sd),
            clip_z=float(constants.clip_z),
            clip_cases=float(constants.clip_cases),
            prior_cases=float(constants.prior_cases),
            before_dip=-math.inf if self.before_dip is None else self.before_dip,
        )
        held = np.zeros(len(counts), dtype=bool) if held is None else np.array(held)
        calendar = np.array(calendar, dtype=np.float64)
        phi, start = float(self.phi), float(self.start)
        levels, signal = _follow(counts, calendar, held, fresh, phi, start, rules)
        return levels + self.lift, signal


class _Rules(NamedTuple):
    """A `Level` and its constants by the period, as compiled code can take them."""

    lag: int
    learning: int
    keep: float  # the share of its information, from one period to the next
    remembered: float  # the periods that the first level is worth
    keep_tracked: float
    bar: float  # for the tracking signal
    clip_z: float
    clip_cases: float
    prior_cases: float
    before_dip: float


def lag_of(frequency: Frequency, constants: Running = LATEST) -> int:
    return max(frequency.periods_in(constants.lag_days), 2)


def learning_periods(frequency: Frequency, constants: Running = LATEST) -> int:
    """How long a new level takes to learn. The charts rest meanwhile."""
    return max(frequency.periods_in(constants.learning_days), constants.fewest_learning)


def finite_phi(phi: float) -> float:
    return min(max(phi, 0.5), _LARGEST_PHI)


@compiled
def _follow(
    counts: Floats, calendar: Floats, held: Flags, fresh: Flags, phi: float, start: float,
    rules: _Rules,
) -> tuple[Floats, Floats]:  # fmt: skip
    size, lag, learning = len(counts), rules.lag, rules.learning
    levels, signal = np.empty(size), np.zeros(size)
    typical = calendar[:lag].mean() * math.exp(start)
    level, drift, tracked = start, 0.0, 0.0
    information = rules.remembered * typical * phi / (typical + phi)
    used, began, seen, wanted = 0, -size - lag, 0.0, 0.0
    for t in range(size):
        if t and fresh[t - 1]:
            used, began, information, drift, tracked, seen, wanted = t - 1, t - 1, 0, 0, 0, 0, 0
        while used <= max(t - lag, min(t, began + learning) - 1):
            row, count = used, counts[used]
            used += 1
            information *= rules.keep
            if np.isnan(count):
                continue
            if row < began + learning:
                seen, wanted = seen + count, wanted + calendar[row]
                level = math.log(max(seen, 0.5) / wanted)
                mean = calendar[row] * math.exp(level)
                information += mean * phi / (mean + phi)
                continue
            mean = calendar[row] * math.exp(level)
            if held[row] and (count < mean or level >= rules.before_dip):
                continue
            weight = mean * phi / (mean + phi)
            score = phi * math.log1p((count - mean) / (mean + phi))
            reach = rules.clip_z * math.sqrt(weight) + rules.clip_cases
            score = min(max(score, -reach), reach)
            drift = rules.keep_tracked * drift + score
            tracked = rules.keep_tracked * tracked + weight
            signal[row] = drift / math.sqrt(tracked + 1)
            information += weight
            if abs(signal[row]) > rules.bar:  # the level has shifted: forget faster
                information = min(information, tracked)
            level += score / (information + rules.prior_cases)
        levels[t] = level
    return levels, signal
