"""An update with dates of report: new reports add to their periods, and known ones are restated."""

from dataclasses import replace

import numpy as np
import pandas as pd

from tocsin.arrays import Flags, Floats
from tocsin.counts import Counts
from tocsin.counts.arrival_sums import cells_of, sums_of
from tocsin.counts.arrivals import Arrivals
from tocsin.delays.triangle import LONGEST_DELAY
from tocsin.errors import InputError
from tocsin.notes import warning
from tocsin.reading.arriving import until_last_report, without_overdrawn
from tocsin.reading.dates import as_index, as_numbers
from tocsin.reading.increments import SO_FAR, are_totals, steps_of
from tocsin.reading.journal import Journal
from tocsin.reading.options import ReadOptions
from tocsin.reading.tally import ABSENT
from tocsin.updates.contradiction import contradiction
from tocsin.updates.coverage import Covers, Silence, check_calendar
from tocsin.updates.merged_arrivals import regrouped, together
from tocsin.updates.merging import names_of, overlay, rebuilt, require_room, spread
from tocsin.wording import counted, date_range

_FEW, _SMALL_SHARE = 3, 0.2  # of the cases, may have been struck out or entered late


def hold_totals(old: Counts, new: Counts) -> bool | None:
    """For a monitor that has had one report of each date so far, and so could not tell."""
    if (own := new.reading.settled.get(SO_FAR)) is not None:
        return bool(own)
    assert old.arrivals
    assert new.arrivals
    groups = list(dict.fromkeys([*names_of(old), *names_of(new)]))
    both = _overriding(old.arrivals, regrouped(new.arrivals, names_of(new), groups))
    try:
        return are_totals(both.cells, both.reported, both.counts)
    except InputError as error:
        raise InputError(
            *error.problems,
            "The saved file did not show which, so save the monitor again with that.",
        ) from None


def with_reports(
    old: Counts, new: Counts | None, covers: Covers | None, silence: Silence, so_far: bool,
    options: ReadOptions,
) -> tuple[Counts, list[str], list[str]]:  # fmt: skip
    """The counts as they now stand, notes, and reasons to hold the update.

    `covers` are days of report.
    """
    assert old.arrivals
    known, journal, doubts = old.arrivals, Journal(), list[str]()
    merged = old if new is None else _on_one_calendar(old, new)
    groups, arrivals = names_of(merged), known
    if new is not None:
        assert new.arrivals
        sent = regrouped(new.arrivals, names_of(new), groups)
        if so_far:
            given = ~np.isnan(spread(new, groups, merged.dates)["count"]).ravel()
            arrivals = _with_totals(known, sent.take(given[cells_of(sent, merged.dates)]))
        else:
            arrivals = _with_new_cases(known, sent, silence.is_list, journal, doubts)
            _note_gap(old, min(sent.first_day, *_numbers(covers), sent.as_of), journal)
    elif covers is None:
        raise InputError(
            "The file has no row to count. If nothing was reported, give the dates that it covers."
        )
    arrivals = replace(arrivals, as_of=max([arrivals.as_of, *_numbers(covers)]))

    dates = merged.dates
    if silence.for_period:
        dates = until_last_report(dates, old.frequency, arrivals, journal)
        require_room(len(groups), len(dates), old)
    grids = spread(merged, groups, dates)
    counts = grids["count"] = sums_of(arrivals, len(groups), dates)
    counts[~_known(old, new, groups, dates, silence, so_far)] = np.nan
    arrivals = without_overdrawn(counts, dates, arrivals, options, journal)
    merged = replace(rebuilt(merged, groups, dates, grids), arrivals=arrivals)
    return merged, journal.notes, doubts or contradiction(old, _without_filling_in(old, merged))


def joined_reports(counts: Counts, name: str, alias: str, is_list: bool, so_far: bool) -> Arrivals:
    """On the groups without `alias`. Tables may give one report under both names."""
    assert counts.arrivals
    groups = joined_names(counts, name, alias)
    own = regrouped(counts.arrivals, ["\0" if g == alias else g for g in counts.groups], groups)
    its = regrouped(counts.arrivals, [name if g == alias else "\0" for g in counts.groups], groups)
    if is_list or name not in counts.groups:
        return together(own, its).summed()
    return _with_totals(own, its) if so_far else _overriding(own, its)


def joined_names(counts: Counts, name: str, alias: str) -> list[str]:
    if name in counts.groups:
        return [each for each in counts.groups if each != alias]
    return [name if each == alias else each for each in counts.groups]


def _on_one_calendar(old: Counts, new: Counts) -> Counts:
    check_calendar(old, new)
    return overlay(replace(old, arrivals=None), new)


def _numbers(covers: Covers | None) -> list[int]:
    return as_numbers(pd.DatetimeIndex(covers or [])).tolist()  # type: ignore[no-any-return]


def _overriding(old: Arrivals, new: Arrivals) -> Arrivals:
    return together(old.take(~np.isin(old.keys, new.keys)), new).summed()


def _running(arrivals: Arrivals) -> Arrivals:
    ordered = arrivals.summed()
    totals = pd.Series(ordered.counts).groupby(ordered.cells).cumsum().to_numpy()
    return replace(ordered, counts=totals.astype(np.float64))


def _with_totals(old: Arrivals, sent: Arrivals) -> Arrivals:
    known = old
    if sent.as_of < old.as_of:  # an earlier report must leave the latest totals as they are
        latest = np.full(len(old.rows), old.as_of)
        known = together(old, replace(old, reported=latest, counts=np.zeros(len(latest))))
    both = _overriding(_running(known), _running(sent))
    return replace(both, counts=steps_of(both.cells, both.counts))


def _with_new_cases(
    old: Arrivals, sent: Arrivals, is_list: bool, journal: Journal, doubts: list[str]
) -> Arrivals:
    """A file restates the reports of the days, periods and groups that it spans."""
    spanned, lacking = _restated(old, sent, is_list)
    early = sent.reported < min(old.as_of + 1, sent.as_of)
    late = sent.counts[early].sum()
    if lacking and is_list and 0 < late <= max(_FEW, _SMALL_SHARE * sent.counts.sum()):
        journal.note(
            f"Added with the file's last day of report, as it lacks the other reports of their "
            f"days: {counted(late, 'case')}."
        )
        days = np.where(early, sent.as_of, sent.reported)
        sent = replace(sent, reported=days, since=int(days.min())).summed()
        spanned, lacking = _restated(old, sent, is_list)
    if lacking and not is_list and sent.first_day < sent.as_of:
        journal.note("Known reports that the file has no row for were kept.")
        return _overriding(old, sent)
    if lacking:
        days_sent = date_range(*as_index(np.array([sent.first_day, sent.as_of])).date)
        doubts.append(
            f"The file holds reports of {days_sent}, but lacks {counted(lacking, 'case')} known to "
            "have been reported then. A file replaces the reports of the days that it spans."
        )
    return _overriding(old.take(~spanned), sent)


def _restated(old: Arrivals, sent: Arrivals, is_list: bool) -> tuple[Flags, float]:
    """The entries that `sent` speaks for; and how many of their cases it lacks, if many."""
    spanned = (old.reported >= sent.first_day) & (old.reported <= sent.as_of)
    spanned &= (old.periods >= sent.periods.min()) & (old.periods <= sent.periods.max())
    if not is_list:
        spanned &= np.isin(old.rows, sent.rows)
    own = old.take(spanned & (old.counts > 0))
    again = pd.Series(sent.counts, sent.keys).reindex(own.keys, fill_value=0).to_numpy()
    lacking = float((own.counts - again).clip(0).sum())
    return spanned, lacking * (lacking > _SMALL_SHARE * own.counts.sum())


def _note_gap(old: Counts, first: int, journal: Journal) -> None:
    assert old.arrivals
    if first - old.arrivals.as_of > np.ceil(old.frequency.days):
        days = date_range(*as_index(np.array([old.arrivals.as_of + 1, first - 1])).date)
        journal.note(
            warning(f"No update has held reports of {days}. If there were any, send them.")
        )


def _known(
    old: Counts, new: Counts | None, groups: list[str], dates: pd.DatetimeIndex, silence: Silence,
    so_far: bool,
) -> Flags:  # fmt: skip
    assert old.arrivals
    known = ~np.isnan(spread(old, groups, dates)["count"])
    sent = spread(new, groups, dates) if new else {}
    nothing: Floats = np.full(known.shape, np.nan)
    present, given = sent.get(ABSENT, nothing) == 0, ~np.isnan(sent.get("count", nothing))
    fresh = ~dates.isin(old.dates)
    if new and new.arrivals:  # the file has all their reports so far, for any group that is new
        fresh |= (as_numbers(dates) >= new.arrivals.first_day) & dates.isin(new.dates)
    zeros = np.where(present.any(axis=0), silence.for_group, silence.for_period) & fresh & ~present
    overdrawn = sums_of(old.arrivals, len(groups), dates) < 0
    if so_far or new is None or new.arrivals is None:
        return np.asarray(known | given | zeros | overdrawn)
    # A sum with an unknown part stays unknown, until a file goes back to its first report.
    spoilt = np.zeros(known.size, dtype=bool)
    spoilt[cells_of(old.arrivals.take(old.arrivals.reported < new.arrivals.first_day), dates)] = (
        True
    )
    restated = given & ~spoilt.reshape(known.shape)
    return np.asarray((known | restated | zeros | overdrawn) & (given | ~present))


def _without_filling_in(old: Counts, merged: Counts) -> Counts:
    """Late reports may raise the recent counts by any amount."""
    assert old.arrivals
    assert merged.arrivals
    groups, grid = names_of(merged), merged.grids()["count"].copy()
    later = merged.arrivals.after(old.arrivals.as_of, len(groups), as_numbers(merged.dates))
    recent = merged.dates >= old.dates[-LONGEST_DELAY[old.frequency] :][0]
    grid[:, recent] -= later[:, recent].clip(0)
    return Counts.from_grids(merged.dates, merged.frequency, groups, {"count": grid})
