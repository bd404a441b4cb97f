"""False-alarm rates too small to count, by importance sampling with splitting.

A chart is *at rest* when it is at zero and the scores are not expected to be high. Ordinary futures
supply resting states. From a sample of them, a climb is followed until it rests again: pushed
towards an alarm, split into copies when it does well, and dropped at random when it does badly.
Weights undo all three, so the estimate is unbiased. The guide to how well a climb is doing, a
normal approximation, affects only the variance.
"""

import math
from dataclasses import dataclass

import numpy as np

from tocsin.arrays import Floats, Singles, compiled
from tocsin.thresholds.futures import FAST, FAST_GAIN, LEVEL, RHO, SIGMA, SLOW, SLOW_GAIN, Futures
from tocsin.thresholds.guide import (
    DRIFT,
    FAST_EFFECT,
    LENGTHS,
    PER_SCORE,
    PER_SPREAD,
    PUSH,
    SLOW_EFFECT,
    Guide,
)

_STACK = 4096
_MOST_COPIES = 32
_MOST_STEPS_PER_CLIMB = 20_000  # reached only when the guess at the rate is far too low
_REST_STRIDE = 5  # one resting state in this many is looked at; no multiple of a week


@dataclass(frozen=True)
class Rule:
    """Alarm above h, or after `run` values in a row above `limit`."""

    k: float
    h: float
    limit: float
    run: int


def rare_alarm_rates(
    futures: Futures,
    table: Singles,
    guide: Guide,
    rule: Rule,
    rate: float,
    climbs: int,
    rng: np.random.Generator,
) -> tuple[Floats, Floats]:
    """Unbiased estimates of the alarm rate, one a future, and their sum by period.

    `rate` is a guess at it, and `climbs` roughly how many climbs should reach an alarm.
    """
    periods = len(table)
    barrier = guide.barrier(rule.h, rule.limit, rule.run)
    sharpness = guide.sharpness(barrier, rate)
    values, shapes, weights = guide.sample(barrier, sharpness, max(climbs // 4, 64), rng)
    by_future, by_period = _follow(
        table,
        futures.offsets,
        futures.per_unit,
        np.ascontiguousarray(values.T),
        futures.dependence.models.slow_rho,
        shapes,
        guide.windows,
        np.log(weights * climbs / (rate * periods * len(weights))),
        np.array([rule.k, rule.h, rule.limit, rule.run, barrier, sharpness, guide.linearity]),
        _MOST_STEPS_PER_CLIMB * climbs,
        rng,
    )
    unit = rate * len(weights) / climbs
    return by_future * unit, by_period * unit * periods


@compiled
def _outlook(
    gap: float, level: float, fast: float, slow: float, shape: Singles, window: Singles
) -> tuple[float, int]:
    """The fewest standard deviations by which any window of periods falls short of an alarm."""
    least, best = 40.0, 0
    for j in range(len(LENGTHS)):
        needed = (gap + window[DRIFT, j]) * window[PER_SCORE, j] - LENGTHS[j] * level
        expected = shape[FAST_EFFECT, j] * fast + shape[SLOW_EFFECT, j] * slow
        short = (needed - expected) * shape[PER_SPREAD, j]
        if short < least:
            least, best = short, j
    return max(least, 0.0), best


@compiled
def _follow(
    table: Singles,
    offsets: Floats,
    per_unit: float,
    values: Floats,
    slow_rho: float,
    shapes: Singles,
    windows: Singles,
    log_weights: Floats,
    constants: Floats,
    steps_left: int,
    rng: np.random.Generator,
) -> tuple[Floats, Floats]:
    """Weights are scaled so that weight × guide is kept near 1."""
    k, h, limit, run, barrier, sharpness, linearity = constants
    periods, last_bin = len(table), table.shape[1] - 1.0
    by_future, by_period = np.zeros(len(values)), np.zeros(periods)
    stack = np.empty((_STACK, 6))
    for i in range(len(values)):
        if steps_left < 0:
            return by_future[:i], by_period
        rho, fast_gain, slow_gain = values[i, RHO], values[i, FAST_GAIN], values[i, SLOW_GAIN]
        sigma, level, shape = values[i, SIGMA], values[i, LEVEL], shapes[i]
        # The ordinary future is the bottom of the stack, and is neither pushed nor weighted.
        t, value, streak, log_weight = 0, 0.0, 0.0, 0.0
        fast, slow = values[i, FAST], values[i, SLOW]
        depth, push, wait, resting = 0, 0.0, 0, True
        phase = int(rng.random() * _REST_STRIDE)
        while (depth > 0 or t < 2 * periods) and steps_left >= 0:
            if depth == 0 and resting and (t == 0 or t % _REST_STRIDE == phase):
                stack[0, 0], stack[0, 1], stack[0, 2] = t, value, streak
                stack[0, 3], stack[0, 4] = fast, slow
                depth, wait = 1, 0
                log_weight = log_weights[i] + (math.log(_REST_STRIDE) if t else 0.0)
            alive = True
            if depth > 0 and wait == 0:
                short, best = _outlook(barrier - value, level, fast, slow, shape, windows[t])
                merit = log_weight - sharpness * short**2 / 2
                if merit < -0.7:
                    alive = rng.random() < math.exp(merit)
                    log_weight -= merit
                elif merit > 0.7:
                    copies = min(round(math.exp(min(merit, 9.0))), _MOST_COPIES, _STACK - depth)
                    log_weight -= math.log(max(copies, 1))
                    for _ in range(copies - 1):
                        stack[depth, 0], stack[depth, 1], stack[depth, 2] = t, value, streak
                        stack[depth, 3], stack[depth, 4], stack[depth, 5] = fast, slow, log_weight
                        depth += 1
                push = linearity * math.sqrt(sharpness) * short * shape[PUSH, best]
                wait = 1 + int(LENGTHS[best]) // 12
            advance = alive
            while True:
                if advance:
                    surprise = rng.standard_normal()
                    if depth > 0:
                        log_weight -= push * (surprise + push / 2)
                        surprise, wait = surprise + push, wait - 1
                    surprise *= sigma
                    day = t - periods if t >= periods else t
                    place = (level + fast + slow + surprise) * per_unit + offsets[day]
                    value = max(value + table[day, int(min(max(place, 0.0), last_bin))] - k, 0.0)
                    fast = rho * fast + fast_gain * surprise
                    slow = slow_rho * slow + slow_gain * surprise
                    streak = streak + 1 if value > limit else 0.0
                    if value > h or streak >= run:
                        value, streak, wait = 0.0, 0.0, 0
                        if depth > 0 and t >= periods:
                            by_future[i] += math.exp(log_weight)
                            by_period[day] += math.exp(log_weight)
                    t, steps_left = t + 1, steps_left - 1
                    resting = value == 0 and fast + slow <= 0
                    if depth == 0 or not (resting or t == 2 * periods):
                        break
                # This climb is over: take up the next, or at the bottom step the ordinary future.
                depth, wait = depth - 1, 0
                t, value, streak = int(stack[depth, 0]), stack[depth, 1], stack[depth, 2]
                fast, slow, log_weight = stack[depth, 3], stack[depth, 4], stack[depth, 5]
                if depth > 0:
                    break
                advance = True
    return by_future, by_period
