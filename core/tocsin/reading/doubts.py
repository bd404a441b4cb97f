"""Counts that could be read, but may not be what they seem."""

import re
from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from tocsin.counts import BATCH, Counts
from tocsin.counts.periods import Frequency
from tocsin.reading import vocabulary as words
from tocsin.wholeness import Wholeness
from tocsin.wording import listed, long_date, number, period_name, quoted

_SMOOTH = 0.7  # the correlation of successive changes; chance variation makes it negative
_STEADY = 0.25  # the variance of changes, as a share of that of Poisson counts
_LOW = 0.5
_WEEK, _FEWEST_WEEKS = 7, 2


def doubts(counts: Counts) -> Iterator[str]:
    yield from _about_names(counts.groups)
    yield from _about_numbers(counts)
    yield from about_rhythm(counts)
    if wholeness := Wholeness.of(counts):
        yield from (doubt.detail for doubt in wholeness.doubts(counts.end))


def about_rhythm(counts: Counts) -> Iterator[str]:
    """Of days as the file gave them. Running totals need no warning, as their rises are batches."""
    given = counts.unadjusted or counts
    if given.frequency is not Frequency.DAILY or BATCH in counts.frame:
        return
    known = np.flatnonzero(~np.isnan(given.grids()["count"]).all(axis=0))
    steps = np.diff(known)
    daily = np.flatnonzero(steps < _WEEK - 2)  # a holiday may move a week's row by a day or two
    if len(daily) and (steps[daily[-1] + 1 :] == _WEEK).sum() >= _FEWEST_WEEKS:
        first = given.dates[known[daily[-1] + 2]].date()
        yield (
            f"The rows became weekly on {long_date(first)}: from then on they are a week apart, "
            "and the days between are unknown. Check whether each holds its whole week's cases."
        )


def _about_names(groups: tuple[str, ...]) -> Iterator[str]:
    """They are not merged, since two places or codes can differ by no more than this."""
    spellings = defaultdict(list)
    for name in groups:
        spellings[re.sub(r"\.(?!\w)", "", words.folded(name))].append(name)
    alike = [" / ".join(map(quoted, names[:4])) for names in spellings.values() if len(names) > 1]
    if alike:
        yield (
            "These names differ only in how they are typed, but were kept as separate groups: "
            f"{listed(alike, 5)}. If they mean the same, spell them alike in the file."
        )


def _about_numbers(counts: Counts) -> Iterator[str]:
    series = np.nansum(grid := counts.grids()["count"], axis=0)
    series[np.isnan(grid).all(axis=0)] = np.nan
    for name in counts.reading.count[:1]:
        if name in words.DERIVED:
            yield f"{quoted(name)} is named like a rate or a mean. Thresholds hold only for counts."
    changes = np.diff(series)
    changes = changes[~np.isnan(changes)]
    if len(changes) > 28 and changes[1:].std() > 0 and changes[:-1].std() > 0:
        steady = changes.var() < _STEADY * 2 * np.nanmean(series)
        smooth = np.corrcoef(changes[1:], changes[:-1])[0, 1] > _SMOOTH
        if steady or (smooth and counts.frequency is Frequency.DAILY):
            yield (
                "The numbers change more smoothly than counts of new cases do. If they are a "
                "rolling mean or sum, or patients in beds, the false-alarm rate will not hold."
            )
    if counts.arrivals:  # which say how incomplete the last count is
        return
    step = 7 if counts.frequency is Frequency.DAILY else 1
    if len(before := series[-1 - step :: -step][:4]) == 4 and not np.isnan(before).any():
        usual = float(np.median(before))
        if series[-1] < min(_LOW * usual, usual - 4 * usual**0.5):
            yield (
                f"The count of {period_name(counts.end, counts.frequency)}, {number(series[-1])}, "
                f"is far below the recent {number(usual)}. It may be incomplete: if so, monitor "
                "until an earlier date."
            )
