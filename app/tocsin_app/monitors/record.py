"""Writes what an update showed. Alarms stay on record when counts are revised."""

from collections.abc import Sequence
from typing import Any

from sqlalchemy import Connection, insert, select

from tocsin.system import AnyResult, system_of
from tocsin.updates.merging import Difference
from tocsin_app.store import tables as t
from tocsin_app.store.database import now


def record_update(
    connection: Connection,
    monitor: int,
    by: str,
    difference: Difference,
    result: AnyResult,
    change: str = "",
    notes: Sequence[str] = (),
) -> int:
    entry = {
        "monitor_id": monitor,
        "at": now(),
        "by": by,
        "added": difference.added,
        "revised": len(difference.revisions),
        "change": change,
        "notes": list(notes),
        "undone": False,
    }
    update: int = connection.execute(
        insert(t.updates).returning(t.updates.c.id), entry
    ).scalar_one()
    known = connection.execute(
        select(t.alarms.c.series, t.alarms.c.date)
        .join(t.updates)
        .where(t.updates.c.monitor_id == monitor)
    )
    seen = set(map(tuple, known))
    new_rows: dict[Any, list[Any]] = {
        t.revisions: difference.revisions.to_dict("records"),
        t.alarms: [
            {"series": series, "date": day, "expected": expected}
            for series, day, expected in system_of(result).alarms()
            if (series, day) not in seen
        ],
    }
    for table, rows in new_rows.items():
        if rows:
            connection.execute(insert(table), [row | {"update_id": update} for row in rows])
    return update
