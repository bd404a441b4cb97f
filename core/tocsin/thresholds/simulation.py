"""Run lengths under serial dependence and an estimated baseline, by seeded simulation."""

import math

import numpy as np
from scipy import special

from tocsin.arrays import Floats, Ints, Singles
from tocsin.charts.catalogue import Chart
from tocsin.charts.recursion import WarningRule
from tocsin.charts.scores import Scoring
from tocsin.thresholds.futures import BLOCK, Futures
from tocsin.thresholds.importance_sampling import Rule
from tocsin.thresholds.rare import Estimate, RareAlarms
from tocsin.thresholds.replay import count_alarms, periods_to_alarm
from tocsin.thresholds.roots import rounded_up, solve_threshold
from tocsin.thresholds.run_lengths import RunLengths

TARGET_ERROR = 0.029  # relative standard error of ARL₀
_MOST_BLOCKS = 64
_LONGEST_DELAY_YEARS = 30


class Simulation(RunLengths):
    """Every evaluation uses the same futures, so ARL₀ is monotone in h and k compare fairly."""

    k_step = 0.15
    worthwhile_gain = 0.02
    countable_years: float = 8  # rarer false alarms than one in this many years are left to `rare`

    def __init__(
        self,
        futures: Futures,
        chart: Chart,
        scoring: Scoring,
        warning: WarningRule | None = None,
        lean_error: float | None = None,
    ) -> None:
        super().__init__(futures.year, chart, scoring)
        self.futures, self.warning, self.lean_error = futures, warning, lean_error
        self._periods = len(self.year.means)
        self._error = lean_error or TARGET_ERROR
        self.longest_delay = _LONGEST_DELAY_YEARS * self._periods
        self._blocks = 2
        self._tables: dict[float, Singles] = {}
        self._estimates: dict[tuple[float, float], Estimate] = {}

    def can_compare_k(self, target: float) -> bool:
        return target <= self.countable_years * self._periods

    def alarm_rates(self, k: float, h: float, *, rough: bool = False) -> Floats:
        return self._estimate(k, h, 3 * self._error if rough else self._error).rates

    def arl0_error(self, k: float, h: float) -> float:
        error = self._estimate(k, h, self._error).error
        return error if math.isfinite(error) else 0.0  # no alarm at all: ARL₀ is a lower bound

    def threshold(
        self, k: float, target: float, *, near: float | None = None, rough: bool = False
    ) -> float:
        if not self.can_compare_k(target):
            h, found = self._rare_threshold(k, target, (3 if rough else 1) * self._error)
            if not rough and h > 0:
                self._estimates[k, rounded_up(h)] = found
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
        bins, table = self.futures.block(block), self.table(shift)
        return periods_to_alarm(
            bins, table, rule.k, rule.h, rule.limit, rule.run, starts, first, most
        )

    def counted(self, k: float, h: float, blocks: int) -> Estimate:
        counts = [self._count(block, k, h) for block in range(blocks)]
        by_future = np.concatenate([count[0] for count in counts])
        rates = np.sum([count[1] for count in counts], axis=0) / len(by_future)
        mean, error = float(by_future.mean()), float(by_future.std()) / math.sqrt(len(by_future))
        return Estimate(rates, error / mean if mean else math.inf)

    def counted_threshold(
        self, k: float, target: float, near: float | None, blocks: int, tolerance: float
    ) -> tuple[float, Estimate]:
        tried: dict[float, Estimate] = {}

        def arl_at(h: float) -> float:
            tried[h] = self.counted(k, h, blocks)
            return 1 / max(float(tried[h].rates.mean()), 0.1 / (blocks * BLOCK * self._periods))

        h = solve_threshold(arl_at, target, near or self._wald_threshold(k, target), tolerance)
        return h, tried[h]

    def _estimate(self, k: float, h: float, error: float) -> Estimate:
        if (k, h) in self._estimates:
            return self._estimates[k, h]
        blocks = self._blocks if error <= self._error else 2
        found = self.counted(k, h, blocks)
        while found.error > error and blocks < _MOST_BLOCKS:
            rate = float(found.rates.mean())
            if rate * self._periods * 1.5 * self.countable_years < 1:
                found = self._rare_estimate(k, h, rate, error)
                break
            blocks = _more_blocks(blocks, found.error, error)
            found = self.counted(k, h, blocks)
        if error <= self._error:
            self._estimates[k, h] = found
        return found

    def _rare_estimate(self, k: float, h: float, guess: float, error: float) -> Estimate:
        return self._at_zero(k) if h == 0 else self._rare(k).rate(h, guess, error)

    def _rare_threshold(self, k: float, target: float, error: float) -> tuple[float, Estimate]:
        if (most := self._at_zero(k)).rates.mean() * target <= 1:
            return 0.0, most
        return self._rare(k).threshold(1 / target, error)

    def _at_zero(self, k: float) -> Estimate:
        """With h = 0 any step up alarms, so the rate is a normal tail. Sampling it is slow."""
        chances = ((self.scores() > k) * self.year.cells().probabilities).sum(axis=1)
        dependence = self.futures.dependence
        likely = dependence.posterior > 0
        spreads = np.hypot(dependence.spread, dependence.level_error)[likely]
        tails = special.ndtr(special.ndtri(np.minimum(chances, 1))[:, None] / spreads)
        return Estimate(tails @ dependence.posterior[likely], 0.0)

    def _rare(self, k: float) -> RareAlarms:
        return RareAlarms(self.futures, self.table(), self.moments, lambda h: self._rule(k, h))


def _more_blocks(blocks: int, error: float, wanted: float) -> int:
    return min(
        max(math.ceil(blocks * min(1.1 * (error / wanted) ** 2, 64)), blocks + 1), _MOST_BLOCKS
    )
