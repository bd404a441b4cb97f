"""Run lengths under serial dependence and an estimated baseline, by seeded simulation."""

import math
from dataclasses import dataclass

import numpy as np

from tocsin.arrays import Floats, Ints, Singles
from tocsin.charts.catalogue import Chart
from tocsin.charts.recursion import WarningRule
from tocsin.charts.scores import Scoring
from tocsin.thresholds.futures import BLOCK, SEED, Futures
from tocsin.thresholds.guide import Guide
from tocsin.thresholds.rare import Rule, rare_alarm_rates
from tocsin.thresholds.replay import count_alarms, periods_to_alarm
from tocsin.thresholds.roots import LONGEST_RUN, rounded_up, solve_threshold
from tocsin.thresholds.run_lengths import RunLengths

TARGET_ERROR = 0.029  # relative standard error of ARL₀
_MOST_BLOCKS = 64
_COUNTABLE_YEARS = 8  # rarer false alarms than one in this many years are left to `rare`
_CLIMBS = 1500
_MOST_BATCHES = 12
_LONGEST_DELAY_YEARS = 30


@dataclass(frozen=True, eq=False)
class _Estimate:
    rates: Floats  # by period
    error: float


class Simulation(RunLengths):
    """Every evaluation uses the same futures, so that ARL₀ is monotone in h and k compare fairly."""

    k_step = 0.15
    worthwhile_gain = 0.02

    def __init__(
        self, futures: Futures, chart: Chart, scoring: Scoring, warning: WarningRule | None = None
    ) -> None:
        super().__init__(futures.year, chart, scoring)
        self.futures, self.warning = futures, warning
        self._periods = len(self.year.means)
        self._blocks = 2
        self._tables: dict[float, Singles] = {}
        self._estimates: dict[tuple[float, float], _Estimate] = {}

    def can_compare_k(self, target: float) -> bool:
        return target <= _COUNTABLE_YEARS * self._periods

    def alarm_rates(self, k: float, h: float, *, rough: bool = False) -> Floats:
        return self._estimate(k, h, 3 * TARGET_ERROR if rough else TARGET_ERROR).rates

    def arl0_error(self, k: float, h: float) -> float:
        error = self._estimate(k, h, TARGET_ERROR).error
        return error if math.isfinite(error) else 0.0  # no alarm at all: ARL₀ is a lower bound

    def threshold(
        self, k: float, target: float, *, near: float | None = None, rough: bool = False
    ) -> float:
        if not self.can_compare_k(target):
            h, found = self._rare(k, None, 1 / target, 3 * TARGET_ERROR if rough else TARGET_ERROR)
            if not rough and h > 0:
                self._estimates[k, rounded_up(h)] = found
            return h
        h = near or self._wald_threshold(k, target)
        blocks = math.ceil(target / self._periods)
        while True:
            h, found = self._counted_threshold(k, target, h, blocks, 0.02 if rough else 0.003)
            if rough or found.error <= TARGET_ERROR or blocks == _MOST_BLOCKS or h == 0:
                break
            blocks = _more_blocks(blocks, found.error, TARGET_ERROR)
        if not rough:
            self._blocks = blocks
        return h

    def delay(self, k: float, h: float, shift: float, *, rough: bool = False) -> float:
        first = self._periods + np.arange(BLOCK) % self._periods
        lengths = [
            self._run_lengths(block, k, h, shift, self._count(block, k, h)[2], first)
            for block in range(2 if rough else 4)
        ]
        return float(np.mean(lengths))

    def first_alarms(self, k: float, h: float, shift: float, years: int) -> Floats:
        at_zero, first = np.zeros(BLOCK, dtype=np.float32), np.zeros(BLOCK, dtype=np.int64)
        most = years * self._periods
        lengths = np.concatenate(
            [self._run_lengths(block, k, h, shift, at_zero, first, most) for block in range(6)]
        )
        return np.bincount(lengths, minlength=most + 1)[1 : most + 1] / len(lengths)

    def table(self, shift: float = 1.0) -> Singles:
        if shift not in self._tables:
            scores = self.scores(shift).ravel().astype(np.float32)
            self._tables[shift] = scores[self.futures.cells(shift)]
        return self._tables[shift]

    def _rule(self, k: float, h: float) -> Rule:
        if self.warning is None:
            return Rule(float(k), float(h), math.inf, 1)
        return Rule(float(k), float(h), self.warning.share * h, self.warning.run)

    def _count(self, block: int, k: float, h: float) -> tuple[Floats, Floats, Singles]:
        rule = self._rule(k, h)
        # A chart that forgets within days needs no whole year to settle.
        drift = max(k - float(self.moments[0].mean()), 1e-9)
        first = max(self._periods - 30 - int(min(4 * h / drift, self._periods)), 0)
        bins = self.futures.block(block)
        return count_alarms(bins, self.table(), rule.k, rule.h, rule.limit, rule.run, first)

    def _run_lengths(
        self, block: int, k: float, h: float, shift: float, starts: Singles, first: Ints, most: int = 0
    ) -> Ints:  # fmt: skip
        rule, most = self._rule(k, h), most or _LONGEST_DELAY_YEARS * self._periods
        bins, table = self.futures.block(block), self.table(shift)
        return periods_to_alarm(
            bins, table, rule.k, rule.h, rule.limit, rule.run, starts, first, most
        )

    def _counted(self, k: float, h: float, blocks: int) -> _Estimate:
        counts = [self._count(block, k, h) for block in range(blocks)]
        by_future = np.concatenate([count[0] for count in counts])
        rates = np.sum([count[1] for count in counts], axis=0) / len(by_future)
        return _Estimate(rates, _relative_error(by_future))

    def _counted_threshold(
        self, k: float, target: float, near: float, blocks: int, tolerance: float
    ) -> tuple[float, _Estimate]:
        tried: dict[float, _Estimate] = {}

        def arl_at(h: float) -> float:
            tried[h] = self._counted(k, h, blocks)
            return 1 / max(float(tried[h].rates.mean()), 0.1 / (blocks * BLOCK * self._periods))

        h = solve_threshold(arl_at, target, near, tolerance)
        return h, tried[h]

    def _estimate(self, k: float, h: float, error: float) -> _Estimate:
        if (k, h) in self._estimates:
            return self._estimates[k, h]
        blocks = self._blocks if error <= TARGET_ERROR else 2
        found = self._counted(k, h, blocks)
        while found.error > error and blocks < _MOST_BLOCKS:
            rate = float(found.rates.mean())
            if rate * self._periods * 1.5 * _COUNTABLE_YEARS < 1:
                found = self._rare(k, h, rate, error)[1]
                break
            blocks = _more_blocks(blocks, found.error, error)
            found = self._counted(k, h, blocks)
        if error <= TARGET_ERROR:
            self._estimates[k, h] = found
        return found

    def _rare(
        self, k: float, given_h: float | None, rate: float, error: float
    ) -> tuple[float, _Estimate]:
        """With h given, estimate the rate from a guess. Without, find the h that has this rate."""
        rng = np.random.Generator(np.random.SFC64(SEED))
        guide = Guide(self.futures, self.table(), self.moments, k, rng)
        h = guide.threshold(rate, self.spread) if given_h is None else given_h
        if given_h is not None and rate == 0:
            rate = math.exp(min(guide.log_rate(h, 1.0), -math.log(BLOCK * self._periods)))
            if rate < 0.01 / LONGEST_RUN:
                return h, _Estimate(np.zeros(self._periods), 0.0)
        batches: list[tuple[float, Floats, Floats]] = []
        climbs, settled = _CLIMBS // 4, False
        for _ in range(_MOST_BATCHES):
            rule = self._rule(k, h)
            by_future, rates = rare_alarm_rates(
                self.futures, self.table(), guide, rule, rate, climbs, rng
            )
            # Batches run at nearby thresholds are pooled by carrying each to the present one.
            batches = [*batches[: len(batches) * settled], (h, by_future, rates * len(by_future))]
            barrier = guide.barrier(h, rule.limit, rule.run)
            slope = guide.slope(barrier, rate, 0.05 * (h + self.spread)) * (barrier / h if h else 1)
            factors = [math.exp(slope * (at - h)) for at, _, _ in batches]
            pooled = np.concatenate([f * b[1] for f, b in zip(factors, batches, strict=True)])
            rates = np.sum([f * b[2] for f, b in zip(factors, batches, strict=True)], axis=0)
            found = _Estimate(rates / len(pooled), _relative_error(pooled))
            off = math.log(max(float(pooled.mean()) / rate, 0.03))
            if given_h is None and (h > 0 or off > 0):
                moved = max(h + off / slope, 0.0)
                found = _Estimate(found.rates * math.exp(slope * (h - moved)), found.error)
                h = moved
            elif given_h is None:
                return 0.0, found  # even h = 0 is quieter than asked for
            else:
                rate *= math.exp(off)
            if (settled and found.error <= error) or rate < 0.01 / LONGEST_RUN:
                break
            if settled:
                lacking = (found.error / error) ** 2 * 1.05 - 1
                climbs = int(np.clip(4 * len(pooled) * lacking, _CLIMBS, 8 * _CLIMBS))
            elif abs(off) < 0.5:
                settled, climbs, batches = True, _CLIMBS, []
        return h, found


def _relative_error(samples: Floats) -> float:
    mean = float(samples.mean())
    return float(samples.std()) / (mean * math.sqrt(len(samples))) if mean > 0 else math.inf


def _more_blocks(blocks: int, error: float, wanted: float) -> int:
    return min(
        max(math.ceil(blocks * min(1.1 * (error / wanted) ** 2, 64)), blocks + 1), _MOST_BLOCKS
    )
