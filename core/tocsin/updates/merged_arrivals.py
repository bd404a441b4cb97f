"""Arrivals on other groups, beside one another, and added up."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from tocsin.arrays import Floats, Ints
from tocsin.counts.arrivals import Arrivals
from tocsin.reading.dates import as_numbers

COLUMNS = ("rows", "periods", "reported", "counts")


def regrouped(arrivals: Arrivals, names: Sequence[str], groups: Sequence[str]) -> Arrivals:
    """`names` are those of its rows. Entries of any that is not among `groups` are dropped."""
    rows = pd.Index(groups).get_indexer(pd.Index(names)).astype(np.int64)[arrivals.rows]
    return replace(arrivals, rows=rows).take(rows >= 0)


def together(first: Arrivals, second: Arrivals) -> Arrivals:
    columns = {name: np.append(getattr(first, name), getattr(second, name)) for name in COLUMNS}
    since = min(first.first_day, second.first_day)
    return Arrivals(**columns, as_of=max(first.as_of, second.as_of), since=since)


def cells_of(arrivals: Arrivals, dates: pd.DatetimeIndex) -> Ints:
    """Each entry's place in a flattened grid."""
    return arrivals.rows * len(dates) + np.searchsorted(as_numbers(dates), arrivals.periods)


def sums_of(arrivals: Arrivals, groups: int, dates: pd.DatetimeIndex) -> Floats:
    sums = np.bincount(cells_of(arrivals, dates), arrivals.counts, groups * len(dates))
    return sums.astype(np.float64).reshape(groups, -1)


def same_arrivals(one: Arrivals | None, other: Arrivals | None) -> bool:
    if one is None or other is None:
        return one is other
    return (one.first_day, one.as_of) == (other.first_day, other.as_of) and all(
        np.array_equal(getattr(one, name), getattr(other, name)) for name in COLUMNS
    )
