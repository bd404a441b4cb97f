"""Records onto a calendar: a count for every group and period."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from tocsin.arrays import Flags, Floats, Ints
from tocsin.counts import Counts
from tocsin.counts.facts import Facts, uncounted
from tocsin.counts.periods import Frequency
from tocsin.errors import InputError
from tocsin.notes import warning
from tocsin.reading import limits
from tocsin.reading.arriving import arrivals_of, until_last_report, without_overdrawn
from tocsin.reading.dates import as_numbers
from tocsin.reading.descriptors import Descriptor
from tocsin.reading.increments import SPARSE
from tocsin.reading.journal import Journal
from tocsin.reading.marginal_counts import Cases, margins_of
from tocsin.reading.options import ReadOptions
from tocsin.reading.parts import parts_of
from tocsin.reading.records import Records
from tocsin.reading.spacing import calendar_of
from tocsin.reading.strays import unlisted_periods
from tocsin.reading.table import Coded, as_names
from tocsin.reading.totals import rows_apart
from tocsin.reading.values import LATITUDE, LONGITUDE, POPULATION, never_zero
from tocsin.wording import counted

ABSENT = "\0absent"


def tally(
    records: Records,
    columns: Iterable[Descriptor],
    parts: Mapping[str, Records],
    options: ReadOptions,
    journal: Journal,
) -> Counts:
    """`columns` describe the records; or their `parts`, where a column's total alone is counted."""
    frequency, calendar, period = calendar_of(records, journal)
    groups = _groups(records)
    arrivals = None
    if records.reports:
        periods = as_numbers(calendar)[period]
        arrivals = arrivals_of(records, groups.codes.astype(np.int64), periods, journal)
        if not journal.earlier and _meaning_of_no_row(options, journal) == "zero":
            calendar = until_last_report(calendar, frequency, arrivals, journal)
    size = len(groups.values) * len(calendar)
    limits.require(len(groups.values), limits.GROUPS, "groups", "Group by a coarser column.")
    limits.require(size, limits.SERIES_CELLS, "groups × periods", "Use fewer groups or years.")
    cell = groups.codes.astype(np.int64) * len(calendar) + period

    def total(values: Floats | None, size: int = size, cell: Ints = cell) -> Floats:
        return np.bincount(cell, values, size).astype(np.float64).reshape(len(groups.values), -1)

    rows, counts = total(None), total(records.counts)
    _check_sums(np.isnan(counts) & (total(~np.isnan(records.counts) * 1.0) > 0), rows > 0, journal)
    grids, places = {"count": counts}, {}
    if journal.earlier:  # what no row means depends on the counts so far
        counts[rows == 0], grids[ABSENT] = np.nan, (rows == 0).astype(np.float64)
    else:
        _fill_absent(counts, rows, records, frequency, options, journal)
        if arrivals:
            arrivals = without_overdrawn(counts, calendar, arrivals, options, journal)
    facts = Facts(uncounted=uncounted(*journal.uncounted), absent_is_zero=options.absent == "zero")
    if journal.reading.layout == "cases" and not (options.absent or (journal.earlier and arrivals)):
        unlisted = unlisted_periods(records, period, calendar, frequency, facts, journal)
        counts[:, unlisted] = np.nan
        if journal.earlier:
            grids[ABSENT][:, unlisted] = 0
    for name, values in records.measures.items():
        known, where = ~np.isnan(values), (len(groups.values), groups.codes.astype(np.int64))
        across = where if name in (LATITUDE, LONGITUDE) else (size, cell)
        seen = total(known.astype(np.float64), *across)
        mean = total(np.where(known, values, 0), *across) / np.where(seen > 0, seen, np.nan)
        if name in (LATITUDE, LONGITUDE):
            places[name] = mean[:, 0]
        elif name == POPULATION and not np.allclose(values[known], mean.ravel()[cell[known]]):
            # Each row has its own part of the population, so only a full set of rows adds up.
            grids[name] = np.where(seen == seen.max(axis=1, keepdims=True), mean * seen, np.nan)
        else:
            grids[name] = mean
    apart = tuple(groups.take(rows_apart(records)).distinct())
    result = Counts.from_grids(calendar, frequency, groups.values, grids)
    cases = Cases(records, groups.codes, period)
    facts = replace(facts, parts=parts_of(cases, result, options, journal))
    result = replace(result, apart=apart, arrivals=arrivals, facts=facts)
    others = {name: _placed_like(own, cases, groups) for name, own in parts.items()}
    described = ((column, others.get(column.name, cases)) for column in columns)
    result = replace(result, margins=margins_of(described, result, journal))
    if len(places) < 2:
        return result
    points = zip(groups.values, places[LATITUDE].tolist(), places[LONGITUDE].tolist(), strict=True)
    on_earth = {name: (y, x) for name, y, x in points if abs(y) <= 90 and abs(x) <= 360}
    return replace(result, coordinates=on_earth)


def _placed_like(records: Records, counted: Cases, groups: Coded) -> Cases:
    """Those of other records that have a group and a day among the counted ones."""
    days, first = np.unique(counted.records.days, return_index=True)
    own, day = _groups(records), pd.Index(days).get_indexer(pd.Index(records.days))
    group = pd.Index(groups.values).get_indexer(pd.Index(own.values)).astype(np.int32)[own.codes]
    kept = (day >= 0) & (group >= 0)
    return Cases(records.take(kept), group[kept], counted.period[first][day[kept]])


def _check_sums(spoilt: Flags, present: Flags, journal: Journal) -> None:
    """One part that is always blank would leave nothing to monitor."""
    if 2 * spoilt.sum() > present.sum():
        text = (
            f"{spoilt.sum():,} of {present.sum():,} sums are unknown, since one of their rows "
            "is. Group or filter by the column that splits them, or set blank counts to zero."
        )
        if spoilt.sum() == present.sum() > 9:
            raise InputError(text)
        journal.note(warning(text))


def _groups(records: Records) -> Coded:
    if not records.groups:
        return Coded(np.zeros(len(records.days), dtype=np.int32), [""])
    return as_names(list(records.groups.values()))


def _meaning_of_no_row(options: ReadOptions, journal: Journal) -> str:
    sparse = journal.reading.layout == "cases" or journal.reading.settled.get(SPARSE)
    return options.absent or ("zero" if sparse else "unknown")


def _fill_absent(
    counts: Floats,
    rows: Floats,
    records: Records,
    frequency: Frequency,
    options: ReadOptions,
    journal: Journal,
) -> None:
    is_list = journal.reading.layout == "cases"
    in_file = rows.any(axis=0)
    whole = _meaning_of_no_row(options, journal)
    part = (
        "zero" if not (options.absent or records.reports) and never_zero(records.counts) else whole
    )
    is_running = options.cumulative and not is_list
    if is_running:  # a total that is missing has not gone back to zero
        whole = part = "unknown"
    journal.settle("absent", whole)
    journal.settle("lacking", part)
    if missing := int((~in_file).sum()):
        counts[:, ~in_file] = 0 if whole == "zero" else np.nan
        hint = " If the file leaves zeros out, set absent rows to zero."
        may_be_zeros = whole == "unknown" and not (options.absent or is_running)
        journal.note(
            f"Taken as {whole}: {counted(missing, frequency.unit)} with no row."
            + (hint if may_be_zeros and never_zero(records.counts) else "")
        )
    if (lacking := (rows == 0) & in_file).any():
        counts[lacking] = 0 if part == "zero" else np.nan
        if not is_list:
            cases = counted(int(lacking.sum()), frequency.unit)
            journal.note(f"Taken as {part}: {cases} on which a group has no row, and others do.")
    short = (rows > 0) & (rows < rows.max(axis=1, keepdims=True))
    if short.any() and part == "unknown" and not (is_list or options.repeated or records.reports):
        if options.absent == "unknown":
            counts[short] = np.nan
        journal.note(
            f"Some of the rows to add up are absent in {counted(int(short.sum()), 'sum')}. "
            + (
                "They are unknown."
                if options.absent == "unknown"
                else "They were added up as they are; set absent rows to unknown to leave them out."
            )
        )
