"""Whatever the layout, a record for each count: its day, its labels and its line in the file."""

from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from tocsin.arrays import Floats, Ints
from tocsin.counts.periods import Frequency
from tocsin.errors import InputError
from tocsin.reading.column_kinds import is_numeric
from tocsin.reading.date_columns import holds_dates
from tocsin.reading.dates import NO_DATE, parse_dates, today_number
from tocsin.reading.duplicates import repeated_records
from tocsin.reading.filters import passing_rows
from tocsin.reading.journal import Journal
from tocsin.reading.numbers import parse_numbers
from tocsin.reading.options import ReadOptions
from tocsin.reading.report_dates import ReportDates, report_dates
from tocsin.reading.roles import Roles
from tocsin.reading.rows import dated_rows, filled_rows
from tocsin.reading.table import Coded, Codes, Column, NoRowsError, Table
from tocsin.reading.uncounted import record_uncounted
from tocsin.reading.values import counts_of, measures_of
from tocsin.wording import quoted

REPORTED = "\0reported"
TIME_OF_DAY = "the time of day"
_NEAR_DAYS = 90
COLUMN_HEADS = "the columns"  # stands for a column's name where groups are columns


@dataclass(frozen=True, eq=False)
class Records:
    days: Ints
    lines: Ints
    rows: Codes  # of the table
    counts: Floats
    groups: dict[str, Coded]
    strata: dict[str, Coded]
    measures: dict[str, Floats] = field(default_factory=dict)  # population, covariates, place
    frequency: Frequency | None = None
    span: tuple[int, ...] = ()  # the first and last day of a list, before it was filtered
    weeks_end: bool = False
    apart: dict[str, list[str]] = field(default_factory=dict)  # labels that others hold, by column
    reports: ReportDates | None = None

    def periods(self) -> Ints:
        """For each record, the rank of its day among those that appear."""
        since = self.days - self.days.min()
        return np.asarray((np.cumsum(np.bincount(since) > 0) - 1)[since])

    def take(self, rows: NDArray[Any]) -> Self:
        return replace(
            self,
            days=self.days[rows],
            lines=self.lines[rows],
            rows=self.rows[rows],
            counts=self.counts[rows],
            groups={name: labels.take(rows) for name, labels in self.groups.items()},
            strata={name: labels.take(rows) for name, labels in self.strata.items()},
            measures={name: values[rows] for name, values in self.measures.items()},
            reports=self.reports and replace(self.reports, days=self.reports.days[rows]),
        )


def records_of(table: Table, roles: Roles, options: ReadOptions, journal: Journal) -> Records:
    passing, wanted = passing_rows(table, options, journal), np.ones(len(table), dtype=bool)
    for own in passing.values():
        wanted &= own
    names = [column.name for column in table.columns]
    nothing = NoRowsError("No row passes all the filters. Drop one of them.", names)
    if not (wanted.any() or (journal.earlier and roles.date)):
        raise nothing
    span: tuple[int, ...] = ()
    if roles.date is None:
        names = [column.name for column in roles.counts]
        dates = parse_dates(names, "the header", table.title, options, journal)
        for name in np.array(names)[dates.days == NO_DATE][:20]:
            journal.problem(f"The column {quoted(name)} is not a date such as {dates.example}.")
        rows = np.flatnonzero(wanted & filled_rows(table, roles.counts, journal))
    else:
        dates = parse_dates(roles.date.cells.values, roles.date.name, table.title, options, journal)
        if roles.layout == "cases":
            wanted &= ~repeated_records(table, roles.date.cells, options, journal)
            if options.where and not journal.earlier:
                span = _span(dates.days[roles.date.cells.codes])
        dated, undated = dated_rows(table, roles, dates, wanted, journal)
        if passing or undated.any():
            record_uncounted(table, roles, dates, passing, undated, options, journal)
        if journal.earlier and not dated.any() and (undated.any() or not wanted.any()):
            raise nothing
        rows = np.flatnonzero(dated)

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
    if roles.reported and not roles.report_date:
        measures[REPORTED] = _reported(roles.reported[0], options)[rows]
    measures = {name: np.tile(values, width) for name, values in measures.items()}
    places = table.lines[of_row], of_row.astype(np.int32)
    records = Records(days, *places, counts, groups, strata, measures, dates.frequency, span)
    if roles.report_date and len(rows):
        reports = report_dates(table, roles, rows, days, options, journal)
        records = replace(records, reports=replace(reports, days=np.tile(reports.days, width)))
    usable = days != NO_DATE
    if roles.date is None and not any(column.chunks[0][0].as_py() for column in table.columns):
        usable &= (of_row > 0) | (counts == 0)  # an empty row is a group only if blanks are zeros
    return records if usable.all() else records.take(usable)


def _span(days: Ints) -> tuple[int, ...]:
    """Without any far-off dates at its ends, which may be mistyped."""
    if not len(days := days[days != NO_DATE]):
        return ()
    first, last = np.quantile(days, [0.02, 0.98], method="nearest")
    near = days[(days >= first - _NEAR_DAYS) & (days <= last + _NEAR_DAYS)]
    return int(near.min()), min(int(near.max()), today_number())


def _labels(columns: list[Column], rows: Ints) -> dict[str, Coded]:
    return {column.name: column.coded.take(rows) for column in columns}


def _reported(column: Column, options: ReadOptions) -> Floats:
    """Numbers in the order of the reports; all equal if it cannot be read."""
    cells = column.coded
    try:
        if is_numeric(column) and not holds_dates(column):
            return parse_numbers(cells.values, "", None, None, Journal()).values[cells.codes]
        return (
            parse_dates(cells.values, "", "", options, Journal())
            .days[cells.codes]
            .astype(np.float64)
        )
    except InputError:
        return np.zeros(len(cells.codes))
