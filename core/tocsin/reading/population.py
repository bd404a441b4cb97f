"""A population that is not a column: one figure, or a figure a year."""

import re
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from tocsin.arrays import Floats
from tocsin.counts import Counts
from tocsin.errors import InputError
from tocsin.reading import vocabulary as words
from tocsin.reading.adjustments import with_grids
from tocsin.reading.journal import Journal
from tocsin.reading.numbers import looks_like_number, parse_numbers
from tocsin.reading.source import Source, opened
from tocsin.reading.table import Column, Table
from tocsin.wording import listed, quoted

Yearly = Mapping[int, float]

_MOST_ROWS = 1_000_000


def read_population(source: Source) -> dict[Any, Any]:
    """By year; or by group and then year, if the file has a column of names."""
    journal = Journal()
    try:
        with opened(source) as tables:
            table = next(iter(tables.values()))(journal)
        year, people, names = _columns(table)
        cells = people.coded
        sizes = parse_numbers(
            cells.values, quoted(people.name), None, table.decimal, journal
        ).values
        rows = np.flatnonzero(year.coded.test(_is_year))
        journal.problems(
            table.lines,
            rows[~(sizes[cells.codes[rows]] >= 1)],
            lambda row: f"{quoted(cells[row])} is not a population of 1 or more.",
        )
        found: dict[str, dict[int, float]] = {}
        repeated = []
        for row in rows.tolist():
            yearly = found.setdefault(words.as_label(names.coded[row]) if names else "", {})
            if (when := int(year.coded[row][:4])) in yearly:
                repeated.append(row)
            yearly[when] = float(sizes[cells.codes[row]])
        again = "its year is repeated. Keep one row a year."
        journal.problems(table.lines, np.array(repeated, dtype=np.int64), lambda _: again)
        journal.stop_at_problems()
    except InputError as error:
        raise InputError(*(f"In the population file: {each}" for each in error.problems)) from None
    return found if len(found) > 1 else found.popitem()[1]


def _is_year(cell: str) -> bool:
    return bool(re.fullmatch(r"(19|20)[0-9]{2}(-\d\d-\d\d)?", cell))


def _columns(table: Table) -> tuple[Column, Column, Column | None]:
    def mostly(column: Column, test: Callable[[str], bool]) -> bool:
        return 2 * sum(map(test, column.sample)) > len(column.sample)

    years = [column for column in table.columns if mostly(column, _is_year)]
    year = min(years, key=lambda column: column.name not in words.YEAR, default=None)
    numeric = [c for c in table.columns if c is not year and mostly(c, looks_like_number)]
    people = [column for column in numeric if column.name in words.POPULATION] or numeric
    if year is None or len(people) != 1 or len(table) > _MOST_ROWS:
        raise InputError("it needs a column of years and one column called population.")
    names = [c for c in table.columns if c is not year and c not in numeric and c.sample]
    return year, people[0], names[0] if names else None


def with_population(counts: Counts, given: float | Mapping[Any, Any], journal: Journal) -> Counts:
    groups = counts.groups or ("",)
    if not isinstance(given, Mapping):
        rows = [np.full(len(counts.dates), given)] * len(groups)
    elif all(isinstance(key, int) for key in given):
        rows = [_interpolated(given, counts.dates, journal)] * len(groups)
    elif counts.groups:
        by_name = {words.folded(name): yearly for name, yearly in given.items()}
        if missing := [quoted(name) for name in groups if words.folded(name) not in by_name]:
            journal.note(f"The population file lacks {listed(missing)}, which have no population.")
        found = (by_name.get(words.folded(name)) for name in groups)
        none = np.full(len(counts.dates), np.nan)
        rows = [_interpolated(each, counts.dates, journal) if each else none for each in found]
    else:
        raise InputError(
            "The population file has several groups, but the counts are one series. "
            "Group the counts, or keep one group's rows in the population file."
        )
    grids = counts.grids() | {"population": np.array(rows)}
    return with_grids(counts, grids, counts.dates, counts.frequency)


def _interpolated(yearly: Yearly, dates: pd.DatetimeIndex, journal: Journal) -> Floats:
    years = sorted(yearly)
    if years[-1] < dates[0].year - 10 or years[0] > dates[-1].year + 10:
        raise InputError(
            f"The population is for {years[0]} to {years[-1]}, far from the counts' years. "
            "Give figures for the years of the counts."
        )
    journal.note(
        "The yearly populations were taken as those of 1 July and interpolated; before the first "
        "and after the last they stay level."
    )
    middles = np.array([f"{year}-07-01" for year in years], dtype="datetime64[s]").astype(float)
    seconds = dates.to_numpy().astype("datetime64[s]").astype(float)
    return np.asarray(np.interp(seconds, middles, [yearly[year] for year in years]))
