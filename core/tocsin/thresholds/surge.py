"""The design of an LR chart that watches for several kinds of rise, at one false-alarm rate."""

import math
from dataclasses import replace

import numpy as np

from tocsin.arrays import Floats, Singles
from tocsin.charts.catalogue import Chart
from tocsin.charts.departure import Departure
from tocsin.charts.scores import log_ratio_line
from tocsin.charts.surge import Surge
from tocsin.thresholds.innovations import chance_of_alarm, counting_dominates, of_counts, weighted
from tocsin.thresholds.rare import Estimate
from tocsin.thresholds.roots import rounded, rounded_up
from tocsin.thresholds.search import Design, design_chart, natural_k
from tocsin.thresholds.several_sums import LONGEST_YEARS, Scan, SeveralSums, scan_of
from tocsin.thresholds.simulation import TARGET_ERROR, Simulation

# Of the false alarms: to the lasting rise, the surge and the departure. Tuned as the surge's size.
_SHARES = (0.3, 0.15, 0.55)
_SHARES_OF_TWO = (1 / 3, 2 / 3, 0.0)
_LEAST_H, _ROUGHEST = 1e-3, 0.3
_COUNTED_YEARS, _COUNTED_BLOCKS = 20, 4  # which give about 200 alarms


class WithSurge(SeveralSums):
    countable_years = math.inf  # small counts can make a threshold far quieter than its target

    def __init__(
        self, plain: Simulation, surge: Surge, departure: Departure | None, *, exact: bool = False
    ) -> None:
        """If `exact`, departures are watched for in the simulated counts, not their scores."""
        super().__init__(plain.futures, plain.chart, plain.scoring, plain.warning, plain.lean_error)
        self._surge, self._departure, self._exact = surge, departure, exact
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
            if self._exact and counting_dominates(departure, self.futures):
                innovations = of_counts(departure, self.futures, block)
            else:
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
    """For false alarms too rare to count: a share, `real`, of those of the sums run apart."""

    def __init__(
        self,
        plain: Simulation,
        surge: Surge,
        departure: Departure | None,
        sums: tuple[Simulation, Simulation],
        real: float,
    ) -> None:
        super().__init__(plain, surge, departure)
        (self._lasting, self._alone), self._real = sums, real

    def _estimate(self, k: float, h: float, error: float) -> Estimate:
        parts = (self._lasting, k, h), (self._alone, 0.0, rounded(h / self._surge.weight, 4))
        rates = [engine.alarm_rates(*limits) for engine, *limits in parts]
        errors = [engine.arl0_error(*limits) for engine, *limits in parts]
        total = rates[0] + rates[1]
        if departure := self._departure:
            total += chance_of_alarm(departure, math.sqrt(2 * h / departure.weight))
        spread = math.hypot(*(rate.mean() * each for rate, each in zip(rates, errors, strict=True)))
        return Estimate(self._real * total, spread / max(float(total.mean()), 1e-300))


def _like(plain: Simulation, chart: Chart, error: float | None) -> Simulation:
    return Simulation(plain.futures, chart, plain.scoring, plain.warning, error)


def _real_share(plain: Simulation, size: float, departure: Departure, k: float) -> float:
    """Of the alarms that the three statistics have apart, those that they raise together. They
    often rise on the same counts, and small counts depart less often than normal errors would."""
    target = _COUNTED_YEARS * len(plain.year.means)
    alone = _like(plain, Surge(size).alone(), plain.lean_error)
    (h, lasting), (surge_h, surges) = (
        engine.counted_threshold(own_k, target / share, None, _COUNTED_BLOCKS, 0.1)
        for engine, own_k, share in ((plain, k, _SHARES[0]), (alone, 0.0, _SHARES[1]))
    )
    if h == 0:
        return 1.0
    surge = Surge(size, h / max(surge_h, _LEAST_H))
    together = WithSurge(plain, surge, weighted(departure, h, _SHARES[2] / target), exact=True)
    apart = lasting.rates.mean() + surges.rates.mean() + _SHARES[2] / target
    share = together.counted(k, h, _COUNTED_BLOCKS).rates.mean() / apart
    return float(np.clip(share, _SHARES[0], 1))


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
    *,
    exact: bool = False,
) -> tuple[Design, WithSurge] | None:
    """None if a single count is evidence enough, so that a sum alone would need no threshold.

    Unless `exact`, it takes two shortcuts that err on the quiet side. Over many series they would
    halve the rate.
    """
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
    real = _real_share(plain, size, departure, k) if exact and rare and departure else 1.0
    lasting_h = lasting.threshold(k, real * target / shares[0], rough=not rare)
    surge_h = alone.threshold(0.0, real * target / shares[1], rough=not rare)
    if lasting_h == 0 or (surge_h == 0 and departure is None):
        return None
    surge_h = max(surge_h, _LEAST_H)
    if departure:
        departure = weighted(departure, lasting_h, shares[2] / (real * target))
    if rare:
        lasting_h, surge_h = rounded_up(lasting_h), rounded_up(surge_h)
        surge = Surge(size, lasting_h / surge_h)
        engine: WithSurge = Apart(plain, surge, departure, (lasting, alone), real)
        h = lasting_h if h is None else h
    else:
        surge = Surge(size, rounded(lasting_h / surge_h, 3))
        engine = WithSurge(plain, surge, departure, exact=exact)
    # The sums often alarm together, so one h for all is lower than each would need.
    design = design_chart(engine, target, rise, k, h, near=lasting_h)
    return replace(design, surge=surge, departure=departure), engine
