"""What needs a look but is no episode. A broken feed is told of once, and so is its recovery."""

from collections import defaultdict
from collections.abc import Mapping
from datetime import date
from typing import Any

from sqlalchemy import Connection, delete, insert, select

from tocsin.periods import Frequency
from tocsin_app.assessments import staleness
from tocsin_app.monitors.recipients import queue_notices
from tocsin_app.monitors.standings import Standing
from tocsin_app.monitors.summary import stale_groups
from tocsin_app.store import tables as t
from tocsin_app.store.database import Database, now

Conditions = dict[tuple[str, str], dict[str, Any]]  # by series and kind, with a notice's facts

_TOLD = ("silent", "collapsed", "unknown-name")
_RECOVERS = ("silent", "collapsed")
_NAMED = 20  # series in a notice


def record_conditions(
    connection: Connection,
    monitor: int,
    summary: dict[str, Any],
    standings: Mapping[str, Standing],
    *,
    tell: bool,
) -> None:
    held = _held(connection, monitor)
    found: Conditions = {(name, "unknown-name"): {} for name in summary["strangers"]}
    found |= _silent(summary)
    for name, standing in standings.items():
        # It has not recovered while it is still too low.
        still = standing.assessment == "too-low" and (name, "collapsed") in held
        if standing.collapsed or still:
            found[name, "collapsed"] = {
                "observed": standing.observed,
                "expected": standing.expected,
            }
        elif standing.assessment in ("elevated", "too-low"):
            found[name, standing.assessment] = {}
    _reconcile(connection, monitor, held, found, tell=tell)


def check_for_silence(database: Database) -> None:
    """A feed falls silent with no update to show it, so this is called as time passes."""

    def changes(connection: Connection) -> list[tuple[int, dict[tuple[str, str], int], Conditions]]:
        each = (
            (monitor, _held(connection, monitor, "silent"), _silent(summary))
            for monitor, summary in connection.execute(select(*t.monitors.c["id", "summary"])).all()
        )
        return [
            (monitor, held, found) for monitor, held, found in each if held.keys() != found.keys()
        ]

    with database.reading() as connection:  # usually there are none, and no lock is taken
        if not changes(connection):
            return
    with database.writing() as connection:
        for monitor, held, found in changes(connection):
            _reconcile(connection, monitor, held, found, tell=True)


def _silent(summary: dict[str, Any]) -> Conditions:
    days = stale_groups(summary)
    as_of = date.fromisoformat(summary["as_of"])
    if staleness(as_of, Frequency(summary["frequency"])):
        days[""] = as_of  # the whole monitor
    return {(name, "silent"): {"as_of": day} for name, day in days.items()}


def _held(connection: Connection, monitor: int, kind: str = "") -> dict[tuple[str, str], int]:
    rows = connection.execute(select(t.conditions).where(t.conditions.c.monitor_id == monitor))
    return {(row.series, row.kind): row.id for row in rows if kind in ("", row.kind)}


def _reconcile(
    connection: Connection,
    monitor: int,
    held: Mapping[tuple[str, str], int],
    found: Conditions,
    *,
    tell: bool,
) -> None:
    events: dict[str, dict[str, dict[str, Any]]] = defaultdict(dict)
    for (series, kind), facts in found.items():
        if (series, kind) not in held:
            row = {"monitor_id": monitor, "series": series, "kind": kind, "raised_at": now()}
            connection.execute(insert(t.conditions), row)
            if kind in _TOLD:
                events[kind][series] = facts
    for (series, kind), condition in held.items():
        if (series, kind) not in found:
            connection.execute(delete(t.conditions).where(t.conditions.c.id == condition))
            broken = any((name, each) in found for name in (series, "") for each in _RECOVERS)
            if kind in _RECOVERS and not broken:
                events["recovered"][series] = {}
    if tell:
        queue_notices(connection, monitor, [(None, _facts(*each)) for each in events.items()])


def _facts(event: str, by_series: Mapping[str, dict[str, Any]]) -> dict[str, Any]:
    """One notice for all the series of a monitor that broke together."""
    if "" in by_series or len(by_series) == 1:
        series = min(by_series)
        return by_series[series] | {"event": event, "series": series}
    return {
        "event": event,
        "series": "",
        "names": list(by_series)[:_NAMED],
        "number": len(by_series),
    }
