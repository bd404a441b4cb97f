"""Records with dates of report, as the arrivals of the counts."""

from dataclasses import replace

import numpy as np
import pandas as pd

from tocsin.arrays import Floats, Ints
from tocsin.counts.arrivals import Arrivals
from tocsin.counts.periods import Frequency
from tocsin.notes import warning
from tocsin.reading.dates import as_index, as_numbers, today_number
from tocsin.reading.journal import Journal
from tocsin.reading.options import ReadOptions
from tocsin.reading.records import Records
from tocsin.reading.report_dates import placed_reports
from tocsin.wording import counted, long_date

_COMPARED = 14  # periods
_MISSING_CASES = 10
_MANY_CASES = 100


def arrivals_of(records: Records, rows: Ints, periods: Ints, journal: Journal) -> Arrivals:
    """An unknown count has an entry of zero, as a count of zero does."""
    assert records.reports is not None
    reports = placed_reports(records.reports, periods, records.lines, journal)
    since, as_of = reports.span
    return Arrivals(
        rows, periods, reports.days, np.nan_to_num(records.counts), as_of, since
    ).summed()


def until_last_report(
    calendar: pd.DatetimeIndex, frequency: Frequency, arrivals: Arrivals, journal: Journal
) -> pd.DatetimeIndex:
    """With the periods of which no case is in yet, unless the file seems to stop short of them."""
    last = as_index(np.array([min(arrivals.as_of, today_number())]))[0]
    longer = frequency.span(calendar[0].date(), max(last, calendar[-1]).date())
    ages = arrivals.as_of - as_numbers(longer[len(calendar) :])
    cases = arrivals.take(arrivals.counts > 0)
    delays = cases.reported - cases.periods
    if cases.counts.sum() >= _MANY_CASES:  # a feed may never speak of the day that it is sent on
        ages = ages[ages >= delays.min()]
    if not len(ages):
        return calendar
    compared = as_numbers(calendar[-_COMPARED:])
    as_quick = cases.take((cases.periods >= compared[0]) & (delays <= ages[0]))
    usual = as_quick.counts.sum() / len(compared)
    if usual > _MISSING_CASES and np.isin(compared, as_quick.periods).mean() > 0.9:
        end = long_date(frequency.last_day(calendar[-1].date()))
        journal.note(
            f"Reports run to {long_date(last.date())}, but none is of a date after {end}, "
            "so the counts end there."
        )
        return calendar
    return longer[: len(calendar) + len(ages)]


def without_overdrawn(
    grid: Floats, calendar: pd.DatetimeIndex, arrivals: Arrivals, options: ReadOptions,
    journal: Journal,
) -> Arrivals:  # fmt: skip
    """Mends `grid` where corrections take back more than was reported, and drops idle entries."""
    cells = arrivals.rows, np.searchsorted(as_numbers(calendar), arrivals.periods)
    if (below := grid < 0).any():
        meaning = options.negative or "unknown"
        first = long_date(calendar[int(below.any(axis=0).argmax())].date())
        text = f"{counted(int(below.sum()), 'count')} that corrections take below zero"
        journal.note(warning(f"Taken as {meaning}: {text}, from {first}."))
        grid[below] = 0 if meaning == "zero" else np.nan
        if meaning == "zero":
            arrivals = replace(arrivals, counts=np.where(below[cells], 0, arrivals.counts))
    return arrivals.take((arrivals.counts != 0) | np.isnan(grid[cells]))
