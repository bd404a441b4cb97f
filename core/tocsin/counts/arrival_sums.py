"""Arrivals on a grid of groups and periods."""

import numpy as np
import pandas as pd

from tocsin.arrays import Floats, Ints
from tocsin.counts.arrivals import Arrivals


def cells_of(arrivals: Arrivals, dates: pd.DatetimeIndex) -> Ints:
    """Each entry's place in the flattened grid."""
    days = dates.to_numpy("datetime64[D]").astype(np.int64)
    return arrivals.rows * len(dates) + np.searchsorted(days, arrivals.periods)


def sums_of(arrivals: Arrivals, groups: int, dates: pd.DatetimeIndex) -> Floats:
    sums = np.bincount(cells_of(arrivals, dates), arrivals.counts, groups * len(dates))
    return sums.astype(np.float64).reshape(groups, -1)
