"""How soon the lead chart would catch a rise that began in the next period."""

import math
from functools import cache

import numpy as np

from tocsin.arrays import Floats
from tocsin.baseline.series import Series
from tocsin.charts.catalogue import GLR
from tocsin.charts.recursion import first_alarms
from tocsin.charts.scores import log_ratio_line
from tocsin.counts.periods import Frequency
from tocsin.distribution import is_poisson
from tocsin.monitoring.calibrated_fit import CalibratedFit
from tocsin.monitoring.settings import Settings
from tocsin.thresholds.futures import SEED
from tocsin.wording import counted, number

# Beyond these, a level that follows the counts has taken up much of the rise.
HORIZON = {Frequency.DAILY: 91, Frequency.WEEKLY: 13, Frequency.MONTHLY: 6}
_FUTURES = 101


def median_delay(
    fit: CalibratedFit, series: Series, expected_next: float, settings: Settings, rise: float
) -> float:
    """From zero; infinite if beyond the horizon.

    Unlike a design's delay, this is for today's level and time of year.
    """
    calendar = fit.baseline.calendar(series.extended(HORIZON[series.frequency])[len(series) :])
    means = calendar * expected_next / calendar[0]
    code = str(settings.lead)
    design, phi = fit.designs[code], fit.baseline.glm.phi_at(rise * means)
    if departure := design.departure:
        noise, usual = _normals(len(means)), departure.scale(means)
        rises = departure.scale(rise * means) - usual
        scaled = usual + rises + departure.sigma * departure.errors_from(noise)
        counts = np.maximum(departure.count_at(scaled), 0).round()
        innovations = noise + departure.trace(rises) / departure.sigma
        filters = departure.weighted_filters
    else:
        rng, shape = np.random.default_rng(SEED), (_FUTURES, len(means))
        swings = 1.0 if is_poisson(phi) else rng.gamma(phi, 1 / phi, shape)
        counts = rng.poisson(np.minimum(rise * means * swings, 1e15), shape).astype(np.float64)
        innovations, filters = np.zeros(shape), np.zeros((0, 1))
    if code == GLR.code:  # it is at least as high as the LR chart for the true rise
        slope, intercept = log_ratio_line(means, rise * means, fit.scoring.phi_at(means))
        steps = (slope * counts - intercept)[:, None]
    else:
        steps = fit.detector(code).steps(counts, means, design.k, design.h).swapaxes(0, 1)
    lengths = first_alarms(
        np.ascontiguousarray(steps), design.h, counts, float(settings.min_cases),
        innovations, filters[None], counts > means,
    )  # fmt: skip
    return float(np.median(lengths))


@cache
def _normals(periods: int) -> Floats:
    return np.random.default_rng(SEED).standard_normal((_FUTURES, periods))


def in_words(delays: dict[float, float], frequency: Frequency, who: str) -> str:
    def name(rise: float) -> str:
        return "a doubling" if rise == 2 else f"a rise of {number(round(100 * (rise - 1), 6))}%"

    rises = sorted(delays, reverse=True)
    soon = [f"{name(r)} {_about(delays[r], frequency)}" for r in rises if delays[r] < math.inf]
    unseen = " or ".join(name(rise) for rise in rises if delays[rise] == math.inf)
    horizon = _about(HORIZON[frequency], frequency).removeprefix("in about ")
    if not soon:
        return f"{who} would probably not catch {unseen} within {horizon}."
    caught = f"{who} would catch {', '.join(soon)}"
    return f"{caught}, but probably not {unseen} within {horizon}." if unseen else f"{caught}."


def _about(periods: float, frequency: Frequency) -> str:
    if periods == 1:
        return f"within a {frequency.unit}"
    if frequency is Frequency.DAILY and periods >= 14:
        return f"in about {counted(round(periods / 7), 'week')}"
    return f"in about {counted(periods, frequency.unit)}"
