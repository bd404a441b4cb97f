"""A baseline with its charts' designs: all that is fixed before its periods are monitored."""

from dataclasses import dataclass, replace
from typing import Self

from tocsin.arrays import Floats
from tocsin.baseline.model import Baseline
from tocsin.baseline.series import Series
from tocsin.charts.catalogue import ALL_CHARTS
from tocsin.charts.detector import Detector, GrossCount
from tocsin.charts.scores import Scoring
from tocsin.constants import LATEST, Running
from tocsin.thresholds.search import Design


@dataclass(frozen=True, eq=False)
class CalibratedFit:
    rows: slice  # of the series, that its baseline was fitted on
    first: int  # the row of the series from which it applies
    baseline: Baseline
    scoring: Scoring
    designs: dict[str, Design]
    lag_one: float  # of the baseline's residuals
    constants: Running = LATEST

    def on(self, series: Series | None) -> Self:
        """With its baseline's periods taken from `series`; or without them, to be stored."""
        return replace(self, baseline=self.baseline.on(series and series[self.rows]))

    def detector(self, code: str) -> Detector:
        design, glm = self.designs[code], self.baseline.glm
        gross = GrossCount(self.constants.gross_z, glm.phi, glm.variance_ratio)
        return Detector(
            ALL_CHARTS[code],
            self.scoring,
            surge=design.surge,
            departure=design.departure,
            gross=gross if self.baseline.level else None,
        )

    def steps(self, code: str, counts: Floats, expected: Floats) -> Floats:
        """Of the chart's own sum."""
        return ALL_CHARTS[code].score(counts, expected, self.scoring) - self.designs[code].k
