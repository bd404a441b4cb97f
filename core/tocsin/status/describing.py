"""Has the model enough history, and does it describe the recent counts?"""

from statistics import median_high

import numpy as np
from scipy import special

from tocsin.arrays import trailing_sums
from tocsin.counts.periods import Frequency
from tocsin.status.arriving import REMEDY
from tocsin.status.check import Failure
from tocsin.status.evidence import MONTH, WEEK, Evidence
from tocsin.status.season import yearly_peaks
from tocsin.wording import counted, long_date, number

_SHORTEST_DAYS = 56
_SHORT_RISE, _CLEAR_ROOTS = 1.5, 3.0  # a ratio, and a gap between square roots of counts
_LOW_Z, _LOW_RATIOS = 3.2, {WEEK: 0.7, 1: 0.5, MONTH: 0.7}
_FAR_BELOW, _FAR_FEWER = {WEEK: 1 / 3, MONTH: 1 / 2}, 15  # however much the series usually varies
_DROPOUT_RATIO = 0.25
_FALLEN = 0.6  # of the level at the baseline's end
_RISEN, _RISEN_BY, _TYPICAL_YEARS = 3.0, 20, 5  # times a typical year's peak, and cases on top
_FEWEST_SMOOTH_PERIODS, _SMOOTH_PERIODS, _SMOOTH_CHANCE = 6, 28, 1e-5
_ROUNDING = 1 / 6  # the variance that it gives a difference of two whole numbers
_FEWEST_TO_BE_SMOOTH = 5
_NEW_LEVEL = "If the fall is real and will last, accept a new level from its date."


def check_history(evidence: Evidence) -> Failure | None:
    series, frequency = evidence.series, evidence.frequency
    if not len(evidence.known):
        return Failure(
            "no count is known",
            f"No monitored {frequency.unit} has a known count. Choose an earlier baseline.",
        )
    last = evidence.known[-1]
    if evidence.learning[last]:
        return Failure(
            "a new level is being learnt",
            "A new level is being learnt, and the charts wait. They start again by themselves.",
        )
    if not evidence.baseline.covers(series[series.known][-1:]).all():
        return Failure(
            "this time of year is new to the model",
            "The baseline has no counts from this time of year. Choose one that has.",
        )
    counts = series.completed().spread()
    counts = counts[~np.isnan(counts)]
    more = "Send more of the past, best of all two years or more."
    if len(counts) * frequency.days < _SHORTEST_DAYS:
        return Failure(
            "too little history",
            f"{counted(len(counts), frequency.unit)} cannot show what is usual. {more}",
        )
    if (series.day(-1) - series.day(0)).days >= 365 or evidence.new_levels:
        return None
    length = max(frequency.periods_in(14), 3)
    sums = trailing_sums(counts, length)[length - 1 :]
    now, lowest = float(sums[-1]), float(np.quantile(sums, 0.05))
    if now > _SHORT_RISE * lowest and now**0.5 - lowest**0.5 > _CLEAR_ROOTS:
        return Failure(
            "too little history",
            f"Counts have risen from about {number(round(lowest / length))} to "
            f"{number(round(now / length))} a {frequency.unit}. With less than a year of them, "
            f"nobody can say which level is the usual one. {more}",
        )
    return None


def check_fit(evidence: Evidence) -> Failure | None:
    """Counts above those expected are no failure of this check: they are the news."""
    if len(evidence.collapse):
        return Failure(
            "counts have collapsed", f"Counts have collapsed. {REMEDY}", evidence.collapse
        )
    if not len(evidence.settled):
        return None
    tests = _too_low, _dropouts, _too_smooth, _lowered, _fallen, _risen
    return next(filter(None, (test(evidence) for test in tests)), None)


def _too_low(evidence: Evidence) -> Failure | None:
    windows = {
        days: evidence.compare(evidence.last(days, evidence.settled)) for days in _LOW_RATIOS
    }
    # A month that was low, but whose last week is not, is over.
    if windows[WEEK].observed >= _LOW_RATIOS[WEEK] * windows[WEEK].expected:
        del windows[MONTH]
    for days, window in windows.items():
        if window.z < -_LOW_Z and window.observed < _LOW_RATIOS[days] * window.expected:
            return Failure(
                "counts are far below those expected",
                f"Counts are far below those expected. {REMEDY} {_NEW_LEVEL}",
                window.rows,
            )
    for days, window in windows.items():
        if (
            window.observed < _FAR_BELOW.get(days, 0) * window.expected
            and -window.excess >= _FAR_FEWER
        ):
            return Failure(
                "the model expects far more",
                f"The model expected {number(window.expected)} in the last "
                f"{counted(len(window.rows), evidence.frequency.unit)}, and there were "
                f"{number(window.observed)}, so a rise would have far to go before it showed. "
                f"Check that reports are complete. {_NEW_LEVEL}",
            )
    return None


def _lowered(evidence: Evidence) -> Failure | None:
    """Counts fit a level that was lowered to them, but for a year that takes somebody's word."""
    frequency = evidence.frequency
    if not len(evidence.lowered) or evidence.known[-1] - evidence.lowered[-1] >= frequency.per_year:
        return None
    day = evidence.day(int(evidence.lowered[-1]))
    if any((day - accepted).days < 365 for accepted in evidence.new_levels):
        return None
    return Failure(
        "counts have fallen and stayed down",
        f"Counts collapsed and did not come back, so the level was lowered to them on "
        f"{long_date(day)}. Check that reports are complete. {_NEW_LEVEL}",
    )


def _fallen(evidence: Evidence) -> Failure | None:
    """In time the level follows a fall, and would take a feed that is half lost for usual."""
    baseline, frequency = evidence.baseline, evidence.frequency
    if any(day > baseline.end for day in evidence.new_levels):
        return None
    rows = evidence.settled[-max(frequency.periods_in(2 * MONTH), 3) :]
    level = float(evidence.as_fitted()[rows].sum() / evidence.expected[rows].sum())
    week, months = (
        evidence.compare(each, level=level) for each in (evidence.last(WEEK, rows), rows)
    )
    if months.z > -_LOW_Z or months.observed > _FALLEN * months.expected or week.excess > 0:
        return None
    return Failure(
        "counts have fallen and stayed down",
        f"The last {counted(len(rows), frequency.unit)} had {number(months.observed)}, where the "
        f"baseline's level would give {number(months.expected)}. Check that reports are complete. "
        + _NEW_LEVEL,
    )


def _risen(evidence: Evidence) -> Failure | None:
    """In time the model follows a rise too, and would take a long epidemic for usual."""
    series, frequency = evidence.series, evidence.frequency
    week = evidence.compare(evidence.last(WEEK, evidence.settled))
    span = evidence.weeks_in(week.rows)
    if (learnt := min(week.observed, week.expected) / span) < _RISEN_BY:
        return None
    accepted = np.datetime64(max(evidence.new_levels, default=series.day(0)))
    earlier = series[: -frequency.per_year]
    if len(earlier := earlier[earlier.dates >= accepted]) < 2 * frequency.per_year:
        return None
    if len(peaks := yearly_peaks(earlier, _TYPICAL_YEARS)) < 2:
        return None
    typical = median_high(peaks)
    if learnt < _RISEN * typical + _RISEN_BY:
        return None
    unit = "month" if frequency is Frequency.MONTHLY else "week"
    return Failure(
        "the model has learnt a steep rise",
        f"The model now expects {number(week.expected / span)} a {unit}, where the highest {unit} "
        f"of a typical earlier year had {number(typical)}. It may be taking an epidemic for usual. "
        "If the rise will last, accept a new level from its date; if not, choose a baseline from "
        "before it.",
    )


def _dropouts(evidence: Evidence) -> Failure | None:
    rows = evidence.settled[-14:]
    low = rows[evidence.counts[rows] <= _DROPOUT_RATIO * evidence.expected[rows]]
    low = np.array([row for row in low if evidence.compare(np.array([row])).z < -_LOW_Z], dtype=int)
    # One outage that has ended is no reason to doubt the counts since.
    fewest = 3 if evidence.frequency is Frequency.DAILY else 2  # two days may be holidays
    if len(low) < fewest or np.diff(low).max() == 1 or low[-1] < rows[-7:][0]:
        return None
    return Failure(
        "counts come and go",
        f"{len(low)} of the last {len(rows)} {evidence.frequency.units} have next to no cases. "
        + REMEDY,
    )


def _too_smooth(evidence: Evidence) -> Failure | None:
    """New cases vary at least as Poisson counts do. Averaged, capped or filled-in ones do not."""
    newest_first = evidence.counts[evidence.settled[-_SMOOTH_PERIODS:]][::-1]
    # Every stretch that ends now is tried at once.
    steps, lengths = np.diff(newest_first), np.arange(2, len(newest_first) + 1)
    means = np.cumsum(newest_first)[1:] / lengths
    variances = np.cumsum(steps**2) / (lengths - 1) - (np.cumsum(steps) / (lengths - 1)) ** 2
    tried = (lengths >= _FEWEST_SMOOTH_PERIODS) & (means >= _FEWEST_TO_BE_SMOOTH)
    lengths, means, variances = lengths[tried], means[tried], variances[tried]
    # Of Poisson counts, this sum is seldom smaller than a chi-square's.
    roughness = (lengths - 1) * np.maximum(variances, _ROUNDING) / means
    smooth = lengths[special.chdtr(lengths - 2, roughness) < _SMOOTH_CHANCE]
    if not len(smooth):
        return None
    return Failure(
        "counts are too smooth",
        f"The last {smooth[-1]} counts vary far less than new cases do. Check that they are not "
        "averaged, capped or filled in.",
    )
