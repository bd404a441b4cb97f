"""Cₜ = max(0, Cₜ₋₁ + stepₜ), with an alarm when Cₜ > h. Of several sums, the highest counts."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from tocsin.arrays import Flags, Floats, Ints, compiled

KINDS = ("", "surge", "departure", "climb")
SURGE, DEPARTURE, CLIMB = 1, 2, 3
_LARGEST_NEEDED = 2.0**50


@dataclass(frozen=True)
class WarningRule:
    """Also alarm when `run` values in a row lie above the warning limit w = share × h."""

    share: float
    run: int


class Watch(NamedTuple):
    """The watch for departures, which is no recursion: it looks back over windows."""

    innovations: Floats  # NaN where there is none
    filters: Floats  # by fit, its `Departure.weighted_filters`
    fits: Ints  # the fit of each period
    above: Flags  # a count that is not above the expected one is no departure


@dataclass(frozen=True, eq=False)
class Path:
    values: Floats
    alarms: Flags
    carried: Floats  # the value that each period starts from, shaped like the steps
    onsets: Ints  # the period in which the current climb began
    limits: Floats  # the value to exceed: h, or w when one more warning would complete a run
    missing_cases: Floats  # how many more cases the minimum per alarm asks of each period
    room: Floats  # the innovation to exceed, for a departure
    kinds: Ints  # of each alarm, as an index of `KINDS`


def run_cusum(
    steps: Floats,
    thresholds: Floats,
    *,
    restart: bool = True,
    cases: Floats | None = None,
    min_cases: int = 0,
    warning: WarningRule | None = None,
    start: float = 0.0,
    watch: Watch | None = None,
    sudden: int = 1,
) -> Path:
    """`steps` has a row for each sum, or is one row. A NaN step is an unknown period: the chart
    holds its value and does not alarm. An alarm is a surge if it came within `sudden` periods of
    zero, or half of the way in one."""
    size = len(thresholds)
    cases = np.zeros(size) if cases is None else cases
    steps, thresholds, cases = (np.array(x, dtype=np.float64) for x in (steps, thresholds, cases))
    warning = warning or WarningRule(1.0, 1)
    rules = float(min_cases), warning.share, warning.run, float(start), sudden
    watch = watch or Watch(
        np.zeros(size), np.zeros((1, 0, 1)), np.zeros(size, np.int64), np.zeros(size, np.bool_)
    )
    path = Path(*_recurse(np.atleast_2d(steps), thresholds, restart, cases, *rules, *watch))
    return replace(path, carried=path.carried.reshape(steps.shape))


@compiled
def _recurse(
    steps: Floats, thresholds: Floats, restart: bool, cases: Floats, min_cases: float,
    share: float, run: int, start: float, sudden: int,
    innovations: Floats, filters: Floats, fits: Ints, above: Flags,
) -> tuple[Floats, Flags, Floats, Ints, Floats, Floats, Floats, Ints]:  # fmt: skip
    size = len(thresholds)
    values, carried, missing_cases = np.zeros(size), np.zeros(steps.shape), np.zeros(size)
    alarms, onsets = np.zeros(size, dtype=np.bool_), np.zeros(size, dtype=np.int64)
    limits, room, kinds = np.zeros(size), np.zeros(size), np.zeros(size, dtype=np.int64)
    sums, climb_cases, onset, streak = np.full(len(steps), start), 0.0, 0, 0
    left_zero, since, value = np.zeros(len(steps), dtype=np.int64), 0, start
    for t in range(size):
        if t and thresholds[t] != thresholds[t - 1]:
            # After a refit the chart is as far towards its new threshold as it was to the old.
            factor = thresholds[t] / thresholds[t - 1] if thresholds[t - 1] else 0.0
            sums, value = sums * factor, value * factor
        limits[t] = limit = thresholds[t] * (share if streak >= run - 1 else 1.0)
        if sums.max() == 0:
            climb_cases, onset = 0.0, t
        carried[:, t], onsets[t], missing_cases[t] = sums, onset, max(min_cases - climb_cases, 0.0)
        departure, window, room[t] = _departure(innovations, filters[fits[t]], since, t, limit)
        if not np.isnan(steps[0, t]):
            quickest = size + sudden
            for row in range(len(sums)):
                left_zero[row] = t if sums[row] == 0 else left_zero[row]
                sums[row] = max(0.0, sums[row] + steps[row, t])
                if sums[row] > limit:
                    took = 1 if steps[row, t] > limit / 2 else t + 1 - left_zero[row]
                    quickest = min(quickest, took)
            departure *= above[t]
            value = max(sums.max(), departure)
            climb_cases += cases[t]
            streak = streak + 1 if value > share * thresholds[t] else 0
            alarms[t] = value > limit and climb_cases >= min_cases
            if departure > limit:
                onsets[t], quickest = min(onset, t + 1 - window), min(quickest, window)
            if alarms[t]:
                slower = DEPARTURE if departure > limit else CLIMB
                kinds[t] = SURGE if quickest <= sudden else slower
        values[t] = value
        if alarms[t] and restart:
            sums[:], streak, since, value = 0.0, 0, t + 1, 0.0
    return values, alarms, carried, onsets, limits, missing_cases, room, kinds


@compiled
def _departure(
    innovations: Floats, filters: Floats, since: int, t: int, limit: float
) -> tuple[float, int, float]:
    """Of the windows that began `since` the last alarm: the highest value, the length of that
    window, and the innovation at which one of them would pass the limit."""
    best, window, room = 0.0, 1, np.inf
    for weights in filters:
        length, earlier = 1, 0.0
        while length < len(weights) and weights[length] > 0:
            if t >= length and not np.isnan(innovations[t - length]):
                earlier += weights[length] * innovations[t - length]
            length += 1
        if length > t + 1 - since or weights[0] == 0:
            break
        room = min(room, (np.sqrt(limit) - earlier) / weights[0])
        if earlier + weights[0] * innovations[t] > best:
            best, window = earlier + weights[0] * innovations[t], length
    return best**2, window, room


@compiled
def first_alarms(
    steps: Floats, h: float, cases: Floats, min_cases: float,
    innovations: Floats, filters: Floats, above: Flags,
) -> Floats:  # fmt: skip
    """Each future's periods to an alarm, from zero; infinite if it has none. `steps` is by future,
    sum and period."""
    lengths, periods = np.full(len(steps), np.inf), steps.shape[2]
    thresholds, fits = np.full(periods, h), np.zeros(periods, dtype=np.int64)
    for i in range(len(steps)):
        alarms = _recurse(
            steps[i], thresholds, True, cases[i], min_cases, 1.0, 1, 0.0, 1,
            innovations[i], filters, fits, above[i],
        )[1]  # fmt: skip
        if alarms.any():
            lengths[i] = alarms.argmax() + 1
    return lengths


def least_count(alarms_at: Callable[[Floats], Flags], guess: Floats) -> Floats:
    """Each period's smallest count that alarms, by bisection. More cases must never alarm less."""
    below, above = np.full(len(guess), -1.0), np.ceil(guess) + 1
    while (short := ~alarms_at(above) & (above < _LARGEST_NEEDED)).any():
        below, above = np.where(short, above, below), np.where(short, 4 * above, above)
    while (above - below > 1).any():
        middle = np.ceil((below + above) / 2)
        enough = alarms_at(middle)
        below, above = np.where(enough, below, middle), np.where(enough, middle, above)
        below = np.minimum(below, above - 1)
    return above
