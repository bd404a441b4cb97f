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
from tocsin.constants import FITTING, LATEST
from tocsin.distribution import variance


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


def surge_for(lag_one: float) -> Surge:
    size = FITTING.surge_z + FITTING.surge_z_per_correlation * max(lag_one, 0)
    return Surge(round(min(size, FITTING.largest_surge_z), 1))


def safety_net(h: float) -> Surge:
    """Beside a watch for departures, which sees ordinary surges as soon, only gross counts need a
    sum. It takes none of the false alarms, so it is not simulated."""
    return Surge(LATEST.gross_z, 2 * h / LATEST.gross_z**2)
