"""The LR chart's second sum, for an outbreak that is sharp and short.

A sum tuned to a lasting rise of 25% needs weeks on small or correlated counts, and by then a
five-day outbreak is over. So LR also adds up the log likelihood ratio for a mean that is a few
standard deviations high, and shows the higher of its two sums.
"""

from dataclasses import dataclass

import numpy as np

from tocsin.arrays import Floats
from tocsin.charts.catalogue import Chart
from tocsin.charts.scores import Scoring, log_ratio_line
from tocsin.distribution import deviance_residual, variance

# Correlated counts often stay a little high for days, so only a larger surge stands out.
# Tuned on the detection benchmark, with other seeds than it reports.
_SIZE_IF_INDEPENDENT, _SIZE_PER_CORRELATION, _LARGEST_SIZE = 2.2, 4.0, 4.0
_GROSS_Z = 7.0  # by chance once in 10¹² periods, a thousandth of the rarest rate on offer


@dataclass(frozen=True)
class Surge:
    size: float  # in standard deviations of a period's count
    weight: float = 1.0  # puts the sum on the scale of the chart's h

    def line(self, mean: Floats, scoring: Scoring) -> tuple[Floats, Floats]:
        """A count x adds slope·x − intercept."""
        phi = scoring.phi_at(mean)
        surged = mean + self.size * np.sqrt(variance(mean, phi))
        slope, intercept = log_ratio_line(mean, surged, phi)
        return self.weight * slope, self.weight * intercept

    def score(self, x: Floats, mean: Floats, scoring: Scoring) -> Floats:
        slope, intercept = self.line(mean, scoring)
        return slope * x - intercept

    def alone(self) -> Chart:
        return Chart("LR", "Surge", "", self.score, tunable=False)


def grossness(x: Floats, mean: Floats, phi: Floats | float) -> Floats:
    """Above 1, a count alarms by itself. A threshold for very rare false alarms is set by long
    swings that cannot be ruled out, and would otherwise let any single count pass."""
    return np.asarray(np.maximum(deviance_residual(x, mean, phi) / _GROSS_Z, 0) ** 2)


def surge_size(lag_one: float) -> float:
    size = _SIZE_IF_INDEPENDENT + _SIZE_PER_CORRELATION * max(lag_one, 0)
    return round(min(size, _LARGEST_SIZE), 1)
