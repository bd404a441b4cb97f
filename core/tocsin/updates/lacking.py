"""An update that lacks a part of its sums must not lower the counts that had it."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd

from tocsin.counts import Counts
from tocsin.counts.batch_sums import last_before
from tocsin.counts.facts import BLANK, NO_ROW
from tocsin.counts.margins import OTHER
from tocsin.notes import warning
from tocsin.reading.dates import as_numbers
from tocsin.updates.merged_facts import earlier_parts, keys_of, laid
from tocsin.updates.merged_margins import moved
from tocsin.updates.merging import names_of, rebuilt, spread
from tocsin.wholeness import Wholeness
from tocsin.wholeness.absences import part_names
from tocsin.wholeness.doubt import as_number
from tocsin.wholeness.filtered import Rival
from tocsin.wording import counted, date_range, listed, quoted

_FEWEST_LOST = 5  # cases; fewer may have been struck out


def without_short_sums(old: Counts, new: Counts, placed: Counts) -> tuple[Counts, list[str]]:
    """`placed` without the counts that are lower for want of a part's row; and notes on them."""
    groups, days, grids = names_of(placed), as_numbers(placed.dates), placed.grids()
    counts, notes = grids["count"].copy(), list[str]()
    lower = counts < spread(old, groups, placed.dates)["count"]
    for sent in new.facts.parts if lower.any() else ():
        if (known := earlier_parts(old, sent.column)) is None:
            continue
        # Nothing is recorded of a lone case, so the period before it shows who reports.
        recorded = known.any_in_group(known.counts != NO_ROW)
        source = np.where(recorded, np.arange(len(known.days)), last_before(recorded).clip(0))
        keys = list(dict.fromkeys([*keys_of(known), *keys_of(sent)]))
        owners, values = zip(*keys, strict=True)
        filled = replace(known, counts=np.take_along_axis(known.counts, source, axis=1))
        before, after = laid(filled, keys, days), laid(sent, keys, days)
        both = replace(known, groups=owners, values=values)
        rows = pd.Index(groups).get_indexer(pd.Index(owners))
        writes_zeros = (known.counts == 0).any() and not old.facts.absent_is_zero
        gone = (before != NO_ROW) & (after == NO_ROW) & lower[rows] & (rows >= 0)[:, None]
        gone &= both.any_in_group(after != NO_ROW) | (counts[rows] == 1)
        if not writes_zeros:  # a small count may have been corrected to none
            gone &= ((before * gone).sum(axis=1) >= _FEWEST_LOST)[:, None]
        came = (laid(known, keys, known.days) == NO_ROW).all(axis=1)[:, None] & (after > 0)
        heirs, lost = both.by_group(after * came), both.by_group(before * gone)
        gone &= (2 * heirs <= lost)[both.group_codes]  # or else it was renamed
        parts, periods = np.nonzero(gone)
        if len(parts):
            counts[rows[parts], periods] = np.nan
            names = list(dict.fromkeys(quoted(values[part]) for part in parts.tolist()))
            dates = placed.dates[[periods.min(), periods.max()]].date
            text = (
                f"The file lacks the rows of {listed(names, 5)} in {quoted(sent.column)} for "
                f"{date_range(dates[0], old.frequency.last_day(dates[1]))}, so the whole counts "
                "known for then were kept. To change them, send all rows, with any zeros."
            )
            notes.append(warning(text))
    if not notes:
        return placed, []
    return rebuilt(placed, groups, placed.dates, grids | {"count": counts}), notes


def lost_values(old: Counts, merged: Counts) -> Iterator[str]:
    """Reasons to hold an update that takes away all of a value's cases in the periods it lowers."""
    groups = names_of(old)
    was, now = old.grids()["count"], spread(merged, groups, old.dates)["count"]
    if not (lower := now < was).any():
        return
    recorded = {parts.column for parts in merged.facts.parts}
    for earlier, later in zip(old.margins, merged.margins, strict=True):
        after = moved(later, merged, groups, old.dates)
        cells = lower.any(axis=0, keepdims=True) if earlier.of_total else lower
        totals = np.nansum(now, axis=0, keepdims=True) if earlier.of_total else now
        cells = (cells & (after.any(axis=1) | (totals <= 1)))[:, None]  # the rest are not described
        had, has = ((cube * cells).sum(axis=(0, 2)) for cube in (earlier.counts, after))
        fall = had.sum() - has.sum()
        gone = [
            at
            for at in np.flatnonzero((has == 0) & (had >= _FEWEST_LOST) & (had <= 2 * fall))
            if earlier.values[at] not in (OTHER, BLANK)
        ]
        if gone and has.any() and earlier.column not in recorded:
            names = listed([quoted(earlier.values[at]) for at in gone], 5)
            dates = old.dates[np.flatnonzero(cells.any(axis=(0, 1)))].date
            yield (
                f"It has no case of {names} in {quoted(earlier.column)} for "
                f"{date_range(dates[0], old.frequency.last_day(dates[-1]))}, when "
                f"{counted(int(had[gone].sum()), 'case')} are known. A part may be missing from it."
            )


def on_wholeness(counts: Counts, first: date) -> list[str]:
    """Notes for an update from that day on. They name even what is too small to be a doubt."""
    if (wholeness := Wholeness.of(counts)) is None:
        return []
    notes = [doubt.detail for doubt in wholeness.doubts(counts.end)]
    for absences in wholeness.absences:
        periods = absences.periods
        missing = [
            each
            for each in absences.found
            if periods.days[each.periods[-1]] >= as_number(first)
            and each.periods[-1] - each.first < periods.frequency.per_year
            and not any(quoted(each.value) in note for note in notes)
        ]
        if missing:
            last = periods.name(max(int(each.periods[-1]) for each in missing))
            notes.append(
                f"In {quoted(absences.column)}, rows of {listed(part_names(missing), 5)} are "
                f"missing, last for {last}, so those counts are not whole. Send those dates "
                "again with all their rows."
            )
    for each in wholeness.uncounted:
        if not (isinstance(each, Rival) and each.is_alike):
            continue
        is_new = each.first >= each.periods.through(as_number(first)) - 1
        if is_new and not any(quoted(each.value) in note for note in notes):
            notes.append(
                f"The filter on {quoted(each.column)} left out {quoted(each.value)}, which is new "
                "and resembles its value. If it means the same, write it as before."
            )
    return list(map(warning, notes))
