"""Nearby alarms of the lead chart form one episode, which stays open while counts stay high."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np

from tocsin.arrays import Flags, Floats, compiled
from tocsin.baseline.following import under_way
from tocsin.constants import LATEST, Running
from tocsin.distribution import deviance_residual
from tocsin.monitoring.calibrated_fit import CalibratedFit
from tocsin.monitoring.chart_run import ChartRun
from tocsin.monitoring.expectation import Expectation
from tocsin.monitoring.phases import Phases

LINGER_DAYS = LATEST.linger_days
KIND_WORDS = {
    "surge": "a sudden surge",
    "departure": "a departure from the recent past",
    "climb": "a slow climb above the season",
    "rule": "a count that reached your rule",
}


@dataclass(frozen=True)
class Episode:
    """`observed` and `expected` add up the known periods from the onset to the `end`."""

    onset: date
    first_alarm: date
    last_alarm: date
    observed: int
    expected: float
    agreeing: int  # charts that alarmed during it, the lead included
    current: bool
    end: date  # the last alarm, or a later period whose count was still high
    kind: str  # of the first alarm

    @property
    def excess(self) -> float:
        return self.observed - self.expected

    @property
    def excess_percent(self) -> float:
        return 100 * self.excess / self.expected


@dataclass(frozen=True)
class Span:
    """An episode as rows of the monitored periods."""

    climb: int
    alarms: list[tuple[int, int]]  # each with the first row that it no longer keeps open

    @property
    def first_alarm(self) -> int:
        return self.alarms[0][0]

    @property
    def last_alarm(self) -> int:
        return self.alarms[-1][0]

    @property
    def closes(self) -> int:
        return self.alarms[-1][1]


def episode_spans(phases: Phases, expectation: Expectation, lead: ChartRun) -> list[Span]:
    """An alarm joins the episode before it if its climb began while that was still open.

    But on rare counts a sum takes most of a year to fall, so a long lull parts them regardless.
    """
    frequency, learning = expectation.ahead.frequency, expectation.learning
    ceilings = expectation.by_version(
        lambda constants: np.full(len(learning), constants.allowance_and_ceiling[frequency][1])
    )
    high = _still_high(_gains(expectation), ceilings) & expectation.follows & ~learning
    usual, restarts = np.flatnonzero(np.append(~high, True)), np.flatnonzero(learning)
    spans: list[Span] = []
    for alarm in np.flatnonzero(lead.alarms).tolist():
        constants = expectation.constants_at(alarm)
        climb, closes = int(lead.onsets[alarm]), alarm + frequency.periods_in(constants.linger_days)
        longest_lull = frequency.periods_in(constants.longest_lull_days)
        if closes < len(high):
            closes = int(usual[np.searchsorted(usual, closes)])
        closes = int(restarts[restarts > alarm].min(initial=closes))
        climb = max(climb, int(restarts[restarts < alarm].max(initial=-1)) + 1)
        lull = alarm - spans[-1].closes if spans else 0
        if lull > longest_lull and expectation.ahead.day(alarm) >= phases.judged_from:
            spans.append(Span(max(climb, spans[-1].closes), [(alarm, closes)]))
        elif spans and climb <= spans[-1].closes:
            spans[-1].alarms.append((alarm, closes))
        else:
            spans.append(Span(climb, [(alarm, closes)]))
    return spans


def find_episodes(
    phases: Phases,
    first: CalibratedFit,
    expectation: Expectation,
    spans: Sequence[Span],
    lead: ChartRun,
    runs: Collection[ChartRun],
) -> tuple[Episode, ...]:
    series, split, past = phases.series, phases.first_monitored, first.baseline
    expected, known = np.append(np.ones(split), expectation.expected), series.known
    surprise = np.append(np.zeros(split), expectation.surprise)
    gains, episodes = _gains(expectation), []
    for span in spans:
        climb, alarm, last = (
            split + row for row in (span.climb, span.first_alarm, span.last_alarm)
        )
        by_rule = lead.kinds[span.first_alarm] == "rule"
        constants = expectation.constants_at(span.first_alarm)
        # It may have been under way when monitoring began.
        if span.climb == 0 and past.level and not by_rule:
            expected[:split] = past.expected(past.series)
            surprise[:split] = past.residuals(past.series)
            began = under_way(past)
            back = series.frequency.periods_in(constants.look_back_days)
            climb = max((split if began is None else began) - back, 0)
        after = np.nancumsum(gains[span.last_alarm + 1 : span.closes])
        end = last + int(np.append(0, after).argmax()) * bool(expectation.follows[span.last_alarm])
        rows = climb + np.flatnonzero(known[climb : end + 1])
        if by_rule:
            rows = rows[rows >= alarm]
        elif expectation.follows[span.first_alarm]:
            capped = np.minimum(surprise[rows[rows <= alarm]], constants.highest_residual)
            rows = rows[_steepest_start(capped) :]
        else:
            rows = rows[_likeliest_start(series.counts[rows], expected[rows], rows <= alarm) :]
        episodes.append(
            Episode(
                onset=series.day(int(rows[0])),
                first_alarm=series.day(alarm),
                last_alarm=series.day(last),
                observed=int(series.counts[rows].sum()),
                expected=float(expected[rows].sum()),
                agreeing=sum(bool(run.alarms[span.climb : span.closes].any()) for run in runs),
                current=span is spans[-1] and not known[split + span.closes :].any(),
                end=series.day(end),
                kind=lead.kinds[span.first_alarm],
            )
        )
    return tuple(episodes)


def _gains(expectation: Expectation) -> Floats:
    """What each count adds to the sum that keeps an episode open."""
    weights = np.sqrt(expectation.shares)  # a count that is hardly in says little either way

    def gains(constants: Running) -> Floats:
        allowance = constants.allowance_and_ceiling[expectation.ahead.frequency][0]
        raised = (1 + constants.least_excess) * expectation.expected
        beyond = deviance_residual(expectation.ahead.counts, raised, expectation.phi)
        return np.asarray(weights * np.minimum(expectation.surprise - weights * allowance, beyond))

    return expectation.by_version(gains)


@compiled
def _still_high(gains: Floats, ceilings: Floats) -> Flags:
    high, total = np.zeros(len(gains), dtype=np.bool_), 0.0
    for t in range(len(gains)):
        if not np.isnan(gains[t]):
            total = min(max(total + gains[t], 0.0), ceilings[t])
        high[t] = total > 0
    return high


def _steepest_start(residuals: Floats) -> int:
    """Where a rise in the residuals fits best."""
    from_here = np.cumsum(residuals[::-1])[::-1]
    return int((from_here / np.sqrt(np.arange(len(residuals), 0, -1))).argmax())


def _likeliest_start(observed: Floats, expected: Floats, allowed: Flags) -> int:
    """Where a rise of any size fits best. The climb itself often begins on ordinary days."""
    from_here = [np.cumsum(values[::-1])[::-1][allowed] for values in (observed, expected)]
    return int(deviance_residual(from_here[0], from_here[1], np.inf).argmax())
