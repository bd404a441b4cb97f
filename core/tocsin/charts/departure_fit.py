"""Fit the watch for departures to a baseline."""

import math
from dataclasses import replace

import numpy as np
from scipy import special

from tocsin.arrays import MAD_TO_SD, Floats
from tocsin.baseline.model import Baseline
from tocsin.charts.departure import Departure
from tocsin.constants import FITTING


def fit_departure(baseline: Baseline) -> Departure | None:
    """None if the counts are too small, or too few."""
    series, fitted = baseline.series, baseline.fitted
    expected, frequency = baseline.expected(series), series.frequency
    typical = float(np.median(expected[fitted]))
    if typical < FITTING.least_mean or fitted.sum() < FITTING.fewest_periods:
        return None
    half_lives, windows = FITTING.memories[frequency], tuple(map(int, FITTING.windows[frequency]))
    freedom = int(fitted.sum()) - len(half_lives) - 1
    blank = Departure(1, half_lives, (0.0,) * len(half_lives), 0, math.inf, windows, freedom)
    fits = [_fit(replace(blank, knee=knee * typical), baseline, expected) for knee in FITTING.knees]
    best = max(fits, key=lambda fit: fit[0])[1]
    # The fit has used up some of the errors, and a baseline that varies less than Poisson counts
    # is no promise that later ones will.
    sigma = best.sigma * math.sqrt(1 + 2 * len(baseline.names) / freedom)
    best = replace(best, sigma=max(sigma, 0.5 / math.sqrt(best.knee + typical)))
    innovations = best.innovations(series.counts, expected)
    return replace(best, tails=_tail_factors(best, innovations, baseline.weights))


def _fit(model: Departure, baseline: Baseline, expected: Floats) -> tuple[float, Departure]:
    """By Huber's regression. The likelihood has the Jacobian of g, so that knees compare."""
    counts, fitted = baseline.series.counts, baseline.fitted
    errors = (model.scale(counts) - model.scale(expected))[fitted]
    weights = np.ones(len(errors))
    for _ in range(3):
        design = np.column_stack([np.ones(len(errors)), model.predict(counts, expected)[1][fitted]])
        gram = (design.T * weights) @ design
        gram += np.diag(np.append(0, np.full(len(gram) - 1, errors.var() + 1e-9)))
        beta = _never_contrary(gram, (design.T * weights) @ errors)
        beta[1:] /= max(beta[1:].sum() / FITTING.most_persistence, 1)
        left = errors - design @ beta
        robust = max(MAD_TO_SD * float(np.median(np.abs(left))), float(left.std()) / 2, 1e-6)
        weights = np.minimum(1, FITTING.huber_z * robust / np.maximum(np.abs(left), 1e-12))
        sigma = max(math.sqrt(np.mean(np.clip(left, -3 * robust, 4 * robust) ** 2)), 1e-6)
        model = replace(
            model, coefficients=tuple(beta[1:].tolist()), intercept=float(beta[0]), sigma=sigma
        )
    shifted = counts[fitted] + 0.375
    jacobian = -0.5 * np.log(shifted * (shifted + model.knee)).mean()
    return float(jacobian) - math.log(model.sigma), model


def _never_contrary(gram: Floats, products: Floats) -> Floats:
    """Least squares, unless high counts would then predict low ones. A fit leaves its own errors
    slightly opposed to earlier ones, which would make ordinary counts after an outbreak alarm."""
    if (beta := np.linalg.solve(gram, products))[1:].sum() >= 0:
        return np.asarray(beta)
    from scipy.optimize import nnls  # slow to load

    root = np.linalg.cholesky(gram)
    wanted = np.linalg.solve(root, products)
    slopes = nnls(root.T[1:, 1:], wanted[1:])[0]
    return np.append((wanted[0] - root.T[0, 1:] @ slopes) / root[0, 0], slopes)


def _tail_factors(model: Departure, innovations: Floats, weights: Floats) -> tuple[float, ...]:
    """For each filter, how much higher the baseline's own highest values are than normal ones."""
    longest = model.windows[-1]
    # A past outbreak that only just passed the bar still counts for something.
    padded = np.pad(np.nan_to_num(innovations) * np.sqrt(weights), (longest - 1, 0))
    lagged = np.lib.stride_tricks.sliding_window_view(padded, longest)[weights > 0, ::-1]
    count = max(round(len(lagged) * FITTING.tail_share), 4)
    # Without the very highest, which is as likely to be a real event.
    highest = np.sort(lagged @ model.filters.T, axis=0)[-count:-1].mean(axis=0)
    normal = -special.ndtri((np.arange(1, count) + 0.5) / len(lagged)).mean()
    by_chance = 1.5 * np.sqrt((model.filters > 0).sum(axis=1) / len(lagged))
    least, most = FITTING.widening
    return tuple(np.clip(least * (highest / normal - by_chance), least, most).round(3).tolist())
