"""Counts by period and value, for each describing column on its own, within fixed bounds."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any

import numpy as np
import pandas as pd

from tocsin.arrays import Flags, Floats, Ints
from tocsin.counts import Counts
from tocsin.counts.batch_sums import last_before
from tocsin.counts.margins import OTHER, Cube, Margin
from tocsin.notes import routine, warning
from tocsin.reading import vocabulary as words
from tocsin.reading.descriptors import AGE_BANDS, KEPT, Descriptor
from tocsin.reading.filters import bounds_of
from tocsin.reading.journal import Journal
from tocsin.reading.records import Records
from tocsin.reading.table import Codes
from tocsin.wording import listed, quoted

MOST_COLUMNS = 6
MOST_VALUES = 60
FEWEST_CASES = 10  # in the file, for a value to be named
MOST_CELLS = 2_000_000  # groups × values × periods; past it, only the total is described
OUTSIDE_TOTAL = "outside the total"  # the groups that a saved monitor does not add up

_MOST_ALONE = 0.05  # of the cases may be the only one of their group and period
_MOST_TRIED = 20  # columns
_BATCH = 500_000  # records, so that the memory in use does not grow


@dataclass(frozen=True, eq=False)
class Cases:
    """Records, each with its group and its period."""

    records: Records
    group: Codes
    period: Ints

    def by_value(self, column: Descriptor) -> dict[str, float]:
        labels, found = column.cells.values, dict.fromkeys(column.cells.values, 0.0)
        sums = np.zeros(len(labels))
        for _, codes, counts in self._batches(column):
            sums += np.bincount(codes, counts, len(labels))
        for label, count in zip(labels, sums.tolist(), strict=True):
            found[label] += count
        return found

    def cube(self, column: Descriptor, values: list[str], series: Ints, periods: int) -> Cube:
        """`values` end with `OTHER`. `series` says in which each group is counted; −1 is none."""
        places = {value: at for at, value in enumerate(values)}
        place = np.array([places.get(label, len(values) - 1) for label in column.cells.values])
        sums = np.zeros((max(series.max(), 0) + 1) * len(values) * periods)
        for rows, codes, counts in self._batches(column):
            own = series[self.group[rows]]
            cell = (own.clip(0) * len(values) + place[codes]) * periods + self.period[rows]
            sums += np.bincount(cell, counts * (own >= 0), len(sums))
        whole = sums.clip(0, np.iinfo(np.int32).max).astype(np.int32)
        return whole.reshape(-1, len(values), periods)

    def _batches(self, column: Descriptor) -> Iterator[tuple[slice, Codes, Floats]]:
        for first in range(0, len(self.period), _BATCH):
            rows = slice(first, first + _BATCH)
            codes = column.cells.codes[self.records.rows[rows]]
            yield rows, codes, np.nan_to_num(self.records.counts[rows])


Described = tuple[Descriptor, Cases]


def margins_of(
    columns: Iterable[Described], counts: Counts, journal: Journal
) -> tuple[Margin, ...]:
    grid, apart = counts.grids()["count"], journal.earlier.get(OUTSIDE_TOTAL, counts.apart)
    added = ~pd.Index(counts.groups or [""]).isin(apart)
    # An update need not have every group.
    total = (np.nansum if journal.earlier else np.sum)(grid, axis=0, where=added[:, None])
    in_total = np.where(added, 0, -1)
    if journal.earlier:
        kept, chosen = journal.earlier.get(KEPT), list(columns)
    else:
        useful = _useful(islice(columns, _MOST_TRIED), in_total, total)
        found = dict(islice(useful, MOST_COLUMNS))
        kept, chosen = _settle(found, grid, journal), list(found)
    if not kept:
        return ()
    of_total = bool(counts.groups) and not kept["by_group"]
    series, totals = (in_total, total[None]) if of_total else (np.arange(len(grid)), grid)
    margins = []
    for column, cases in chosen:
        values = kept["columns"][column.name]["values"]
        cube = cases.cube(column, values, series, len(total))
        margin = Margin(column.name, tuple(values), cube, of_total)
        adds = journal.earlier and counts.arrivals  # one report need not be its period's only case
        margins.append(margin if adds else margin.agreeing(without_ones(totals), cube))
    if journal.earlier:
        _check_update(margins, list(kept["columns"]), journal)
    return tuple(margins)


def without_ones(totals: Floats) -> Floats:
    """The values of a period's only case would be that person's record."""
    return np.where(totals == 1, np.nan, totals)


def _useful(
    columns: Iterable[Described], in_total: Ints, total: Floats
) -> Iterator[tuple[Described, list[str]]]:
    """Those with a few common values, which add up to the total and do not follow the date."""
    seen = set()  # a place's code splits the cases as its name does
    for column, cases in columns:
        found = cases.by_value(column)
        common = [value for value in found if found[value] >= FEWEST_CASES and value != OTHER]
        common = sorted(common, key=lambda value: (-found[value], value))[:MOST_VALUES]
        if len(common) < 2 or 2 * sum(found[value] for value in common) < sum(found.values()):
            continue
        if column.in_bands:  # a band with no case so far may have them in an update
            common = [*AGE_BANDS, words.as_label("")]
        elif column.name in words.AGE:
            common.sort(key=_youngest)
        values = [*common, OTHER]
        (counts,) = cases.cube(column, values, in_total, len(total))
        adds_up = 2 * total[counts.sum(axis=0) == total].sum() >= np.nansum(total)
        split = frozenset(row.tobytes() for row in counts)
        if adds_up and split not in seen and not _follows_the_date(counts):
            seen.add(split)
            yield (column, cases), values


def _youngest(band: str) -> float:
    text = words.folded(band)
    if bounds := bounds_of(text, alone=True):
        return bounds[0]
    numbers = [int(word) for word in words.words(text) if word.isdecimal()]
    if not numbers:
        return np.inf
    return -np.inf if text.startswith(("under", "less", "menor", "unter", "<")) else numbers[0]


def _follows_the_date(counts: Cube) -> bool:
    """As a weekday does: two cases of one period hardly ever differ in it, though others do."""

    def unlike_pairs(cells: Floats) -> float:
        sizes = cells.sum(axis=0)
        pairs = (sizes * (sizes - 1)).sum()
        return float((sizes**2 - (cells**2).sum(axis=0)).sum() / max(pairs, 1))

    cells = counts.astype(np.float64)
    return unlike_pairs(cells) <= 0.1 * unlike_pairs(cells.sum(axis=1, keepdims=True))


def _settle(
    found: dict[Described, list[str]], grid: Floats, journal: Journal
) -> dict[str, Any] | None:
    if not (useful := [(column, values) for (column, _), values in found.items()]):
        return None
    small = grid.size * sum(len(values) for _, values in useful) <= MOST_CELLS
    by_group = bool(small and (grid == 1).sum() <= _MOST_ALONE * np.nansum(grid))
    names = [quoted(each.name) + " (in bands of years)" * each.in_bands for each, _ in useful]
    whose = " They are of the total, and not of each group." * (len(grid) > 1 and not by_group)
    alone = ", each on its own," * (len(useful) > 1)
    journal.note(
        routine(
            f"Counts by {listed(names)} were kept{alone} to show what carries an excess.{whose}"
        )
    )
    columns = {each.name: {"values": values, "in_bands": each.in_bands} for each, values in useful}
    return journal.settle(KEPT, {"by_group": by_group, "columns": columns})


def _check_update(margins: list[Margin], names: list[str], journal: Journal) -> None:
    present = {margin.column for margin in margins}
    if missing := [quoted(name) for name in names if name not in present]:
        journal.note(f"The file lacks {listed(missing)}, so its cases are not counted by that.")
    for margin in margins:
        unnamed = int(margin.counts[:, -1].sum())
        if unnamed >= FEWEST_CASES and unnamed > 0.7 * margin.counts.sum():
            text = (
                f"Most values of {quoted(margin.column)} are not among those of the saved file, so "
                f"they are counted as {OTHER}. Check that they are spelt as they were."
            )
            journal.note(warning(text))


def differenced_margins(counts: Counts) -> Counts:
    """`counts` have been differenced, and their margins are still running totals."""
    margins = []
    for each in counts.margins:
        before = last_before(each.counts.sum(axis=1, keepdims=True) > 0)
        earlier = np.take_along_axis(each.counts, before, axis=2) * (before >= 0)
        margins.append(
            each.agreeing(without_ones(counts.described_by(each)), each.counts - earlier)
        )
    return replace(counts, margins=tuple(margins))


def summed_margins(margins: Iterable[Margin], starts: Ints, kept: Flags) -> tuple[Margin, ...]:
    """Over the days from each of `starts` to the next."""
    return tuple(
        replace(each, counts=np.add.reduceat(each.counts, starts, 2, np.int32)[:, :, kept])
        for each in margins
    )
