"""Batches: counts that cover several periods, such as Monday's after a weekend with no report.

A count that follows a gap is either its own period's, or that of the gap too. It is read in the
way that lies nearer to the rate before it, and a feed's habit settles close calls. A batch's gap
becomes unknown, and its exposure is that of all its periods, so no case is lost or moved.
"""

import math
from dataclasses import replace
from datetime import date

import numpy as np

from tocsin.arrays import Flags, Floats, Ints, compiled
from tocsin.baseline.series import Series
from tocsin.counts.batch_sums import carried
from tocsin.counts.periods import Frequency

_LONGEST_DAYS = 92  # a longer gap is a season in which nothing is collected
_FIRST_REPORTS, _FIRST_DAYS = 30, 84  # show the rhythm that a feed starts with
_FEWEST_GAPS, _FEWEST_CASES = 4, 5  # in those reports, and in a typical one
_ROUGHEST = 0.6  # of batches: the standard deviation of the changes in their log rate
_MEMORY = 0.85  # of the rate, from one report to the next
_SPREAD_MEMORY = 0.97
# These three are log odds.
_BAR, _HABIT, _NO_ACCIDENT = 1.0, 3.0, 7.0
_FARTHEST_BELOW = 3.0  # standard deviations; a count further under its sum is no batch
_RECENT_REPORTS, _HABITUAL = 30, 3  # so many gaps among so many reports are a rhythm


def with_batches(series: Series, baseline_end: int, since: date | None = None) -> Series:
    """Nothing after a count bears on how it is read, except the rest of the baseline.

    Before `since`, counts stay as an earlier release took them. If its fits learnt batches as
    if they were single periods, they stay so for good.
    """
    if series.exposure is not None or series.late is not None:
        return series
    batch, counts = _given(series), series.counts
    habit = _starts_in_batches(counts[:baseline_end], batch[:baseline_end])
    weights = np.ones(len(series)) if habit else _weekday_weights(series, baseline_end)
    if not (habit and since):
        first = int(np.searchsorted(series.dates, np.datetime64(since))) if since else 0
        longest = series.frequency.periods_in(_LONGEST_DAYS)
        batch = _find(counts, batch, weights, habit, first, longest)
        counts = np.where(carried(batch[None])[0] | _awaited(counts, batch, first), np.nan, counts)
    totals, rows = np.append(0, np.cumsum(weights)), np.arange(len(series))
    covered = totals[rows + 1] - totals[np.maximum(rows + 1 - batch, 0)]
    exposure = np.where(batch > 1, covered / np.maximum(weights, 0.1), 1.0)
    if series.wholeness:
        exposure = exposure * series.wholeness.shares(series.dates)
    return replace(series, batch=batch, exposure=exposure).with_counts(counts)


def usual_gap(series: Series) -> int:
    """The longest run of periods with no count that the feed's rhythm has; 0 if it has none."""
    reports = np.flatnonzero(series.known)[-_RECENT_REPORTS - 1 :]
    gaps = np.sort(np.diff(reports) - 1)
    return int(gaps[-2]) if np.count_nonzero(gaps) >= _HABITUAL else 0


def _given(series: Series) -> Ints:
    """Those that the file shows, or the whole that the series is part of; but never over cases."""
    if series.batch is None:
        return np.ones(len(series), dtype=np.int64)
    rows, cases = np.arange(len(series)), np.append(0, np.nancumsum(series.counts))
    within = cases[rows] - cases[np.maximum(rows + 1 - series.batch, 0)]
    return np.where(within > 0, 1, series.batch)


def _awaited(counts: Floats, batch: Ints, first: int) -> Flags:
    """The zeros since the last report, if the feed writes zeros between its batches."""
    reports = np.flatnonzero((counts > 0) | (batch > 1))[-_RECENT_REPORTS:]
    after_zeros = (batch[reports] > 1) & (counts[reports - 1] == 0)
    if after_zeros.sum() < _HABITUAL:
        return np.zeros(len(counts), dtype=bool)
    return np.asarray(np.arange(len(counts)) >= max(reports[-1] + 1, first))


def _starts_in_batches(counts: Floats, given: Ints) -> bool:
    """Whether the first counts grow with the time since the one before."""
    reports = np.flatnonzero(counts > 0)[: _FIRST_REPORTS + 1]
    lengths, sizes = np.diff(reports), counts[reports[1:]]
    gaps = (lengths > 1) & (given[reports[1:]] == 1)
    if gaps.sum() < _FEWEST_GAPS or np.median(sizes) < _FEWEST_CASES:
        return False
    as_own, as_batches = (np.diff(np.log(each)).std() for each in (sizes, sizes / lengths))
    if as_batches > _ROUGHEST:
        return False
    # Even gaps fit both ways. But no disease has many cases or none, turn and turn about.
    in_zeros = gaps.all() and (counts[reports[1:] - 1] == 0).all()
    return bool(as_batches < as_own * (1.2 if in_zeros else 0.75))


def _weekday_weights(series: Series, baseline_end: int) -> Floats:
    """Each period's usual count, in proportion. It is 0 on days when the service is closed."""
    if series.frequency is not Frequency.DAILY:
        return np.ones(len(series))
    weekdays = series.dates.astype(np.int64) % 7
    days, counts = weekdays[:baseline_end], series[:baseline_end].spread()
    reported = counts > 0
    shares = np.bincount(days[:_FIRST_DAYS], reported[:_FIRST_DAYS], 7) / (
        np.bincount(days[:_FIRST_DAYS], minlength=7) + 1e-9
    )
    closed = (shares < 0.25) & (shares.max() > 0.75)
    # A count after a gap may be a batch.
    plain = reported & np.append(True, (reported | closed[days])[:-1])
    if not plain.any():
        return np.ones(len(series))
    typical = counts[plain].mean()
    means = (np.bincount(days[plain], counts[plain], 7) + typical) / (
        np.bincount(days[plain], minlength=7) + 1
    )
    return np.asarray(np.where(closed, 0, means / typical)[weekdays])


@compiled
def _find(
    counts: Floats, given: Ints, weights: Floats, starts_so: bool, first: int, longest: int
) -> Ints:
    """For each count, the periods that it covers."""
    batch, habit = given.copy(), _HABIT if starts_so else 0.0
    cases = time = 0.0  # fading sums, whose ratio is the rate
    spread, reports = 0.05, 0  # the relative variance beyond counting
    last, gap, zeros = -1, 0.0, 0.0  # the last report, and the weights of the periods since
    for t in range(len(counts)):
        if not counts[t] > 0:
            gap, zeros = gap + weights[t], zeros + weights[t] * (counts[t] == 0)
            continue
        own, rate = max(weights[t], 0.1), (cases + 0.5) / (time + 1e-9)
        by_chance = (
            reports < _FEWEST_GAPS or math.log1p(rate * spread) / spread * zeros < _NO_ACCIDENT
        )
        if given[t] == 1 and gap > 0 and first <= last + 1 and t - last <= longest:
            if reports < _FEWEST_GAPS:
                batch[t] = t - last if starts_so else 1
            elif weights[t] > 0 and (zeros == 0 or habit > _BAR or not by_chance):
                evidence = _evidence(counts[t], rate * own, rate * (own + gap), spread, habit)
                batch[t] = t - last if habit + evidence > _BAR else 1
                habit = min(max(habit + evidence, -_HABIT), _HABIT)
        elif gap == 0:
            habit *= _SPREAD_MEMORY
        covered = own + (gap if batch[t] > 1 else 0.0)
        if reports:
            error = math.log(counts[t] / (rate * covered)) ** 2 - 1 / (rate * covered + 1)
            spread = max(_SPREAD_MEMORY * spread + (1 - _SPREAD_MEMORY) * min(error, 2.0), 0.005)
        if last >= 0 or not starts_so:  # the first batch may cover days before the series
            cases = _MEMORY * cases + counts[t]
            time = _MEMORY * time + covered + (zeros if batch[t] == 1 and by_chance else 0.0)
            reports += 1
        last, gap, zeros = t, 0.0, 0.0
    return batch


@compiled
def _evidence(count: float, alone: float, together: float, spread: float, habit: float) -> float:
    """The log likelihood ratio of a batch, given the count expected each way."""
    as_batch, as_own = math.log(count / together), math.log(count / alone)
    # Unless batches are the habit, such a count may be an outbreak that began in the gap.
    if habit <= _BAR and as_batch < -_FARTHEST_BELOW * math.sqrt(spread + 1 / together):
        return -_HABIT
    return (as_own**2 - as_batch**2) / (2 * (spread + 1 / math.sqrt(alone * together)))
