"""Seven ways to score a count x with mean m, under R's names. α is 1/φ: variance m + αm²."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from types import MappingProxyType

import numpy as np
from scipy import special

from tocsin.arrays import Floats
from tocsin.charts.scores import Scoring, rossi


@dataclass(frozen=True)
class Transform:
    name: str
    score: Callable[[Floats, Floats, float], Floats]
    uses_alpha: bool = False


def _pearson(x: Floats, mean: Floats, alpha: float) -> Floats:
    """(x − m) / √(m + αm²)"""
    return (x - mean) / np.sqrt(mean + alpha * mean**2)


def _anscombe(x: Floats, mean: Floats, alpha: float) -> Floats:
    """(A(x) − A(m)) / V(m)^⅙, where A is the integral of V^−⅓ and V(t) = t + αt²."""

    def integral(upper: Floats) -> Floats:
        excess = special.hyp2f1(1 / 3, 2 / 3, 5 / 3, -alpha * upper) if alpha else 1.0
        return np.asarray(1.5 * upper ** (2 / 3) * excess)

    return np.asarray((integral(x) - integral(mean)) / (mean + alpha * mean**2) ** (1 / 6))


def _anscombe_centred(x: Floats, mean: Floats, alpha: float) -> Floats:
    """To second order the Poisson residual has mean −1/(6√m) (Pierce & Schafer 1986)."""
    return np.asarray(_anscombe(x, mean, 0.0) + 1 / (6 * np.sqrt(mean)))


TRANSFORMS: Mapping[str, Transform] = MappingProxyType(
    {
        "standard": Transform("Standardised count", lambda x, m, _: _pearson(x, m, 0.0)),
        "rossi": Transform("Rossi", lambda x, m, _: rossi(x, m, Scoring(math.inf, 1.0))),
        "anscombe": Transform("Anscombe", lambda x, m, _: _anscombe(x, m, 0.0)),
        "anscombe2nd": Transform("Anscombe, second order", _anscombe_centred),
        "pearsonNegBin": Transform("Pearson, negative binomial", _pearson, uses_alpha=True),
        "anscombeNegBin": Transform("Anscombe, negative binomial", _anscombe, uses_alpha=True),
        "none": Transform("None: the count itself", lambda x, m, _: x + np.zeros_like(m)),
    }
)
