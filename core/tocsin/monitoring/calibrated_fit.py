"""A baseline with its charts' designs: all that is fixed before its periods are monitored."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from tocsin.arrays import Floats
from tocsin.baseline.model import Baseline
from tocsin.baseline.series import Series
from tocsin.charts.catalogue import ALL_CHARTS
from tocsin.charts.scores import Scoring
from tocsin.charts.surge import grossness
from tocsin.thresholds.search import Design

_NO_SUM = -1e300  # a step that keeps a sum at zero


@dataclass(frozen=True, eq=False)
class CalibratedFit:
    rows: slice  # of the series, that its baseline was fitted on
    first: int  # the row of the series from which it applies
    baseline: Baseline
    scoring: Scoring
    designs: dict[str, Design]
    lag_one: float  # of the baseline's residuals

    def on(self, series: Series | None) -> Self:
        """With its baseline's periods taken from `series`; or without them, to be stored."""
        return replace(self, baseline=self.baseline.on(series and series[self.rows]))

    def steps(self, code: str, counts: Floats, expected: Floats) -> Floats:
        return ALL_CHARTS[code].score(counts, expected, self.scoring) - self.designs[code].k

    def sums(self, code: str, counts: Floats, expected: Floats) -> Floats:
        """Two rows of steps: the chart's own, and those of its sum for a surge."""
        design, second = self.designs[code], np.array(_NO_SUM)
        if design.surge:
            second = design.surge.score(counts, expected, self.scoring)
            if self.baseline.level:
                gross = grossness(counts, expected, self.baseline.glm.phi_at(expected))
                second = np.where(gross > 1, np.maximum(second, gross * design.h), second)
        return np.stack(np.broadcast_arrays(self.steps(code, counts, expected), second))
