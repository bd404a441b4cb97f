"""Later counts laid over earlier ones."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from tocsin.arrays import Ints
from tocsin.counts import Counts
from tocsin.errors import InputError
from tocsin.periods import DAYS_PER_YEAR, Frequency
from tocsin.reading import limits
from tocsin.wording import listed, long_date, quoted


@dataclass(frozen=True, eq=False)
class Merged:
    counts: Counts
    added: int  # counts that were unknown before
    revisions: pd.DataFrame  # series, date, old, new
    changed: bool  # also by a population or a covariate


def merge(old: Counts, new: Counts) -> Merged:
    """A known count replaces the one before it. An unknown one erases nothing."""
    new = _on_the_same_calendar(old, new)
    if bool(old.groups) != bool(new.groups):
        raise InputError(
            f"The monitor has {'groups' if old.groups else 'one series'}, but the file has "
            f"{'groups' if new.groups else 'one series'}. Send a file like the one that was saved."
        )
    if old.groups and set(old.groups).isdisjoint(new.groups):
        shown = listed([quoted(name) for name in new.groups], 4)
        raise InputError(f"None of the file's groups ({shown}) is the monitor's. Check the file.")
    dates = old.frequency.span(min(old.start, new.start), max(old.end, new.end))
    groups = list(dict.fromkeys([*old.groups, *new.groups])) or [""]
    years = len(dates) * old.frequency.days / DAYS_PER_YEAR
    limits.require(years, limits.SPAN_YEARS, "years, with the monitor's", "Check its dates.")
    limits.require(len(groups) * len(dates), limits.SERIES_CELLS, "counts in all", "Check it.")

    def place(counts: Counts) -> tuple[Ints, slice]:
        first = int(dates.searchsorted(counts.dates[0]))
        rows = pd.Index(groups).get_indexer(pd.Index(counts.groups or [""]))
        return rows.astype(np.int64), slice(first, first + len(counts.dates))

    grids, given, changed = {}, new.grids(), False
    for name, before in old.grids().items():
        grid = grids[name] = np.full((len(groups), len(dates)), np.nan)
        grid[place(old)] = before
        if name not in given:
            continue
        was, now = grid[place(new)], given[name]
        differs = ~np.isnan(now) & (was != now)
        if name == "count":
            if new.reading.layout == "cases":  # a group that a list does not name had no case
                unnamed = np.setdiff1d(np.arange(len(groups)), place(new)[0]), place(new)[1]
                changed |= bool(np.isnan(grid[unnamed]).any())
                grid[unnamed] = np.nan_to_num(grid[unnamed])
            added = int((differs & np.isnan(was)).sum())
            rows, columns = np.nonzero(differs & ~np.isnan(was))
            revisions = pd.DataFrame(
                {
                    "series": np.array(new.groups or [""], dtype=object)[rows],
                    "date": new.dates[columns].date,
                    "old": was[rows, columns].astype(np.int64),
                    "new": now[rows, columns].astype(np.int64),
                }
            )
        else:  # a series that was fitted without it stays without
            differs &= ~np.isnan(grid[place(new)[0]]).all(axis=1, keepdims=True) | (
                place(new)[0][:, None] >= len(before)
            )
        grid[place(new)] = np.where(differs, now, was)
        changed |= bool(differs.any())
    whole = Counts.from_grids(dates, old.frequency, groups, grids)
    return Merged(replace(whole, coordinates=old.coordinates), added, revisions, changed)


def _on_the_same_calendar(old: Counts, new: Counts) -> Counts:
    frequency = old.frequency
    known = ~np.isnan(new.grids()["count"]).all(axis=0)
    if not known.any():
        raise InputError("The file has no known count. Check its count column.")
    given = new.dates[known]
    # One or two dates cannot show that they are weeks or months.
    unclear = new.frequency is Frequency.DAILY and len(given) < 3 and new.reading.layout != "cases"
    if new.frequency is not frequency and not unclear:
        raise InputError(
            f"The monitor's counts are {frequency}, but the file's are {new.frequency}. "
            f"Send {frequency} counts."
        )
    astray = (
        given.day != 1
        if frequency is Frequency.MONTHLY
        else (given - old.dates[0]).days % frequency.days != 0
    )
    if astray.any():
        raise InputError(
            f"{long_date(given[astray][0].date())} does not start one of the monitor's "
            f"{frequency.units}. Send three or more, or name each by its first day."
        )
    dates = frequency.span(given[0].date(), given[-1].date())
    columns = new.dates.get_indexer(dates)
    grids = {name: grid[:, columns] for name, grid in new.grids().items()}
    made = Counts.from_grids(dates, frequency, list(new.groups) or [""], grids)
    return replace(made, reading=new.reading)
