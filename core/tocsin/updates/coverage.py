"""Which periods an update speaks for, and so where its lack of a row means no case."""

from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np
import pandas as pd

from tocsin.arrays import Flags, Floats
from tocsin.counts import Counts
from tocsin.counts.periods import Frequency, infer_frequency
from tocsin.errors import InputError
from tocsin.notes import warning
from tocsin.reading.tally import ABSENT
from tocsin.updates.merging import names_of, rebuilt, require_room, spread
from tocsin.wording import counted, date_range, listed, long_date, quoted

Covers = tuple[date, date]

_FEW, _SMALL_SHARE = 3, 0.2  # of a file's cases, may be strays or may have been struck out
_CASE_WORTH = 20  # a case on a new day outweighs so many usual cases that the list lacks
_RECENT = 28


@dataclass(frozen=True)
class Silence:
    """What the lack of a row means to a monitor."""

    is_list: bool
    for_period: bool  # zero, where a period has no row at all
    for_group: bool  # zero, where other groups have one
    between_files: bool  # zero, in the periods since the last update
    when_covered: bool  # zero, in periods that an update says it covers


@dataclass(frozen=True, eq=False)
class Placed:
    counts: Counts
    notes: list[str]
    doubt: str = ""  # a reason to hold the update


def parse_covers(text: str) -> Covers:
    try:
        first, _, last = text.partition(":")
        covers = date.fromisoformat(first.strip()), date.fromisoformat((last or first).strip())
    except ValueError:
        covers = None
    if covers is None or covers[0] > covers[1]:
        raise InputError(
            f"An update cannot cover {quoted(text)}. Give its first and last day, such as "
            "2024-03-01:2024-03-07."
        )
    if covers[1] > date.today() + timedelta(1):
        raise InputError(
            f"An update cannot cover {long_date(covers[1])}, which is in the future. "
            "End it on the last day that is over."
        )
    return covers


def place(old: Counts, new: Counts | None, covers: Covers | None, silence: Silence) -> Placed:
    """`new`, as `read_more` gave it, on the monitor's groups and calendar and with its zeros."""
    covered = _periods(old, covers) if covers else None
    if new is not None:
        check_calendar(old, new)
        if not silence.for_group:
            _refuse_weeks_over_days(old, new)
    elif covered is None or not silence.when_covered:
        remedy = "give the dates that it covers" if silence.when_covered else "write the zeros"
        raise InputError(f"The file has no row to count. If there was no case, {remedy}.")
    edges = [
        *(covered[[0, -1]] if covered is not None else ()),
        *(new.dates[[0, -1]] if new else ()),
    ]
    if silence.between_files:
        edges.append(min(old.frequency.following(old.end, 1)[0], min(edges)))
    dates = old.frequency.span(min(edges).date(), max(edges).date())
    groups = list(dict.fromkeys([*names_of(old), *(names_of(new) if new else ())]))
    require_room(len(groups), len(dates), old)
    was = spread(old, groups, dates)["count"]
    grids = spread(new, groups, dates) if new else {"count": np.full(was.shape, np.nan)}
    absent = grids.pop(ABSENT, np.ones(was.shape)) != 0
    given, dated = np.nansum(grids["count"], axis=0), ~absent.all(axis=0)

    doubt, inside = "", np.ones(len(dates), dtype=bool)
    if covered is not None:
        inside = dates.isin(covered)
        if 2 * given[~inside].sum() > given.sum():
            raise InputError(
                f"Most of the file lies outside the dates that it is said to cover, "
                f"{_span(covered, old.frequency)}. Correct them."
            )
    elif silence.is_list:
        unlisted = dated & np.isnan(grids["count"]).all(axis=0)
        own = _own_span(given, was, np.where(unlisted, 0, _usual(old)))
        if given[~own].sum() <= max(_FEW, _SMALL_SHARE * given.sum()):
            inside = own
        elif (lost := np.fmax(np.nansum(was, axis=0) - given, 0)[~own].sum()) > _FEW:
            doubt = (
                f"The list runs from {_span(dates, old.frequency)}, but lacks "
                f"{counted(lost, 'case')} of those days. A list replaces every day that it spans."
            )
    notes = (
        [_strays(given, dates, ~inside & dated, covered is not None)]
        if dated[~inside].any()
        else []
    )

    empty = silence.when_covered if covers else silence.for_period
    zeros = absent & np.where(dated, silence.for_group, empty) & inside
    if not (covers or silence.is_list) and np.nansum(was[zeros]) > _SMALL_SHARE * given.sum():
        zeros &= np.isnan(was)  # a few corrections, rather than the periods restated
        notes.append("Known counts that the file has no row for were kept.")
    for grid in grids.values():
        grid[:, ~inside] = np.nan
    grids["count"][zeros] = 0
    if silence.between_files:
        grids["count"][:, (dates > pd.Timestamp(old.end)) & ~np.logical_or.accumulate(inside)] = 0
    if not len(known := np.flatnonzero(~np.isnan(grids["count"]).all(axis=0))):
        raise InputError("The file has no known count. Check its count column.")
    kept = slice(known[0], known[-1] + 1)
    counts = rebuilt(old, groups, dates[kept], {name: g[:, kept] for name, g in grids.items()})
    return Placed(counts, [*notes, *_gap(old, counts, silence)], doubt)


def _own_span(given: Floats, was: Floats, usual: Floats) -> Flags:
    """Out from a list's fullest period, as far as it holds most of the cases known or usual."""
    known, before = ~np.isnan(was).all(axis=0), np.nansum(was, axis=0)
    confirmed = np.minimum(given, before) - 1.01 * np.maximum(before - given, 0) + 0.001 * given
    score = np.where(known, confirmed, _CASE_WORTH * given - np.maximum(usual - given, 0))
    centre = len(given) - 1 - int(given[::-1].argmax())
    back, forth = (
        int(np.append(0, np.cumsum(side)).argmax())
        for side in (score[:centre][::-1], score[centre + 1 :])
    )
    rows = np.arange(len(given))
    return np.asarray((rows >= centre - back) & (rows <= centre + forth))


def _usual(old: Counts) -> float:
    recent = old.grids()["count"][:, -_RECENT:]
    return float(np.nansum(recent)) / max(int((~np.isnan(recent).all(axis=0)).sum()), 1)


def _strays(given: Floats, dates: pd.DatetimeIndex, stray: Flags, covers: bool) -> str:
    days = listed([long_date(day) for day in dates[stray].date], 5)
    where = "the dates that it covers" if covers else "the dates that the list holds in full"
    return warning(
        f"Left out, as outside {where}: {counted(given[stray].sum(), 'case')} of {days}. "
        "Correct a mistyped date. To add a late report, send all the cases of its day."
    )


def _gap(old: Counts, new: Counts, silence: Silence) -> list[str]:
    skipped = old.frequency.span(old.end, max(new.start, old.end))[1:-1]
    if not len(skipped):
        return []
    remedy = " If there was no case, give the dates that the update covers."
    return [f"No update has covered {_span(skipped, old.frequency)}.{remedy * silence.for_group}"]


def _span(periods: pd.DatetimeIndex, frequency: Frequency) -> str:
    return date_range(periods[0].date(), frequency.last_day(periods[-1].date()))


def _periods(old: Counts, covers: Covers) -> pd.DatetimeIndex:
    """The monitor's periods that start within those days."""
    require_room(1, round(((covers[1] - covers[0]).days + 1) / old.frequency.days), old)
    days = Frequency.DAILY.span(*covers)
    if not len(periods := days[_in_step(old, days)]):
        raise InputError(
            f"None of the monitor's {old.frequency.units} starts in {date_range(*covers)}. "
            f"Cover whole {old.frequency.units}."
        )
    return periods


def _in_step(old: Counts, days: pd.DatetimeIndex) -> Flags:
    if old.frequency is Frequency.MONTHLY:
        return np.asarray(days.day == 1)
    return np.asarray((days - old.dates[0]).days % old.frequency.days == 0)


def _refuse_weeks_over_days(old: Counts, new: Counts) -> None:
    """A daily feed may turn weekly, but a week's count must not replace a known day's."""
    sent = new.grids()["count"]
    dates = new.dates[np.flatnonzero(~np.isnan(sent).all(axis=0))]
    if old.frequency is not Frequency.DAILY or infer_frequency(dates) is not Frequency.WEEKLY:
        return
    was, eve = (spread(old, names_of(new), new.dates - pd.Timedelta(days=back)) for back in (0, 1))
    if ((sent > was["count"]) & ~np.isnan(eve["count"])).any(axis=0).sum() > 1:
        raise InputError(
            "The monitor's counts are daily, but the file's are weekly, and would replace days "
            "that are known. Send daily counts, or only the weeks since the last day."
        )


def check_calendar(old: Counts, new: Counts) -> None:
    if bool(old.groups) != bool(new.groups):
        raise InputError(
            f"The monitor has {'groups' if old.groups else 'one series'}, but the file has "
            f"{'groups' if new.groups else 'one series'}. Send a file like the one that was saved."
        )
    if new.frequency is not old.frequency:
        raise InputError(
            f"The monitor's counts are {old.frequency}, but the file's are {new.frequency}. "
            f"Send {old.frequency} counts."
        )
    if not _in_step(old, new.dates[:1]).all():
        raise InputError(
            f"{long_date(new.start)} does not start one of the monitor's {old.frequency.units}. "
            "Date each as in the file that was saved."
        )
