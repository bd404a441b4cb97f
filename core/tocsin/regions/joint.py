"""How much less strict than Bonferroni the neighbourhoods' thresholds can be.

An alarm is an *echo* if an overlapping neighbourhood has alarmed since its own climb began. The
system's alarms are the rest, so its rate is the sum of the charts' rates times the share that are
no echo. Given that a CUSUM of normal scores false-alarms, its climb is that of scores shifted by
2k, and every other chart's are shifted by that times their correlation. Simulating such climbs
gives the share at any false-alarm rate, however low.
"""

import math

import numpy as np

from tocsin.arrays import MAD_TO_SD, Floats
from tocsin.counts.periods import Frequency
from tocsin.regions.neighbourhoods import OVERLAP, Neighbourhoods
from tocsin.thresholds.futures import SEED

_CENTRES, _CLIMBS = 40, 300
_RUN_IN = 20
_CLIMB_DAYS, _MOST_SHARED = 14, 0.7
_MOST_OVERLAPPING = 60
# k in standard deviations. Higher ones give fewer echoes, so this is the cautious end of real ones.
_K = 1.0


def shared_dispersion(total: Floats, frequency: Frequency) -> float:
    """The relative variance that all regions share over a climb's length, times that length.

    It is what the total's second differences show beyond counting: a season has hardly any.
    """
    length = frequency.periods_in(_CLIMB_DAYS)
    sums = total[: len(total) // length * length].reshape(-1, length).sum(axis=1) + 0.5
    bends = np.abs(np.diff(np.log(sums), 2))
    if np.isnan(bends).all():
        return 0.0
    variance = (MAD_TO_SD * float(np.nanmedian(bends))) ** 2 / 6
    return length * max(variance - 1 / float(np.nanmedian(sums)), 0)


def share_of_signals(neighbourhoods: Neighbourhoods, arl0: float, dispersion: float = 0.0) -> float:
    """`arl0` is that of one neighbourhood's chart. `dispersion` is what all regions share."""
    shared = dispersion * (neighbourhoods.weights * neighbourhoods.usual).sum(axis=1)
    loadings = np.sqrt(np.minimum(shared / (1 + shared), _MOST_SHARED))
    correlation, rng = neighbourhoods.correlation(), np.random.default_rng(SEED)
    h = max(math.log(2 * _K**2 * arl0) / (2 * _K) - 1.166, 0.1)  # Siegmund's approximation
    shares = []
    for centre in np.resize(rng.permutation(correlation.shape[0]), _CENTRES).tolist():
        row = correlation[[centre]].toarray()[0]
        row[centre] = 2  # so that it comes first
        close = np.argsort(-row)[: min(int((row >= OVERLAP).sum()), _MOST_OVERLAPPING)]
        common, own = loadings[close], np.sqrt(1 - loadings[close] ** 2)
        overlap = correlation[close][:, close].toarray()
        shares.append(
            _first_to_alarm(np.outer(common, common) + np.outer(own, own) * overlap, h, rng)
        )
    return float(np.mean(shares))


def _first_to_alarm(correlation: Floats, h: float, rng: np.random.Generator) -> float:
    """The chance that chart 0, on its way to a false alarm, gets there before the others."""
    root = np.linalg.cholesky(correlation + 1e-6 * np.eye(len(correlation)))
    values, credit = np.zeros((_CLIMBS, len(root))), np.ones(_CLIMBS)
    weights = np.zeros(_CLIMBS)  # that of a climb is set when it ends
    for step in range(-_RUN_IN, 10_000):
        shift = 2 * _K * correlation[0] * (step >= 0)
        values = np.maximum(values + rng.standard_normal(values.shape) @ root.T + shift - _K, 0)
        alarms, going = values > h, weights == 0
        if step >= 0:
            credit[going & (values[:, 0] == 0)] = 1  # the climb starts afresh
            ended = going & alarms[:, 0]
            credit[going & ~ended & alarms.any(axis=1)] = 0
            credit[ended] /= alarms[ended].sum(axis=1)
            # The shift makes large overshoots too likely, by this factor.
            weights[ended] = np.exp(-2 * _K * (values[ended, 0] - h))
            if weights.all():
                break
        values[alarms] = 0
    return float(np.average(credit, weights=weights))
