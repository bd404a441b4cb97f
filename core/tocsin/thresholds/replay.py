"""Run a chart over simulated futures. `table` holds the score of each period and bin."""

import numpy as np

from tocsin.arrays import Floats, Ints, Singles, compiled
from tocsin.thresholds.futures import Bins


@compiled
def count_alarms(
    bins: Bins, table: Singles, k: float, h: float, limit: float, run: int, first: int
) -> tuple[Floats, Floats, Singles]:
    """Second-year alarms by future and by period, for a chart at zero in period `first`; and the
    value of future i at the start of that year's period i (modulo its length).

    `run` values in a row above the warning `limit` alarm too.
    """
    periods, futures = len(table), bins.shape[1]
    values, streaks = np.zeros(futures, np.float32), np.zeros(futures, np.float32)
    alarms, steps = np.zeros(futures, np.float32), np.zeros(futures, np.float32)
    by_period, starts = np.zeros(periods), np.zeros(futures, np.float32)
    zero, one = np.float32(0), np.float32(1)
    allowance, threshold = np.float32(k), np.float32(h)
    warning, longest = np.float32(limit), np.float32(run)
    for t in range(first, 2 * periods):
        scores, today = table[t % periods], bins[t]
        counted = np.float32(t >= periods)
        if t >= periods:
            for i in range(t - periods, futures, periods):
                starts[i] = values[i]
        for i in range(futures):
            steps[i] = scores[np.uint16(today[i])]
        total = zero
        for i in range(futures):
            value = max(values[i] + steps[i] - allowance, zero)
            streak = streaks[i] + one if value > warning else zero
            alarm = (value > threshold) | (streak >= longest)
            values[i] = zero if alarm else value
            streaks[i] = zero if alarm else streak
            hit = counted if alarm else zero
            alarms[i] += hit
            total += hit
        by_period[t % periods] += total
    return alarms.astype(np.float64), by_period, starts


@compiled
def periods_to_alarm(
    bins: Bins,
    table: Singles,
    k: float,
    h: float,
    limit: float,
    run: int,
    starts: Singles,
    first: Ints,
    most: int,
) -> Ints:
    """Each future's run length from its starting value and first period; `most` + 1 if longer."""
    periods, futures = len(table), bins.shape[1]
    lengths = np.empty(futures, dtype=np.int64)
    for i in range(futures):
        value, streak, t, column, length = float(starts[i]), 0, first[i], i, 1
        while length <= most:
            value = max(value + table[t % periods, bins[t, column]] - k, 0.0)
            streak = streak + 1 if value > limit else 0
            if value > h or streak >= run:
                break
            t, length = t + 1, length + 1
            if t == len(bins):  # a long run goes on in another future, as after a refit
                t, column = 0, (column + 2 * i + 1) % futures
        lengths[i] = length
    return lengths
