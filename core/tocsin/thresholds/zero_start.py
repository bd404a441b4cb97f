"""Run lengths as the paper counts them: from zero, on the design year's first period."""

import math

import numpy as np

from tocsin.arrays import Floats
from tocsin.thresholds.engine import Engine
from tocsin.thresholds.roots import LONGEST_RUN

_MOST_YEARS = 8


class ZeroStart(Engine):
    """Another engine with the paper's delay, so that the usual search finds the paper's best k."""

    def __init__(self, engine: Engine) -> None:
        super().__init__(engine.year, engine.chart, engine.scoring)
        self._engine = engine
        self.k_step, self.worthwhile_gain = engine.k_step, engine.worthwhile_gain

    def delay(self, k: float, h: float, shift: float, *, rough: bool = False) -> float:
        for years in (1, _MOST_YEARS):
            waiting = 1 - np.cumsum(self.first_alarms(k, h, shift, years))
            if waiting[-1] < 1e-4:
                return 1 + float(waiting.sum())
        # Beyond the horizon, every year is taken to catch the share that the last one did.
        last = waiting[-len(self.year.means) - 1 :]
        kept = min(float(last[-1] / last[0]), 1 - 1 / LONGEST_RUN)
        return min(1 + float(waiting.sum() + last[1:].sum() * kept / (1 - kept)), LONGEST_RUN)

    def alarm_rates(self, k: float, h: float, *, rough: bool = False) -> Floats:
        return self._engine.alarm_rates(k, h, rough=rough)

    def first_alarms(self, k: float, h: float, shift: float, years: int) -> Floats:
        return self._engine.first_alarms(k, h, shift, years)

    def can_compare_k(self, target: float) -> bool:
        return self._engine.can_compare_k(target)

    def threshold(
        self, k: float, target: float, *, near: float | None = None, rough: bool = False
    ) -> float:
        return self._engine.threshold(k, target, near=near, rough=rough)


def false_alarm_by(engine: Engine, k: float, h: float, arl0: float) -> Floats:
    """The chance of a false alarm by each period, over about twice ARL₀."""
    years = min(math.ceil(2 * arl0 / len(engine.year.means)), _MOST_YEARS)
    return np.minimum(np.cumsum(engine.first_alarms(k, h, 1.0, years)), 1)


def median_run_length(chances: Floats, arl0: float) -> float:
    """From `false_alarm_by`. Beyond its horizon, alarms come at their long-run rate."""
    if chances[-1] >= 0.5:
        return float(np.searchsorted(chances, 0.5) + 1)
    return len(chances) + round(arl0 * math.log(2 * (1 - float(chances[-1]))), 0)
