"""Whether the dates are days, weeks or months, and the calendar that they lie on."""

import numpy as np
import pandas as pd

from tocsin.arrays import Ints
from tocsin.counts.periods import DAYS_PER_YEAR, Frequency, infer_frequency
from tocsin.errors import InputError
from tocsin.reading import limits
from tocsin.reading.dates import TOO_COARSE, as_index
from tocsin.reading.journal import Journal
from tocsin.reading.records import Records
from tocsin.reading.strays import note_outliers
from tocsin.reading.values import never_zero
from tocsin.wording import date_range

_FEW = 0.1


def calendar_of(records: Records, journal: Journal) -> tuple[Frequency, pd.DatetimeIndex, Ints]:
    """The frequency, every period from the first to the last, and each record's place in them."""
    days = np.unique(records.days)
    dates, is_list = as_index(days), journal.reading.layout == "cases"
    if days[-1] - days[0] > limits.SPAN_YEARS * DAYS_PER_YEAR:
        ends = records.lines[[records.days.argmin(), records.days.argmax()]]
        raise InputError(
            f"The dates run from {date_range(dates[0].date(), dates[-1].date())} "
            f"({journal.lines(ends)}), over the limit of {limits.SPAN_YEARS} years. "
            "Check both for a mistyped year."
        )
    # A few cases may fall on one weekday by chance.
    inferred = Frequency.DAILY if is_list and len(days) < 8 else infer_frequency(dates)
    frequency = records.frequency or _as_before(dates, journal) or inferred
    journal.settle("spacing", str(frequency))
    if frequency is Frequency.DAILY and not (is_list or journal.earlier):
        _check_spacing(records, days, journal)
    if frequency is Frequency.MONTHLY:
        dates = dates.to_period("M").to_timestamp()
        if len(dates) > 3 and (np.diff(dates.year * 12 + dates.month) % 3 == 0).all():
            raise InputError(TOO_COARSE)
    elif frequency is Frequency.WEEKLY and not records.frequency:
        if records.weeks_end:
            dates -= pd.Timedelta(days=6)
            journal.note("The dates end their weeks. Each week is now named by its first day.")
        else:
            journal.note("The dates are a week apart, and each was taken as its week's start.")
    if not (is_list or journal.earlier or never_zero(records.counts)):
        _refuse_longer_periods(dates, frequency)
    edges = dates[[0, -1]]
    if not is_list:
        note_outliers(records, days, journal)
    elif frequency is Frequency.DAILY:
        edges = as_index(np.array([days[0], days[-1], *records.span]))
    calendar = frequency.span(edges.min().date(), edges.max().date())
    period = calendar.get_indexer(dates)[records.periods()].astype(np.int64)
    return frequency, calendar, period


def _as_before(dates: pd.DatetimeIndex, journal: Journal) -> Frequency | None:
    """The earlier file's, if these dates can be on it. A few cannot show their own."""
    if (spacing := journal.earlier.get("spacing")) is None:
        return None
    fits = {
        Frequency.DAILY: infer_frequency(dates) is not Frequency.MONTHLY
        or journal.earlier.get("lacking") == "zero",
        Frequency.WEEKLY: dates.day_of_week.nunique() == 1,
        Frequency.MONTHLY: dates.day.nunique() == 1 or dates.is_month_end.all(),
    }
    return Frequency(spacing) if fits[spacing] else None


def _refuse_longer_periods(dates: pd.DatetimeIndex, frequency: Frequency) -> None:
    """Read as they stand, the periods between would be unknown, and each count too large."""
    if len(dates) < 5:
        return
    monthly = frequency is Frequency.MONTHLY
    steps = (
        np.diff(dates.year * 12 + dates.month)
        if monthly
        else np.diff((dates - dates[0]).days) // int(frequency.days)
    )
    if (step := int(np.gcd.reduce(steps))) > 1 and np.mean(steps == step) > 0.6:
        apart = f"{'two' if step == 2 else step} {frequency.units} apart"
    elif frequency is Frequency.DAILY and len(dates) > 8 and dates.day.nunique() <= 3:
        apart = "a part of a month apart"
    elif len(dates) > 5 and frequency is Frequency.WEEKLY and np.mean(steps > 40) > 0.4:
        raise InputError(TOO_COARSE)  # 2024S1 and 2024S2 are halves of a year
    else:
        return
    raise InputError(f"The dates are {apart}. Give a count for each day, week or month.")


def _check_spacing(records: Records, days: Ints, journal: Journal) -> None:
    """One stray date must not turn weeks or months into days that are mostly unknown."""
    dates = as_index(days)
    odd = {
        unit: place != np.bincount(place).argmax()
        for unit, place in (("week", dates.day_of_week), ("month", dates.day))
    }
    unit = min(odd, key=lambda each: odd[each].sum())
    if len(days) >= 10 and odd[unit].mean() <= _FEW:
        journal.problems(
            records.lines,
            np.flatnonzero(np.isin(records.days, days[odd[unit]])),
            lambda at: (
                f"{as_index(records.days[[at]])[0].date()} is out of step with the other "
                f"dates, which are a {unit} apart. Correct it."
            ),
        )
        journal.stop_at_problems()
