"""Counts so far below the expected ones that reports are probably missing."""

import math
from collections.abc import Iterator
from functools import partial

import numpy as np

from tocsin.arrays import Flags, Ints, trailing_sums
from tocsin.baseline.outbreaks import row_ranges
from tocsin.constants import Running
from tocsin.delays.lateness import MOSTLY_IN
from tocsin.distribution import deviance_residual
from tocsin.monitoring.expectation import Expectation
from tocsin.monitoring.phases import Phases


def collapsed(expectation: Expectation) -> Flags:
    """By period. One that is unknown, or mostly still to come, is as the last before it."""
    return expectation.by_version(partial(_collapsed, expectation))


def _collapsed(expectation: Expectation, constants: Running) -> Flags:
    known = _judgeable(expectation)
    counts, expected, phi = (
        each[known] for each in (expectation.judged, expectation.expected, expectation.phi)
    )
    found, share = np.zeros(len(counts), dtype=bool), constants.collapse_share
    for length in set(map(expectation.ahead.frequency.periods_in, constants.collapse_windows)):
        seen, wanted = trailing_sums(counts, length), trailing_sums(expected, length)
        # One φ for the whole window, as if it were one swing: a mild season is no collapse.
        low = deviance_residual(seen, wanted, phi) < -constants.collapse_z
        found |= low & (seen <= share * wanted) & (counts <= share * expected)
    return np.asarray(np.append(False, found)[np.cumsum(known)])


def _judgeable(expectation: Expectation) -> Flags:
    return np.asarray(~np.isnan(expectation.judged) & (expectation.shares >= MOSTLY_IN))


def _far_below(expectation: Expectation, constants: Running) -> Flags:
    known = _judgeable(expectation)
    low = expectation.judged[known] <= constants.collapse_share * expectation.expected[known]
    return np.asarray(np.append(False, low)[np.cumsum(known)])


def lasting_collapses(phases: Phases, expectation: Expectation) -> Iterator[int]:
    """The rows in which a collapse becomes the level.

    It has lasted too long for an outage, still has cases, and lies under half of the quietest such
    stretch of the year before, so it is no season that failed to come. Its length is the evidence,
    so a baseline that varied wildly cannot excuse it.
    """
    frequency, counts = phases.series.frequency, phases.series.spread()
    for first, stop in row_ranges(expectation.by_version(partial(_far_below, expectation))):
        days = expectation.constants_at(first).lasting_collapse_days
        if math.isinf(days) or first + (length := frequency.periods_in(days)) >= stop:
            continue
        began = phases.first_monitored + first
        lately = counts[began : began + length]
        before = counts[max(began - frequency.per_year, 0) : began]
        before = before[~np.isnan(before)]
        quietest = trailing_sums(before, length)[length - 1 :].min(initial=math.inf) / length
        has_cases = np.mean(lately[length // 2 :] > 0) > 0.5  # an unknown count shows none
        if has_cases and np.nanmean(lately) < quietest / 2 < math.inf:
            yield first + length


def since_collapse(expectation: Expectation) -> Ints:
    """The last known periods, back to where the shortfall began."""
    known = np.flatnonzero(expectation.ahead.known)
    counts, means = (each[known][::-1] for each in (expectation.ahead.counts, expectation.expected))
    return known[-1 - int(np.cumsum(means / 2 - counts).argmax()) :]
