"""Rows and columns that add up others, and must not be counted twice."""

import numpy as np

from tocsin.arrays import Flags, Floats, Ints
from tocsin.reading import limits
from tocsin.reading import vocabulary as words
from tocsin.reading.journal import Journal
from tocsin.reading.records import TIME_OF_DAY, Records
from tocsin.reading.table import Coded
from tocsin.wording import listed, quoted

_AGREEING = 0.9  # of the periods with cases
_UNLISTED = 0.05  # a total may also hold this share of cases of no listed group
_HIDDEN = 9  # and this many for each suppressed count
_FEWEST_PERIODS = 3
_FEWEST_CASES = 20


def without_totals(records: Records, journal: Journal) -> Records:
    """Groups lose their totals. A column that is summed over keeps only its total, if complete."""
    for name in [*records.groups, *records.strata]:
        labels = (records.groups | records.strata)[name]
        used = labels.used()
        if len(used) < 2 or name == TIME_OF_DAY:
            continue
        period = records.periods()
        periods = int(period.max()) + 1
        if len(used) * periods > limits.SERIES_CELLS:
            continue
        sums = _by_label(labels, used, period, np.nan_to_num(records.counts))
        hidden = np.bincount(period, np.isnan(records.counts))
        names = [labels.values[code] for code in used.tolist()]
        grand = _grand_totals(names, sums, hidden)
        rest = np.flatnonzero(~grand)
        partial = rest[_subtotals([names[at] for at in rest.tolist()], sums[rest])]
        totals = np.append(np.flatnonzero(grand), partial)
        if not len(totals):
            continue
        rows = labels.codes == used[totals[0]]
        complete = len(np.unique(period[rows & ~np.isnan(records.counts)])) == periods
        if name in records.strata and grand.any() and complete and _covers_groups(records, rows):
            journal.note(
                f"In {quoted(name)}, {quoted(names[totals[0]])} is the total of the others, "
                "so it alone was used."
            )
        else:
            rows = ~np.isin(labels.codes, used[totals])
            shown = listed([quoted(names[at]) for at in totals.tolist()], 6)
            journal.note(f"Left out as totals of other rows or columns: {shown}.")
        records = records.take(rows)
    return records


def _covers_groups(records: Records, rows: Flags) -> bool:
    others = records.groups.values()
    return all(len(labels.take(rows).used()) == len(labels.used()) for labels in others)


def _by_label(labels: Coded, used: Ints, period: Ints, counts: Floats) -> Floats:
    periods = int(period.max()) + 1
    cell = np.searchsorted(used, labels.codes) * periods + period
    return np.bincount(cell, counts, len(used) * periods).reshape(-1, periods).astype(np.float64)


def _grand_totals(names: list[str], sums: Floats, hidden: Floats | Ints) -> Flags:
    """By name, if it is also the largest; or by being the sum of all the others."""
    sizes = sums.sum(axis=1)
    named = np.array([words.is_total(name) for name in names])
    if named.any() and not named.all():
        found: Flags = named & (sizes >= 0.5 * sizes[~named].max())
        if found.any():
            return found
    found, top = np.zeros(len(names), dtype=bool), int(sizes.argmax())
    gap = 2 * sums[top] - sums.sum(axis=0)
    room = _UNLISTED * sums[top] + _HIDDEN * hidden if len(names) > 2 else 0
    live = sums.sum(axis=0) > 0
    # Suppression must not explain everything: most of the total has to be seen in its parts.
    seen = gap.sum() <= 0.3 * sizes[top] and sizes[top] >= _FEWEST_CASES
    if live.sum() >= _FEWEST_PERIODS and seen and np.ptp(sums[top]) > 0:
        found[top] = ((gap >= 0) & (gap <= room))[live].mean() >= (
            _AGREEING if len(names) > 2 else 1
        )
    return found


def _subtotals(names: list[str], sums: Floats) -> Flags:
    """Labels that in every period equal a run of those just after them, or just before."""
    found = np.array([words.is_subtotal(name) for name in names], dtype=bool)
    for step in (1, -1):
        order = np.flatnonzero(~found)[::step]
        sizes = sums[order].sum(axis=1)
        running = np.cumsum(sizes)
        ends = np.searchsorted(running, running + sizes)
        for at in np.flatnonzero((ends < len(order)) & (sizes >= _FEWEST_CASES)).tolist():
            parts, label = order[at + 1 : ends[at] + 1], names[order[at]]
            if running[ends[at]] != running[at] + sizes[at] or found[parts].any():
                continue
            marked = words.mentions_total(label) or names[parts[0]].startswith("..")
            if (len(parts) > 1 and np.ptp(sums[order[at]]) > 0) or marked:
                found[order[at]] = (sums[parts].sum(axis=0) == sums[order[at]]).all()
    return np.zeros_like(found) if found.all() else found
