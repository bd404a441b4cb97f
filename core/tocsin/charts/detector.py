"""What a chart watches for. Running it, simulating it and stating its delays all ask this."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from tocsin.arrays import Floats
from tocsin.charts.catalogue import Chart
from tocsin.charts.departure import Departure
from tocsin.charts.recursion import WarningRule
from tocsin.charts.scores import Scoring, log_ratio_line
from tocsin.charts.surge import Surge
from tocsin.distribution import deviance_residual, phi_at

_NO_SUM = -1e300  # a step that keeps a sum at zero


class GrossCount(NamedTuple):
    """A count this many deviations high alarms by itself. A threshold for very rare false alarms
    is set by long swings that cannot be ruled out, and would let any single count pass."""

    z: float
    phi: float
    variance_ratio: float | None

    def height(self, counts: Floats, means: Floats) -> Floats:
        """As a share of h."""
        residuals = deviance_residual(counts, means, phi_at(means, self.phi, self.variance_ratio))
        return np.asarray(np.maximum(residuals / self.z, 0) ** 2)


@dataclass(frozen=True)
class Detector:
    """All of a chart but its k and h. Only LR has more than its own sum, and shows the highest."""

    chart: Chart
    scoring: Scoring
    warning: WarningRule | None = None
    surge: Surge | None = None
    departure: Departure | None = None
    gross: GrossCount | None = None

    @property
    def is_composite(self) -> bool:
        return bool(self.surge or self.departure)

    def steps(self, counts: Floats, means: Floats, k: float, h: float) -> Floats:
        """Two rows: the steps of the chart's own sum, and those of its sum for a surge."""
        own, second = self.chart.score(counts, means, self.scoring) - k, np.array(_NO_SUM)
        if self.surge:
            second = self.surge.score(counts, means, self.scoring)
            if self.gross:
                height = self.gross.height(counts, means)
                second = np.where(height > 1, np.maximum(second, height * h), second)
        return np.stack(np.broadcast_arrays(own, second))

    def lines(self, means: Floats, k: float) -> tuple[Floats, Floats]:
        """The same steps, of LR, as slope·x − intercept: a row a period, a column a sum."""
        scoring = self.scoring
        slope, intercept = log_ratio_line(means, scoring.shift * means, scoring.phi_at(means))
        lines = [(slope, intercept + k), *([self.surge.line(means, scoring)] if self.surge else [])]
        slopes, intercepts = np.stack(lines, axis=2)
        return slopes, intercepts
