"""Maximum likelihood for the NB2 regression with a log link, β and φ together.

statsmodels' GLM keeps φ fixed, and its NegativeBinomial returns NaN on many real series.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from tocsin.arrays import Floats
from tocsin.distribution import Phi, log_probability, phi_at, unit_deviance

_MOST_STEPS = 60
_SMALLEST_PHI = 0.01
_NEGLIGIBLE_EXCESS = 1e-4  # of the variance over the mean: Poisson for every purpose
_LEAST_VARIANCE_RATIO = 1.05
_CLEARLY_LIKELIER = 5.0  # in log likelihood
_RUNAWAY_COEFFICIENT = 8.0
_RIDGE = 0.25  # a normal prior with a standard deviation of 2


@dataclass(frozen=True, eq=False)
class GlmFit:
    coefficients: Floats
    covariance: Floats
    phi: float
    phi_se: float | None
    shrunk: bool
    variance_ratio: float | None = None  # if set, `phi` is that of the average mean alone

    def phi_at(self, mean: Floats) -> Phi:
        return phi_at(mean, self.phi, self.variance_ratio)


def fit_glm(design: Floats, counts: Floats, offset: Floats) -> GlmFit:
    """The first column of `design` is the intercept."""
    ridge = 0.0
    beta = fit_coefficients(design, counts, offset, math.inf)
    if np.abs(beta[1:]).max(initial=0) > _RUNAWAY_COEFFICIENT:
        ridge = _RIDGE
        beta = fit_coefficients(design, counts, offset, math.inf, ridge=ridge)
    phi = math.inf
    for _ in range(_MOST_STEPS):
        previous, phi = phi, fit_dispersion(counts, mean_of(design, beta, offset))
        if phi == previous or abs(math.log(phi / previous + 1e-300)) < 1e-6:
            break
        beta = fit_coefficients(design, counts, offset, phi, start=beta, ridge=ridge)
    mean = mean_of(design, beta, offset)
    covariance = _covariance(design, mean / (1 + mean / phi), ridge)
    return GlmFit(beta, covariance, phi, _phi_se(counts, mean, phi), ridge > 0)


def with_likelier_variance(fit: GlmFit, design: Floats, counts: Floats, offset: Floats) -> GlmFit:
    """The fit, or one whose variance is proportional to the mean if that is clearly likelier.

    Where means range widely, the wrong form makes quiet days cry wolf and busy days deaf.
    """
    mean = mean_of(design, fit.coefficients, offset)
    if fit.shrunk or not _is_proportional(counts, mean, fit.phi):
        return fit
    # The quasi-likelihood equations of this variance are the Poisson ones.
    beta = fit_coefficients(design, counts, offset, math.inf, start=fit.coefficients)
    return _proportional(beta, design, counts, mean_of(design, beta, offset))


def with_variance_around(fit: GlmFit, design: Floats, counts: Floats, mean: Floats) -> GlmFit:
    """The same coefficients, with the variation of the counts around other means."""
    if not counts.any():  # endless dispersion would explain these best
        return fit
    phi = fit_dispersion(counts, mean)
    if not fit.shrunk and _is_proportional(counts, mean, phi):
        return _proportional(fit.coefficients, design, counts, mean)
    covariance = _covariance(design, mean / (1 + mean / phi), _RIDGE * fit.shrunk)
    return GlmFit(fit.coefficients, covariance, phi, _phi_se(counts, mean, phi), fit.shrunk)


def _is_proportional(counts: Floats, mean: Floats, phi: float) -> bool:
    ratio = float(np.mean((counts - mean) ** 2 / mean))
    if ratio < _LEAST_VARIANCE_RATIO:
        return False
    proportional = log_probability(counts, mean, phi_at(mean, phi, ratio))
    return bool((proportional - log_probability(counts, mean, phi)).sum() >= _CLEARLY_LIKELIER)


def _proportional(beta: Floats, design: Floats, counts: Floats, mean: Floats) -> GlmFit:
    ratio = float(np.sum((counts - mean) ** 2 / mean)) / (len(counts) - len(beta))
    ratio = max(ratio, _LEAST_VARIANCE_RATIO)
    covariance = _covariance(design, mean / ratio, 0.0)
    return GlmFit(beta, covariance, float(mean.mean()) / (ratio - 1), None, False, ratio)


def mean_of(design: Floats, beta: Floats, offset: Floats) -> Floats:
    return np.exp(np.clip(design @ beta + offset, -30, 30))


def fit_coefficients(
    design: Floats,
    counts: Floats,
    offset: Floats,
    phi: Phi,
    *,
    start: Floats | None = None,
    ridge: float | Floats = 0.0,
    tolerance: float = 1e-8,
) -> Floats:
    """Newton's method at a fixed φ, halving any step that does not lower the deviance.

    `ridge` is the prior precision of every coefficient but the intercept, or of each.
    """
    beta = np.zeros(design.shape[1])
    beta[0] = math.log(max(counts.sum(), 0.5) / np.exp(offset).sum())
    beta = beta if start is None else start

    def loss(trial: Floats) -> float:
        deviance = unit_deviance(counts, mean_of(design, trial, offset), phi).sum()
        return float(deviance + (ridge * trial[1:]) @ trial[1:])

    for _ in range(_MOST_STEPS):
        mean = mean_of(design, beta, offset)
        damping = 1 / (1 + mean / phi)
        gradient = design.T @ ((counts - mean) * damping)
        gradient[1:] -= ridge * beta[1:]
        curvature = _gram(design, mean * (1 + counts / phi) * damping**2, ridge)
        step: Floats = np.linalg.solve(curvature, gradient).astype(np.float64)
        if np.abs(step).max() > 0.3:  # shorter steps are safely inside the quadratic region
            current = loss(beta)
            while np.abs(step).max() > tolerance and loss(beta + step) > current:
                step /= 2
        beta = beta + step
        if np.abs(step).max() < tolerance:
            break
    return beta


def fit_dispersion(counts: Floats, mean: Floats) -> float:
    """φ at fixed means; infinite when the counts vary no more than Poisson counts do."""
    if (excess := ((counts - mean) ** 2 - counts).sum()) <= 0:
        return math.inf
    distinct, times = np.unique(counts, return_counts=True)

    def score(log_phi: float) -> float:
        phi = math.exp(log_phi)
        gammas = (special.digamma(distinct + phi) - special.digamma(phi)) @ times
        return phi * float(gammas + ((mean - counts) / (mean + phi) - np.log1p(mean / phi)).sum())

    low = math.log(_SMALLEST_PHI)
    high = math.log(max(float(mean.mean()), 0.01) / _NEGLIGIBLE_EXCESS)
    if score(high) >= 0:
        return math.inf
    if score(low) <= 0:
        return _SMALLEST_PHI
    # Secant steps from the moments' estimate, kept within the bracket: a few are enough.
    last = min(max(math.log((mean**2).sum() / excess), low), high - 0.1)
    last_score, log_phi = score(last), last + 0.05
    for _ in range(_MOST_STEPS):
        slope = ((found := score(log_phi)) - last_score) / (log_phi - last)
        low, high = (log_phi, high) if found > 0 else (low, log_phi)
        last, last_score = log_phi, found
        log_phi = log_phi - found / slope if slope < 0 else math.nan
        if not low <= log_phi <= high:
            log_phi = (low + high) / 2
        if abs(log_phi - last) < 1e-8:
            break
    return math.exp(log_phi)


def _covariance(design: Floats, weights: Floats, ridge: float) -> Floats:
    return np.linalg.inv(_gram(design, weights, ridge)).astype(np.float64)


def _gram(design: Floats, weights: Floats, ridge: float | Floats) -> Floats:
    gram: Floats = (design.T * weights) @ design
    penalty = np.zeros(len(gram))
    penalty[1:] = ridge
    gram += np.diag(penalty + 1e-12 * gram[0, 0])  # solvable even with collinear terms
    return gram


def _phi_se(counts: Floats, mean: Floats, phi: float) -> float | None:
    if math.isinf(phi):
        return None
    distinct, which = np.unique(counts, return_inverse=True)
    gammas = special.polygamma(1, phi) - special.polygamma(1, distinct + phi)[which]
    information = (gammas - 1 / phi + 2 / (mean + phi) - (counts + phi) / (mean + phi) ** 2).sum()
    return 1 / math.sqrt(information) if information > 0 else None
