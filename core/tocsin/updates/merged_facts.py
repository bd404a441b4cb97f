"""The facts of some counts through an update: a period's are replaced along with its count."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from tocsin.arrays import Flags, Ints
from tocsin.counts import Counts
from tocsin.counts.facts import NO_ROW, UNCOUNTED_KEYS, UNDATED, Facts, Parts, Reason, uncounted
from tocsin.counts.margins import Margin
from tocsin.reading.dates import as_numbers
from tocsin.reading.reader import Sent
from tocsin.updates.merging import names_of, spread

Keys = Sequence[tuple[str, str]]  # of parts: the group and the value


def merged_facts(old: Counts, sent: Sent, taken: Counts, merged: Counts) -> Facts:
    """`taken` has the counts that the update replaced or added, and `merged` all of them."""
    new, days = sent.counts, as_numbers(merged.dates)
    given = ~np.isnan(spread(taken, names_of(merged), merged.dates)["count"])
    theirs = {parts.column: parts for parts in (new.facts.parts if new else ())}
    parts = []
    for column in dict.fromkeys([*(each.column for each in old.facts.parts), *theirs]):
        both = [each for each in (earlier_parts(old, column), theirs.get(column)) if each]
        keys = list(dict.fromkeys(key for each in both for key in keys_of(each)))
        own = days[days >= min(each.days[0] for each in both)]
        rows = pd.Index(names_of(merged)).get_indexer(pd.Index([group for group, _ in keys]))
        before, after = (
            laid(each, keys, own) for each in (earlier_parts(old, column), theirs.get(column))
        )
        counts = np.where(given[rows, -len(own) :], after, before)
        groups, values = zip(*keys, strict=True)
        parts.append(Parts(column, groups, values, own, merged.frequency, counts))
    if merged.arrivals:  # rows that are not counted go by their days of report
        covered = np.unique(new.arrivals.reported) if new and new.arrivals else days[:0]
    else:
        covered = _days_of(merged, given.sum(axis=0) > 0)
    table = _merged_uncounted(old, sent.uncounted, covered, int(days[-1]))
    return replace(old.facts, parts=tuple(parts), uncounted=table)


def joined_facts(facts: Facts, name: str, alias: str) -> Facts:
    """With those of `alias` under `name`."""
    parts = []
    for each in facts.parts:
        renamed = replace(each, groups=tuple(name if g == alias else g for g in each.groups))
        keys, is_alias = list(dict.fromkeys(keys_of(renamed))), np.array(each.groups) == alias
        own, its = (laid(renamed.take(rows), keys, each.days) for rows in (~is_alias, is_alias))
        groups, values = zip(*keys, strict=True)
        parts.append(replace(each, groups=groups, values=values, counts=np.maximum(own, its)))
    table = uncounted(facts.uncounted.replace({"group": {alias: name}}))
    return replace(facts, parts=tuple(parts), uncounted=table)


def same_facts(one: Facts, other: Facts) -> bool:
    return (
        one.uncounted.reset_index(drop=True).equals(other.uncounted.reset_index(drop=True))
        and len(one.parts) == len(other.parts)
        and all(
            keys_of(a) == keys_of(b) and np.array_equal(a.counts, b.counts)
            for a, b in zip(one.parts, other.parts, strict=True)
        )
    )


def keys_of(parts: Parts) -> list[tuple[str, str]]:
    return list(zip(parts.groups, parts.values, strict=True))


def laid(parts: Parts | None, keys: Keys, days: Ints) -> NDArray[np.int32]:
    """Its counts on these parts and periods."""
    counts = np.full((len(keys), len(days)), NO_ROW, np.int32)
    if parts is not None and parts.values:
        places = {key: at for at, key in enumerate(keys_of(parts))}
        rows = np.array([places.get(key, -1) for key in keys])
        columns = pd.Index(parts.days).get_indexer(pd.Index(days))
        found = parts.counts[np.ix_(rows[rows >= 0], columns[columns >= 0])]
        counts[np.ix_(rows >= 0, columns >= 0)] = found
    return counts


def earlier_parts(old: Counts, column: str) -> Parts | None:
    """Counts from a release that kept no parts may show them in a margin."""
    if own := [each for each in old.facts.parts if each.column == column]:
        return own[0]
    margins = [each for each in old.margins if each.column == column and not each.of_total]
    return _from_margin(old, margins[0]) if margins and old.facts.since is not None else None


def _from_margin(counts: Counts, margin: Margin) -> Parts | None:
    if margin.counts[:, -1].any():  # some parts have no name
        return None
    keys = [(group, value) for group in names_of(counts) for value in margin.values]
    cells = margin.counts.reshape(len(keys), -1)
    groups, values = zip(*keys, strict=True)
    own = np.where(cells > 0, cells, np.int32(NO_ROW))  # a zero may have had no row
    parts = Parts(margin.column, groups, values, as_numbers(counts.dates), counts.frequency, own)
    return parts.take(cells.sum(axis=1) > 0) if cells.any() else None


def _days_of(counts: Counts, periods: Flags) -> Ints:
    starts = as_numbers(counts.dates)
    days = np.arange(starts[0], starts[-1] + int(np.ceil(counts.frequency.days)))
    return days[periods[np.searchsorted(starts, days, side="right") - 1]]


def _merged_uncounted(old: Counts, sent: pd.DataFrame, covered: Ints, last: int) -> pd.DataFrame:
    """On a day that the update does not cover, it adds to what is known and takes nothing away."""
    known, is_unplaced = old.facts.uncounted, sent["reason"] == Reason.UNPLACED
    restated, brought = known["day"].isin(covered), known[:0]
    if is_unplaced.any():
        earlier = known[restated & known["reason"].isin(UNDATED)]
        new_days = covered[covered > as_numbers(old.dates)[-1] + old.frequency.days - 1]
        days = new_days if len(new_days) else np.array([min(covered.max(initial=last), last)])
        brought = _placed_by_update(earlier, sent[is_unplaced], days)
    both = pd.concat([known[~restated], sent[~is_unplaced]])
    return uncounted(both.groupby(UNCOUNTED_KEYS, as_index=False)[["cases"]].max(), brought)


def _placed_by_update(earlier: pd.DataFrame, sent: pd.DataFrame, days: Ints) -> pd.DataFrame:
    """Those known in the update's periods stay where they are, and any more are of its `days`."""
    totals = sent.groupby("group")["cases"].sum()
    earlier = earlier.sort_values("day", kind="stable")
    before = earlier.groupby("group")["cases"].cumsum() - earlier["cases"]
    room = totals.reindex(earlier["group"], fill_value=0).to_numpy() - before
    kept = earlier.assign(cases=np.minimum(earlier["cases"], room.clip(lower=0)))
    more = totals.sub(kept.groupby("group")["cases"].sum(), fill_value=0)
    each_day = np.diff(np.floor(np.outer(more, np.linspace(0, 1, len(days) + 1))), axis=1)
    added = pd.DataFrame(
        {
            "group": np.repeat(more.index, len(days)),
            "day": np.tile(days, len(more)),
            "cases": each_day.ravel(),
        }
    ).assign(reason=str(Reason.UNDATED), column="", value="")
    return uncounted(kept[kept["cases"] > 0], added[added["cases"] > 0])
