"""Dates that cannot be taken at their word: in the future, or far from all the others."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from tocsin.arrays import Flags, Floats, Ints
from tocsin.counts.facts import UNDATED, Facts
from tocsin.counts.periods import DAYS_PER_YEAR, Frequency
from tocsin.errors import InputError
from tocsin.notes import warning
from tocsin.reading.dates import as_index, as_numbers, today_number
from tocsin.reading.journal import Journal
from tocsin.reading.records import Records
from tocsin.wording import counted, date_range, listed, long_date

_SLACK_DAYS = 1  # tomorrow may have begun in the file's time zone
_WEEK_ENDS = 6  # a week that has begun may be named by its last day
_FEW, _RARE = 3, 0.02  # cases, and their share
_LONG_GAP_DAYS, _MISSING_CASES, _NEARBY_DAYS = 60, 100, 90
_EDGE_DAYS, _FEWEST_AT_EDGE, _PAUSED_CASES = 28, 6, 60
_EDGE_SHARE = 0.4  # of the rate in the eight weeks beside a gap


def without_future(records: Records, journal: Journal, *, is_grid: bool) -> Records:
    """Simulated counts may run on into the future. A monitor cannot be saved with them."""
    is_list = journal.reading.layout == "cases"
    today = today_number() + _SLACK_DAYS
    if not is_list:
        records = _without_unfilled(records, today, is_grid, journal)
    ahead = records.days > today
    if not ahead.any() or (not is_list and _is_this_week(records.days, today)):
        return records
    days = listed([long_date(day) for day in as_index(np.unique(records.days[ahead])).date], 3)
    where = f"{days} ({journal.lines(records.lines[ahead])})"
    text = f"The file has counts in the future: {where}. Correct those dates."
    journal.understood(future=text)
    before, after = np.unique(records.days[~ahead]), records.days[ahead]
    if not len(before) or ahead.mean() > (0.2 if is_list else 0.5):
        journal.note(warning(text))
    elif is_list:
        journal.note(
            warning(f"Left out, as in the future: {counted(len(after), 'case')} of {where}.")
        )
        return replace(records.take(~ahead), span=())
    elif after.min() - before[-1] > 2 * np.diff(before, prepend=before[0] - 1).max():
        raise InputError(text)
    else:
        journal.note(warning(text))
    return records


def _is_this_week(days: Ints, today: int) -> bool:
    return bool(days.max() <= today + _WEEK_ENDS and np.ptp(days % 7) == 0 and np.ptp(days))


def _without_unfilled(records: Records, today: int, is_grid: bool, journal: Journal) -> Records:
    """A sheet laid out for the whole year has blanks or zeros where its counts will go."""
    if not (filled := records.counts > 0).any():
        return records
    last = int(records.days[filled].max())
    rest = records.days > last
    recent = np.nansum(records.counts[(records.days > last - 28) & ~rest]) / 28
    if (
        is_grid
        and (np.isnan(records.counts[rest]).all() or recent * (records.days.max() - last) > 20)
    ) or (records.days.max() > today and recent * (today - last) > _MISSING_CASES):
        unfilled = rest
    else:
        unfilled = rest & (records.days > today - _SLACK_DAYS) & (records.days.max() > today)
    if not unfilled.any():
        return records
    ends = as_index(records.days[unfilled]).date
    text = f"Left out, as not filled in yet: {date_range(ends.min(), ends.max())}."
    journal.note(warning(text) if (records.counts[unfilled] == 0).any() else text)
    return records.take(~unfilled)


def unlisted_periods(
    records: Records, period: Ints, calendar: pd.DatetimeIndex, frequency: Frequency, facts: Facts,
    journal: Journal,
) -> Flags:  # fmt: skip
    """Long runs in which a list has no row at all, though many were due. They are not zeros."""
    days = as_numbers(calendar)
    others = facts.uncounted[~facts.uncounted["reason"].isin(UNDATED)]
    others = others[others["day"].between(days[0], days[-1] + frequency.days - 1)]
    places = np.searchsorted(days, others["day"], side="right") - 1
    rows = np.bincount(period, minlength=len(days)).astype(np.float64)
    rows += np.bincount(places, others["cases"], len(days))
    unknown = np.zeros(len(days), dtype=bool)
    if frequency is Frequency.DAILY and not (records.span or journal.earlier):
        for outside in _around_far_cases(rows):
            unknown |= outside & (rows == 0)
            _note_far(records, outside[period], " The days between are unknown.", journal)
    pauses = []
    for first, stop in _pauses(rows, frequency):
        unknown[first:stop] = True
        last = frequency.last_day(calendar[stop - 1].date())
        pauses.append(date_range(calendar[first].date(), last))
    if pauses:
        text = (
            f"The list stops abruptly and starts again, with no row from {listed(pauses, 4)}. "
            f"Were cases collected then? Those {frequency.units} were taken as unknown. If there "
            "was truly no case, set absent rows to zero."
        )
        journal.note(warning(text, "Take them as zeros", absent="zero"))
    return unknown


def _around_far_cases(cases: Floats) -> Iterator[Flags]:
    """The days at either end that hold only a few cases, far from the rest."""
    few = max(_FEW, _RARE * cases.sum())
    for way in (1, -1):
        own = cases[::way]
        days = np.flatnonzero(own)
        edge = 0
        for at in range(int(np.searchsorted(np.cumsum(own[days]), few, side="right"))):
            if at + 1 < len(days) and (gap := days[at + 1] - days[at]) > _LONG_GAP_DAYS:
                rate = own[days[at + 1] :][:_NEARBY_DAYS].sum() / _NEARBY_DAYS
                edge = days[at + 1] if rate * gap > _MISSING_CASES else edge
        if edge:
            yield (np.arange(len(own)) < edge)[::way]


def _pauses(rows: Floats, frequency: Frequency) -> Iterator[tuple[int, int]]:
    """The first period of each, and the one after its last."""
    listed_in, reach = np.flatnonzero(rows), max(frequency.periods_in(_EDGE_DAYS), 2)
    for at in np.flatnonzero(np.diff(listed_in) > reach).tolist():
        first, stop = int(listed_in[at]) + 1, int(listed_in[at + 1])
        before, after = _edge_rate(rows[:first][::-1], reach), _edge_rate(rows[stop:], reach)
        if len(rows) - stop < reach:  # too soon to tell how it goes on
            after = before if rows[stop:].mean() >= before / 4 else 0
        if first >= reach and min(before, after) * (stop - first) > _PAUSED_CASES:
            yield first, stop


def _edge_rate(rows: Floats, reach: int) -> float:
    """Of `rows`, which lead away from a gap. Zero if they fade into it, or are one short burst."""
    near, far = rows[: reach // 2], rows[reach // 2 : reach]
    lasting = min(near.sum(), far.sum()) >= _FEWEST_AT_EDGE
    abrupt = near.mean() >= _EDGE_SHARE * rows[: 2 * reach].mean() or rows[0] > _FEWEST_AT_EDGE
    return float(near.mean()) if lasting and abrupt else 0.0


def note_outliers(records: Records, days: Ints, journal: Journal) -> None:
    gaps = np.diff(days)
    for end, gap in ((0, gaps[:1]), (-1, gaps[-1:])):
        if len(days) > 20 and gap[0] > max(DAYS_PER_YEAR / 2, 20 * np.median(gaps)):
            _note_far(records, records.days == days[end], "", journal)


def _note_far(records: Records, rows: Flags, more: str, journal: Journal) -> None:
    days = listed([long_date(day) for day in as_index(np.unique(records.days[rows])).date], 3)
    lines = journal.lines(records.lines[rows])
    journal.note(warning(f"Far from the other dates: {days} ({lines}). Check the year.{more}"))
