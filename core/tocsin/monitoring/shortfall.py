"""Counts so far below the expected ones that reports are probably missing."""

import numpy as np

from tocsin.arrays import Flags, Ints, trailing_sums
from tocsin.delays.lateness import MOSTLY_IN
from tocsin.distribution import deviance_residual
from tocsin.monitoring.expectation import Expectation

_WINDOW_DAYS = (1, 3, 7, 14, 28, 56, 112)
_COLLAPSE, _CLEARLY = 0.25, 3.5  # a share of the expected count, and standard deviations


def collapsed(expectation: Expectation) -> Flags:
    """By period. One that is unknown, or mostly still to come, is as the last before it."""
    known = ~np.isnan(expectation.judged) & (expectation.shares >= MOSTLY_IN)
    counts, expected, phi = (
        each[known] for each in (expectation.judged, expectation.expected, expectation.phi)
    )
    found = np.zeros(len(counts), dtype=bool)
    for length in {expectation.ahead.frequency.periods_in(days) for days in _WINDOW_DAYS}:
        seen, wanted = trailing_sums(counts, length), trailing_sums(expected, length)
        # One φ for the whole window, as if it were one swing: a mild season is no collapse.
        low = deviance_residual(seen, wanted, phi) < -_CLEARLY
        found |= low & (seen <= _COLLAPSE * wanted) & (counts <= _COLLAPSE * expected)
    return np.asarray(np.append(False, found)[np.cumsum(known)])


def since_collapse(expectation: Expectation) -> Ints:
    """The last known periods, back to where the shortfall began."""
    known = np.flatnonzero(expectation.ahead.known)
    counts, means = (each[known][::-1] for each in (expectation.ahead.counts, expectation.expected))
    return known[-1 - int(np.cumsum(means / 2 - counts).argmax()) :]
