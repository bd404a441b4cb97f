"""A normal approximation to the chance of an alarm, which steers the sampling of rare ones.

An alarm needs the steps of some window of periods to add up to more than h. For each window length
the sum is taken as normal, and the window that falls short by the fewest standard deviations, z,
gives the chance as about exp(−sharpness · z²/2).
"""

import math
from functools import cache

import numpy as np
from scipy import special

from tocsin.arrays import Floats, Singles
from tocsin.baseline.dependence import Models
from tocsin.thresholds.futures import SIGMA, Futures, draw_models, parameters

LENGTHS = np.array([1, 2, 3, 5, 7, 11, 16, 24, 36, 54, 82, 125, 190, 290, 450, 730], np.float32)
FAST_EFFECT, SLOW_EFFECT, PER_SPREAD, PUSH = range(4)  # the rows of a future's shape
DRIFT, PER_SCORE = range(2)  # the rows of a period's windows

_LEAN = 0.85  # short of the whole way, which keeps the weights from growing heavy tails
_SAMPLED_PERIODS = 5
_UNTILTED_SHARE = 0.2
_OVERSTATEMENT = 100  # about how far the approximation's rate exceeds the real one


class ImportanceFunction:
    def __init__(
        self, futures: Futures, table: Singles, moments: tuple[Floats, Floats], k: float
    ) -> None:
        means, spreads = moments
        self.windows = _windows(k - means, spreads)
        self.linearity = _linearity(futures, table, spreads)
        self._dependence = dependence = futures.dependence
        self._models = models = np.flatnonzero(dependence.posterior)
        self._posterior = dependence.posterior[models]
        sigma = (dependence.spread / np.sqrt(dependence.models.variance))[models]
        # Of each window's sum: a row a length, a column a model.
        self._from_level = LENGTHS[:, None] * dependence.level_error[models]
        self._spreads = np.hypot(_shapes(dependence.models)[1][models].T * sigma, self._from_level)

    def barrier(self, h: float, limit: float, run: int) -> float:
        """The height to aim for: a run above the warning limit is usually the easier alarm."""
        return min(h, (h + limit) / 2)

    def log_rate(self, barrier: float) -> float:
        halves = self._shorts(barrier).min(axis=1) ** 2 / 2
        return float(special.logsumexp(-halves, b=self._posterior / len(halves)))

    def sharpness(self, barrier: float, rate: float) -> float:
        """1, or less where skewed scores make the approximation understate a known rate."""
        halves = self._shorts(barrier).min(axis=1) ** 2 / 2
        sharpness = 1.0
        for _ in range(5):  # Newton's method on the logarithm
            chances = np.exp(-sharpness * (halves - halves.min())) * self._posterior / len(halves)
            excess = math.log(chances.sum() / rate) - sharpness * halves.min()
            if excess > 0 and sharpness == 1:
                break
            slope = max(float((chances * halves).sum() / chances.sum()), 1e-3)
            sharpness = float(np.clip(sharpness + excess / slope, 0.05, 1))
        return sharpness

    def threshold(self, rate: float, scale: float) -> float:
        def excess(h: float) -> float:
            return self.log_rate(h) - math.log(_OVERSTATEMENT * rate)

        if excess(0) <= 0:
            return 0.0
        high = 8 * scale
        while excess(high) > 0:
            high *= 4
        from scipy.optimize import brentq  # slow to load

        return float(brentq(excess, 0, high, rtol=0.02))

    def sample(
        self, barrier: float, sharpness: float, size: int, rng: np.random.Generator
    ) -> tuple[Floats, Singles, Floats]:
        """Futures' parameters, shapes and weights, favouring those most likely to alarm."""
        shorts = self._shorts(barrier)
        halves = shorts.min(axis=1) ** 2 / 2
        promise = np.exp(-sharpness * (halves - halves.min())).mean(axis=0) * self._posterior
        chances = (1 - _UNTILTED_SHARE) * promise / promise.sum()
        chances += _UNTILTED_SHARE * self._posterior
        drawn = draw_models(chances, size, rng)

        # The level is drawn around the error that the likeliest alarm would have.
        by_length = shorts.min(axis=0)[:, drawn]
        best = by_length.argmin(axis=0)
        share = self._from_level[best, drawn] / self._spreads[best, drawn]
        lean = _LEAN * math.sqrt(sharpness) * np.minimum(by_length.min(axis=0), 8) * share
        errors = rng.standard_normal((2, size))
        weights = self._posterior[drawn] / chances[drawn] * np.exp(-lean * (errors[1] + lean / 2))
        errors[1] += lean
        values = parameters(self._dependence, self._models[drawn], errors, rng)
        shapes = _shapes(self._dependence.models)[0][self._models[drawn]]
        shapes[:, PER_SPREAD] /= values[SIGMA, :, None]
        return values, shapes, weights

    def _shorts(self, barrier: float) -> Floats:
        """z from zero, with state and level unknown: by sampled period, length and model."""
        year = len(self.windows) // 2
        starts = np.linspace(year // 2, 3 * year // 2, _SAMPLED_PERIODS, endpoint=False).astype(int)
        windows = self.windows[starts]
        needed = (barrier + windows[:, DRIFT]) * windows[:, PER_SCORE]
        return np.asarray(np.clip(needed[:, :, None] / self._spreads, 0, 40))


def _windows(drifts: Floats, spreads: Floats) -> Singles:
    """For each period of two years and each length: the total drift, and 1 / the mean spread."""
    end = 2 * len(drifts)
    starts = np.arange(end)[:, None]
    # The first length to pass the end of the future is cut there; longer ones cannot be used.
    stops = np.minimum(starts + LENGTHS.astype(int), end)
    usable = starts + np.append(0, LENGTHS[:-1]) < end
    drift, spread = (np.append(0, np.cumsum(np.tile(each, 2))) for each in (drifts, spreads**2))
    per_score = np.sqrt((stops - starts) / np.maximum(spread[stops] - spread[starts], 1e-30))
    total = np.where(usable, drift[stops] - drift[starts], 1e15)
    return np.stack([total, per_score], axis=1).astype(np.float32)


@cache
def _shapes(models: Models) -> tuple[Singles, Singles]:
    """For each model and length, with unit innovations: its shape, given the state; and the
    standard deviation of the window's sum when the state is unknown."""
    steps = np.arange(int(LENGTHS[-1]) + 1)
    fast = (1 - models.rho[:, None] ** steps) / (1 - models.rho[:, None])
    slow = np.broadcast_to((1 - models.slow_rho**steps) / (1 - models.slow_rho), fast.shape)
    response = 1 + models.fast_gain[:, None] * fast + models.slow_gain[:, None] * slow
    lengths = LENGTHS.astype(int)
    variance = np.cumsum(response**2, axis=1)[:, lengths - 1]
    fast, slow, spread = fast[:, lengths], slow[:, lengths], np.sqrt(variance)
    shapes = np.stack([fast, slow, 1 / spread, response[:, lengths - 1] / spread], axis=1)
    of_fast, of_both, of_slow = (each[:, None] for each in models.state_covariance)
    variance += fast**2 * of_fast + 2 * fast * slow * of_both + slow**2 * of_slow
    return shapes.astype(np.float32), np.sqrt(variance).astype(np.float32)


def _linearity(futures: Futures, table: Singles, spreads: Floats) -> float:
    """The correlation of a chart's score with the normal score. Pushing helps only that far."""
    centres = (np.arange(futures.bins) + 0.5 - futures.offsets[:, None]) / futures.per_unit
    density = np.exp(-(centres**2) / 2) / math.sqrt(2 * math.pi) / futures.per_unit
    return float(np.clip((table * centres * density).sum() / spreads.sum(), 0, 1))
