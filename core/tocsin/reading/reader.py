"""`read`: source → table → roles → records → counts."""

import re
from collections.abc import Mapping
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from tocsin.counts import Counts
from tocsin.counts.facts import uncounted
from tocsin.errors import InputError
from tocsin.notes import warning
from tocsin.progress import Progress, silently
from tocsin.reading import vocabulary as words
from tocsin.reading.adjustments import coarsened, differenced, refuse_running_totals
from tocsin.reading.column_kinds import is_label
from tocsin.reading.date_columns import find_dates
from tocsin.reading.date_spellings import looks_like_date, spelling
from tocsin.reading.descriptors import descriptors
from tocsin.reading.doubts import doubts
from tocsin.reading.increments import as_increments
from tocsin.reading.journal import Journal
from tocsin.reading.options import ReadOptions
from tocsin.reading.population import read_population, with_population
from tocsin.reading.records import Records, records_of
from tocsin.reading.repeats import settle_repeats, without_replaced
from tocsin.reading.reshaping import with_split_keys, with_whole_dates
from tocsin.reading.roles import Roles, assign_roles
from tocsin.reading.source import Hidden, Source, Tables, opened
from tocsin.reading.strays import without_future
from tocsin.reading.table import NoRowsError, Table
from tocsin.reading.tally import tally
from tocsin.reading.totals import parts_of_totals, without_totals
from tocsin.wording import listed, quoted

_MOST_VALUES = 6000  # offered for a filter


def read(
    source: Source,
    *,
    options: ReadOptions | None = None,
    progress: Progress | None = None,
    **choices: Any,
) -> Counts:
    """Counts from a file (its path, bytes or stream), from pasted cells or from a DataFrame.

    `choices` are the fields of `ReadOptions`, and override those of `options`.
    `population` may also be a file or a DataFrame of yearly figures.
    """
    if _is_table(choices.get("population")):
        choices["population"] = read_population(choices["population"])
    options = (options or ReadOptions()).changed(**choices)
    journal = Journal(progress or silently)
    try:
        given = _as_given(source, options, journal)
        if options.cumulative is None and given.reading.layout != "cases":
            refuse_running_totals(given, given.reading.count)
        counts = adjusted(given, options, journal)
    except InputError as error:
        raise InputError(*journal.suspicions, *error.problems, reading=journal.reading) from None
    return replace(counts, notes=(*journal.notes, *map(warning, doubts(counts))))


class Sent(NamedTuple):
    """An update's file."""

    counts: Counts | None  # none if it has no row to count
    uncounted: pd.DataFrame  # see `Facts`


def read_more(
    source: Source, options: ReadOptions, earlier: Mapping[str, Any], progress: Progress
) -> Sent:
    """A file that continues one which settled `earlier`.

    It is not yet `adjusted`, and a period with no row is unknown and marked in the column `ABSENT`.
    """
    journal = Journal(progress, earlier)
    try:
        given = _as_given(source, options, journal)
    except NoRowsError as error:
        if {*options.date, *options.group} <= set(error.columns):
            return Sent(None, uncounted(*journal.uncounted))
        raise
    return Sent(replace(given, notes=tuple(journal.notes)), given.facts.uncounted)


def adjusted(given: Counts, options: ReadOptions, journal: Journal) -> Counts:
    """The steps that need the periods around each count."""
    counts = coarsened(differenced(given, options, journal), options, journal)
    if counts is not given:
        counts = replace(counts, unadjusted=given)
    if options.population and not isinstance(options.population, str):
        counts = with_population(counts, options.population, journal)
    return counts


def _as_given(source: Source, options: ReadOptions, journal: Journal) -> Counts:
    with opened(source, options.encoding) as tables:
        table = _choose_table(tables, options, journal)
    journal.settle("sheet", journal.reading.sheet)
    journal.progress(0.9, "Adding up the counts")
    return replace(_counts(table, options, journal), reading=journal.reading)


def _is_table(population: object) -> bool:
    if isinstance(population, str):
        return bool(Path(population).suffix) and Path(population).is_file()
    return isinstance(population, PathLike | bytes | pd.DataFrame)


def _choose_table(tables: Tables, options: ReadOptions, journal: Journal) -> Table:
    def load(name: str, journal: Journal) -> Table:
        return with_whole_dates(with_split_keys(tables[name](journal)), options, journal)

    names = list(tables)
    if not names:
        raise InputError("The file holds no table. Give one such as CSV or Excel.")
    if len(names) == 1 and (
        options.sheet in (None, names[0]) or (journal.earlier and not names[0])
    ):
        return load(names[0], journal)
    if (sheet := journal.earlier.get("sheet")) in names:
        return load(sheet, journal)
    journal.understood(sheets=tuple(filter(None, names)))
    if options.sheet is not None:
        same = [name for name in names if words.folded(name) == words.folded(options.sheet)]
        if not same:
            offer = f"Choose from {listed(list(map(quoted, names)), 20)}" if names[0] else "Drop it"
            raise InputError(f"There is no sheet {quoted(options.sheet)}. {offer}.")
        journal.understood(sheet=same[0])
        return load(same[0], journal)

    refusals, fewest = [], 1 if journal.earlier else 3
    for name in [each for each in names if not isinstance(tables[each], Hidden)]:
        trial = Journal(journal.progress, journal.earlier)
        try:
            table = load(name, trial)
            if sum(looks_like_date(column.name) for column in table.columns) < fewest:
                dates = find_dates(table, options, Journal()).cells.values
                if sum(spelling(cell) is not None for cell in dates) < fewest:
                    continue
        except InputError as error:
            refusals.append(f"{quoted(name)}: {error}")
            continue
        journal.understood(sheet=name)
        journal.note(f"Of {len(names)} sheets or files, {quoted(name)} is the first with dates.")
        journal.continue_from(trial)
        return table
    raise InputError("No sheet or file in it holds a table that can be read.", *refusals[:10])


def _counts(table: Table, options: ReadOptions, journal: Journal) -> Counts:
    journal.understood(
        columns=tuple(column.name for column in table.columns), values=_values(table)
    )
    if options.reported and options.cumulative:
        raise InputError(
            "Totals that run on from date to date cannot be read with dates of report. Unset "
            "cumulative. If each report gives its date's total so far, set repeated dates to last."
        )
    roles = assign_roles(table, options, journal)
    records = records_of(table, roles, options, journal)
    if not len(records.days):
        journal.stop_at_problems()
        raise InputError("No row has a date. Choose another date column or filter.")
    if journal.settle("weeks end", _weeks_end(table, roles)):
        records = replace(records, weeks_end=True)
    records = without_future(records, journal, is_grid=bool(table.melted))
    parts: dict[str, Records] = {}
    if roles.layout != "cases":
        # Totals add up only among the rows that count.
        if options.repeated == "last":
            records = without_replaced(records, journal)
        if records.reports:
            journal.stop_at_problems()
            records = as_increments(records, options, journal)
        if options.totals == "detect":
            every, records = records, without_totals(records, journal)
            parts = parts_of_totals(every, journal)
        if not len(records.days):
            raise InputError("The file has only totals. Send the rows that they add up.")
        records = settle_repeats(records, options, journal)
    journal.stop_at_problems()
    return tally(records, descriptors(table, roles, journal), parts, options, journal)


def _weeks_end(table: Table, roles: Roles) -> bool:
    """Whether dates, if they are a week apart, are said to be their weeks' last days."""
    ending = (
        r"\b(week|semana|semaine)s?[ _-]+(end|termin|finali|encerr|se termin)|\bw/e\b|\bwochenende"
    )
    if roles.date is None:
        texts = [*(column.name for column in table.columns[:5]), table.title]
    elif roles.date.name in words.WEEK_ENDING:
        return True
    elif roles.date.name in words.WEEK_STARTING:
        return False
    else:
        texts = [table.title, *roles.date.cells.values[:1]]
    return any(re.search(ending, words.folded(text[:2000])) for text in texts)


def _values(table: Table) -> dict[str, tuple[str, ...]]:
    """The categories of each column of labels. Names and record numbers are no categories."""
    wide = sum(looks_like_date(column.name) for column in table.columns[:60]) >= 3
    values = {}
    for column in table.columns[:200]:
        few = max(len(chunk.dictionary) for chunk in column.chunks) <= _MOST_VALUES
        if few and (wide or not column.is_identifier) and is_label(column):
            labels = column.coded.values
            if len(labels) <= min(_MOST_VALUES, len(table) if wide else len(table) / 3):
                values[column.name] = tuple(sorted(map(words.as_label, labels)))
    return values
