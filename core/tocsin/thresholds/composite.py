"""The design of an LR chart that shows the higher of two statistics, at one false-alarm rate.

One is its sum for a slow climb. The other watches for departures, or else for surges. A weight
gives each its share of the false alarms, and h is then set by simulating both together.
"""

import math
from dataclasses import replace

import numpy as np

from tocsin.charts.detector import Detector
from tocsin.charts.surge import safety_net
from tocsin.constants import FITTING
from tocsin.thresholds.departure_rate import rate_at, weighted
from tocsin.thresholds.rare import Rate
from tocsin.thresholds.roots import rounded, rounded_up
from tocsin.thresholds.search import Design, design_chart, natural_k
from tocsin.thresholds.simulation import LONGEST_YEARS, TARGET_ERROR, Simulation

_LEAST_H, _ROUGHEST = 1e-3, 0.3
_COUNTED_YEARS, _COUNTED_BLOCKS = 20, 4  # which give about 200 alarms


def too_rare_to_count(periods_a_year: int, target: float) -> bool:
    return target > LONGEST_YEARS * periods_a_year


def design_composite(
    plain: Simulation,
    detector: Detector,
    target: float,
    rise: float,
    k: float | None = None,
    h: float | None = None,
) -> tuple[Design, Simulation] | None:
    """`plain` simulates the climb alone. None if a single count is evidence enough, so that a sum
    alone would need no threshold."""
    k = natural_k(plain, rise) if k is None else k  # a higher one would do the other's work
    share, rare = FITTING.climb_share, too_rare_to_count(len(plain.year.means), target)
    climb = _alone(plain, plain.detector, share) if rare else plain
    together = _share_together(plain, detector, k) if rare and detector.departure else 1.0
    climb_h = climb.threshold(k, together * target / share, rough=not rare)
    if climb_h == 0:
        return None
    climb_h = rounded_up(climb_h) if rare else climb_h

    surges = None
    if detector.departure:
        rate = (1 - share) / (together * target)
        detector = replace(detector, departure=weighted(detector.departure, climb_h, rate))
    elif detector.surge:
        alone = replace(plain.detector, chart=detector.surge.alone())
        surges = _alone(plain, alone, 1 - share) if rare else plain.of(alone)
        if (surge_h := surges.threshold(0.0, target / (1 - share), rough=not rare)) == 0:
            return None
        surge_h = max(surge_h, _LEAST_H)
        weight = climb_h / rounded_up(surge_h) if rare else rounded(climb_h / surge_h, 3)
        detector = replace(detector, surge=replace(detector.surge, weight=weight))

    engine = _Apart(detector, climb, surges, together, plain) if rare else plain.of(detector)
    # The two often alarm together, so one h for both is lower than each would need.
    design = design_chart(engine, target, rise, k, climb_h if rare and h is None else h, climb_h)
    surge = detector.surge or safety_net(design.h)
    return replace(design, surge=surge, departure=detector.departure), engine


class _Apart(Simulation):
    """For false alarms too rare to count: the share `together` of the two rates found apart."""

    def __init__(
        self,
        detector: Detector,
        climb: Simulation,
        surges: Simulation | None,
        together: float,
        plain: Simulation,
    ) -> None:
        super().__init__(plain.futures, detector, plain.lean_error)
        self._climb, self._surges, self._together = climb, surges, together

    def _rate(self, k: float, h: float, error: float) -> Rate:
        parts = [(self._climb, k, h)]
        if self._surges and self.detector.surge:
            parts.append((self._surges, 0.0, rounded(h / self.detector.surge.weight, 4)))
        rates = [engine.alarm_rates(*limits) for engine, *limits in parts]
        errors = [engine.arl0_error(*limits) for engine, *limits in parts]
        total = np.sum(rates, axis=0)
        if departure := self.detector.departure:
            total += rate_at(departure, h)
        spread = math.hypot(*(rate.mean() * each for rate, each in zip(rates, errors, strict=True)))
        return Rate(self._together * total, spread / max(float(total.mean()), 1e-300))


def _alone(plain: Simulation, detector: Detector, share: float) -> Simulation:
    """A statistic with a small share of the rate needs less precision."""
    error = (plain.lean_error or TARGET_ERROR) / math.sqrt(2)
    return Simulation(plain.futures, detector, min(error / share, _ROUGHEST))


def _share_together(plain: Simulation, detector: Detector, k: float) -> float:
    """Of the alarms that the two have apart, the share that is left when they run together.

    They often rise on the same counts, and small counts depart less often than normal errors
    would. It is measured at a rate that can still be counted.
    """
    assert detector.departure
    share, target = FITTING.climb_share, _COUNTED_YEARS * len(plain.year.means)
    h, climbs = plain.counted_threshold(k, target / share, None, _COUNTED_BLOCKS, 0.1)
    if h == 0:
        return 1.0
    departure = weighted(detector.departure, h, (1 - share) / target)
    both = plain.of(replace(detector, departure=departure)).counted(k, h, _COUNTED_BLOCKS)
    apart = climbs.by_period.mean() + (1 - share) / target
    return float(np.clip(both.by_period.mean() / apart, share, 1))
