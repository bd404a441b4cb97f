"""How the baseline's residuals depend on each other, and how well the baseline is known.

A count is the NB quantile of a normal score e (a Gaussian copula). The scores follow

    eₜ = fastₜ + slowₜ + aₜ,   fastₜ₊₁ = ρ·fastₜ + g₁aₜ,   slowₜ₊₁ = ρₛ·slowₜ + g₂aₜ

with independent normal innovations a. That holds white noise, AR(1), AR(1) plus noise, and a level
that wanders over months. A few years cannot pin ρ, g₁ and g₂ down, and false alarms are convex in
them, so no single estimate is used: thresholds average over their posterior on a grid.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache, lru_cache
from typing import Self

import numpy as np
from scipy import special

from tocsin.arrays import Flags, Floats
from tocsin.baseline.model import Baseline
from tocsin.constants import FITTING
from tocsin.counts.periods import Frequency
from tocsin.distribution import cumulative, variance

_RHO = (0.0, 0.3, 0.5, 0.62, 0.72, 0.8, 0.86, 0.91, 0.95)
_FAST_GAIN = 0.9 * np.linspace(0, 1, 36)[1:] ** 1.5
_SLOW_TOTAL = np.array([0, 0.25, 0.5, 0.9, 1.4, 2.1, 3.2, 5, 8])  # g₂ / (1 − ρₛ)
_BANDS = 60
_FEWEST_CASES = 5  # fewer say nothing about dependence, or about the error in their own level


@dataclass(frozen=True, eq=False)
class Models:
    """The grid of candidate models; each array has an entry for each."""

    rho: Floats
    fast_gain: Floats
    slow_gain: Floats
    slow_rho: float
    prior: Floats

    @property
    def state_covariance(self) -> tuple[Floats, Floats, Floats]:
        """Of fast with itself, with slow, and of slow with itself, for unit innovations."""
        return (
            self.fast_gain**2 / (1 - self.rho**2),
            self.fast_gain * self.slow_gain / (1 - self.rho * self.slow_rho),
            self.slow_gain**2 / (1 - self.slow_rho**2),
        )

    @property
    def variance(self) -> Floats:
        fast, both, slow = self.state_covariance
        return 1 + fast + 2 * both + slow

    def spectrum(self, angles: Floats) -> Floats:
        """A row a model, scaled to unit variance."""
        lag = np.exp(-1j * angles)
        transfer = self.fast_gain[:, None] * lag / (1 - self.rho[:, None] * lag)
        transfer += 1 + self.slow_gain[:, None] * lag / (1 - self.slow_rho * lag)
        return np.asarray((transfer.real**2 + transfer.imag**2) / self.variance[:, None])


@dataclass(frozen=True, eq=False)
class Dependence:
    """The posterior over `models`, and what each implies; all in units of a normal score."""

    models: Models
    posterior: Floats
    spread: Floats  # standard deviation of the scores about the true baseline
    level_error: Floats  # standard deviation of the lasting error in the expected counts
    spread_error: float  # relative error of `spread`
    lag_one: float  # the residuals' own correlation with the period before


def no_dependence(frequency: Frequency) -> Dependence:
    """Independent counts around a known baseline."""
    models = candidate_models(frequency)
    white = ((models.fast_gain == 0) & (models.slow_gain == 0)).astype(np.float64)
    return Dependence(models, white, np.ones(len(white)), np.zeros(len(white)), 0.0, 0.0)


@cache
def candidate_models(frequency: Frequency) -> Models:
    slow_rho = math.exp(-1 / max(FITTING.slow_days / frequency.days, 8))
    rho = np.append(0.0, np.repeat(_RHO, len(_FAST_GAIN)))
    gain = np.append(0.0, np.tile(_FAST_GAIN, len(_RHO)))
    no_fast, no_slow = FITTING.prior_no_fast, FITTING.prior_no_slow
    fast_prior = np.where(gain == 0, no_fast, (1 - no_fast) / (len(gain) - 1))
    slows = len(_SLOW_TOTAL)
    slow_prior = np.where(_SLOW_TOTAL == 0, no_slow, (1 - no_slow) / (slows - 1))
    return Models(
        rho=np.repeat(rho, slows),
        fast_gain=np.repeat(gain, slows),
        slow_gain=np.tile(_SLOW_TOTAL * (1 - slow_rho), len(rho)),
        slow_rho=slow_rho,
        prior=np.outer(fast_prior, slow_prior).ravel(),
    )


@dataclass(frozen=True, eq=False)
class Periodogram:
    """What a baseline's residuals say of their dependence. Each array has an entry a band."""

    frequency: Frequency
    size: int  # periods
    power: Floats
    freedom: Floats  # the frequencies that the fit has left
    passed_on: Floats  # the variance that unit noise passes on to the expected counts
    reliability: float  # the share of a score's variance that counts reveal
    visible: float  # the share of its correlation that they do
    lag_one: float
    worth: float = 1.0  # in series, if it is the mean of several
    spread_unknown: float = 1.0  # the share of the variance's error that pooling has left

    @classmethod
    def of(cls, baseline: Baseline) -> Self | None:
        """None if the cases are too few to say anything."""
        series, fitted = baseline.series, baseline.weights > 0
        if series.counts[fitted].sum() < _FEWEST_CASES:
            return None
        residuals, reliability = normal_scores(baseline)
        bands = _bands(series.frequency, len(series))
        used_up, passed_on = map(bands.total, _what_the_fit_takes(baseline))
        power = bands.total(np.abs(np.fft.rfft(residuals)) ** 2 / len(series))
        freedom = np.maximum(bands.total(np.ones(len(series) // 2 + 1)) - used_up, 0)
        # Rounding to counts, and scattered unknown periods, hide part of the correlation.
        visible = reliability * max((fitted[1:] & fitted[:-1]).sum() / fitted.sum(), 0.3)
        return cls(
            series.frequency, len(series), power, freedom * fitted.mean(), passed_on,
            reliability, visible, float(residuals[1:] @ residuals[:-1] / fitted.sum()),
        )  # fmt: skip

    @classmethod
    def mean(cls, several: Sequence[Self]) -> Self:
        """Of baselines of one length. Whittle's likelihood needs only these sums."""
        names = ("power", "freedom", "passed_on", "reliability", "visible", "lag_one")
        means = {name: np.mean([getattr(each, name) for each in several], axis=0) for name in names}
        return replace(several[0], **means)

    def slower_than(self, days: float) -> Flags:
        """The bands of swings that last longer, or over four periods if that is longer still."""
        angle = 2 * np.pi / max(days / self.frequency.days, 4)
        return np.asarray(_bands(self.frequency, self.size).angles < angle)


def estimate_dependence(seen: Periodogram) -> Dependence:
    """Whittle's likelihood, restricted as in REML: the fit has used up part of each frequency."""
    bands, freedom = _bands(seen.frequency, seen.size), seen.freedom
    spectra = 1 - seen.visible + seen.visible * bands.spectra
    scale = np.maximum((seen.power / spectra).sum(axis=1) / freedom.sum(), 1e-9)
    evidence = -(np.log(spectra) @ freedom + freedom.sum() * np.log(scale)) / 2
    models = candidate_models(seen.frequency)
    posterior = models.prior * np.exp(seen.worth * (evidence - evidence.max()))
    ranked = np.argsort(posterior)
    posterior[ranked[np.cumsum(posterior[ranked]) < FITTING.implausible * posterior.sum()]] = 0

    slowest = 2 * np.pi * max(seen.frequency.days / FITTING.lasting_days, 0.02)
    lasting, passed_on = bands.angles < slowest, seen.passed_on
    brief_error = spectra[:, ~lasting] @ passed_on[~lasting]
    lasting_error = scale * (spectra[:, lasting] @ passed_on[lasting])
    lasting_error = np.maximum(lasting_error, passed_on[lasting].sum() / 2)
    form = FITTING.spread_margin + FITTING.pooled_margin * (1 - 1 / seen.worth)
    margin = 1 + form * np.maximum(1 - 1 / spectra[:, 0], 0)
    return Dependence(
        models,
        posterior / posterior.sum(),
        spread=margin * np.sqrt(np.maximum(scale, 1) * (1 + brief_error)) ** seen.reliability,
        level_error=margin * np.sqrt(lasting_error / seen.reliability),
        spread_error=seen.reliability * math.sqrt(seen.spread_unknown / (2 * seen.freedom.sum())),
        lag_one=seen.lag_one,
    )


def normal_scores(baseline: Baseline) -> tuple[Floats, float]:
    """The mean normal score given each count, at unit variance, times its weight; and the
    share of the score's variance that counts reveal, which is small when counts are."""
    counted = baseline.weights > 0
    used, fitted = baseline.series[counted], baseline.fitted[counted]
    expected = baseline.expected(used)
    phi = baseline.glm.phi_at(expected)
    below, above = (
        np.clip(cumulative(used.counts + offset, expected, phi), 1e-12, 1 - 1e-12)
        for offset in (-1, 0)
    )
    low, high = special.ndtri(below), special.ndtri(above)
    densities = (np.exp(-(low**2) / 2) - np.exp(-(high**2) / 2)) / math.sqrt(2 * np.pi)
    scores = np.where(above - below > 1e-9, densities / np.maximum(above - below, 1e-9), high)
    reliability = (
        float(np.clip(np.mean(scores[fitted] ** 2), 0.02, 1)) if expected.mean() < 5 else 1.0
    )
    residuals = np.zeros(len(baseline.series))
    if (spread := scores[fitted].std()) > 1e-3:
        residuals[counted] = (scores - scores[fitted].mean()) / spread
    return residuals * baseline.weights, reliability


def _what_the_fit_takes(baseline: Baseline) -> tuple[Floats, Floats]:
    """By frequency: the share of the noise that the fit absorbs, and the variance that unit noise
    passes on to the expected counts of the design year."""
    series, year, phi_at = baseline.series, baseline.design_year(), baseline.glm.phi_at
    past, future = (
        baseline.design(each) * (mean / np.sqrt(variance(mean, phi_at(mean))))[:, None]
        for each in (series, year)
        for mean in [baseline.expected(each)]
    )
    waves = np.fft.rfft(past * baseline.fitted[:, None], axis=0) / math.sqrt(len(series))
    effects = waves @ baseline.glm.covariance
    absorbed = (effects * waves.conj()).real.sum(axis=1)
    passed_on = ((effects @ (future.T @ future / len(year))) * effects.conj()).real.sum(axis=1)
    return absorbed, passed_on


@dataclass(frozen=True, eq=False)
class _Bands:
    """Fourier frequencies in groups: singly at the slow end, where the spectrum bends."""

    starts: np.ndarray[tuple[int], np.dtype[np.intp]]
    angles: Floats
    spectra: Floats

    def total(self, by_frequency: Floats) -> Floats:
        """Each frequency but zero stands for its mirror image too."""
        return np.add.reduceat(np.append(by_frequency[0], 2 * by_frequency[1:]), self.starts)


@lru_cache(maxsize=16)
def _bands(frequency: Frequency, size: int) -> _Bands:
    count = size // 2 + 1
    edges = np.unique(np.append(0, np.geomspace(1, count, _BANDS).round())).astype(np.intp)
    angles = np.pi * (edges[:-1] + edges[1:] - 1) / size
    return _Bands(edges[:-1], angles, candidate_models(frequency).spectrum(angles))
