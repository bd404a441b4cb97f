"""What the charts make of a count that is only partly in.

They are given its best linear estimate if all is as usual: the expected count, moved by the
surprise in what has arrived. Each day's reports then change it by chance alone, so a user who looks
every day gets hardly more false alarms than one who waits. A nowcast, which scales the surprise up
in full, would cry wolf.

A busy day at the reporting desk raises all the recent counts at once, as an outbreak does. So the
share that is in is taken at the high end of its error. That costs a large rise less time than
distrusting the counts would.
"""

import math
from typing import NamedTuple

import numpy as np

from tocsin.arrays import Floats

_LEAST_LEVEL = 0.2
# Of the share's error: standard deviations allowed for, and the part of its variance that still
# weighs on the slope. Tuned on simulated daily use, with other seeds than the benchmark's.
_ALLOWANCE, _DISTRUST = 1.5, 0.3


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
    lag_one = max(lag_one, 0)
    for t in np.flatnonzero(shares < 1).tolist():
        before = (base[t - 1] + slope[t - 1] * counts[t - 1]) / means[t - 1] if t else math.nan
        mean = means[t] * (
            1 if math.isnan(before) else max(1 + lag_one * (before - 1), _LEAST_LEVEL)
        )
        share = min(shares[t] * math.exp(_ALLOWANCE * math.sqrt(variances[t])), 1)
        dispersion = (1 - lag_one**2) / phi[t]
        slope[t] = (1 + mean * dispersion) / (
            1 + share * mean * (dispersion + _DISTRUST * variances[t])
        )
        base[t] = mean * (1 - slope[t] * share)
    return Completion(base, slope)
