"""All that the status is judged by, and the comparisons that its parts share."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import NamedTuple

import numpy as np

from tocsin.arrays import Flags, Floats, Ints
from tocsin.baseline.model import Baseline
from tocsin.baseline.series import Days, Series
from tocsin.counts.periods import Frequency
from tocsin.delays.lateness import MOSTLY_IN
from tocsin.distribution import deviance_residual

WEEK, MONTH = 7, 28  # days

_WINDOW_CORRELATION = 0.75  # the mean correlation within a window, over that of neighbours


class Comparison(NamedTuple):
    rows: Ints
    observed: float
    expected: float
    z: float  # the difference, in standard deviations of such a window

    @property
    def excess(self) -> float:
        return self.observed - self.expected


@dataclass(frozen=True, eq=False)
class Evidence:
    """Each array has the monitored periods and the one to come, and rows count from the first."""

    series: Series  # all the periods so far, also those before the baseline
    counts: Floats
    expected: Floats  # by now
    phi: Floats
    shares: Floats  # of each count that is in
    learning: Flags  # a new level is being learnt
    collapse: Ints  # the last known periods, if counts have collapsed in them
    lowered: Ints  # the rows in which a lasting collapse was taken for the level
    baseline: Baseline  # the one in force
    as_fitted: Callable[[], Floats]  # the expected counts, had the level stayed where it left it
    lag_one: float
    needed_next: int
    # The median periods until the lead chart shows counts at so many times the expected ones.
    delay: Callable[[float], float]
    warned: bool  # the lead chart is above its warning limit
    climb: Ints  # of one series of many: the periods for which it would alarm alone
    feed: Series | None  # of one series of many: the sum of them all
    late_after: int | None
    new_levels: tuple[date, ...]

    @property
    def frequency(self) -> Frequency:
        return self.series.frequency

    @property
    def dates(self) -> Days:
        """Of the monitored periods."""
        return self.series.dates[len(self.series) + 1 - len(self.counts) :]

    @cached_property
    def known(self) -> Ints:
        return np.flatnonzero(~np.isnan(self.counts))

    @cached_property
    def judged(self) -> Ints:
        return self.known[~self.learning[self.known]]

    @cached_property
    def settled(self) -> Ints:
        """A holiday of the clerks would make counts that are mostly still to come look low."""
        return self.judged[self.shares[self.judged] >= MOSTLY_IN]

    def day(self, row: int) -> date:
        return self.series.day(row + len(self.series) + 1 - len(self.counts))

    def periods_in(self, rows: Ints) -> int:
        """That these counts cover."""
        batch = self.series.batch
        first = len(self.series) + 1 - len(self.counts)
        return len(rows) if batch is None else int(batch[first + rows].sum())

    def weeks_in(self, rows: Ints) -> float:
        """That these counts cover, and at least one. Of monthly counts, the months."""
        return max(self.periods_in(rows) / self.frequency.periods_in(WEEK), 1)

    def last(self, days: int, among: Ints) -> Ints:
        return among[np.flatnonzero(among > among.max(initial=0) - self.frequency.periods_in(days))]

    def variance(self, rows: Ints, *, level: float = 1.0) -> float:
        """Of the sum of these counts, if their means are `level` times the expected ones."""
        means = level * self.expected[rows]
        independent = float((means + means**2 / self.phi[rows]).sum())
        return independent * (1 + (len(rows) - 1) * _WINDOW_CORRELATION * max(self.lag_one, 0))

    def compare(self, rows: Ints, *, level: float = 1.0, extra: float = 0.0) -> Comparison:
        """With `level` times the expected counts, and as if there were `extra` cases."""
        if not len(rows):
            return Comparison(rows, 0.0, 0.0, 0.0)
        observed = float(self.counts[rows].sum()) + extra
        expected = float((level * self.expected[rows]).sum())
        phi = expected**2 / max(self.variance(rows, level=level) - expected, 1e-9 * expected)
        z = float(deviance_residual(np.array(observed), np.array(expected), phi))
        return Comparison(rows, observed, expected, z)
