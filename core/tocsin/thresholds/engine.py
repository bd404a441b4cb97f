"""What the search for k and h asks of a chart, whichever way its run lengths are found."""

import math
from abc import ABC, abstractmethod
from functools import cached_property

from tocsin.arrays import Floats
from tocsin.charts.catalogue import Chart
from tocsin.charts.scores import Scoring
from tocsin.thresholds.roots import LONGEST_RUN, solve_threshold
from tocsin.thresholds.year import DesignYear


class Engine(ABC):
    """One chart on one design year. `rough` trades accuracy for speed while searching."""

    # How k is searched: in steps of this share of the rise's effect on the mean score, for as
    # long as a step shortens the delay by this share. Smaller gains are numerical noise.
    k_step = 0.08
    worthwhile_gain = 0.005

    def __init__(self, year: DesignYear, chart: Chart, scoring: Scoring) -> None:
        self.year, self.chart, self.scoring = year, chart, scoring
        self._scores: dict[float, Floats] = {}

    @abstractmethod
    def alarm_rates(self, k: float, h: float, *, rough: bool = False) -> Floats:
        """The long-run chance of a false alarm in each period of the year."""

    @abstractmethod
    def delay(self, k: float, h: float, shift: float, *, rough: bool = False) -> float:
        """Mean periods to alarm for a rise that starts in any period, the chart already running."""

    @abstractmethod
    def first_alarms(self, k: float, h: float, shift: float, years: int) -> Floats:
        """The chance that the first alarm falls in each period, from zero on the first."""

    def arl0(self, k: float, h: float, *, rough: bool = False) -> float:
        """Periods per false alarm in the long run, restarting at 0 after each."""
        return 1 / max(float(self.alarm_rates(k, h, rough=rough).mean()), 1 / LONGEST_RUN)

    def arl0_error(self, k: float, h: float) -> float:
        """The relative Monte Carlo standard error of `arl0`."""
        return 0.0

    def can_compare_k(self, target: float) -> bool:
        """Whether thresholds for this target come quickly enough to try several k."""
        return True

    def threshold(
        self, k: float, target: float, *, near: float | None = None, rough: bool = False
    ) -> float:
        near = near or self._wald_threshold(k, target)
        tolerance = 0.01 if rough else 0.001
        return solve_threshold(lambda h: self.arl0(k, h, rough=rough), target, near, tolerance)

    def scores(self, shift: float = 1.0) -> Floats:
        """The score of each of the year's cells."""
        if shift not in self._scores:
            counts, means = self.year.cells(shift).counts, self.year.means[:, None]
            self._scores[shift] = self.chart.score(counts, means, self.scoring)
        return self._scores[shift]

    def mean_score(self, shift: float = 1.0) -> float:
        return float((self.scores(shift) * self.year.cells(shift).probabilities).sum(axis=1).mean())

    @cached_property
    def moments(self) -> tuple[Floats, Floats]:
        """Each period's mean score and its standard deviation, in control."""
        scores, chances = self.scores(), self.year.cells().probabilities
        means = (scores * chances).sum(axis=1)
        return means, ((scores - means[:, None]) ** 2 * chances).sum(axis=1) ** 0.5

    @cached_property
    def spread(self) -> float:
        """The typical standard deviation of a score."""
        return math.sqrt((self.moments[1] ** 2).mean())

    def _wald_threshold(self, k: float, target: float) -> float:
        """Where a search starts: the threshold of a Brownian motion with this drift."""
        drift = max((k - self.mean_score()) / self.spread, 0.01)
        h = math.log1p(2 * drift**2 * target) / (2 * drift)
        return self.spread * max(h - 1.166, h / 4)
