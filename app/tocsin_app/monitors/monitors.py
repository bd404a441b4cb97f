"""Save a monitor, add counts to it, and open it. Every change is one transaction."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import pandas as pd
from sqlalchemy import Row, delete, select

import tocsin
from tocsin.methods import METHODS
from tocsin.notes import warning
from tocsin.progress import Progress, silently
from tocsin.reading.source import Source
from tocsin.status.severity import rank
from tocsin.system import AnyResult
from tocsin.updates.coverage import parse_covers
from tocsin.updates.feed import Feed
from tocsin.updates.merging import Difference, difference
from tocsin.updates.state import fits_of, method_of
from tocsin.wording import counted, long_date, period_name
from tocsin_app import assessments
from tocsin_app.faults import log_fault
from tocsin_app.monitors import changes, episodes, storing, transfer
from tocsin_app.monitors.history import History, history_of
from tocsin_app.monitors.names import find, free_name
from tocsin_app.monitors.record import record_update
from tocsin_app.monitors.state import State
from tocsin_app.monitors.storing import Analysed, Loaded
from tocsin_app.monitors.summary import Summary, summaries
from tocsin_app.store import tables as t
from tocsin_app.store.database import Database

MOST_PROVISIONAL = 60


class HeldError(tocsin.InputError):
    """An update that would rewrite the history. Nothing of it was stored."""

    def __init__(self, changes: Sequence[str], before: tocsin.Counts, after: tocsin.Counts) -> None:
        super().__init__(
            "The update was held, since it contradicts the counts so far. Nothing was changed.",
            *changes,
            "Check that it is this monitor's file. If it is right, send it again with force.",
        )
        self.changes, self.before, self.after = tuple(changes), before, after


@dataclass(frozen=True, eq=False)
class Opened:
    summary: Summary
    counts: tocsin.Counts
    result: AnyResult  # a Result, or Regions
    read_options: tocsin.ReadOptions  # with which its updates are read


@dataclass(frozen=True)
class Update:
    added: int
    revised: int
    new_episodes: int
    summary: Summary
    notes: tuple[str, ...]  # on how the file was read

    def __str__(self) -> str:
        return (
            f"{counted(self.added, 'count')} added, {self.revised:,} revised, "
            f"{counted(self.new_episodes, 'new episode')}. {self.summary.headline}."
        )


@dataclass(frozen=True)
class Monitors:
    """Each method raises `tocsin.InputError` for what the user can mend.

    The long work of a change holds no lock. If another lands meanwhile, it is done again on top.
    """

    database: Database

    def save(
        self,
        name: str,
        counts: tocsin.Counts,
        result: AnyResult,
        *,
        by: str,
        read_options: tocsin.ReadOptions | None = None,
        simulated: bool = False,
    ) -> Summary:
        """`result` is the analysis of `counts`. What it shows so far sends no notice."""
        feed = Feed.of(counts, read_options or tocsin.ReadOptions())
        state = State(feed, method_of(result), fits_of(result), simulated)
        if result.settings.until != counts.frequency.last_day(counts.end):  # it stopped early
            result = state.resume(silently)
        new = Analysed.of(state, result)
        with self.database.writing() as connection:
            monitor = storing.create(connection, name := free_name(connection, name), new)
            first = Difference(len(counts.frame) - counts.unknown, pd.DataFrame())
            record_update(connection, monitor, by, first, result)
            episodes.record_episodes(connection, monitor, result, new.standings, tell=False)
        return self.summary(name)

    def update(
        self,
        name: str,
        source: Source,
        *,
        by: str,
        provisional: int | None = None,
        covers: str | None = None,
        force: bool = False,
        progress: Progress = silently,
    ) -> Update:
        """A file is read as the saved one was. `provisional` marks so many of the last periods,
        and holds for later updates until it is given again. `covers` is "FIRST:LAST"."""
        if provisional is not None and not 0 <= provisional <= MOST_PROVISIONAL:
            raise tocsin.InputError(
                f"{provisional} periods cannot be provisional. Give 0 to {MOST_PROVISIONAL}."
            )
        days = parse_covers(covers) if covers else None
        self.assessed(self.summary(name))
        old, state = self._load(name)
        sent = state.feed.read(source, progress)
        while True:
            method = METHODS[state.method["settings"]["model"]]
            fed = state.feed.with_update(sent, days, learn=method.follows)
            if fed.doubts and not force:
                raise HeldError(fed.doubts, state.feed.counts, fed.feed.counts)
            marked = state.provisional if provisional is None else provisional
            if fed.feed.same_as(state.feed) and marked == state.provisional:
                return Update(0, 0, 0, self.summary(name), fed.notes)
            new = replace(state, feed=fed.feed, provisional=marked)
            forced = "Forced, against the counts so far" * bool(fed.doubts)
            if done := self._commit(old, state, new, by, progress, forced, fed.notes):
                return done
            progress(0, "Another update came first")
            old, state = self._load(name)

    def undo(self, name: str, *, by: str, progress: Progress = silently) -> str:
        """Takes back the last update or change that still stands. Says what it did."""
        self.assessed(self.summary(name))
        while True:
            with self.database.reading() as connection:
                old = storing.load(connection, name)
                last, earlier = storing.before_last_change(connection, old)
            words = f"Undid the update of {long_date(last.at)}, {last.at:%H:%M} UTC, by {last.by}"
            words += f" ({last.change})" * bool(last.change)
            if done := self._commit(old, old.state(), earlier, by, progress, words, undoing=last):
                return f"{words}. {done.summary.headline}."

    def upgrade(self, name: str, *, by: str, progress: Progress = silently) -> str:
        """From the static model to the auto model, from the next period on. Says what it did."""
        return self._change(name, changes.upgrade, by, progress)

    def accept_level(self, name: str, day: str, *, by: str, progress: Progress = silently) -> str:
        """For every series of the monitor. Says what it did."""
        return self._change(name, partial(changes.new_level, day), by, progress)

    def amend(
        self,
        name: str,
        series: str | None,
        settings: Mapping[str, Any],
        *,
        by: str,
        progress: Progress = silently,
    ) -> str:
        """For one series or all, from the next period on. `alert_at` may be a mapping by name."""
        return self._change(name, partial(changes.amend, series, settings), by, progress)

    def take_in(
        self, name: str, group: str, same_as: str | None, *, by: str, progress: Progress = silently
    ) -> str:
        """As a new group, or as another name for the group that it is the `same_as`."""
        change = (
            partial(changes.join, same_as, group) if same_as else partial(changes.take_in, group)
        )
        return self._change(name, change, by, progress)

    def overview(self) -> list[Summary]:
        """What needs attention first."""
        with self.database.reading() as connection:
            found = summaries(connection, None)
        urgency = list(assessments.WORDS)
        return sorted(
            map(self.assessed, found),
            key=lambda s: (
                urgency.index(s.mark),
                -rank(s.severity),
                not s.stale,
                s.name.casefold(),
            ),
        )

    def summary(self, name: str) -> Summary:
        with self.database.reading() as connection:
            return summaries(connection, find(connection, name).id)[0]

    def open(self, name: str, progress: Progress = silently) -> Opened:
        with self.database.reading() as connection:
            loaded = storing.load(connection, name)
            summary = summaries(connection, loaded.row.id)[0]
        state = loaded.state()
        feed = state.feed
        if since := summary.provisional_from:
            note = f"The counts from {period_name(since, summary.frequency)} on are provisional."
            feed = replace(feed, counts=replace(feed.counts, notes=(warning(note),)))
        return Opened(summary, feed.timed, replace(state, feed=feed).resume(progress), feed.options)

    def history(self, name: str) -> History:
        with self.database.reading() as connection:
            return history_of(connection, find(connection, name).id)

    def decide(self, name: str, episode: int, decision: str, comment: str, *, by: str) -> None:
        """`decision` is one of `episodes.DECISIONS`. Earlier ones stay on record."""
        with self.database.writing() as connection:
            mine = t.episodes.c.monitor_id == find(connection, name).id
            if episode not in connection.scalars(select(t.episodes.c.id).where(mine)).all():
                raise tocsin.InputError("The monitor has no such episode. Reload the page.")
            episodes.decide(connection, [episode], decision, comment, by)

    def delete(self, name: str) -> None:
        with self.database.writing() as connection:
            connection.execute(
                delete(t.monitors).where(t.monitors.c.id == find(connection, name).id)
            )

    def export(self, name: str) -> bytes:
        """A zip file with all but the notices and the states to undo to."""
        with self.database.reading() as connection:
            return transfer.export(connection, find(connection, name).id)

    def import_(self, content: bytes, name: str | None = None) -> Summary:
        """Under `name`, or else the name that it was exported with."""
        return self.summary(transfer.import_(self.database, content, name))

    def _load(self, name: str) -> tuple[Loaded, State]:
        with self.database.reading() as connection:
            loaded = storing.load(connection, name)
        return loaded, loaded.state()

    def _change(
        self, name: str, change: Callable[[State], changes.Change], by: str, progress: Progress
    ) -> str:
        self.assessed(self.summary(name))
        while True:
            old, state = self._load(name)
            new, words = change(state)
            if done := self._commit(old, state, new, by, progress, words):
                return f"{words}. {done.summary.headline}."

    def _commit(
        self,
        old: Loaded,
        before: State,
        after: State,
        by: str,
        progress: Progress,
        words: str,
        notes: tuple[str, ...] = (),
        undoing: Row[Any] | None = None,
    ) -> Update | None:
        """None, with nothing written, if `old` is out of date."""
        new, monitor = Analysed.of(after, after.resume(progress)), old.row.id
        changed = difference(before.feed.counts, after.feed.counts)
        with self.database.writing() as connection:
            if not storing.overwrite(connection, old, new):
                return None
            entry = record_update(connection, monitor, by, changed, new.result, words, notes)
            if undoing:
                storing.mark_undone(connection, undoing)
            else:
                storing.keep_for_undo(connection, entry, old, new)
            raised = episodes.record_episodes(
                connection, monitor, new.result, new.standings, tell=True
            )
            summary = summaries(connection, monitor)[0]
        return Update(changed.added, len(changed.revisions), raised, summary, notes)

    def assessed(self, summary: Summary) -> Summary:
        """An earlier format's is made again, once. Before any change, so that only that is news."""
        if summary.assessment is not None:
            return summary
        try:
            old, state = self._load(summary.name)
            new = Analysed.of(state, state.resume(silently))
            with self.database.writing() as connection:
                storing.reassess(connection, old, new)
            return self.summary(summary.name)
        except Exception as error:  # one damaged monitor must not hide the others
            log_fault("A monitor could not be assessed", error)
            return summary
