"""The chain ladder: of a period's total by one delay, the share that came with that delay.

Every estimate is a fading sum over the bins of reports, so one pass gives it for every past day.
"""

import numpy as np

from tocsin.arrays import Floats, compiled
from tocsin.counts.periods import Frequency
from tocsin.delays.triangle import Triangle

# The shortest half-lives, in periods: of the pattern by delay and weekday, and of its drift.
_PATTERN = {Frequency.DAILY: 42.0, Frequency.WEEKLY: 52.0, Frequency.MONTHLY: 24.0}
_DRIFT = {Frequency.DAILY: 5.0, Frequency.WEEKLY: 13.0, Frequency.MONTHLY: 6.0}
_PRIOR_CASES, _DRIFT_PRIOR_CASES = 10.0, 50.0
_NEIGHBOURS = 0.5  # delays that differ by this much in their logarithm drift together
_OF_THE_HISTORY = 0.1  # a cap on both: new reporting changes fastest
_LARGEST_STEP = 0.999


def shares_in(triangle: Triangle, replays: int, like: Triangle | None, memory: float) -> Floats:
    """By days before the nowcast's, age and delay: the share of a period of that age that would be
    in by that delay, as estimated then. A thin series leans on the one that it is `like`.
    `memory` multiplies the half-lives."""
    borrowed = None if like is None else _steps(like, None, memory)[-len(triangle.days) :]
    steps = _steps(triangle, borrowed, memory)
    ages, cycle = np.arange(triangle.longest + 1), steps.shape[1]
    now = len(triangle.days) - 1 - np.arange(replays)[:, None, None]
    weekday = (triangle.days[0] + now - ages[:, None] + ages[1:]) % cycle
    kept = 1 - steps[now, weekday, ages[:-1]]
    later = np.cumprod(kept[..., ::-1], axis=-1)[..., ::-1]
    return np.concatenate([later, np.ones((*later.shape[:2], 1))], axis=-1)


def _steps(triangle: Triangle, like: Floats | None, memory: float) -> Floats:
    """By the bin up to which it is estimated, the weekday of the report, and the delay."""
    came, totals = triangle.by_report()
    frequency, size = triangle.frequency, len(came)
    longest = max(_OF_THE_HISTORY * triangle.history, 1.0)
    cycle = 7 if frequency is Frequency.DAILY else 1
    weekdays = triangle.days % cycle
    own_day = (weekdays[:, None] == np.arange(cycle))[..., None]
    seen, of = (
        _fading(each[:, None] * own_day, memory * min(_PATTERN[frequency], longest))
        for each in (came, totals)
    )
    logs = np.log(np.arange(1, triangle.longest + 1))
    near = np.exp(-(((logs[:, None] - logs) / _NEIGHBOURS) ** 2) / 2)
    if like is None:  # every weekday's pattern, scaled to how busy this one is
        plain = seen.sum(axis=1, keepdims=True) / (of.sum(axis=1, keepdims=True) + 1e-9)
        scale = _ratio(seen.sum(axis=2), (plain * of).sum(axis=2), _PRIOR_CASES)[..., None]
    else:  # the whole's pattern, scaled to how late this part is
        plain = like
        scale = _ratio(seen.sum(axis=1) @ near, (like * of).sum(axis=1) @ near, _PRIOR_CASES)[
            :, None
        ]
    prior = np.minimum(plain * scale, _LARGEST_STEP)
    # Few late cases say little, however many came before them.
    weight = _PRIOR_CASES / np.maximum(prior, 1e-4) * (1 - prior)
    pattern = (seen + weight * prior) / (of + weight)

    wanted = pattern[np.arange(size), weekdays] * totals
    lately, usually = (
        _fading(each @ near, memory * min(_DRIFT[frequency], longest)) for each in (came, wanted)
    )
    drift = _ratio(lately, usually, _DRIFT_PRIOR_CASES)
    return np.asarray(np.minimum(pattern * drift[:, None], _LARGEST_STEP))


def _ratio(seen: Floats, wanted: Floats, prior_cases: float) -> Floats:
    return (seen + prior_cases) / (wanted + prior_cases)


def _fading(values: Floats, half_life: float) -> Floats:
    sums = _fade(values.reshape(len(values), -1).astype(np.float64), 0.5 ** (1 / half_life))
    return sums.reshape(values.shape)


@compiled
def _fade(values: Floats, keep: float) -> Floats:
    for row in range(1, len(values)):
        values[row] += keep * values[row - 1]
    return values
