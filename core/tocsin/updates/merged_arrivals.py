"""Arrivals on other groups, beside one another, and added up."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from tocsin.counts.arrivals import Arrivals

COLUMNS = ("rows", "periods", "reported", "counts")


def regrouped(arrivals: Arrivals, names: Sequence[str], groups: Sequence[str]) -> Arrivals:
    """`names` are those of its rows. Entries of any that is not among `groups` are dropped."""
    rows = pd.Index(groups).get_indexer(pd.Index(names)).astype(np.int64)[arrivals.rows]
    return replace(arrivals, rows=rows).take(rows >= 0)


def together(first: Arrivals, second: Arrivals) -> Arrivals:
    columns = {name: np.append(getattr(first, name), getattr(second, name)) for name in COLUMNS}
    since = min(first.first_day, second.first_day)
    return Arrivals(**columns, as_of=max(first.as_of, second.as_of), since=since)


def same_arrivals(one: Arrivals | None, other: Arrivals | None) -> bool:
    if one is None or other is None:
        return one is other
    return (one.first_day, one.as_of) == (other.first_day, other.as_of) and all(
        np.array_equal(getattr(one, name), getattr(other, name)) for name in COLUMNS
    )
