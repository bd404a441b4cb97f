"""Where things stand, in three sentences."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Literal

import numpy as np

from tocsin.arrays import Floats
from tocsin.baseline.series import Series
from tocsin.monitoring.chart_run import ChartRun
from tocsin.monitoring.episodes import LINGER_DAYS, Episode
from tocsin.periods import Frequency
from tocsin.wording import counted, number, period_name


@dataclass(frozen=True)
class Status:
    state: Literal["quiet", "warning", "alarm"]
    as_of: date  # the last period with a known count
    headline: str
    detail: str
    outlook: str
    agreeing: int  # charts in the same state as the lead, which is one of them
    needed_next: int

    def __str__(self) -> str:
        return f"{self.headline}. {self.detail} {self.outlook}"


def status_of(
    ahead: Series,
    expected: Floats,
    as_of: date,
    lead: ChartRun,
    runs: Collection[ChartRun],
    episodes: Sequence[Episode],
) -> Status:
    """`ahead` holds the monitored periods and the one to come."""
    frequency = ahead.frequency
    known = np.flatnonzero(ahead.known)
    recent = known[known > known.max(initial=0) - frequency.periods_in(LINGER_DAYS)]
    outlook = (
        f"A count of {lead.needed_next:,} or more would alarm {_when(ahead.day(-1), frequency)}, "
        f"against {number(expected[-1])} expected."
    )
    if episodes and (episode := episodes[-1]).current:
        detail = (
            f"Since {period_name(episode.onset, frequency)}: "
            f"{_against(episode.observed, episode.expected)}. "
            f"The first alarm was {_when(episode.first_alarm, frequency)}"
        )
        if episode.last_alarm != episode.first_alarm:
            detail += f", the latest {_when(episode.last_alarm, frequency)}"
        headline = f"In alarm as of {period_name(as_of, frequency)}"
        return Status(
            "alarm", as_of, headline, f"{detail}.", outlook, episode.agreeing, lead.needed_next
        )

    detail = f"No monitored {frequency.unit} has a known count."
    if len(recent):
        span = frequency.unit if len(recent) == 1 else counted(len(recent), frequency.unit)
        against = _against(ahead.counts[recent].sum(), expected[recent].sum())
        detail = f"The last {span}: {against}."
    if episodes:
        detail += f" The last alarm was {_when(episodes[-1].last_alarm, frequency)}."
    if len(known) and lead.warnings[known[-1]]:
        raised = sum(bool(run.warnings[known[-1]] or run.alarms[recent].any()) for run in runs)
        headline = f"Warning as of {period_name(as_of, frequency)}"
        detail = f"The lead chart is above its warning limit. {detail}"
        return Status("warning", as_of, headline, detail, outlook, raised, lead.needed_next)
    quiet = sum(not run.alarms[recent].any() for run in runs)
    headline = f"No alarm as of {period_name(as_of, frequency)}"
    return Status("quiet", as_of, headline, detail, outlook, quiet, lead.needed_next)


def _when(period: date, frequency: Frequency) -> str:
    return ("on " if frequency is Frequency.DAILY else "in ") + period_name(period, frequency)


def _against(observed: float, expected: float) -> str:
    comparison = f"{counted(observed, 'case')} against {number(expected)} expected"
    percent = round(100 * (observed / expected - 1))
    if expected < 1 or percent == 0:  # a percentage of almost nothing misleads
        return comparison
    return f"{comparison}, {abs(percent):,}% {'above' if percent > 0 else 'below'}"
