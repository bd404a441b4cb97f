"""Figures of how one series stands now, beyond those of its status."""

from datetime import date, timedelta

import numpy as np

from tocsin.baseline.outbreaks import row_ranges
from tocsin.monitoring.episodes import LINGER_DAYS
from tocsin.monitoring.result import Result, expectation_of, finding_of, workings
from tocsin.monitoring.rules import reached_lately
from tocsin.monitoring.shortfall import collapsed
from tocsin.status.overdue import overdue


def observed_and_expected(result: Result) -> tuple[int, float]:
    """Of the periods that explain the assessment."""
    comparison = finding_of(result).comparison
    return int(comparison.observed), float(comparison.expected)


def pace(result: Result) -> float:
    """The mean count in the last week of an open episode; 0 if there is none."""
    if result.status.state != "alarm":
        return 0.0
    series = expectation_of(result).ahead[:-1]
    week = np.flatnonzero(series.known)[-result.frequency.periods_in(LINGER_DAYS) :]
    within = week[series.dates[week] >= np.datetime64(result.episodes[-1].onset)]
    covered = result.periods["batch"].to_numpy()[within]
    return float(series.counts[within].sum() / covered.sum())


def has_reached_rule(result: Result) -> bool:
    """In its open episode."""
    return reached_lately(result)


def has_collapsed(result: Result, but_for: int) -> bool:
    """Whether counts had collapsed, leaving so many of the last periods aside."""
    fallen = collapsed(expectation_of(result))[:-1]
    return bool(fallen[: max(len(fallen) - but_for, 0)][-1:].any())


def is_silent(result: Result) -> bool:
    """Whether its last count is overdue already on the day after its last period."""
    status, frequency = result.status, result.frequency
    next_day = frequency.last_day(workings(result).phases.series.day(-1)) + timedelta(1)
    return bool(overdue(status.as_of, frequency, status.late_after, next_day))


def held_since(result: Result) -> date | None:
    """If the level is held."""
    expectation = expectation_of(result)
    ahead, holds = expectation.ahead, row_ranges(expectation.held)
    return ahead.day(holds[-1][0]) if holds and holds[-1][1] >= len(ahead) - 1 else None
