"""Run lengths of the GLR chart, which is the highest of the LR charts for every Δ."""

import math

import numpy as np

from tocsin.arrays import Floats
from tocsin.charts.detector import Detector
from tocsin.charts.scores import log_ratio_line
from tocsin.errors import InputError
from tocsin.thresholds.futures import Futures
from tocsin.thresholds.rare import Rate
from tocsin.thresholds.simulation import LONGEST_YEARS, Simulation

_RATIO = 1.25  # between neighbouring values of ln Δ
_GRID_LOSS = 1.003  # a grid this fine falls short of the highest by about this factor


class GlrSimulation(Simulation):
    def __init__(
        self, futures: Futures, detector: Detector, lean_error: float | None = None
    ) -> None:
        super().__init__(futures, detector, lean_error)
        self.countable_years, self._is_single = LONGEST_YEARS, False

    def count_lines(self, k: float, h: float) -> tuple[Floats, Floats]:
        """For each Δ from two years' best to one period's."""
        means = self.year.means[:, None]
        phi = self.scoring.phi_at(means)
        information = means / (1 + means / phi)
        lowest = 0.5 * math.sqrt(2 * max(h, 1) / (2 * information.sum()))
        highest = 1.3 * math.log1p(
            math.sqrt(2 * (h + 1) / information.min()) + h / information.min() / 4
        )
        first, last = (math.log(theta, _RATIO) for theta in (min(lowest, highest / 4), highest))
        shifts = np.exp(_RATIO ** np.arange(math.floor(first), math.ceil(last) + 1.0))
        slopes, intercepts = log_ratio_line(means, means * shifts, phi)
        return _GRID_LOSS * slopes, _GRID_LOSS * intercepts

    def _wald_threshold(self, k: float, target: float) -> float:
        return math.log(target) + 1

    def _rare_rate(self, k: float, h: float, guess: float, error: float) -> Rate:
        raise _too_rare()

    def _rare_threshold(self, k: float, target: float, error: float) -> tuple[float, Rate]:
        raise _too_rare()


def _too_rare() -> InputError:
    return InputError(
        f"The GLR chart cannot be set for false alarms rarer than one in {LONGEST_YEARS} "
        "years. Ask for more frequent ones, lower its h, or use the LR chart."
    )
