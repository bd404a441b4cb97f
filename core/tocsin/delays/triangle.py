"""One series' counts by period and delay, as they were known on one day."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from tocsin.arrays import Flags, Floats, Ints
from tocsin.counts.arrivals import Arrivals
from tocsin.counts.periods import Frequency, periods_later

LONGEST_DELAY = {Frequency.DAILY: 84, Frequency.WEEKLY: 26, Frequency.MONTHLY: 12}
HISTORY = {Frequency.DAILY: 420, Frequency.WEEKLY: 260, Frequency.MONTHLY: 72}
_COVERED = 0.998  # of the cases, by the longest delay that is modelled


@dataclass(frozen=True, eq=False)
class Triangle:
    """Its rows are the latest periods, up to the one that holds the day of the nowcast.

    Reports are binned in periods that end on that day, so that the last bin is a whole one.
    """

    frequency: Frequency
    days: Ints  # the first of each period
    known: Flags
    totals: Floats  # by the end of each delay; they stay level where that is still to come
    timed: int  # the first row in whose bin reports were recorded as they came
    corrected: float  # the share of the cases that were taken back

    @classmethod
    def of(
        cls, arrivals: Arrivals, days: Ints, known: Flags, frequency: Frequency,
        longest: int | None = None,
    ) -> Self:  # fmt: skip
        """`days` are the series' periods. Any between their end and the last report are unknown."""
        as_of = arrivals.as_of
        ages = np.arange(int(_steps(days[0], as_of, frequency)) + 1)[-HISTORY[frequency] :]
        starts = periods_later(np.datetime64(int(days[0]), "D"), ages, frequency).astype(np.int64)
        size = len(ages)
        is_known = np.isin(starts, days[known])
        own = arrivals.take(arrivals.periods >= starts[0])
        rows = np.searchsorted(starts, own.periods, side="right") - 1
        delays = np.maximum(size - 1 - _steps(own.reported, as_of, frequency) - rows, 0)
        # The first reports often clear a backlog.
        timed = size - int(_steps(arrivals.first_day, as_of, frequency))
        if longest is None:
            recorded = rows + delays >= timed
            longest = _longest(delays[recorded], own.counts[recorded], LONGEST_DELAY[frequency])
        width = max(int(delays.max(initial=0)), longest) + 1
        added = np.bincount(rows * width + delays, own.counts, size * width).reshape(size, width)
        cells = added.astype(np.float64) * is_known[:, None]
        # A correction is taken from the reports before it, so that totals never fall.
        totals = np.minimum.accumulate(cells.cumsum(axis=1)[:, ::-1], axis=1)[:, ::-1].clip(0)
        corrected = -cells[cells < 0].sum() / max(cells[cells > 0].sum(), 1)
        return cls(
            frequency, starts, is_known, totals[:, : longest + 1], max(timed, 0),
            float(corrected),
        )  # fmt: skip

    @property
    def longest(self) -> int:
        return int(self.totals.shape[1] - 1)

    @property
    def history(self) -> int:
        """The bins in which late reports could be seen to arrive."""
        return len(self.days) - max(self.timed, int(self.known.argmax()) + 1)

    def still_open(self, days: Ints) -> tuple[Ints, Ints]:
        """Of these periods, those no older than the longest delay: their places, and their ages."""
        recent = self.days[::-1][: self.longest + 1]
        _, rows, ages = np.intersect1d(days, recent, assume_unique=True, return_indices=True)
        return rows, ages

    def by_report(self) -> tuple[Floats, Floats]:
        """A row for each bin of reports and a column for each delay from 1: the cases that came,
        and their periods' totals with them."""
        delays = np.arange(1, self.longest + 1)
        bins = np.arange(len(self.days))[:, None]
        rows, seen = np.maximum(bins - delays, 0), (bins >= delays) & (bins >= self.timed)
        after = self.totals[rows, delays] * seen
        return after - self.totals[rows, delays - 1] * seen, after


def _steps(days: Ints | int, as_of: int, frequency: Frequency) -> Ints:
    """Whole periods from each day to `as_of`."""
    if frequency is not Frequency.MONTHLY:
        return np.asarray((as_of - np.asarray(days)) // int(frequency.days))
    both = [np.asarray(each).astype("datetime64[D]") for each in (days, as_of, as_of + 1)]
    then, now, next_ = (each.astype("datetime64[M]") for each in both)
    later_in_month = (both[0] - then > both[1] - now) & (now == next_)
    return np.asarray((now - then).astype(np.int64) - later_in_month)


def _longest(delays: Ints, counts: Floats, most: int) -> int:
    within = np.bincount(delays, counts.clip(0), 1)[: most + 1].cumsum()
    return int(np.searchsorted(within, _COVERED * within[-1]))
