"""The ways in which one monitored series splits up: by its groups, and by the file's margins."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import sparse

from tocsin.arrays import Floats, Ints
from tocsin.counts import Counts
from tocsin.counts.margins import OTHER
from tocsin.errors import InputError
from tocsin.regions.matrix import Matrix
from tocsin.wording import listed, quoted

UNNAMED_COLUMN = "group"


@dataclass(frozen=True, eq=False)
class Split:
    column: str
    values: list[str]
    counts: Floats  # a row a value, and a column a period


def splits_of(counts: Counts, periods: pd.DataFrame) -> tuple[list[Split], list[str]]:
    """Of the series that has these `periods`' dates and observed counts; and notes."""
    columns = counts.dates.get_indexer(pd.DatetimeIndex(periods["date"]))
    grid, matrix = counts.grids()["count"], Matrix.of(counts)
    added = np.flatnonzero(~pd.Index(counts.groups or [""]).isin(counts.apart))
    sums = [added, *_sums_in(matrix, counts, added)]
    rows = _rows_of(periods["observed"].to_numpy(), grid, columns, sums)
    splits, notes = [], []
    for name, labels in _labels(counts, matrix).items():
        codes, values = pd.factorize(np.array(labels, dtype=object)[rows])
        by_label = _summed(grid, rows, codes)[:, columns]
        splits.append(Split(name, values.tolist(), np.nan_to_num(by_label, copy=False)))
    is_total = np.array_equal(rows, added)
    for margin in counts.margins:
        if is_total or not margin.of_total:
            cube = margin.counts if margin.of_total else margin.counts[rows]
            summed = cube.sum(axis=0, dtype=np.float64)[:, columns]
            splits.append(Split(margin.column, list(margin.values), summed))
    if not is_total and (lost := [quoted(each.column) for each in counts.margins if each.of_total]):
        notes.append(f"Counts by {listed(lost)} were kept for the total alone.")
    if is_total and counts.apart:
        shown = listed(list(map(quoted, counts.apart)), 4)
        notes.append(f"Not added into the total, and so given no share of it: {shown}.")
    return [split for split in splits if split.counts.any(axis=1).sum() != 1], notes


def _labels(counts: Counts, matrix: Matrix | None) -> dict[str, list[str]]:
    """By grouping column, each group's value in it."""
    names, groups = list(counts.reading.group), counts.groups
    if counts.reading.layout == "group-columns" or not names:
        names.append(UNNAMED_COLUMN)
    parts: list[Sequence[str]] = [
        matrix.labels.get(group, (OTHER, OTHER)) if matrix else group.split(" / ")
        for group in groups
    ]
    if len(names) == 1 or any(len(each) != len(names) for each in parts):
        return {" / ".join(names): list(groups)} if groups else {}
    return {name: [each[at] for each in parts] for at, name in enumerate(names)}


def _sums_in(matrix: Matrix | None, counts: Counts, added: Ints) -> list[Ints]:
    """The rows of its total and of each subtotal."""
    if matrix is None:
        return []
    once = ~pd.Index(counts.groups)[added].isin(matrix.repeated())
    return [added[once], *(np.array(each.rows) for each in matrix.margins(counts.groups))]


def _summed(grid: Floats, rows: Ints, into: Ints) -> Floats:
    """Adds each of these rows `into` a row of the result, with no copy of a country's grid."""
    ones = sparse.csr_array((np.ones(len(rows)), (into, rows)), (into.max() + 1, len(grid)))
    return np.asarray(ones @ grid)


def _rows_of(observed: Floats, grid: Floats, columns: Ints, sums: list[Ints]) -> Ints:
    """The groups that make the series. Going by its counts, no other can be taken for it."""
    known, peak = ~np.isnan(observed), int(np.nanargmax(observed))
    if (columns[known] >= 0).all():
        single = np.flatnonzero(grid[:, columns[peak]] == observed[peak])[:, None]
        for rows in [*sums, *single]:
            if grid[rows, columns[peak]].sum() == observed[peak] and np.array_equal(
                _summed(grid, rows, 0 * rows)[0, columns[known]], observed[known]
            ):
                return np.asarray(rows)
    raise InputError(
        "The result is not of these counts, nor of one of their groups or subtotals. Give the "
        "counts that were monitored. A neighbourhood cannot be broken down."
    )
