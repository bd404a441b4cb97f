"""Of a series with yearly epidemics: whether this season's has begun, and how high it stands.

The grades are those of the Moving Epidemic Method. Its threshold is not used: see `_threshold`.
"""

import math
from dataclasses import dataclass
from datetime import date
from typing import Literal

import numpy as np
from scipy import special

from tocsin.arrays import Flags, Floats, trailing_sums
from tocsin.baseline.series import Series
from tocsin.counts.periods import Frequency
from tocsin.status.past_seasons import PastSeasons, past_seasons, stands_out
from tocsin.wording import number, period_name

Phase = Literal["not-begun", "under-way", "subsided", "unknown"]
Intensity = Literal["low", "medium", "high", "very high"]

HIGH: tuple[Intensity, ...] = ("high", "very high")

_GRADES: tuple[Intensity, ...] = ("low", "medium", "high", "very high")
_GRADE_POINTS = special.ndtri([0.4, 0.9, 0.975])
_HIGHEST_WEEKS = 30  # of all the earlier seasons together
_OF_THE_CLIMB = 0.1
_AT_ONCE = 2.0  # times the threshold, which needs no second week
_FEWEST_DAYS, _OLDEST_DAYS = 5, 14


@dataclass(frozen=True)
class Season:
    phase: Phase
    onset: date | None
    intensity: Intensity | None  # of the latest week; once it has subsided, of its peak
    threshold: float  # a week's count, or a month's
    detail: str
    record: bool = False  # under way, with a higher week than any before it
    peak_intensity: Intensity | None = None  # of its highest week so far

    @property
    def is_high(self) -> bool:
        """A high season is not over on its first week of medium intensity, but when it is low."""
        going_on = self.phase == "under-way" and self.intensity != "low"
        return going_on and self.peak_intensity in HIGH


def may_be_high(series: Series) -> bool:
    """A quick look: whether the latest week could be one of an epidemic's highest."""
    totals = weekly_totals(series)
    totals = totals[~np.isnan(totals)]
    return bool(len(totals)) and stands_out(totals[-1], float(np.quantile(totals, 0.25)))


def season_of(series: Series, *, blind: bool = False) -> Season | None:
    """None unless its past shows yearly epidemics. If `blind`, low counts prove nothing."""
    frequency, week = series.frequency, series.frequency.periods_in(7)
    totals = weekly_totals(series)
    if (past := past_seasons(series.dates, totals, frequency)) is None:
        return None
    threshold, unit = _threshold(past), "month" if frequency is Frequency.MONTHLY else "week"
    bar = f"the epidemic threshold of {number(threshold)} a {unit}"
    known = np.flatnonzero(~np.isnan(totals))
    last, above = int(known[-1]), totals[known] > threshold
    confirming = 1 if frequency is Frequency.MONTHLY else week + 1
    began = _onset(totals[known] / threshold, known >= past.this_begins, confirming)
    onset = None if began is None else series.day(max(int(known[began]) - week // 2, 0))
    since = "" if onset is None else _when(onset, frequency)
    if len(series) - 1 - last > frequency.periods_in(_OLDEST_DAYS) or (blind and not above[-1]):
        opening = f"This season's epidemic began {since}, but the" if onset else "The"
        detail = f"{opening} latest counts cannot say how the season stands."
        return Season("unknown", onset, None, threshold, detail)
    latest = f"the latest {unit} had {'about ' * (series.late is not None)}{totals[last]:,.0f}"
    if began is None:
        detail = f"This season's epidemic has not begun: {latest}, against {bar}."
        if above[-1]:
            detail = f"This season's epidemic may be beginning: {latest}, over {bar}."
        return Season("not-begun", None, None, threshold, detail)
    peak = float(totals[known[began:]].max())
    past = past.before(int(known[began]))
    record = bool(peak > totals[known[:began]].max(initial=0))
    peaks = np.array([np.nanmax(each) for each in past.epidemics])
    topped = int((peak > peaks).sum()) or "none"
    rank = f"Its highest {unit} tops {topped} of the last {len(peaks)} epidemics' peaks."
    if record:
        rank = f"It has had the highest {unit} since counts began in {series.day(known[0]).year}."
    grade, highest = _grade(totals[last], past), _grade(peak, past)
    opening = f"This season's epidemic began {since}"
    reached = f"{opening}, reached {highest} intensity"
    if above[-confirming:].any():
        detail = f"{opening if grade == highest else reached}, and is now of {grade} intensity."
        return Season("under-way", onset, grade, threshold, f"{detail} {rank}", record, highest)
    detail = f"{reached}, and is back under {bar}. {rank}"
    return Season("subsided", onset, highest, threshold, detail, peak_intensity=highest)


def weekly_totals(series: Series) -> Floats:
    """Of days, the seven up to each, with an unknown day or two filled by the others' mean."""
    counts = series.completed().spread()
    if series.frequency is not Frequency.DAILY:
        return counts
    known = ~np.isnan(counts)
    days, sums = trailing_sums(1.0 * known, 7), trailing_sums(np.nan_to_num(counts), 7)
    return np.where(known & (days >= _FEWEST_DAYS), 7 * sums / np.maximum(days, 1), np.nan)


def yearly_peaks(series: Series, years: int) -> list[float]:
    """The highest week of each of the last years, counted back from the end, that has counts."""
    totals, year = weekly_totals(series), series.frequency.per_year
    split = np.split(totals, np.arange(len(totals) % year or year, len(totals), year))[-years:]
    known = [own[~np.isnan(own)] for own in split]
    return [float(own.max()) for own in known if len(own) >= max(map(len, known)) / 4 > 0]


def _threshold(past: PastSeasons) -> float:
    """A tenth of the way from the usual floor to the usual peak, or halfway in logarithms if that
    is more. Medians, so that one pandemic does not blind the next five seasons."""
    floor = float(np.median([np.nanquantile(each, 0.25) for each in past.epidemics]))
    peak = float(np.median([np.nanmax(each) for each in past.epidemics]))
    by_chance = floor + 3 * math.sqrt(floor + 1)
    threshold = max(floor + _OF_THE_CLIMB * (peak - floor), math.sqrt(floor * peak), by_chance)
    return float(f"{threshold:.2g}")


def _onset(ratios: Floats, this_season: Flags, confirming: int) -> int | None:
    """The start of the first run over the threshold that lasts, or goes far over it."""
    edges = np.flatnonzero(np.diff(ratios > 1, prepend=False, append=False)).reshape(-1, 2)
    for first, stop in edges.tolist():
        open_ = stop == len(ratios)
        # A run that peaked last season is not this one's, unless it has yet to end.
        if (this_season[first + ratios[first:stop].argmax()] or open_) and (
            stop - first >= confirming or (open_ and ratios[first:].max() >= _AT_ONCE)
        ):
            return int(first)
    return None


def _grade(total: float, past: PastSeasons) -> Intensity:
    each = round(_HIGHEST_WEEKS / len(past.epidemics) * 7 / past.frequency.days)
    highest = [np.sort(own[~np.isnan(own)])[-each:] for own in past.epidemics]
    logs = np.log(np.maximum(np.concatenate(highest), 1))
    limits = np.exp(logs.mean() + _GRADE_POINTS * logs.std(ddof=1))
    return _GRADES[int((total > limits).sum())]


def _when(period: date, frequency: Frequency) -> str:
    return ("about " if frequency is Frequency.DAILY else "in ") + period_name(period, frequency)
