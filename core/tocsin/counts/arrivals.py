"""When the counts became known."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from tocsin.arrays import Flags, Floats, Ints


@dataclass(frozen=True, eq=False)
class Arrivals:
    """An entry for each group, period and day of report. Days count from 1 January 1970.

    A group's entries for a period add up to its count. Where delays are learnt from revisions,
    periods too old for a nowcast, all before `since`, have none.
    """

    rows: Ints  # of the group, among the counts'
    periods: Ints  # the first day of each
    reported: Ints  # never before the period's first day
    counts: Floats  # newly reported; below zero for a correction
    as_of: int  # the last day whose reports are in
    since: int | None = None  # what was known by this day came at unknown times

    @cached_property
    def first_day(self) -> int:
        """On which anything is known to have been in."""
        return int(self.reported.min(initial=self.as_of)) if self.since is None else self.since

    @property
    def cells(self) -> Ints:
        """Equal for the entries of one group and period."""
        return (self.rows << 20) + self.periods + 2**19

    @property
    def keys(self) -> Ints:
        """Equal for those of one day of report too."""
        return (self.cells << 20) + self.reported + 2**19

    def take(self, which: Flags | Ints) -> Self:
        return replace(
            self,
            rows=self.rows[which],
            periods=self.periods[which],
            reported=self.reported[which],
            counts=self.counts[which],
        )

    def summed(self) -> Self:
        """With one entry for each group, period and day, in that order."""
        _, first, entry = np.unique(self.keys, return_index=True, return_inverse=True)
        counts = np.bincount(entry, self.counts, len(first)).astype(np.float64)
        return replace(self.take(first), counts=counts)

    def until(self, day: int) -> Self:
        return replace(self.take(self.reported <= day), as_of=day, since=self.first_day)

    def of_rows(self, rows: Sequence[int] | Ints) -> Self:
        """Of these groups added up, as one series."""
        order, ordered = self._by_row
        starts, stops = np.searchsorted(ordered, np.add.outer([0, 1], rows))
        some = self.take(np.concatenate([order[a:b] for a, b in zip(starts, stops, strict=True)]))
        return replace(some, rows=np.zeros_like(some.rows), since=self.first_day)

    def after(self, day: int, groups: int, periods: Ints) -> Floats:
        """What came later than that day: a row a group, and a column for each of these periods."""
        late = self.take((self.reported > day) & np.isin(self.periods, periods))
        cells = late.rows * len(periods) + np.searchsorted(periods, late.periods)
        found = np.bincount(cells, late.counts, groups * len(periods))
        return found.astype(np.float64).reshape(groups, -1)

    @cached_property
    def _by_row(self) -> tuple[Ints, Ints]:
        order = np.argsort(self.rows, kind="stable")
        return order, self.rows[order]
