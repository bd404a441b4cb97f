"""A date's reports hold its new cases, or all of them so far. Either way, the new ones are kept."""

from dataclasses import replace

import numpy as np

from tocsin.arrays import Floats, Ints
from tocsin.errors import InputError
from tocsin.notes import Note, Remedy
from tocsin.reading.dates import NO_DATE
from tocsin.reading.journal import Journal
from tocsin.reading.options import ReadOptions
from tocsin.reading.records import Records
from tocsin.reading.repeats import series_and_period
from tocsin.reading.values import POPULATION

SO_FAR = "totals so far"  # what a file settles; None until some date has a second report
SPARSE = "zeros left out"

_FEWEST_PAIRS = 5
_FALLS_OF_NEW, _FALLS_OF_TOTALS = 0.2, 0.1  # of the counts: the least, and the most
_CHANCE_FALLS = 0.2  # in squared standard errors; counts of different cases give 0.5 or more
_LAST_RISE = 1 / 3  # of a total that has levelled off


def as_increments(records: Records, options: ReadOptions, journal: Journal) -> Records:
    assert records.reports is not None
    to_come = np.isnan(records.counts) & (records.reports.days > records.reports.span[1])
    if to_come.any():
        return as_increments(records.take(~to_come), options, journal)
    cells, days, counts = series_and_period(records), records.reports.days, records.counts.copy()
    so_far = options.repeated == "last" if options.repeated else journal.earlier.get(SO_FAR)
    if so_far is None and (so_far := are_totals(cells, days, counts)) is not None:
        journal.note(_decision(so_far))
    journal.understood(settled={**journal.reading.settled, SO_FAR: so_far})
    journal.settle(SPARSE, so_far is False or bool((counts == 1).any() and (counts != 0).all()))

    order = np.lexsort((days, cells))
    measures = dict(records.measures)
    if POPULATION in measures:  # or the parts of a population would be added once for each report
        people = measures[POPULATION] = measures[POPULATION].copy()
        given = order[~np.isnan(people[order])]
        people[given[:-1][np.diff(cells[given]) == 0]] = np.nan
    if not so_far:
        return replace(records, measures=measures)
    journal.problems(
        records.lines,
        np.flatnonzero(days == NO_DATE),
        lambda _: "there is a total so far but no date of report. Add it, or delete the row.",
    )
    known = order[~np.isnan(counts[order])]
    counts[known] = steps_of(cells[known], counts[known])
    # An unknown total changes nothing, if another report gives one.
    needed = ~np.isnan(counts) | ~np.isin(cells, cells[known])
    return replace(records, counts=counts, measures=measures).take(needed)


def steps_of(cells: Ints, totals: Floats) -> Floats:
    """Both are in order of cell, and then of report."""
    first = np.diff(cells, prepend=-1) != 0
    return np.where(first, totals, np.diff(totals, prepend=0))


def are_totals(cells: Ints, days: Ints, counts: Floats) -> bool | None:
    """New cases dwindle and vary by chance. Totals hardly fall, and level off."""
    order = np.lexsort((days, cells))
    order = order[(~np.isnan(counts) & (days != NO_DATE))[order]]
    cells, counts, rank = (
        cells[order],
        counts[order],
        np.unique(days, return_inverse=True)[1][order],
    )
    pairs = np.flatnonzero((np.diff(cells) == 0) & (np.diff(rank) > 0))
    if not len(pairs):
        return None
    if (counts < 0).mean() > 0.01:
        return False
    # Where zeros are left out, a one cannot be seen to fall.
    telling = pairs[counts[pairs] >= (1 if (counts == 0).mean() > 0.02 else 2)]
    before, after = counts[telling], counts[telling + 1].clip(0)
    falls = (before - after).clip(0)
    if falls.sum() > _FALLS_OF_NEW * before.sum() and np.count_nonzero(falls) > 1:
        return False
    if len(telling) >= _FEWEST_PAIRS and falls.sum() <= _FALLS_OF_TOTALS * before.sum():
        last = np.diff(cells[telling], append=-1) != 0
        level = np.median(1 - before[last] / after[last].clip(1)) <= _LAST_RISE
        if level and np.mean(falls**2 / (before + after)) < _CHANCE_FALLS:
            return True
    # Totals that are left out of some reports are given only when they have changed.
    skipping, no_rise = rank[pairs + 1] - rank[pairs] > 1, counts[pairs] >= counts[pairs + 1]
    if (skipping.mean() > 0.2 and no_rise.mean() > 0.2) or (counts < 0).any():
        return False
    raise InputError(
        "Some dates have several reports, and their counts may be new cases or totals so far. "
        "Set repeated dates to sum if each report holds new cases alone, or to last if it holds "
        "all of its date's cases so far."
    )


def _decision(so_far: bool) -> Note:
    if so_far:
        text = (
            "A date's counts hardly ever fall from report to report, so each is its total so far."
        )
        return Note(text, remedy=Remedy("Add them up instead", {"repeated": "sum"}))
    text = "A date's counts do not build up from report to report, so they were added as new cases."
    return Note(text, remedy=Remedy("Take them as totals so far", {"repeated": "last"}))
