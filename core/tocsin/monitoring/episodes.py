"""Nearby alarms of the lead chart form one episode."""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import date

import numpy as np

from tocsin.arrays import Floats
from tocsin.baseline.series import Series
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
    """The onset is where the climb to the first alarm began, the CUSUM's change-point estimate."""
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
    for onset, first, last in spans:
        rows = onset + np.flatnonzero(known[onset : last + 1])
        episodes.append(
            Episode(
                onset=series.day(onset),
                first_alarm=series.day(first),
                last_alarm=series.day(last),
                observed=int(series.counts[rows].sum()),
                expected=float(expected[rows].sum()),
                agreeing=sum(bool(run.alarms[onset : last + linger].any()) for run in runs),
                current=last == spans[-1][2] and not known[last + linger :].any(),
            )
        )
    return tuple(episodes)
