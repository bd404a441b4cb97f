"""Fit LR's watch for departures to a baseline, and find how often it is wrong."""

import math
from dataclasses import replace

import numpy as np
from scipy import optimize, special

from tocsin.arrays import MAD_TO_SD, Floats, Singles
from tocsin.baseline.model import Baseline
from tocsin.charts.departure import HALF_LIVES, WINDOWS, Departure
from tocsin.thresholds.futures import Futures
from tocsin.thresholds.roots import rounded

_LEAST_MEAN = 2.0  # with fewer cases a period, the recent past says too little
_FEWEST_PERIODS = 24
_KNEES = (0.05, 0.5, 5.0)  # times the typical count
_HUBER = 2.5
_MOST_PERSISTENCE = 0.8
_MARGIN = 1.02  # counts are not quite normal on the scale of g; tuned on simulations
_TAIL_NOISE = 1.5
_SLIGHT_CORRELATION = 0.1
_TAIL_SHARE, _WIDEST = 0.01, 1.5


def fit_departure(baseline: Baseline) -> Departure | None:
    series, fitted = baseline.series, baseline.fitted
    expected, frequency = baseline.expected(series), series.frequency
    typical = float(np.median(expected[fitted]))
    if typical < _LEAST_MEAN or fitted.sum() < _FEWEST_PERIODS:
        return None
    half_lives, windows = HALF_LIVES[frequency], WINDOWS[frequency]
    freedom = int(fitted.sum()) - len(half_lives) - 1
    none = (0.0,) * len(half_lives)
    fits = [
        _fit(
            Departure(knee * typical, half_lives, none, 0, math.inf, windows, freedom),
            baseline,
            expected,
        )
        for knee in _KNEES
    ]
    best = max(fits, key=lambda fit: fit[0])[1]
    # The fit has used up some of the errors, and a baseline that varies less than Poisson counts
    # is no promise that later ones will.
    least = 0.5 / math.sqrt(best.knee + typical)
    sigma = max(best.sigma * math.sqrt(1 + 2 * len(baseline.names) / freedom), least)
    best = replace(best, sigma=sigma)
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
        beta[1:] /= max(beta[1:].sum() / _MOST_PERSISTENCE, 1)
        left = errors - design @ beta
        robust = max(MAD_TO_SD * float(np.median(np.abs(left))), float(left.std()) / 2, 1e-6)
        weights = np.minimum(1, _HUBER * robust / np.maximum(np.abs(left), 1e-12))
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
    root = np.linalg.cholesky(gram)
    wanted = np.linalg.solve(root, products)
    slopes = optimize.nnls(root.T[1:, 1:], wanted[1:])[0]
    return np.append((wanted[0] - root.T[0, 1:] @ slopes) / root[0, 0], slopes)


def _tail_factors(model: Departure, innovations: Floats, weights: Floats) -> tuple[float, ...]:
    """For each filter, how much higher the baseline's own highest values are than normal ones."""
    longest = model.windows[-1]
    # A past outbreak that only just passed the bar still counts for something.
    padded = np.pad(np.nan_to_num(innovations) * np.sqrt(weights), (longest - 1, 0))
    lagged = np.lib.stride_tricks.sliding_window_view(padded, longest)[weights > 0, ::-1]
    count = max(round(len(lagged) * _TAIL_SHARE), 4)
    # Without the very highest, which is as likely to be a real event.
    highest = np.sort(lagged @ model.filters.T, axis=0)[-count:-1].mean(axis=0)
    normal = -special.ndtri((np.arange(1, count) + 0.5) / len(lagged)).mean()
    chance = _TAIL_NOISE * np.sqrt((model.filters > 0).sum(axis=1) / len(lagged))
    factors = _MARGIN * np.clip(highest / normal - chance, 1, _WIDEST)
    return tuple(factors.round(3).tolist())


def chance_of_alarm(model: Departure, z: float) -> float:
    """In a period, that the best window passes z, counting a run of such periods once.

    Windows that end today overlap each other and yesterday's. Each counts for the share of its
    tail that its likest rival leaves to it, which is Hunter's (1976) bound on their union.
    """
    filters = model.filters
    yesterday = np.pad(filters, ((0, 0), (1, 0)))[:, :-1]
    rivals = np.maximum(np.tril(filters @ filters.T, -1), filters @ yesterday.T).max(axis=1)
    rivals = np.clip(rivals, 0, 1 - 1e-9)
    normal = -special.ndtri(special.stdtr(model.freedom, -z))
    return float(2 * special.owens_t(normal, np.sqrt((1 - rivals) / (1 + rivals))).sum())


def counting_dominates(model: Departure, futures: Futures) -> bool:
    """Only then are the simulated counts' tails known to be the real ones'."""
    return model.tails[0] <= _MARGIN and futures.dependence.lag_one < _SLIGHT_CORRELATION


def of_counts(model: Departure, futures: Futures, block: int) -> Singles:
    """The innovations of a block's counts, with the mean and spread that a fit would give them."""
    year, bins = futures.year, futures.block(block)
    errors = model.scale(year.cells().counts) - model.scale(year.means)[:, None]
    table = errors.ravel()[futures.cells(1.0)]
    simulated = np.take_along_axis(np.tile(table, (2, 1)), bins, axis=1)
    left = np.column_stack([each - model.predict_errors(each)[1] for each in simulated.T.copy()])
    return np.asarray((left - left.mean()) / left.std(), dtype=np.float32)


def weighted(model: Departure, h: float, rate: float) -> Departure:
    """So that it passes h at this rate."""
    return replace(model, weight=rounded(2 * h / limit_for(model, rate) ** 2, 4))


def with_rate_of(calibrated: Departure, other: Departure, h: float) -> Departure:
    """`other`, weighted to pass h by chance as often as one that was calibrated for it."""
    rate = chance_of_alarm(calibrated, math.sqrt(2 * h / calibrated.weight))
    return weighted(other, h, max(rate, 1e-15))


def limit_for(model: Departure, rate: float) -> float:
    """The z that is passed at this rate."""

    def excess(z: float) -> float:
        return math.log(max(chance_of_alarm(model, z), 1e-300) / rate)

    return 0.5 if excess(0.5) <= 0 else float(optimize.brentq(excess, 0.5, 60, xtol=1e-3))
