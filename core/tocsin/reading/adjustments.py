"""Changes to whole series: running totals to counts, and days to weeks or months."""

from dataclasses import replace

import numpy as np
import pandas as pd

from tocsin.arrays import Floats
from tocsin.counts import Counts
from tocsin.errors import InputError
from tocsin.periods import Frequency
from tocsin.reading import vocabulary as words
from tocsin.reading.dates import as_numbers
from tocsin.reading.journal import Journal
from tocsin.reading.marginal_counts import differenced_margins, summed_margins
from tocsin.reading.options import ReadOptions
from tocsin.wording import counted, listed, period_name, quoted

_FEWEST_RISES = 12
_FALLS_PER_RISE = 0.03


class NoWholePeriodError(InputError):
    """A saved monitor waits for more days."""


def with_grids(
    counts: Counts, grids: dict[str, Floats], dates: pd.DatetimeIndex, frequency: Frequency
) -> Counts:
    frame = Counts.from_grids(dates, frequency, list(counts.groups) or [""], grids).frame
    return replace(counts, frame=frame, frequency=frequency)


def refuse_running_totals(counts: Counts, names: tuple[str, ...]) -> None:
    steps = np.diff(counts.grids()["count"], axis=1)
    rises, falls = (steps > 0).sum(), (steps < 0).sum()
    named = any(name in words.RUNNING for name in names) and rises > 4 * falls
    if named or (rises >= _FEWEST_RISES and falls <= _FALLS_PER_RISE * rises):
        where = f" in {quoted(names[0])}" if len(names) == 1 else ""
        raise InputError(
            f"The numbers{where} hardly ever fall, so they look like running totals. Say "
            "whether they are (the option cumulative): if so, their differences are used."
        )


def differenced(counts: Counts, options: ReadOptions, journal: Journal) -> Counts:
    if not options.cumulative or counts.reading.layout == "cases":
        return counts
    grids = counts.grids()
    steps = np.diff(grids["count"], axis=1, prepend=np.nan)
    journal.note("The numbers are running totals, so their differences were taken as the counts.")
    if falls := int((steps < 0).sum()):
        meaning = options.negative or "unknown"
        steps[steps < 0] = 0 if meaning == "zero" else np.nan
        journal.note(f"Taken as {meaning}: {counted(falls, 'fall')} in the running total.")
    return differenced_margins(
        with_grids(counts, grids | {"count": steps}, counts.dates, counts.frequency)
    )


def coarsened(counts: Counts, options: ReadOptions, journal: Journal) -> Counts:
    """A week or month is unknown if one of its days is."""
    frequency, days = options.frequency, counts.dates
    if frequency is None or frequency is counts.frequency:
        return counts
    if counts.frequency is not Frequency.DAILY:
        raise InputError(
            f"The counts are {counts.frequency}. Only days can be summed to {frequency.units}."
        )
    if frequency is Frequency.WEEKLY:
        since_start = (days.day_of_week + (options.weeks == "mmwr")) % 7
        into = "MMWR weeks, from Sunday" if options.weeks == "mmwr" else "ISO weeks, from Monday"
    else:
        since_start, into = days.day - 1, "months"
    first_days = days - pd.to_timedelta(since_start, unit="D")
    dates, starts, lengths = np.unique(first_days, return_index=True, return_counts=True)
    periods = pd.DatetimeIndex(dates).as_unit("s")
    whole = lengths == (7 if frequency is Frequency.WEEKLY else periods.days_in_month)
    if not whole.any():
        raise NoWholePeriodError(
            f"The counts do not cover one whole {frequency.unit}. Keep them daily."
        )
    grids = {}
    for name, grid in counts.grids().items():
        if name != "count":  # a level, whose mean needs no complete period
            grid = pd.DataFrame(grid).ffill(axis=1).bfill(axis=1).to_numpy()
        summed = np.add.reduceat(grid, starts, axis=1) / (1 if name == "count" else lengths)
        grids[name] = summed[:, whole]
    journal.note(f"The days were summed to {into}.")
    if partial := [period_name(day.date(), frequency) for day in periods[~whole]]:
        journal.note(f"Left out as incomplete: {listed(partial)}.")
    margins = summed_margins(counts.margins, starts, whole)
    if arrivals := counts.arrivals:
        own = np.searchsorted(as_numbers(periods), arrivals.periods, side="right") - 1
        arrivals = replace(arrivals, periods=as_numbers(periods)[own]).take(whole[own]).summed()
    coarser = with_grids(counts, grids, periods[whole], frequency)
    return replace(coarser, margins=margins, arrivals=arrivals)
