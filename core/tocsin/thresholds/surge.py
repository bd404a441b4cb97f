"""The design of an LR chart that watches for several kinds of rise, at one false-alarm rate."""

import math
from dataclasses import replace

import numpy as np

from tocsin.arrays import Floats, Singles
from tocsin.charts.catalogue import Chart
from tocsin.charts.departure import Departure
from tocsin.charts.scores import log_ratio_line
from tocsin.charts.surge import Surge
from tocsin.thresholds.innovations import chance_of_alarm, limit_for
from tocsin.thresholds.rare import Estimate
from tocsin.thresholds.roots import rounded, rounded_up
from tocsin.thresholds.search import Design, design_chart, natural_k
from tocsin.thresholds.several_sums import LONGEST_YEARS, Scan, SeveralSums, scan_of
from tocsin.thresholds.simulation import TARGET_ERROR, Simulation

# Of the false alarms: to the lasting rise, the surge and the departure. Tuned as the surge's size.
_SHARES = (0.3, 0.15, 0.55)
_SHARES_OF_TWO = (1 / 3, 2 / 3, 0.0)
_LEAST_H, _ROUGHEST = 1e-3, 0.3


class WithSurge(SeveralSums):
    countable_years = math.inf  # small counts can make a threshold far quieter than its target

    def __init__(self, plain: Simulation, surge: Surge, departure: Departure | None) -> None:
        super().__init__(plain.futures, plain.chart, plain.scoring, plain.warning, plain.lean_error)
        self._surge, self._departure = surge, departure
        self._scans: dict[int, Scan] = {}

    def lines(self, k: float, h: float) -> tuple[Floats, Floats]:
        means, scoring = self.year.means, self.scoring
        slope, intercept = log_ratio_line(means, scoring.shift * means, scoring.phi_at(means))
        slopes, intercepts = np.stack([(slope, intercept + k), self._surge.line(means, scoring)], 2)
        return slopes, intercepts

    def scan(self, block: int) -> Scan:
        if (departure := self._departure) is None:
            return super().scan(block)
        if block not in self._scans:
            innovations = self.futures.innovations(block, (2 * departure.freedom) ** -0.5)
            # These innovations are normal: the real ones are once their tails are allowed for.
            filters = replace(departure, tails=(1.0,)).weighted_filters
            self._scans[block] = scan_of(innovations, filters)
        return self._scans[block]

    def traces(self, shift: float) -> Singles:
        if (departure := self._departure) is None:
            return super().traces(shift)
        means = self.year.means
        rises = (departure.scale(shift * means) - departure.scale(means)) / departure.sigma
        periods = np.arange(len(means))[:, None] + np.arange(2 * departure.windows[-1])
        return departure.trace(rises[periods % len(means)]).astype(np.float32)


class Apart(WithSurge):
    """For false alarms too rare to count, which then seldom come from two sums at once."""

    def __init__(
        self,
        plain: Simulation,
        surge: Surge,
        departure: Departure | None,
        sums: tuple[Simulation, Simulation],
    ) -> None:
        super().__init__(plain, surge, departure)
        self._lasting, self._alone = sums

    def _estimate(self, k: float, h: float, error: float) -> Estimate:
        parts = (self._lasting, k, h), (self._alone, 0.0, rounded(h / self._surge.weight, 4))
        rates = [engine.alarm_rates(*limits) for engine, *limits in parts]
        errors = [engine.arl0_error(*limits) for engine, *limits in parts]
        total = rates[0] + rates[1]
        if departure := self._departure:
            total += chance_of_alarm(departure, math.sqrt(2 * h / departure.weight))
        spread = math.hypot(*(rate.mean() * each for rate, each in zip(rates, errors, strict=True)))
        return Estimate(total, spread / max(float(total.mean()), 1e-300))


def _like(plain: Simulation, chart: Chart, error: float | None) -> Simulation:
    return Simulation(plain.futures, chart, plain.scoring, plain.warning, error)


def too_rare_to_count(plain: Simulation, target: float) -> bool:
    return target > LONGEST_YEARS * len(plain.year.means)


def surge_design(
    plain: Simulation,
    size: float,
    departure: Departure | None,
    swing: float,
    target: float,
    rise: float,
    k: float | None = None,
    h: float | None = None,
) -> tuple[Design, WithSurge] | None:
    """None if a single count is evidence enough, so that a sum alone would need no threshold."""
    if k is None:
        # A higher k would only do the second sum's work, and lose the smaller rises. But the sum
        # must fall through an ordinary swing, or it would remember one for most of a year.
        k = natural_k(plain, rise)
        k = max(k, rounded(plain.mean_score(1 + swing), 3)) if swing else k
    shares, rare = _SHARES if departure else _SHARES_OF_TWO, too_rare_to_count(plain, target)
    lasting, alone = plain, _like(plain, Surge(size).alone(), plain.lean_error)
    if rare:  # a sum with a small share of the rate needs less precision
        error = (plain.lean_error or TARGET_ERROR) / math.sqrt(2)
        lasting = _like(plain, plain.chart, min(error / shares[0], _ROUGHEST))
        alone = _like(plain, alone.chart, min(error / shares[1], _ROUGHEST))
    lasting_h = lasting.threshold(k, target / shares[0], rough=not rare)
    surge_h = alone.threshold(0.0, target / shares[1], rough=not rare)
    if lasting_h == 0 or (surge_h == 0 and departure is None):
        return None
    surge_h = max(surge_h, _LEAST_H)
    if departure:
        limit = limit_for(departure, shares[2] / target)
        weight = rounded(2 * lasting_h / limit**2, 4)
        departure = replace(departure, weight=weight)
    if rare:
        lasting_h, surge_h = rounded_up(lasting_h), rounded_up(surge_h)
        surge = Surge(size, lasting_h / surge_h)
        engine: WithSurge = Apart(plain, surge, departure, (lasting, alone))
        h = lasting_h if h is None else h
    else:
        surge = Surge(size, rounded(lasting_h / surge_h, 3))
        engine = WithSurge(plain, surge, departure)
    # The sums often alarm together, so one h for all is lower than each would need.
    design = design_chart(engine, target, rise, k, h, near=lasting_h)
    return replace(design, surge=surge, departure=departure), engine
