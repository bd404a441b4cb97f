"""The negative binomial: mean μ, variance μ + μ²/φ. Poisson is φ = ∞ throughout."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from tocsin.arrays import Floats, compiled

Phi = float | Floats  # one for all periods, or a finite one for each

_MOST_CELLS = 400


def phi_at(mean: Floats, phi: float, variance_ratio: float | None) -> Phi:
    """φ itself, or the φ of each mean that makes its variance this many times the mean."""
    return phi if variance_ratio is None else mean / (variance_ratio - 1)


def is_poisson(phi: Phi) -> bool:
    return np.isscalar(phi) and phi == math.inf


def variance(mean: Floats, phi: Phi) -> Floats:
    return mean + mean**2 / phi


def log_probability(count: Floats, mean: Floats, phi: Phi) -> Floats:
    shared = special.xlogy(count, mean) - special.gammaln(count + 1)
    if is_poisson(phi):
        return shared - mean
    mixing = special.gammaln(count + phi) - special.gammaln(phi) - count * np.log(phi)
    return shared + mixing - (count + phi) * np.log1p(mean / phi)


def cumulative(count: Floats, mean: Floats, phi: Phi) -> Floats:
    """P(X ≤ count); zero below zero."""
    whole = np.maximum(count, 0)
    if is_poisson(phi):
        return np.where(count < 0, 0.0, special.pdtr(whole, mean))
    return np.where(count < 0, 0.0, special.betainc(phi, whole + 1, phi / (phi + mean)))


def unit_deviance(count: Floats, mean: Floats, phi: Phi) -> Floats:
    if is_poisson(phi):
        rest = count - mean
    else:
        rest = (count + phi) * np.log1p((count - mean) / (phi + mean))
    return np.maximum(2 * (special.xlogy(count, count / mean) - rest), 0)


def deviance_residual(count: Floats, mean: Floats, phi: Phi) -> Floats:
    return np.sign(count - mean) * np.sqrt(unit_deviance(count, mean, phi))


@dataclass(frozen=True)
class Cells:
    """The distribution of each period's count: a row a period, counts ascending."""

    counts: Floats
    probabilities: Floats

    def quantile(self, level: float) -> Floats:
        first = (np.cumsum(self.probabilities, axis=1) < level).sum(axis=1)
        return np.asarray(self.counts[np.arange(len(first)), first].round())


def tabulate(mean: Floats, phi: Phi) -> Cells:
    """Every count that matters (tails below about 1e-11 are cut), binned where there are many."""
    mean, phi = mean[:, None], phi[:, None] if isinstance(phi, np.ndarray) else phi
    spread = np.sqrt(variance(mean, phi))
    low = np.floor(np.maximum(mean - 7.5 * spread, 0))
    high = np.ceil(mean + 7 * spread + 8 + 18 * mean / phi)
    widest = int((high - low).max()) + 1
    if widest <= _MOST_CELLS:
        counts = low + np.arange(float(widest))
        return Cells(counts, _of_whole_counts(counts, mean[:, 0], (mean / phi)[:, 0]))
    # Even on the square-root scale, on which counts are closest to symmetric.
    root = np.sqrt(low) + (np.sqrt(high) - np.sqrt(low)) * np.linspace(0, 1, _MOST_CELLS + 1)
    edges = np.round(root**2)
    widths = np.diff(edges, axis=1)
    counts = edges[:, :-1] + np.maximum(widths - 1, 0) / 2
    probabilities = np.exp(log_probability(counts, mean, phi)) * widths
    if np.min(phi) < 2:  # the density is steep at zero: no midpoint rule there
        probabilities[:, :20] = np.diff(
            cumulative(np.asarray(edges[:, :21] - 1), mean, phi), axis=1
        )
    return Cells(counts, probabilities / probabilities.sum(axis=1, keepdims=True))


@compiled
def _of_whole_counts(counts: Floats, means: Floats, excess: Floats) -> Floats:
    """P(x + 1) / P(x) = (μ + xμ/φ) / ((x + 1)(1 + μ/φ)), which needs no gamma function."""
    chances = np.ones(counts.shape)
    for t in range(len(counts)):
        for cell in range(1, counts.shape[1]):
            x = counts[t, cell - 1]
            ratio = (means[t] + x * excess[t]) / ((x + 1) * (1 + excess[t]))
            chances[t, cell] = chances[t, cell - 1] * ratio
        chances[t] /= chances[t].sum()
    return chances
