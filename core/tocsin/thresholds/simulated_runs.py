"""Run a detector over a block of simulated futures, as `charts/recursion.py` does over real counts.

`table` has a number for each period and bin, and `lines` turn it into the step of each sum.
"""

from typing import NamedTuple

import numpy as np

from tocsin.arrays import Floats, Ints, Singles, compiled
from tocsin.thresholds.futures import Bins


class Scan(NamedTuple):
    """The watch for departures."""

    innovations: Singles  # a row a period, a column a future
    filters: Singles  # as those of `recursion.Watch`
    values: Singles  # of the best window, had there been no alarm


NOTHING = np.zeros((0, 0), dtype=np.float32)
NO_SCAN = Scan(NOTHING, NOTHING, NOTHING)


def scan_of(innovations: Singles, filters: Floats) -> Scan:
    weights = filters.astype(np.float32)
    return Scan(innovations, weights, _best_windows(innovations, weights))


@compiled
def count_alarms(
    bins: Bins, table: Singles, lines: Singles, h: float, limit: float, run: int, first: int,
    innovations: Singles, filters: Singles, scanned: Singles,
) -> tuple[Floats, Floats, Singles]:  # fmt: skip
    """Second-year alarms by future and by period, for a chart at zero in period `first`; and the
    sums of future i at the start of that year's period i (modulo its length).

    `run` values in a row above the warning `limit` alarm too.
    """
    periods, futures, sums = len(table), bins.shape[1], lines.shape[2]
    values, starts = np.zeros((sums, futures), np.float32), np.zeros((sums, futures), np.float32)
    drawn, others = np.zeros(futures, np.float32), np.zeros(futures, np.float32)
    going, streaks = np.ones(futures, np.float32), np.zeros(futures, np.float32)
    alarms, by_period = np.zeros(futures, np.float32), np.zeros(periods)
    restarted = np.zeros(futures, np.float32)
    zero, one, longest = np.float32(0), np.float32(1), np.float32(run)
    threshold, warning = np.float32(h), np.float32(limit)
    lowest, own = min(threshold, warning), values[0]
    for t in range(first, 2 * periods):
        day = t % periods
        of_bin, today = table[day], bins[t]
        if t >= periods:
            for i in range(day, futures, periods):
                for row in range(sums):
                    starts[row, i] = values[row, i] * going[i]
        for i in range(futures):
            drawn[i] = of_bin[np.uint16(today[i])]
        if len(filters) or sums > 1:
            others[:] = zero
        if len(filters):
            best = scanned[t]
            for i in range(futures):
                restarted[i] = max(restarted[i], np.float32(t) * (one - going[i]))
            for i in range(futures):
                if best[i] > lowest and drawn[i] > zero:
                    age = min(t + 1 - int(restarted[i]), filters.shape[1])
                    others[i] = _best_window(innovations[t + 1 - age : t + 1, i], filters)
        for row in range(1, sums):
            slope, intercept, other = lines[0, day, row], lines[1, day, row], values[row]
            for i in range(futures):
                other[i] = max(other[i] * going[i] + slope * drawn[i] - intercept, zero)
                others[i] = max(others[i], other[i])
        slope, intercept = lines[0, day, 0], lines[1, day, 0]
        counted, total = np.float32(t >= periods), zero
        for i in range(futures):  # without branches, so that it vectorises
            own[i] = max(own[i] * going[i] + slope * drawn[i] - intercept, zero)
            highest = max(own[i], others[i])
            streak = streaks[i] + one if highest > warning else zero
            going[i] = zero if (highest > threshold) | (streak >= longest) else one
            streaks[i] = streak * going[i]
            alarms[i] += counted - counted * going[i]
            total += counted - counted * going[i]
        by_period[day] += total
    return alarms.astype(np.float64), by_period, starts


@compiled
def periods_to_alarm(
    bins: Bins, table: Singles, lines: Singles, h: float, limit: float, run: int, starts: Singles,
    first: Ints, most: int, innovations: Singles, filters: Singles, scanned: Singles,
    traces: Singles,
) -> Ints:  # fmt: skip
    """Each future's run length from its starting sums and first period; `most` + 1 if longer.

    `traces` is what a rise adds to the innovations: a row for each first period, a column an age.
    """
    periods, futures = len(table), bins.shape[1]
    lengths = np.empty(futures, dtype=np.int64)
    risen, values = np.empty(traces.shape[1], np.float32), np.empty(len(starts))
    for i in range(futures):
        values[:] = starts[:, i]
        streak, t, column, length = 0, first[i], i, 1
        while length <= most:
            day, highest = t % periods, 0.0
            drawn = table[day, bins[t, column]]
            if length <= len(risen):
                risen[length - 1] = innovations[t, column] + traces[first[i] % periods, length - 1]
                highest = _best_window(risen[:length], filters) * (drawn > 0)
            elif len(filters):
                highest = scanned[t, column] * (drawn > 0)
            for row in range(len(values)):
                values[row] = max(values[row] + lines[0, day, row] * drawn - lines[1, day, row], 0)
                highest = max(highest, values[row])
            streak = streak + 1 if highest > limit else 0
            if highest > h or streak >= run:
                break
            t, length = t + 1, length + 1
            if t == len(bins):  # a long run goes on in another future, as after a refit
                t, column = 0, (column + 2 * i + 1) % futures
        lengths[i] = length
    return lengths


@compiled
def _best_window(innovations: Singles, filters: Singles) -> float:
    """Of the windows that fit within these innovations and end with their last."""
    best, size = 0.0, len(innovations)
    for row in range(len(filters)):
        if size < filters.shape[1] and filters[row, size] > 0:
            break
        total = 0.0
        for age in range(filters.shape[1]):
            if filters[row, age] == 0:
                break
            total += filters[row, age] * innovations[size - 1 - age]
        best = max(best, total)
    return best**2


@compiled
def _best_windows(innovations: Singles, filters: Singles) -> Singles:
    """The same for every period and future at once."""
    found, totals = np.zeros_like(innovations), np.empty(innovations.shape[1], np.float32)
    lengths = (filters > 0).sum(axis=1)
    for t in range(len(innovations)):
        best = found[t]
        for row in range(len(filters)):
            weights, length = filters[row], min(lengths[row], t + 1)
            totals[:] = 0
            for age in range(length % 4):
                weight, earlier = weights[age], innovations[t - age]
                for i in range(len(totals)):
                    totals[i] += weight * earlier[i]
            for age in range(length % 4, length, 4):  # four at a time is over twice as quick
                a, b, c, d = weights[age], weights[age + 1], weights[age + 2], weights[age + 3]
                w, x = innovations[t - age], innovations[t - age - 1]
                y, z = innovations[t - age - 2], innovations[t - age - 3]
                for i in range(len(totals)):
                    totals[i] += a * w[i] + b * x[i] + c * y[i] + d * z[i]
            for i in range(len(totals)):
                best[i] = max(best[i], totals[i])
        for i in range(len(totals)):
            best[i] *= best[i]
    return found
