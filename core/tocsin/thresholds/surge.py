"""The design of an LR chart that also watches for a surge, with one false-alarm rate for both."""

import math
from dataclasses import replace

import numpy as np

from tocsin.arrays import Floats
from tocsin.charts.scores import log_ratio_line
from tocsin.charts.surge import Surge
from tocsin.thresholds.roots import rounded
from tocsin.thresholds.search import Design, design_chart, natural_k
from tocsin.thresholds.several_sums import LONGEST_YEARS, SeveralSums
from tocsin.thresholds.simulation import Simulation

SURGE_SHARE = 2 / 3  # of the false alarms; tuned as the surge's size was


class WithSurge(SeveralSums):
    countable_years = math.inf  # small counts can make a threshold far quieter than its target

    def __init__(self, plain: Simulation, surge: Surge) -> None:
        super().__init__(plain.futures, plain.chart, plain.scoring, plain.warning, plain.lean_error)
        self._surge = surge

    def lines(self, k: float, h: float) -> tuple[Floats, Floats]:
        means, scoring = self.year.means, self.scoring
        slope, intercept = log_ratio_line(means, scoring.shift * means, scoring.phi_at(means))
        slopes, intercepts = np.stack([(slope, intercept + k), self._surge.line(means, scoring)], 2)
        return slopes, intercepts


def surge_design(
    plain: Simulation,
    size: float,
    target: float,
    rise: float,
    k: float | None = None,
    h: float | None = None,
) -> Design | None:
    """None if false alarms are too rare to count, or either sum alone would need no threshold."""
    if target > LONGEST_YEARS * len(plain.year.means):
        return None
    # A higher k would only do the second sum's work, and lose the smaller rises.
    k = natural_k(plain, rise) if k is None else k
    lasting_h = plain.threshold(k, target / (1 - SURGE_SHARE), rough=True)
    alone = Simulation(
        plain.futures, Surge(size).alone(), plain.scoring, plain.warning, plain.lean_error
    )
    surge_h = alone.threshold(0.0, target / SURGE_SHARE, rough=True)
    if lasting_h == 0 or surge_h == 0:
        return None
    # The two sums often alarm together, so one h for both is lower than each would need.
    surge = Surge(size, rounded(lasting_h / surge_h, 3))
    design = design_chart(WithSurge(plain, surge), target, rise, k, h, near=lasting_h)
    return replace(design, surge=surge)
