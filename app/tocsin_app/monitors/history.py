"""A monitor's record, as tables. Times are UTC, and the latest rows come first."""

from dataclasses import dataclass
from typing import Any
from urllib.parse import urlsplit

import pandas as pd
from sqlalchemy import Connection, Select, select

from tocsin_app.monitors.episodes import LATEST_DECISION
from tocsin_app.store import tables as t


@dataclass(frozen=True, eq=False)
class History:
    # id, series, raised_at, onset, first_alarm, last_alarm, observed, expected, withdrawn, kind,
    # end, and the latest decision (None if there is none)
    episodes: pd.DataFrame
    decisions: pd.DataFrame  # episode_id, at, by, decision, comment
    alarms: pd.DataFrame  # series, date, expected, and at: when it first showed
    updates: pd.DataFrame  # at, by, added, revised, change, notes, undone
    revisions: pd.DataFrame  # series, date, old, new, at, by
    notices: (
        pd.DataFrame
    )  # episode_id, address, facts, in_digest, attempts, due_at, sent_at, problem


def history_of(connection: Connection, monitor: int) -> History:
    def frame(query: Select[Any], *hidden: str) -> pd.DataFrame:
        found = connection.execute(query)
        keys = found.keys()
        names = [name for name in keys if name not in ("monitor_id", "update_id", *hidden)]
        return pd.DataFrame(found.columns(*names).all(), columns=names, dtype=object)

    def of_episodes(table: Any) -> pd.DataFrame:
        query = select(table).join(t.episodes).where(t.episodes.c.monitor_id == monitor)
        return frame(query.order_by(table.c.id.desc()), "id")

    def of_updates(table: Any, *more: Any) -> pd.DataFrame:
        query = select(table, *more).join(t.updates).where(t.updates.c.monitor_id == monitor)
        return frame(query.order_by(table.c.id.desc()), "id")

    episodes = select(t.episodes, LATEST_DECISION).where(t.episodes.c.monitor_id == monitor)
    updates = select(t.updates).where(t.updates.c.monitor_id == monitor)
    queued = select(t.notices).where(t.notices.c.monitor_id == monitor)
    notices = frame(queued.order_by(t.notices.c.id.desc()), "id", "key")
    return History(
        frame(episodes.order_by(t.episodes.c.first_alarm.desc(), t.episodes.c.id)),
        of_episodes(t.decisions),
        of_updates(t.alarms, t.updates.c.at),
        frame(updates.order_by(t.updates.c.id.desc()), "id"),
        of_updates(t.revisions, t.updates.c.at, t.updates.c.by),
        notices.assign(address=notices["address"].map(_without_secrets)),
    )


def _without_secrets(address: str) -> str:
    """A webhook's path is often its password."""
    return f"webhook at {urlsplit(address).hostname}" if "://" in address else address
