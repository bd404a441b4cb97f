"""Rates and thresholds for false alarms too rare to count: batches of excursions, until precise."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from tocsin.arrays import Floats, Singles
from tocsin.thresholds.futures import BLOCK, SEED, Futures
from tocsin.thresholds.importance_function import ImportanceFunction
from tocsin.thresholds.importance_sampling import Rule, rare_alarm_rates
from tocsin.thresholds.roots import LONGEST_RUN

_PILOT_EXCURSIONS, _MOST_EXCURSIONS = 400, 12_000
_MOST_TRIES, _MOST_BATCHES = 16, 10
_NEAR = 3.0  # standard errors from the wanted rate; the rest of the way is extrapolated
_FARTHEST = 0.6
_LONGEST_STEP = 1.7  # as a factor on h


@dataclass(frozen=True, eq=False)
class Rate:
    by_period: Floats
    error: float  # relative standard error of their mean

    def log_ratio(self, rate: float) -> float:
        return math.log(max(float(self.by_period.mean()) / rate, 0.01))


class RareAlarms:
    def __init__(
        self,
        futures: Futures,
        table: Singles,
        moments: tuple[Floats, Floats],
        rule_at: Callable[[float], Rule],
    ) -> None:
        self._futures, self._table, self._rule_at = futures, table, rule_at
        self._rng = np.random.Generator(np.random.SFC64(SEED))
        self._importance = ImportanceFunction(futures, table, moments, rule_at(1).k)
        self._spread = float(moments[1].mean())

    def rate(self, h: float, guess: float, error: float) -> Rate:
        periods = len(self._table)
        guess = guess or math.exp(min(self._importance.log_rate(h), -math.log(BLOCK * periods)))
        found = Rate(np.zeros(periods), 0.0)
        for _ in range(_MOST_TRIES):
            if guess < 0.01 / LONGEST_RUN:
                break
            found = self._estimate(h, guess, error, within=1.0)
            if abs(off := found.log_ratio(guess)) < 1.0:
                break
            guess *= math.exp(off)
        return found

    def threshold(self, rate: float, error: float) -> tuple[float, Rate]:
        """Secant steps on logarithms: an uncertain model makes the rate nearly a power of h."""
        h = max(self._importance.threshold(rate, self._spread), 0.1 * self._spread)
        tried: list[tuple[float, float]] = []
        for attempt in range(_MOST_TRIES):
            near = min(_NEAR * error, _FARTHEST) * (
                1 + attempt / 4
            )  # a rate that jumps with h is never near
            found = self._estimate(h, rate, error, within=near)
            off = found.log_ratio(rate)
            if off < -near and h < 0.01 * self._spread:  # even h = 0 is quieter than asked for
                return 0.0, self.rate(0.0, float(found.by_period.mean()), error)
            step = math.exp(off / _power(tried, h, off))
            tried.append((h, off))
            h *= min(max(step, 1 / _LONGEST_STEP), _LONGEST_STEP)
            if abs(off) < near:
                return h, Rate(found.by_period * math.exp(-off), found.error)
        h = min((at for at, off in tried if off < 0), default=h)
        return h, self.rate(h, rate, error)

    def _estimate(self, h: float, guess: float, error: float, within: float) -> Rate:
        """To this `error`, unless the logarithm of the rate is plainly not `within` the guess's."""
        totals, squares, futures = np.zeros(len(self._table)), 0.0, 0
        excursions = _PILOT_EXCURSIONS if error < 0.15 else _PILOT_EXCURSIONS // 2
        for _ in range(_MOST_BATCHES):
            by_future, by_period = rare_alarm_rates(
                self._futures,
                self._table,
                self._importance,
                self._rule_at(h),
                guess,
                excursions,
                self._rng,
            )
            totals, squares = totals + by_period, squares + float(by_future @ by_future)
            futures, total = futures + len(by_future), float(totals.mean())
            spread = math.sqrt(max(squares / total**2 - 1 / futures, 1e-6)) if total else math.inf
            found = Rate(totals / futures, spread)
            if spread <= error or abs(found.log_ratio(guess)) > within + min(spread, 0.3):
                break
            lacking = (found.error / error) ** 2 * 1.05 - 1
            excursions = int(np.clip(4 * futures * lacking, _PILOT_EXCURSIONS, _MOST_EXCURSIONS))
        return found


def _power(tried: list[tuple[float, float]], h: float, off: float) -> float:
    """How steeply the rate falls with h, from the nearest try that differs by more than noise."""
    others = [(abs(other - off), at, other) for at, other in tried if abs(other - off) > 0.7]
    if not others:
        return 5.0
    _, at, other = min(others)
    return float(np.clip((other - off) / math.log(h / at + 1e-12), 1.5, 25))
