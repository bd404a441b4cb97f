"""Counts that repeat earlier ones, one by one, for longer than chance allows."""

import math

import numpy as np

from tocsin.arrays import Floats, compiled


def rounding_of(counts: Floats) -> int:
    """Five, for counts that are all rounded to fives. They match by chance more often."""
    return int(np.gcd.reduce(counts.astype(np.int64))) if len(np.unique(counts)) > 2 else 1


@compiled
def surprise_of_match(count: float, rounding: int) -> float:
    """At least: no Poisson count is likelier than this to hit a given value."""
    return max(0.5 * math.log(2 * math.pi * count) - math.log(rounding), 0.0) if count else 0.0


@compiled
def latest_echo(counts: Floats, lags: int, rounding: int, bar: float) -> tuple[int, int]:
    """The shortest lag at which the match has a chance under exp(−bar), and its length; or 0, 0."""
    for lag in range(1, lags + 1):
        surprise, row = 0.0, len(counts) - 1
        while row >= lag and counts[row] == counts[row - lag]:
            surprise += surprise_of_match(counts[row], rounding)
            row -= 1
        # Each further lag is another chance of an accident.
        if surprise > bar + 1.5 * math.log(lag):
            return lag, len(counts) - 1 - row
    return 0, 0
