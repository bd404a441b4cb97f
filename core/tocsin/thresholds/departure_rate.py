"""How often the watch for departures alarms by chance, if its innovations are normal."""

import math
from dataclasses import replace

import numpy as np
from scipy import special

from tocsin.charts.departure import Departure
from tocsin.thresholds.roots import rounded, solve_threshold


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


def rate_at(model: Departure, h: float) -> float:
    return chance_of_alarm(model, math.sqrt(2 * h / model.weight))


def weighted(model: Departure, h: float, rate: float) -> Departure:
    """So that it passes h at this rate."""
    target = 1 / max(rate, 1e-15)
    z = solve_threshold(lambda z: 1 / max(chance_of_alarm(model, z), 1e-300), target, 3.5, 0.002)
    return replace(model, weight=rounded(2 * h / max(z, 0.5) ** 2, 4))
