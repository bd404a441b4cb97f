"""Whether the curve is rising, falling or steady, and when nobody can tell."""

import math
from dataclasses import dataclass
from typing import Literal, NamedTuple

from tocsin.arrays import Floats, compiled
from tocsin.baseline.series import Series
from tocsin.counts.periods import Frequency
from tocsin.status.growth import LatestCounts, Slope
from tocsin.wording import counted, period_name

Direction = Literal["rising", "falling", "steady", "unknown"]


class _Spans(NamedTuple):
    """In periods."""

    windows: tuple[int, ...]  # the first can only show a sudden rise
    doubling: int  # "steady" rules out a doubling, or a halving, in this time
    oldest: int  # the most that may have passed since the last usable count
    unsettled: int  # the latest, on which a fall must not rest alone


_SPANS = {
    Frequency.DAILY: _Spans((7, 14, 21, 28, 42), 14, 7, 4),
    Frequency.WEEKLY: _Spans((2, 3, 4, 6, 8), 2, 2, 1),
    Frequency.MONTHLY: _Spans((2, 3, 4, 6), 2, 1, 1),
}
_HINT, _Z95, _SUGGESTIVE, _BEYOND_DOUBT = 1.0, 1.96, 2.3, 3.0  # standard errors
_NEARLY = 0.75  # of the fastest steady slope
_PRECISE, _ADEQUATE = 0.2, 0.25  # standard errors, as shares of the fastest steady slope
_FEWEST_CASES = 10
_MOST_STEADY = 9.5  # per cent a week; more doubles in under two months
_CLIFF = 0.25
_CLIFF_ROOTS = 2.7  # a count's square root has a standard deviation of a half
_STEEPEST = 10.0  # a week, in the logarithm

_FEW = "the counts are too few or too uneven to tell a fast change from none"
_OLD = "the latest counts are missing, or mostly still to come"
_STOPPED = "counts have dropped as they do when reports stop"
_UNMEASURED = "reports come late, and it is too soon to say how many are missing"
_BROKEN = "the latest counts cannot be taken at their word"
_SLIGHT = "the counts may be changing, but not clearly"
_TURNING = "the curve may be turning"


@dataclass(frozen=True)
class Trend:
    direction: Direction
    sentence: str
    growth: float | None = None  # these three in percent a week
    lower: float | None = None
    upper: float | None = None
    blind: bool = False  # the latest counts cannot be taken at their word


def trend_of(
    series: Series, holidays: str | None = None, *, too_low: bool = False, broken: bool = False
) -> Trend:
    """It needs no baseline. Counts that are `too_low` against one are never steady, and those of
    a `broken` feed have no direction."""
    if broken:
        return _unknown(_BROKEN, blind=True)
    spans, late = _SPANS[series.frequency], series.late
    unmeasured = bool(late and late.estimate is None and late.triangle.longest)
    curve = LatestCounts.of(series, holidays, spans.unsettled * unmeasured)
    if curve.behind > spans.oldest:
        return _unknown(_OLD, blind=True)
    fast = math.log(2) / spans.doubling
    slopes = _slopes(curve, spans, fast)
    direction = _direction(slopes[-1], fast) if slopes else "unknown"
    if curve.counts[-slopes[-1].periods if slopes else 0 :].sum() < _FEWEST_CASES:
        direction = "unknown"
    if unmeasured and direction != "rising":
        return _unknown(_UNMEASURED, blind=True)
    week = series.frequency.periods_in(7)
    recent = slice(-spans.windows[-1] - week, None)
    if _ends_below_a_cliff(curve.counts[recent], curve.exposures[recent], week):
        return _unknown(_STOPPED, blind=True)
    if too_low and direction == "steady":
        return _unknown("counts are so low that reports may be missing")
    if direction == "unknown":
        return _unknown(_FEW)
    if _is_turning(direction, slopes, curve, spans):
        return _unknown(_TURNING)
    trend = _stated(direction, slopes[-1], series, curve.behind)
    if direction == "steady" and abs(trend.growth or 0) > _MOST_STEADY:
        return _unknown(_SLIGHT)
    return trend


def signed_percent(growth: float) -> str:
    return f"{growth:+z,.0f}%".replace("-", "−")


def in_brief(direction: str, growth: float | None) -> str:
    """For a table's cell, such as "Rising +30%"."""
    moving = growth is not None and direction in ("rising", "falling")
    return direction.capitalize() + f" {signed_percent(growth or 0)}" * moving


def _slopes(curve: LatestCounts, spans: _Spans, fast: float) -> list[Slope]:
    """Over ever longer windows, until one is precise or leaves no doubt."""
    slopes = []
    for periods in spans.windows:
        if (slope := curve.slope(periods)) is None:
            continue
        slopes.append(slope)
        # The longest window lags so much that it is kept for counts that need it.
        enough = _ADEQUATE if periods == spans.windows[-2] else _PRECISE
        clear = slope.error <= enough * fast or slope.limit(_BEYOND_DOUBT) < 0
        if (clear and periods > spans.windows[0]) or slope.limit(-_BEYOND_DOUBT) > 0:
            return slopes
    return slopes if slopes and slopes[-1].periods > spans.windows[0] else []


def _direction(slope: Slope, fast: float) -> Direction:
    lower, upper = slope.limit(-_Z95), slope.limit(_Z95)
    if lower > 0:
        return "rising"
    if upper < 0:
        return "falling"
    return "steady" if -fast < lower and upper < fast else "unknown"


def _is_turning(
    direction: Direction, slopes: list[Slope], curve: LatestCounts, spans: _Spans
) -> bool:
    *shorter, chosen = slopes
    if direction == "rising":
        # A steep start, weeks ago, can outweigh a curve that has since levelled off.
        unsure = [each for each in shorter[1:] if each.limit(-_Z95) <= 0]
        return any(
            each.limit(_HINT / 2) < 0 or each.limit(1.5 * _HINT) < chosen.estimate
            for each in unsure
        )
    if any(each.limit(-_SUGGESTIVE) > 0 for each in shorter):
        return True
    # A long window dilutes a rise that began lately, so a hint of one withholds the all-clear.
    hint = _NEARLY * math.log(2) / spans.doubling
    if any(each.estimate > hint and each.limit(-_HINT) > 0 for each in shorter[1:]):
        return True
    if direction == "steady":  # a window that straddles a peak is level too
        return any(each.limit(_SUGGESTIVE) < 0 for each in shorter[1:])
    if any(each.limit(-_HINT / 2) > 0 for each in shorter[1:]):
        return True
    # Reports that are late without our knowing it pull down the last counts, and only those.
    before = curve.slope(chosen.periods - spans.unsettled, spans.unsettled)
    return before is None or before.limit(_HINT) >= 0


@compiled
def _ends_below_a_cliff(counts: Floats, exposures: Floats, week: int) -> bool:
    """Whether counts fell to a quarter from one week to the next, and have stayed there."""
    for edge in range(week, len(counts)):
        before = exposures[edge - week : edge].sum()
        if before == 0:
            continue
        rate = counts[edge - week : edge].sum() / before
        # The end of a spike is no cliff, nor is a fall that was already under way.
        earlier = slice(max(edge - 3 * week, 0), edge - week)
        if exposures[earlier].sum() > 0:
            usual = (counts[earlier].sum() + 0.5) / exposures[earlier].sum()
            rate = min(rate, 2 * usual, 1.5 * rate**2 / usual)
        cases, due = counts[edge:].sum(), rate * exposures[edge:].sum()
        last = max(edge, len(counts) - week)
        if (
            math.sqrt(due) - math.sqrt(cases) >= _CLIFF_ROOTS
            and cases <= _CLIFF * due
            and counts[edge : edge + week].sum()
            <= _CLIFF * rate * exposures[edge : edge + week].sum()
            and counts[last:].sum() <= _CLIFF * rate * exposures[last:].sum()
        ):
            return True
    return False


def _unknown(reason: str, *, blind: bool = False) -> Trend:
    return Trend("unknown", f"Direction unknown: {reason}.", blind=blind)


def _stated(direction: Direction, slope: Slope, series: Series, behind: int) -> Trend:
    frequency = series.frequency
    span = f"last {counted(slope.periods, frequency.unit)}"
    if behind:
        span = f"{span.removeprefix('last ')} to {period_name(series.day(-1 - behind), frequency)}"
    growth, lower, upper = (
        100 * math.expm1(min(slope.limit(errors) * 7 / frequency.days, _STEEPEST))
        for errors in (0, -_Z95, _Z95)
    )
    sentence = (
        f"{direction.capitalize()}: {signed_percent(growth)} a week over the {span} "
        f"(95% interval {signed_percent(lower)} to "
        f"{signed_percent(upper)})."
    )
    if direction == "steady":  # its estimate is within chance of zero, and would only mislead
        sentence = (
            f"Steady: no clear change over the {span} (95% interval {signed_percent(lower)} to "
            f"{signed_percent(upper)} a week)."
        )
    return Trend(direction, sentence, growth, lower, upper)
