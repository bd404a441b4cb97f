"""Several rows for one date: parts to add up, or the same count twice."""

import numpy as np

from tocsin.arrays import Ints
from tocsin.reading import vocabulary as words
from tocsin.reading.dates import as_index
from tocsin.reading.journal import Journal
from tocsin.reading.options import ReadOptions
from tocsin.reading.records import Records
from tocsin.reading.table import key_of
from tocsin.wording import counted, listed, quoted

_WIDESPREAD = 0.1  # a column that splits fewer dates than this is a remark, not a breakdown


def settle_repeats(records: Records, options: ReadOptions, journal: Journal) -> Records:
    key = key_of(list(records.groups.values()), records.periods())
    distinct = _distinct(key)
    splitting: list[str] = []
    for name, labels in records.strata.items():
        if distinct == len(key):
            break
        finer = key_of([labels], key)
        if (more := _distinct(finer)) - distinct > (0 if splitting else _WIDESPREAD * distinct):
            key, distinct = finer, more
            splitting.append(name)
            if name in words.MEASURE and name not in options.where:
                kinds = listed([quoted(label) for label in labels.distinct()], 6)
                journal.problem(
                    f"{quoted(name)} holds different measures, which cannot be added up: {kinds}. "
                    "Choose one with a filter."
                )
    if splitting:
        journal.note(f"The counts were summed over {listed(list(map(quoted, splitting)))}.")
    if distinct == len(key):
        return records

    order = np.argsort(key, kind="stable")
    again = np.flatnonzero(np.diff(key[order]) == 0)
    earlier, later = order[again], order[again + 1]
    if options.repeated is None:
        before = dict(zip(later[:100_000].tolist(), earlier.tolist(), strict=False))
        journal.problems(
            records.lines,
            np.array(sorted(before), dtype=np.int64),
            lambda at: (
                f"{as_index(records.days[[at]])[0].date()} is repeated from "
                f"{journal.lines(records.lines[[before[at]]])}. Keep one row, name the column "
                "that tells them apart as the group, or set repeated dates to sum or last."
            ),
        )
    elif options.repeated == "last":
        journal.note(
            f"Replaced by a later row for the same date: {journal.lines(records.lines[earlier])}."
        )
        return records.take(np.setdiff1d(order, earlier))
    else:
        journal.note(f"Added to an earlier row for the same date: {counted(len(later), 'row')}.")
    return records


def _distinct(key: Ints) -> int:
    return int((np.diff(np.sort(key)) != 0).sum()) + 1
