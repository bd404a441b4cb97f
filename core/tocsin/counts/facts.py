"""What the reader saw beside the counts, from which `tocsin.wholeness` judges if they are whole.

Facts name their groups and days, so they hold however the counts are regrouped or summed.
Days count from 1 January 1970.
"""

from collections.abc import Collection
from dataclasses import dataclass, field, replace
from enum import StrEnum
from functools import cached_property
from typing import Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from tocsin.arrays import Flags, Ints
from tocsin.counts.margins import Margin
from tocsin.counts.periods import Frequency

NO_ROW = -1
BLANK = "(blank)"


class Reason(StrEnum):
    """Why cases were not counted."""

    UNDATED = "undated"
    UNPLACED = "unplaced"  # undated, and spread over the file's days, as nothing says when
    FILTERED = "filtered"
    ALIKE = "alike"  # filtered out under a name that resembles the filter's


UNDATED = (Reason.UNDATED, Reason.UNPLACED)
UNCOUNTED_KEYS = ["reason", "column", "value", "group", "day"]
UNCOUNTED_TYPES = dict.fromkeys(UNCOUNTED_KEYS, "str") | {"day": "int64", "cases": "float64"}


def uncounted(*tables: pd.DataFrame) -> pd.DataFrame:
    """As one table, in order, with one row for each key."""
    if not (filled := [table for table in tables if len(table)]):
        return pd.DataFrame(columns=list(UNCOUNTED_TYPES)).astype(UNCOUNTED_TYPES)
    whole = pd.concat(filled).astype(UNCOUNTED_TYPES)
    return whole.groupby(UNCOUNTED_KEYS, as_index=False)[["cases"]].sum()


@dataclass(frozen=True, eq=False)
class Parts:
    """A table's counts by one column that it is summed over, with a row for each group's part.

    Nothing is recorded of a group's period in which all its parts have `NO_ROW`.
    """

    column: str
    groups: tuple[str, ...]
    values: tuple[str, ...]
    days: Ints  # the first of each of the file's periods
    frequency: Frequency
    counts: NDArray[np.int32]

    @cached_property
    def group_codes(self) -> Ints:
        """For each part, its group's place among the distinct ones."""
        return pd.factorize(np.array(self.groups, dtype=object))[0].astype(np.int64)

    def by_group(self, cells: NDArray[np.generic]) -> NDArray[np.float64]:
        """`cells` are shaped like `counts`. The sums have a row for each distinct group."""
        order = np.argsort(self.group_codes, kind="stable")
        starts = np.flatnonzero(np.diff(self.group_codes[order], prepend=-1))
        return np.asarray(np.add.reduceat(cells[order], starts, axis=0, dtype=np.float64))

    def any_in_group(self, cells: Flags) -> Flags:
        """For each part and period, whether that holds of any part of its group."""
        return np.asarray((self.by_group(cells) > 0)[self.group_codes])

    def without_ones(self) -> Self:
        """The values of a period's only case would be that person's record."""
        alone = (self.by_group(self.counts.clip(0)) == 1)[self.group_codes]
        return replace(self, counts=np.where(alone, np.int32(NO_ROW), self.counts))

    def take(self, kept: Flags) -> Self:
        rows = np.flatnonzero(kept).tolist()
        groups, values = (tuple(own[row] for row in rows) for own in (self.groups, self.values))
        return replace(self, groups=groups, values=values, counts=self.counts[kept])


@dataclass(frozen=True, eq=False)
class Facts:
    parts: tuple[Parts, ...] = ()
    # Cases by reason, the filter's column and value, group (if it is kept) and day.
    uncounted: pd.DataFrame = field(default_factory=uncounted)
    absent_is_zero: bool = False  # the user said so
    since: int | None = None  # a release that kept no facts stored the days before it
    margins: tuple[Margin, ...] = ()  # for counts that had to drop their own

    def without(self, groups: Collection[str]) -> Self:
        if not groups:
            return self
        parts = (each.take(~pd.Index(each.groups).isin(groups)) for each in self.parts)
        return replace(
            self,
            parts=tuple(each for each in parts if each.values),
            uncounted=self.uncounted[~self.uncounted["group"].isin(groups)],
        )

    def until(self, day: int) -> Self:
        parts = tuple(
            replace(each, days=each.days[:stop], counts=each.counts[:, :stop])
            for each in self.parts
            if (stop := int(np.searchsorted(each.days, day, side="right")))
        )
        return replace(self, parts=parts, uncounted=self.uncounted[self.uncounted["day"] <= day])
