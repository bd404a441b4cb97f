"""Cₜ = max(0, Cₜ₋₁ + stepₜ), with an alarm when Cₜ > h. Of several sums, the highest counts."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from tocsin.arrays import Flags, Floats, Ints, compiled

_LARGEST_NEEDED = 2.0**50


@dataclass(frozen=True)
class WarningRule:
    """Also alarm when `run` values in a row lie above the warning limit w = share × h."""

    share: float
    run: int


@dataclass(frozen=True, eq=False)
class Path:
    values: Floats
    alarms: Flags
    carried: Floats  # the value that each period starts from, shaped like the steps
    onsets: Ints  # the period in which the current climb began
    limits: Floats  # the value to exceed: h, or w when one more warning would complete a run
    missing_cases: Floats  # how many more cases the minimum per alarm asks of each period


def run_cusum(
    steps: Floats,
    thresholds: Floats,
    *,
    restart: bool = True,
    cases: Floats | None = None,
    min_cases: int = 0,
    warning: WarningRule | None = None,
    start: float = 0.0,
) -> Path:
    """`steps` has a row for each sum, or is one row. A NaN step is an unknown period: the chart
    holds its value and does not alarm."""
    cases = np.zeros(len(thresholds)) if cases is None else cases
    steps, thresholds, cases = (np.array(x, dtype=np.float64) for x in (steps, thresholds, cases))
    warning = warning or WarningRule(1.0, 1)
    rules = float(min_cases), warning.share, warning.run, float(start)
    path = Path(*_recurse(np.atleast_2d(steps), thresholds, restart, cases, *rules))
    return replace(path, carried=path.carried.reshape(steps.shape))


@compiled
def _recurse(
    steps: Floats,
    thresholds: Floats,
    restart: bool,
    cases: Floats,
    min_cases: float,
    share: float,
    run: int,
    start: float,
) -> tuple[Floats, Flags, Floats, Ints, Floats, Floats]:
    size = len(thresholds)
    values, carried, missing_cases = np.zeros(size), np.zeros(steps.shape), np.zeros(size)
    alarms, onsets = np.zeros(size, dtype=np.bool_), np.zeros(size, dtype=np.int64)
    limits = np.zeros(size)
    sums, climb_cases, onset, streak = np.full(len(steps), start), 0.0, 0, 0
    for t in range(size):
        if t and thresholds[t] != thresholds[t - 1]:
            # After a refit the chart is as far towards its new threshold as it was to the old.
            sums *= thresholds[t] / thresholds[t - 1] if thresholds[t - 1] else 0.0
        value = sums.max()
        limits[t] = thresholds[t] * (share if streak >= run - 1 else 1.0)
        if value == 0:
            climb_cases, onset = 0.0, t
        carried[:, t], onsets[t], missing_cases[t] = sums, onset, max(min_cases - climb_cases, 0.0)
        if not np.isnan(steps[0, t]):
            for row in range(len(sums)):
                sums[row] = max(0.0, sums[row] + steps[row, t])
            value = sums.max()
            climb_cases += cases[t]
            streak = streak + 1 if value > share * thresholds[t] else 0
            alarms[t] = value > limits[t] and climb_cases >= min_cases
        values[t] = value
        if alarms[t] and restart:
            sums[:], streak = 0.0, 0
    return values, alarms, carried, onsets, limits, missing_cases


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
