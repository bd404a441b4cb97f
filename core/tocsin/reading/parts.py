"""Which parts of a table's sums had a row in each period, and with what count."""

from dataclasses import replace

import numpy as np
import pandas as pd

from tocsin.arrays import Flags
from tocsin.counts import Counts
from tocsin.counts.batch_sums import last_before
from tocsin.counts.facts import NO_ROW, Parts
from tocsin.reading import vocabulary as words
from tocsin.reading.dates import as_numbers
from tocsin.reading.journal import Journal
from tocsin.reading.marginal_counts import MOST_COLUMNS, Cases
from tocsin.reading.options import ReadOptions
from tocsin.reading.records import TIME_OF_DAY
from tocsin.reading.repeats import SUMMED_OVER
from tocsin.reading.table import as_names

MOST_CELLS = 4_000_000  # parts × periods; past it, only the latest periods are kept
_FEWEST_PERIODS = 30  # that are worth keeping of a longer file
_FEWEST_ROWS = 3  # of the mean part; with fewer, its labels may be those of people


def parts_of(
    cases: Cases, counts: Counts, options: ReadOptions, journal: Journal
) -> tuple[Parts, ...]:
    """With dates of report there are none, since a part that has no row yet may only be late."""
    records, found = cases.records, []
    names = [
        name
        for name in journal.reading.settled.get(SUMMED_OVER, ())
        if name in records.strata and name != TIME_OF_DAY and name not in words.PERSONAL
    ]
    for name in [] if records.reports else names[:MOST_COLUMNS]:
        labels, groups = as_names([records.strata[name]]), counts.groups or ("",)
        part, keys = pd.factorize(cases.group.astype(np.int64) * len(labels.values) + labels.codes)
        periods = min(MOST_CELLS // len(keys), len(counts.dates))
        too_few = not journal.earlier and len(part) < _FEWEST_ROWS * len(keys)
        if too_few or periods < min(_FEWEST_PERIODS, len(counts.dates)):
            continue
        period = cases.period - (len(counts.dates) - periods)
        cell, size = (part * periods + period)[period >= 0], len(keys) * periods
        sums = np.bincount(cell, np.nan_to_num(records.counts[period >= 0]), size)
        cells = np.where(np.bincount(cell, minlength=size), sums.clip(0, 2**31 - 1), NO_ROW)
        parts = Parts(
            name,
            tuple(groups[key] for key in (keys // len(labels.values)).tolist()),
            tuple(labels.values[key] for key in (keys % len(labels.values)).tolist()),
            as_numbers(counts.dates)[-periods:],
            counts.frequency,
            cells.astype(np.int32).reshape(len(keys), periods),
        )
        # A part whose count is withheld has reported, but what the sum holds is not known.
        withheld = np.bincount(cell, np.isnan(records.counts[period >= 0]), size) > 0
        parts.counts[parts.any_in_group(withheld.reshape(len(keys), periods))] = NO_ROW
        found.append(parts if options.cumulative else parts.without_ones())
    return tuple(found)


def differenced_parts(counts: Counts) -> tuple[tuple[Parts, ...], Flags]:
    """The rises of parts that are running totals; and the counts whose parts have just changed."""
    groups, days = pd.Index(counts.groups or [""]), as_numbers(counts.dates)
    unlike, found = np.zeros((len(groups), len(days)), dtype=bool), []
    for parts in counts.facts.parts:
        present = parts.counts != NO_ROW
        recorded = parts.any_in_group(present)
        before = last_before(recorded)
        earlier = np.take_along_axis(parts.counts, before, axis=1)
        comparable = recorded & (before >= 0)
        # A part that comes with its first case, or goes with none, takes nothing from the rise.
        changed = (present != (earlier != NO_ROW)) & (np.maximum(parts.counts, earlier) > 1)
        changed = parts.any_in_group(changed & comparable)
        rows, columns = np.nonzero(changed)
        own = groups.get_indexer(pd.Index(parts.groups))
        unlike[own[rows], np.searchsorted(days, parts.days[columns])] = True
        rises = np.where(present & comparable, (parts.counts - earlier.clip(0)).clip(0), NO_ROW)
        rises[present & changed & (earlier == NO_ROW)] = 0  # back again, with all its cases so far
        found.append(replace(parts, counts=rises.astype(np.int32)).without_ones())
    return tuple(found), unlike
