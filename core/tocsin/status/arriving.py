"""Are counts arriving? Judged by the feed's own rhythm and history, with no model."""

import math

import numpy as np

from tocsin.arrays import Floats, compiled
from tocsin.baseline.batches import usual_gap
from tocsin.baseline.outbreaks import row_ranges
from tocsin.baseline.series import Series
from tocsin.counts.echoes import latest_echo, rounding_of, surprise_of_match
from tocsin.delays.lateness import MOSTLY_IN
from tocsin.status.check import Failure
from tocsin.status.evidence import MONTH, Evidence
from tocsin.status.overdue import default_late_after
from tocsin.wording import counted, number, period_name

REMEDY = "Check that reports are arriving: until they do, a rise cannot be seen."

# Surprise is −ln of the chance. Among hundreds of series, one must seldom fail by accident.
_SURPRISING, _SURPRISING_ALONE = 9.5, 7.0
_BEYOND_HABIT = 2.0  # times the surprise of the runs of zeros that most years have
_HALF_YEAR = 182
_LONGEST_ECHO_DAYS = 371  # last year's counts, sent again
_STUCK_AMONG, _STILL_STUCK = 14, 2  # counts
_PATCHY = 0.6  # of the usual share of periods with a count
_FEWEST_PERIODS = 6


def late_after(series: Series, chosen: int | None) -> int:
    """Days after its last period, by which a feed's next count is due."""
    gap = round(usual_gap(series) * series.frequency.days)
    return default_late_after(series.frequency) + gap if chosen is None else chosen


def check_arriving(evidence: Evidence) -> Failure | None:
    series = evidence.series
    if failure := _silence(series, evidence.late_after) or _patchy(series):
        return failure
    settled = _settled(series)
    if len(settled) and settled.counts[-1] > 0:
        return _repeats(settled)
    bar = _SURPRISING_ALONE if evidence.feed is None else _SURPRISING
    failure = _zeros(settled, bar) or _of_the_rest(evidence)
    return failure and failure._replace(low=evidence.collapse if len(evidence.collapse) else None)


def _settled(series: Series) -> Series:
    return series[series.known & (series.shares_in()[0] >= MOSTLY_IN)]


def _silence(series: Series, chosen: int | None) -> Failure | None:
    frequency, last = series.frequency, int(np.flatnonzero(series.known)[-1])
    silent = len(series) - 1 - last
    # The counts of a period can be in on the day after it.
    if not silent or silent * frequency.days + 1 <= late_after(series, chosen):
        return None
    return Failure(
        "counts have stopped",
        f"Nothing has been reported for the {counted(silent, frequency.unit)} after "
        f"{period_name(series.day(last), frequency)}. {REMEDY}",
    )


def _patchy(series: Series) -> Failure | None:
    frequency, covered = series.frequency, ~np.isnan(series.spread())
    covered = covered[covered.argmax() : np.flatnonzero(covered)[-1] + 1]
    length = max(frequency.periods_in(14), _FEWEST_PERIODS)
    recent, before = covered[-length:], covered[-length - frequency.per_year : -length]
    if len(before) < length or recent.mean() >= _PATCHY * before.mean():
        return None
    return Failure(
        "most counts are missing",
        f"Only {recent.sum()} of the last {length} {frequency.units} have a count. {REMEDY}",
    )


def _zeros(settled: Series, bar: float) -> Failure | None:
    """A run of zeros that is unlikely after the counts before it, and unlike most years' runs."""
    runs = row_ranges(settled.counts == 0)
    if not runs or runs[-1][0] == 0:
        return None
    frequency, (first, stop) = settled.frequency, runs[-1]
    windows = frequency.periods_in(MONTH), max(frequency.periods_in(_HALF_YEAR), 12)
    *earlier, surprise = _surprises(settled.counts, np.array(runs), *windows).tolist()
    times = max(round(first / frequency.per_year / 2), 2)
    habit = sorted(earlier)[-times] if len(earlier) >= times else 0.0
    if surprise < max(bar, _BEYOND_HABIT * habit):
        return None
    before = settled.counts[max(first - max(windows[0], stop - first), 0) : first].mean()
    return Failure(
        "nothing but zeros",
        f"Every count since {period_name(settled.day(first), frequency)} is 0, after about "
        f"{number(float(f'{before:.2g}'))} a {frequency.unit}. {REMEDY}",
    )


@compiled
def _surprises(counts: Floats, runs: Floats, month: int, half_year: int) -> Floats:
    """Of each run. The share of zeros says how likely one is, where outbreaks inflate the mean;
    and the latest mean, where a season is fading."""
    found = np.zeros(len(runs))
    for number_, (first, stop) in enumerate(runs):
        if first > 0:
            lately = counts[max(first - max(month, stop - first), 0) : first].mean()
            before = counts[max(first - half_year, 0) : first]
            chance = ((before == 0).sum() + 0.1) / (len(before) + 0.2)
            # A share that a few cases gave is itself uncertain, so a long run proves less.
            telling = len(before) * math.log1p((stop - first) / len(before))
            found[number_] = min((stop - first) * lately, -telling * math.log(chance))
    return found


def _of_the_rest(evidence: Evidence) -> Failure | None:
    """Zeros of a rare disease prove nothing either way, so the rest of the feed is asked."""
    series, feed = evidence.series, evidence.feed and _settled(evidence.feed)
    year = series.frequency.per_year
    if feed and (failure := _zeros(feed, _SURPRISING_ALONE)):
        return failure._replace(detail=f"All the series have stopped. {failure.detail}")
    if series.wholeness and series.wholeness.is_alive(series.day(-1)):
        return None
    cases = np.flatnonzero((evidence.feed or series).counts > 0)
    silent = len(evidence.feed or series) - 1 - cases.max(initial=-1)
    if len(cases) and silent <= max(year, _BEYOND_HABIT * np.diff(cases, prepend=-1).max()):
        return None
    return Failure(
        "nothing but zeros",
        f"The last {counted(silent, series.frequency.unit)} have no case, and nothing else shows "
        "that the feed is alive. Check it, or monitor this series beside others of the same feed.",
    )


def _repeats(settled: Series) -> Failure | None:
    """New cases seldom come in exactly the numbers of earlier ones."""
    rounding = rounding_of(settled.counts[-2 * settled.frequency.per_year :])
    if what := _echo(settled, rounding) or _ties(settled.counts[-_STUCK_AMONG:], rounding):
        return Failure(
            "counts repeat themselves",
            f"{what} Check that the export is not stuck: until it moves, a rise cannot be seen.",
        )
    return None


def _echo(settled: Series, rounding: int) -> str | None:
    """The latest counts are those of some periods before, for longer than chance allows."""
    frequency, counts = settled.frequency, settled.counts
    lags = min(frequency.periods_in(_LONGEST_ECHO_DAYS), len(counts) - 1)
    lag, length = latest_echo(counts, lags, rounding, _SURPRISING)
    if not length:
        return None
    source = period_name(settled.day(-length - lag), frequency)
    if lag == 1:
        return f"Every count since {source} is {counts[-1]:,.0f}."
    return f"The last {length} counts are the same, one by one, as those from {source} on."


def _ties(latest: Floats, rounding: int) -> str | None:
    """Too many equal the last count, as under a ceiling, or their own forerunner, as if copied."""

    def are_too_many(ties: Floats) -> bool:
        ways = math.log(math.comb(len(latest) - 1, len(ties)))
        return sum(surprise_of_match(each, rounding) for each in ties) - ways >= _SURPRISING

    if are_too_many(ties := latest[:-1][latest[:-1] == latest[-1]]):
        return f"{len(ties) + 1} of the last {len(latest)} counts are {latest[-1]:,.0f}."
    copied = latest[1:] == latest[:-1]
    if copied[-_STILL_STUCK:].any() and are_too_many(latest[1:][copied]):
        return f"{copied.sum()} of the last {len(latest)} counts are the same as the one before."
    return None
