"""The column that says when each row was reported."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from tocsin.arrays import Flags, Ints
from tocsin.counts.periods import Frequency, infer_frequency
from tocsin.errors import InputError
from tocsin.notes import warning
from tocsin.reading.date_columns import days_of, holds_dates
from tocsin.reading.dates import NO_DATE, Dates, as_index, parse_dates, today_number
from tocsin.reading.journal import Journal
from tocsin.reading.numbers import Kind, kind_of
from tocsin.reading.options import ReadOptions
from tocsin.reading.roles import Roles
from tocsin.reading.table import Table
from tocsin.wording import counted, long_date, quoted

_FEW, _MOST_EARLY, _MOST_BLANK = 3, 0.05, 0.2  # rows, and shares of them
_FAR_DAYS = 180


@dataclass(frozen=True, eq=False)
class ReportDates:
    name: str
    days: Ints  # for each record; NO_DATE where it is blank
    span: tuple[int, int]  # the first and last in the file, before it was filtered
    frequency: Frequency | None  # if the spelling says so


def report_dates(
    table: Table, roles: Roles, rows: Ints, events: Ints, options: ReadOptions, journal: Journal
) -> ReportDates:
    """Of these rows of the table."""
    assert roles.report_date is not None
    column, cells = roles.report_date, days_of(roles.report_date)
    if not holds_dates(column) and not all(
        cell.isdecimal() and len(cell) > 4 for cell in column.sample
    ):
        raise InputError(
            f"{quoted(column.name)} holds {quoted(column.sample[0])}, and not dates of report. "
            "Choose another column."
        )
    dates = parsed_reports(cells.values, column.name, options, journal)
    days = dates.days[cells.codes]
    blank = cells.test(lambda cell: kind_of(cell) in (Kind.BLANK, Kind.DASH, Kind.WITHHELD))
    filled = np.full(len(table), not roles.counts)
    for each in roles.counts:  # a triangle may be laid out for the reports to come
        filled |= each.coded.test(bool)
    # Tomorrow may have begun, a week may be named by its last day, and simulated counts run on.
    last_event = int(np.quantile(events, 0.98, method="nearest"))  # the very last may be mistyped
    spacing = max(infer_frequency(as_index(np.unique(each))).days for each in (events, dates.days))
    today = today_number() + np.ceil(spacing)
    future = filled & (days > today) & (last_event <= today)
    for faulty, what in (
        ((days == NO_DATE) & ~blank, f"is not a date such as {dates.example}"),
        (future, "is in the future"),
    ):
        journal.problems(
            table.lines,
            rows[faulty[rows]],
            lambda row, what=what: (  # type: ignore[misc]
                f"{quoted(cells[row])} in {quoted(column.name)} {what}. Correct it."
            ),
        )
    if not len(seen := np.unique(days[filled & ~future & (days != NO_DATE)])):
        journal.stop_at_problems()
        raise InputError(f"No row has a date of report in {quoted(column.name)}. Fill them in.")
    if len(seen) > 1 and seen[-1] - max(seen[-2], last_event) > _FAR_DAYS:
        lines, day = journal.lines(table.lines[days == seen[-1]]), as_index(seen[-1:]).date[0]
        text = f"The last report is far from the others: {long_date(day)} ({lines})."
        journal.note(warning(f"{text} Check the year."))
    return ReportDates(column.name, days[rows], (int(seen[0]), int(seen[-1])), dates.frequency)


def parsed_reports(cells: list[str], name: str, options: ReadOptions, journal: Journal) -> Dates:
    """They are written as the dates of the events are, where those needed a decision."""
    own, reading = Journal(), journal.reading
    order = options.date_order or reading.date_order or journal.earlier.get("order of reports")
    like = options.model_copy(update={"date_order": order, "weeks": options.weeks or reading.weeks})
    dates = parse_dates(cells, name, "", like, own)
    journal.settle("order of reports", own.reading.date_order)
    for note in own.notes:
        journal.note(note)
    return dates


def placed_reports(
    reports: ReportDates, events: Ints, lines: Ints, journal: Journal
) -> ReportDates:
    """Each on a day, which is not before `events`, the first days of their periods."""
    blank = reports.days == NO_DATE
    reports = _at_ends_of_periods(reports, events, blank, journal)
    early, name = ~blank & (reports.days < events), quoted(reports.name)
    if early.sum() > max(_FEW, _MOST_EARLY * len(events)):
        journal.problems(
            lines,
            np.flatnonzero(early),
            lambda at: (
                f"the report of {as_index(reports.days[[at]]).date[0]} is before its date, "
                f"{as_index(events[[at]]).date[0]}. Correct it, or check that {name} holds the "
                "dates of report."
            ),
        )
    # Those from before the first report are as good as any other that it cleared.
    if (lost := blank & (events > reports.span[0])).sum() > max(_FEW, _MOST_BLANK * len(events)):
        journal.problem(
            f"{name} is blank in {lost.sum():,} of {len(events):,} rows "
            f"({journal.lines(lines[lost])}), too many to learn delays from. Fill them in, or "
            "read the file without dates of report."
        )
    journal.stop_at_problems()
    for rows, what in ((blank, "no date of report"), (early, "a report before its date")):
        if rows.any():
            text = f"{counted(int(rows.sum()), 'row')} with {what} ({journal.lines(lines[rows])})"
            journal.note(warning(f"Counted, as if reported without delay: {text}."))
    sound = reports.days[~blank & ~early]
    # A report that is too early may have a mistyped year, and must not stretch the file's span.
    first = reports.span[0]
    if len(sound) and (reports.days[early] == first).any():
        first = int(sound.min())
    days = np.where(blank | early, np.maximum(events, first), reports.days)
    return replace(reports, days=days, span=(first, max(reports.span[1], int(days.max()))))


def _at_ends_of_periods(
    reports: ReportDates, events: Ints, blank: Flags, journal: Journal
) -> ReportDates:
    """A week of reports that is named by its first day holds reports of its later days too."""
    days, frequency = reports.days[~blank], reports.frequency
    if frequency is None:
        dates = as_index(np.unique(days))
        frequency = infer_frequency(dates)
        within = (days < events[~blank]) & (_last_days(days, frequency) >= events[~blank])
        named = within.sum() > max(_FEW, 0.01 * len(days))
        frequency = Frequency(journal.settle("reports by", str(frequency) if named else "daily"))
    if frequency is Frequency.DAILY:
        return reports
    journal.note(f"Each {frequency.unit} of reports is dated by its last day.")
    moved = reports.days.copy()
    moved[~blank] = _last_days(days, frequency)
    first, last = _last_days(np.array(reports.span), frequency).tolist()
    return replace(reports, days=moved, span=(first, last))


def _last_days(days: Ints, frequency: Frequency) -> Ints:
    if frequency is not Frequency.MONTHLY:
        return days + int(frequency.days) - 1
    return (as_index(days) + pd.offsets.MonthEnd(0)).to_numpy("datetime64[D]").astype(np.int64)
