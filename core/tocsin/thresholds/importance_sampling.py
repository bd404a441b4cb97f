"""False-alarm rates too small to count, by importance sampling with multilevel splitting.

A chart is *at rest* when it is at zero and the scores are not expected to be high. Ordinary futures
supply resting states. From a sample of them, an excursion is followed until it rests again: its
innovations are tilted towards an alarm, it is split into copies when it does well, and it is
dropped at random (Russian roulette) when it does badly. Weights undo all three, so the estimate is
unbiased. The importance function, which says how well it is doing, affects only the variance.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from tocsin.arrays import Floats, Singles, compiled
from tocsin.thresholds.futures import FAST, FAST_GAIN, LEVEL, RHO, SIGMA, SLOW, SLOW_GAIN, Futures
from tocsin.thresholds.importance_function import (
    DRIFT,
    FAST_EFFECT,
    LENGTHS,
    PER_SCORE,
    PER_SPREAD,
    PUSH,
    SLOW_EFFECT,
    ImportanceFunction,
)

_MOST_WAITING, _MOST_COPIES = 4096, 32
_MOST_STEPS_EACH = 20_000  # reached only when the guess at the rate is far too low
_REST_STRIDE = 5  # one resting state in this many is looked at; no multiple of a week
_LEEWAY = 0.7  # in the logarithm of weight × importance, before a path is split or dropped


@dataclass(frozen=True)
class Rule:
    """Alarm above h, or after `run` values in a row above `limit`."""

    k: float
    h: float
    limit: float
    run: int


class _Chart(NamedTuple):
    """A `Rule`, with what turns a normal score into its bin in the table of the chart's scores."""

    k: float
    h: float
    limit: float
    run: int
    per_unit: float


class _Model(NamedTuple):
    """Of one future's normal scores: see `baseline/dependence.py`."""

    rho: float
    slow_rho: float
    fast_gain: float
    slow_gain: float
    sigma: float
    level: float


class _Aim(NamedTuple):
    """The importance function's constants."""

    barrier: float
    sharpness: float
    linearity: float


class _State(NamedTuple):
    period: int
    value: float  # of the chart
    streak: int  # of warnings
    fast: float
    slow: float


def rare_alarm_rates(
    futures: Futures,
    table: Singles,
    importance: ImportanceFunction,
    rule: Rule,
    rate: float,
    excursions: int,
    rng: np.random.Generator,
) -> tuple[Floats, Floats]:
    """Unbiased estimates of the alarm rate, one a future, and their sum by period.

    `rate` is a guess at it, and `excursions` roughly how many should reach an alarm.
    """
    periods = len(table)
    barrier = importance.barrier(rule.h, rule.limit, rule.run)
    sharpness = importance.sharpness(barrier, rate)
    values, shapes, weights = importance.sample(barrier, sharpness, max(excursions // 4, 64), rng)
    by_future, by_period = _sample_futures(
        _Chart(rule.k, rule.h, rule.limit, rule.run, futures.per_unit),
        _Aim(float(barrier), float(sharpness), importance.linearity),
        table,
        futures.offsets,
        np.ascontiguousarray(values.T),
        futures.dependence.models.slow_rho,
        shapes,
        importance.windows,
        np.log(weights * excursions / (rate * periods * len(weights))),
        _MOST_STEPS_EACH * excursions,
        rng,
    )
    unit = rate * len(weights) / excursions
    return by_future * unit, by_period * unit * periods


@compiled
def _sample_futures(
    chart: _Chart, aim: _Aim, table: Singles, offsets: Floats, values: Floats, slow_rho: float,
    shapes: Singles, windows: Singles, log_weights: Floats, steps_left: int,
    rng: np.random.Generator,
) -> tuple[Floats, Floats]:  # fmt: skip
    """Runs each ordinary future for two years, with an excursion from some of its rests."""
    by_future, by_period = np.zeros(len(values)), np.zeros(len(table))
    for i, own in enumerate(values):
        if steps_left < 0:
            return by_future[:i], by_period
        model = _Model(own[RHO], slow_rho, own[FAST_GAIN], own[SLOW_GAIN], own[SIGMA], own[LEVEL])
        state, phase = _State(0, 0.0, 0, own[FAST], own[SLOW]), int(rng.random() * _REST_STRIDE)
        while state.period < 2 * len(table) and steps_left >= 0:
            if state.period == 0 or (_rests(state) and state.period % _REST_STRIDE == phase):
                log_weight = log_weights[i] + (math.log(_REST_STRIDE) if state.period else 0.0)
                alarms, steps_left = _excursion(
                    state, log_weight, model, chart, aim, table, offsets, shapes[i], windows,
                    by_period, steps_left, rng,
                )  # fmt: skip
                by_future[i] += alarms
            state = _step(state, rng.standard_normal(), model, chart, table, offsets)[0]
            steps_left -= 1
    return by_future, by_period


@compiled
def _excursion(
    start: _State, log_weight: float, model: _Model, chart: _Chart, aim: _Aim, table: Singles,
    offsets: Floats, shape: Singles, windows: Singles, by_period: Floats, steps_left: int,
    rng: np.random.Generator,
) -> tuple[float, int]:  # fmt: skip
    """The weight of its copies' alarms in the second year, which is added to `by_period` too.

    Weights are scaled so that weight × importance is kept near 1.
    """
    periods, alarms = len(table), 0.0
    waiting = [(start, log_weight)]
    while waiting and steps_left >= 0:
        state, log_weight = waiting.pop()
        tilt, until_review = 0.0, 0
        while steps_left >= 0:
            if until_review == 0:
                short, best = _shortfall(aim.barrier, state, model, shape, windows)
                merit = log_weight - aim.sharpness * short**2 / 2
                copies, log_weight = _split(merit, log_weight, _MOST_WAITING - len(waiting), rng)
                if copies == 0:
                    break
                for _ in range(copies - 1):
                    waiting.append((state, log_weight))
                tilt = aim.linearity * math.sqrt(aim.sharpness) * short * shape[PUSH, best]
                until_review = 1 + int(LENGTHS[best]) // 12
            innovation = rng.standard_normal()
            log_weight -= tilt * (innovation + tilt / 2)
            state, alarmed = _step(state, innovation + tilt, model, chart, table, offsets)
            steps_left, until_review = steps_left - 1, 0 if alarmed else until_review - 1
            if alarmed and state.period > periods:
                alarms += math.exp(log_weight)
                by_period[state.period - 1 - periods] += math.exp(log_weight)
            if _rests(state) or state.period == 2 * periods:
                break
    return alarms, steps_left


@compiled
def _split(
    merit: float, log_weight: float, room: int, rng: np.random.Generator
) -> tuple[int, float]:
    """How many copies of a path go on, and the weight of each."""
    if merit < -_LEEWAY:
        return int(rng.random() < math.exp(merit)), log_weight - merit
    if merit > _LEEWAY:
        copies = max(min(round(math.exp(min(merit, 9.0))), _MOST_COPIES, room), 1)
        return copies, log_weight - math.log(copies)
    return 1, log_weight


@compiled
def _step(
    state: _State, innovation: float, model: _Model, chart: _Chart, table: Singles, offsets: Floats
) -> tuple[_State, bool]:
    """The state after one more period, and whether the chart alarmed and restarted."""
    day = state.period - len(table) if state.period >= len(table) else state.period
    surprise = model.sigma * innovation
    place = (model.level + state.fast + state.slow + surprise) * chart.per_unit + offsets[day]
    score = table[day, int(min(max(place, 0.0), table.shape[1] - 1.0))]
    value = max(state.value + score - chart.k, 0.0)
    streak = state.streak + 1 if value > chart.limit else 0
    alarmed = value > chart.h or streak >= chart.run
    if alarmed:
        value, streak = 0.0, 0
    fast = model.rho * state.fast + model.fast_gain * surprise
    slow = model.slow_rho * state.slow + model.slow_gain * surprise
    return _State(state.period + 1, value, streak, fast, slow), alarmed


@compiled
def _rests(state: _State) -> bool:
    return state.value == 0 and state.fast + state.slow <= 0


@compiled
def _shortfall(
    barrier: float, state: _State, model: _Model, shape: Singles, windows: Singles
) -> tuple[float, int]:
    """The fewest standard deviations by which a window falls short of an alarm, and which does."""
    least, best, t = 40.0, 0, state.period
    for j in range(len(LENGTHS)):
        needed = (barrier - state.value + windows[t, DRIFT, j]) * windows[t, PER_SCORE, j]
        expected = shape[FAST_EFFECT, j] * state.fast + shape[SLOW_EFFECT, j] * state.slow
        short = (needed - LENGTHS[j] * model.level - expected) * shape[PER_SPREAD, j]
        if short < least:
            least, best = short, j
    return max(least, 0.0), best
