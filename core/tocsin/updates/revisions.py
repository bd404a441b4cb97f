"""Delays, as a monitor without dates of report learns them from the changes to its counts."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from tocsin.arrays import Floats, Ints
from tocsin.counts import Counts
from tocsin.counts.arrival_sums import sums_of
from tocsin.counts.arrivals import Arrivals
from tocsin.counts.periods import Frequency
from tocsin.delays.triangle import HISTORY, LONGEST_DELAY
from tocsin.reading.dates import as_numbers
from tocsin.updates.contradiction import RECENT
from tocsin.updates.merged_arrivals import regrouped, together
from tocsin.updates.merging import names_of, spread

# In days. After a longer pause, a count's wait is the sender's and says nothing of delays.
_LONGEST_PAUSE = {Frequency.DAILY: 14, Frequency.WEEKLY: 21, Frequency.MONTHLY: 62}
_RESTATED_PERIODS, _RESTATED_SHARE = 5, 0.02  # of those too old for late reports
_LATE_UPDATES, _LATE_SHARE = 3, 0.02  # fewer are corrections


@dataclass(frozen=True, eq=False)
class Revisions:
    """What a count was at first is not kept, since it is the count without its changes."""

    changes: Arrivals  # to counts that were known
    days: tuple[int, ...]  # the last that the feed covered, at first and after each update

    @classmethod
    def starting(cls, day: int) -> Self:
        none = np.zeros(0, np.int64)
        return cls(Arrivals(none, none, none, np.zeros(0), day, day), (day,))

    def after_update(self, old: Counts, new: Counts, day: int) -> "Revisions":
        frequency, groups = new.frequency, names_of(new)
        if day - self.changes.as_of > _LONGEST_PAUSE[frequency]:
            return self.starting(day)
        day = max(day, self.changes.as_of)
        dates = old.dates[-RECENT[frequency] - LONGEST_DELAY[frequency] :]
        was = spread(old, groups, dates)["count"]
        change = np.nan_to_num(spread(new, groups, dates)["count"] - was)
        if _restates(was, change, frequency):
            change[:] = 0
        change[:, : -LONGEST_DELAY[frequency]] = 0
        # A count that is mended before the feed moves on was not late.
        change[:, self._first_seen(as_numbers(dates), frequency) == day] = 0
        rows, columns = np.nonzero(change)
        latest = Arrivals(
            rows, as_numbers(dates)[columns], np.full(len(rows), day), change[rows, columns], day
        )
        changes = together(regrouped(self.changes, names_of(old), groups), latest)
        oldest = int(as_numbers(new.dates[-HISTORY[frequency] :])[0])
        changes = replace(
            changes.take(changes.periods >= oldest), since=max(changes.first_day, oldest)
        )
        days = {changes.first_day, day, *(each for each in self.days if each >= oldest)}
        return Revisions(changes, tuple(sorted(days)))

    def arrivals(self, counts: Counts) -> Arrivals | None:
        """Of the periods that a nowcast looks back on. None unless late reports are a habit."""
        changes, frequency = self.changes, counts.frequency
        dates = counts.dates[-HISTORY[frequency] :]
        periods, grid = as_numbers(dates), counts.grids()["count"][:, -len(dates) :]
        changes = changes.take(changes.periods >= periods[0])
        watched = max(changes.first_day, int(periods[-LONGEST_DELAY[frequency] :][0]))
        late = changes.take(changes.reported > watched)
        rises = np.bincount(late.reported - watched, late.counts) > 0
        cases = np.nansum(grid[:, periods >= watched])
        if rises.sum() < _LATE_UPDATES or late.counts.sum() < _LATE_SHARE * cases:
            return None
        first = np.nan_to_num(grid - sums_of(changes, len(grid), dates))
        rows, columns = np.nonzero(first)
        # The wait for the next update is no delay, and would make whole counts look incomplete.
        ends = np.append(periods[1:] - 1, _last_day(counts, -1))
        seen = ends.clip(changes.first_day, changes.as_of)[columns]
        firsts = replace(
            changes, rows=rows, periods=periods[columns], reported=seen, counts=first[rows, columns]
        )
        return together(firsts, changes)

    def _first_seen(self, periods: Ints, frequency: Frequency) -> Ints:
        # No month is shorter than 28 days.
        ends = periods + (27 if frequency is Frequency.MONTHLY else int(frequency.days) - 1)
        days = np.array(self.days)
        return np.asarray(days[np.searchsorted(days, ends).clip(max=len(days) - 1)])


def last_covered(counts: Counts) -> int:
    known = np.flatnonzero(~np.isnan(counts.grids()["count"]).all(axis=0))
    return _last_day(counts, int(known[-1]) if len(known) else -1)


def _last_day(counts: Counts, period: int) -> int:
    last = counts.frequency.last_day(counts.dates[period].date())
    return int(np.datetime64(last, "D").astype(np.int64))


def _restates(was: Floats, change: Floats, frequency: Frequency) -> bool:
    was, change = was[:, : -RECENT[frequency]], np.abs(change[:, : -RECENT[frequency]])
    many = change.any(axis=0).sum() >= _RESTATED_PERIODS
    return bool(many and change.sum() > _RESTATED_SHARE * np.nansum(was))
