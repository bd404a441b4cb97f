"""What the latest counts amount to. "No alarm" alone can hide an epidemic or a dead feed."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import numpy as np

from tocsin.arrays import Ints
from tocsin.delays.lateness import MOSTLY_IN
from tocsin.distribution import deviance_residual
from tocsin.monitoring.chart_run import ChartRun
from tocsin.monitoring.episodes import LINGER_DAYS
from tocsin.monitoring.expectation import Expectation
from tocsin.monitoring.shortfall import collapsed, since_collapse
from tocsin.periods import Frequency

Assessment = Literal["alarm", "elevated", "too-low", "cannot-tell", "usual"]
URGENCY: tuple[Assessment, ...] = ("alarm", "elevated", "too-low", "cannot-tell", "usual")

_WINDOW_DAYS = (7, 1, 28)  # the first is the one to quote
_HIGH_Z, _HIGH_SHARE, _HIGH_EXTRA = 2.6, 0.1, 3
_GROSS_RATIO, _GROSS_EXTRA = 2.0, 15  # is elevated however much the series usually swings
_LOW_Z, _LOW_RATIOS = 3.2, (0.7, 0.5)  # for the week, and for its last period
_SWING_SHARE = 0.75  # the mean correlation within a window, over that of neighbours
_SLOWEST_DAYS, _SLOWEST_PERIODS = 28, 4
_FEW_CASES = 10


@dataclass(frozen=True)
class Finding:
    assessment: Assessment
    rows: Ints  # the known periods that show it
    doubt: str = ""  # such as why it cannot tell


def assess(
    expectation: Expectation,
    lead: ChartRun,
    lag_one: float,
    doubling: Callable[[], float],
    *,
    unusual: bool,
) -> Finding:
    """Of a series with no open episode. `doubling` gives the delay to catch one. One series of
    many is `unusual` if it would have alarmed at a false-alarm rate of its own."""
    ahead, frequency = expectation.ahead, expectation.ahead.frequency
    known = np.flatnonzero(ahead.known)
    windows = _windows(known, frequency)
    week = windows[0]
    if not len(known):
        return Finding("cannot-tell", week)
    if len(ahead) - 2 - known[-1] > frequency.periods_in(LINGER_DAYS):
        return Finding("cannot-tell", week, f"The {frequency.units} since then have no count.")
    if expectation.learning[known[-1]]:
        return Finding("cannot-tell", week, "A new level is being learnt, and the charts wait.")
    compared = [
        _compare(expectation, rows[~expectation.learning[rows]], lag_one) for rows in windows
    ]
    if collapsed(expectation)[known[-1]]:
        return Finding("too-low", since_collapse(expectation))
    for rows, (observed, expected, z) in zip(windows, compared, strict=True):
        extra = observed - expected
        clearly = z > _HIGH_Z and extra >= max(_HIGH_SHARE * expected, _HIGH_EXTRA)
        grossly = observed >= _GROSS_RATIO * expected and extra >= _GROSS_EXTRA
        # A month that was high, but whose last week is not, is over.
        if (clearly or grossly) and (len(rows) <= len(week) or compared[0][2] > 1):
            return Finding("elevated", rows)
    if lead.warnings[known[-1]]:
        return Finding("elevated", week)
    if unusual and compared[-1][2] > 1:  # a sum falls slowly after a rise that is over
        climb = known[known >= lead.onsets[known[-1]]]
        return Finding("elevated", climb, "Monitored alone, it would probably be in alarm.")
    # A holiday of the clerks would make counts that are mostly still to come look low.
    settled = known[(expectation.shares[known] >= MOSTLY_IN) & ~expectation.learning[known]]
    low_windows = _windows(settled, frequency) if len(settled) else []
    for rows, ratio in zip(low_windows, _LOW_RATIOS, strict=False):
        observed, expected, z = _compare(expectation, rows, lag_one)
        if z < -_LOW_Z and observed < ratio * expected:
            return Finding("too-low", rows)
    many = lead.needed_next - expectation.expected[-1] > _FEW_CASES
    if many and _too_slow(doubling(), frequency):
        return Finding("cannot-tell", week, "Even a doubling could go unseen for too long.")
    return Finding("usual", week)


def _windows(known: Ints, frequency: Frequency) -> list[Ints]:
    return [known[known > known.max(initial=0) - frequency.periods_in(d)] for d in _WINDOW_DAYS]


def _compare(expectation: Expectation, rows: Ints, lag_one: float) -> tuple[float, float, float]:
    """Observed, expected, and the difference in standard deviations of such a window."""
    means = expectation.expected[rows]
    observed, expected = float(expectation.ahead.counts[rows].sum()), float(means.sum())
    variance = float((means + means**2 / expectation.phi[rows]).sum())
    variance *= 1 + (len(rows) - 1) * _SWING_SHARE * max(lag_one, 0)
    phi = expected**2 / max(variance - expected, 1e-9 * expected)
    return observed, expected, float(deviance_residual(np.array(observed), np.array(expected), phi))


def _too_slow(delay: float, frequency: Frequency) -> bool:
    return delay > max(frequency.periods_in(_SLOWEST_DAYS), _SLOWEST_PERIODS)
