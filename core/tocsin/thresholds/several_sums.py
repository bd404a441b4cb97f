"""Run lengths of a chart that shows the highest of several sums, each linear in the count."""

from abc import abstractmethod
from typing import NamedTuple

import numpy as np

from tocsin.arrays import Floats, Ints, Singles, compiled
from tocsin.thresholds.futures import Bins
from tocsin.thresholds.simulation import Simulation

LONGEST_YEARS = 50  # per false alarm: these can only be counted, not sampled like one sum's


class Scan(NamedTuple):
    innovations: Singles  # a row a period, a column a future
    filters: Singles  # as those of `recursion.Watch`
    values: Singles  # of the best window, had there been no alarm


_NOTHING = np.zeros((0, 0), dtype=np.float32)
_NO_SCAN = Scan(_NOTHING, _NOTHING, _NOTHING)


def scan_of(innovations: Singles, filters: Floats) -> Scan:
    weights = filters.astype(np.float32)
    return Scan(innovations, weights, _best_windows(innovations, weights))


class SeveralSums(Simulation):
    """Its table holds counts, from which each sum makes its own steps."""

    @abstractmethod
    def lines(self, k: float, h: float) -> tuple[Floats, Floats]:
        """A count x adds slope·x − intercept: a row a period, a column a sum."""

    def scan(self, block: int) -> Scan:
        """A chart may also look back over windows of the futures' innovations."""
        return _NO_SCAN

    def traces(self, shift: float) -> Singles:
        """What a rise adds to those innovations: a row for each first period, a column an age."""
        return _NOTHING

    def table(self, shift: float = 1.0) -> Singles:
        if shift not in self._tables:
            counts = self.year.cells(shift).counts - self.year.means[:, None]  # keeps its digits
            self._tables[shift] = counts.ravel().astype(np.float32)[self.futures.cells(shift)]
        return self._tables[shift]

    def _table_lines(self, k: float, h: float) -> Singles:
        slopes, intercepts = self.lines(k, h)
        return np.array([slopes, intercepts - slopes * self.year.means[:, None]], dtype=np.float32)

    def _count(self, block: int, k: float, h: float) -> tuple[Floats, Floats, Singles]:
        rule, bins = self._rule(k, h), self.futures.block(block)
        return _count_alarms(
            bins, self.table(), self._table_lines(k, h), rule.h, rule.limit, rule.run,
            *self.scan(block),
        )  # fmt: skip

    def _run_lengths(
        self,
        block: int,
        k: float,
        h: float,
        shift: float,
        starts: Singles,
        first: Ints,
        most: int = 0,
    ) -> Ints:
        rule, lines, bins = self._rule(k, h), self._table_lines(k, h), self.futures.block(block)
        if starts.ndim == 1:  # from zero
            starts = np.zeros((lines.shape[2], len(starts)), dtype=np.float32)
        most = most or self.longest_delay
        return _periods_to_alarm(
            bins, self.table(shift), lines, rule.h, rule.limit, rule.run, starts, first, most,
            *self.scan(block), self.traces(shift),
        )  # fmt: skip


@compiled
def _count_alarms(
    bins: Bins, table: Singles, lines: Singles, h: float, limit: float, run: int,
    innovations: Singles, filters: Singles, scanned: Singles,
) -> tuple[Floats, Floats, Singles]:  # fmt: skip
    """As `replay.count_alarms`, with a row of values for each sum."""
    periods, futures, grid = len(table), bins.shape[1], lines.shape[2]
    values, starts = np.zeros((grid, futures), np.float32), np.zeros((grid, futures), np.float32)
    counts, highest = np.zeros(futures, np.float32), np.zeros(futures, np.float32)
    going, streaks = np.ones(futures, np.float32), np.zeros(futures, np.float32)
    alarms, by_period = np.zeros(futures, np.float32), np.zeros(periods)
    zero, one, longest = np.float32(0), np.float32(1), np.float32(run)
    threshold, warning = np.float32(h), np.float32(limit)
    restarted = np.zeros(futures, np.float32)
    lowest = min(threshold, warning)
    for t in range(2 * periods):
        day = t % periods
        of_bin, today = table[day], bins[t]
        if t >= periods:
            for i in range(day, futures, periods):
                starts[:, i] = values[:, i] * going[i]
        for i in range(futures):
            counts[i] = of_bin[np.uint16(today[i])]
        highest[:] = zero
        if len(filters):
            for i in range(futures):
                if scanned[t, i] > lowest and counts[i] > zero:
                    age = min(t + 1 - int(restarted[i]), filters.shape[1])
                    highest[i] = _best_window(innovations[t + 1 - age : t + 1, i], filters)
        for g in range(grid):
            slope, intercept, row = lines[0, day, g], lines[1, day, g], values[g]
            for i in range(futures):
                row[i] = max(row[i] * going[i] + slope * counts[i] - intercept, zero)
                highest[i] = max(highest[i], row[i])
        counted, total = np.float32(t >= periods), zero
        for i in range(futures):  # without branches, so that it vectorises
            streak = streaks[i] + one if highest[i] > warning else zero
            going[i] = zero if (highest[i] > threshold) | (streak >= longest) else one
            streaks[i] = streak * going[i]
            restarted[i] = max(restarted[i], np.float32(t + 1) * (one - going[i]))
            alarms[i] += counted - counted * going[i]
            total += counted - counted * going[i]
        by_period[day] += total
    return alarms.astype(np.float64), by_period, starts


@compiled
def _periods_to_alarm(
    bins: Bins, table: Singles, lines: Singles, h: float, limit: float, run: int, starts: Singles,
    first: Ints, most: int, innovations: Singles, filters: Singles, scanned: Singles,
    traces: Singles,
) -> Ints:  # fmt: skip
    """As `replay.periods_to_alarm`."""
    periods, futures = len(table), bins.shape[1]
    lengths = np.empty(futures, dtype=np.int64)
    risen = np.empty(traces.shape[1], np.float32)
    for i in range(futures):
        values, streak, t, column, length = starts[:, i].copy(), 0, first[i], i, 1
        while length <= most:
            day, highest = t % periods, 0.0
            count = table[day, bins[t, column]]
            if length <= len(risen):
                risen[length - 1] = innovations[t, column] + traces[first[i] % periods, length - 1]
                highest = _best_window(risen[:length], filters) * (count > 0)
            elif len(filters):
                highest = scanned[t, column] * (count > 0)
            for g in range(len(values)):
                values[g] = max(values[g] + lines[0, day, g] * count - lines[1, day, g], 0.0)
                highest = max(highest, values[g])
            streak = streak + 1 if highest > limit else 0
            if highest > h or streak >= run:
                break
            t, length = t + 1, length + 1
            if t == len(bins):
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
    for t in range(len(innovations)):
        best = found[t]
        for weights in filters:
            totals[:] = 0
            for age in range(min((weights > 0).sum(), t + 1)):
                weight, earlier = weights[age], innovations[t - age]
                for i in range(len(totals)):
                    totals[i] += weight * earlier[i]
            for i in range(len(totals)):
                best[i] = max(best[i], totals[i])
        for i in range(len(totals)):
            best[i] *= best[i]
    return found
