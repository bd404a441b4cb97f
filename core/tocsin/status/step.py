"""Whether an episode's counts have stepped to a steady new level, which a reader may accept.

A step is a constant ratio to the expected counts from some period on. An epidemic rises, falls or
turns, so a parabola through its weekly log ratios lies far from their mean. Counts cannot show a
cause, and a long plateau passes too: so a step is only offered, and changes nothing.
"""

import math
from datetime import date

import numpy as np

from tocsin.arrays import Floats, Ints
from tocsin.distribution import deviance_residual
from tocsin.status.elevation import is_high
from tocsin.status.evidence import WEEK, Evidence

_STEADY_DAYS, _FEWEST_PERIODS = 56, 3
_LEAST_RATIO = 1.2  # a hard winter holds a smaller one for months
_LARGEST_ERROR = 0.075  # relative, of the ratio: in noisier counts a hump would go unseen
_LARGEST_BEND, _OF_THE_HEIGHT = 0.1, 0.22  # a straight climb bends by 0.29 of its height


def step_since(evidence: Evidence, onset: date) -> date | None:
    """The first period of the new level, if the episode with this onset has settled on one."""
    frequency = evidence.frequency
    shortest = max(frequency.periods_in(_STEADY_DAYS), _FEWEST_PERIODS)
    rows = evidence.settled[evidence.dates[evidence.settled] >= np.datetime64(onset)]
    if evidence.baseline.level is None or evidence.periods_in(rows) < shortest:
        return None
    rows = rows[_likeliest_step(evidence.counts[rows] / evidence.expected[rows]) :]
    if evidence.periods_in(rows) < shortest or not _is_steady(evidence, rows):
        return None
    return evidence.day(int(rows[0]))


def _likeliest_step(ratios: Floats) -> int:
    """Where a change from a ratio of 1 to any other fits best."""
    from_here = np.cumsum(ratios[::-1])[::-1]
    return int(deviance_residual(from_here, np.arange(len(ratios), 0.0, -1), np.inf).argmax())


def _is_steady(evidence: Evidence, rows: Ints) -> bool:
    ages = (rows[-1] - rows) // evidence.frequency.periods_in(WEEK)
    weeks = np.unique(ages)
    if len(weeks) < _FEWEST_PERIODS:
        return False
    by_week = [rows[ages == age] for age in weeks]
    log_ratios = np.log(
        [(evidence.counts[own].sum() + 0.5) / evidence.expected[own].sum() for own in by_week]
    )
    weights = np.array([evidence.periods_in(own) for own in by_week])
    height = float(np.average(log_ratios, weights=weights))
    ratio = math.exp(height)
    if ratio < _LEAST_RATIO:
        return False

    relative_variances = [
        evidence.variance(own, level=ratio) / (ratio * evidence.expected[own].sum()) ** 2
        for own in by_week
    ]
    error = math.sqrt(weights**2 @ relative_variances) / weights.sum()
    parabola = np.polynomial.Polynomial.fit(weeks, log_ratios, 2, w=np.sqrt(weights))
    bend = math.sqrt(np.average((parabola(weeks) - height) ** 2, weights=weights))
    # One week hardly bends a long run, but may be the start of an outbreak on top of it.
    latest = evidence.compare(evidence.last(WEEK, evidence.judged), level=ratio)
    return (
        error <= _LARGEST_ERROR
        and bend <= min(_LARGEST_BEND, _OF_THE_HEIGHT * height)
        and not is_high(latest)
    )
