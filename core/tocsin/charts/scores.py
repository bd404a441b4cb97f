"""The seven statistics of Alencar, Ho & Albarracin (2015, doi 10.1177/0962280215592427).

Each turns counts x with expected values μ into scores that grow with x.
"""

import math
from dataclasses import dataclass

import numpy as np

from tocsin.arrays import Floats
from tocsin.distribution import Phi, deviance_residual, is_poisson, phi_at, variance

_SMALLEST_OFFSET_PHI = 0.75  # GN, and JK with offsets, divide by φ − 0.75


@dataclass(frozen=True)
class Weights:
    """cₜ at some means; between them it is interpolated on logarithms."""

    means: tuple[float, ...] = (1.0,)
    values: tuple[float, ...] = (1.0,)

    def at(self, mean: Floats) -> Floats:
        return np.asarray(np.exp(np.interp(np.log(mean), np.log(self.means), np.log(self.values))))


@dataclass(frozen=True)
class Scoring:
    """What a score may depend on besides the count and its mean."""

    phi: float
    shift: float  # Δ: the out-of-control mean is Δμ
    jk_offsets: bool = False
    ry_weights: Weights = Weights()
    rare_weights: Weights = Weights()
    variance_ratio: float | None = None

    def phi_at(self, mean: Floats) -> Phi:
        return phi_at(mean, self.phi, self.variance_ratio)

    @property
    def allows_offsets(self) -> bool:
        return self.phi > _SMALLEST_OFFSET_PHI


def rossi(x: Floats, mean: Floats, scoring: Scoring) -> Floats:
    """(x − 3μ + 2√(xμ)) / (2√μ)"""
    return np.asarray((x - 3 * mean + 2 * np.sqrt(x * mean)) / (2 * np.sqrt(mean)))


def johnson_kemp_kotz(x: Floats, mean: Floats, scoring: Scoring) -> Floats:
    """√(φ−a) · (asinh√((x+b)/(φ−2b)) − asinh√((μ+b)/(φ−2b)))"""
    phi = scoring.phi_at(mean)
    offsets = scoring.jk_offsets & (np.asarray(phi) > _SMALLEST_OFFSET_PHI)
    a, b = 0.5 * offsets, 0.375 * offsets
    if is_poisson(phi):
        return np.asarray(np.sqrt(x + b) - np.sqrt(mean + b))
    scale = phi - 2 * b
    stabilised = np.arcsinh(np.sqrt((x + b) / scale)) - np.arcsinh(np.sqrt((mean + b) / scale))
    return np.asarray(np.sqrt(phi - a) * stabilised)


def guan(x: Floats, mean: Floats, scoring: Scoring) -> Floats:
    """√((φ−0.5)/(φ−0.75)) · (√(x+0.385) − √(μ+0.385))

    The first factor only sets the scale, so it is dropped where it is undefined.
    """
    scale = math.sqrt(1 + 0.25 / (scoring.phi - 0.75)) if scoring.allows_offsets else 1.0
    return np.asarray(scale * (np.sqrt(x + 0.385) - np.sqrt(mean + 0.385)))


def jorgensen(x: Floats, mean: Floats, scoring: Scoring) -> Floats:
    """(x − μ) / √(μ + μ²/φ)"""
    return (x - mean) / np.sqrt(variance(mean, scoring.phi_at(mean)))


def deviance(x: Floats, mean: Floats, scoring: Scoring) -> Floats:
    """sign(x−μ) √(2x ln(x/μ) − 2(x+φ) ln((φ+x)/(φ+μ)))"""
    return deviance_residual(x, mean, scoring.phi_at(mean))


def rogerson_yamada(x: Floats, mean: Floats, scoring: Scoring) -> Floats:
    """cₜ (x − kₜ), with cₜ = 1 unless weights are asked for"""
    reference = reference_value(mean, scoring.shift * mean, scoring.phi_at(mean))
    return scoring.ry_weights.at(mean) * (x - reference)


def rare_events(x: Floats, mean: Floats, scoring: Scoring) -> Floats:
    """Rogerson's cₜ (x − kₜ), for a rise to μ₁ = μ + ½√μ"""
    reference = reference_value(mean, mean + np.sqrt(mean) / 2, scoring.phi_at(mean))
    return scoring.rare_weights.at(mean) * (x - reference)


def likelihood_ratio(x: Floats, mean: Floats, scoring: Scoring) -> Floats:
    """ln f(x; Δμ) − ln f(x; μ) = s (x − kₜ)"""
    slope, intercept = log_ratio_line(mean, scoring.shift * mean, scoring.phi_at(mean))
    return slope * x - intercept


def reference_value(mean: Floats, shifted: Floats, phi: Phi) -> Floats:
    """kₜ: the count that is equally likely under both means."""
    slope, intercept = log_ratio_line(mean, shifted, phi)
    return intercept / slope


def log_ratio_line(mean: Floats, shifted: Floats, phi: Phi) -> tuple[Floats, Floats]:
    """The log likelihood ratio is s·x − s·kₜ. Returns s and s·kₜ."""
    if is_poisson(phi):
        return np.log(shifted / mean), shifted - mean
    # s = ln[μ₁(φ+μ) / (μ(φ+μ₁))], in a form that keeps its digits when μ is far above φ
    slope = np.log1p(phi * (shifted - mean) / (mean * (phi + shifted)))
    return slope, phi * np.log1p((shifted - mean) / (phi + mean))
