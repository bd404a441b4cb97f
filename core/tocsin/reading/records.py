"""Whatever the layout, a record for each count: its day, its labels and its line in the file."""

from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from tocsin.arrays import Flags, Floats, Ints
from tocsin.errors import InputError
from tocsin.periods import Frequency
from tocsin.reading import vocabulary as words
from tocsin.reading.dates import NO_DATE, parse_dates
from tocsin.reading.journal import Journal
from tocsin.reading.options import ReadOptions
from tocsin.reading.roles import Roles
from tocsin.reading.rows import dated_rows, filled_rows
from tocsin.reading.table import Coded, Column, NoRowsError, Table
from tocsin.reading.values import counts_of, measures_of
from tocsin.wording import listed, quoted

TIME_OF_DAY = "the time of day"
COLUMN_HEADS = "the columns"  # stands for a column's name where groups are columns


@dataclass(frozen=True, eq=False)
class Records:
    days: Ints
    lines: Ints
    counts: Floats
    groups: dict[str, Coded]
    strata: dict[str, Coded]
    measures: dict[str, Floats] = field(default_factory=dict)  # population, covariates, place
    frequency: Frequency | None = None

    def periods(self) -> Ints:
        """For each record, the rank of its day among those that appear."""
        since = self.days - self.days.min()
        return np.asarray((np.cumsum(np.bincount(since) > 0) - 1)[since])

    def take(self, rows: NDArray[Any]) -> Self:
        return replace(
            self,
            days=self.days[rows],
            lines=self.lines[rows],
            counts=self.counts[rows],
            groups={name: labels.take(rows) for name, labels in self.groups.items()},
            strata={name: labels.take(rows) for name, labels in self.strata.items()},
            measures={name: values[rows] for name, values in self.measures.items()},
        )


def records_of(table: Table, roles: Roles, options: ReadOptions, journal: Journal) -> Records:
    wanted = _wanted(table, options, journal)
    if roles.date is None:
        names = [column.name for column in roles.counts]
        dates = parse_dates(names, "the header", table.title, options, journal)
        for name in np.array(names)[dates.days == NO_DATE][:20]:
            journal.problem(f"The column {quoted(name)} is not a date such as {dates.example}.")
        rows = np.flatnonzero(wanted & filled_rows(table, roles, journal))
    else:
        dates = parse_dates(roles.date.cells.values, roles.date.name, table.title, options, journal)
        rows = np.flatnonzero(dated_rows(table, roles, dates, wanted, journal))

    # Column after column, where several hold counts.
    width = max(len(roles.counts), 1)
    which, of_row = np.repeat(np.arange(width, dtype=np.int32), len(rows)), np.tile(rows, width)
    days = dates.days[which if roles.date is None else roles.date.cells.codes[of_row]]
    groups = _labels(roles.groups, of_row)
    if roles.layout == "group-columns":
        groups[COLUMN_HEADS] = Coded(which, [column.name for column in roles.counts])
    strata = _labels(roles.strata, of_row)
    if roles.date and roles.date.has_times and roles.layout != "cases":
        strata[TIME_OF_DAY] = roles.date.columns[0].coded.take(of_row)
    counts = counts_of(table, roles, rows, options, journal) if roles.counts else np.ones(len(rows))
    measures = measures_of(table, roles, rows, options, journal)
    measures = {name: np.tile(values, width) for name, values in measures.items()}
    records = Records(days, table.lines[of_row], counts, groups, strata, measures, dates.frequency)
    usable = days != NO_DATE
    if roles.date is None and not any(column.chunks[0][0].as_py() for column in table.columns):
        usable &= (of_row > 0) | (counts == 0)  # an empty row is a group only if blanks are zeros
    return records if usable.all() else records.take(usable)


def _labels(columns: list[Column], rows: Ints) -> dict[str, Coded]:
    return {column.name: column.coded.take(rows) for column in columns}


def _wanted(table: Table, options: ReadOptions, journal: Journal) -> Flags:
    kept = np.ones(len(table), dtype=bool)
    for name, values in options.where.items():
        cells = table.find(name).coded
        offered = {_comparable(cell) for cell in cells.values}
        missing = [value for value in values if _comparable(value) not in offered]
        if missing and not journal.earlier:  # a short file need not have them all
            choice = listed([quoted(cell) for cell in cells.values[:2000] if cell], 12)
            raise InputError(f"No row has {quoted(missing[0])} in {quoted(name)}. It has {choice}.")
        loose = {_comparable(value) for value in values if value not in cells.values}
        chosen = [cell in values or _comparable(cell) in loose for cell in cells.values]
        kept &= np.array(chosen)[cells.codes]
        shown = " or ".join(map(quoted, values[:5]))
        journal.note(f"Only rows whose {quoted(name)} is {shown} were used.")
    if not kept.any():
        names = [column.name for column in table.columns]
        raise NoRowsError("No row passes all the filters. Drop one of them.", names)
    return kept


def _comparable(label: str) -> str:
    return words.folded(words.as_label(label))
