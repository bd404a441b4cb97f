"""Writes what an update showed. Alarms and episodes stay on record when counts are revised."""

from collections import defaultdict
from datetime import timedelta
from typing import Any

from sqlalchemy import Connection, func, insert, select, update

from tocsin.any_result import AnyResult
from tocsin.monitoring.episodes import LINGER_DAYS
from tocsin.resuming.merging import Merged
from tocsin.resuming.state import alarms_of, episodes_of
from tocsin_app.store import tables as t
from tocsin_app.store.database import now


def record_update(
    connection: Connection,
    monitor: int,
    by: str,
    merged: Merged,
    result: AnyResult,
    change: str = "",
) -> None:
    entry = {
        "monitor_id": monitor,
        "at": now(),
        "by": by,
        "added": merged.added,
        "revised": len(merged.revisions),
        "change": change,
    }
    update_id = connection.execute(insert(t.updates).returning(t.updates.c.id), entry).scalar_one()
    known = connection.execute(
        select(t.alarms.c.series, t.alarms.c.date)
        .join(t.updates)
        .where(t.updates.c.monitor_id == monitor)
    )
    seen = set(map(tuple, known))
    new_rows: dict[Any, list[Any]] = {
        t.revisions: merged.revisions.to_dict("records"),
        t.alarms: [
            {"series": series, "date": day, "expected": expected}
            for series, day, expected in alarms_of(result)
            if (series, day) not in seen
        ],
    }
    for table, rows in new_rows.items():
        if rows:
            connection.execute(insert(table), [row | {"update_id": update_id} for row in rows])


def record_episodes(connection: Connection, monitor: int, result: AnyResult) -> list[int]:
    """Returns the ids of those that are new. One that revisions have moved a little is not."""
    mine = t.episodes.c.monitor_id == monitor
    recorded = defaultdict(list)
    for row in connection.execute(select(t.episodes).where(mine)):
        recorded[row.series].append(row)
    connection.execute(update(t.episodes).where(mine).values(withdrawn=True))
    near = timedelta(result.frequency.days * result.frequency.periods_in(LINGER_DAYS))
    new = []
    for series, episode in episodes_of(result):
        names = ("onset", "last_alarm", "end", "observed", "expected")
        values = {name: getattr(episode, name) for name in names}
        values["withdrawn"] = False
        same = [
            row.id
            for row in recorded[series]
            if row.first_alarm - near <= episode.last_alarm
            and episode.first_alarm <= row.last_alarm + near
        ]
        if same:
            values["kind"] = func.coalesce(func.nullif(t.episodes.c.kind, ""), episode.kind)
            connection.execute(update(t.episodes).where(t.episodes.c.id.in_(same)).values(values))
            continue
        values |= {
            "monitor_id": monitor,
            "series": series,
            "raised_at": now(),
            "first_alarm": episode.first_alarm,
            "kind": episode.kind,
        }
        new.append(
            connection.execute(insert(t.episodes).returning(t.episodes.c.id), values).scalar_one()
        )
    return new


def queue_notices(connection: Connection, episodes: list[int]) -> None:
    """In the update's own transaction, so that no episode is recorded without its notices."""
    addresses = connection.scalars(select(t.recipients.c.address)).all()
    rows = [
        {"episode_id": episode, "address": address, "attempts": 0, "due_at": now()}
        for episode in episodes
        for address in addresses
    ]
    if rows:
        connection.execute(insert(t.notices), rows)
