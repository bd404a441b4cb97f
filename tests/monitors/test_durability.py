"""Nothing confirmed is lost, and no half update is left."""

import os
import random
import shutil
import signal
import sqlite3
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from datetime import date, timedelta
from functools import partial
from multiprocessing import get_context

import pytest
from sqlalchemy import event

from tests.monitors.conftest import FRAME
from tests.monitors.make_outputs import STORE
from tocsin_app.monitors import Monitors, Recipients
from tocsin_app.monitors.storing import UNDOABLE
from tocsin_app.store import backups
from tocsin_app.store.database import Database, StoreError

needs_fork = pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork, which Windows lacks")


def add_day(monitors, number):
    """Each one alarms, so that it writes to every table."""
    day = date(2020, 3, 11) + timedelta(number)
    return monitors.update("Ward", f"date,count\n{day},300\n", by="tester")


def days_added(monitors):
    """How many, after checking that every part of the store agrees on it."""
    with closing(sqlite3.connect(monitors.database.path)) as file:
        assert file.execute("PRAGMA integrity_check").fetchone() == ("ok",)
    opened, history = monitors.open("Ward"), monitors.history("Ward")
    added, undone = (
        int((opened.counts.frame["count"] == 300).sum()),
        history.updates["undone"].sum(),
    )
    assert opened.counts.total == FRAME["count"].sum() + 300 * added
    assert opened.summary.version == len(history.updates) == added + 2 * undone + 1
    assert added <= len(history.alarms) <= added + undone
    assert min(added, UNDOABLE - undone) <= opened.summary.undoable <= added
    assert opened.summary.as_of == opened.counts.end
    return added


class Killer:
    """Kills work at a random moment. Most are aimed at the transaction, a small part of it."""

    def __init__(self):
        self.chance, self.reach, self.attempts = random.Random(1), 0.02, 0

    def was_confirmed(self, work):
        context, self.attempts = get_context("fork"), self.attempts + 1
        ours, theirs = context.Pipe()
        child = context.Process(target=self._announce, args=(work, theirs))
        child.start()
        if self.attempts % 4:
            ours.recv()
        time.sleep(self.chance.random() * self.reach)
        os.kill(child.pid, signal.SIGKILL)
        child.join()
        return "confirmed" in [ours.recv() for _ in range(2) if ours.poll()]

    def adjust(self, landed):
        """Keeps the kills around the commit, whatever the machine's speed."""
        if self.attempts % 4:
            self.reach *= 0.8 if landed else 1.25

    @staticmethod
    def _announce(work, pipe):
        writing = Database.writing

        @contextmanager
        def announced(database):
            pipe.send("writing")
            with writing(database) as connection:
                yield connection

        Database.writing = announced
        work()
        pipe.send("confirmed")
        time.sleep(60)


@needs_fork
def test_kills_at_100_random_moments_of_updates_and_undos(monitors):
    killer, outcomes, added = Killer(), set(), add_day(monitors, 0).added
    for attempt in range(100):
        step = -1 if attempt % 3 == 2 and added else 1
        undo, add = partial(monitors.undo, "Ward", by="tester"), partial(add_day, monitors, added)
        confirmed = killer.was_confirmed(undo if step < 0 else add)
        landed = days_added(monitors) - added
        assert landed in ((step,) if confirmed else (0, step))
        added += landed
        outcomes.add((step, landed))
        killer.adjust(landed)
    assert outcomes == {(1, 0), (1, 1), (-1, 0), (-1, -1)}


@needs_fork
def test_kills_at_100_random_moments_of_a_migration(tmp_path):
    def dump(path):
        with closing(sqlite3.connect(path)) as file:
            return list(file.iterdump())

    killer, outcomes, before = Killer(), set(), dump(shutil.copy(STORE, tmp_path / "before"))
    after = dump(Database(shutil.copy(STORE, tmp_path / "after")).path)
    for attempt in range(100):
        path = shutil.copy(STORE, tmp_path / str(attempt))
        confirmed = killer.was_confirmed(partial(Database, path))
        found = dump(path)
        assert found in ((after,) if confirmed else (before, after))
        assert dump(Database(path).path) == after
        outcomes.add(found == after)
        killer.adjust(found == after)
    assert outcomes == {False, True}


@needs_fork
def test_updates_at_once_all_land_and_backups_made_meanwhile_restore(monitors, tmp_path):
    def add_days(numbers):
        for number in numbers:
            add_day(monitors, number)

    writers = [get_context("fork").Process(target=add_days, args=[range(n, 20, 2)]) for n in (0, 1)]
    for writer in writers:
        writer.start()
    restored, seen = Monitors(Database(tmp_path / "restored.sqlite")), []
    while not seen or any(writer.is_alive() for writer in writers):
        backups.back_up(monitors.database.path, tmp_path / "copy")
        backups.restore(restored.database.path, tmp_path / "copy")
        seen.append(days_added(restored))
    assert ([writer.exitcode for writer in writers], days_added(monitors)) == ([0, 0], 20)
    assert seen == sorted(seen)


def test_the_same_day_sent_twice_at_once_raises_one_notice(monitors):
    Recipients(monitors.database).add("duty@example.org")
    with ThreadPoolExecutor(2) as pool:
        added = [done.added for done in pool.map(add_day, [monitors] * 2, [0, 0])]
    assert (sorted(added), len(monitors.history("Ward").notices)) == ([0, 1], 1)


def test_a_full_disk_refuses_the_update_whole(monitors):
    def full(connection, _):  # SQLite then fails as it does when the disk has no room
        connection.execute("PRAGMA max_page_count = 1")

    revised = FRAME.assign(count=FRAME["count"] + 1)
    event.listen(monitors.database._engine, "connect", full)
    with pytest.raises(StoreError, match=r"disk is full\. Nothing was changed"):
        monitors.update("Ward", revised, by="tester")
    event.remove(monitors.database._engine, "connect", full)
    assert days_added(monitors) == 0
    assert monitors.update("Ward", revised, by="tester").revised == len(FRAME)


@needs_fork
@pytest.mark.parametrize("room", [0, 20_000, 40_000])
def test_writes_that_the_system_refuses_midway_leave_no_half_update(monitors, room):
    import resource

    def update_with_little_room():
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_FSIZE, (room, room))
        try:
            monitors.update("Ward", FRAME.assign(count=FRAME["count"] + 1), by="tester")
        except StoreError:
            os._exit(7)

    (child := get_context("fork").Process(target=update_with_little_room)).start()
    child.join()
    assert (child.exitcode, days_added(monitors)) == (7, 0)
