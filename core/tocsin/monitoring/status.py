"""Where things stand, in a few sentences."""

import math
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cache, partial
from typing import Literal

import numpy as np

from tocsin.delays.lateness import NEARLY_ALL
from tocsin.monitoring.assessment import Assessment, Finding, assess
from tocsin.monitoring.calibrated_fit import CalibratedFit
from tocsin.monitoring.chart_run import ChartRun
from tocsin.monitoring.direction import Direction, trend_of
from tocsin.monitoring.episodes import KIND_WORDS, LINGER_DAYS, Episode
from tocsin.monitoring.expectation import Expectation
from tocsin.monitoring.phases import Phases
from tocsin.monitoring.rarity import periods_between
from tocsin.monitoring.season import Season, season_of
from tocsin.monitoring.sensitivity import in_words, median_delay
from tocsin.nouns import how_many
from tocsin.periods import Frequency
from tocsin.wording import counted, number, period_name

State = Literal["quiet", "warning", "alarm"]
_Comparison = Callable[[float, float], str]

_HEADLINES: dict[Assessment, str] = {
    "alarm": "In alarm",
    "elevated": "Elevated, short of an alarm,",
    "too-low": "Counts too low",
    "cannot-tell": "Cannot tell",
    "usual": "No alarm",
}


@dataclass(frozen=True)
class Status:
    state: State
    as_of: date  # the last period with a known count
    headline: str
    detail: str
    outlook: str
    agreeing: int  # charts in the same state as the lead, which is one of them
    needed_next: int
    assessment: Assessment
    sensitivity: str  # what the lead chart would catch, and how soon
    direction: Direction
    growth: float | None  # in percent a week, with its 95% interval; None if unknown
    growth_lower: float | None
    growth_upper: float | None
    trend: str  # those four in a sentence
    season: Season | None  # of a series with yearly epidemics

    def __str__(self) -> str:
        season = self.season.detail if self.season else ""
        sentences = (self.detail, self.trend, season, self.outlook, self.sensitivity)
        return " ".join([f"{self.headline}.", *filter(None, sentences)])


def status_of(
    phases: Phases,
    fit: CalibratedFit,
    expectation: Expectation,
    lead: ChartRun,
    runs: Collection[ChartRun],
    episodes: Sequence[Episode],
    *,
    brief: bool,
) -> Status:
    """`fit` is the one in force. A `brief` status has no sensitivity or season: they are slow."""
    series, ahead, frequency = phases.series, expectation.ahead, phases.series.frequency
    as_of, expected = series[series.known].day(-1), float(expectation.expected[-1])
    delay = cache(partial(median_delay, fit, series, expected, phases.settings))
    known = np.flatnonzero(ahead.known)
    recent = known[known > known.max(initial=0) - frequency.periods_in(LINGER_DAYS)]
    noun = phases.settings.counted
    partial_counts = bool((expectation.shares[recent] < NEARLY_ALL).any())
    against = partial(_against, noun=noun, so_far=partial_counts)
    state: State
    assessment: Assessment
    if episodes and (episode := episodes[-1]).current:
        state = assessment = "alarm"
        detail, agreeing = _of_episode(episode, frequency, against), episode.agreeing
    else:
        unusual = periods_between(lead, ahead, ()) > (phases.own_arl0 or math.inf)
        finding = assess(expectation, lead, fit.lag_one, partial(delay, 2.0), unusual=unusual)
        state, assessment = "quiet", finding.assessment
        detail = _of_finding(finding, expectation, against)
        agreeing = sum(not run.alarms[recent].any() for run in runs)
        if episodes:
            detail += f" The last alarm was {_when(episodes[-1].last_alarm, frequency)}."
        if len(known) and lead.warnings[known[-1]]:
            state, detail = "warning", f"The lead chart is above its warning limit. {detail}"
            agreeing = sum(bool(r.warnings[known[-1]] or r.alarms[recent].any()) for r in runs)
    title = "Warning" if state == "warning" else _HEADLINES[assessment]
    outlook = (
        f"A {'complete ' * partial_counts}count of {lead.needed_next:,} or more would alarm "
        f"{'again ' * (state == 'alarm')}"
        f"{_when(ahead.day(-1), frequency)}, against {number(expected)} expected."
    )
    if expectation.learning[-1]:
        outlook = f"No count can alarm {_when(ahead.day(-1), frequency)}."
    delays = {} if brief else {rise: delay(rise) for rise in (2.0, phases.settings.factor())}
    trend = trend_of(series, phases.settings.holidays, too_low=assessment == "too-low")
    return Status(
        state,
        as_of,
        f"{title} as of {period_name(as_of, frequency)}",
        detail,
        outlook,
        agreeing,
        lead.needed_next,
        assessment,
        "" if brief else in_words(delays, frequency, alarmed=state == "alarm"),
        trend.direction,
        trend.growth,
        trend.lower,
        trend.upper,
        trend.sentence,
        None if brief else season_of(series, phases.earlier, blind=trend.blind),
    )


def _of_episode(episode: Episode, frequency: Frequency, against: _Comparison) -> str:
    detail = (
        f"Since {period_name(episode.onset, frequency)}: "
        f"{against(episode.observed, episode.expected)}. The first alarm was "
        f"{_when(episode.first_alarm, frequency)}, for {KIND_WORDS[episode.kind]}"
    )
    if episode.last_alarm != episode.first_alarm:
        detail += f", and the latest {_when(episode.last_alarm, frequency)}"
    return f"{detail}."


def _of_finding(finding: Finding, expectation: Expectation, against: _Comparison) -> str:
    rows, unit = finding.rows, expectation.ahead.frequency.unit
    if not len(rows):
        return f"No monitored {unit} has a known count."
    compared = against(expectation.ahead.counts[rows].sum(), expectation.expected[rows].sum())
    detail = f"The last {unit if len(rows) == 1 else counted(len(rows), unit)}: {compared}."
    if finding.assessment == "too-low":
        return f"{detail} Check that reports are arriving: until they do, a rise cannot be seen."
    return f"{detail} {finding.doubt}".rstrip()


def _when(period: date, frequency: Frequency) -> str:
    return ("on " if frequency is Frequency.DAILY else "in ") + period_name(period, frequency)


def _against(observed: float, expected: float, noun: str | None, *, so_far: bool) -> str:
    comparison = (
        f"{how_many(observed, noun)}{' so far' * so_far} against "
        f"{number(expected)} expected{' by now' * so_far}"
    )
    percent = round(100 * (observed / expected - 1))
    if expected < 1 or percent == 0:  # a percentage of almost nothing misleads
        return comparison
    return f"{comparison}, {abs(percent):,}% {'above' if percent > 0 else 'below'}"
