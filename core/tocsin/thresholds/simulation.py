"""Run lengths under serial dependence and an estimated baseline, by seeded simulation."""

import math
from dataclasses import replace

import numpy as np
from scipy import special

from tocsin.arrays import Floats, Ints, Singles
from tocsin.charts.detector import Detector
from tocsin.thresholds.engine import Engine
from tocsin.thresholds.futures import BLOCK, Futures
from tocsin.thresholds.importance_sampling import Rule
from tocsin.thresholds.rare import RareAlarms, Rate
from tocsin.thresholds.roots import rounded_up, solve_threshold
from tocsin.thresholds.simulated_runs import (
    NO_SCAN,
    NOTHING,
    Scan,
    count_alarms,
    periods_to_alarm,
    scan_of,
)

TARGET_ERROR = 0.029  # relative standard error of ARL₀
LONGEST_YEARS = 50  # per false alarm, that can be counted
_SAMPLED_YEARS = 8  # a single sum's rarer false alarms are left to `rare`
_MOST_BLOCKS = 64
_LONGEST_DELAY_YEARS = 30


class Simulation(Engine):
    """Every evaluation uses the same futures, so ARL₀ is monotone in h and k compare fairly."""

    k_step = 0.15
    worthwhile_gain = 0.02

    def __init__(
        self, futures: Futures, detector: Detector, lean_error: float | None = None
    ) -> None:
        super().__init__(futures.year, detector.chart, detector.scoring)
        self.futures, self.detector, self.lean_error = futures, detector, lean_error
        # Only a single sum can be sampled. Small counts can make others far quieter than asked.
        self.countable_years = math.inf if detector.is_composite else _SAMPLED_YEARS
        self._is_single = not detector.is_composite
        self._scans: dict[int, Scan] = {}
        self._counts: dict[tuple[int, float, float], tuple[Floats, Floats, Singles]] = {}
        self._periods = len(self.year.means)
        self._error = lean_error or TARGET_ERROR
        self.longest_delay = _LONGEST_DELAY_YEARS * self._periods
        self._blocks = 2
        self._tables: dict[float, Singles] = {}
        self._rates: dict[tuple[float, float], Rate] = {}

    def of(self, detector: Detector) -> "Simulation":
        """Another detector on the same futures."""
        return Simulation(self.futures, detector, self.lean_error)

    def can_compare_k(self, target: float) -> bool:
        return target <= self.countable_years * self._periods

    def alarm_rates(self, k: float, h: float, *, rough: bool = False) -> Floats:
        return self._rate(k, h, 3 * self._error if rough else self._error).by_period

    def arl0_error(self, k: float, h: float) -> float:
        error = self._rate(k, h, self._error).error
        return error if math.isfinite(error) else 0.0  # no alarm at all: ARL₀ is a lower bound

    def threshold(
        self, k: float, target: float, *, near: float | None = None, rough: bool = False
    ) -> float:
        if not self.can_compare_k(target):
            h, found = self._rare_threshold(k, target, (3 if rough else 1) * self._error)
            if not rough and h > 0:
                self._rates[k, rounded_up(h)] = found
            return h
        blocks = math.ceil(target / self._periods * (TARGET_ERROR / self._error) ** 2)
        while True:
            h, found = self.counted_threshold(k, target, near, blocks, 0.02 if rough else 0.003)
            if rough or found.error <= self._error or blocks == _MOST_BLOCKS or h == 0:
                break
            near, blocks = h, _more_blocks(blocks, found.error, self._error)
        if not rough:
            self._blocks = blocks
        return h

    def delay(self, k: float, h: float, shift: float, *, rough: bool = False) -> float:
        first = self._periods + np.arange(BLOCK) % self._periods
        lengths = [
            self._run_lengths(block, k, h, shift, self._count(block, k, h)[2], first)
            for block in range(1 if self.lean_error else 2 if rough else 4)
        ]
        return float(np.mean(lengths))

    def first_alarms(self, k: float, h: float, shift: float, years: int) -> Floats:
        at_zero = np.zeros((self._lines(k, h).shape[2], BLOCK), dtype=np.float32)
        first, most = np.zeros(BLOCK, dtype=np.int64), years * self._periods
        lengths = np.concatenate(
            [self._run_lengths(block, k, h, shift, at_zero, first, most) for block in range(6)]
        )
        return np.bincount(lengths, minlength=most + 1)[1 : most + 1] / len(lengths)

    def table(self, shift: float = 1.0) -> Singles:
        """For each period and bin: a single sum's score, or else the count less its mean."""
        if shift not in self._tables:
            counts = self.year.cells(shift).counts
            values = self.scores(shift) if self._is_single else counts - self.year.means[:, None]
            self._tables[shift] = values.ravel().astype(np.float32)[self.futures.cells(shift)]
        return self._tables[shift]

    def count_lines(self, k: float, h: float) -> tuple[Floats, Floats]:
        return self.detector.lines(self.year.means, k)

    def _lines(self, k: float, h: float) -> Singles:
        """The slopes and intercepts that turn the table into each sum's steps."""
        if self._is_single:
            return np.array([np.full((self._periods, 1), each) for each in (1, k)], np.float32)
        slopes, intercepts = self.count_lines(k, h)
        return np.array([slopes, intercepts - slopes * self.year.means[:, None]], dtype=np.float32)

    def _scan(self, block: int) -> Scan:
        if (departure := self.detector.departure) is None:
            return NO_SCAN
        if block not in self._scans:
            innovations = self.futures.innovations(block, departure)
            # These have no heavy tail, and nor do the real ones once that is allowed for.
            filters = replace(departure, tails=(1.0,)).weighted_filters
            self._scans[block] = scan_of(innovations, filters)
        return self._scans[block]

    def _traces(self, shift: float) -> Singles:
        if (departure := self.detector.departure) is None:
            return NOTHING
        means = self.year.means
        rises = (departure.scale(shift * means) - departure.scale(means)) / departure.sigma
        periods = np.arange(len(means))[:, None] + np.arange(2 * departure.windows[-1])
        return departure.trace(rises[periods % len(means)]).astype(np.float32)

    def _rule(self, k: float, h: float) -> Rule:
        if (warning := self.detector.warning) is None:
            return Rule(float(k), float(h), math.inf, 1)
        return Rule(float(k), float(h), warning.share * h, warning.run)

    def _count(self, block: int, k: float, h: float) -> tuple[Floats, Floats, Singles]:
        """Kept, since the delay at a threshold starts from the count that found it."""
        if (block, k, h) not in self._counts:
            self._counts[block, k, h] = self._count_afresh(block, k, h)
        return self._counts[block, k, h]

    def _count_afresh(self, block: int, k: float, h: float) -> tuple[Floats, Floats, Singles]:
        rule, lines, first = self._rule(k, h), self._lines(k, h), 0
        if lines.shape[2] == 1:  # a sum that forgets within days needs no whole year to settle
            drift = max(k - float(self.moments[0].mean()), 1e-9)
            first = max(self._periods - 30 - int(min(4 * h / drift, self._periods)), 0)
        return count_alarms(
            self.futures.block(block), self.table(), lines, rule.h, rule.limit, rule.run, first,
            *self._scan(block),
        )  # fmt: skip

    def _run_lengths(
        self,
        block: int,
        k: float,
        h: float,
        shift: float,
        starts: Singles,
        first: Ints,
        most: int = 0,
    ) -> Ints:
        rule, most = self._rule(k, h), most or self.longest_delay
        return periods_to_alarm(
            self.futures.block(block), self.table(shift), self._lines(k, h), rule.h, rule.limit,
            rule.run, starts, first, most, *self._scan(block), self._traces(shift),
        )  # fmt: skip

    def counted(self, k: float, h: float, blocks: int) -> Rate:
        counts = [self._count(block, k, h) for block in range(blocks)]
        by_future = np.concatenate([count[0] for count in counts])
        rates = np.sum([count[1] for count in counts], axis=0) / len(by_future)
        mean, error = float(by_future.mean()), float(by_future.std()) / math.sqrt(len(by_future))
        return Rate(rates, error / mean if mean else math.inf)

    def counted_threshold(
        self, k: float, target: float, near: float | None, blocks: int, tolerance: float
    ) -> tuple[float, Rate]:
        tried: dict[float, Rate] = {}

        def arl_at(h: float) -> float:
            tried[h] = self.counted(k, h, blocks)
            return 1 / max(float(tried[h].by_period.mean()), 0.1 / (blocks * BLOCK * self._periods))

        h = solve_threshold(arl_at, target, near or self._wald_threshold(k, target), tolerance)
        return h, tried[h]

    def _rate(self, k: float, h: float, error: float) -> Rate:
        if (k, h) in self._rates:
            return self._rates[k, h]
        blocks = self._blocks if error <= self._error else 2
        found = self.counted(k, h, blocks)
        while found.error > error and blocks < _MOST_BLOCKS:
            rate = float(found.by_period.mean())
            if rate * self._periods * 1.5 * self.countable_years < 1:
                found = self._rare_rate(k, h, rate, error)
                break
            blocks = _more_blocks(blocks, found.error, error)
            found = self.counted(k, h, blocks)
        if error <= self._error:
            self._rates[k, h] = found
        return found

    def _rare_rate(self, k: float, h: float, guess: float, error: float) -> Rate:
        return self._at_zero(k) if h == 0 else self._rare(k).rate(h, guess, error)

    def _rare_threshold(self, k: float, target: float, error: float) -> tuple[float, Rate]:
        if (most := self._at_zero(k)).by_period.mean() * target <= 1:
            return 0.0, most
        return self._rare(k).threshold(1 / target, error)

    def _at_zero(self, k: float) -> Rate:
        """With h = 0 any step up alarms, so the rate is a normal tail. Sampling it is slow."""
        chances = ((self.scores() > k) * self.year.cells().probabilities).sum(axis=1)
        dependence = self.futures.dependence
        likely = dependence.posterior > 0
        spreads = np.hypot(dependence.spread, dependence.level_error)[likely]
        tails = special.ndtr(special.ndtri(np.minimum(chances, 1))[:, None] / spreads)
        return Rate(tails @ dependence.posterior[likely], 0.0)

    def _rare(self, k: float) -> RareAlarms:
        return RareAlarms(self.futures, self.table(), self.moments, lambda h: self._rule(k, h))


def _more_blocks(blocks: int, error: float, wanted: float) -> int:
    return min(
        max(math.ceil(blocks * min(1.1 * (error / wanted) ** 2, 64)), blocks + 1), _MOST_BLOCKS
    )
