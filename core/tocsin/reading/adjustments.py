"""Changes to whole series: running totals to counts, and days to weeks or months."""

from dataclasses import replace

import numpy as np
import pandas as pd

from tocsin.arrays import Floats
from tocsin.counts import BATCH, Counts
from tocsin.counts.batch_sums import in_longer_periods, last_before
from tocsin.counts.periods import Frequency
from tocsin.errors import InputError
from tocsin.reading import vocabulary as words
from tocsin.reading.dates import as_numbers
from tocsin.reading.journal import Journal
from tocsin.reading.marginal_counts import differenced_margins, summed_margins
from tocsin.reading.options import ReadOptions
from tocsin.reading.parts import differenced_parts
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
    totals, facts = grids["count"], counts.facts
    before = last_before(~np.isnan(totals))
    steps = np.where(before >= 0, totals - np.take_along_axis(totals, before, axis=1), np.nan)
    batch = (np.arange(len(counts.dates)) - before).astype(np.float64)
    # What an earlier release stored stays as it was.
    is_new = as_numbers(counts.dates) >= (-np.inf if facts.since is None else facts.since)
    steps[(batch > 1) & ~is_new] = np.nan
    journal.note("The numbers are running totals, so their differences were taken as the counts.")
    if falls := int((steps < 0).sum()):
        meaning = options.negative or "unknown"
        steps[steps < 0] = 0 if meaning == "zero" else np.nan
        journal.note(f"Taken as {meaning}: {counted(falls, 'fall')} in the running total.")
    parts, unlike = differenced_parts(counts)
    if (unlike := unlike & is_new).any():
        steps[unlike] = np.nan
        rises = counted(int(unlike.sum()), "rise")
        journal.note(f"Taken as unknown: {rises} between totals that add up different parts.")
    grids = with_batches(grids, steps, batch)
    if BATCH in grids:
        several = counted(int((grids[BATCH] > 1).sum()), "count")
        journal.note(
            f"A rise across {counts.frequency.units} with no total is counted on the "
            f"{counts.frequency.unit} that ends the gap, and covers them all: {several}."
        )
    counts = replace(counts, facts=replace(facts, parts=parts))
    return differenced_margins(with_grids(counts, grids, counts.dates, counts.frequency))


def with_batches(grids: dict[str, Floats], counts: Floats, batch: Floats) -> dict[str, Floats]:
    """With these counts, and with the column `BATCH` only if one of them is a batch."""
    others = {name: grid for name, grid in grids.items() if name != BATCH} | {"count": counts}
    several = ~np.isnan(counts) & (batch > 1)
    return others | {BATCH: np.where(several, batch, 1)} if several.any() else others


def coarsened(counts: Counts, options: ReadOptions, journal: Journal) -> Counts:
    """A week or month is unknown if one of its days is, unless a batch covers that day."""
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
    grids, daily = {}, counts.grids()
    for name, grid in daily.items():
        if name != "count":  # a level, whose mean needs no complete period
            grid = pd.DataFrame(grid).ffill(axis=1).bfill(axis=1).to_numpy()
        summed = np.add.reduceat(grid, starts, axis=1) / (1 if name == "count" else lengths)
        grids[name] = summed[:, whole]
    if BATCH in daily:
        sums, batch = in_longer_periods(daily["count"], daily[BATCH], starts)
        grids = with_batches(grids, sums[:, whole], batch[:, whole])
    journal.note(f"The days were summed to {into}.")
    if partial := [period_name(day.date(), frequency) for day in periods[~whole]]:
        journal.note(f"Left out as incomplete: {listed(partial)}.")
    margins = summed_margins(counts.margins, starts, whole)
    if arrivals := counts.arrivals:
        own = np.searchsorted(as_numbers(periods), arrivals.periods, side="right") - 1
        arrivals = replace(arrivals, periods=as_numbers(periods)[own]).take(whole[own]).summed()
    coarser = with_grids(counts, grids, periods[whole], frequency)
    return replace(coarser, margins=margins, arrivals=arrivals)
