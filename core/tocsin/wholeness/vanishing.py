"""A value of a describing column that had a steady share of the cases, and abruptly lost half.

It may send nothing, a trickle, or only some of its days. All leave far fewer cases than were due.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import xlogy

from tocsin.arrays import Flags, Floats
from tocsin.counts.facts import BLANK
from tocsin.counts.margins import OTHER, Cube
from tocsin.wholeness.doubt import Doubt, Periods
from tocsin.wording import counted, listed, quoted

_STEADY_DAYS, _FEWEST_DAYS, _BLOCKS = 182, 42, 6  # over which the share must have been steady
_FEWEST_CASES, _LAST_CASES = 36, 12
LEAST_SHARE = 0.03
_LEAST_LEFT, _MOST_LEFT = 0.05, 0.5  # of the cases that were due
_BEYOND_WANDERING = 10.0  # standard deviations of the share, in its first month of shortfall
_EVIDENCE = 14  # a log likelihood ratio. If no case came, it is about the number that were due
_EVIDENCE_OF_RETURN = 5


@dataclass(frozen=True)
class Gone:
    value: int
    first: int  # the first period that fell short
    share: float
    expected: float
    observed: int


@dataclass(frozen=True, eq=False)
class ByValue:
    """One series' counts by the values of one column, with a row for each."""

    column: str  # blank for the groups of a total
    values: tuple[str, ...]
    periods: Periods
    counts: Cube
    group: str = ""  # if the counts are those of one group of the series
    of_table: bool = False  # each value's counts were reported as such

    def doubt(self, day: int, settled: int) -> Doubt | None:
        periods = self.periods
        counts = self.counts[:, : periods.through(day)]
        if not counts.size:
            return None
        total = counts.sum(axis=0, dtype=np.float64)
        found = [
            gone
            for value in np.flatnonzero(_may_be_gone(counts, total, periods)).tolist()
            if self.values[value] not in (OTHER, BLANK)
            and (gone := _gone(counts, total, value, periods))
            and periods.days[gone.first] > settled
        ]
        if not found:
            return None
        whose = f" of {quoted(self.group)}" if self.group else ""
        names = [quoted(self.values[each.value]) + whose for each in found]
        has, holds = (
            ("has", "It usually holds") if len(names) == 1 else ("have", "They usually hold")
        )
        first, expected = max(each.first for each in found), sum(each.expected for each in found)
        observed = sum(each.observed for each in found)
        had = f"only {counted(observed, 'case')}" if observed else "no case"
        where = f"In {quoted(self.column)}" if self.column else "Of the groups"
        return Doubt(
            f"{listed(names, 2)} {has} {'far fewer cases' if observed else 'not reported'}",
            f"{where}, {listed(names, 5)} {has} had {had} since {periods.name(first)}, where "
            f"{counted(round(expected), 'case')} were due. {holds} "
            f"{sum(each.share for each in found):.0%} of the count{whose}, so it may not be "
            "whole. Send those dates again with all their rows, or if none is missing, "
            f"{periods.accepting(first)}.",
        )


def _may_be_gone(counts: Cube, total: Floats, periods: Periods) -> Flags:
    """A quick look, which clears most values: their latest share is not low."""
    low = np.zeros(len(counts), dtype=bool)
    earlier = slice(-2 * periods.frequency.per_year, None)
    shares = counts[:, earlier].sum(axis=1) / max(total[earlier].sum(), 1)
    for length in (1, periods.spanning(14, 4)):
        low |= counts[:, -length:].sum(axis=1) <= 0.75 * shares * total[-length:].sum()
    return np.asarray(low & (shares >= LEAST_SHARE / 3))


def _gone(counts: Cube, total: Floats, value: int, periods: Periods) -> Gone | None:
    own = counts[value].astype(np.float64)
    if own.sum() < _FEWEST_CASES:
        return None
    found = (
        _gone_from(first, counts, total, value, periods) for first in _starts(own, total, periods)
    )
    return next(filter(None, found), None)


def _starts(own: Floats, total: Floats, periods: Periods) -> list[int]:
    """Within the last year: the likeliest start of a shortfall, and that of the closing zeros."""
    firsts = np.arange(max(len(own) - periods.frequency.per_year, 1), len(own))
    cases, others = (np.append(0, np.cumsum(each)) for each in (own, total - own))
    back = (firsts - periods.spanning(_STEADY_DAYS, 2 * _BLOCKS)).clip(0)
    odds = (cases[firsts] - cases[back]) / (others[firsts] - others[back]).clip(1)
    evidence = _shortfall(cases[-1] - cases[firsts], odds * (others[-1] - others[firsts]))
    starts = [int(firsts[evidence.argmax()])] if evidence.any() else []
    zeros = int(np.flatnonzero(own)[-1]) + 1
    return [*starts, zeros] if zeros in firsts and zeros not in starts else starts


def _gone_from(
    first: int, counts: Cube, total: Floats, value: int, periods: Periods
) -> Gone | None:
    own = counts[value].astype(np.float64)
    before, rest = own[:first], total[first:].sum() - own[first:].sum()
    start = min(first - periods.spanning(_STEADY_DAYS, 2 * _BLOCKS), _back(before, _FEWEST_CASES))
    usual = slice(max(start, int((own > 0).argmax())), first)
    if first - usual.start < periods.spanning(_FEWEST_DAYS, _BLOCKS) or rest < _BLOCKS:
        return None
    share, wander = _steady_share(own[usual], total[usual])
    if not LEAST_SHARE <= share < 1:
        return None
    # Neither an epidemic among the others nor a fall in all of them may swell what was due.
    month, length = periods.spanning(28, 2), len(own) - first
    pace = max(own[usual].mean(), before[-month:].mean())
    lately = min(total[usual][-month:].mean() * share, pace)
    expected, observed = min(rest * share / (1 - share), lately * length), own[first:].sum()
    means = share * total[usual]
    spread = ((own[usual] - means) ** 2).sum() / (means.sum() * (1 - share))
    evidence = -np.log1p(-share) * (1 - share) / share * _shortfall(observed, expected)
    if evidence * np.log(max(spread, 1.01)) / max(spread - 1, 0.01) < _EVIDENCE:
        return None
    opening = own[first : first + month].mean() / (expected / length)
    if (
        opening > min(_MOST_LEFT, np.exp(-_BEYOND_WANDERING * wander))
        or _is_back(own[first:], expected / length)
        or _has_paused_so(own, share * total, first, periods.frequency.per_year)
        or _is_replaced(counts, value, usual, expected - observed)
    ):
        return None
    return Gone(value, first, share, expected, int(observed))


def _shortfall(observed: Floats | float, expected: Floats | float) -> Floats:
    """Poisson's log likelihood ratio for so few cases, or zero if too many of them came."""
    evidence = expected - observed + xlogy(observed, observed / np.maximum(expected, 1e-9))
    return np.where(observed <= _MOST_LEFT * expected, evidence, 0.0)


def _back(own: Floats, cases: int) -> int:
    """The latest period from which on there are so many cases."""
    return max(len(own) - 1 - int(np.searchsorted(np.cumsum(own[::-1]), cases)), 0)


def _steady_share(own: Floats, total: Floats) -> tuple[float, float]:
    """Zero if it came and went, or faded towards the end. Then how far its logarithm wanders."""
    starts = np.linspace(0, len(own), _BLOCKS, endpoint=False).astype(np.int64)
    cases, totals = np.add.reduceat(own, starts), np.add.reduceat(total, starts)
    share = float(np.median(cases[totals > 0] / totals[totals > 0]))
    steady = (cases >= share * totals / 2 - 2 * np.sqrt(share * totals)).all()
    last = _back(own, _LAST_CASES)
    lasted = own[last:].sum() >= share * total[last:].sum() / 2
    wander = float(np.log((cases + 1) / (share * totals + 1)).std(ddof=1))
    return (share if steady and lasted else 0.0), wander


def _is_back(own: Floats, due: float) -> bool:
    """A CUSUM for its return must be high, and well above where it got to before each relapse."""
    left = max(own.mean() / due, _LEAST_LEFT)
    sums = np.append(0, np.cumsum(-own * np.log(left) - due * (1 - left)))
    chart = sums - np.minimum.accumulate(sums)
    before = chart[: np.flatnonzero(chart == 0)[-1] + 1]
    return bool(chart[-1] > max(_EVIDENCE_OF_RETURN, 1.5 * before.max()))


def _has_paused_so(own: Floats, due: Floats, first: int, year: int) -> bool:
    """Often, as a source that reports in batches does; or at this time a year before."""
    cases = np.flatnonzero(own[:first])
    pauses = np.sort(np.diff(cases[cases >= first - year]) - 1)
    habit = len(pauses) >= 3 and len(own) - first <= 1.5 * pauses[-3]
    then = first - year + year // 24  # a season need not end on the same day
    months = slice(then, then + year // 6)
    resting = cases[0] < then and own[months].sum() <= _MOST_LEFT * due[months].sum()
    return bool(habit or resting)


def _is_replaced(counts: Cube, value: int, usual: slice, missing: float) -> bool:
    """Whether new values, or one other, took its cases. In an outbreak, all rise alike."""
    others = np.delete(counts, value, axis=0)
    since = others[:, usual.stop :]
    before, now = others[:, usual].mean(axis=1) * since.shape[1], since.sum(axis=1)
    new = now > 5 * before
    rest_before, rest_now = before[~new].sum() - before * ~new, now[~new].sum() - now * ~new
    growth = np.where(rest_before > missing / 2, rest_now / rest_before.clip(1e-9), 1)
    gains = now - before * growth
    heirs = new | (gains > 3 * np.sqrt(before * growth * (1 + before / rest_before.clip(missing))))
    return bool(max(gains[new].sum(), gains[heirs].max(initial=0)) >= missing / 2)
