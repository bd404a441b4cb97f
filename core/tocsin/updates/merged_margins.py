"""Counts by other columns through an update: a period's are replaced along with its count."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from tocsin.counts import Counts
from tocsin.counts.margins import Cube, Margin
from tocsin.reading.marginal_counts import without_ones


def moved(margin: Margin, counts: Counts, groups: Sequence[str], dates: pd.DatetimeIndex) -> Cube:
    """One of the margins of `counts` on these groups and dates, with zeros where it has none."""
    rows = pd.Index(counts.groups or [""]).get_indexer(pd.Index(groups))
    rows, columns = np.zeros(1, int) if margin.of_total else rows, counts.dates.get_indexer(dates)
    cube = margin.counts[rows][:, :, columns]
    cube[rows < 0] = cube[:, :, columns < 0] = 0
    return cube


def with_margins_of(new: Counts | None, taken: Counts, merged: Counts, apart: list[str]) -> Counts:
    """`merged` has the earlier margins, and the counts that were `taken` from `new`.

    `apart` are its groups that are no part of the total.
    """
    groups, margins = merged.groups or [""], []
    sent = {margin.column: margin for margin in (new.margins if new else ())}
    known = np.flatnonzero(~np.isnan(taken.grids()["count"]).all(axis=0))
    covered = merged.dates.isin(taken.dates[known])
    for margin in merged.margins:
        candidates = [margin.counts]
        if new and margin.column in sent:
            candidates.insert(0, moved(sent[margin.column], new, groups, merged.dates) * covered)
        totals = replace(merged, apart=tuple(apart)).described_by(margin)
        if merged.arrivals:  # late reports add to what is known
            candidates, totals = (
                [*candidates, np.sum(candidates, 0, np.int32)],
                without_ones(totals),
            )
        margins.append(margin.agreeing(totals, *candidates))
    return replace(merged, margins=tuple(margins))


def with_joined_margins(joined: Counts, before: Counts, name: str, alias: str) -> Counts:
    """`joined` has the counts of `alias` under `name`, and as yet the margins of `name` alone."""
    renamed = [alias if each == name else "" for each in joined.groups]
    margins = []
    for margin, earlier in zip(joined.margins, before.margins, strict=True):
        if margin.of_total:
            margins.append(margin)
            continue
        own, its = margin.counts, moved(earlier, before, renamed, joined.dates)
        margins.append(margin.agreeing(joined.described_by(margin), own + its, own, its))
    return replace(joined, margins=tuple(margins))


def same_margins(one: Counts, other: Counts) -> bool:
    pairs = zip(one.margins, other.margins, strict=True)
    return all(np.array_equal(a.counts, b.counts) for a, b in pairs)
