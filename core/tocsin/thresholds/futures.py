"""Simulated in-control futures of one baseline, as normal scores. All its charts share them."""

import math
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray
from scipy import special

from tocsin.arrays import Floats, Ints, Singles, compiled
from tocsin.baseline.dependence import Dependence
from tocsin.charts.departure import Departure
from tocsin.constants import FITTING
from tocsin.thresholds.year import DesignYear

Bins = NDArray[np.int16]

SEED = 2015
BLOCK = 1024  # futures made at a time
LOWEST_SCORE, HIGHEST_SCORE = -4.5, 7.5
_TABLE_SIZE = 70_080  # 365 days of 192 bins, which stays in the processor's cache
_GOLDEN = 0.6180339887

# The rows of `parameters`.
RHO, FAST_GAIN, SLOW_GAIN, SIGMA, LEVEL, FAST, SLOW = range(7)


def strata(size: int, rng: np.random.Generator) -> Floats:
    """Uniform draws, one from each of `size` equal slices."""
    return np.asarray((rng.permutation(size) + rng.random(size)) / size)


def draw_models(chances: Floats, size: int, rng: np.random.Generator) -> Ints:
    total = np.cumsum(chances)
    return np.asarray(np.searchsorted(total, total[-1] * strata(size, rng)))


def parameters(
    dependence: Dependence, chosen: Ints, errors: Floats, rng: np.random.Generator
) -> Floats:
    """A column for each future: its model, its error in the level, and its starting state.

    `errors` has two rows of standard normal scores: for the spread, and for the level.
    """
    models = dependence.models
    spread = dependence.spread[chosen] * np.exp(dependence.spread_error * errors[0])
    sigma = spread / np.sqrt(models.variance[chosen])
    level = dependence.level_error[chosen] * errors[1]
    fast, both, slow = (each[chosen] for each in models.state_covariance)
    first, second = rng.standard_normal((2, len(chosen))) * sigma
    shared = both / np.sqrt(np.maximum(fast, 1e-30))
    start = np.sqrt(fast) * first, shared * first + np.sqrt(np.abs(slow - shared**2)) * second
    gains = models.fast_gain[chosen], models.slow_gain[chosen]
    return np.array([models.rho[chosen], *gains, sigma, level, *start])


class Futures:
    """Each future is two design years: one for the chart to settle, and one that counts.

    Scores are kept as bins. Each period's bins are offset differently, so that the error from
    rounding averages out over the year.
    """

    def __init__(self, year: DesignYear, dependence: Dependence) -> None:
        self.year, self.dependence = year, dependence
        periods = len(year.means)
        self.bins = min(_TABLE_SIZE // periods, 4096)
        self.per_unit = self.bins / (HIGHEST_SCORE - LOWEST_SCORE)
        self.offsets = np.arange(periods) * _GOLDEN % 1 - LOWEST_SCORE * self.per_unit
        self._blocks: list[Bins] = []
        self._spread_errors: list[Floats] = []
        self._cells: dict[float, Ints] = {}

    def block(self, index: int) -> Bins:
        """A row a period, a column a future."""
        while len(self._blocks) <= index:
            number = len(self._blocks)
            rng = np.random.default_rng([SEED, number])
            chosen = draw_models(self.dependence.posterior, BLOCK, rng)
            errors = special.ndtri(np.array([strata(BLOCK, rng), strata(BLOCK, rng)], np.float64))
            self._spread_errors.append(errors[0])
            values = parameters(self.dependence, chosen, errors, rng).astype(np.float32)
            noise = _innovations(number, 2 * len(self.offsets))
            slow_rho = self.dependence.models.slow_rho
            bins = _binned(noise, values, slow_rho, self.offsets, self.per_unit, self.bins)
            self._blocks.append(bins)
        return self._blocks[index]

    def innovations(self, index: int, departure: Departure) -> Singles:
        """Of the watch for departures, on a block of futures.

        Uncorrelated counts give their own, since small ones depart less often than normal errors.
        Otherwise the watch knows their dependence better than the futures do, so these are normal,
        with a spread that is as uncertain as its own.
        """
        bins, year = self.block(index), self.year
        if self.dependence.lag_one >= FITTING.slight_correlation:
            spreads = np.exp(self._spread_errors[index] / math.sqrt(2 * departure.freedom))
            return np.asarray(_innovations(index, len(bins)) * spreads.astype(np.float32))
        errors = departure.scale(year.cells().counts) - departure.scale(year.means)[:, None]
        table = errors.ravel().astype(np.float32)[self.cells(1.0)]
        left = _unpredicted(bins, table, departure.keeps, np.array(departure.coefficients))
        left -= left.mean()
        left /= math.sqrt(np.vdot(left, left) / left.size)
        return left

    def cells(self, shift: float) -> Ints:
        """For each period and bin, the index of its count in the flattened `year.cells(shift)`."""
        if shift not in self._cells:
            centres = (np.arange(self.bins) + 0.5 - self.offsets[:, None]) / self.per_unit
            chances = self.year.cells(shift).probabilities
            self._cells[shift] = _quantile_cells(chances, special.ndtr(centres))
        return self._cells[shift]


@lru_cache(maxsize=24)
def _innovations(block: int, periods: int) -> Singles:
    rng = np.random.Generator(np.random.SFC64([SEED, block, periods]))
    return rng.standard_normal((periods, BLOCK), dtype=np.float32)


@compiled
def _binned(
    noise: Singles, values: Singles, slow_rho: float, offsets: Floats, per_unit: float, bins: int
) -> Bins:
    out = np.empty(noise.shape, dtype=np.int16)
    rho, fast_gain, slow_gain = values[RHO], values[FAST_GAIN], values[SLOW_GAIN]
    sigma, level, fast, slow = values[SIGMA], values[LEVEL], values[FAST], values[SLOW]
    scores = np.empty(len(level), dtype=np.float32)
    keep, scale = np.float32(slow_rho), np.float32(per_unit)
    first, last = np.float32(0), np.float32(bins - 1)
    for t in range(len(noise)):
        offset, today, row = np.float32(offsets[t % len(offsets)]), noise[t], out[t]
        # Several short loops, each of which vectorises.
        for i in range(len(level)):
            scores[i] = level[i] + fast[i] + slow[i] + sigma[i] * today[i]
        for i in range(len(level)):
            fast[i] = rho[i] * fast[i] + fast_gain[i] * sigma[i] * today[i]
        for i in range(len(level)):
            slow[i] = keep * slow[i] + slow_gain[i] * sigma[i] * today[i]
        for i in range(len(level)):
            row[i] = np.int32(min(max(scores[i] * scale + offset, first), last))
    return out


@compiled
def _unpredicted(bins: Bins, table: Singles, keeps: Floats, coefficients: Floats) -> Singles:
    """Each error less what `Departure.predict` makes of earlier ones, for all futures at once."""
    left = np.empty(bins.shape, dtype=np.float32)
    averages = np.zeros((len(keeps), bins.shape[1]), dtype=np.float32)
    errors = np.empty(bins.shape[1], dtype=np.float32)
    for t in range(len(bins)):
        of_bin, today, row = table[t % len(table)], bins[t], left[t]
        for i in range(len(errors)):
            errors[i] = row[i] = of_bin[np.uint16(today[i])]
        for j in range(len(keeps)):
            average = averages[j]
            coefficient, gain = np.float32(coefficients[j]), np.float32(1 - keeps[j])
            for i in range(len(errors)):
                row[i] -= coefficient * average[i]
                average[i] += gain * (errors[i] - average[i])
    return left


@compiled
def _quantile_cells(chances: Floats, levels: Floats) -> Ints:
    found = np.empty(levels.shape, dtype=np.int64)
    width = chances.shape[1]
    for t in range(len(levels)):
        cell, total = 0, chances[t, 0]
        for index in range(levels.shape[1]):
            while total < levels[t, index] and cell < width - 1:
                cell += 1
                total += chances[t, cell]
            found[t, index] = t * width + cell
    return found
