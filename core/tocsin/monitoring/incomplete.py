"""What the charts make of a count that is only partly in.

They are given its best linear estimate if all is as usual: the expected count, moved by the
surprise in what has arrived as far as that can be trusted. Each day's reports then change it by
chance alone, so a user who looks every day gets hardly more false alarms than one who waits. A
nowcast, which scales the surprise up in full, would cry wolf.
"""

from typing import NamedTuple

import numpy as np

from tocsin.arrays import Floats

_LEAST_LEVEL = 0.2


class Completion(NamedTuple):
    """A count x stands for base + slope·x, and never for less than itself."""

    base: Floats
    slope: Floats

    def of(self, counts: Floats) -> Floats:
        return np.maximum(self.base + self.slope * counts, counts)

    def least_above(self, complete: Floats) -> Floats:
        """The smallest count that stands for more."""
        return np.floor(np.clip((complete - self.base) / self.slope, -1, complete)) + 1


def completion(
    counts: Floats, means: Floats, phi: Floats, shares: Floats, variances: Floats, lag_one: float
) -> Completion:
    """`means` are of complete counts, and `variances` the relative ones of the `shares`."""
    base, slope = np.zeros(len(counts)), np.ones(len(counts))
    for t in np.flatnonzero(shares < 1).tolist():
        before = (base[t - 1] + slope[t - 1] * counts[t - 1]) / means[t - 1] if t else np.nan
        mean = means[t] * max(1 + max(lag_one, 0) * np.nan_to_num(before - 1), _LEAST_LEVEL)
        slope[t] = (1 + mean / phi[t]) / (1 + shares[t] * mean * (1 / phi[t] + variances[t]))
        base[t] = mean * (1 - slope[t] * shares[t])
    return Completion(base, slope)
