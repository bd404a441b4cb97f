"""Which columns hold the dates, the counts and the rest; and so which layout the table has."""

from dataclasses import dataclass

import numpy as np

from tocsin.arrays import Ints
from tocsin.counts import Layout
from tocsin.errors import InputError
from tocsin.reading import vocabulary as words
from tocsin.reading.column_kinds import could_be_counts, has_fractions, is_key, is_label, is_numeric
from tocsin.reading.date_columns import DateColumn, find_dates, holds_dates
from tocsin.reading.date_spellings import looks_like_date
from tocsin.reading.journal import Journal
from tocsin.reading.options import ReadOptions
from tocsin.reading.table import Column, Table
from tocsin.wording import listed, quoted


@dataclass(frozen=True, eq=False)
class Roles:
    layout: Layout
    date: DateColumn | None  # none where the header holds the dates
    counts: list[Column]
    groups: list[Column]
    strata: list[Column]  # the other columns that tell rows apart
    population: Column | None
    covariates: list[Column]


def assign_roles(table: Table, options: ReadOptions, journal: Journal) -> Roles:
    groups = [table.find(name) for name in options.group]
    covariates = [table.find(name) for name in options.covariates]
    population = _population(table, options, journal)
    periods = [column for column in table.columns if looks_like_date(column.name)]
    journal.settle("columns", [column.name for column in table.columns if column not in periods])
    wide = len(periods) >= 3 and not options.date
    if options.layout == "period-columns" and not periods:
        raise InputError("No column is headed by a date. Choose another layout.")

    date = None
    layout: Layout
    if options.layout == "period-columns" or (wide and not options.layout):
        layout, counts = "period-columns", periods
    else:
        date = find_dates(table, options, journal)
        taken = [*date.columns, *groups, *covariates, population, *map(table.find, options.where)]
        spare = [column for column in table.columns if column not in taken]
        layout, counts = _counts(table, date, spare, options, journal)

    used = [*counts, *(date.columns if date else ()), *covariates, population]
    dates = len(date.cells.values) if date else len(table)
    others = [column for column in table.columns if layout != "cases" and column not in used]
    labels = [column for column in others if is_label(column) or is_key(column, dates)]
    names = journal.settle("labels", [column.name for column in labels])
    labels = [
        column
        for column in others
        if column.name in names or (column in labels and _is_new(column, journal))
    ]
    if not groups and layout == "period-columns" and not journal.earlier:
        varying = [c for c in labels if len(c.coded.values) > 1 and c.name not in options.where]
        groups = sorted(varying, key=lambda c: (is_numeric(c), -len(c.coded.values)))[:1]
        if groups and groups[0].coded.test(lambda cell: not cell).sum() > 1:  # country, province
            groups = [column for column in varying if not is_numeric(column)]
    elif not groups:
        groups = [column for column in labels if column.name.lower() == "group" and column.sample]
    strata = [column for column in labels if column not in groups]
    if layout in ("cases", "group-columns") and options.population is None:
        population = None
    journal.understood(
        layout=layout,
        count=() if layout == "period-columns" else tuple(column.name for column in counts),
        group=tuple(column.name for column in groups),
        population=population.name if population else None,
        covariates=options.covariates,
    )
    return Roles(layout, date, counts, groups, strata, population, covariates)


def _is_new(column: Column, journal: Journal) -> bool:
    return column.name not in journal.earlier.get("columns", (column.name,))


def _population(table: Table, options: ReadOptions, journal: Journal) -> Column | None:
    if isinstance(options.population, str):
        return table.find(options.population)
    named = (
        column
        for column in table.columns
        if column.name in words.POPULATION and column.name not in words.DERIVED
    )
    found = next(filter(is_numeric, named), None) if options.population is None else None
    name = journal.settle("population", found.name if found else None)
    return next((column for column in table.columns if column.name == name), None)


def _counts(
    table: Table, date: DateColumn, spare: list[Column], options: ReadOptions, journal: Journal
) -> tuple[Layout, list[Column]]:
    if options.layout == "cases":
        return "cases", []
    if options.layout == "group-columns" and journal.earlier:
        # A group's column may be missing, and another may be new or renamed.
        saved = set(map(words.folded, options.count))
        new = [
            c for c in spare if _is_new(c, journal) and is_numeric(c) and could_be_counts(c, False)
        ]
        if known := [column for column in spare if words.folded(column.name) in saved]:
            return "group-columns", [*known, *new]
    if given := [table.find(name) for name in options.count]:
        return options.layout or ("periods" if len(given) == 1 else "group-columns"), given

    numeric = [column for column in spare if is_numeric(column)]
    per_date = np.bincount(date.cells.codes)[date.cells.used()]
    repeats = bool(np.median(per_date) > 1 or per_date.mean() > 1.25)
    possible = [column for column in numeric if could_be_counts(column, repeats)]
    possible = [column for column in possible if not is_key(column, len(per_date))] or possible
    possible = [column for column in possible if not has_fractions(column)] or possible
    if len(codes := [column for column in numeric if len(column.name) == 2]) > 4:
        possible = [c for c in numeric if c in possible or c in codes]  # states such as ID and SE
    named = [column for column in possible if column.name in words.COUNT]
    exact = [column for column in spare if words.PLAIN_COUNT.is_all_of(column.name)]
    if options.layout == "group-columns":
        return "group-columns", possible or _refuse(numeric)
    if exact:
        return "periods", exact[:1]
    if not possible:
        unreadable = [c for c in spare if words.COUNT.is_all_of(c.name) and not repeats]
        if unreadable or (len(spare) == 1 and not repeats and not numeric):
            return "periods", (unreadable or spare)[:1]  # so that its faults are listed
        derived = [column for column in numeric if column.name in words.DERIVED]
        if options.layout or derived or (numeric and not repeats):
            _refuse(numeric)
        if per_date.max() == 1 and len(per_date) >= 10:
            raise InputError(
                "No column holds counts, and no date repeats. Add the counts, or if each row "
                "really is one case, set the layout to a row for each case."
            )
        journal.note("No column holds counts, so each row was taken as one case.")
        return "cases", []
    if repeats and not options.layout and _may_be_cases(named, spare, per_date):
        if (
            not named
            and any(column.is_identifier for column in spare)
            and any(map(holds_dates, spare))
        ):
            journal.note("The rows have record numbers and several dates, so each is one case.")
            return "cases", []
        raise InputError(
            f"Dates repeat, and {quoted((named or possible)[0].name)} may or may not be a count. "
            "Name the count column, or set the layout to a row for each case."
        )

    regions = [column for column in possible if not words.is_total(column.name)]
    unnamed = not any(column in named for column in regions)
    if len(regions) > 1 and unnamed and not repeats and options.layout is None:
        journal.note(
            f"Each of {listed([quoted(column.name) for column in regions], 5)} was taken as a "
            "group. If only one holds the counts, name it."
        )
        if others := [quoted(column.name) for column in spare if column not in possible]:
            journal.note(f"Not taken as groups: {listed(others, 12)}.")
        return "group-columns", possible
    ranked = sorted(named or possible, key=_rank)
    if others := [quoted(column.name) for column in possible if column is not ranked[0]]:
        journal.note(
            f"The counts were taken from {quoted(ranked[0].name)}. "
            f"If they are in another column ({listed(others, 5)}), name it."
        )
    return "periods", ranked[:1]


def _rank(column: Column) -> tuple[bool, bool]:
    return column.name in words.RUNNING, column.name in words.BOUND


def _may_be_cases(named: list[Column], spare: list[Column], per_date: Ints) -> bool:
    """A table of counts has much the same rows for every date; a list of cases does not."""
    if np.mean(per_date == np.median(per_date)) > 0.6:
        return False
    if any(words.COUNT.is_all_of(column.name) for column in named):
        return False
    return not named or any(column.is_identifier and is_label(column) for column in spare)


def _refuse(numeric: list[Column]) -> list[Column]:
    if not numeric:
        raise InputError("No column holds numbers. Name the count column, or another layout.")
    names = listed([quoted(column.name) for column in numeric], 6)
    raise InputError(
        f"No column seems to hold counts: the numbers in {names} look like rates, means or "
        "labels. Export the counts themselves, or name their column."
    )
