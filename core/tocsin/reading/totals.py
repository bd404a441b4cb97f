"""Rows and columns that add up others, and must not be counted twice."""

from collections.abc import Collection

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
    earlier, found = journal.earlier.get("totals"), {}
    for name in [*records.groups, *records.strata]:
        labels = (records.groups | records.strata)[name]
        if name == TIME_OF_DAY:
            continue
        if earlier is None:
            totals, alone = _find_totals(records, name, journal.earlier.get("groups", ()))
            parts = [each for each in labels.distinct() if words.is_total(each)]
            found[name] = [totals, alone, [each for each in parts if each not in totals]]
        else:
            totals, alone, parts = earlier.get(name, ([], False, []))
            present = labels.distinct()
            alone = alone and totals[0] in present
            new = [each for each in present if words.is_total(each) and each not in parts]
            totals = [each for each in dict.fromkeys([*totals, *new]) if each in present]
        if alone:
            journal.note(
                f"In {quoted(name)}, {quoted(totals[0])} is the total of the others, "
                "so it alone was used."
            )
            records = records.take(labels.test(totals[0].__eq__))
        elif totals:
            shown = listed(list(map(quoted, totals)), 6)
            journal.note(f"Left out as totals of other rows or columns: {shown}.")
            records = records.take(~labels.test(set(totals).__contains__))
    journal.settle("totals", found)
    return records


def _find_totals(records: Records, name: str, groups: Collection[str]) -> tuple[list[str], bool]:
    """The labels, and whether the first is to be used alone. None is one of `groups`."""
    labels = (records.groups | records.strata)[name]
    used, period = labels.used(), records.periods()
    periods = int(period.max()) + 1
    if len(used) < 2 or len(used) * periods > limits.SERIES_CELLS:
        return [], False
    sums = _by_label(labels, used, period, np.nan_to_num(records.counts))
    hidden = np.bincount(period, np.isnan(records.counts))
    names = [labels.values[code] for code in used.tolist()]
    grand = _grand_totals(names, sums, hidden)
    rest = np.flatnonzero(~grand)
    partial = rest[_subtotals([names[at] for at in rest.tolist()], sums[rest])]
    places = np.append(np.flatnonzero(grand), partial).tolist()
    if not (places := [at for at in places if words.as_label(names[at]) not in groups]):
        return [], False
    rows = labels.codes == used[places[0]]
    complete = len(np.unique(period[rows & ~np.isnan(records.counts)])) == periods
    alone = name in records.strata and grand.any() and complete and _covers_groups(records, rows)
    return [names[at] for at in places], bool(alone)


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
