"""Save a monitor, add counts to it, and open it. Every change is one transaction."""

from dataclasses import dataclass, replace
from datetime import date, timedelta
from functools import partial
from typing import Any

import pandas as pd
from sqlalchemy import Connection, Row, delete, insert, select, update

import tocsin
from tocsin.any_result import AnyResult
from tocsin.notes import warning
from tocsin.progress import Progress, silently
from tocsin.reading.source import Source
from tocsin.resuming.merging import Merged, merge
from tocsin.resuming.state import fits_of, method_of, resume
from tocsin.wording import counted, long_date, period_name, quoted
from tocsin_app import assessments
from tocsin_app.faults import log_fault
from tocsin_app.monitors import changes, contents, transfer
from tocsin_app.monitors.history import History, history_of
from tocsin_app.monitors.names import find, free_name
from tocsin_app.monitors.record import queue_notices, record_episodes, record_update
from tocsin_app.monitors.summary import Summary, summaries, summary_values
from tocsin_app.store import tables as t
from tocsin_app.store.database import Database, now

DECISIONS = ("acknowledged", "dismissed")
LONGEST_COMMENT = 2000
MOST_PROVISIONAL = 60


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
    """Each method raises `tocsin.InputError` for what the user can mend."""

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
        """`result` is the analysis of `counts`. Its episodes so far send no notice."""
        definition: dict[str, Any] = {
            "method": method_of(result),
            "reading": _pinned(read_options or tocsin.ReadOptions(), counts.reading),
            "simulated": simulated,
        }
        if result.settings.until != counts.frequency.last_day(counts.end):  # it stopped early
            result = resume(counts, definition["method"], fits_of(result), silently)
        row = {
            "version": 1,
            "definition": definition,
            "summary": summary_values(counts, result, None),
        }
        stored = _packed(counts, result)
        with self.database.writing() as connection:
            row["name"] = name = free_name(connection, name)
            monitor = connection.execute(
                insert(t.monitors).returning(t.monitors.c.id), row
            ).scalar_one()
            connection.execute(insert(t.contents), stored | {"monitor_id": monitor})
            first = Merged(counts, len(counts.frame) - counts.unknown, pd.DataFrame(), True)
            record_update(connection, monitor, by, first, result)
            record_episodes(connection, monitor, result)
        return self.summary(name)

    def update(
        self,
        name: str,
        source: Source | tocsin.Counts,
        *,
        by: str,
        provisional: int | None = None,
        progress: Progress = silently,
    ) -> Update:
        """A file is read as the saved one was. `provisional` marks so many of the last periods,
        and holds for later updates until it is given again."""
        if provisional is not None and not 0 <= provisional <= MOST_PROVISIONAL:
            raise tocsin.InputError(
                f"{provisional} periods cannot be provisional. Give 0 to {MOST_PROVISIONAL}."
            )
        new = source if isinstance(source, tocsin.Counts) else self._read(name, source, progress)
        if new.end > date.today() + timedelta(1):
            raise tocsin.InputError(
                f"The file runs to {long_date(new.end)}, in the future. Check its dates."
            )
        # The long work holds no lock. If another update lands meanwhile, it is done again on top.
        while (done := self._try_update(name, new, by, provisional, progress)) is None:
            progress(0, "Another update came first")
        return done

    def upgrade(self, name: str, *, by: str, progress: Progress = silently) -> str:
        """From the static model to the auto model, from the next period on. Says what it did."""
        return self._change(name, changes.upgrade, by, progress)

    def accept_level(self, name: str, day: str, *, by: str, progress: Progress = silently) -> str:
        """For every series of the monitor. Says what it did."""
        return self._change(name, partial(changes.new_level, day), by, progress)

    def overview(self) -> list[Summary]:
        """What needs attention first."""
        with self.database.reading() as connection:
            found = summaries(connection, None)
        urgency = list(assessments.WORDS)
        return sorted(
            map(self._assessed, found),
            key=lambda s: (urgency.index(s.mark), not s.stale, s.name.casefold()),
        )

    def summary(self, name: str) -> Summary:
        with self.database.reading() as connection:
            return summaries(connection, find(connection, name).id)[0]

    def open(self, name: str, progress: Progress = silently) -> Opened:
        with self.database.reading() as connection:
            row, stored = _load(connection, name)
            summary = summaries(connection, row.id)[0]
        counts = contents.unpack_counts(stored.counts, summary.frequency)
        if since := summary.provisional_from:
            note = f"The counts from {period_name(since, counts.frequency)} on are provisional."
            counts = replace(counts, notes=(warning(note),))
        result = resume(
            counts, row.definition["method"], contents.unpack_fits(stored.fits), progress
        )
        return Opened(summary, counts, result, tocsin.ReadOptions.of(**row.definition["reading"]))

    def history(self, name: str) -> History:
        with self.database.reading() as connection:
            return history_of(connection, find(connection, name).id)

    def decide(self, name: str, episode: int, decision: str, comment: str, *, by: str) -> None:
        """`decision` is one of `DECISIONS`. Earlier ones stay on record."""
        if decision not in DECISIONS:
            raise tocsin.InputError(
                f"An episode cannot be {quoted(decision)}. Acknowledge or dismiss it."
            )
        if len(comment) > LONGEST_COMMENT:
            raise tocsin.InputError(
                f"The comment is over {LONGEST_COMMENT:,} characters. Shorten it."
            )
        with self.database.writing() as connection:
            mine = t.episodes.c.monitor_id == find(connection, name).id
            if episode not in connection.scalars(select(t.episodes.c.id).where(mine)).all():
                raise tocsin.InputError("The monitor has no such episode. Reload the page.")
            entry = {"episode_id": episode, "decision": decision, "comment": comment.strip()}
            connection.execute(insert(t.decisions), entry | {"at": now(), "by": by})

    def delete(self, name: str) -> None:
        with self.database.writing() as connection:
            connection.execute(
                delete(t.monitors).where(t.monitors.c.id == find(connection, name).id)
            )

    def export(self, name: str) -> bytes:
        """A zip file with all but the notices."""
        with self.database.reading() as connection:
            return transfer.export(connection, find(connection, name).id)

    def import_(self, content: bytes, name: str | None = None) -> Summary:
        """Under `name`, or else the name that it was exported with."""
        return self.summary(transfer.import_(self.database, content, name))

    def _read(self, name: str, source: Source, progress: Progress) -> tocsin.Counts:
        with self.database.reading() as connection:
            options = tocsin.ReadOptions.of(**find(connection, name).definition["reading"])
        return tocsin.read(source, options=options, progress=progress)

    def _try_update(
        self, name: str, new: tocsin.Counts, by: str, provisional: int | None, progress: Progress
    ) -> Update | None:
        with self.database.reading() as connection:
            row, stored = _load(connection, name)
        merged = merge(contents.unpack_counts(stored.counts, row.summary["frequency"]), new)
        notes = (*new.notes, *merged.notes)
        before = row.definition.get("provisional", 0)
        provisional = before if provisional is None else provisional
        if not merged.changed and provisional == before:
            return Update(0, 0, 0, self._assessed(self.summary(name)), notes)
        counts = merged.counts
        result = resume(
            counts, row.definition["method"], contents.unpack_fits(stored.fits), progress
        )
        since = counts.dates[-provisional:][0].date() if provisional else None
        definition = row.definition | {"provisional": provisional}
        if (episodes := self._commit(row, definition, merged, result, since, by)) is None:
            return None
        return Update(merged.added, len(merged.revisions), episodes, self.summary(name), notes)

    def _change(self, name: str, changer: changes.Changer, by: str, progress: Progress) -> str:
        while True:  # as in `update`
            with self.database.reading() as connection:
                row, stored = _load(connection, name)
                summary = summaries(connection, row.id)[0]
            counts = contents.unpack_counts(stored.counts, summary.frequency)
            method = row.definition["method"]
            change = changer(tocsin.Settings.of(**method["settings"]), counts)
            method = method | {"settings": method["settings"] | change.settings}
            result = resume(counts, method, contents.unpack_fits(stored.fits), progress)
            definition, same = (
                row.definition | {"method": method},
                Merged(counts, 0, pd.DataFrame(), False),
            )
            since = summary.provisional_from
            if self._commit(row, definition, same, result, since, by, change.words) is not None:
                return f"{change.words}. {assessments.headline_of(result)}."

    def _commit(
        self,
        row: Row[Any],
        definition: dict[str, Any],
        merged: Merged,
        result: AnyResult,
        provisional_from: date | None,
        by: str,
        change: str = "",
    ) -> int | None:
        """The number of new episodes; or None, with nothing written, if `row` is out of date."""
        values = {
            "version": row.version + 1,
            "definition": definition,
            "summary": summary_values(merged.counts, result, provisional_from),
        }
        packed = _packed(merged.counts, result)
        with self.database.writing() as connection:
            unchanged = (t.monitors.c.id == row.id) & (t.monitors.c.version == row.version)
            if not connection.execute(update(t.monitors).where(unchanged).values(values)).rowcount:
                return None
            connection.execute(
                update(t.contents).where(t.contents.c.monitor_id == row.id).values(packed)
            )
            record_update(connection, row.id, by, merged, result, change)
            episodes = record_episodes(connection, row.id, result)
            queue_notices(connection, episodes)
        return len(episodes)

    def _assessed(self, summary: Summary) -> Summary:
        """Format 1 stored no assessment. It is worked out once, and kept."""
        if summary.assessment is not None:
            return summary
        try:
            opened = self.open(summary.name)
            seen = opened.summary
            values = summary_values(opened.counts, opened.result, seen.provisional_from)
            unchanged = (t.monitors.c.id == seen.id) & (t.monitors.c.version == seen.version)
            with self.database.writing() as connection:
                connection.execute(update(t.monitors).where(unchanged).values(summary=values))
            return self.summary(summary.name)
        except Exception as error:  # one damaged monitor must not hide the others
            log_fault("A monitor could not be assessed", error)
            return summary


def _pinned(options: tocsin.ReadOptions, reading: tocsin.Reading) -> dict[str, Any]:
    """What the first file settled, since a file of one day may be too short to settle it."""
    names = ("layout", "date", "count", "group", "date_order", "weeks")
    settled = {name: getattr(reading, name) for name in names if getattr(reading, name)}
    return options.changed(**settled).model_dump(mode="json", exclude_defaults=True)


def _packed(counts: tocsin.Counts, result: AnyResult) -> dict[str, bytes]:
    return {"counts": contents.pack_counts(counts), "fits": contents.pack_fits(fits_of(result))}


def _load(connection: Connection, name: str) -> tuple[Row[Any], Row[Any]]:
    row = find(connection, name)
    return row, connection.execute(
        select(t.contents).where(t.contents.c.monitor_id == row.id)
    ).one()
