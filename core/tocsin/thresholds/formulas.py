"""Textbook k and h for a CUSUM of independent standard normal scores."""

import math

_OVERSHOOT = 1.166  # Siegmund's correction for a sum that moves in steps


def approximate_design(arl0: float, arl1: float) -> tuple[float, float] | None:
    """k and h from equations 14 and 15 of Alencar, Ho & Albarracin (2015).

    None where the delay is too close to ARL₀ for them to have a solution.
    """
    ratio = arl1 / arl0
    log_nu = math.log(ratio) + 1 - ratio
    if ratio >= 1 or (square := math.log(-2 * log_nu) / (2 * arl1) - 1 / (2 * arl0)) <= 0:
        return None
    k, a = math.sqrt(square), 2 * square * arl0
    return k, max((a + 2) / (a + 1) * math.log1p(a) / (2 * k) - _OVERSHOOT, 0.0)


def normal_arl0(h: float) -> float:
    """2(eᵃ − a − 1) with a = h + 1.166, for k = ½."""
    a = h + _OVERSHOOT
    return 2 * (math.expm1(a) - a)


def normal_design(arl0: float) -> tuple[float, float]:
    """k = ½, and the h at which `normal_arl0` reaches the target."""
    if normal_arl0(0) >= arl0:
        return 0.5, 0.0
    from scipy.optimize import brentq  # slow to load

    return 0.5, float(brentq(lambda h: normal_arl0(h) - arl0, 0, math.log(arl0) + 1))
