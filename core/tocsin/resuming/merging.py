"""Later counts laid over earlier ones."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from tocsin.arrays import Floats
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
    notes: tuple[str, ...] = ()


def merge(old: Counts, new: Counts) -> Merged:
    """A known count replaces the one before it. An unknown one erases nothing."""
    new = _on_the_same_calendar(old, new)
    if bool(old.groups) != bool(new.groups):
        raise InputError(
            f"The monitor has {'groups' if old.groups else 'one series'}, but the file has "
            f"{'groups' if new.groups else 'one series'}. Send a file like the one that was saved."
        )
    if old.groups and set(old.groups).isdisjoint(new.groups) and new.reading.layout != "cases":
        shown = listed([quoted(name) for name in new.groups], 4)
        raise InputError(f"None of the file's groups ({shown}) is the monitor's. Check the file.")
    dates = old.frequency.span(min(old.start, new.start), max(old.end, new.end))
    is_list, known = new.reading.layout == "cases", set(old.groups)
    strangers = [name for name in new.groups if name not in known]
    groups = [*old.groups, *(strangers if is_list else ())] or [""]
    notes: tuple[str, ...] = ()
    if strangers and not is_list:  # with no past, they would make the total's past unknown
        shown = listed([quoted(name) for name in strangers])
        notes = (f"Left out, as the monitor has no such groups: {shown}. Save it anew for them.",)
    years = len(dates) * old.frequency.days / DAYS_PER_YEAR
    limits.require(years, limits.SPAN_YEARS, "years, with the monitor's", "Check its dates.")
    limits.require(len(groups) * len(dates), limits.SERIES_CELLS, "counts in all", "Check it.")

    before, after = (_spread(each, groups, dates) for each in (old, new))
    if is_list:  # a group that a list does not name had no case
        for grids in (before, after):
            covered = ~np.isnan(grids["count"]).all(axis=0)
            grids["count"][:, covered] = np.nan_to_num(grids["count"][:, covered])
    was, now = before["count"], after["count"]
    rows, columns = np.nonzero((was != now) & ~np.isnan(was) & ~np.isnan(now))
    revisions = pd.DataFrame(
        {
            "series": np.array(groups, dtype=object)[rows],
            "date": dates[columns].date,
            "old": was[rows, columns].astype(np.int64),
            "new": now[rows, columns].astype(np.int64),
        }
    )
    added, changed = int((np.isnan(was) & ~np.isnan(now)).sum()), False
    for name in before.keys() & after.keys():
        differs = ~np.isnan(after[name]) & (before[name] != after[name])
        if name != "count":  # a series that was fitted without it stays without
            differs &= ~np.isnan(before[name]).all(axis=1, keepdims=True)
        before[name][differs] = after[name][differs]
        changed |= bool(differs.any())
    whole = Counts.from_grids(dates, old.frequency, groups, before)
    return Merged(replace(whole, coordinates=old.coordinates), added, revisions, changed, notes)


def _spread(counts: Counts, groups: list[str], dates: pd.DatetimeIndex) -> dict[str, Floats]:
    """Its grids on these groups and dates."""
    rows = pd.Index(groups).get_indexer(pd.Index(counts.groups or [""]))
    first, grids = int(dates.searchsorted(counts.dates[0])), {}
    for name, grid in counts.grids().items():
        grids[name] = np.full((len(groups), len(dates)), np.nan)
        grids[name][rows[rows >= 0], first : first + len(counts.dates)] = grid[rows >= 0]
    return grids


def _on_the_same_calendar(old: Counts, new: Counts) -> Counts:
    frequency = old.frequency
    known = np.asarray(~np.isnan(new.grids()["count"]).all(axis=0))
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
    offsets = (
        given.day - 1
        if frequency is Frequency.MONTHLY
        else (given - old.dates[0]).days % frequency.days
    )
    if len(astray := np.flatnonzero(offsets)):
        raise InputError(
            f"{long_date(given[int(astray[0])].date())} does not start one of the monitor's "
            f"{frequency.units}. Send three or more, or name each by its first day."
        )
    dates = frequency.span(given[0].date(), given[-1].date())
    columns = new.dates.get_indexer(dates)
    grids = {name: grid[:, columns] for name, grid in new.grids().items()}
    made = Counts.from_grids(dates, frequency, list(new.groups) or [""], grids)
    return replace(made, reading=new.reading)
