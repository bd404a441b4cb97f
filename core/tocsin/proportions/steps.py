"""The distribution of a chart's step, for Poisson and negative binomial counts."""

import math
from dataclasses import dataclass

import numpy as np

from tocsin.arrays import Floats
from tocsin.proportions.lattice import Tails


@dataclass(frozen=True)
class CountLaw:
    mean: float
    size: float | None = None  # of the negative binomial; none for Poisson counts

    def around(self, x: Floats) -> tuple[Floats, Floats]:
        """P(count ≤ x) and P(count > x)."""
        from scipy import stats  # slow to load

        x = np.floor(x)
        if self.size is None:
            return stats.poisson.cdf(x, self.mean), stats.poisson.sf(x, self.mean)
        p = self.size / (self.size + self.mean)
        return stats.nbinom.cdf(x, self.size, p), stats.nbinom.sf(x, self.size, p)

    def reference(self, changed_mean: float) -> float:
        """The count that is as likely under this mean as under the changed one."""
        change, ratio = changed_mean - self.mean, math.log(changed_mean / self.mean)
        if self.size is None:
            return change / ratio
        spread = math.log1p(change / (self.size + self.mean))
        return self.size * spread / (ratio - spread)


def count_steps(law: CountLaw, k: float, *, upward: bool) -> Tails:
    """Of count − k, or downward of k − count."""

    def tails(x: Floats) -> tuple[Floats, Floats]:
        return law.around(k + x) if upward else law.around(k - x)[::-1]

    return tails


def odds_steps(negatives: CountLaw, positives: int, k: float, *, upward: bool) -> Tails:
    """Of odds − k, or downward of k − odds. A set with no negatives has infinite odds."""

    def tails(x: Floats) -> tuple[Floats, Floats]:
        odds = k + x if upward else k - x
        higher, lower = negatives.around(positives / np.maximum(odds, 1e-15))
        return (lower, higher) if upward else (higher, lower)

    return tails
