"""Nearby alarms of the lead chart form one episode."""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import date

import numpy as np

from tocsin.arrays import Flags, Floats
from tocsin.baseline.series import Series
from tocsin.distribution import deviance_residual
from tocsin.monitoring.chart_run import ChartRun

LINGER_DAYS = 7  # an episode stays open this long after its last alarm


@dataclass(frozen=True)
class Episode:
    """`observed` and `expected` add up the known periods from the onset to the last alarm."""

    onset: date
    first_alarm: date
    last_alarm: date
    observed: int
    expected: float
    agreeing: int  # charts that alarmed during it, the lead included
    current: bool

    @property
    def excess(self) -> float:
        return self.observed - self.expected

    @property
    def excess_percent(self) -> float:
        return 100 * self.excess / self.expected


def find_episodes(
    series: Series, expected: Floats, lead: ChartRun, runs: Collection[ChartRun]
) -> tuple[Episode, ...]:
    """An alarm joins the episode before it if its climb began while that was still open."""
    linger = series.frequency.periods_in(LINGER_DAYS)
    spans: list[list[int]] = []
    for alarm in np.flatnonzero(lead.alarms).tolist():
        onset = int(lead.onsets[alarm])
        if spans and onset - spans[-1][2] <= linger:
            spans[-1][2] = alarm
        else:
            spans.append([onset, alarm, alarm])

    known = series.known
    episodes = []
    for climb, first, last in spans:
        rows = climb + np.flatnonzero(known[climb : last + 1])
        rows = rows[_likeliest_start(series.counts[rows], expected[rows], rows <= first) :]
        onset = int(rows[0])
        episodes.append(
            Episode(
                onset=series.day(onset),
                first_alarm=series.day(first),
                last_alarm=series.day(last),
                observed=int(series.counts[rows].sum()),
                expected=float(expected[rows].sum()),
                agreeing=sum(bool(run.alarms[climb : last + linger].any()) for run in runs),
                current=last == spans[-1][2] and not known[last + linger :].any(),
            )
        )
    return tuple(episodes)


def _likeliest_start(observed: Floats, expected: Floats, allowed: Flags) -> int:
    """Where a rise of any size fits best. The climb itself often begins on ordinary days."""
    from_here = [np.cumsum(values[::-1])[::-1][allowed] for values in (observed, expected)]
    return int(deviance_residual(from_here[0], from_here[1], np.inf).argmax())
