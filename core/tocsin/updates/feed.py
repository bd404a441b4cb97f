"""A saved monitor's counts, with all that is needed to read the next file as the first was."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from difflib import get_close_matches
from functools import cached_property
from typing import Any, Self

import numpy as np

from tocsin.counts import Counts
from tocsin.counts.arrival_sums import sums_of
from tocsin.counts.facts import UNDATED, Reason, uncounted
from tocsin.counts.margins import OTHER
from tocsin.counts.periods import Frequency
from tocsin.errors import InputError
from tocsin.notes import warning
from tocsin.progress import Progress
from tocsin.reading import vocabulary as words
from tocsin.reading.adjustments import NoWholePeriodError
from tocsin.reading.doubts import about_rhythm
from tocsin.reading.increments import SO_FAR
from tocsin.reading.journal import Journal
from tocsin.reading.marginal_counts import OUTSIDE_TOTAL
from tocsin.reading.options import ReadOptions
from tocsin.reading.reader import Sent, adjusted, read_more
from tocsin.reading.repeats import SUMMED_OVER
from tocsin.reading.source import Source
from tocsin.reading.tally import ABSENT
from tocsin.updates.contradiction import contradiction
from tocsin.updates.coverage import Covers, Silence, place
from tocsin.updates.lacking import lost_values, on_wholeness, without_short_sums
from tocsin.updates.late_reports import hold_totals, joined_names, joined_reports, with_reports
from tocsin.updates.merged_arrivals import same_arrivals
from tocsin.updates.merged_facts import joined_facts, merged_facts, same_facts
from tocsin.updates.merged_margins import same_margins, with_joined_margins, with_margins_of
from tocsin.updates.merging import names_of, only, overlay, rebuilt, spread
from tocsin.updates.revisions import Revisions, last_covered
from tocsin.wording import counted, listed, long_date, quoted


@dataclass(frozen=True, eq=False)
class Feed:
    counts: Counts  # those that are monitored
    # As the files gave them, if that differs: running totals, days, or groups not taken in.
    received: Counts | None
    options: ReadOptions
    settled: Mapping[str, Any]  # by the first file; empty for a monitor of format 1
    joined: Mapping[str, str]  # the monitor's name for a group, by another
    revisions: Revisions | None = None  # kept to learn delays, if there are no dates of report

    @classmethod
    def of(cls, counts: Counts, options: ReadOptions) -> Self:
        if counts.reading.future:
            raise InputError(counts.reading.future)
        reading = counts.reading
        names = ("layout", "date", "reported", "count", "group", "date_order", "weeks")
        found = {name: getattr(reading, name) for name in names if getattr(reading, name)}
        options, revisions = options.changed(**found), None
        if counts.arrivals and not options.reported:  # its files will not carry them on
            arrivals = replace(counts.arrivals, since=counts.arrivals.first_day)
            revisions = Revisions(arrivals, (arrivals.first_day, arrivals.as_of))
            counts = replace(counts, arrivals=None)
        return cls(counts, counts.unadjusted, options, reading.settled, {}, revisions)

    @cached_property
    def timed(self) -> Counts:
        """The counts, with when they became known if that has been read or learnt."""
        if self.revisions is None:
            return self.counts
        return replace(self.counts, arrivals=self.revisions.arrivals(self.counts))

    @property
    def strangers(self) -> list[str]:
        """Groups that updates have named, and the monitor lacks."""
        known = set(self.counts.groups)
        return [name for name in (self.received or self.counts).groups if name not in known]

    def read(self, source: Source, progress: Progress) -> Sent:
        earlier = self._earlier() | {OUTSIDE_TOTAL: [*self.counts.apart, *self.strangers]}
        given = self.received or self.counts
        split = [each.column for each in given.facts.parts] + [m.column for m in given.margins]
        if split:  # an earlier release did not settle them
            earlier.setdefault(SUMMED_OVER, list(dict.fromkeys(split)))
        sent = read_more(source, self.options, earlier, progress)
        if sent.counts is not None and sent.counts.reading.future:
            raise InputError(sent.counts.reading.future)
        return sent

    def with_update(self, sent: Sent, covers: Covers | None, *, learn: bool) -> "Fed":
        """`learn` is whether revisions are to be taken as late reports."""
        new = sent.counts
        if new is None and covers is None and (reasons := self._why_empty(sent)):
            raise InputError("The file has no row to count.", *reasons)
        unsettled = self.options.reported and self.settled.get(SO_FAR) is None
        if new and unsettled and self.options.layout != "cases":
            so_far = hold_totals(self.received or self.counts, new)
            if so_far is not None:
                settled = replace(self, settled={**self.settled, SO_FAR: so_far})
                return settled.with_update(sent, covers, learn=learn)
        is_list, notes = self.options.layout == "cases", list(new.notes if new else ())
        for alias in set(self.joined) & set(new.groups if new else ()):
            new = new and self._joined(new, self.joined[alias], alias)
        sent = Sent(new, uncounted(sent.uncounted.replace({"group": dict(self.joined)})))
        old = self._received(new)
        if self.options.reported:
            received, more, doubts = with_reports(
                old, new, covers, self._silence(), self._so_far, self.options
            )
            taken = received
        else:
            placed = place(old, new, covers, self._silence())
            taken, kept = (
                without_short_sums(old, new, placed.counts) if new else (placed.counts, [])
            )
            doubts = [placed.doubt] if placed.doubt else contradiction(old, taken)
            received, more = overlay(old, taken), [*placed.notes, *kept]
        groups = names_of(self.counts)
        unknown = [name for name in (new.groups if new else ()) if name not in set(groups)]
        if is_list:  # a group that no list has named had no case
            received, groups = _with_zeros(received, unknown), [*groups, *unknown]
        elif new and unknown and len(unknown) == len(new.groups):
            shown = listed(list(map(quoted, unknown)), 4)
            doubts = [f"None of the file's groups ({shown}) is the monitor's."]
        apart = [*self.counts.apart, *set(received.groups).difference(groups)]
        received = with_margins_of(new, taken, received, apart)
        received = replace(received, facts=merged_facts(old, sent, taken, received))
        doubts = [*doubts, *lost_values(old, received)]
        feed = self._deriving(received, groups)
        if self.revisions or (learn and not self.options.reported):
            feed = replace(feed, revisions=self._revisions_with(feed, forced=bool(doubts)))
        notes += [*more, *self._on_strangers(unknown), *feed._on_waiting(self)]
        notes += on_wholeness(feed.counts, new.start if new else taken.end)
        if not (self.options.cumulative or any(about_rhythm(old))):
            notes += map(warning, about_rhythm(received))
        return Fed(feed, tuple(notes), tuple(doubts))

    def with_joined(self, name: str, alias: str) -> "Feed":
        """The counts that came under `alias` become `name`'s, now and in later updates."""
        received = self.received or self.counts
        for each, known in ((name, self.counts.groups), (alias, received.groups)):
            if each not in known or name == alias:
                raise InputError(
                    f"{quoted(alias)} cannot be joined to {quoted(name)}. Name two of "
                    f"{listed(list(map(quoted, [*self.strangers, *self.counts.groups])), 12)}, "
                    "first the one that the monitor has."
                )
        counts, revisions = self.counts, self.revisions
        if alias in counts.groups:
            counts = self._joined(counts, name, alias)
            if revisions:
                changes = replace(self.counts, arrivals=revisions.changes)
                is_list = self.options.layout == "cases"
                both = joined_reports(changes, name, alias, is_list, so_far=False)
                revisions = replace(revisions, changes=both)
        joined = {other: name if to == alias else to for other, to in self.joined.items()}
        feed = replace(self, counts=counts, joined=joined | {alias: name}, revisions=revisions)
        return feed._deriving(self._joined(received, name, alias), names_of(counts))

    def with_group(self, name: str) -> "Feed":
        """It stays out of the total, whose baseline was fitted without it."""
        if name not in self.strangers or self.received is None:
            offer = listed(list(map(quoted, self.strangers)), 12)
            remedy = f"Choose from {offer}" if offer else "Send an update that names it first"
            raise InputError(f"No new group {quoted(name)} is waiting. {remedy}.")
        counts = replace(self.counts, apart=(*self.counts.apart, name))
        return replace(self, counts=counts)._deriving(self.received, [*counts.groups, name])

    def same_as(self, other: "Feed") -> bool:
        pairs = ((self.counts, other.counts), (self.received, other.received))
        return all(a is b or (a and b and _same(a, b)) for a, b in pairs)

    @property
    def _so_far(self) -> bool:
        return bool(self.settled.get(SO_FAR))

    def _why_empty(self, sent: Sent) -> list[str]:
        """Saying which days such a file covers would only turn its cases into zeros."""
        table, reasons = sent.uncounted, []
        if undated := table["cases"][table["reason"].isin(UNDATED)].sum():
            reasons.append(f"It has {counted(undated, 'case')} without a date. Fill in the dates.")
        known = (self.received or self.counts).facts.uncounted
        new = table[~table["reason"].isin(UNDATED) & ~table["value"].isin([*known["value"], OTHER])]
        if known.empty:  # a monitor of an earlier release, to which every value is new
            new = new[new["reason"] == Reason.ALIKE]
        for column, own in new.sort_values("reason").groupby("column"):
            values = listed(list(map(quoted, own["value"].unique())), 5)
            reasons.append(
                f"The filter on {quoted(column)} leaves out {values}, which no earlier file had. "
                "If that means the same as the filter's value, write it as before. If not, and "
                "there was no case, give the dates that the file covers."
            )
        return reasons

    def _revisions_with(self, later: "Feed", forced: bool) -> Revisions:
        before, day = (last_covered(each.received or each.counts) for each in (self, later))
        if forced:  # the counts so far were wrong, or of something else
            return Revisions.starting(day)
        revisions = self.revisions or Revisions.starting(before)
        return revisions.after_update(self.counts, later.counts, day)

    def _joined(self, counts: Counts, name: str, alias: str) -> Counts:
        """Lists under two names hold different cases. Tables may hold the same count twice."""
        is_list, groups = self.options.layout == "cases", joined_names(counts, name, alias)
        grids, other = spread(counts, groups, counts.dates), spread(counts, [alias], counts.dates)
        row = groups.index(name)
        for column, grid in grids.items():
            own, its = grid[row], other[column][0]
            either = np.fmin(own, its) if column == ABSENT else np.fmax(own, its)
            grid[row] = np.fmax(own + its, either) if is_list and column == "count" else either
        if arrivals := counts.arrivals and joined_reports(
            counts, name, alias, is_list, self._so_far
        ):
            sums, unknown = sums_of(arrivals, len(groups), counts.dates), np.isnan(grids["count"])
            # An update's corrections may be below zero, until they are added to their counts.
            grids["count"] = np.where(unknown | ((sums < 0) & (ABSENT not in grids)), np.nan, sums)
        apart = tuple(each for each in counts.apart if each != alias)
        joined = replace(
            rebuilt(counts, groups, counts.dates, grids), apart=apart, arrivals=arrivals,
            facts=joined_facts(counts.facts, name, alias),
        )  # fmt: skip
        return with_joined_margins(joined, counts, name, alias)

    @property
    def _is_adjusted(self) -> bool:
        summed = self.options.frequency and self._earlier()["spacing"] != self.options.frequency
        return bool(summed or (self.options.cumulative and self.options.layout != "cases"))

    def _earlier(self) -> dict[str, Any]:
        """Of a monitor of format 1, only what its counts and options show."""
        if self.settled:
            return dict(self.settled)
        zeros = self.options.absent == "zero" or self.options.layout == "cases"
        return {
            "spacing": "daily" if self.options.frequency else str(self.counts.frequency),
            "groups": {part for name in self.counts.groups for part in (name, *name.split(" / "))},
            **(
                {"absent": "zero", "lacking": "zero"}
                if zeros and self.options.absent != "unknown"
                else {}
            ),
            **({} if (self.counts.frame["count"] == 0).any() else {"dash": "unknown"}),
        }

    def _silence(self) -> Silence:
        earlier, is_list = self._earlier(), self.options.layout == "cases"
        if self.options.cumulative and not is_list:  # a missing total has not gone back to zero
            return Silence(False, False, False, False, False)
        return Silence(
            is_list=is_list,
            for_period=earlier.get("absent") == "zero",
            for_group=earlier.get("lacking") == "zero",
            between_files=self.options.absent == "zero",
            when_covered=self.options.absent != "unknown" and not self.options.cumulative,
        )

    def _received(self, new: Counts | None) -> Counts:
        if self.received is not None or not self._is_adjusted:
            return self.received or self.counts
        # Format 1 did not keep them, so they start with the last day, unknown.
        last = self.counts.frequency.last_day(self.counts.end)
        frequency = new.frequency if new else Frequency(self._earlier()["spacing"])
        day = last if frequency is Frequency.DAILY else self.counts.end
        groups, dates = names_of(self.counts), frequency.span(day, day)
        grids = {name: np.full((len(groups), 1), np.nan) for name in self.counts.grids()}
        return replace(Counts.from_grids(dates, frequency, groups, grids), facts=self.counts.facts)

    def _deriving(self, received: Counts, groups: list[str]) -> "Feed":
        facts = received.facts.without(set(names_of(received)).difference(groups))
        try:
            counts = adjusted(replace(only(received, groups), facts=facts), self.options, Journal())
            facts = counts.facts
        except NoWholePeriodError:
            counts = self.counts
        if self._is_adjusted and not self.settled:
            counts = overlay(self.counts, counts)
        counts = replace(
            self.counts, frame=counts.frame, margins=counts.margins, arrivals=counts.arrivals,
            unadjusted=None, facts=facts,
        )  # fmt: skip
        differs = self._is_adjusted or len(groups) < len(names_of(received))
        return replace(self, counts=counts, received=received if differs else None)

    def _on_strangers(self, names: list[str]) -> list[str]:
        if not names:
            return []
        shown = listed(list(map(quoted, names)))
        if self.options.layout == "cases":
            text = f"New groups, with zeros for their past: {shown}. If one was renamed, join it."
        else:
            text = (
                f"Kept but not monitored, as the monitor has no such groups: {shown}. "
                "Join each to the group that it renames, or take it in."
            )
        return [warning(text)]

    def _on_waiting(self, before: "Feed") -> list[str]:
        if self.received is None or not self._is_adjusted:
            return []
        frequency, notes = self.counts.frequency, []
        if self.received.frequency.last_day(self.received.end) > frequency.last_day(
            self.counts.end
        ):
            notes.append(
                f"The days to {long_date(self.received.end)} are kept until their "
                f"{frequency.unit} is whole."
            )
        if self.options.cumulative and self.counts.unknown > before.counts.unknown:
            notes.append(
                "A count is unknown where the running total fell or is missing. The rise across "
                f"a gap is counted on the {frequency.unit} that ends it."
            )
        return notes


@dataclass(frozen=True, eq=False)
class Fed:
    feed: Feed
    notes: tuple[str, ...]
    doubts: tuple[str, ...]  # reasons to hold the update


def likely_name(alias: str, names: list[str]) -> str | None:
    """Of `names`, the one that `alias` most likely respells."""
    by_letters = {words.folded(name): name for name in names}
    close = get_close_matches(words.folded(alias), by_letters, n=1, cutoff=0.7)
    return by_letters[close[0]] if close else None


def _same(one: Counts, other: Counts) -> bool:
    alike = one.frame.equals(other.frame) and same_margins(one, other)
    return (
        alike and same_facts(one.facts, other.facts) and same_arrivals(one.arrivals, other.arrivals)
    )


def _with_zeros(counts: Counts, names: list[str]) -> Counts:
    grids = {name: grid.copy() for name, grid in counts.grids().items()}
    covered = ~np.isnan(grids["count"]).all(axis=0)
    new = np.isin(names_of(counts), names)[:, None]
    grids["count"][new & covered & np.isnan(grids["count"])] = 0
    return rebuilt(counts, names_of(counts), counts.dates, grids)
