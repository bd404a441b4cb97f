"""What needs a look but is no episode. A broken feed is told of once, and so is its recovery."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from typing import Any

from sqlalchemy import Connection, delete, insert, select

from tocsin.status.check import OF_THE_FEED
from tocsin_app.monitors.messages import of_several
from tocsin_app.monitors.recipients import News, queue_notices
from tocsin_app.monitors.seasons import record_seasons
from tocsin_app.monitors.standings import Standing
from tocsin_app.store import tables as t
from tocsin_app.store.database import Database, now
from tocsin_app.timeliness import Timeliness

Conditions = dict[tuple[str, str], dict[str, Any]]  # by series and kind, with a notice's facts

_BROKEN = ("silent", *OF_THE_FEED)


def record_conditions(
    connection: Connection,
    monitor: int,
    summary: dict[str, Any],
    standings: Mapping[str, Standing],
) -> list[News]:
    held = _held(connection, monitor)
    found: Conditions = {
        (name, "unknown-name"): {"event": "unknown-name"} for name in summary["strangers"]
    }
    found |= _silent(summary)
    found |= {(offer["series"], "new-level"): {} for offer in summary["offers"]}
    for name, standing in standings.items():
        ongoing = [kind for kind in OF_THE_FEED if (name, kind) in held]
        found |= {(name, kind): _facts(kind, standing) for kind in _kinds(standing, ongoing)}
    news = _reconcile(connection, monitor, held, found)
    return [*news, *record_seasons(connection, monitor, standings)]


def _kinds(standing: Standing, ongoing: Collection[str]) -> Iterator[str]:
    failed, is_low = standing.failed, standing.assessment == "too-low"
    # A collapse is often the first day of a run of zeros, so the two are one condition.
    stopping = standing.collapsed or ("arriving" in failed and not standing.excused)
    # Neither has recovered while it is still too low, whether or not it still stands out.
    lasting = "arriving" in ongoing and (stopping or is_low or "arriving" in failed)
    if broken := lasting or (stopping and standing.stands_out):
        yield "arriving"
    if "whole" in failed:
        yield "whole"
    if standing.season:
        yield "season"
    if broken or not standing.stands_out:
        return
    if standing.assessment == "elevated" and not standing.season:
        yield "elevated"
    if is_low and "whole" not in failed:
        yield "too-low"
    elif not is_low:
        yield from (name for name in failed if name not in OF_THE_FEED)


def _facts(kind: str, standing: Standing) -> dict[str, Any]:
    """Empty unless it is told of."""
    if kind not in OF_THE_FEED:
        return {}
    return {
        "event": "collapsed" if kind == "arriving" and standing.collapsed else "check-failed",
        "check": kind if kind in standing.failed else next(iter(standing.failed), None),
        "detail": " ".join(standing.failed.values()),
        "observed": standing.observed,
        "expected": standing.expected,
    }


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
            queue_notices(connection, monitor, _reconcile(connection, monitor, held, found))


def _silent(summary: dict[str, Any]) -> Conditions:
    timeliness = Timeliness.restored(summary)
    days = timeliness.stopped()
    if timeliness.late():
        days[""] = timeliness.last.as_of  # the whole monitor
    return {(name, "silent"): {"event": "silent", "as_of": day} for name, day in days.items()}


def _held(connection: Connection, monitor: int, kind: str = "") -> dict[tuple[str, str], int]:
    rows = connection.execute(select(t.conditions).where(t.conditions.c.monitor_id == monitor))
    return {(row.series, row.kind): row.id for row in rows if kind in ("", row.kind)}


def _reconcile(
    connection: Connection, monitor: int, held: Mapping[tuple[str, str], int], found: Conditions
) -> list[News]:
    events: dict[str, dict[str, dict[str, Any]]] = defaultdict(dict)
    for (series, kind), facts in found.items():
        if (series, kind) not in held:
            row = {"monitor_id": monitor, "series": series, "kind": kind, "raised_at": now()}
            connection.execute(insert(t.conditions), row)
            if facts:
                events[facts["event"]].setdefault(series, facts)
    # Silence is looked for alone, so what else is broken must be asked of the store.
    broken = {key for key in _held(connection, monitor) if key in found or key not in held}
    for (series, kind), condition in held.items():
        if (series, kind) not in found:
            connection.execute(delete(t.conditions).where(t.conditions.c.id == condition))
            still = any((name, each) in broken for name in (series, "") for each in _BROKEN)
            if kind in _BROKEN and not still:
                events["recovered"][series] = {}
    if "collapsed" in events:  # what broke together is one notice
        for series, facts in events.pop("check-failed", {}).items():
            events["collapsed"].setdefault(series, facts)
    return [News(of_several(event, each)) for event, each in events.items()]
