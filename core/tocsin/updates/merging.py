"""Later counts laid over earlier ones, and what that changes."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from tocsin.arrays import Floats
from tocsin.counts import BATCH, Counts
from tocsin.counts.periods import DAYS_PER_YEAR
from tocsin.reading import limits
from tocsin.reading.adjustments import with_batches
from tocsin.updates.merged_arrivals import regrouped
from tocsin.updates.merged_margins import moved


@dataclass(frozen=True, eq=False)
class Difference:
    added: int  # counts that were unknown before
    revisions: pd.DataFrame  # series, date, old, new


def names_of(counts: Counts) -> list[str]:
    return list(counts.groups) or [""]


def spread(counts: Counts, groups: Sequence[str], dates: pd.DatetimeIndex) -> dict[str, Floats]:
    """Its grids on these groups and dates, unknown where it has none."""
    rows = pd.Index(names_of(counts)).get_indexer(pd.Index(groups))
    columns = counts.dates.get_indexer(dates)
    grids = {}
    for name, grid in counts.grids().items():
        grids[name] = grid[rows][:, columns]
        grids[name][rows < 0] = grids[name][:, columns < 0] = np.nan
    return grids


def rebuilt(
    like: Counts, groups: Sequence[str], dates: pd.DatetimeIndex, grids: dict[str, Floats]
) -> Counts:
    frame = Counts.from_grids(dates, like.frequency, list(groups), grids).frame
    margins = tuple(replace(each, counts=moved(each, like, groups, dates)) for each in like.margins)
    arrivals = like.arrivals and regrouped(like.arrivals, names_of(like), groups)
    return replace(like, frame=frame, unadjusted=None, margins=margins, arrivals=arrivals)


def only(counts: Counts, groups: Sequence[str]) -> Counts:
    if list(groups) == names_of(counts):
        return counts
    return rebuilt(counts, groups, counts.dates, spread(counts, groups, counts.dates))


def overlay(old: Counts, new: Counts) -> Counts:
    """A known count replaces the one before it. An unknown one erases nothing."""
    groups, dates = _both(old, new)
    grids, after = spread(old, groups, dates), spread(new, groups, dates)
    if BATCH in grids or BATCH in after:  # it goes with its count
        given = ~np.isnan(after["count"])
        batch = np.where(given, after.pop(BATCH, 1), grids.pop(BATCH, 1))
        grids = with_batches(grids, np.where(given, after["count"], grids["count"]), batch)
    for name in grids.keys() & after.keys():
        given = ~np.isnan(after[name])
        if name != "count":  # a series that was fitted without it stays without
            fitted = len(names_of(old))
            given[:fitted] &= ~np.isnan(grids[name][:fitted]).all(axis=1, keepdims=True)
        grids[name][given] = after[name][given]
    return rebuilt(old, groups, dates, grids)


def difference(old: Counts, new: Counts) -> Difference:
    groups, dates = _both(old, new)
    was, now = (spread(each, groups, dates)["count"] for each in (old, new))
    rows, columns = np.nonzero((was != now) & ~np.isnan(was) & ~np.isnan(now))
    revisions = {
        "series": np.array(groups, dtype=object)[rows],
        "date": dates[columns].date,
        "old": was[rows, columns].astype(np.int64),
        "new": now[rows, columns].astype(np.int64),
    }
    return Difference(int((np.isnan(was) & ~np.isnan(now)).sum()), pd.DataFrame(revisions))


def require_room(groups: int, periods: int, like: Counts) -> None:
    years = periods * like.frequency.days / DAYS_PER_YEAR
    limits.require(years, limits.SPAN_YEARS, "years, with the monitor's", "Check its dates.")
    limits.require(groups * periods, limits.SERIES_CELLS, "counts in all", "Check it.")


def _both(old: Counts, new: Counts) -> tuple[list[str], pd.DatetimeIndex]:
    groups = list(dict.fromkeys([*names_of(old), *names_of(new)]))
    dates = old.frequency.span(min(old.start, new.start), max(old.end, new.end))
    require_room(len(groups), len(dates), old)
    return groups, dates
